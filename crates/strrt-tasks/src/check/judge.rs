//! One robot's trajectory against what it is asked to do.

use std::fmt;

use spacetime_core::{Contact, GoalSampler, Limit, LimitViolation, Problem, Trajectory};

use super::violation::{ACCELERATION_SLACK, SLACK, Violation, ViolationKind};
use crate::event::Event;
use crate::failure::ToolMove;
use crate::handling::history::{History, Spell, Track};
use crate::job::Job;
use crate::robot::CellRobot;
use crate::robot_plan::RobotPlan;
use crate::work::Marks;

pub(super) struct Judge<'a> {
    pub robot: &'a CellRobot,
    pub job: &'a Job,
    problem: &'a Problem,
    pub trajectory: &'a Trajectory,
    /// When it claims to reach each goal. The ends of the lines are found later.
    pub marks: Vec<Marks>,
}

impl<'a> Judge<'a> {
    /// Fails unless `part` has a time for each goal, the last of them at its end unless the tool works there.
    pub fn new(robot: &'a CellRobot, job: &'a Job, part: &'a RobotPlan) -> Result<Self, String> {
        let (name, trajectory, goals) = (robot.name(), part.trajectory(), job.stops.len());
        let (end, mut goal_times) = (trajectory.end_time(), part.goal_times().to_vec());
        let last = &job.stops[goals - 1];
        if goal_times.is_empty() && goals == 1 && last.stays_close() {
            goal_times.push(end);
        }
        if goal_times.len() != goals {
            return Err(format!(
                "{name} has {goals} goals, but {} `goal_times` in the plan",
                goal_times.len()
            ));
        }
        if (end - SLACK..=end + SLACK).contains(&goal_times[goals - 1]) {
            goal_times[goals - 1] = end;
        } else if !last.work.is_close() {
            let last = goal_times[goals - 1];
            return Err(format!("{name} has {last} as the last of its `goal_times`, but ends at {end}"));
        }
        if let Some(t) =
            goal_times.iter().find(|t| !(trajectory.start_time() - SLACK..=end + SLACK).contains(t))
        {
            return Err(format!("{name} has {t} among its `goal_times`, which is outside its `times`"));
        }
        let is_alike = |(a, b): (&Event, Event)| {
            let is_timely = (a.begin() - b.begin()).abs() <= SLACK && (a.end() - b.end()).abs() <= SLACK;
            is_timely && (a.action(), a.part()) == (b.action(), b.part())
        };
        let (given, due) = (part.events(), Vec::from_iter(job.events(&goal_times)));
        if !(given.is_empty() || given.len() == due.len() && given.iter().zip(due).all(is_alike)) {
            return Err(format!(
                "{name} has `events` that do not follow from its goals and its `goal_times`"
            ));
        }
        let marks =
            goal_times.iter().zip(&job.stops).map(|(time, stop)| Marks::plain(*time, stop.dwell)).collect();
        Ok(Self { robot, job, problem: &job.problem, trajectory, marks })
    }

    pub fn track(&self) -> Track<'_> {
        let gone_at = self.job.gone_at(self.marks[self.marks.len() - 1].arrives, self.trajectory.end_time());
        Track {
            robot: self.robot,
            stops: &self.job.stops,
            trajectory: self.trajectory,
            marks: &self.marks,
            seats: &[],
            gone_at,
        }
    }

    pub fn begin(&self) -> f64 {
        self.trajectory.start_time().min(self.problem.start().t())
    }

    pub fn fault(&self, kind: ViolationKind, time: f64, what: impl fmt::Display) -> Violation {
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

    /// Under jerk limits, how the acceleration at `t` differs from the one wanted there.
    fn wrong_acceleration(&self, t: f64, wanted: &[f64]) -> Option<(&str, f64, f64)> {
        let limits = self.problem.space().max_jerk().and(self.problem.space().max_acceleration())?;
        let found = self.trajectory.sample_acceleration(t.min(self.trajectory.end_time().next_down()));
        let i =
            (0..found.len()).find(|i| (found[*i] - wanted[*i]).abs() > ACCELERATION_SLACK * limits[*i])?;
        Some((&self.robot.joint_names()[i], found[i], wanted[i]))
    }

    pub fn start(&self) -> Option<Violation> {
        let (start, time) = (self.problem.start(), self.trajectory.start_time());
        let what = if (time - start.t()).abs() > SLACK {
            format!("starts at t={time}, but its start_time is {}", start.t())
        } else if let Some((joint, found, wanted)) =
            self.difference(self.trajectory.motion().knot(0), start.q())
        {
            format!("does not begin at its start: {joint} is {found}, not {wanted}, at t={time:.4}")
        } else if let Some((joint, found, wanted)) = self.wrong_velocity(time, self.problem.start_velocity())
        {
            format!(
                "does not begin at its start velocity: {joint} moves at {found}, not {wanted}, at t={time:.4}"
            )
        } else {
            let (joint, found, wanted) = self.wrong_acceleration(time, self.problem.start_acceleration())?;
            format!(
                "does not begin at its start acceleration: {joint} has {found}, not {wanted}, at t={time:.4}"
            )
        };
        Some(self.fault(ViolationKind::Start, time, what))
    }

    /// `team` holds a judge for each robot to plan.
    pub fn goals(&self, team: &[Self], history: &History) -> Option<Violation> {
        let each =
            |k| self.goal(k, history).or_else(|| self.waits(k, team)).or_else(|| self.dwell(k, history));
        (0..self.job.stops.len())
            .find_map(each)
            .or_else(|| self.rests("does not end", self.trajectory.end_time()))
    }

    fn goal(&self, k: usize, history: &History) -> Option<Violation> {
        let (stop, time, name) = (&self.job.stops[k], self.marks[k].arrives, self.job.goal_name(k));
        let (goal, q) = (&stop.goal, self.trajectory.sample(time));
        let pose = history.pose_of(stop);
        let is_not =
            if k + 1 == self.job.stops.len() && stop.stays_close() { "does not end" } else { "is not" };
        if !pose.as_ref().map_or_else(
            || goal.contains(self.problem.space(), &q, time, SLACK),
            |pose| pose.contains(&q, time),
        ) {
            let miss = match &pose {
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
        self.rests(is_not, time).filter(|_| !stop.ties.follows)
    }

    fn rests(&self, is_not: &str, time: f64) -> Option<Violation> {
        let rest = vec![0.0; self.trajectory.dimension()];
        let moves = self.wrong_velocity(time, &rest).map(|wrong| ("moves", wrong));
        let (how, (joint, found, _)) =
            moves.or_else(|| Some(("accelerates", self.wrong_acceleration(time, &rest)?)))?;
        Some(self.fault(
            ViolationKind::Goal,
            time,
            format!("{is_not} at rest: {joint} {how} at {found} at t={time:.4}"),
        ))
    }

    fn waits(&self, k: usize, team: &[Self]) -> Option<Violation> {
        let time = self.marks[k].arrives;
        self.job.stops[k].after.iter().find_map(|&(member, index)| {
            let other = &team[member];
            let done = other.marks[index].done;
            let (name, waited) = (self.job.goal_name(k), other.job.label(other.robot.name(), index));
            let what = format!("reaches {name} at t={time}, before {waited} is done at t={done}");
            (time < done - SLACK).then(|| self.fault(ViolationKind::Wait, time, what))
        })
    }

    /// A tool that follows its pose is judged with its lines.
    fn dwell(&self, k: usize, history: &History) -> Option<Violation> {
        let (stop, Marks { arrives: time, done, .. }) = (&self.job.stops[k], self.marks[k]);
        if let Some(Spell::Lies(part)) = stop.ties.ends.and_then(|ends| history.spell(ends))
            && !part.is_active(done)
        {
            let what = format!("attaches {} at t={done:.4}, when it does not exist", part.name());
            return Some(self.fault(ViolationKind::Goal, done, what));
        }
        let next = self.marks.get(k + 1).map_or(f64::INFINITY, |next| next.arrives);
        let stays = k + 1 == self.marks.len() && stop.stays_close();
        let (done, q) =
            (if stays { done.max(self.trajectory.end_time()) } else { done }, self.trajectory.sample(time));
        let mut strays = vec![0.0; q.len()];
        self.trajectory.motion().deviation(time, done, &mut strays);
        let stands = strays.iter().all(|stray| *stray <= SLACK)
            && self.difference(&self.trajectory.sample(done), &q).is_none();
        let what = match (stands || stop.ties.follows, next >= done - SLACK) {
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
        let (start, stops) = (self.job.start(), Vec::from_iter(self.marks.iter().map(|marks| marks.arrives)));
        let excess = self.problem.space().first_violation_from(
            self.trajectory,
            (&start.q, &start.velocity),
            &stops,
            SLACK,
        )?;
        let (names, LimitViolation { time, value, allowed, .. }) = (self.robot.joint_names(), excess);
        let limit = match excess.limit {
            Limit::Acceleration(i) if self.trajectory.velocities().is_none() => {
                let what = format!(
                    "has an acceleration limit but no `velocities`: {} jumps in velocity at t={time:.4}",
                    names[i]
                );
                return Some(self.fault(ViolationKind::Limit(excess), time, what));
            }
            Limit::Jerk(i) if value.is_infinite() => {
                let what = format!("has a jerk limit, but {} jumps in acceleration at t={time:.4}", names[i]);
                return Some(self.fault(ViolationKind::Limit(excess), time, what));
            }
            Limit::Slide | Limit::Reverse => {
                let (does, but) = match excess.limit {
                    Limit::Slide => ("slides sideways", "has a differential drive"),
                    _ => ("drives backwards", "may not reverse"),
                };
                let what = format!("{does} at t={time:.4}, at {value:.7} m/s, but {but}");
                return Some(self.fault(ViolationKind::Limit(excess), time, what));
            }
            Limit::DriveSpeed => "the speed limit of its drive".to_owned(),
            Limit::DriveAcceleration => "the acceleration limit of its drive".to_owned(),
            Limit::DriveJerk => "the jerk limit of its drive".to_owned(),
            Limit::Jerk(i) => format!("the jerk limit of {}", names[i]),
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
        let time = contact.time();
        let at_work = self.job.stops.iter().zip(&self.marks).enumerate().find_map(|(k, (stop, marks))| {
            let stage = [
                (marks.arrives, ToolMove::Approach),
                (marks.done, ToolMove::Dwell),
                (marks.leaves, ToolMove::Retreat),
            ];
            let (_, stage) = stage
                .into_iter()
                .find(|(end, _)| stop.work.is_close() && (marks.begins..*end).contains(&time))?;
            Some(format!(", in the {stage} of {}", self.job.goal_name(k)))
        });
        let message = format!("{contact}{}", at_work.as_deref().unwrap_or(held));
        Violation::new(ViolationKind::Collision(contact), self.robot.name(), time, message)
    }
}
