//! What a robot is made of.

use spacetime_core::Coordinate;
use strrt_collision::tool::Tool;
use strrt_collision::{Robot, Shape};

use crate::error::{Error, Result};
use crate::values::axis_names;

/// What a [`CellRobot`](crate::CellRobot) is made of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Body {
    /// Links and joints from a URDF file.
    Urdf(Robot),
    /// A ball whose coordinates are those of its centre.
    #[non_exhaustive]
    Ball {
        /// Its radius; 0 for a point.
        radius: f64,
        /// Where its centre may be.
        bounds: Vec<Coordinate>,
    },
}

impl Body {
    /// A ball whose centre stays within `bounds`. Fails unless the radius is a length.
    pub fn ball(radius: f64, bounds: impl IntoIterator<Item = Coordinate>) -> Result<Self> {
        Shape::sphere(radius)?;
        Ok(Self::Ball { radius, bounds: bounds.into_iter().collect() })
    }

    /// The range of each coordinate.
    pub fn coordinates(&self) -> &[Coordinate] {
        match self {
            Self::Urdf(robot) => robot.coordinates(),
            Self::Ball { bounds, .. } => bounds,
        }
    }

    /// The names of its coordinates, in order. A ball has `x`, `y`, `z`, or `x1`, `x2`, … in more than
    /// three dimensions.
    pub fn joint_names(&self) -> Vec<String> {
        match self {
            Self::Urdf(robot) => robot.joint_names().to_vec(),
            Self::Ball { bounds, .. } => axis_names(bounds.len()),
        }
    }

    /// Fails for a ball, with the error placed at whatever needs a URDF.
    pub(crate) fn urdf(&self) -> Result<&Robot> {
        match self {
            Self::Urdf(robot) => Ok(robot),
            Self::Ball { .. } => Err(Error::new("is only for a robot with a `urdf`")),
        }
    }

    pub(crate) fn tool(&self, link: &str) -> Result<Tool> {
        Ok(Tool::new(self.urdf()?, link)?)
    }
}

impl From<Robot> for Body {
    fn from(robot: Robot) -> Self {
        Self::Urdf(robot)
    }
}
