//! What a link's spheres can decide about a convex body that does not turn.
//!
//! As seen from that body, each sphere's centre follows a chord. Let `u₀` and `u₁` lead from the body's
//! nearest points to the chord's ends, and `n` be the shortest blend of the two. At that blend of the chord the
//! centre is no further than `|n|` from the body, which can show a contact; and `n` is the normal of a plane
//! that nearly always parts the two if any does. Where a sphere crosses that plane, the link's corners may not.

use super::approach::{Approach, Facing, Moment, Sifted, Undecided};
use crate::shape::core::Core;
use crate::shape::cover::Cover;
use crate::simd::*;

/// Keeps quotients finite, and squares that underflow from proving anything.
const TINY: f32 = 1e-30;

/// A sphere that reaches this share of its radius into the body leaves no hope that the link's hull stays out.
const HOPELESS: f32 = 0.7;

/// The link's centres at one knot, and the steps to them from the core.
#[derive(Clone, Copy)]
struct Knot<S: Simd> {
    centres: Points<S>,
    steps: Points<S>,
}

impl<S: Simd> Knot<S> {
    #[inline(always)]
    fn new(
        simd: S,
        (cover, core): (&Cover, &Core),
        (axes, centre): (&AxesRows, &[Row; 3]),
        k: usize,
    ) -> Self {
        let centres = Axes::lane(simd, axes, k)
            .transform(Points::load(simd, &cover.centres), Points::lane(simd, centre, k));
        Self { centres, steps: core.outside(centres) }
    }
}

/// In every lane, the least product of one normal with the link's corners at the knots of interval `k`.
#[inline(always)]
fn hull_gap<S: Simd>(
    simd: S,
    cover: &Cover,
    normal: Points<S>,
    (axes, centre): (&AxesRows, &[Row; 3]),
    k: usize,
) -> Lanes<S> {
    let (own, offsets) = (
        Axes::load(simd, axes).unrotate(normal * splat(simd, -1.0)).rows(),
        Row::of(Points::load(simd, centre).dot(normal)),
    );
    let mut gaps = splat(simd, f32::MAX);
    for knot in [k, (k + 1) % LANES] {
        gaps = gaps.min(-cover.hull.extents(simd, Points::lane(simd, &own, knot)) + offsets.0[knot]);
    }
    splat(simd, gaps.reduce_min())
}

#[inline(never)]
pub fn sift<S: Simd>(
    simd: S,
    cover: &Cover,
    core: &Core,
    facing: &[[f32; 3]; 3],
    approach: &Approach<'_>,
) -> Sifted {
    simd.vectorize(
        #[inline(always)]
        || {
            let axes = Facing::Fixed(facing).load(simd).relative(Axes::load(simd, approach.axes)).rows();
            let (pose, mut left) = ((&axes, &approach.centre), Undecided::NOTHING);
            let mut known = approach.open.trailing_zeros() as usize % LANES;
            let mut to = Knot::new(simd, (cover, core), pose, known);
            for k in Bits(approach.open) {
                let from = if k == known { to } else { Knot::new(simd, (cover, core), pose, k) };
                known = (k + 1) % LANES;
                to = Knot::new(simd, (cover, core), pose, known);
                let along = to.steps - from.steps;
                let shares = (-from.steps.dot(along) / (along.norm_squared() + TINY)).max(0.0).min(1.0);
                let normals = along.scale_add(shares, from.steps);
                let gaps = normals.dot(from.centres).min(normals.dot(to.centres)) - core.extent(normals);
                let (sag, squares) = (approach.sag.0[k], normals.norm_squared());
                let reach = (cover.outer.load(simd) + (core.padding + approach.least.0[k] + sag)) * 1.0001;
                if less((reach * reach).mul_add(squares, TINY), signed_square(gaps)) == EVERY_LANE {
                    continue;
                }

                let inner = cover.inner.load(simd) + (core.padding + approach.touch.0[k]);
                let at = |share: f32| Moment { interval: k, share };
                if less(from.steps.norm_squared(), signed_square(inner - approach.doubt.0[k])) != 0 {
                    return Err(at(0.0));
                }
                let between = less(squares * 1.0001, signed_square(inner - sag));
                if between != 0 && approach.throughout >> k & 1 == 1 {
                    return Err(at(Row::of(shares).0[between.trailing_zeros() as usize % LANES]));
                }
                if less(to.steps.norm_squared(), signed_square(inner - approach.doubt.0[known])) != 0 {
                    return Err(at(1.0));
                }

                let outer = cover.outer.load(simd);
                let (lane, depth) = greatest(
                    (outer + (core.padding + approach.least.0[k]) - squares.sqrt()) / (outer + TINY),
                );
                let normal = Points::lane(simd, &normals.rows(), lane);
                if depth < HOPELESS && !cover.hull.is_empty() {
                    let gap = hull_gap(simd, cover, normal, pose, k) - core.extent(normal);
                    let reach = (cover.padding + core.padding + approach.least.0[k] + sag) * 1.0001;
                    if less(normal.norm_squared().mul_add(reach * reach, TINY), signed_square(gap)) != 0 {
                        continue;
                    }
                }
                left.intervals |= 1 << k;
                if depth > left.depth {
                    let [x, y, z] = normal.rows().map(|row| row.0[0]);
                    left.direction =
                        [0, 1, 2].map(|i| x * facing[0][i] + y * facing[1][i] + z * facing[2][i]);
                    (left.deepest, left.depth) = (at(Row::of(shares).0[lane]), depth);
                }
            }
            Ok(left)
        },
    )
}
