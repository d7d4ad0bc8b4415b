//! The edge between two states for a given duration. It has as few schedules as the limits allow: one for all
//! coordinates if there is time for that, so that a move from rest to rest is straight.

use spacetime_core::{Ramp, Space};

use super::axis::Axis;
use super::schedule::{Levels, Schedule, common_phases};
use super::speed::keeps_speed;
use crate::edges::blend::SHORTEST_PIECE;

/// The factors on the length of common ramps, for each round in the search for them.
const SPARES: [f64; 6] = [1.001, 1.002, 1.006, 1.02, 1.06, 1.2];
/// The shares of its acceleration and jerk limits with which a coordinate's own ramps are tried. Weaker ones bear being moved onto the
/// times of other coordinates.
const SHARES: [[f64; 2]; 6] =
    [[1.0, 1.0], [0.996, 0.996], [0.98, 0.9], [0.95, 0.6], [0.85, 0.4], [0.6, 0.25]];
/// The share of the duration that the first and the last piece of a gentle schedule take, at most.
const GENTLE: [f64; 2] = [0.25, 0.1];

pub struct Edge<'a> {
    pub space: &'a Space,
    pub axes: Vec<Axis>,
    /// The share of the velocity limits at which it may cruise. Below 1 it has one schedule.
    pub pace: f64,
    /// Whether it leaves the start, which alone may be too fast.
    pub is_first: bool,
}

/// An edge that keeps the limits, but for those on position.
#[derive(Default)]
pub struct Curve {
    schedules: Vec<Schedule>,
    /// For each coordinate, the index of its schedule and its levels.
    fits: Vec<(usize, Levels)>,
    /// The seconds at which any schedule switches.
    pub switches: Vec<f64>,
}

impl Curve {
    /// As [`Schedule::at`].
    #[inline]
    pub fn at(&self, axes: &[Axis], i: usize, t: f64) -> [f64; 3] {
        let (schedule, levels) = &self.fits[i];
        self.schedules[*schedule].at(&axes[i], levels, t)
    }

    /// Whether it never accelerates.
    pub fn is_even(&self) -> bool {
        self.fits.iter().all(|(_, levels)| *levels == Levels::default())
    }

    fn add(&mut self, schedule: Schedule) -> usize {
        self.switches.extend(schedule.switches());
        self.schedules.push(schedule);
        self.schedules.len() - 1
    }
}

/// The times at which gentle schedules for a coordinate may switch, the gentlest first.
pub fn gentle_switches(axis: &Axis, duration: f64) -> impl Iterator<Item = [f64; 2]> + Clone + use<> {
    let rise = axis.max_acceleration / axis.max_jerk;
    let rises =
        GENTLE.map(|share| share * duration).into_iter().chain((rise < GENTLE[1] * duration).then_some(rise));
    rises.map(|rise| rise.max(SHORTEST_PIECE)).map(move |rise| [rise, duration - rise])
}

/// The first schedule for a coordinate by itself that its limits allow.
fn alone(axis: &Axis, duration: f64, ramps: Option<[Ramp; 2]>, taken: &[f64]) -> Option<(Schedule, Levels)> {
    let weaker = SHARES[1..].iter().map_while(|share| ramps.and_then(|_| axis.solve(duration, *share)));
    let ramped = ramps
        .into_iter()
        .chain(weaker)
        .map(|ramps| Schedule::of_ramps(ramps.map(|ramp| ramp.phases), duration, taken));
    let gentle = gentle_switches(axis, duration).map(|times| Schedule::gentle(times, duration, taken));
    ramped.chain(gentle).flatten().find_map(|schedule| Some((schedule, schedule.fit(axis)?)))
}

impl Edge<'_> {
    pub fn solve(&self, duration: f64) -> Option<Curve> {
        self.together(duration).or_else(|| self.in_groups(duration))
    }

    /// Whether [`Edge::solve`] finds a curve. Close to the least duration this order is the quicker.
    pub fn allows(&self, duration: f64) -> bool {
        self.in_groups(duration).or_else(|| self.together(duration)).is_some()
    }

    /// One schedule with ramps close to the shortest. Longer ramps leave less time to cruise, which calls for
    /// longer ramps: this seeks the fixed point.
    fn together(&self, duration: f64) -> Option<Curve> {
        let mut cruises = Vec::from_iter(self.axes.iter().map(|axis| axis.step / duration));
        let mut ramps = Vec::with_capacity(cruises.len());
        for spare in SPARES {
            ramps.clear();
            ramps.extend(self.axes.iter().zip(&cruises).map(|(axis, cruise)| axis.ramps(*cruise, SHARES[0])));
            let phases = [0, 1].map(|end| {
                let each = ramps.iter().zip(&self.axes).zip(&cruises);
                let each = each.map(|((ramps, axis), cruise)| {
                    (ramps[end], cruise - axis.velocities[end], axis.max_jerk)
                });
                common_phases(each, spare)
            });
            let schedule = Schedule::of_ramps(phases, duration, &[])?;
            if self.axes.iter().all(|axis| schedule.fit(axis).is_some()) {
                let mut curve = Curve::default();
                curve.fits.extend(self.axes.iter().map(|axis| (0, schedule.levels(axis))));
                curve.add(schedule);
                return self.finish(curve, duration);
            }
            for (cruise, axis) in cruises.iter_mut().zip(&self.axes) {
                *cruise = schedule.cruise(axis, &schedule.levels(axis));
                (cruise.abs() <= axis.max_velocity).then_some(())?;
            }
        }
        None
    }

    /// The coordinate with the longest ramps has its own schedule, and so has each that fits no earlier one.
    fn in_groups(&self, duration: f64) -> Option<Curve> {
        let mut order = Vec::with_capacity(self.axes.len());
        for (i, axis) in self.axes.iter().enumerate() {
            let ramps = axis.solve(duration, SHARES[0]);
            if ramps.is_none() {
                alone(axis, duration, None, &[])?;
            }
            order.push((
                ramps.map_or(duration, |[first, last]| first.duration() + last.duration()),
                i,
                ramps,
            ));
        }
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut curve = Curve { fits: vec![Default::default(); order.len()], ..Curve::default() };
        for (_, i, ramps) in order {
            let axis = &self.axes[i];
            let known =
                curve.schedules.iter().enumerate().find_map(|(k, schedule)| Some((k, schedule.fit(axis)?)));
            curve.fits[i] = match known {
                Some(fit) => fit,
                None if self.pace < 1.0 && !curve.schedules.is_empty() => return None,
                None => alone(axis, duration, ramps, &curve.switches)
                    .map(|(own, levels)| (curve.add(own), levels))?,
            };
        }
        curve.switches.sort_by(f64::total_cmp);
        curve.switches.dedup();
        self.finish(curve, duration)
    }

    /// The curve, if it keeps the limits that bind all coordinates together.
    fn finish(&self, curve: Curve, duration: f64) -> Option<Curve> {
        let cruises = curve
            .fits
            .iter()
            .zip(&self.axes)
            .map(|((k, levels), axis)| curve.schedules[*k].cruise(axis, levels));
        let keeps_pace = self.pace >= 1.0 || self.space.time_for(cruises) <= self.pace;
        let rates = |i: usize, t: f64| curve.at(&self.axes, i, t);
        let times = curve.switches.iter().copied().chain([duration]);
        (keeps_pace
            && self
                .space
                .max_speed()
                .is_none_or(|limit| keeps_speed(&self.axes, (limit, self.is_first), times, rates)))
        .then_some(curve)
    }
}
