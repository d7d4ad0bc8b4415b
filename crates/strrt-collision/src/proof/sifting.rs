//! What the passes over spheres share.

use super::approach::{Approach, Facing, Moment, Undecided};
use super::pass::{Hit, Pass};
use super::setting::Pair;
use super::sweep::Sweep;
use super::window::{INTERVALS, Window};
use super::{planes, points, tangents, walls};
use crate::shape::outline::{Detail, Outline};
use crate::simd::*;

/// Memory that a thread reuses, so that a check allocates nothing.
#[derive(Default)]
pub struct Scratch {
    pub sweep: Sweep,
    pub found: Vec<u32>,
    pub found_tracks: Vec<u32>,
    pub near: NearList,
    pub pairs: NearList,
    pub slots: Vec<u32>,
    pub suspects: Vec<Suspect>,
}

/// A track of a block that may come near the robot, or one of its parts, in some intervals.
#[derive(Clone, Copy, Default)]
pub struct Near {
    pub open: Mask,
    pub visit: u32,
    pub track: u32,
    pub part: u32,
}

#[derive(Default)]
pub struct NearList {
    room: Vec<Near>,
    count: usize,
}

impl NearList {
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// Adds the entry if it has an open interval. Which do is so hard to predict that this takes no branch on it.
    #[inline(always)]
    pub fn keep(&mut self, entry: Near) {
        match self.room.get_mut(self.count) {
            Some(slot) => *slot = entry,
            None => self.room.push(entry),
        }
        self.count += usize::from(entry.open != 0);
    }

    #[inline]
    pub fn all(&mut self) -> &mut [Near] {
        &mut self.room[..self.count]
    }
}

/// A pair that spheres could not decide over a window.
pub struct Suspect {
    pub pair: Pair,
    pub window: Window,
    pub left: Undecided,
    /// A span in which the part may lie within a solid mesh, even where the surfaces are apart.
    pub maybe_inside: Option<(f64, f64)>,
}

impl Window {
    pub fn time_of(&self, Moment { interval, share }: Moment) -> f64 {
        let (from, to) = (self.times[interval], self.times[(interval + 1).min(INTERVALS)]);
        if share < 1.0 { (from + f64::from(share) * (to - from)).min(to) } else { to }
    }
}

/// Tests a part's spheres against an outline, and notes what stays open.
#[inline(always)]
pub fn sift<S: Simd>(
    simd: S,
    pass: &Pass<'_>,
    (pair, outline): (Pair, &Outline),
    (approach, window): (&Approach<'_>, &Window),
    suspects: &mut Vec<Suspect>,
) -> Result<(), Hit> {
    if pass.waived.contains(&pair) {
        return Ok(());
    }
    let (own, open) = (&pass.setting.robot.0.parts[pair.0 as usize], approach.open);
    let sifted = match (&outline.detail, approach.facing) {
        (Detail::Exact, Facing::Fixed(axes)) => planes::sift(simd, &own.cover, &outline.core, axes, approach),
        (Detail::Points(cloud), _) => points::sift(simd, &own.cover, cloud, approach),
        (Detail::Map(map, height), _) => {
            walls::sift(simd, (&own.cover, own.radius), (map, *height), approach)
        }
        _ => tangents::sift(simd, (&own.cover, own.radius), outline, approach),
    };
    let left = sifted.map_err(|moment| Hit { time: window.time_of(moment), pair: Some(pair) })?;
    let maybe_inside = matches!(&outline.detail, Detail::Mesh(mesh) if mesh.is_solid())
        .then(|| (window.times[open.trailing_zeros() as usize], window.times[open.ilog2() as usize + 1]));
    if left.intervals != 0 || maybe_inside.is_some() {
        suspects.push(Suspect { pair, window: *window, left, maybe_inside });
    }
    Ok(())
}
