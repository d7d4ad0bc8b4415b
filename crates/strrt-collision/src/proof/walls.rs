//! What a link's spheres can decide about an occupancy map.
//!
//! The link's ball goes down the tree of plots, in all intervals at once. Each full plot that it may touch is then a
//! box like any other.

use super::approach::{Approach, Facing, Sifted, Undecided};
use super::tangents::cleared;
use super::window::{at_knots, knots_of};
use super::{planes, tangents};
use crate::OccupancyMap;
use crate::index::boxes::Bounds;
use crate::rigid::{Vector, single};
use crate::shape::core::Core;
use crate::shape::cover::Cover;
use crate::shape::outline::{Detail, Outline};
use crate::shape::tiling::Plots;
use crate::simd::*;

/// The share of a length that turning and shifting it in single precision may lose.
const ROUNDING: f32 = 1e-6;

struct Search<'a> {
    cover: &'a Cover,
    radius: f32,
    map: &'a OccupancyMap,
    height: f64,
    /// In the grid's axes, from `middle`.
    approach: Approach<'a>,
    middle: Vector,
    /// In each interval, how far the link's centre must stay from a wall.
    reach: Row,
}

/// Tests the spheres of a link that lies within `radius` of its centre.
#[inline(never)]
pub fn sift<S: Simd>(
    simd: S,
    (cover, radius): (&Cover, f32),
    (map, height): (&OccupancyMap, f64),
    approach: &Approach<'_>,
) -> Sifted {
    simd.vectorize(
        #[inline(always)]
        || {
            let Some(root) = map.tiling().root() else { return Ok(Undecided::NOTHING) };
            let ((middle, half), open) = (map.rectangle(root).raised(height), approach.open);
            let turn = Axes::splat(simd, &map.axes().to_cols_array_2d().map(|axis| single(axis.into())));
            let centre = turn.unrotate(Points::load(simd, &approach.centre));
            let clear = approach.least.load(simd) + radius;
            let rounding = (clear + half.element_sum() as f32) * ROUNDING;
            let sag = approach.sag.load(simd) + rounding;
            let around = at_knots(simd, sag + clear + approach.chord.load(simd), open);
            let Bounds { low, high } = Bounds::of_balls(simd, centre, around, knots_of(open));
            let [low, high] = [low, high].map(|[x, y, _]| [f64::from(x) + middle.x, f64::from(y) + middle.y]);

            let axes = approach.facing.load(simd).then(turn).rows();
            let fixed = axes.map(|axis| axis.map(|row| row.0[0]));
            let is_fixed = matches!(approach.facing, Facing::Fixed(_));
            let approach = Approach {
                facing: if is_fixed { Facing::Fixed(&fixed) } else { Facing::Turning(&axes) },
                centre: centre.rows(),
                sag: Row::of(sag),
                doubt: Row::of(approach.doubt.load(simd) + at_knots(simd, rounding, open)),
                ..*approach
            };
            let search = Search { cover, radius, map, height, approach, middle, reach: Row::of(sag + clear) };
            search.among(simd, map.near(low, high), open, Undecided::NOTHING)
        },
    )
}

impl Search<'_> {
    /// Adds to `left` what these plots leave of the `open` intervals.
    #[inline(never)]
    fn among<S: Simd>(&self, simd: S, plots: Plots, open: Mask, mut left: Undecided) -> Sifted {
        simd.vectorize(
            #[inline(always)]
            || {
                for plot in plots {
                    let (place, half) = self.map.rectangle(plot).raised(self.height);
                    let core = Core { half: single(half), is_cylinder: false, padding: 0.0 };
                    let centre = Points::load(simd, &self.approach.centre)
                        - Points::splat(simd, single(place - self.middle));
                    let (reach, chord) = (self.reach.load(simd), self.approach.chord.load(simd));
                    let open = open & !cleared(centre.box_distance_squared(core.half), reach, chord);
                    if open == 0 {
                        continue;
                    } else if !plot.is_full {
                        left = self.among(simd, self.map.tiling().parts(plot), open, left)?;
                        continue;
                    }
                    let approach = Approach { centre: centre.rows(), open, ..self.approach };
                    let found = if let Facing::Fixed(axes) = approach.facing {
                        planes::sift(simd, self.cover, &core, axes, &approach)?
                    } else {
                        let arm = half.length() as f32;
                        let wall = Outline { core, detail: Detail::Exact, arm, radius: arm };
                        tangents::sift(simd, (self.cover, self.radius), &wall, &approach)?
                    };
                    let deeper = if found.depth > left.depth { found } else { left };
                    left = Undecided { intervals: left.intervals | found.intervals, ..deeper };
                }
                Ok(left)
            },
        )
    }
}
