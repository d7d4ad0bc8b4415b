use std::cell::RefCell;
use std::fmt;

use spacetime_core::{Blocked, Contact, Motion, Validity};

use super::closed_form::within;
use super::slab::{Probe, Slab, length};
use super::{BallObstacle, Data};
use crate::earliest::earliest;
use crate::index::slabs::Slabs;
use crate::presence::{rests_until, stops_at};
use crate::simd::*;
use crate::soundness::{UNSOUND, is_sound};

/// A span that takes more slabs than this uses ones that are this many times as long.
const MOST_SLABS: f64 = 32.0;

/// A curve that strays less than this many metres from its chord is decided by that chord.
const FLAT: f64 = 1e-10;

#[derive(Clone, Copy)]
struct Margins {
    /// Added to the gap that the ball must keep.
    gap: f64,
    /// Taken off each end of the spans in which an obstacle exists, in seconds.
    edge: f64,
}

/// For planning, the ball keeps off everything by more than rounding can undo.
const PLANNING: Margins = Margins { gap: 1e-7, edge: 0.0 };
/// For judging a plan, it may touch: a surface, or an obstacle as that appears or vanishes.
const JUDGING: Margins = Margins { gap: -1e-9, edge: 1e-9 };

/// Proves motions of one ball free in a [`BallWorld`](super::BallWorld), in closed form.
///
/// A motion that comes within 0.1 µm of the clearance is blocked, and so is one with the wrong number
/// of coordinates. The checker indexes the world as queries need it, and keeps that index.
pub struct BallChecker {
    name: String,
    /// The ball's radius and the clearance.
    radius: f64,
    obstacles: Vec<BallObstacle>,
    settles_at: f64,
    /// Single precision works relative to this point.
    origin: Vec<f64>,
    /// The seconds in a slab of the finest level.
    width: f64,
    slabs: Slabs<Slab>,
    pub(super) level: Level,
}

#[derive(Default)]
struct Scratch {
    values: Vec<f64>,
    groups: Vec<u32>,
    near: Vec<u32>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// A time of contact, and the obstacle unless the motion cannot be judged.
type Hit = (f64, Option<u32>);

impl BallChecker {
    pub(super) fn new(name: String, dimension: usize, radius: f64, obstacles: Vec<BallObstacle>) -> Self {
        let all = || obstacles.iter().map(|obstacle| &*obstacle.0);
        let settles_at =
            all().map(|o| o.presence.settles_at(stops_at(&o.path))).fold(f64::NEG_INFINITY, f64::max);
        let origin = all().next().map_or(vec![0.0; dimension], |first| first.path.motion().knot(0).to_vec());
        // In a slab, a typical obstacle should pass a few times its own size, and so bend little.
        let passing_time = |obstacle: &Data| {
            let (motion, last) = (obstacle.path.motion(), obstacle.path.times().len() - 1);
            let hop = |k: usize| motion.knot(k * last / 4).iter().zip(motion.knot((k + 1) * last / 4));
            let way: f64 = (0..4).map(|k| hop(k).map(|(a, b)| (b - a).powi(2)).sum::<f64>().sqrt()).sum();
            let (size, duration) =
                (radius + obstacle.radius + length(&obstacle.half), motion.end() - motion.begin());
            (way > 0.0).then(|| (4.0 * size / way).clamp(1.0 / 256.0, 1.0 / 8.0) * duration)
        };
        let mut times: Vec<_> = all().step_by(obstacles.len() / 16 + 1).filter_map(passing_time).collect();
        times.sort_by(f64::total_cmp);
        let width = times.get(times.len() / 2).map_or(64.0, |time| time.clamp(1e-3, 1e6));
        Self { name, radius, obstacles, settles_at, origin, width, slabs: Slabs::new(), level: Level::new() }
    }

    /// The earliest contact of a motion, to within a microsecond, or `None` if it is proven free.
    ///
    /// This judges a finished plan, so the ball may touch a surface, and may touch an obstacle at the
    /// very instant that it appears or vanishes.
    pub fn first_contact(&self, motion: Motion<'_>) -> Option<Contact> {
        earliest(motion, |span| self.prove(span, JUDGING).err()).map(|hit| self.describe(hit))
    }

    fn describe(&self, (time, obstacle): Hit) -> Contact {
        Contact::new(&self.name, obstacle.map_or(UNSOUND, |i| self.obstacles[i as usize].name()), time)
    }

    fn prove(&self, motion: Motion<'_>, margins: Margins) -> Result<(), Hit> {
        let (begin, end) = (motion.begin(), motion.last_change(self.settles_at));
        let (mut level, mut width) = (0, self.width);
        // Slabs must also be long enough to tell apart at this time of day.
        while width.is_finite() && (end - begin > MOST_SLABS * width || begin.abs() > 1e13 * width) {
            (level, width) = (level + 1, width * MOST_SLABS);
        }
        if !(is_sound(motion, self.origin.len()) && width < 1e30) {
            return Err((begin, None));
        }
        let slab_at = |t: f64| {
            let number = (t / width).floor();
            number + f64::from((number + 1.0) * width <= t) - f64::from(number * width > t)
        };
        SCRATCH.with_borrow_mut(|scratch| {
            scratch.values.resize(4 * self.origin.len(), 0.0);
            let mut number = slab_at(begin);
            loop {
                // Once the world has settled, every slab is the same, and one will do for the rest.
                let has_settled = number * width > self.settles_at;
                let key = if has_settled { slab_at(self.settles_at.max(-width)) + 1.0 } else { number };
                let build = || Slab::new(&self.obstacles, &self.origin, key * width, (key + 1.0) * width);
                let span = (
                    begin.max(number * width),
                    if has_settled { end } else { end.min((number + 1.0) * width) },
                );
                self.cross(
                    self.slabs.get((level, key as i64), &mut None, build),
                    motion,
                    span,
                    margins,
                    scratch,
                )?;
                if span.1 >= end {
                    return Ok(());
                }
                number += 1.0;
            }
        })
    }

    fn cross(
        &self,
        slab: &Slab,
        motion: Motion<'_>,
        span: (f64, f64),
        margins: Margins,
        scratch: &mut Scratch,
    ) -> Result<(), Hit> {
        let Scratch { values, groups, near } = scratch;
        let [from, to, deviation, _] = quarters(values);
        motion.position(span.0, from);
        motion.position(span.1, to);
        motion.deviation(span.0, span.1, deviation);
        for (i, origin) in self.origin.iter().enumerate() {
            (from[i], to[i]) = (from[i] - origin, to[i] - origin);
        }
        let probe = Probe { span, from, to, radius: self.radius + PLANNING.gap + length(deviation) };
        dispatch!(self.level, simd => slab.find(simd, &probe, groups, near));
        for &index in near.iter() {
            let obstacle = &*self.obstacles[index as usize].0;
            let thinnest = obstacle.half.iter().copied().reduce(f64::min).unwrap_or(obstacle.radius);
            // Nothing is so thin that the margin for touching could let the ball through.
            let may_touch = thinnest + self.radius > 4.0 * JUDGING.gap.abs();
            let gap = self.radius + obstacle.radius + if may_touch { margins.gap } else { margins.gap.abs() };
            for (from, to) in
                obstacle.presence.within(span.0 - 4.0 * margins.edge, span.1 + 4.0 * margins.edge)
            {
                let edge = margins.edge.min((to - from) / 2.0);
                let (from, to) = ((from + edge).max(span.0), (to - edge).min(span.1));
                if from <= to {
                    clear(obstacle, motion, (from, to), gap, values).map_err(|time| (time, Some(index)))?;
                }
            }
        }
        Ok(())
    }
}

fn quarters(values: &mut [f64]) -> [&mut [f64]; 4] {
    let (first, second) = values.split_at_mut(values.len() / 2);
    let ((a, b), (c, d)) = (first.split_at_mut(first.len() / 2), second.split_at_mut(second.len() / 2));
    [a, b, c, d]
}

/// `Err` is a time in the span at which the ball's centre is within `gap` of the obstacle's core.
fn clear(
    obstacle: &Data,
    motion: Motion<'_>,
    (from, to): (f64, f64),
    gap: f64,
    values: &mut [f64],
) -> Result<(), f64> {
    let (path, [start, end, other, deviation]) = (obstacle.path.motion(), quarters(values));
    for (t, offset) in [(from, &mut *start), (to, &mut *end)] {
        motion.position(t, offset);
        path.position(t, other);
        offset.iter_mut().zip(&*other).for_each(|(own, other)| *own -= other);
    }
    let mut sag = 0.0;
    for curve in [motion, path] {
        curve.deviation(from, to, deviation);
        sag += length(deviation);
    }
    let time_at = |share: f64| (from + share * (to - from)).min(to);
    let Some(share) = within(&obstacle.half, start, end, gap + sag) else { return Ok(()) };
    if sag <= FLAT {
        return Err(time_at(share));
    } else if let Some(share) = within(&obstacle.half, start, end, gap - sag) {
        return Err(time_at(share));
    }
    // A knot is the best place to split: between knots, straight lines are decided at once.
    let middle_knot = |curve: Motion<'_>| {
        let times = curve.times();
        let (first, last) =
            (times.partition_point(|time| *time <= from), times.partition_point(|time| *time < to));
        (first < last).then(|| times[(first + last) / 2])
    };
    let split = middle_knot(path).or_else(|| middle_knot(motion)).unwrap_or(time_at(0.5));
    if !(from < split && split < to) {
        return Err(time_at(share));
    }
    clear(obstacle, motion, (from, split), gap, values)?;
    clear(obstacle, motion, (split, to), gap, values)
}

impl Validity for BallChecker {
    fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        self.prove(motion, PLANNING).map_err(|(time, _)| Blocked::at(time))
    }

    fn settles_at(&self) -> f64 {
        self.settles_at
    }

    fn blocked_until(&self, q: &[f64], t: f64) -> f64 {
        let Err((_, Some(index))) = self.prove(Motion::standing(q, t, t), PLANNING) else { return t };
        let obstacle = &*self.obstacles[index as usize].0;
        let (path, vanishes) = (obstacle.path.motion(), obstacle.presence.lasts_until(t).unwrap_or(t));
        let rests = rests_until(path, t, |_, _| false);
        if rests > t || !path.is_linear() {
            return rests.min(vanishes);
        }
        // While a convex obstacle moves in a straight line, it covers `q` for one unbroken span.
        let (mut covered, mut unknown) =
            (t, path.times()[path.times().partition_point(|time| *time <= t)].min(vanishes));
        let (gap, mut values) = (self.radius + obstacle.radius + PLANNING.gap, vec![0.0; 4 * q.len()]);
        for _ in 0..30 {
            let time = covered + (unknown - covered) / 2.0;
            let is_covered =
                clear(obstacle, Motion::standing(q, time, time), (time, time), gap, &mut values).is_err();
            *(if is_covered { &mut covered } else { &mut unknown }) = time;
        }
        covered
    }

    fn contact(&self, q: &[f64], t: f64) -> Option<Contact> {
        self.prove(Motion::standing(q, t, t), PLANNING).err().map(|hit| self.describe(hit))
    }
}

impl fmt::Debug for BallChecker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BallChecker({:?} among {} obstacles)", self.name, self.obstacles.len())
    }
}
