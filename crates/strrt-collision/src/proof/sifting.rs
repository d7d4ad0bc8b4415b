//! What the two passes over spheres share.

use super::pass::{Hit, Pass, Suspect};
use super::setting::Pair;
use super::spheres::{self, Approach};
use super::sweep::Sweep;
use super::window::Window;
use crate::index::boxes::{Bounds, BoxIndex};
use crate::robot::RobotData;
use crate::shape::outline::{Detail, Outline};
use crate::simd::*;

/// Memory that a thread reuses, so that a check allocates nothing.
#[derive(Default)]
pub struct Scratch {
    pub sweep: Sweep,
    pub own: OwnBoxes,
    pub found: Vec<u32>,
    pub near: Vec<u32>,
    pub suspects: Vec<Suspect>,
}

/// Boxes around the robot's moving parts over one window.
#[derive(Default)]
pub struct OwnBoxes {
    pub parts: BoxIndex,
    entries: Vec<(Bounds, u32)>,
}

impl OwnBoxes {
    /// Boxes each part with `gap` to spare, and returns the box around them all.
    #[inline(always)]
    pub fn enclose<S: Simd>(
        &mut self,
        simd: S,
        robot: &RobotData,
        sweep: &Sweep,
        live: Mask,
        gap: f32,
    ) -> Bounds {
        let mut all = Bounds::EMPTY;
        self.entries.clear();
        // The parts furthest from the base come first: they are the likeliest to hit something.
        for index in (0..robot.parts.len()).rev() {
            if robot.parts[index].moves() {
                let bounds = sweep.parts[index].bounds(simd, live, gap);
                all = all.join(bounds);
                self.entries.push((bounds, index as u32));
            }
        }
        self.parts.refill(&self.entries);
        all
    }
}

/// Tests a part's spheres against an outline, and notes what stays open.
#[inline(always)]
pub fn sift<S: Simd>(
    simd: S,
    pass: &Pass<'_>,
    (pair, outline): (Pair, &Outline),
    approach: &Approach,
    (window, open): (&Window, Mask),
    suspects: &mut Vec<Suspect>,
) -> Result<(), Hit> {
    let own = &pass.setting.robot.0.parts[pair.0 as usize];
    let left = spheres::sift(simd, (&own.cover, own.radius), outline, approach, open)
        .map_err(|knot| Hit { time: window.times[knot], pair: Some(pair) })?;
    for k in Bits(left.intervals) {
        let (from, to, rank) =
            (window.times[k], window.times[k + 1], left.tangents.0[k] + left.tangents.0[k + 1]);
        suspects.push(Suspect { pair, from, to, rank, is_only_inside: false });
    }
    if matches!(&outline.detail, Detail::Mesh(mesh) if mesh.is_solid()) {
        let (from, to) =
            (window.times[open.trailing_zeros() as usize], window.times[open.ilog2() as usize + 1]);
        suspects.push(Suspect { pair, from, to, rank: f32::MAX, is_only_inside: true });
    }
    Ok(())
}
