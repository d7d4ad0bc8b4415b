//! Looks for a plane between two convex pieces, by the method of Gilbert, Johnson and Keerthi.
//!
//! A lower bound rests only on the plane itself, never on the search having converged.

use super::simplex::Simplex;
use super::solid::Convex;
use crate::rigid::{Rigid, Vector};
use crate::simd::Level;

const MOST_STEPS: usize = 128;
/// Metres by which [`nearest_points`] may be further apart than the pieces.
const NEAR_ENOUGH: f64 = 1e-8;

/// What is known of the widest gap that one direction leaves between two pieces at each of some pairs of
/// poses. That direction leaves it at every straight blend of those poses too.
#[derive(Clone, Copy)]
pub struct Bracket {
    pub lower: f64,
    pub upper: f64,
    /// The unit direction, from the second piece to the first, that gave `lower`.
    pub direction: Vector,
}

/// A search ends once the gap is known to be above one length, at most another, or to within a third.
#[derive(Clone, Copy)]
pub struct Enough {
    pub above: f64,
    pub at_most: f64,
    pub within: f64,
}

/// `guess` is the first direction to try, if it is not zero.
pub fn bracket(
    level: Level,
    pieces: &[Convex<'_>; 2],
    poses: &[[Rigid; 2]],
    guess: Vector,
    enough: Enough,
) -> Bracket {
    bracket_growing(level, pieces, (poses, 0.0), guess, enough)
}

/// As [`bracket`], for a piece that is thicker by `growth` at all poses but the first.
pub fn bracket_growing(
    level: Level,
    pieces: &[Convex<'_>; 2],
    (poses, growth): (&[[Rigid; 2]], f64),
    guess: Vector,
    enough: Enough,
) -> Bracket {
    let [a, b] = pieces;
    let between =
        || poses.iter().map(|[at_a, at_b]| at_a.apply(a.centre) - at_b.apply(b.centre)).sum::<Vector>();
    let mut direction = guess.try_normalize().unwrap_or_else(|| between().normalize_or(Vector::Z));
    let mut found = Bracket { lower: f64::NEG_INFINITY, upper: f64::INFINITY, direction };
    let (mut simplex, padding) = (Simplex::default(), a.padding + b.padding);
    for _ in 0..MOST_STEPS {
        let (extreme, gap) = gap_along(level, pieces, (poses, growth), direction);
        if gap > found.lower {
            (found.lower, found.direction) = (gap, direction);
        }
        if gap > enough.above || gap.is_nan() || found.upper - found.lower <= enough.within {
            break;
        }
        let closest = simplex.add(extreme);
        let (length, before) = (closest.length(), found.upper);
        found.upper = before.min(length - padding);
        if found.upper <= enough.at_most || length == 0.0 || length - padding > before {
            break;
        }
        direction = closest / length;
    }
    found
}

/// A point of each piece, padding aside and in its solid's frame, that are about the nearest two at these poses.
pub fn nearest_points(level: Level, [a, b]: &[Convex<'_>; 2], [at_a, at_b]: &[Rigid; 2]) -> [Vector; 2] {
    let (mut simplex, mut supports) = (Simplex::default(), Vec::new());
    let (mut closest, mut best) =
        (at_a.apply(a.centre) - at_b.apply(b.centre), (f64::INFINITY, [a.centre, b.centre]));
    for _ in 0..MOST_STEPS {
        let direction = closest.normalize_or(Vector::Z);
        let points =
            [a.support(level, at_a.unrotate(-direction)), b.support(level, at_b.unrotate(direction))];
        let corner = at_a.apply(points[0]) - at_b.apply(points[1]);
        if best.0 - corner.dot(direction) <= NEAR_ENOUGH {
            break;
        }
        supports.push((corner, points));
        closest = simplex.add(corner);
        let mut blend = [Vector::ZERO; 2];
        for (corner, share) in simplex.shares(closest) {
            let [on_a, on_b] =
                supports.iter().find(|known| known.0 == corner).map_or(points, |known| known.1);
            blend = [blend[0] + on_a * share, blend[1] + on_b * share];
        }
        let distance = at_a.apply(blend[0]).distance(at_b.apply(blend[1]));
        best = if distance < best.0 { (distance, blend) } else { best };
    }
    best.1
}

/// The gap that a unit direction leaves, which is negative for an overlap; and, padding aside, the step
/// from the second piece to the first that decides it.
#[inline]
pub fn gap_along(
    level: Level,
    [a, b]: &[Convex<'_>; 2],
    (poses, growth): (&[[Rigid; 2]], f64),
    direction: Vector,
) -> (Vector, f64) {
    let (mut extreme, mut least) = (Vector::ZERO, f64::INFINITY);
    for ([at_a, at_b], growth) in poses.iter().zip(std::iter::once(0.0).chain(std::iter::repeat(growth))) {
        let point = at_a.apply(a.support(level, at_a.unrotate(-direction)))
            - at_b.apply(b.support(level, at_b.unrotate(direction)))
            - direction * growth;
        let along = point.dot(direction);
        if along < least || along.is_nan() {
            (extreme, least) = (point, along);
        }
    }
    (extreme, least - a.padding - b.padding)
}
