use std::cell::RefCell;
use std::fmt;

use spacetime_core::{Blocked, Contact, Motion, Overlap, Validity};

use super::closed_form::{fifths, reaches};
use super::gauge::{BallGauge, PLANNING_GAP};
use super::obstacle::{BallObstacle, Data};
use super::seams::{SEAM, first_seam};
use super::slab::{Probe, Slab, length};
use crate::Uncertainty;
use crate::chord::chord;
use crate::earliest::earliest;
use crate::index::slabs::Slabs;
use crate::leaving::{Gauge, Leaving, Prover};
use crate::presence::{rests_until, stops_at};
use crate::simd::*;
use crate::soundness::{UNSOUND, is_sound};

/// A span that takes more slabs than this uses ones that are this many times as long.
const MOST_SLABS: f64 = 32.0;

#[derive(Clone, Copy)]
pub(super) struct Margins {
    /// Added to the gap that the ball must keep.
    gap: f64,
    /// Taken off each end of the spans in which an obstacle exists, in seconds.
    edge: f64,
}

const PLANNING: Margins = Margins { gap: PLANNING_GAP, edge: 0.0 };
/// For judging a plan, it may touch: a surface, or an obstacle as that appears or vanishes.
pub(super) const JUDGING: Margins = Margins { gap: -1e-9, edge: 1e-9 };

/// Proves motions of one ball free in a [`BallWorld`](super::BallWorld), in closed form.
///
/// A motion that comes within 0.1 µm of the clearance is blocked, and one with the wrong number of
/// coordinates is [unproven](Blocked::unproven).
/// The checker indexes the world as queries need it, and keeps that index.
pub struct BallChecker {
    pub(super) name: String,
    pub(super) radius: f64,
    /// The obstacles that are tested, and those that may be touched; each with its clearance.
    pub(super) obstacles: Vec<(BallObstacle, f64)>,
    pub(super) allowed: Vec<(BallObstacle, f64)>,
    settles_at: f64,
    /// Single precision works relative to this point.
    pub(super) origin: Vec<f64>,
    /// The seconds in a slab of the finest level.
    width: f64,
    slabs: Slabs<Slab>,
    pub(super) level: Level,
    pub(super) leaving: Leaving<u32>,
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
pub(super) type Hit = (f64, Option<u32>);

impl BallChecker {
    pub(super) fn new(
        name: String,
        dimension: usize,
        radius: f64,
        obstacles: Vec<(BallObstacle, f64)>,
        allowed: Vec<(BallObstacle, f64)>,
    ) -> Self {
        let all = || obstacles.iter().map(|(obstacle, _)| &*obstacle.0);
        let settles_at = all()
            .map(|o| o.presence.settles_at(stops_at(&o.path).max(o.margin().settles_at())))
            .fold(f64::NEG_INFINITY, f64::max);
        let origin = all().next().map_or(vec![0.0; dimension], |first| first.path.motion().knot(0).to_vec());
        // In a slab, a typical obstacle should pass a few times its own size, and so bend little.
        let passing_time = |obstacle: &Data| {
            let (motion, last) = (obstacle.path.motion(), obstacle.path.times().len() - 1);
            let hop = |k: usize| motion.knot(k * last / 4).iter().zip(motion.knot((k + 1) * last / 4));
            let way: f64 = (0..4).map(|k| hop(k).map(|(a, b)| (b - a).powi(2)).sum::<f64>().sqrt()).sum();
            let (size, duration) = (radius + obstacle.extent(), motion.end() - motion.begin());
            (way > 0.0).then(|| (4.0 * size / way).clamp(1.0 / 256.0, 1.0 / 8.0) * duration)
        };
        let mut times: Vec<_> = all().step_by(obstacles.len() / 16 + 1).filter_map(passing_time).collect();
        times.sort_by(f64::total_cmp);
        let width = times.get(times.len() / 2).map_or(64.0, |time| time.clamp(1e-3, 1e6));
        Self {
            name,
            radius,
            obstacles,
            allowed,
            settles_at,
            origin,
            width,
            slabs: Slabs::new(),
            level: Level::new(),
            leaving: Leaving::NONE,
        }
    }

    /// The earliest contact of a motion, to within a microsecond, or `None` if it is proven free.
    ///
    /// This judges a finished plan, so the ball may touch a surface, and may touch an obstacle at the
    /// very instant that it appears or vanishes. A point may not pass where boxes abut, nor touch a map.
    pub fn first_contact(&self, motion: Motion<'_>) -> Option<Contact> {
        self.leaving.first_hit(self, motion).map(|hit| self.describe(motion, hit))
    }

    pub(super) fn describe(&self, motion: Motion<'_>, (time, index): Hit) -> Contact {
        let Some(index) = index else { return Contact::new(&self.name, UNSOUND, time) };
        let ((obstacle, clearance), gap) = (&self.obstacles[index as usize], self.gap(motion, index, time));
        let contact = Contact::new(&self.name, obstacle.name(), time);
        let clearance = clearance + obstacle.0.margin().margin(time);
        if clearance > 0.0 && gap > 0.0 { contact.with_gap(gap, clearance) } else { contact }
    }

    /// The distance from the ball to an obstacle; zero if they overlap.
    pub(super) fn gap(&self, motion: Motion<'_>, index: u32, time: f64) -> f64 {
        let (obstacle, mut q) = (&*self.obstacles[index as usize].0.0, vec![0.0; self.origin.len()]);
        motion.position(time, &mut q);
        q.iter_mut().zip(obstacle.path.sample(time)).for_each(|(own, other)| *own -= other);
        (obstacle.distance(&q) - obstacle.radius - self.radius).max(0.0)
    }

    pub(super) fn prove(&self, motion: Motion<'_>, margins: Margins, waived: &[u32]) -> Result<(), Hit> {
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
            scratch.values.resize(5 * self.origin.len(), 0.0);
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
                    (margins, waived),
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
        (margins, waived): (Margins, &[u32]),
        scratch: &mut Scratch,
    ) -> Result<(), Hit> {
        let Scratch { values, groups, near } = scratch;
        let [from, to, deviation, ..] = fifths(values);
        chord(motion, span, [from, to, deviation]);
        for (i, origin) in self.origin.iter().enumerate() {
            (from[i], to[i]) = (from[i] - origin, to[i] - origin);
        }
        let probe = Probe { span, from, to, radius: self.radius + PLANNING.gap + length(deviation) };
        dispatch!(self.level, simd => slab.find(simd, &probe, groups, near));
        let mut grazed = Vec::new();
        for &index in near.iter().filter(|index| !waived.contains(index)) {
            let (BallObstacle(obstacle), clearance) = &self.obstacles[index as usize];
            let radius = self.radius + clearance;
            let thinnest = obstacle.half.iter().copied().reduce(f64::min).unwrap_or(obstacle.radius);
            // Nothing is so thin that the margin for touching could let the ball through. A map counts as
            // having no thickness, which closes the seams between its cells.
            let may_touch = thinnest + radius > 4.0 * JUDGING.gap.abs();
            let gap = radius + obstacle.radius + if may_touch { margins.gap } else { margins.gap.abs() };
            for (from, to) in
                obstacle.presence.within(span.0 - 4.0 * margins.edge, span.1 + 4.0 * margins.edge)
            {
                let edge = margins.edge.min((to - from) / 2.0);
                let (from, to) = ((from + edge).max(span.0), (to - edge).min(span.1));
                if from <= to {
                    reaches(obstacle, motion, (from, to), (gap, obstacle.margin()), values)
                        .map_or(Ok(()), |t| Err((t, Some(index))))?;
                }
            }
            if margins.gap < 0.0 && radius <= SEAM {
                grazed.push((&**obstacle, index));
            }
        }
        first_seam(&grazed, motion, span, values).map_or(Ok(()), |(time, index)| Err((time, Some(index))))
    }
}

impl Prover for BallChecker {
    type Pair = u32;

    fn any_hit(&self, motion: Motion<'_>, waived: &[u32]) -> Option<Hit> {
        self.prove(motion, PLANNING, waived).err()
    }

    fn first_hit(&self, motion: Motion<'_>, waived: &[u32]) -> Option<Hit> {
        earliest(motion, |span| self.prove(span, JUDGING, waived).err())
    }

    fn gauge<'a>(&'a self, motion: Motion<'a>, index: u32) -> impl Gauge {
        let ((obstacle, clearance), values) =
            (&self.obstacles[index as usize], vec![0.0; 5 * self.origin.len()]);
        BallGauge { obstacle: &obstacle.0, motion, radius: self.radius, clearance: *clearance, values }
    }
}

impl Validity for BallChecker {
    fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        let Some((time, index)) = self.leaving.any_hit(self, motion) else { return Ok(()) };
        Err(index.map_or(Blocked::unproven(), |index| Blocked::at(time).with_cause(index.into())))
    }

    fn way_out(&self, motion: Motion<'_>, blocked: Blocked, _: f64, slope: &mut [f64]) -> Option<Overlap> {
        let (time, (BallObstacle(obstacle), clearance)) =
            (blocked.time()?, self.obstacles.get(blocked.cause()? as usize)?);
        (slope.len() == self.origin.len() && is_sound(motion, slope.len())).then_some(())?;
        motion.position(time, slope);
        SCRATCH.with_borrow_mut(|Scratch { values, .. }| {
            values.resize(5 * slope.len(), 0.0);
            let [centre, ..] = fifths(values);
            obstacle.path.motion().position(time, centre);
            for (i, offset) in slope.iter_mut().enumerate() {
                let half = obstacle.half.get(i).copied().unwrap_or(0.0);
                *offset -= centre[i];
                *offset -= offset.clamp(-half, half);
            }
        });
        let (reach, distance) = (self.radius + clearance + obstacle.radius, length(slope));
        slope.iter_mut().for_each(|offset| *offset /= distance * reach);
        (distance > 0.0 && reach > 0.0).then(|| Overlap::new(time, 1.0 - distance / reach))
    }

    fn settles_at(&self) -> f64 {
        self.settles_at
    }

    fn blocked_until(&self, q: &[f64], t: f64) -> f64 {
        let Some((_, Some(index))) = self.leaving.any_hit(self, Motion::standing(q, t, t)) else { return t };
        let (BallObstacle(obstacle), clearance) = &self.obstacles[index as usize];
        let (path, vanishes) = (obstacle.path.motion(), obstacle.presence.lasts_until(t).unwrap_or(t));
        let rests = rests_until(path, t, |_, _| false);
        if rests > t || !path.is_linear() || obstacle.map.is_some() || self.leaving.may_excuse(Some(index)) {
            return rests.min(vanishes);
        }
        // While a convex obstacle moves in a straight line, it covers `q` for one unbroken span.
        let (mut covered, mut unknown) =
            (t, path.times()[path.times().partition_point(|time| *time <= t)].min(vanishes));
        let gap = self.radius + clearance + obstacle.margin().margin(t) + obstacle.radius + PLANNING.gap;
        let (gap, mut values) = ((gap, Uncertainty::NONE), vec![0.0; 5 * q.len()]);
        for _ in 0..30 {
            let time = covered + (unknown - covered) / 2.0;
            let is_covered =
                reaches(obstacle, Motion::standing(q, time, time), (time, time), gap, &mut values).is_some();
            *(if is_covered { &mut covered } else { &mut unknown }) = time;
        }
        covered
    }

    fn contact(&self, q: &[f64], t: f64) -> Option<Contact> {
        let motion = Motion::standing(q, t, t);
        self.leaving.any_hit(self, motion).map(|hit| self.describe(motion, hit))
    }
}

impl fmt::Debug for BallChecker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BallChecker({:?} among {} obstacles)", self.name, self.obstacles.len())
    }
}
