//! The pass on the time grid: the robot against everything that moves, appears or vanishes.

use super::approach::{Approach, Facing};
use super::block::{Block, Followed, Track, Turning};
use super::clearances::{UNTESTED, rounded_up, touching};
use super::fixtures::Fixtures;
use super::grid::{Grid, LAST_BLOCK};
use super::pass::{Hit, Pass};
use super::setting::Other;
use super::sifting::{Near, Scratch, sift};
use super::standing::sift_window;
use super::tangents::cleared;
use super::window::{INTERVALS, Window, at_knots, knots_of};
use crate::index::boxes::Bounds;
use crate::index::slabs::Slabs;
use crate::simd::*;

/// Where two bodies move more strides than this against each other in an interval, the level below looks.
const MOST_STRIDES: f32 = 2.8;

/// One motion on its way along the grid.
pub struct Walk<'a> {
    pub pass: &'a Pass<'a>,
    pub blocks: &'a Slabs<Block>,
    pub span: (f64, f64),
    /// Set if the same windows serve for the robot itself and for what never changes.
    pub fixtures: Option<&'a Fixtures>,
}

/// A window of the robot's on a block.
struct Meeting<'a> {
    block: &'a Block,
    window: &'a Window,
    /// For the two knots that the motion's ends pull off the grid: how far, as a share of an interval.
    later: Row,
    earlier: Row,
    /// The movement in one interval beyond which the level below should look.
    too_coarse: f32,
}

impl Walk<'_> {
    pub fn visit(&self, grid: Grid, number: i64, scratch: &mut Scratch) -> Result<(), Hit> {
        let Self { pass, span: (begin, end), .. } = *self;
        if number.abs() > LAST_BLOCK {
            return Err(Hit::unproven(begin));
        }
        let (setting, times) = (pass.setting, grid.times(number));
        // Once the world has settled, every block is the same.
        let key = if times[0] > setting.settles_at { grid.block_at(setting.settles_at) + 1 } else { number };
        let mut spare = None;
        let block = self.blocks.get((grid.level, key), &mut spare, || Block::new(setting, grid.times(key)));
        if block.visits.is_empty() && self.fixtures.is_none() {
            return Ok(());
        }
        let window = Window::on_grid(&times, begin, end);
        scratch.sweep.fill(setting.level, &setting.robot.0, pass.motion, &window, setting.origin);

        let too_coarse = if grid.level == 0 { f32::INFINITY } else { MOST_STRIDES * setting.stride as f32 };
        let (mut later, mut earlier) = <(Row, Row)>::default();
        let (first, last) = (window.live.trailing_zeros() as usize, window.live.ilog2() as usize + 1);
        later.0[first] = ((window.times[first] - times[first]) / (times[first + 1] - times[first])) as f32;
        earlier.0[last] = ((times[last] - window.times[last]) / (times[last] - times[last - 1])) as f32;
        let meeting = Meeting { block, window: &window, later, earlier, too_coarse };
        let mut coarse = 0;
        for cluster in &setting.clusters {
            let parts = &setting.moving_parts[cluster.clone()];
            scratch.sweep.place_from(setting.level, &setting.robot.0, parts[parts.len() - 1] as usize);
            let mut left = window.live;
            while left != 0 {
                left = dispatch!(setting.level, simd => meeting.gather(simd, pass, (parts, left), scratch));
                if !scratch.pairs.all().is_empty() {
                    coarse = dispatch!(setting.level, simd => meeting.sift(simd, pass, coarse, scratch))?;
                }
            }
        }
        if let Some(fixtures) = self.fixtures {
            sift_window(pass, fixtures, &window, scratch)?;
        }
        Bits(coarse).try_for_each(|k| self.visit(grid.finer(), number * INTERVALS as i64 + k as i64, scratch))
    }
}

impl Meeting<'_> {
    /// Lists pairs of one of `parts` and a track whose swept balls meet in the intervals `left`, the earliest first.
    /// Returns the intervals in which there may be more.
    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        pass: &Pass<'_>,
        (parts, left): (&[u32], Mask),
        scratch: &mut Scratch,
    ) -> Mask {
        let around = scratch.sweep.ball_around(simd, parts, pass.gap);
        scratch.pairs.clear();
        let is_boxed = left == self.window.live && !self.block.index.is_empty();
        if is_boxed {
            self.gather_boxed(simd, pass, (parts, around), scratch);
        }
        let Scratch { sweep, pairs, slots, .. } = scratch;
        let left = self.block.crowd.gather(simd, (sweep, parts, pass.gap), (around, left), (pairs, slots));
        if is_boxed && pairs.all().len() > 1 {
            pairs.all().sort_unstable_by_key(|entry| entry.open.trailing_zeros());
        }
        left
    }

    /// Lists all such pairs for the bodies that are in no crowd. The ball holds the parts in each interval.
    #[inline(always)]
    fn gather_boxed<S: Simd>(
        &self,
        simd: S,
        pass: &Pass<'_>,
        (parts, (middle, radius)): (&[u32], (Points<S>, Lanes<S>)),
        scratch: &mut Scratch,
    ) {
        let (setting, Scratch { sweep, found, found_tracks, near, pairs, .. }) = (pass.setting, scratch);
        let live = self.window.live;
        let bounds = Bounds::of_balls(simd, middle, radius, live);
        self.block.index.find(simd, &bounds, found);
        near.clear();
        for &visit in found.iter() {
            let followed = self.block.followed(setting, visit);
            let indices = if followed.tracks.len() == 1 {
                &[0]
            } else {
                followed.index.find(simd, &bounds, found_tracks);
                &found_tracks[..]
            };
            for &index in indices {
                let track = &followed.tracks[index as usize];
                let reach = track.rows.swept.load(simd) + radius + track.widest;
                let far =
                    less(reach * reach, (Points::load(simd, &track.rows.middle) - middle).norm_squared());
                near.keep(Near { open: live & track.present & !far, visit, track: index, part: parts[0] });
            }
        }
        if let [_] = parts {
            return std::mem::swap(near, pairs);
        }
        for entry in near.all() {
            let track = self.track(pass, entry);
            for &part in parts {
                let far = sweep.parts[part as usize].far_from(simd, &track.rows, pass.gap + track.widest);
                pairs.keep(Near { open: entry.open & !far, part, ..*entry });
            }
        }
    }

    #[inline(always)]
    fn track(&self, pass: &Pass<'_>, entry: &Near) -> &Track {
        &self.block.followed(pass.setting, entry.visit).tracks[entry.track as usize]
    }

    /// Adds to `coarse` the intervals that the level below must look at.
    #[inline(always)]
    fn sift<S: Simd>(
        &self,
        simd: S,
        pass: &Pass<'_>,
        mut coarse: Mask,
        scratch: &mut Scratch,
    ) -> Result<Mask, Hit> {
        let (setting, Scratch { sweep, pairs, suspects, .. }) = (pass.setting, scratch);
        for entry in pairs.all() {
            let (track, body) = (self.track(pass, entry), self.block.visits[entry.visit as usize].body);
            let pair = (entry.part, Other::Body { body, part: track.part });
            let clearance = setting.clearance(pair);
            if clearance == UNTESTED || entry.open & !coarse == 0 {
                continue;
            }
            let (part, rows) =
                (&setting.robot.0.parts[entry.part as usize], &sweep.parts[entry.part as usize]);
            let outline = setting.world.bodies[body as usize].outline(track.part as usize);
            let (at, facing, spin, their_sag) =
                self.place(simd, self.block.followed(setting, entry.visit), track);
            let offset = Points::load(simd, &rows.centre) - at;
            let (centre, chord) =
                (facing.load(simd).unrotate(offset), offset.steps().norm_squared().sqrt() + spin);
            let (sag, uncertainty) = (rows.sag.load(simd) + their_sag, setting.uncertainty(pair));
            let margins = if uncertainty.grows() {
                self.window.margins(&uncertainty).load(simd)
            } else {
                splat(simd, 0.0)
            };
            let least = next(margins).mul_add(1.0 + f32::EPSILON, pass.gap + rounded_up(clearance));
            let reach = sag + least + (part.radius + outline.core.padding);
            let open = entry.open & !cleared(outline.core.distance_squared(centre), reach, chord);
            coarse |= open & less(splat(simd, self.too_coarse), chord + sag + next(margins) - margins);
            if open & !coarse == 0 {
                continue;
            }
            let approach = Approach {
                axes: &sweep.frames[part.frame].axes,
                facing,
                centre: centre.rows(),
                sag: Row::of(sag),
                is_in_world: true,
                chord: Row::of(chord),
                arm: part.cover.arm,
                least: Row::of(least),
                touch: Row::of(margins + touching(clearance)),
                doubt: Row::of(self.doubt(simd, track, their_sag) + sweep.rounding),
                open: open & !coarse,
                throughout: track.throughout,
            };
            sift(simd, pass, (pair, outline), (&approach, self.window), suspects)?;
        }
        Ok(coarse)
    }

    /// A track at the window's knots: its centre, its axes, and in each interval its spin and sag.
    /// A knot off the grid slides along the centre's chord and keeps its axes, which the sag makes
    /// up for.
    #[inline(always)]
    fn place<'a, S: Simd>(
        &self,
        simd: S,
        followed: &'a Followed,
        track: &'a Track,
    ) -> (Points<S>, Facing<'a>, Lanes<S>, Lanes<S>) {
        let (later, earlier) = (self.later.load(simd), self.earlier.load(simd));
        let (centre, sag) = (Points::load(simd, &track.rows.centre), track.rows.sag.load(simd));
        let centre = centre.steps().scale_add(later, (centre.previous() - centre).scale_add(earlier, centre));
        match &track.turning {
            Turning::Fixed(axes) => (centre, Facing::Fixed(axes), splat(simd, 0.0), sag),
            Turning::Moving(index) => {
                let turning = &followed.turns[*index as usize];
                let spin = turning.1.load(simd);
                (centre, Facing::Turning(&turning.0), spin, spin.mul_add(later.max(next(earlier)), sag))
            }
        }
    }

    /// How far from where it was placed a track may really be at each knot; huge where it may not exist.
    #[inline(always)]
    fn doubt<S: Simd>(&self, simd: S, track: &Track, sag: Lanes<S>) -> Lanes<S> {
        let off_grid = less(splat(simd, 0.0), self.later.load(simd) + self.earlier.load(simd));
        let doubt =
            choose(simd, off_grid, at_knots(simd, sag, self.window.live), splat(simd, track.rounding));
        choose(simd, knots_of(self.window.live & track.throughout), doubt, splat(simd, 1e15))
    }
}
