//! Sets up a pose goal, and checks its values.

use std::f64::consts::PI;

use nalgebra::{Isometry3, UnitQuaternion};

use super::goal::PoseGoal;
use super::grasp::{Grasp, Tolerance};
use crate::shape::pose_of;
use crate::tool::Tool;
use crate::{Error, Obstacle, Robot};

/// The tolerances that a double and the solver can honour, in metres or radians.
const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-9..=1e7;

/// An axis of a pose's own frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// The first.
    X,
    /// The second.
    Y,
    /// The third.
    Z,
}

/// Sets up a [`PoseGoal`].
#[derive(Clone, Debug)]
#[must_use]
pub struct PoseGoalBuilder {
    robot: Robot,
    link: String,
    position: [f64; 3],
    orientation: Option<UnitQuaternion<f64>>,
    carrier: Option<Obstacle>,
    position_tolerance: Tolerance,
    orientation_tolerance: Tolerance,
    free_axis: Option<Axis>,
    home: Option<Vec<f64>>,
}

impl PoseGoal {
    /// Starts a goal that puts the origin of `link` at `position`, in the world's frame.
    pub fn builder(robot: &Robot, link: impl Into<String>, position: [f64; 3]) -> PoseGoalBuilder {
        PoseGoalBuilder {
            robot: robot.clone(),
            link: link.into(),
            position,
            orientation: None,
            carrier: None,
            position_tolerance: Tolerance::Ball(1e-4),
            orientation_tolerance: Tolerance::Ball(1e-3),
            free_axis: None,
            home: None,
        }
    }
}

impl PoseGoalBuilder {
    /// How the link must be turned. Default: any way.
    pub fn orientation(self, orientation: UnitQuaternion<f64>) -> Self {
        Self { orientation: Some(orientation), ..self }
    }

    /// How far the link's origin may be from the position, in metres. Default 0.0001.
    pub fn position_tolerance(self, metres: f64) -> Self {
        Self { position_tolerance: Tolerance::Ball(metres), ..self }
    }

    /// As [`PoseGoalBuilder::position_tolerance`], along each axis of the pose's own frame.
    pub fn position_tolerances(self, metres: [f64; 3]) -> Self {
        Self { position_tolerance: Tolerance::Box(metres), ..self }
    }

    /// By what angle the link may be turned from the orientation, in radians. Default 0.001.
    pub fn orientation_tolerance(self, radians: f64) -> Self {
        Self { orientation_tolerance: Tolerance::Ball(radians), ..self }
    }

    /// As [`PoseGoalBuilder::orientation_tolerance`], about each axis of the pose's own frame: a twist about the
    /// loosest one, and the swing of that axis about the other two.
    pub fn orientation_tolerances(self, radians: [f64; 3]) -> Self {
        Self { orientation_tolerance: Tolerance::Box(radians), ..self }
    }

    /// Lets the link turn any way about one axis, as a suction cup or a drill may.
    pub fn free_axis(self, axis: Axis) -> Self {
        Self { free_axis: Some(axis), ..self }
    }

    /// Gives the pose in the frame of an obstacle. The goal then moves with that obstacle, and can
    /// be met only while it exists.
    pub fn on(self, obstacle: &Obstacle) -> Self {
        Self { carrier: Some(obstacle.clone()), ..self }
    }

    /// A configuration, usually the start, near which a share of the solutions is sought. Joints that
    /// do not move the link mostly keep its values.
    pub fn near(self, q: impl Into<Vec<f64>>) -> Self {
        Self { home: Some(q.into()), ..self }
    }

    /// The goal, or the first name or value that does not fit the robot.
    pub fn build(self) -> Result<PoseGoal, Error> {
        let (robot, tool) = (&self.robot, Tool::new(&self.robot, &self.link)?);
        let tolerances = [self.position_tolerance, self.orientation_tolerance];
        for (what, tolerance) in ["position_tolerance", "orientation_tolerance"].into_iter().zip(tolerances) {
            if let Some(value) = tolerance.each().iter().find(|value| !TOLERANCES.contains(value)) {
                return Err(Error::value(what, format!("{value} is not a tolerance from 1e-9 to 1e7")));
            }
        }
        let mut ranges = robot.coordinates().iter().zip(robot.joint_names());
        if let Some((_, name)) = ranges.find(|(range, _)| !(range.upper() - range.lower()).is_finite()) {
            return Err(Error::value("robot", format!("joint `{name}` has no position limits")));
        }
        if self.home.as_ref().is_some_and(|q| !robot.fits(q)) {
            return Err(Error::value("near", "needs one finite value for each coordinate"));
        }
        let pose = Isometry3::from_parts(self.position.into(), self.orientation.unwrap_or_default());
        let pose = pose_of("position", &pose)?.isometry();
        let grasp = Grasp { pose, position: self.position_tolerance, orientation: self.turns()? };
        Ok(PoseGoal { tool, grasps: vec![grasp], carrier: self.carrier, home: self.home })
    }

    /// The tolerance of the orientation, infinite where that is free.
    fn turns(&self) -> Result<Tolerance, Error> {
        let mut each = self.orientation_tolerance.each();
        match (self.orientation, self.free_axis, self.orientation_tolerance) {
            (None, Some(_), _) => {
                return Err(Error::value("free_axis", "needs an `orientation` or `rpy` to apply to"));
            }
            (None, None, _) => return Ok(Tolerance::Ball(f64::INFINITY)),
            (_, None, ball @ Tolerance::Ball(_)) => return Ok(ball),
            (_, free, _) => free.into_iter().for_each(|axis| each[axis as usize] = PI),
        }
        if each.iter().filter(|limit| **limit >= PI).count() == 2 {
            let why = "leaves two axes free, which frees the third too; leave the orientation out instead";
            return Err(Error::value("orientation_tolerance", why));
        }
        Ok(Tolerance::Box(each.map(|limit| if limit >= PI { f64::INFINITY } else { limit })))
    }
}
