//! One plane between a link's hull and another link or a turning primitive, for an interval that tangents leave open.
//!
//! The nearest two spheres suggest its normal. That is fixed in the world, where both bodies follow their chords.

use super::approach::Approach;
use crate::shape::cover::Cover;
use crate::shape::outline::{Detail, Outline};
use crate::simd::*;

/// Keeps quotients finite. A normal whose square is less has no direction.
const TINY: f32 = 1e-20;

/// `Err` has the normal that failed, from the other body to the link. `axes` are the link's as the other sees them.
#[inline(always)]
pub fn part<S: Simd>(
    simd: S,
    (cover, other): (&Cover, &Outline),
    (approach, axes): (&Approach<'_>, &AxesRows),
    k: usize,
) -> Result<(), [f32; 3]> {
    let (knots, facing) = ([k, (k + 1) % LANES], approach.facing.load(simd));
    let (spheres, outer) = (Points::load(simd, &cover.centres), cover.outer.load(simd));
    let from =
        Axes::lane(simd, axes, knots[0]).transform(spheres, Points::lane(simd, &approach.centre, knots[0]));
    let to =
        Axes::lane(simd, axes, knots[1]).transform(spheres, Points::lane(simd, &approach.centre, knots[1]));
    let mut steps = (other.core.outside(from), other.core.outside(to));
    if let Detail::Cover(theirs) = &other.detail {
        let (own, centres) = (deepest(steps, outer).0, Points::load(simd, &theirs.centres));
        let ends =
            (Points::lane(simd, &from.rows(), own) - centres, Points::lane(simd, &to.rows(), own) - centres);
        let nearest = Points::lane(simd, &theirs.centres, deepest(ends, theirs.outer.load(simd)).0);
        steps = (from - nearest, to - nearest);
    }
    let rows = facing.rows();
    let (lane, normals) = deepest(
        (
            Axes::lane(simd, &rows, knots[0]).rotate(steps.0),
            Axes::lane(simd, &rows, knots[1]).rotate(steps.1),
        ),
        outer,
    );
    let normal = Points::lane(simd, &normals.rows(), lane);
    let square = normal.norm_squared();
    if less(splat(simd, TINY), square) == 0 {
        return Err([0.0; 3]);
    }

    let normal = normal * (splat(simd, 1.0) / square.sqrt());
    let (inward, outward) =
        (Axes::load(simd, approach.axes).unrotate(normal * splat(simd, -1.0)), facing.unrotate(normal));
    let offsets = Row::of(outward.dot(Points::load(simd, &approach.centre)));
    let (inward, outward, needed) = (inward.rows(), outward.rows(), approach.least.0[k] + approach.sag.0[k]);
    for knot in knots {
        let direction = Points::lane(simd, &outward, knot);
        let theirs = match &other.detail {
            Detail::Cover(theirs) => extent(simd, theirs, direction),
            _ => other.core.extent(direction).reduce_max() + other.core.padding,
        };
        let is_apart = offsets.0[knot]
            > extent(simd, cover, Points::lane(simd, &inward, knot)) + theirs + 1.0001 * needed;
        if !is_apart {
            return Err(normal.rows().map(|row| row.0[0]));
        }
    }
    Ok(())
}

/// In each lane the shortest blend of two steps, and the lane in which that falls furthest short of the radius.
#[inline(always)]
fn deepest<S: Simd>((from, to): (Points<S>, Points<S>), radii: Lanes<S>) -> (usize, Points<S>) {
    let along = to - from;
    let shortest =
        along.scale_add((-from.dot(along) / (along.norm_squared() + TINY)).max(0.0).min(1.0), from);
    (greatest(radii - shortest.norm_squared().sqrt()).0, shortest)
}

/// How far a link reaches from its centre in a unit direction, which is the same in every lane.
#[inline(always)]
fn extent<S: Simd>(simd: S, cover: &Cover, direction: Points<S>) -> f32 {
    if cover.hull.is_empty() {
        (Points::load(simd, &cover.centres).dot(direction) + cover.outer.load(simd)).reduce_max()
    } else {
        cover.hull.extents(simd, direction).reduce_max() + cover.padding
    }
}
