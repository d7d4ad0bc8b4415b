//! What a link's spheres can decide about a point cloud.
//!
//! Over an interval, each sphere sweeps a capsule in the cloud's frame. The sixteen capsules go down the tree of
//! patches together, and each drops out where it misses a box.

use super::approach::{Approach, Facing, Moment, Sifted, Undecided};
use crate::PointCloud;
use crate::index::boxes::Bounds;
use crate::shape::cover::Cover;
use crate::shape::patches::{Below, MOST_WAITING, Patch};
use crate::simd::*;

/// Keeps quotients finite, and squares that underflow from proving anything.
const TINY: f32 = 1e-30;

/// One to a lane. A point within `outer` leaves the interval open, and one within `inner` is a contact.
struct Capsules<S: Simd> {
    starts: Points<S>,
    steps: Points<S>,
    outer: Lanes<S>,
    inner: Lanes<S>,
}

/// The point that is deepest in a capsule: how many metres, and at which share of the capsule's length.
#[derive(Clone, Copy)]
struct Deepest {
    depth: f32,
    share: f32,
}

#[inline(never)]
pub fn sift<S: Simd>(simd: S, cover: &Cover, cloud: &PointCloud, approach: &Approach<'_>) -> Sifted {
    simd.vectorize(
        #[inline(always)]
        || {
            let own = Axes::load(simd, approach.axes);
            let axes = approach.facing.load(simd).relative(own).rows();
            let chords = Row::of(own.spin().mul_add(approach.arm, approach.chord.load(simd)));
            let (spheres, radius) = (Points::load(simd, &cover.centres), cloud.radius() as f32);
            let (mut left, mut waiting) = (Undecided::NOTHING, [(cloud.root(), 0); MOST_WAITING]);
            for k in Bits(approach.open) {
                let (after, sag) = ((k + 1) % LANES, approach.sag.0[k]);
                let from =
                    Axes::lane(simd, &axes, k).transform(spheres, Points::lane(simd, &approach.centre, k));
                let to = Axes::lane(simd, &axes, after)
                    .transform(spheres, Points::lane(simd, &approach.centre, after));
                let outer = (cover.outer.load(simd) + (radius + approach.least.0[k] + sag)) * 1.0001;
                let inner = cover.inner.load(simd) + (radius + approach.touch.0[k]);
                let is_fixed = matches!(approach.facing, Facing::Fixed(_));
                for end in 0..if is_fixed { 1 } else { 2 } {
                    let capsules = if is_fixed {
                        let doubt = if approach.throughout >> k & 1 == 1 { sag } else { f32::INFINITY };
                        Capsules { starts: from, steps: to - from, outer, inner: inner - doubt }
                    } else {
                        // In a frame that turns, no path is straight. So each knot's tangent must span half the chord.
                        Capsules {
                            starts: if end == 0 { from } else { to },
                            steps: Points::splat(simd, [0.0; 3]),
                            outer: outer.mul_add(outer, 0.2501 * chords.0[k] * chords.0[k]).sqrt(),
                            inner: inner - approach.doubt.0[(k + end) % LANES],
                        }
                    };
                    let at = |share: f32| Moment { interval: k, share: share + end as f32 };
                    let found =
                        capsules.search(simd, cloud, (1 << cover.count) - 1, &mut waiting).map_err(at)?;
                    if let Some(Deepest { depth, share }) = found {
                        let depth = (depth - sag) / (cover.mean_radius + TINY);
                        left.intervals |= 1 << k;
                        if depth > left.depth {
                            (left.deepest, left.depth) = (at(share), depth);
                        }
                    }
                }
            }
            Ok(left)
        },
    )
}

impl<S: Simd> Capsules<S> {
    /// Looks through the cloud with the capsules of `lanes`. `Err` is the share at which there is a contact.
    #[inline(always)]
    fn search<'a>(
        &self,
        simd: S,
        cloud: &'a PointCloud,
        lanes: Mask,
        waiting: &mut [(&'a Patch, Mask); MOST_WAITING],
    ) -> Result<Option<Deepest>, f32> {
        let (ends, rates) = (self.starts + self.steps, splat(simd, 1.0) / (self.steps.norm_squared() + TINY));
        let (low, high) = (self.starts.min(ends), self.starts.max(ends));
        let (least, most) = (low.raised(-self.outer), high.raised(self.outer));
        let least = Points::splat(simd, [least.x.reduce_min(), least.y.reduce_min(), least.z.reduce_min()]);
        let most = Points::splat(simd, [most.x.reduce_max(), most.y.reduce_max(), most.z.reduce_max()]);
        let (starts, steps, rate_row) = (self.starts.rows(), self.steps.rows(), Row::of(rates));
        // Once a point is found, only deeper ones and contacts matter.
        let (outer, inner, mut reach) = (Row::of(self.outer), Row::of(self.inner), Row::of(self.outer));
        let (mut deepest, mut count) = (None, 1);
        waiting[0] = (cloud.root(), lanes);
        while count > 0 {
            count -= 1;
            let (patch, lanes) = waiting[count];
            let (places, occupied) = (Points::load(simd, &patch.low), (1 << patch.count) - 1);
            let Below::Patches(branch) = &patch.below else {
                for i in Bits(lanes) {
                    let (offsets, step) =
                        (places - Points::lane(simd, &starts, i), Points::lane(simd, &steps, i));
                    let shares = (offsets.dot(step) * rate_row.0[i]).max(0.0).min(1.0);
                    let squares = step.scale_add(-shares, offsets).norm_squared();
                    let near = occupied & !less(splat(simd, reach.0[i] * reach.0[i] + TINY), squares);
                    if near == 0 {
                        continue;
                    }
                    let (lane, square) = greatest(choose(simd, near, -squares, splat(simd, f32::MIN)));
                    let (distance, share) = ((-square).sqrt(), Row::of(shares).0[lane]);
                    if distance * 1.0001 < inner.0[i] {
                        return Err(share);
                    }
                    let depth = (outer.0[i] - distance).max(0.0);
                    if deepest.is_none_or(|deepest: Deepest| depth > deepest.depth) {
                        deepest = Some(Deepest { depth, share });
                        reach = Row::of((self.outer - depth).max(self.inner).max(0.0));
                    }
                }
                continue;
            };
            let apart = (places - most).max(least - Points::load(simd, &branch.high));
            for lane in Bits(occupied & !less(splat(simd, 0.0), apart.x.max(apart.y).max(apart.z))) {
                let bounds = patch.bounds(lane);
                let lanes = lanes & !self.miss(simd, (low, high, rates), reach.load(simd), bounds);
                if lanes != 0 {
                    waiting[count] = (patch.child(lane, cloud.points()), lanes);
                    count += 1;
                }
            }
        }
        Ok(deepest)
    }

    /// The capsules whose axes stay further than `reach` from a box. `low` and `high` box the axes.
    #[inline(always)]
    fn miss(
        &self,
        simd: S,
        (low, high, rates): (Points<S>, Points<S>, Lanes<S>),
        reach: Lanes<S>,
        bounds: Bounds,
    ) -> Mask {
        let (least, most) = (Points::splat(simd, bounds.low), Points::splat(simd, bounds.high));
        let apart = (least - high).max(low - most).max(Points::splat(simd, [0.0; 3]));
        // The way from the box to a point of the axis near it is the normal of a plane that may part the two.
        let middle = (least + most) * splat(simd, 0.5);
        let shares = ((middle - self.starts).dot(self.steps) * rates).max(0.0).min(1.0);
        let (offsets, half) = (self.starts - middle, most - middle);
        let normals = self.steps.scale_add(shares, offsets);
        let extents = normals.max(normals * splat(simd, -1.0)).dot(half);
        let gaps = normals.dot(offsets) + normals.dot(self.steps).min(0.0) - extents;
        let square = reach * reach;
        less(square + TINY, apart.norm_squared())
            | less(square.mul_add(normals.norm_squared(), TINY), signed_square(gaps))
    }
}
