//! Looks for a plane between two convex pieces, with parry's simplex doing the search.
//!
//! A "yes" rests only on the plane itself, never on the search having converged.

use parry3d_f64::query::gjk::{CsoPoint, VoronoiSimplex};

use crate::rigid::{Rigid, Vector};
use crate::shape::solid::Convex;
use crate::simd::Level;

const MOST_STEPS: usize = 64;

/// Whether one direction separates the pieces by more than `gap` at each of the given pairs of poses.
/// It then separates every straight blend of those poses too. May say no when the best direction
/// beats `gap` by less than `tolerance`.
#[inline]
pub fn are_apart(
    level: Level,
    [a, b]: &[Convex<'_>; 2],
    poses: &[[Rigid; 2]],
    gap: f64,
    tolerance: f64,
) -> bool {
    let gap = gap + a.padding + b.padding;
    let mut closest: Vector =
        poses.iter().map(|[at_a, at_b]| at_a.apply(a.centre) - at_b.apply(b.centre)).sum();
    let mut simplex = VoronoiSimplex::new();
    for step in 0..MOST_STEPS {
        let Some(direction) = closest.try_normalize() else { return false };
        let (mut extreme, mut separation) = (Vector::ZERO, f64::INFINITY);
        for [at_a, at_b] in poses {
            let point = at_a.apply(a.support(level, at_a.unrotate(-direction)))
                - at_b.apply(b.support(level, at_b.unrotate(direction)));
            let along = point.dot(direction);
            if along.is_nan() {
                return false;
            } else if along < separation {
                (extreme, separation) = (point, along);
            }
        }
        if separation > gap {
            return true;
        }
        if step == 0 {
            simplex.reset(CsoPoint::single_point(extreme));
        } else if !simplex.add_point(CsoPoint::single_point(extreme)) {
            return false;
        }
        closest = simplex.project_origin_and_reduce();
        if simplex.dimension() == 3 || closest.length_squared() <= (gap + tolerance).powi(2) {
            return false;
        }
    }
    false
}
