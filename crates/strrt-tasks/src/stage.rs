//! A cell's world of either kind, to which planned robots are added.

use spacetime_core::{Contact, Motion, State, Trajectory, Validity};
use strrt_collision::{BallChecker, BallObstacle, BallWorld, Checker, Distance, World};

use crate::body::Body;
use crate::error::Result;
use crate::robot::CellRobot;

const MIXED: &str = "no cell mixes balls and URDF robots";

#[derive(Clone, Debug)]
pub(crate) enum Stage {
    Solids(World),
    Balls(BallWorld),
}

pub(crate) enum StageChecker {
    Solids(Box<Checker>),
    Balls(Box<BallChecker>),
}

impl Stage {
    /// Adds a robot that is there until `gone_at`.
    pub fn add(&mut self, robot: &CellRobot, trajectory: Trajectory, gone_at: f64) -> Result<()> {
        Ok(match (self, robot.body()) {
            (Self::Solids(world), Body::Urdf(body)) => {
                let added = world.add_robot_until(body.clone(), trajectory, gone_at);
                if let Some(uncertainty) = robot.uncertainty() {
                    world.set_uncertainty(robot.name(), uncertainty);
                }
                added
            }
            (Self::Balls(world), Body::Ball { radius, .. }) => {
                let ball = BallObstacle::sphere(robot.name(), *radius, trajectory)?;
                let ball = robot.uncertainty().into_iter().fold(ball, BallObstacle::with_uncertainty);
                world.add(ball.active([(f64::NEG_INFINITY, gone_at)])?)
            }
            _ => unreachable!("{MIXED}"),
        }?)
    }

    /// Lets a robot leave `start`, if that is inside the clearance and the robot asks for it.
    pub fn allow_leaving(&mut self, robot: &CellRobot, start: &State) -> Result<()> {
        Ok(match (self, robot.body()) {
            _ if !robot.leaves_clearance() => Ok(()),
            (Self::Solids(world), Body::Urdf(body)) => world.allow_leaving(body, start.q(), start.t()),
            (Self::Balls(world), Body::Ball { .. }) => {
                world.allow_leaving(robot.name(), start.q(), start.t())
            }
            _ => unreachable!("{MIXED}"),
        }?)
    }

    /// Adds, for all time, the links of a robot that none of its coordinates move.
    pub fn add_fixed_links(&mut self, robot: &CellRobot) {
        if let (Self::Solids(world), Body::Urdf(body)) = (self, robot.body()) {
            world.add_fixed_links(body);
        }
    }

    /// For URDF robots: a check of their coordinates in a row, for contacts between them. It may miss some.
    pub fn mutual_checker<'a>(
        &self,
        robots: impl Iterator<Item = &'a CellRobot>,
    ) -> Option<Box<dyn Validity + Send>> {
        let Self::Solids(world) = self else { return None };
        let bodies = Vec::from_iter(robots.filter_map(|robot| robot.body().urdf().ok().cloned()));
        Some(Box::new(world.mutual_checker(&bodies)))
    }

    /// A checker for `robot`, which leaves out whatever was added of that robot.
    pub fn checker(&self, robot: &CellRobot) -> Result<StageChecker> {
        Ok(match (self, robot.body()) {
            (Self::Solids(world), Body::Urdf(body)) => StageChecker::Solids(Box::new(world.checker(body))),
            (Self::Balls(world), Body::Ball { radius, .. }) => {
                StageChecker::Balls(Box::new(world.checker(robot.name(), *radius)?))
            }
            _ => unreachable!("{MIXED}"),
        })
    }
}

impl StageChecker {
    pub fn first_contact(&self, motion: Motion<'_>) -> Option<Contact> {
        match self {
            Self::Solids(checker) => checker.first_contact(motion),
            Self::Balls(checker) => checker.first_contact(motion),
        }
    }

    pub fn least_distance(&self, motion: Motion<'_>) -> Option<Distance> {
        match self {
            Self::Solids(checker) => checker.least_distance(motion),
            Self::Balls(checker) => checker.least_distance(motion),
        }
    }

    pub fn allowed_contacts(&self, motion: Motion<'_>) -> Vec<Contact> {
        match self {
            Self::Solids(checker) => checker.allowed_contacts(motion),
            Self::Balls(checker) => checker.allowed_contacts(motion),
        }
    }

    /// Tells whether a part of `way`, or of one with the same ends, keeps this many metres more than it must.
    pub fn keeps_clear(&self, metres: f64, way: Motion<'_>) -> Box<dyn Fn(Motion<'_>) -> bool> {
        match self {
            Self::Solids(checker) => Box::new(checker.keeps_clear(metres, way)),
            Self::Balls(checker) => Box::new(checker.keeps_clear(metres, way)),
        }
    }

    pub fn boxed(self) -> Box<dyn Validity + Send> {
        match self {
            Self::Solids(checker) => checker,
            Self::Balls(checker) => checker,
        }
    }
}

/// A time at which `motion` is blocked, if it is.
pub(crate) fn blocked_at(validity: &dyn Validity, motion: Motion<'_>) -> Option<f64> {
    validity.check(motion).err().map(|blocked| blocked.time().unwrap_or(motion.begin()))
}

/// As [`blocked_at`], but only where that is proven.
pub(crate) fn proven_blocked_at(validity: &dyn Validity, motion: Motion<'_>) -> Option<f64> {
    let blocked = validity.check(motion).err().filter(|blocked| !blocked.is_unproven())?;
    Some(blocked.time().unwrap_or(motion.begin()))
}

/// Whether `q` is blocked at `t` and ever after.
pub(crate) fn is_walled_off(validity: &dyn Validity, q: &[f64], t: f64) -> bool {
    !validity.is_free(q, t) && validity.blocked_until(q, t) == f64::INFINITY
}
