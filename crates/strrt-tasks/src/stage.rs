//! A cell's world of either kind, to which planned robots are added.

use spacetime_core::{Contact, Motion, Trajectory, Validity};
use strrt_collision::{BallChecker, BallObstacle, BallWorld, Checker, World};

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
                world.add_robot_until(body.clone(), trajectory, gone_at)
            }
            (Self::Balls(world), Body::Ball { radius, .. }) => {
                let ball = BallObstacle::sphere(robot.name(), *radius, trajectory)?;
                world.add(ball.active([(f64::NEG_INFINITY, gone_at)])?)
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
