//! Balls among spheres and axis-aligned boxes, in any number of dimensions.

mod checker;
mod closed_form;
mod slab;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use checker::BallChecker;
use spacetime_core::Trajectory;

use crate::Error;
use crate::presence::Presence;
use crate::shape::{LARGEST, size_of};

/// A sphere or an axis-aligned box on a known trajectory, which has a single knot if it stands.
/// Cloning is cheap.
#[derive(Clone, Debug)]
pub struct BallObstacle(Arc<Data>);

#[derive(Clone, Debug)]
struct Data {
    name: String,
    /// Half the extents of a box; empty for a sphere.
    half: Vec<f64>,
    /// The radius of a sphere; zero for a box.
    radius: f64,
    path: Trajectory,
    presence: Presence,
}

impl BallObstacle {
    /// A sphere whose centre follows `path`.
    pub fn sphere(name: impl Into<String>, radius: f64, path: Trajectory) -> Result<Self, Error> {
        Self::new(name.into(), Vec::new(), size_of("radius", radius)?, path)
    }

    /// A box with these full extents whose centre follows `path`.
    pub fn cuboid(
        name: impl Into<String>,
        size: impl Into<Vec<f64>>,
        path: Trajectory,
    ) -> Result<Self, Error> {
        let size = size.into();
        if size.len() != path.dimension() {
            return Err(Error::value(
                "size",
                format!("has {} values, but needs {}", size.len(), path.dimension()),
            ));
        }
        let half = size.into_iter().map(|extent| Ok(size_of("size", extent)? / 2.0));
        Self::new(name.into(), half.collect::<Result<_, Error>>()?, 0.0, path)
    }

    fn new(name: String, half: Vec<f64>, radius: f64, path: Trajectory) -> Result<Self, Error> {
        if let Some(far) = path.positions().flatten().find(|x| x.abs() > LARGEST) {
            return Err(Error::value("position", format!("{far} is not within {LARGEST:e} m of the origin")));
        }
        Ok(Self(Arc::new(Data { name, half, radius, path, presence: Presence::always() })))
    }

    /// The same obstacle, existing only in these spans of time; an infinite end is open.
    pub fn active(mut self, spans: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        Arc::make_mut(&mut self.0).presence = Presence::new(spans)?;
        Ok(self)
    }

    /// Its name in the scene.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its radius, if it is a sphere.
    pub fn radius(&self) -> Option<f64> {
        self.0.half.is_empty().then_some(self.0.radius)
    }

    /// Its full extents, if it is a box.
    pub fn size(&self) -> Option<Vec<f64>> {
        (!self.0.half.is_empty()).then(|| self.0.half.iter().map(|half| 2.0 * half).collect())
    }

    /// Its centre over time.
    pub fn motion(&self) -> &Trajectory {
        &self.0.path
    }

    /// The spans of time in which it exists, in order.
    pub fn active_spans(&self) -> &[(f64, f64)] {
        self.0.presence.spans()
    }
}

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
}

impl BallWorld {
    /// An empty world with no clearance.
    pub fn new(dimension: usize) -> Self {
        Self { dimension, clearance: 0.0, obstacles: Vec::new(), allowed: Vec::new() }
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

    /// A checker for a ball against the world as it is now. An obstacle of the same name is left out.
    pub fn checker(&self, name: impl Into<String>, radius: f64) -> Result<BallChecker, Error> {
        let name = name.into();
        let is_allowed = |other: &str| {
            self.allowed.iter().any(|(a, b)| (*a == name && b == other) || (*b == name && a == other))
        };
        let obstacles =
            self.obstacles.iter().filter(|other| other.name() != name && !is_allowed(other.name()));
        let obstacles = obstacles.cloned().collect();
        Ok(BallChecker::new(name, self.dimension, size_of("radius", radius)? + self.clearance, obstacles))
    }
}
