//! The spheres that stand in for a body.

use crate::rigid::{Vector, corners};

#[derive(Clone, Copy, Debug)]
pub struct Sphere {
    pub centre: Vector,
    /// Together, the spheres of these radii hold the body.
    pub outer: f64,
    /// The radius of a ball that lies inside the body, or else minus a distance within which the body
    /// has a point.
    pub inner: f64,
}

/// A mesh's hull, shrunk about a point until it lies wholly inside the mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kernel {
    pub centre: Vector,
    pub scale: f64,
}

/// The spheres of a body, in its own frame.
#[derive(Clone, Debug)]
pub struct Fit {
    /// One sphere that holds it all.
    pub centre: Vector,
    pub radius: f64,
    /// Sixteen or fewer.
    pub spheres: Vec<Sphere>,
    /// For a lone mesh that has one.
    pub kernel: Option<Kernel>,
}

/// A small sphere around some balls, given as centres and radii.
pub fn bounding_sphere(balls: &[(Vector, f64)]) -> (Vector, f64) {
    let furthest = |centre: Vector| {
        let mut best = (centre, 0.0);
        for &(point, padding) in balls {
            let room = best.1 - padding;
            if point.distance_squared(centre) > room * room.abs() {
                best = (point, point.distance(centre) + padding);
            }
        }
        best
    };
    let (low, high) = corners(balls.iter().flat_map(|(point, padding)| [point - padding, point + padding]));
    let mut centre = (low + high) / 2.0;
    let mut best = (centre, f64::INFINITY);
    for step in 0..16 {
        let (point, radius) = furthest(centre);
        best = if radius < best.1 { (centre, radius) } else { best };
        centre += (point - centre) / f64::from(12 + 4 * step);
    }
    best
}
