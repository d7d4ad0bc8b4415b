//! Whether a point lies inside a shape, and how deep.

use parry3d_f64::query::PointQuery;
use parry3d_f64::shape::Triangle;

use super::shells::Closure;
use super::{Mesh, Shape, ShapeKind};
use crate::rigid::Vector;

/// Rays in no direction that a drawing would favour. The next one is cast if one grazes an edge.
const RAYS: [[f64; 3]; 4] = [
    [0.531_710_3, 0.621_943_7, 0.574_869_1],
    [-0.713_477_9, 0.389_120_3, 0.582_701_7],
    [0.290_331_1, -0.847_219_3, 0.444_905_3],
    [-0.417_768_7, -0.350_293_9, -0.838_307_1],
];
/// A product of lengths that is less than this share of its factors may have the wrong sign.
const DOUBTFUL: f64 = 1e-14;

/// The radius of a ball about `point` that lies inside the shape, or else minus a distance within which
/// the shape has a point. A mesh has an inside only if it is solid.
pub fn depth(shape: &Shape, point: Vector) -> f64 {
    let inside = |excess: Vector| -excess.max(Vector::ZERO).length() - excess.max_element().min(0.0);
    match *shape.kind() {
        ShapeKind::Sphere { radius } => radius - point.length(),
        ShapeKind::Capsule { radius, length } => {
            radius - point.with_z((point.z.abs() - length / 2.0).max(0.0)).length()
        }
        ShapeKind::Cuboid { size } => inside(point.abs() - Vector::from_array(size) / 2.0),
        ShapeKind::Cylinder { radius, length } => {
            inside(Vector::new(point.truncate().length() - radius, f64::MIN, point.z.abs() - length / 2.0))
        }
        ShapeKind::Mesh(ref mesh) => {
            let side = if mesh.is_solid() && is_inside(mesh, point) { 1.0 } else { -1.0 };
            side * distance(mesh, point, (0.0, f64::INFINITY))
        }
        ShapeKind::Points(ref cloud) => {
            let distances = cloud.points().iter().map(|other| point.distance((*other).into()));
            cloud.radius() - distances.fold(f64::INFINITY, f64::min)
        }
        ShapeKind::Map { ref map, height } => {
            let beside =
                map.nearest(map.in_grid([point.x, point.y])).map_or(f64::INFINITY, |nearest| nearest.1);
            -beside.hypot(point.z - point.z.clamp(0.0, height))
        }
    }
}

/// Whether `point` is inside the shape, or no further from it than `gap`.
pub fn is_within(shape: &Shape, point: Vector, gap: f64) -> bool {
    match shape.kind() {
        ShapeKind::Mesh(mesh) => distance(mesh, point, (gap, gap.next_up())) <= gap || holds(shape, point),
        _ => depth(shape, point) >= -gap,
    }
}

/// Whether [`depth`] is positive, which takes no search for the nearest triangle.
pub fn holds(shape: &Shape, point: Vector) -> bool {
    match shape.kind() {
        ShapeKind::Mesh(mesh) => mesh.is_solid() && is_inside(mesh, point),
        _ => depth(shape, point) >= 0.0,
    }
}

/// The distance, or `most` if that is less. The search ends at any triangle that is `near`.
fn distance(mesh: &Mesh, point: Vector, (near, most): (f64, f64)) -> f64 {
    let nodes = &mesh.tree().nodes;
    let to_box = |i: u32| {
        let node = &nodes[i as usize];
        (((point - node.centre).abs() - node.half).max(Vector::ZERO).length(), i)
    };
    let (mut least, mut stack) = (most, vec![to_box(0)]);
    while let Some((bound, index)) = stack.pop().filter(|_| least > near) {
        let node = &nodes[index as usize];
        if bound >= least {
            continue;
        } else if node.is_leaf {
            for [a, b, c] in node.children.clone().map(|triangle| mesh.corners(triangle)) {
                // A triangle is no nearer than its plane.
                let normal = (b - a).cross(c - a);
                if normal.dot(point - a).powi(2) <= least * least * normal.length_squared()
                    || least.is_infinite()
                {
                    least = least.min(Triangle::new(a, b, c).distance_to_local_point(point, true));
                }
            }
        } else {
            let (a, b) = (to_box(node.children.start), to_box(node.children.start + 1));
            stack.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
        }
    }
    least
}

/// Whether the closed pieces of the mesh wind around `point`. On the surface, either answer may come.
pub fn is_inside(mesh: &Mesh, point: Vector) -> bool {
    let root = &mesh.tree().nodes[0];
    (point - root.centre).abs().cmple(root.half).all()
        && RAYS.iter().find_map(|ray| is_inside_along(mesh, point, Vector::from_array(*ray))).unwrap_or(true)
}

/// `None` if rounding leaves a crossing in doubt.
fn is_inside_along(mesh: &Mesh, point: Vector, ray: Vector) -> Option<bool> {
    let (tree, closures, rate) = (mesh.tree(), &mesh.shells().closures, ray.recip());
    let (mut winding, mut is_odd, mut stack) = (0, false, vec![0]);
    while let Some(index) = stack.pop() {
        let node = &tree.nodes[index as usize];
        let (middle, half) = ((node.centre - point) * rate, (node.half + node.rounding()) * rate.abs());
        if (middle - half).max_element().max(0.0) > (middle + half).min_element() {
            continue;
        } else if !node.is_leaf {
            stack.extend(node.children.clone());
            continue;
        }
        for triangle in node.children.clone() {
            let corners = mesh.corners(triangle).map(|corner| corner - point);
            match closures[tree.triangles[triangle as usize][0] as usize] {
                Closure::Open => {}
                Closure::Oriented => winding += crossing(corners, ray)?,
                Closure::Unoriented => is_odd ^= crossing(corners, ray)? != 0,
            }
        }
    }
    Some(winding != 0 || is_odd)
}

/// 1 or −1 by the side from which a ray from the origin passes through the triangle, or 0 if it does not.
fn crossing([a, b, c]: [Vector; 3], ray: Vector) -> Option<i32> {
    if a == b || b == c || c == a {
        return Some(0);
    }
    let doubt = DOUBTFUL * a.length_squared().max(b.length_squared()).max(c.length_squared());
    let sides = Vector::new(a.cross(b).dot(ray), b.cross(c).dot(ray), c.cross(a).dot(ray));
    let (least, most) = (sides.min_element(), sides.max_element());
    if least < -doubt && most > doubt {
        return Some(0);
    }
    let is_ahead = a.dot((b - a).cross(c - a)) * most > 0.0;
    (least > doubt || most < -doubt).then_some(i32::from(is_ahead) * most.signum() as i32)
}
