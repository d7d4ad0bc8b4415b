//! A scene's world of either kind, to which planned robots are added.

use spacetime_core::{Contact, Motion, Trajectory, Validity};
use strrt_collision::{BallChecker, BallObstacle, BallWorld, Checker, World};

use super::{Body, SceneRobot};
use crate::error::Result;

const MIXED: &str = "the loader refuses a scene that mixes balls and URDF robots";

#[derive(Clone)]
pub(crate) enum Stage {
    Solids(World),
    Balls(BallWorld),
}

pub(crate) enum SceneChecker {
    Solids(Box<Checker>),
    Balls(Box<BallChecker>),
}

impl Stage {
    /// Adds a robot that is there until `gone_at`.
    pub fn add(&mut self, robot: &SceneRobot, trajectory: Trajectory, gone_at: f64) -> Result<()> {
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
    pub fn add_fixed_links(&mut self, robot: &SceneRobot) {
        if let (Self::Solids(world), Body::Urdf(body)) = (self, robot.body()) {
            world.add_fixed_links(body);
        }
    }

    /// A checker for `robot`, which leaves out whatever was added of that robot.
    pub fn checker(&self, robot: &SceneRobot) -> Result<SceneChecker> {
        Ok(match (self, robot.body()) {
            (Self::Solids(world), Body::Urdf(body)) => SceneChecker::Solids(Box::new(world.checker(body))),
            (Self::Balls(world), Body::Ball { radius, .. }) => {
                SceneChecker::Balls(Box::new(world.checker(robot.name(), *radius)?))
            }
            _ => unreachable!("{MIXED}"),
        })
    }
}

impl SceneChecker {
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
