//! The pass on the time grid: the robot against everything that moves, appears or vanishes.
//!
//! The grid has levels. An interval of one level is a whole block of the level below, so a long wait
//! is cleared in a few steps and looked at closely only where something comes near.

use super::block::{Block, Track, Turning};
use super::clearances::{UNTESTED, rounded_up, touching};
use super::pass::{Hit, Pass};
use super::setting::{Other, Setting};
use super::sifting::{Scratch, sift};
use super::spheres::{Approach, cleared};
use super::window::{INTERVALS, Window, at_knots, knots_of};
use crate::index::slabs::Slabs;
use crate::simd::*;

/// A span that takes more blocks than this starts a level higher.
const MOST_BLOCKS: f64 = 8.0;

/// A window of the robot's on a block.
struct Meeting<'a> {
    window: &'a Window,
    /// For the two knots that the motion's ends pull off the grid: how far, as a share of an interval.
    later: Row,
    earlier: Row,
    /// The movement in one interval beyond which the level below should look.
    too_coarse: f32,
}

pub fn moving_pass(pass: &Pass<'_>, blocks: &Slabs<Block>, scratch: &mut Scratch) -> Result<(), Hit> {
    let setting = pass.setting;
    if setting.changing.is_empty() {
        return Ok(());
    }
    let (begin, end) = (pass.motion.begin(), pass.motion.last_change(setting.settles_at));
    // Blocks must also be long enough to tell apart at this time of day.
    let suits = |width: f64| end - begin <= MOST_BLOCKS * width && begin.abs() <= 1e13 * width;
    let level = (0..u32::from(u8::MAX)).find(|level| suits(grid_time(setting, *level, 1, 0)));
    let Some(level) = level else { return Err(Hit::unproven(begin)) };
    let (first, last) = (block_at(setting, level, begin), block_at(setting, level, end));
    if !(grid_time(setting, level, first, 0) <= begin && end <= grid_time(setting, level, last, INTERVALS)) {
        return Err(Hit::unproven(begin));
    }
    (first..=last).try_for_each(|block| visit_block(pass, blocks, (level, block), (begin, end), scratch))
}

/// The time of a knot. The integers are exact, so that levels and neighbouring blocks agree.
#[inline]
fn grid_time(setting: &Setting, level: u32, block: i64, knot: usize) -> f64 {
    (block as f64 * INTERVALS as f64 + knot as f64)
        * (0..level).fold(1.0, |x, _| x * INTERVALS as f64)
        * setting.tick
}

fn block_at(setting: &Setting, level: u32, t: f64) -> i64 {
    let block = (t / grid_time(setting, level, 1, 0)).floor().clamp(-1e14, 1e14) as i64;
    block + i64::from(grid_time(setting, level, block + 1, 0) < t)
        - i64::from(grid_time(setting, level, block, 0) > t)
}

fn visit_block(
    pass: &Pass<'_>,
    blocks: &Slabs<Block>,
    (level, number): (u32, i64),
    (begin, end): (f64, f64),
    scratch: &mut Scratch,
) -> Result<(), Hit> {
    if number.abs() > 100_000_000_000_000 {
        return Err(Hit::unproven(begin));
    }
    let setting = pass.setting;
    let grid_of = |number: i64| std::array::from_fn(|k| grid_time(setting, level, number, k));
    let grid = grid_of(number);
    // Once the world has settled, every block is the same.
    let key =
        if grid[0] > setting.settles_at { block_at(setting, level, setting.settles_at) + 1 } else { number };
    let mut spare = None;
    let block = blocks.get((level, key), &mut spare, || Block::new(setting, grid_of(key)));
    if block.visits.is_empty() {
        return Ok(());
    }
    let window = Window::on_grid(&grid, begin, end);
    scratch.sweep.fill(setting.level, &setting.robot.0, pass.motion, &window, setting.origin);

    let too_coarse = if level == 0 { f32::INFINITY } else { 2.0 * setting.stride as f32 };
    let mut meeting = Meeting { window: &window, later: Row::default(), earlier: Row::default(), too_coarse };
    let (first, last) = (window.live.trailing_zeros() as usize, window.live.ilog2() as usize + 1);
    meeting.later.0[first] = ((window.times[first] - grid[first]) / (grid[first + 1] - grid[first])) as f32;
    meeting.earlier.0[last] = ((grid[last] - window.times[last]) / (grid[last] - grid[last - 1])) as f32;

    let coarse = dispatch!(setting.level, simd => against_block(simd, pass, block, &meeting, scratch))?;
    Bits(coarse).try_for_each(|k| {
        visit_block(pass, blocks, (level - 1, number * INTERVALS as i64 + k as i64), (begin, end), scratch)
    })
}

/// Returns the intervals that the level below must look at.
#[inline(always)]
fn against_block<S: Simd>(
    simd: S,
    pass: &Pass<'_>,
    block: &Block,
    meeting: &Meeting<'_>,
    scratch: &mut Scratch,
) -> Result<Mask, Hit> {
    let setting = pass.setting;
    let Scratch { sweep, own, found, near, suspects, .. } = scratch;
    let (window, mut coarse) = (meeting.window, 0);
    block.index.find(simd, &own.enclose(simd, &setting.robot.0, sweep, window.live, pass.gap), found);
    for visit in found.iter() {
        let visit = &block.visits[*visit as usize];
        own.parts.find(simd, &visit.bounds, near);
        if near.is_empty() {
            continue;
        }
        let tracks = block.tracks(setting, visit);
        for track in tracks {
            if tracks.len() > 1 {
                own.parts.find(simd, &track.bounds, near);
            }
            let clearances = setting.clearances.row(visit.body, track.part);
            for &index in near.iter() {
                let clearance = clearances[index as usize];
                if clearance == UNTESTED {
                    continue;
                }
                let least = pass.gap + rounded_up(clearance);
                let rows = &sweep.parts[index as usize];
                let open = window.live & track.present & !coarse & !rows.far_from(simd, &track.rows, least);
                if open == 0 {
                    continue;
                }
                let (part, outline) = (
                    &setting.robot.0.parts[index as usize],
                    setting.world.bodies[visit.body as usize].outline(track.part as usize),
                );
                let (at, axes, spin, sag) = meeting.place(simd, track);
                let offset = Points::load(simd, &rows.centre) - at;
                let (centre, chord) = (axes.unrotate(offset), offset.steps().norm_squared().sqrt() + spin);
                let gap = rows.sag.load(simd) + sag + least;
                let reach = gap + (part.radius + outline.core.padding);
                let open = open & !cleared(outline.core.distance_squared(centre), reach, chord);
                coarse |= open & less(splat(simd, meeting.too_coarse), chord + gap - least);
                if open & !coarse == 0 {
                    continue;
                }
                let frame = Axes::load(simd, &sweep.frames[part.frame].axes);
                let touch =
                    splat(simd, touching(clearance) - sweep.rounding) - meeting.doubt(simd, track, sag);
                let approach = Approach {
                    axes: axes.relative(frame).rows(),
                    centre: centre.rows(),
                    gap: Row::of(gap),
                    chord: Row::of(frame.spin().mul_add(part.cover.arm, chord)),
                    touch: Row::of(touch),
                };
                let other = Other::Body { body: visit.body, part: track.part };
                sift(simd, pass, ((index, other), outline), &approach, (window, open & !coarse), suspects)?;
            }
        }
    }
    Ok(coarse)
}

impl Meeting<'_> {
    /// A track at the window's knots: its centre, its axes, and in each interval its spin and sag.
    /// A knot off the grid slides along the centre's chord and keeps its axes, which the sag makes
    /// up for.
    #[inline(always)]
    fn place<S: Simd>(&self, simd: S, track: &Track) -> (Points<S>, Axes<S>, Lanes<S>, Lanes<S>) {
        let (later, earlier) = (self.later.load(simd), self.earlier.load(simd));
        let (centre, sag) = (Points::load(simd, &track.rows.centre), track.rows.sag.load(simd));
        let centre = centre.steps().scale_add(later, (centre.previous() - centre).scale_add(earlier, centre));
        match &track.turning {
            Turning::Fixed(axes) => (centre, Axes::splat(simd, axes), splat(simd, 0.0), sag),
            Turning::Moving(turning) => {
                let spin = turning.1.load(simd);
                (centre, Axes::load(simd, &turning.0), spin, spin.mul_add(later.max(next(earlier)), sag))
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
