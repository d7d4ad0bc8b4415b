use std::sync::Arc;

use spacetime_core::Trajectory;

use crate::presence::{Presence, rests_until, stops_at};
use crate::robot::RobotData;
use crate::robot::chain::Chain;
use crate::shape::outline::Outline;
use crate::shape::size_of;
use crate::shape::solid::Solid;
use crate::{Checker, Error, Obstacle, Robot};

/// Obstacles and robots whose motions are known. Cloning is cheap, and a change to a world neither
/// reloads anything nor affects the checkers already made from it.
///
/// See the [crate documentation](crate) for an example.
#[derive(Clone, Debug, Default)]
pub struct World {
    pub(crate) bodies: Vec<Body>,
    pub(crate) clearance: f64,
    pub(crate) allowed: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Obstacle(Obstacle),
    Robot(Arc<KnownRobot>),
}

#[derive(Debug)]
pub(crate) struct KnownRobot {
    pub robot: Robot,
    pub trajectory: Trajectory,
    pub presence: Presence,
}

impl World {
    /// An empty world with no clearance.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the least gap to obstacles and other robots. It does not apply to self-collision.
    pub fn set_clearance(&mut self, clearance: f64) -> Result<(), Error> {
        self.clearance = size_of("clearance", clearance)?;
        Ok(())
    }

    /// Adds an obstacle.
    pub fn add_obstacle(&mut self, obstacle: Obstacle) {
        self.bodies.push(Body::Obstacle(obstacle));
    }

    /// Adds a robot on a known trajectory. Fails unless that has the robot's coordinates.
    pub fn add_robot(&mut self, robot: Robot, trajectory: Trajectory) -> Result<(), Error> {
        self.add_robot_until(robot, trajectory, f64::INFINITY)
    }

    /// As [`World::add_robot`], for a robot that is gone after `gone_at`.
    pub fn add_robot_until(
        &mut self,
        robot: Robot,
        trajectory: Trajectory,
        gone_at: f64,
    ) -> Result<(), Error> {
        let (given, needed) = (trajectory.dimension(), robot.joint_names().len());
        if given != needed {
            let why = format!("have {given} values, but `{}` has {needed} coordinates", robot.name());
            return Err(Error::value("trajectory.positions", why));
        }
        if let Some(far) = trajectory.positions().flatten().find(|x| x.abs() > crate::shape::LARGEST) {
            return Err(Error::value(
                "trajectory.positions",
                format!("{far} is too large for a joint's value"),
            ));
        }
        let presence = Presence::new([(f64::NEG_INFINITY, gone_at)])?;
        self.bodies.push(Body::Robot(Arc::new(KnownRobot { robot, trajectory, presence })));
        Ok(())
    }

    /// Adds only those links of a robot that none of its coordinates move, for all time.
    ///
    /// A robot's own checker leaves these links out. So when robots are planned one after another,
    /// the earlier ones must keep off the fixed links of the later ones.
    pub fn add_fixed_links(&mut self, robot: &Robot) {
        let parts: Vec<_> = robot.0.parts.iter().filter(|part| !part.moves()).cloned().collect();
        // A trajectory needs a coordinate, even where the robot has none.
        let chain = Chain { dimension: robot.0.chain.dimension.max(1), ..robot.0.chain.clone() };
        if let (Ok(trajectory), false) =
            (Trajectory::new([0.0], [vec![0.0; chain.dimension]]), parts.is_empty())
        {
            let robot =
                Robot(Arc::new(RobotData { parts, chain, self_pairs: Vec::new(), ..(*robot.0).clone() }));
            self.bodies.push(Body::Robot(Arc::new(KnownRobot {
                robot,
                trajectory,
                presence: Presence::always(),
            })));
        }
    }

    /// Removes every obstacle and robot of this name, and tells whether there was one.
    pub fn remove(&mut self, name: &str) -> bool {
        let before = self.bodies.len();
        self.bodies.retain(|body| body.name() != name);
        self.bodies.len() < before
    }

    /// Lets two things touch. Each is an obstacle's name, a robot's name (all of that robot), or
    /// `robot/link` for one link or payload. A name that matches nothing allows nothing.
    pub fn allow_contact(&mut self, a: impl Into<String>, b: impl Into<String>) {
        self.allowed.push((a.into(), b.into()));
    }

    /// A checker for `robot` against itself and the world as it is now. A robot of the same name in
    /// the world is left out.
    pub fn checker(&self, robot: &Robot) -> Checker {
        Checker::new(self, robot)
    }
}

impl Body {
    pub fn name(&self) -> &str {
        match self {
            Self::Obstacle(obstacle) => obstacle.name(),
            Self::Robot(known) => known.robot.name(),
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
            Self::Robot(known) => known.robot.0.full_name(part),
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
        self.presence().settles_at(stops_at(match self {
            Self::Obstacle(obstacle) => obstacle.motion(),
            Self::Robot(known) => &known.trajectory,
        }))
    }

    /// The time up to which the body stays as it is at `t`.
    pub fn rests_until(&self, t: f64) -> f64 {
        let still = match self {
            Self::Obstacle(obstacle) => obstacle.0.rests_until(t),
            Self::Robot(known) => rests_until(known.trajectory.motion(), t, |_, _| false),
        };
        still.min(self.presence().lasts_until(t).unwrap_or(t))
    }
}
