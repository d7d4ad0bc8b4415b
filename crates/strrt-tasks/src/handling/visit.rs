//! The motion from the start of an approach to the end of its retreat, and the straight way to it.

use spacetime_core::{Ramp, Trajectory};
use strrt_collision::tool::{Anchor, Line};

use super::snag::{Snag, Trouble};
use super::station::Station;
use crate::failure::ToolMove;
use crate::pieces::{Knot, moved, through, ticks};
use crate::work::Marks;

/// The share of the acceleration and jerk limits with which a robot brakes after its last goal.
const BRAKING: f64 = 0.99;
/// A straight move of less than this, in metres and in radians, is none.
const NO_MOVE: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Visit {
    /// After a last goal that moves, it goes on until the robot stands.
    pub trajectory: Trajectory,
    pub marks: Marks,
}

impl Station {
    /// The visit that begins at `q` and `t`. The tool enters and leaves its lines at these shares of the greatest
    /// speed that it could have there.
    pub fn visit(&self, anchor: &Anchor, q: &[f64], t: f64, [entry, exit]: [f64; 2]) -> Result<Visit, Snag> {
        let (work, dwell, at_pose) = (&self.stop.work, self.stop.dwell, self.line(anchor, None));
        let during = |stage| move |trouble: Trouble| trouble.during(stage);
        let mut knots = self.approach(anchor, q, t, entry)?;
        let arrival = knots[knots.len() - 1].clone();
        if self.follows() && dwell > 0.0 {
            knots.extend(at_pose.stay(&arrival, dwell).map_err(during(ToolMove::Dwell))?.into_iter().skip(1));
        } else if work.retreat.is_some() && dwell > 0.0 {
            knots.push(Knot { t: arrival.t + ticks(dwell), ..arrival.clone() });
        }
        if work.retreat.is_some() {
            let ends = [0.0, if self.ends_at_rest { 0.0 } else { exit }];
            let retreat = self.line(anchor, work.retreat).along(&knots[knots.len() - 1], 0.0, ends);
            knots.extend(retreat.map_err(during(ToolMove::Retreat))?.into_iter().skip(1));
        }
        let plain = Marks::plain(arrival.t, dwell);
        let marks = Marks { begins: t, leaves: knots[knots.len() - 1].t.max(plain.done), ..plain };
        if self.is_last {
            knots.extend(self.braking(&knots[knots.len() - 1], 1.0));
        }
        let trajectory = through(&knots, &self.space).map_err(|_| Trouble::Limits.during(ToolMove::Dwell))?;
        self.require_limits(&trajectory, &marks).map(|()| Visit { trajectory, marks })
    }

    /// The knots of a visit up to the pose.
    pub fn approach(&self, anchor: &Anchor, q: &[f64], t: f64, entry: f64) -> Result<Vec<Knot>, Snag> {
        let line = self.line(anchor, self.stop.work.approach);
        let knots = line.keeping_up(q, t).and_then(|start| match self.stop.work.approach {
            Some(_) => line.along(&start, 1.0, [entry, 0.0]),
            None => Ok(vec![start]),
        });
        knots.map_err(|trouble| trouble.during(ToolMove::Approach))
    }

    /// Where a robot that is moving comes to rest if all its joints brake together; with a `sense` of -1, where
    /// it can have set out from.
    pub fn braked(&self, from: &Knot, sense: f64) -> Option<Knot> {
        self.braking(from, sense).pop()
    }

    /// The knots on the way there, after `from`.
    fn braking(&self, from: &Knot, sense: f64) -> Vec<Knot> {
        let Some(limits) = self.space.max_acceleration().filter(|_| !from.rests()) else { return Vec::new() };
        // All joints have one share of their velocity left, and these are the limits on that share.
        let strictest = |limits: &[f64]| {
            from.velocity
                .iter()
                .zip(limits)
                .map(|(v, limit)| BRAKING * limit / v.abs())
                .fold(f64::INFINITY, f64::min)
        };
        let phases = match self.space.max_jerk() {
            Some(jerks) => Ramp::quickest(-1.0, 0.0, strictest(limits), strictest(jerks)).phases,
            None => [0.0, 1.0 / strictest(limits), 0.0],
        };
        let ramp = Ramp::lasting(phases.map(|phase| if phase > 0.0 { ticks(phase) } else { 0.0 }), -1.0, 0.0);
        let mut elapsed = 0.0;
        let knots = ramp.phases.iter().filter(|phase| **phase > 0.0).map(|phase| {
            elapsed += phase;
            let (way, share) = ramp.after(elapsed, 1.0);
            let q = Vec::from_iter(from.q.iter().zip(&from.velocity).map(|(q, v)| q + sense * way * v));
            let velocity =
                from.velocity.iter().map(|v| if elapsed < ramp.duration() { share * v } else { 0.0 });
            Knot { velocity: velocity.collect(), ..Knot::resting(&q, from.t + sense * elapsed) }
        });
        knots.collect()
    }

    /// What the lines themselves do not see to: the tilt, and the braking at the end.
    fn require_limits(&self, trajectory: &Trajectory, marks: &Marks) -> Result<(), Snag> {
        let (motion, end) = (trajectory.motion(), trajectory.end_time());
        let stages = [
            (&self.before, marks.begins, marks.arrives, ToolMove::Approach),
            (&self.after, marks.done.min(end), end, ToolMove::Retreat),
        ];
        for (way, from, to, stage) in stages {
            if let (Some(upright), Some(t)) = (&way.upright, way.tilts(motion.during(from, to))) {
                return Err(Trouble::Tilt(upright.tilt(&trajectory.sample(t))).during(stage));
            }
        }
        let overruns = end > marks.leaves
            && (self.after.speeds(motion.during(marks.leaves, end)).is_some()
                || self.space.first_violation(trajectory, 0.0).is_some());
        if overruns { Err(Trouble::Limits.during(ToolMove::Retreat)) } else { Ok(()) }
    }

    /// The same visit to a pose that stands, from `q` at `t`. A joint that wraps may be whole turns off.
    pub fn repeated(&self, visit: &Visit, q: &[f64], t: f64) -> Result<Visit, Snag> {
        let trajectory = moved(&visit.trajectory, q, t, &self.space)
            .map_err(|_| Trouble::Limits.during(ToolMove::Dwell))?;
        let later = |mark: f64| t + (mark - visit.marks.begins);
        let plain = Marks::plain(later(visit.marks.arrives), self.stop.dwell);
        let leaves = if self.stop.work.retreat.is_some() { trajectory.end_time() } else { plain.done };
        Ok(Visit { trajectory, marks: Marks { begins: t, leaves, ..plain } })
    }

    /// The straight way, from rest at `q` at the time 0, to rest where the approach to `anchor` begins.
    pub fn straight_way(&self, anchor: &Anchor, q: &[f64]) -> Result<Trajectory, Snag> {
        let line =
            Line::new(anchor, self.stop.work.approach.unwrap_or_default()).onward(&self.pose.tool().pose(q));
        let ([length, turn], start) = (line.extent(), Knot::resting(q, 0.0));
        let knots = if length.max(turn) < NO_MOVE {
            Ok(vec![start])
        } else {
            self.glide(line).along(&start, 1.0, [0.0; 2])
        };
        let way = knots.and_then(|knots| through(&knots, &self.space).map_err(|_| Trouble::Limits));
        let way = way.map_err(|trouble| match trouble {
            Trouble::Reach(left) => Trouble::Reach(length - left),
            Trouble::Range(i, left) => Trouble::Range(i, length - left),
            other => other,
        });
        let way = way.and_then(|way| match (&self.before.upright, self.before.tilts(way.motion())) {
            (Some(upright), Some(t)) => Err(Trouble::Tilt(upright.tilt(&way.sample(t)))),
            _ => Ok(way),
        });
        way.map_err(|trouble| trouble.during(ToolMove::Straight))
    }
}
