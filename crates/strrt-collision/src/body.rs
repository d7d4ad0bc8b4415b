//! An obstacle or a known robot, as one kind of thing.

use std::sync::Arc;

use spacetime_core::Trajectory;

use crate::names::Names;
use crate::presence::{Presence, rests_until, stops_at};
use crate::shape::outline::Outline;
use crate::shape::solid::Solid;
use crate::{Obstacle, Robot, Uncertainty};

#[derive(Clone, Debug)]
pub enum Body {
    Obstacle(Obstacle),
    Robot(Arc<KnownRobot>),
}

#[derive(Clone, Debug)]
pub struct KnownRobot {
    pub robot: Robot,
    pub trajectory: Trajectory,
    pub presence: Presence,
    /// Its name, where it stands for one thing that the robot carries.
    pub alias: Option<String>,
    /// Of its moving parts.
    pub uncertainty: Uncertainty,
}

impl KnownRobot {
    pub fn new(robot: Robot, trajectory: Trajectory, presence: Presence) -> Self {
        Self { robot, trajectory, presence, alias: None, uncertainty: Uncertainty::NONE }
    }
}

impl Body {
    pub fn name(&self) -> &str {
        match self {
            Self::Obstacle(obstacle) => obstacle.name(),
            Self::Robot(known) => known.alias.as_deref().unwrap_or(known.robot.name()),
        }
    }

    /// An obstacle is its own only part.
    pub fn part_count(&self) -> usize {
        match self {
            Self::Obstacle(_) => 1,
            Self::Robot(known) => known.robot.0.parts.len(),
        }
    }

    pub fn part_name(&self, part: usize) -> String {
        match self {
            Self::Obstacle(obstacle) => obstacle.name().into(),
            Self::Robot(known) => known.alias.clone().unwrap_or_else(|| known.robot.0.full_name(part)),
        }
    }

    /// Whether one of `names` stands for the part.
    pub fn is_among(&self, part: usize, names: &Names) -> bool {
        names.has(self.name()) || matches!(self, Self::Robot(known) if names.has_part(&known.robot.0, part))
    }

    /// The clearance that replaces the world's for the part.
    pub fn own_clearance(&self, part: usize) -> Option<f64> {
        match self {
            Self::Obstacle(obstacle) => obstacle.clearance(),
            Self::Robot(known) => known.robot.0.held(part)?.clearance,
        }
    }

    #[inline]
    pub fn uncertainty(&self) -> Uncertainty {
        match self {
            Self::Obstacle(obstacle) => obstacle.uncertainty().unwrap_or(Uncertainty::NONE),
            Self::Robot(known) => known.uncertainty,
        }
    }

    /// However late a robot runs, its fixed links stay where they are.
    #[inline]
    pub fn uncertainty_of(&self, part: usize) -> Uncertainty {
        let is_fixed = matches!(self, Self::Robot(known) if !known.robot.0.parts[part].moves());
        if is_fixed { Uncertainty::NONE } else { self.uncertainty() }
    }

    pub fn set_uncertainty(&mut self, uncertainty: Uncertainty) {
        match self {
            Self::Obstacle(obstacle) => Arc::make_mut(&mut obstacle.0).uncertainty = Some(uncertainty),
            Self::Robot(known) => Arc::make_mut(known).uncertainty = uncertainty,
        }
    }

    #[inline]
    pub fn outline(&self, part: usize) -> &Outline {
        match self {
            Self::Obstacle(obstacle) => &obstacle.0.outline,
            Self::Robot(known) => &known.robot.0.parts[part].outline,
        }
    }

    pub fn solids(&self, part: usize) -> &[Solid] {
        match self {
            Self::Obstacle(obstacle) => std::slice::from_ref(&obstacle.0.solid),
            Self::Robot(known) => &known.robot.0.parts[part].solids,
        }
    }

    /// Whether the body is always there, and always in the same place.
    pub fn stands(&self) -> bool {
        self.presence().is_always() && self.settles_at() == f64::NEG_INFINITY
    }

    #[inline]
    pub fn presence(&self) -> &Presence {
        match self {
            Self::Obstacle(obstacle) => &obstacle.0.presence,
            Self::Robot(known) => &known.presence,
        }
    }

    /// The time from which the body never changes; minus infinity if it never does at all.
    pub fn settles_at(&self) -> f64 {
        let stops = stops_at(match self {
            Self::Obstacle(obstacle) => obstacle.motion(),
            Self::Robot(known) => &known.trajectory,
        });
        self.presence().settles_at(stops.max(self.uncertainty().settles_at()))
    }

    /// The time up to which the body stays as it is at `t`, but for a margin that grows.
    pub fn rests_until(&self, t: f64) -> f64 {
        let still = match self {
            Self::Obstacle(obstacle) => obstacle.0.rests_until(t),
            Self::Robot(known) => rests_until(known.trajectory.motion(), t, |_, _| false),
        };
        still.min(self.presence().lasts_until(t).unwrap_or(t))
    }
}
