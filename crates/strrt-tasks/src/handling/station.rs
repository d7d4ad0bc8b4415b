//! A pose goal with all that bears on the tool there, and the postures in which the robot can work at it.

use std::f64::consts::TAU;

use spacetime_core::{GoalSampler, Motion, Space};
use strrt_collision::PoseGoal;
use strrt_collision::tool::{Anchor, Hold, Line};

use super::glide::Glide;
use super::history::History;
use super::snag::{Snag, Trouble};
use crate::constraints::Constraints;
use crate::failure::ToolMove;
use crate::job::{Job, Stop};
use crate::pieces::hop_time;

/// How often a configuration may be put upright and then back on its pose.
const ALTERNATIONS: usize = 8;

#[derive(Clone)]
pub(crate) struct Station {
    pub stop: Stop,
    /// On its carrier as that lies by then.
    pub pose: PoseGoal,
    pub space: Space,
    /// What holds until the arrival, and from the end of the dwell.
    pub before: Constraints,
    pub after: Constraints,
    pub is_last: bool,
    /// Whether the robot must come to rest when it leaves.
    pub ends_at_rest: bool,
}

/// One way to be at a pose.
#[derive(Clone, Debug)]
pub(crate) struct Posture {
    pub anchor: Anchor,
    pub grasp: usize,
    /// If the pose moves: the time for which `entry` and `q` hold.
    pub t: f64,
    /// Where the approach begins, where it ends, and about where the retreat does.
    pub entry: Vec<f64>,
    pub q: Vec<f64>,
    pub exit: Vec<f64>,
}

impl Station {
    /// `None` unless the goal is a pose whose place is known, and that stands or is followed.
    pub fn new(job: &Job, index: usize, history: &History) -> Option<Self> {
        let (stop, next) = (job.stops[index].clone(), job.stops.get(index + 1));
        let pose = history.pose_of(&stop)?;
        (stop.work.is_any() || !pose.moves()).then(|| Self {
            stop,
            pose,
            space: job.problem.space().clone(),
            before: job.constraints(index),
            after: job.constraints(index + 1),
            is_last: next.is_none(),
            ends_at_rest: next.is_none_or(|next| next.work.is_straight),
        })
    }

    pub fn follows(&self) -> bool {
        self.stop.ties.follows
    }

    pub(super) fn glide(&self, line: Line) -> Glide<'_> {
        Glide { tool: self.pose.tool(), line, space: &self.space, constraints: &self.before }
    }

    pub(super) fn line(&self, anchor: &Anchor, offset: Option<[f64; 3]>) -> Glide<'_> {
        self.glide(Line::new(anchor, offset.unwrap_or_default()))
    }

    /// The first time from `t` on at which the carrier exists.
    pub fn exists_from(&self, t: f64) -> f64 {
        let spans = self.pose.carrier().into_iter().flat_map(|carrier| carrier.active_spans());
        spans.into_iter().find(|span| span.1 >= t).map_or(t, |span| span.0.max(t))
    }

    /// A posture for one of the poses at `t`, sought from `seed` or from anywhere, for a robot that comes from `from`.
    pub fn posture(
        &self,
        (grasp, seed): (usize, Option<&[f64]>),
        from: &[f64],
        t: f64,
        random: &mut dyn FnMut() -> f64,
    ) -> Result<Posture, Snag> {
        let none = Trouble::NoPosture.during(ToolMove::Dwell);
        let mut q = self.pose.solve(grasp, t, seed, random).ok_or(none)?;
        self.put_upright(&mut q, grasp, t, random)?;
        self.unwind(&mut q, from, t);
        let anchor = self.pose.anchor(&q, t);
        if !self.stop.work.is_any() {
            return Ok(Posture { anchor, grasp, t, entry: q.clone(), exit: q.clone(), q });
        }
        // A tool that is free to turn should not do so near its part, if it can help it.
        let steady = (anchor.hold != Hold::Full && !self.stop.work.is_straight).then(|| {
            let mut anchor = anchor.clone();
            anchor.hold = Hold::Full;
            self.with_lines(anchor, grasp, &q, t)
        });
        steady.and_then(Result::ok).map_or_else(|| self.with_lines(anchor, grasp, &q, t), Ok)
    }

    fn with_lines(&self, anchor: Anchor, grasp: usize, q: &[f64], t: f64) -> Result<Posture, Snag> {
        let (work, at_pose) = (&self.stop.work, self.line(&anchor, None));
        let q = at_pose.walk(q, t).map_err(|trouble| trouble.during(ToolMove::Dwell))?;
        let far_end = |offset: Option<_>, q: &[f64], t, stage| match offset {
            Some(_) => self.line(&anchor, offset).walk(q, t).map_err(|trouble| trouble.during(stage)),
            None => Ok(q.to_vec()),
        };
        let entry = far_end(work.approach, &q, t, ToolMove::Approach)?;
        let leaves =
            t + if self.follows() { 2.0 * hop_time(&self.space, &entry, &q) + self.stop.dwell } else { 0.0 };
        let left = at_pose.ride(&q, t, leaves).map_err(|trouble| trouble.during(ToolMove::Dwell))?;
        let exit = far_end(work.retreat, &left, leaves, ToolMove::Retreat)?;
        Ok(Posture { anchor, grasp, t, entry, q, exit })
    }

    /// Uses what the pose leaves free to meet the `upright` of the way there and of the way on.
    fn put_upright(
        &self,
        q: &mut Vec<f64>,
        grasp: usize,
        t: f64,
        random: &mut dyn FnMut() -> f64,
    ) -> Result<(), Snag> {
        for round in 0.. {
            let stages = [(&self.before, ToolMove::Approach), (&self.after, ToolMove::Retreat)];
            let tilted = stages.into_iter().find(|(way, _)| way.tilts(Motion::standing(q, t, t)).is_some());
            let Some((Constraints { upright: Some(upright), .. }, stage)) = tilted else { break };
            let snag = Trouble::Tilt(upright.tilt(q)).during(stage);
            let found = (round < ALTERNATIONS && upright.project(q))
                .then(|| self.pose.solve(grasp, t, Some(q), random));
            *q = found.flatten().ok_or(snag)?;
        }
        Ok(())
    }

    /// Takes whole turns out of the way from `from`.
    fn unwind(&self, q: &mut [f64], from: &[f64], t: f64) {
        for (i, range) in self.space.coordinates().iter().enumerate() {
            while (q[i] - from[i]).abs() > TAU / 2.0 {
                let turns =
                    if range.wraps() { ((q[i] - from[i]) / TAU).round() } else { (q[i] - from[i]).signum() };
                let before = q[i];
                q[i] -= turns * TAU;
                if q[i] == before || !(range.contains(q[i], 0.0) && self.pose.contains(q, t)) {
                    q[i] = before;
                    break;
                }
            }
        }
    }
}
