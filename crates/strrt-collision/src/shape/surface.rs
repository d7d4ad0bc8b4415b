//! A shape as triangles, for fitting spheres to it.

use std::borrow::Cow;
use std::f64::consts::{PI, TAU};

use super::ShapeKind;
use super::solid::Solid;
use crate::rigid::Vector;

/// The sides of the prism that stands in for a cylinder.
const SIDES: u32 = 12;

/// Triangles that enclose a solid once grown by `padding`, in the frame of its body.
pub struct Surface<'a> {
    pub vertices: Vec<Vector>,
    triangles: Cow<'a, [[u32; 3]]>,
    pub padding: f64,
    /// 1 if the triangles run counter-clockwise from outside, −1 if clockwise, 0 if there is no inside.
    pub outward: f64,
}

impl<'a> Surface<'a> {
    pub fn of(solid: &'a Solid) -> Self {
        let segment = |half: f64, padding| {
            let vertices = vec![Vector::Z * half, Vector::Z * -half, Vector::ZERO];
            Self { vertices, triangles: Cow::Borrowed(&[[0, 1, 2]]), padding, outward: 1.0 }
        };
        let mut surface = match solid.shape.kind() {
            ShapeKind::Sphere { radius } => segment(0.0, *radius),
            ShapeKind::Capsule { radius, length } => segment(length / 2.0, *radius),
            &ShapeKind::Cuboid { size: [x, y, z] } => Self::prism(
                &[[x, y], [-x, y], [-x, -y], [x, -y]].map(|[x, y]| Vector::new(x, y, 0.0) / 2.0),
                z,
            ),
            ShapeKind::Cylinder { radius, length } => {
                let corners = (0..SIDES).map(|i| {
                    let (sin, cos) = (TAU * f64::from(i) / f64::from(SIDES)).sin_cos();
                    Vector::new(cos, sin, 0.0) * radius / (PI / f64::from(SIDES)).cos()
                });
                Self::prism(&Vec::from_iter(corners), *length)
            }
            ShapeKind::Mesh(mesh) => {
                let vertices = mesh.vertices().iter().copied().map(Vector::from_array).collect();
                let open = Self { vertices, triangles: mesh.triangles().into(), padding: 0.0, outward: 0.0 };
                Self { outward: open.outward(), ..open }
            }
            ShapeKind::Points(_) | ShapeKind::Map { .. } => unreachable!("no robot carries a cloud or a map"),
        };
        surface.vertices.iter_mut().for_each(|vertex| *vertex = solid.offset.apply(*vertex));
        surface
    }

    fn prism(outline: &[Vector], length: f64) -> Self {
        let (up, n) = (Vector::Z * length / 2.0, outline.len() as u32);
        let vertices = outline.iter().chain(&[Vector::ZERO]).flat_map(|&point| [point - up, point + up]);
        let triangles = (0..n).flat_map(|i| {
            let (a, b, middle) = (2 * i, 2 * ((i + 1) % n), 2 * n);
            [[a, b, b + 1], [a, b + 1, a + 1], [middle + 1, a + 1, b + 1], [middle, b, a]]
        });
        Self { vertices: vertices.collect(), triangles: triangles.collect(), padding: 0.0, outward: 1.0 }
    }

    #[inline]
    pub fn facet(&self, index: usize) -> [Vector; 3] {
        let [a, b, c] = self.triangles[index];
        [self.vertices[a as usize], self.vertices[b as usize], self.vertices[c as usize]]
    }

    pub fn facets(&self) -> impl Iterator<Item = [Vector; 3]> {
        (0..self.triangles.len()).map(|index| self.facet(index))
    }

    /// Six times the signed volume within the triangles, and its centroid.
    pub fn volume(&self) -> (f64, Vector) {
        let (anchor, mut volume, mut moment) = (self.vertices[0], 0.0, Vector::ZERO);
        for [a, b, c] in self.facets() {
            let (a, b, c) = (a - anchor, b - anchor, c - anchor);
            let share = a.dot(b.cross(c));
            (volume, moment) = (volume + share, moment + share * (a + b + c) / 4.0);
        }
        (volume, anchor + moment / volume)
    }

    /// Only speed depends on this, so a mesh with a few holes may count as having an inside.
    fn outward(&self) -> f64 {
        /// In a closed surface the facets' normals cancel, and here all but this share of them do.
        const LEAK: f64 = 0.1;
        let across = self.facets().map(|[a, b, c]| (b - a).cross(c - a));
        let (sum, area) = across.fold((Vector::ZERO, 0.0), |(sum, area), n| (sum + n, area + n.length()));
        if sum.length() <= LEAK * area { self.volume().0.signum() } else { 0.0 }
    }
}
