//! One robot's tool against its lines, its tilts and its speed limits.

use spacetime_core::GoalSampler;
use strrt_collision::PoseGoal;
use strrt_collision::tool::{Line, Rigour};

use super::judge::Judge;
use super::violation::{Violation, ViolationKind};
use crate::failure::ToolMove;
use crate::handling::history::History;

impl Judge<'_> {
    /// Finds where each approach begins and each retreat ends, and gives the first tool move that is not one.
    pub fn trace_lines(&mut self, history: &History) -> Option<Violation> {
        let faults = (0..self.job.stops.len()).filter_map(|k| {
            let stop = &self.job.stops[k];
            let pose = history.pose_of(stop).filter(|_| stop.work.is_any())?;
            self.trace(k, &pose)
        });
        Violation::earliest(faults)
    }

    fn trace(&mut self, k: usize, pose: &PoseGoal) -> Option<Violation> {
        let (stop, marks, motion) = (&self.job.stops[k], self.marks[k], self.trajectory.motion());
        let (tool, q) = (pose.tool(), self.trajectory.sample(marks.arrives));
        let left =
            k.checked_sub(1).map_or(motion.begin(), |before| self.marks[before].done).min(marks.arrives);
        let next = self.marks.get(k + 1).map_or(motion.end(), |next| next.arrives).max(marks.done);
        let (anchor, mut faults) = (pose.anchor(&q, marks.arrives), Vec::new());
        let lines = [
            (ToolMove::Approach, stop.work.approach, (marks.arrives, left)),
            (ToolMove::Retreat, stop.work.retreat, (marks.done, next)),
        ];
        for (stage, offset, span) in lines {
            let Some(line) = offset.map(|offset| Line::new(&anchor, offset)) else { continue };
            let ((mut t, metres), length) = (line.followed(tool, motion, span), line.extent()[0]);
            if metres < length - Line::DISTANCE {
                let what =
                    format!("keeps to the line for only {:.1} of its {:.1} mm", 1e3 * metres, 1e3 * length);
                faults.push(self.tool_fault(k, stage, t, &what));
                // The line is the fault, and not the clearance that it would have waived.
                t = span.1;
            }
            *(if stage == ToolMove::Approach {
                &mut self.marks[k].begins
            } else {
                &mut self.marks[k].leaves
            }) = t;
        }
        // A missed pose is reported as that.
        if !pose.contains(&q, marks.arrives) {
            return None;
        }
        let mut keeps_to = |stage, line: Line, from: f64, to: f64| {
            let Some(t) = line.fault(tool, motion.during(from, to.max(from)), Rigour::JUDGING) else {
                return;
            };
            let (distance, angle) = line.miss(tool, &self.trajectory.sample(t), t);
            faults.push(self.tool_fault(
                k,
                stage,
                t,
                &format!("is off by {distance:.6} m and {angle:.6} rad"),
            ));
        };
        if stop.ties.follows {
            keeps_to(ToolMove::Dwell, Line::new(&anchor, [0.0; 3]), marks.arrives, marks.done);
        }
        if stop.work.is_straight {
            let from = k.checked_sub(1).map_or(left, |before| self.marks[before].leaves);
            let approach = Line::new(&anchor, stop.work.approach.unwrap_or_default());
            let line = approach.onward(&tool.pose(&self.trajectory.sample(from)));
            keeps_to(ToolMove::Straight, line, from, self.marks[k].begins);
        }
        Violation::earliest(faults)
    }

    fn tool_fault(&self, k: usize, stage: ToolMove, t: f64, what: &str) -> Violation {
        let (goal, link) =
            (self.job.goal_name(k), self.job.stops[k].pose.as_ref().map_or("", PoseGoal::link));
        self.fault(
            ViolationKind::ToolMove(stage),
            t,
            format_args!("fails the {stage} of {goal}: {link} {what}, at t={t:.4}"),
        )
    }

    /// The first tilt or link speed beyond its limit, up to the time `until`.
    pub fn constraints(&self, until: f64) -> Option<Violation> {
        let motion = self.trajectory.motion();
        let until = until.clamp(motion.begin(), motion.end());
        let speeds = self.job.link_speeds.iter().filter_map(|speed| {
            let (t, found) = speed.fault(motion.during(motion.begin(), until), Rigour::JUDGING)?;
            let (link, limit) = (speed.tool.name(), speed.limit);
            let what = format!(
                "exceeds the speed limit of {link} at t={t:.4}: {found:.7} m/s, where the limit is {limit}"
            );
            Some(self.fault(ViolationKind::LinkSpeed, t, what))
        });
        let tilts = self.job.stops.iter().enumerate().filter_map(|(k, stop)| {
            let (upright, to) = (stop.upright.as_ref()?, self.marks[k].arrives);
            let from = k.checked_sub(1).map_or(motion.begin(), |before| self.marks[before].done);
            let span = (from.min(to) <= until).then(|| motion.during(from.min(to), to.min(until)))?;
            let t = upright.fault(span, Rigour::JUDGING)?;
            let (link, goal, limit) = (upright.tool().name(), self.job.goal_name(k), upright.tolerance());
            let what = format!("tilts {link} by more than {limit} rad on the way to {goal}, at t={t:.4}");
            Some(self.fault(ViolationKind::Tilt, t, what))
        });
        Violation::earliest(speeds.chain(tilts))
    }
}
