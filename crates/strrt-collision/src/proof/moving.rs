//! The pass on the time grid: the robot against everything that moves, appears or vanishes.

use super::approach::{Approach, Facing};
use super::block::{Block, Track, Turning};
use super::clearances::{UNTESTED, rounded_up, touching};
use super::grid::{Grid, LAST_BLOCK};
use super::pass::{Hit, Pass};
use super::setting::Other;
use super::sifting::{Near, Scratch, sift};
use super::standing::{Fixtures, sift_window};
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
        let coarse = dispatch!(setting.level, simd => {
            meeting.gather(simd, pass, scratch);
            meeting.sift(simd, pass, scratch)
        })?;
        if let Some(fixtures) = self.fixtures {
            sift_window(pass, fixtures, &window, scratch)?;
        }
        Bits(coarse).try_for_each(|k| self.visit(grid.finer(), number * INTERVALS as i64 + k as i64, scratch))
    }
}

/// Adds the entry if it has an open interval. Which do is so hard to predict that this takes no branch.
#[inline(always)]
fn keep(list: &mut Vec<Near>, entry: Near) {
    list.push(entry);
    list.truncate(list.len() - usize::from(entry.open == 0));
}

impl Meeting<'_> {
    /// Lists the pairs of a part and a track whose swept balls meet, the earliest first.
    #[inline(always)]
    fn gather<S: Simd>(&self, simd: S, pass: &Pass<'_>, scratch: &mut Scratch) {
        let (setting, Scratch { sweep, found, near, pairs, .. }) = (pass.setting, scratch);
        let (mut low, mut high) = (Points::splat(simd, [f32::MAX; 3]), Points::splat(simd, [f32::MIN; 3]));
        for &part in &setting.moving_parts {
            let rows = &sweep.parts[part as usize];
            let (middle, reach) = (Points::load(simd, &rows.middle), rows.swept.load(simd) + pass.gap);
            (low, high) = (low.min(middle.raised(-reach)), high.max(middle.raised(reach)));
        }
        self.block.index.find(simd, &Bounds::of_boxes(simd, low, high, self.window.live), found);
        near.clear();
        for &visit in found.iter() {
            for (index, track) in
                self.block.tracks(setting, &self.block.visits[visit as usize]).iter().enumerate()
            {
                let reach = track.rows.swept.load(simd) + track.widest;
                let far = less(
                    reach * reach,
                    Points::load(simd, &track.rows.middle).outside(low, high).norm_squared(),
                );
                keep(
                    near,
                    Near {
                        open: self.window.live & track.present & !far,
                        visit,
                        track: index as u32,
                        part: 0,
                    },
                );
            }
        }
        pairs.clear();
        for entry in near.iter() {
            let track = self.track(pass, entry);
            for &part in &setting.moving_parts {
                let far = sweep.parts[part as usize].far_from(simd, &track.rows, pass.gap + track.widest);
                keep(pairs, Near { open: entry.open & !far, part, ..*entry });
            }
        }
        earliest_first(pairs);
    }

    #[inline(always)]
    fn track(&self, pass: &Pass<'_>, entry: &Near) -> &Track {
        &self.block.tracks(pass.setting, &self.block.visits[entry.visit as usize])[entry.track as usize]
    }

    /// Returns the intervals that the level below must look at.
    #[inline(always)]
    fn sift<S: Simd>(&self, simd: S, pass: &Pass<'_>, scratch: &mut Scratch) -> Result<Mask, Hit> {
        let (setting, Scratch { sweep, pairs, suspects, .. }, mut coarse) = (pass.setting, scratch, 0);
        for entry in pairs.iter() {
            let (track, body) = (self.track(pass, entry), self.block.visits[entry.visit as usize].body);
            let pair = (entry.part, Other::Body { body, part: track.part });
            let clearance = setting.clearance(pair);
            if clearance == UNTESTED || entry.open & !coarse == 0 {
                continue;
            }
            let (part, rows) =
                (&setting.robot.0.parts[entry.part as usize], &sweep.parts[entry.part as usize]);
            let outline = setting.world.bodies[body as usize].outline(track.part as usize);
            let (at, facing, spin, their_sag) = self.place(simd, track);
            let offset = Points::load(simd, &rows.centre) - at;
            let (centre, chord) =
                (facing.load(simd).unrotate(offset), offset.steps().norm_squared().sqrt() + spin);
            let (sag, least) = (rows.sag.load(simd) + their_sag, pass.gap + rounded_up(clearance));
            let reach = sag + (least + part.radius + outline.core.padding);
            let open = entry.open & !cleared(outline.core.distance_squared(centre), reach, chord);
            coarse |= open & less(splat(simd, self.too_coarse), chord + sag);
            if open & !coarse == 0 {
                continue;
            }
            let approach = Approach {
                axes: &sweep.frames[part.frame].axes,
                facing,
                centre: centre.rows(),
                sag: Row::of(sag),
                chord: Row::of(chord),
                arm: part.cover.arm,
                least,
                touch: touching(clearance),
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
    fn place<'a, S: Simd>(&self, simd: S, track: &'a Track) -> (Points<S>, Facing<'a>, Lanes<S>, Lanes<S>) {
        let (later, earlier) = (self.later.load(simd), self.earlier.load(simd));
        let (centre, sag) = (Points::load(simd, &track.rows.centre), track.rows.sag.load(simd));
        let centre = centre.steps().scale_add(later, (centre.previous() - centre).scale_add(earlier, centre));
        match &track.turning {
            Turning::Fixed(axes) => (centre, Facing::Fixed(axes), splat(simd, 0.0), sag),
            Turning::Moving(turning) => {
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

#[inline(never)]
fn earliest_first(pairs: &mut [Near]) {
    pairs.sort_unstable_by_key(|entry| entry.open.trailing_zeros());
}
