//! One robot's trajectory against what it is asked to do.

use std::fmt;

use spacetime_core::{Contact, Limit, LimitViolation, Problem, Trajectory};

use super::violation::{SLACK, Violation, ViolationKind};
use crate::job::Job;
use crate::robot::CellRobot;
use crate::robot_plan::RobotPlan;

pub(super) struct Judge<'a> {
    pub robot: &'a CellRobot,
    job: &'a Job,
    problem: &'a Problem,
    pub trajectory: &'a Trajectory,
    /// When it claims to reach each goal.
    goal_times: Vec<f64>,
}

impl<'a> Judge<'a> {
    /// Fails unless `part` has a time for each goal, the last of them at its end.
    pub fn new(robot: &'a CellRobot, job: &'a Job, part: &'a RobotPlan) -> Result<Self, String> {
        let (name, trajectory, goals) = (robot.name(), part.trajectory(), job.stops.len());
        let (end, mut goal_times) = (trajectory.end_time(), part.goal_times().to_vec());
        if goal_times.len() != goals && !(goals == 1 && goal_times.is_empty()) {
            return Err(format!(
                "{name} has {goals} goals, but {} `goal_times` in the plan",
                goal_times.len()
            ));
        }
        if let Some(last) = goal_times.pop().filter(|last| !(end - SLACK..=end + SLACK).contains(last)) {
            return Err(format!("{name} has {last} as the last of its `goal_times`, but ends at {end}"));
        }
        if let Some(t) =
            goal_times.iter().find(|t| !(trajectory.start_time() - SLACK..=end + SLACK).contains(t))
        {
            return Err(format!("{name} has {t} among its `goal_times`, which is outside its `times`"));
        }
        goal_times.push(end);
        Ok(Self { robot, job, problem: &job.problem, trajectory, goal_times })
    }

    pub fn begin(&self) -> f64 {
        self.trajectory.start_time().min(self.problem.start().t())
    }

    pub fn gone_at(&self) -> f64 {
        self.trajectory.end_time() + self.problem.goal().stay()
    }

    fn fault(&self, kind: ViolationKind, time: f64, what: impl fmt::Display) -> Violation {
        let name = self.robot.name();
        Violation::new(kind, name, time, format!("{name} {what}"))
    }

    /// The first coordinate in which the two differ, with both of its values.
    fn difference(&self, found: &[f64], wanted: &[f64]) -> Option<(&str, f64, f64)> {
        let i = found.iter().zip(wanted).position(|(a, b)| (a - b).abs() > SLACK)?;
        Some((&self.robot.joint_names()[i], found[i], wanted[i]))
    }

    /// Under acceleration limits, how the velocity at `t` differs from the one wanted there.
    fn wrong_velocity(&self, t: f64, wanted: &[f64]) -> Option<(&str, f64, f64)> {
        self.problem.space().max_acceleration()?;
        let found = match self.trajectory.velocities().and_then(Iterator::last) {
            // The corners of a plan without velocities are for the limits to report.
            None => vec![0.0; wanted.len()],
            Some(last) if t >= self.trajectory.end_time() => last.to_vec(),
            Some(_) => self.trajectory.sample_velocity(t),
        };
        self.difference(&found, wanted)
    }

    pub fn start(&self) -> Option<Violation> {
        let (start, time) = (self.problem.start(), self.trajectory.start_time());
        let what = if (time - start.t()).abs() > SLACK {
            format!("starts at t={time}, but its start_time is {}", start.t())
        } else if let Some((joint, found, wanted)) =
            self.difference(self.trajectory.motion().knot(0), start.q())
        {
            format!("does not begin at its start: {joint} is {found}, not {wanted}, at t={time:.4}")
        } else {
            let (joint, found, wanted) = self.wrong_velocity(time, self.problem.start_velocity())?;
            format!(
                "does not begin at its start velocity: {joint} moves at {found}, not {wanted}, at t={time:.4}"
            )
        };
        Some(self.fault(ViolationKind::Start, time, what))
    }

    /// `team` holds a judge for each robot to plan.
    pub fn goals(&self, team: &[Self]) -> Option<Violation> {
        (0..self.job.stops.len())
            .find_map(|k| self.goal(k).or_else(|| self.waits(k, team)).or_else(|| self.dwell(k)))
    }

    fn goal(&self, k: usize) -> Option<Violation> {
        let (stop, time, name) = (&self.job.stops[k], self.goal_times[k], self.job.goal_name(k));
        let (goal, q) = (&stop.goal, self.trajectory.sample(time));
        let is_not = if k + 1 == self.job.stops.len() { "does not end" } else { "is not" };
        if !goal.contains(self.problem.space(), &q, time, SLACK) {
            let miss = match &stop.pose {
                Some(pose) => {
                    let (distance, angle) = pose.miss(&q, time);
                    format!("{} is off by {distance:.6} m and {angle:.6} rad", pose.link())
                }
                None => format!("it is at {q:?}"),
            };
            return Some(self.fault(
                ViolationKind::Goal,
                time,
                format!("{is_not} at {name}: {miss} at t={time:.4}"),
            ));
        }
        if !(goal.earliest() - SLACK..=goal.latest() + SLACK).contains(&time) {
            let what = match time < goal.earliest() {
                true => format!("arrives at t={time}, before {name}'s window opens at {}", goal.earliest()),
                false => format!("arrives at t={time}, after {name}'s window closes at {}", goal.latest()),
            };
            return Some(self.fault(ViolationKind::Window, time, what));
        }
        let (joint, found, _) = self.wrong_velocity(time, &vec![0.0; q.len()])?;
        Some(self.fault(
            ViolationKind::Goal,
            time,
            format!("{is_not} at rest: {joint} moves at {found} at t={time:.4}"),
        ))
    }

    fn waits(&self, k: usize, team: &[Self]) -> Option<Violation> {
        let time = self.goal_times[k];
        self.job.stops[k].after.iter().find_map(|&(member, index)| {
            let other = &team[member];
            let done = other.goal_times[index] + other.job.stops[index].dwell;
            let (name, waited) = (self.job.goal_name(k), other.job.label(other.robot.name(), index));
            let what = format!("reaches {name} at t={time}, before {waited} is done at t={done}");
            (time < done - SLACK).then(|| self.fault(ViolationKind::Wait, time, what))
        })
    }

    /// The last goal needs no test: the trajectory ends there.
    fn dwell(&self, k: usize) -> Option<Violation> {
        let (time, next) = (self.goal_times[k], *self.goal_times.get(k + 1)?);
        let (done, q) = (time + self.job.stops[k].dwell, self.trajectory.sample(time));
        let mut strays = vec![0.0; q.len()];
        self.trajectory.motion().deviation(time, done, &mut strays);
        let stands = strays.iter().all(|stray| *stray <= SLACK)
            && self.difference(&self.trajectory.sample(done), &q).is_none();
        let what = match (stands, next >= done - SLACK) {
            (false, _) => {
                format!("does not stand at {} from t={time:.4} to t={done:.4}", self.job.goal_name(k))
            }
            (_, false) => format!(
                "reaches its next goal at t={next}, before {} is done at t={done}",
                self.job.goal_name(k)
            ),
            _ => return None,
        };
        Some(self.fault(ViolationKind::Goal, time, what))
    }

    pub fn limits(&self) -> Option<Violation> {
        let start = (self.problem.start().q(), self.problem.start_velocity());
        let excess =
            self.problem.space().first_violation_from(self.trajectory, start, &self.goal_times, SLACK)?;
        let (names, LimitViolation { time, value, allowed, .. }) = (self.robot.joint_names(), excess);
        let limit = match excess.limit {
            Limit::Acceleration(i) if self.trajectory.velocities().is_none() => {
                let what = format!(
                    "has an acceleration limit but no `velocities`: {} jumps in velocity at t={time:.4}",
                    names[i]
                );
                return Some(self.fault(ViolationKind::Limit(excess), time, what));
            }
            Limit::Position(i) => format!("the position limit of {}", names[i]),
            Limit::Velocity(i) => format!("the velocity limit of {}", names[i]),
            Limit::Acceleration(i) => format!("the acceleration limit of {}", names[i]),
            Limit::Speed => "its speed limit".to_owned(),
            _ => "a limit".to_owned(),
        };
        let what = format!("exceeds {limit} at t={time:.4}: {value:.7}, where the limit is {allowed}");
        Some(self.fault(ViolationKind::Limit(excess), time, what))
    }

    pub fn collision(&self, contact: Contact) -> Violation {
        let held = if contact.time() > self.trajectory.end_time() { ", while it holds its goal" } else { "" };
        let (time, message) = (contact.time(), format!("{contact}{held}"));
        Violation::new(ViolationKind::Collision(contact), self.robot.name(), time, message)
    }
}
