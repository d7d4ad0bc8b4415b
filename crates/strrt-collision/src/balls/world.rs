use std::sync::Arc;

use super::checker::BallChecker;
use super::obstacle::BallObstacle;
use crate::Error;
use crate::leaving::{Leaving, Start};
use crate::shape::size_of;

/// Obstacles for a ball. Cloning is cheap.
///
/// ```
/// use spacetime_core::{Motion, Trajectory, Validity};
/// use strrt_collision::{BallObstacle, BallWorld};
///
/// let mut world = BallWorld::new(1);
/// let wall = BallObstacle::cuboid("wall", [0.001], Trajectory::new([0.0], [[0.5]])?)?;
/// world.add(wall.active([(f64::NEG_INFINITY, 3.0)])?)?;
/// let checker = world.checker("point", 0.0)?;
/// assert!(checker.check(Motion::linear(&[0.0, 1.0], &[0.0, 1.0])).is_err());
/// assert!(checker.check(Motion::linear(&[3.0, 4.0], &[0.0, 1.0])).is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct BallWorld {
    dimension: usize,
    clearance: f64,
    obstacles: Vec<BallObstacle>,
    allowed: Vec<(String, String)>,
    starts: Vec<Arc<Start>>,
}

impl BallWorld {
    /// An empty world with no clearance.
    pub fn new(dimension: usize) -> Self {
        Self { dimension, clearance: 0.0, obstacles: Vec::new(), allowed: Vec::new(), starts: Vec::new() }
    }

    /// Sets the least gap to obstacles.
    pub fn set_clearance(&mut self, clearance: f64) -> Result<(), Error> {
        self.clearance = size_of("clearance", clearance)?;
        Ok(())
    }

    /// Adds an obstacle, or another ball as a sphere. Fails unless it has the world's dimension.
    pub fn add(&mut self, obstacle: BallObstacle) -> Result<(), Error> {
        let given = obstacle.0.path.dimension();
        if given != self.dimension {
            return Err(Error::value(
                "position",
                format!("has {given} values, but needs {}", self.dimension),
            ));
        }
        self.obstacles.push(obstacle);
        Ok(())
    }

    /// Removes every obstacle of this name, and tells whether there was one.
    pub fn remove(&mut self, name: &str) -> bool {
        let before = self.obstacles.len();
        self.obstacles.retain(|obstacle| obstacle.name() != name);
        self.obstacles.len() < before
    }

    /// Lets the two things of these names touch.
    pub fn allow_contact(&mut self, a: impl Into<String>, b: impl Into<String>) {
        self.allowed.push((a.into(), b.into()));
    }

    /// As [`World::allow_leaving`](crate::World::allow_leaving), for the ball of this name.
    pub fn allow_leaving(&mut self, name: &str, start: &[f64], time: f64) -> Result<(), Error> {
        Start::new(name, (start, time), self.dimension)?.replace_in(&mut self.starts);
        Ok(())
    }

    /// A checker for a ball against the world as it is now. An obstacle of the same name is left out.
    pub fn checker(&self, name: impl Into<String>, radius: f64) -> Result<BallChecker, Error> {
        let name = name.into();
        let is_allowed = |other: &str| {
            self.allowed.iter().any(|(a, b)| (*a == name && b == other) || (*b == name && a == other))
        };
        let others = self.obstacles.iter().filter(|other| other.name() != name);
        let others = others.map(|other| (other.clone(), other.clearance().unwrap_or(self.clearance)));
        let (allowed, tested) = others.partition(|(other, _)| is_allowed(other.name()));
        let mut checker = BallChecker::new(name, self.dimension, size_of("radius", radius)?, tested, allowed);
        if let Some(start) = self.starts.iter().find(|start| start.robot == checker.name) {
            checker.leaving = Leaving::new(&checker, start);
        }
        Ok(checker)
    }
}
