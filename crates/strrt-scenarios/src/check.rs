//! Whether a plan does what its scene asks, and safely.

use std::fmt;

use spacetime_core::{Contact, Limit, LimitViolation, Problem, Trajectory};

use crate::error::Printable;
use crate::plan::last_arrival;
use crate::{Error, Plan, PlanStatus, RobotPlan, Scene, SceneRobot};

/// Absolute for positions, times and end velocities; relative for the other limits.
const SLACK: f64 = 1e-6;

/// Why a plan is invalid. It prints as a sentence.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    kind: ViolationKind,
    robot: Option<String>,
    time: Option<f64>,
    message: String,
}

/// What a [`Violation`] breaks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ViolationKind {
    /// The plan is not one for this scene, or contradicts itself: its status, robots, joints or
    /// `arrival_time`.
    Mismatch,
    /// It does not begin at the start's configuration, time or velocity.
    Start,
    /// It does not end at the goal, or not at rest.
    Goal,
    /// It arrives outside the goal's window.
    Window,
    /// It exceeds a limit.
    Limit(LimitViolation),
    /// Two bodies touch, or come closer than the scene's clearance.
    Collision(Contact),
}

impl Violation {
    /// What is broken.
    pub fn kind(&self) -> &ViolationKind {
        &self.kind
    }

    /// The robot at fault, unless it is the plan as a whole.
    pub fn robot(&self) -> Option<&str> {
        self.robot.as_deref()
    }

    /// When, on the scene's clock; a [`ViolationKind::Mismatch`] has no time.
    pub fn time(&self) -> Option<f64> {
        self.time
    }

    fn mismatch(robot: Option<&str>, message: String) -> Self {
        Self { kind: ViolationKind::Mismatch, robot: robot.map(str::to_owned), time: None, message }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printable(&self.message).fmt(f)
    }
}

impl Scene {
    /// The earliest thing wrong with `plan`, or `None` if it is valid.
    ///
    /// Collisions are sought in continuous time, and for ever after the arrival at a held goal. The
    /// start, the goal and the limits have 1e-6 of slack. It fails unless exactly one robot has a goal.
    pub fn check(&self, plan: &Plan) -> Result<Option<Violation>, Error> {
        let (robot, problem) = self.planned()?;
        let trajectory = match own_part(plan, robot) {
            Ok(part) => part.trajectory(),
            Err(message) => return Ok(Some(Violation::mismatch(Some(robot.name()), message))),
        };
        let judge = Judge { robot, problem, trajectory };
        let begin = trajectory.start_time().min(problem.start().t());
        let motion = trajectory.motion().during(begin, trajectory.end_time() + problem.goal().stay());
        // A wrong start comes before anything else, and spares a search from a time far off.
        if let Some(wrong) = self.stranger(plan).or_else(|| judge.start()) {
            return Ok(Some(wrong));
        }
        let collision = self.checker(robot)?.first_contact(motion).map(|contact| judge.collision(contact));
        let timed = [judge.limits(), collision, judge.goal()].into_iter().flatten();
        let first = timed.reduce(|first, next| if next.time < first.time { next } else { first });
        Ok(first.or_else(|| wrong_arrival_time(plan)))
    }

    /// A robot of the plan that the scene does not ask to have planned.
    fn stranger(&self, plan: &Plan) -> Option<Violation> {
        plan.robots().iter().enumerate().find_map(|(i, part)| {
            let name = part.name();
            let why = match self.robots().iter().find(|robot| robot.name() == name) {
                None => "which is not in the scene",
                Some(robot) if robot.problem().is_none() => "whose trajectory the scene already gives",
                Some(_) if plan.robots()[..i].iter().any(|earlier| earlier.name() == name) => "twice",
                Some(_) => return None,
            };
            Some(Violation::mismatch(Some(name), format!("the plan moves {name}, {why}")))
        })
    }
}

/// The part of `plan` for `robot`, if it has one with the right coordinates.
fn own_part<'a>(plan: &'a Plan, robot: &SceneRobot) -> Result<&'a RobotPlan, String> {
    let (name, joints) = (robot.name(), robot.joint_names());
    if plan.status() != PlanStatus::Solved {
        return Err(format!("the plan's status is {}, not solved", plan.status()));
    }
    let Some(part) = plan.robots().iter().find(|part| part.name() == name) else {
        let others: Vec<_> = plan.robots().iter().map(RobotPlan::name).collect();
        let only =
            if others.is_empty() { String::new() } else { format!(", only for {}", others.join(", ")) };
        return Err(format!("the plan has no trajectory for {name}{only}"));
    };
    let dimension = part.trajectory().dimension();
    if dimension != joints.len() {
        return Err(format!(
            "{name} has {dimension} coordinates in the plan, but {} in the scene",
            joints.len()
        ));
    }
    if !part.joint_names().is_empty() && part.joint_names() != joints {
        let (planned, wanted) = (part.joint_names().join(", "), joints.join(", "));
        return Err(format!("{name} has the joints {planned} in the plan, but {wanted} in the scene"));
    }
    Ok(part)
}

fn wrong_arrival_time(plan: &Plan) -> Option<Violation> {
    let (stated, real) = (plan.arrival_time()?, last_arrival(plan.robots())?);
    let message = format!("arrival_time is {stated}, but the last robot arrives at {real}");
    ((stated - real).abs() > SLACK).then(|| Violation::mismatch(None, message))
}

/// One robot's trajectory against its own problem.
struct Judge<'a> {
    robot: &'a SceneRobot,
    problem: &'a Problem,
    trajectory: &'a Trajectory,
}

impl Judge<'_> {
    fn fault(&self, kind: ViolationKind, time: f64, what: impl fmt::Display) -> Violation {
        let name = self.robot.name();
        Violation { kind, robot: Some(name.to_owned()), time: Some(time), message: format!("{name} {what}") }
    }

    /// The first coordinate in which the two differ, with both of its values.
    fn difference(&self, found: &[f64], wanted: &[f64]) -> Option<(&str, f64, f64)> {
        let i = found.iter().zip(wanted).position(|(a, b)| (a - b).abs() > SLACK)?;
        Some((&self.robot.joint_names()[i], found[i], wanted[i]))
    }

    /// Under acceleration limits, how the velocity at a knot differs from the one wanted there.
    fn wrong_velocity(&self, knot: usize, wanted: &[f64]) -> Option<(&str, f64, f64)> {
        self.problem.space().max_acceleration()?;
        let rest = vec![0.0; wanted.len()];
        self.difference(
            self.trajectory.velocities().and_then(|mut rows| rows.nth(knot)).unwrap_or(&rest),
            wanted,
        )
    }

    fn start(&self) -> Option<Violation> {
        let (start, time) = (self.problem.start(), self.trajectory.start_time());
        let what = if (time - start.t()).abs() > SLACK {
            format!("starts at t={time}, but its start_time is {}", start.t())
        } else if let Some((joint, found, wanted)) =
            self.difference(self.trajectory.motion().knot(0), start.q())
        {
            format!("does not begin at its start: {joint} is {found}, not {wanted}, at t={time:.4}")
        } else {
            let (joint, found, wanted) = self.wrong_velocity(0, self.problem.start_velocity())?;
            format!(
                "does not begin at its start velocity: {joint} moves at {found}, not {wanted}, at t={time:.4}"
            )
        };
        Some(self.fault(ViolationKind::Start, time, what))
    }

    fn goal(&self) -> Option<Violation> {
        let (goal, time, last) =
            (self.problem.goal(), self.trajectory.end_time(), self.trajectory.times().len() - 1);
        let end = self.trajectory.motion().knot(last);
        if !goal.contains(self.problem.space(), end, time, SLACK) {
            let what = match self.robot.job().and_then(|job| job.pose.as_ref()) {
                Some(pose) => {
                    let (link, (distance, angle)) = (pose.link(), pose.miss(end, time));
                    format!(
                        "does not end at its goal: {link} is off by {distance:.6} m and {angle:.6} rad at t={time:.4}"
                    )
                }
                None => format!("does not end at its goal: it is at {end:?} at t={time:.4}"),
            };
            return Some(self.fault(ViolationKind::Goal, time, what));
        }
        if !(goal.earliest() - SLACK..=goal.latest() + SLACK).contains(&time) {
            let what = match time < goal.earliest() {
                true => format!("arrives at t={time}, before its goal's window opens at {}", goal.earliest()),
                false => format!("arrives at t={time}, after its goal's window closes at {}", goal.latest()),
            };
            return Some(self.fault(ViolationKind::Window, time, what));
        }
        let (joint, found, _) = self.wrong_velocity(last, &vec![0.0; end.len()])?;
        Some(self.fault(
            ViolationKind::Goal,
            time,
            format!("does not end at rest: {joint} moves at {found} at t={time:.4}"),
        ))
    }

    fn limits(&self) -> Option<Violation> {
        let excess = self.problem.space().first_violation(self.trajectory, SLACK)?;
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

    fn collision(&self, contact: Contact) -> Violation {
        let held = if contact.time() > self.trajectory.end_time() { ", while it holds its goal" } else { "" };
        let (time, message) = (contact.time(), format!("{contact}{held}"));
        Violation { message, ..self.fault(ViolationKind::Collision(contact), time, "") }
    }
}
