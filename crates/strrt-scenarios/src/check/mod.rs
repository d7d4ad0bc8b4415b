//! Whether a plan does what its scene asks, and safely.

mod judge;

use std::fmt;

use spacetime_core::{Contact, LimitViolation};

use self::judge::Judge;
use crate::error::Printable;
use crate::plan::last_arrival;
use crate::{Error, Plan, Scene};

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
    /// The plan is not one for this scene, or contradicts itself: its status, robots, joints,
    /// `goal_times` or `arrival_time`.
    Mismatch,
    /// It does not begin at the start's configuration, time or velocity.
    Start,
    /// It is not at a goal when it should be, not at rest there, or leaves before its dwell is over.
    Goal,
    /// It arrives outside the goal's window.
    Window,
    /// It reaches a goal before one that this waits for is done.
    Wait,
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
    /// Collisions are sought in continuous time, from the earliest start of any robot, and for ever
    /// after the arrival at a held goal. The start, the goals and the limits have 1e-6 of slack. It
    /// fails where no robot has a goal.
    pub fn check(&self, plan: &Plan) -> Result<Option<Violation>, Error> {
        let mut judges = Vec::new();
        for (robot, job) in self.members()? {
            match plan
                .part_for(robot.name(), robot.joint_names())
                .and_then(|part| Judge::new(robot, job, part))
            {
                Ok(judge) => judges.push(judge),
                Err(message) => return Ok(Some(Violation::mismatch(Some(robot.name()), message))),
            }
        }
        // A wrong start comes before anything else, and spares a search from a time far off.
        if let Some(wrong) = self.stranger(plan).or_else(|| judges.iter().find_map(Judge::start)) {
            return Ok(Some(wrong));
        }
        // What follows a broken limit cannot be the earliest fault, and may be too wild to search.
        let limits = Vec::from_iter(judges.iter().map(Judge::limits));
        let until = limits.iter().flatten().filter_map(Violation::time).fold(f64::INFINITY, f64::min);
        let collisions = self.collisions(&judges, until).map_err(|error| self.blame(error))?;
        let timed = judges
            .iter()
            .zip(limits.into_iter().zip(collisions))
            .flat_map(|(judge, (limit, collision))| [limit, collision, judge.goals(&judges)]);
        let first = timed.flatten().reduce(|first, next| if next.time < first.time { next } else { first });
        Ok(first.or_else(|| wrong_arrival_time(plan)))
    }

    /// The first collision of each robot, up to the time `until`.
    fn collisions(&self, judges: &[Judge<'_>], until: f64) -> Result<Vec<Option<Violation>>, Error> {
        let mut stage = self.stage();
        judges
            .iter()
            .try_for_each(|judge| stage.add(judge.robot, judge.trajectory.clone(), judge.gone_at()))?;
        let begin = judges.iter().map(Judge::begin).fold(f64::INFINITY, f64::min);
        let first = |judge: &Judge<'_>| {
            let motion = judge.trajectory.motion().during(begin, judge.gone_at().min(until));
            Ok(stage.checker(judge.robot)?.first_contact(motion).map(|contact| judge.collision(contact)))
        };
        judges.iter().map(first).collect()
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

fn wrong_arrival_time(plan: &Plan) -> Option<Violation> {
    let (stated, real) = (plan.arrival_time()?, last_arrival(plan.robots())?);
    let message = format!("arrival_time is {stated}, but the last robot arrives at {real}");
    ((stated - real).abs() > SLACK).then(|| Violation::mismatch(None, message))
}
