//! What fitting spheres needs to know about a shape: its facets, and how deep a point lies in it.

use std::f64::consts::{PI, TAU};

use parry3d_f64::query::PointQuery;
use parry3d_f64::shape::Triangle;

use super::solid::Kernel;
use super::{Mesh, Shape, ShapeKind};
use crate::rigid::Vector;

/// Triangles that enclose a shape once grown by `padding`.
pub struct Surface {
    /// Counter-clockwise from outside, if `is_closed`.
    pub facets: Vec<[Vector; 3]>,
    pub padding: f64,
    pub is_closed: bool,
    /// A point from which every facet is in sight, if the inside counts as part of the shape.
    pub hub: Option<Vector>,
}

impl Surface {
    pub fn of(shape: &Shape) -> Self {
        let segment = |half: f64, padding| {
            let facets = vec![[Vector::Z * half, Vector::Z * -half, Vector::ZERO]];
            Self { facets, padding, is_closed: true, hub: None }
        };
        match *shape.kind() {
            ShapeKind::Sphere { radius } => segment(0.0, radius),
            ShapeKind::Capsule { radius, length } => segment(length / 2.0, radius),
            ShapeKind::Cuboid { size: [x, y, z] } => Self::prism(
                &[[x, y], [-x, y], [-x, -y], [x, -y]].map(|[x, y]| Vector::new(x, y, 0.0) / 2.0),
                z,
            ),
            ShapeKind::Cylinder { radius, length } => {
                const SIDES: usize = 12;
                let corner = |i: usize| {
                    let (sin, cos) = (TAU * i as f64 / SIDES as f64).sin_cos();
                    Vector::new(cos, sin, 0.0) * radius / (PI / SIDES as f64).cos()
                };
                Self::prism(&std::array::from_fn::<_, SIDES, _>(corner), length)
            }
            ShapeKind::Mesh(ref mesh) => Self::of_mesh(mesh),
        }
    }

    fn prism(outline: &[Vector], length: f64) -> Self {
        let up = Vector::Z * length / 2.0;
        let sides = outline.iter().zip(outline.iter().cycle().skip(1));
        let facets = sides.flat_map(|(&a, &b)| {
            [[a - up, b - up, b + up], [a - up, b + up, a + up], [up, a + up, b + up], [-up, b - up, a - up]]
        });
        Self { facets: facets.collect(), padding: 0.0, is_closed: true, hub: Some(Vector::ZERO) }
    }

    fn of_mesh(mesh: &Mesh) -> Self {
        let mut facets = mesh.tree().triangles.clone();
        let edges = |forward: bool| {
            let all = mesh.triangles().iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
            let mut all: Vec<_> = all.map(|(a, b)| if forward { (a, b) } else { (b, a) }).collect();
            all.sort_unstable();
            all
        };
        let is_closed = edges(true) == edges(false);
        let anchor = facets[0][0];
        let (mut volume, mut moment) = (0.0, Vector::ZERO);
        for [a, b, c] in facets.iter().map(|facet| facet.map(|corner| corner - anchor)) {
            let share = a.dot(b.cross(c));
            (volume, moment) = (volume + share, moment + share * (a + b + c) / 4.0);
        }
        if volume < 0.0 {
            facets.iter_mut().for_each(|facet| facet.swap(0, 1));
        }
        let centroid = anchor + moment / volume;
        let in_sight = |&[a, b, c]: &[Vector; 3]| (b - a).cross(c - a).dot(a - centroid) >= 0.0;
        let hub = (is_closed && centroid.is_finite() && facets.iter().all(in_sight)).then_some(centroid);
        Self { facets, padding: 0.0, is_closed, hub }
    }

    /// The kernel of a mesh with a hub, about that hub.
    pub fn kernel(&self, shape: &Shape) -> Option<Kernel> {
        let (ShapeKind::Mesh(mesh), Some(centre)) = (shape.kind(), self.hub) else { return None };
        let (tree, level) = (mesh.tree(), crate::simd::Level::new());
        let scales = self.facets.iter().filter_map(|&[a, b, c]| {
            let normal = (b - a).cross(c - a).try_normalize()?;
            let extent = normal.dot(tree.support(level, &tree.nodes[0], normal) - centre);
            Some(normal.dot(a - centre) / (extent + 2.0 * tree.nodes[0].rounding()))
        });
        Some(Kernel { centre, scale: scales.fold(1.0, f64::min).max(0.0) })
    }

    /// The radius of a ball about `point` that lies inside the shape, or else minus a distance
    /// within which the shape has a point.
    pub fn depth(&self, shape: &Shape, point: Vector) -> f64 {
        let inside = |excess: Vector| -excess.max(Vector::ZERO).length() - excess.max_element().min(0.0);
        match *shape.kind() {
            ShapeKind::Sphere { radius } => radius - point.length(),
            ShapeKind::Capsule { radius, length } => {
                radius - point.with_z((point.z.abs() - length / 2.0).max(0.0)).length()
            }
            ShapeKind::Cuboid { size } => inside(point.abs() - Vector::from_array(size) / 2.0),
            ShapeKind::Cylinder { radius, length } => inside(Vector::new(
                point.truncate().length() - radius,
                f64::MIN,
                point.z.abs() - length / 2.0,
            )),
            ShapeKind::Mesh(_) => {
                let to_facet =
                    |&[a, b, c]: &[Vector; 3]| Triangle::new(a, b, c).distance_to_local_point(point, true);
                let distance = self.facets.iter().map(to_facet).fold(f64::INFINITY, f64::min);
                if self.is_closed && self.winding(point) > 0.5 { distance } else { -distance }
            }
        }
    }

    /// How many times the facets wrap around `point`.
    fn winding(&self, point: Vector) -> f64 {
        let angles = self.facets.iter().map(|facet| {
            let [a, b, c] = facet.map(|corner| corner - point);
            let (la, lb, lc) = (a.length(), b.length(), c.length());
            a.dot(b.cross(c)).atan2(la * lb * lc + a.dot(b) * lc + b.dot(c) * la + c.dot(a) * lb)
        });
        angles.sum::<f64>() / TAU
    }
}
