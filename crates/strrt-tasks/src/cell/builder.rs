//! Puts a cell together, and checks that its parts fit each other.

use std::collections::HashMap;
use std::sync::Arc;

use strrt_collision::{BallObstacle, BallWorld, Obstacle, World};

use super::checked::Cell;
use super::{contacts, machines, parts, schedule};
use crate::body::Body;
use crate::error::{Error, Result, Within};
use crate::robot::CellRobot;
use crate::stage::Stage;
use crate::values::require_name;
use crate::warm_up::warm_up;

/// Sets up a [`Cell`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CellBuilder {
    clearance: f64,
    robots: Vec<CellRobot>,
    obstacles: Vec<Obstacle>,
    ball_obstacles: Vec<BallObstacle>,
    allowed_contacts: Vec<[String; 2]>,
    order: Option<Vec<String>>,
}

impl Cell {
    /// Starts an empty cell with no clearance.
    pub fn builder() -> CellBuilder {
        CellBuilder::default()
    }
}

impl CellBuilder {
    /// The least gap to obstacles and other robots.
    pub fn clearance(self, clearance: f64) -> Self {
        Self { clearance, ..self }
    }

    /// Adds a robot. A cell's robots are all balls or all URDF.
    pub fn robot(mut self, robot: CellRobot) -> Self {
        self.robots.push(robot);
        self
    }

    /// Adds an obstacle among URDF robots.
    pub fn obstacle(mut self, obstacle: Obstacle) -> Self {
        self.obstacles.push(obstacle);
        self
    }

    /// Adds an obstacle among balls.
    pub fn ball_obstacle(mut self, obstacle: BallObstacle) -> Self {
        self.ball_obstacles.push(obstacle);
        self
    }

    /// Lets two things touch at all times. Each is an obstacle's name, a robot's, or `robot/link`.
    pub fn allow_contact(mut self, a: impl Into<String>, b: impl Into<String>) -> Self {
        self.allowed_contacts.push([a.into(), b.into()]);
        self
    }

    /// The names of all robots to plan, by priority. Default: found while planning.
    pub fn order(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { order: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// The cell, or the first name or value that does not fit.
    ///
    /// The first one in a process also spends about half a millisecond on a made-up search, so that the first real
    /// one does not wait for its code to be paged in.
    pub fn build(mut self) -> Result<Cell> {
        self.require_distinct_names()?;
        machines::join(&mut self.robots)?;
        let mut vacant = self.vacant_stage()?;
        for (i, robot) in self.robots.iter().enumerate() {
            let allowed = robot.problem().map(|problem| vacant.allow_leaving(robot, problem.start()));
            allowed.transpose().within(format_args!("robots[{i}]"))?;
        }
        let stage = self.furnished(vacant.clone(), &self.obstacles)?;
        let mut members = schedule::members(&mut self.robots);
        let schedule = schedule::link(&mut members, self.order.as_deref())?;
        let inventory = Arc::new(parts::link(&mut members, &schedule.stops, &self.obstacles)?);
        let without_parts = match inventory.parts.is_empty() {
            true => stage.clone(),
            false => self.furnished(vacant.clone(), &inventory.others)?,
        };
        warm_up(&self.robots);
        let Self { robots, obstacles, ball_obstacles, .. } = self;
        Ok(Cell { robots, obstacles, ball_obstacles, schedule, inventory, stage, without_parts, vacant })
    }

    fn obstacle_names(&self) -> impl Iterator<Item = &str> {
        self.obstacles.iter().map(Obstacle::name).chain(self.ball_obstacles.iter().map(BallObstacle::name))
    }

    fn require_distinct_names(&self) -> Result<()> {
        let robots = self.robots.iter().enumerate().map(|(i, robot)| ("robots", i, robot.name()));
        let obstacles = self.obstacle_names().enumerate().map(|(i, name)| ("obstacles", i, name));
        let mut taken = HashMap::new();
        for (key, i, name) in robots.chain(obstacles) {
            let unique = match taken.insert(name, (key, i)) {
                Some((key, i)) => Err(Error::new(format!("`{name}` is already the name of {key}[{i}]"))),
                None => require_name(name),
            };
            unique.within(format_args!("{key}[{i}].name"))?;
        }
        Ok(())
    }

    /// A world of the first robot's kind, with the cell's rules and nothing in it.
    fn vacant_stage(&self) -> Result<Stage> {
        let first = self.robots.first().ok_or_else(|| Error::at("robots", "is empty"))?.body();
        for (i, robot) in self.robots.iter().enumerate() {
            require_alike(first, robot.body()).within(format_args!("robots[{i}]"))?;
        }
        contacts::require_known(&self.allowed_contacts, &self.robots, self.obstacle_names())?;
        match first {
            Body::Urdf(_) if self.ball_obstacles.is_empty() => {
                let mut world = World::new();
                world.set_clearance(self.clearance)?;
                self.allowed_contacts.iter().for_each(|[a, b]| world.allow_contact(a, b));
                Ok(Stage::Solids(world))
            }
            Body::Ball { bounds, .. } if self.obstacles.is_empty() => {
                let mut world = BallWorld::new(bounds.len());
                world.set_clearance(self.clearance)?;
                self.allowed_contacts.iter().for_each(|[a, b]| world.allow_contact(a, b));
                Ok(Stage::Balls(world))
            }
            _ => Err(Error::at("obstacles", "URDF robots take an `Obstacle`, and balls a `BallObstacle`")),
        }
    }

    /// `stage` with the robots whose motion is known, and with these obstacles or those for balls.
    fn furnished(&self, mut stage: Stage, obstacles: &[Obstacle]) -> Result<Stage> {
        for (i, robot) in self.robots.iter().enumerate() {
            let added = robot.trajectory().map(|known| stage.add(robot, known.clone(), f64::INFINITY));
            added.transpose().within(format_args!("robots[{i}]"))?;
        }
        match &mut stage {
            Stage::Solids(world) => {
                obstacles.iter().for_each(|obstacle| world.add_obstacle(obstacle.clone()))
            }
            Stage::Balls(world) => {
                for (i, obstacle) in self.ball_obstacles.iter().enumerate() {
                    world.add(obstacle.clone()).within(format_args!("obstacles[{i}]"))?;
                }
            }
        }
        Ok(stage)
    }
}

fn require_alike(first: &Body, body: &Body) -> Result<()> {
    let (dimension, own) = (first.coordinates().len(), body.coordinates().len());
    match (first, body) {
        (Body::Urdf(_), Body::Urdf(_)) => Ok(()),
        (Body::Ball { .. }, Body::Ball { .. }) if own == dimension => Ok(()),
        (Body::Ball { .. }, Body::Ball { .. }) => {
            Err(Error::at("ball", format!("has {own} dimensions, but robots[0] has {dimension}")))
        }
        _ => Err(Error::new("a scene's robots are all balls or all URDF")),
    }
}
