//! The point of a segment, triangle or tetrahedron that is closest to the origin.
//!
//! No test here has a tolerance, so that millimetres and kilometres behave alike.

use crate::rigid::Vector;

/// The corners that span the closest point so far.
#[derive(Clone, Copy, Default)]
pub struct Simplex {
    corners: [Vector; 3],
    count: usize,
}

impl Simplex {
    /// Each corner, and its share in `closest`. The shares are not negative, and add up to one.
    pub fn shares(&self, closest: Vector) -> impl Iterator<Item = (Vector, f64)> {
        let [a, b, c] = self.corners.map(|corner| corner - closest);
        let weights = match self.count {
            2 => [b.length(), a.length(), 0.0],
            3 => [b.cross(c).length(), c.cross(a).length(), a.cross(b).length()],
            _ => [0.0; 3],
        };
        let sum: f64 = weights.iter().sum();
        let shares = if sum > 0.0 { weights.map(|weight| weight / sum) } else { [1.0, 0.0, 0.0] };
        self.corners.into_iter().zip(shares).take(self.count)
    }

    /// Adds a corner that lies nearer the origin than the plane through the last closest point, keeps the
    /// corners that span the new closest point, and returns that.
    #[inline]
    pub fn add(&mut self, a: Vector) -> Vector {
        let [b, c, d] = self.corners;
        let closest;
        (closest, *self) = match self.count {
            0 => corner(a),
            1 => on_segment(a, b),
            2 => on_triangle(a, b, c),
            _ => {
                let mut best = None;
                for [b, c, d] in [[b, c, d], [c, d, b], [d, b, c]] {
                    let normal = (b - a).cross(c - a);
                    if normal.dot(d - a) * normal.dot(a) >= 0.0 {
                        let face = on_triangle(a, b, c);
                        best = Some(best.map_or(face, |best| nearer(best, face)));
                    }
                }
                best.unwrap_or((Vector::ZERO, *self))
            }
        };
        closest
    }
}

type Closest = (Vector, Simplex);

#[inline]
fn nearer(a: Closest, b: Closest) -> Closest {
    if b.0.length_squared() < a.0.length_squared() { b } else { a }
}

#[inline]
fn corner(a: Vector) -> Closest {
    (a, Simplex { corners: [a; 3], count: 1 })
}

#[inline]
fn on_segment(a: Vector, b: Vector) -> Closest {
    let along = b - a;
    if along.dot(a) >= 0.0 {
        corner(a)
    } else if along.dot(b) <= 0.0 {
        corner(b)
    } else {
        // Cross products keep the result square to the segment, however much shorter it is than the ends.
        (along.cross(a.cross(along)) / along.length_squared(), Simplex { corners: [a, b, b], count: 2 })
    }
}

#[inline]
fn on_triangle(a: Vector, b: Vector, c: Vector) -> Closest {
    let normal = (b - a).cross(c - a);
    let is_within = |from: Vector, to: Vector| from.cross(to - from).dot(normal) > 0.0;
    match (is_within(a, b), is_within(c, a)) {
        (true, true) if is_within(b, c) => {
            (normal * (normal.dot(a) / normal.length_squared()), Simplex { corners: [a, b, c], count: 3 })
        }
        (true, true) => on_segment(b, c),
        (true, false) => on_segment(a, c),
        (false, true) => on_segment(a, b),
        (false, false) => nearer(on_segment(a, b), on_segment(a, c)),
    }
}
