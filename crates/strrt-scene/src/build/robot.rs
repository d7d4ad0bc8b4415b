//! Robots in code.

use std::path::Path;

use super::goal::GoalSpec;
use super::obstacle::{MotionSpec, ShapeSpec};
use super::placement::Placement;
use super::values::{JointValues, names, numbers, path};
use crate::scene::document::{
    BallDoc, DriveType, PayloadDoc, PlanarBaseDoc, PoseDoc, RobotDoc, UncertaintyDoc,
};

/// A robot to plan, or one whose motion is known: one of a scene file's `robots`.
///
/// ```
/// use strrt_scene::{GoalSpec, RobotSpec};
///
/// let arm = RobotSpec::urdf("arm", "panda.urdf").srdf("panda.srdf").group("arm").base([0.5, 0.0, 0.0]);
/// let arm = arm.max_acceleration([8.0]).start_state("ready").goal(GoalSpec::state("extended"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct RobotSpec(pub(super) RobotDoc);

impl RobotSpec {
    /// The robot of a URDF file, or of a URDF's text. The name is unique among robots and obstacles.
    pub fn urdf(name: impl Into<String>, urdf: impl AsRef<Path>) -> Self {
        Self(RobotDoc { name: name.into(), urdf: Some(path(urdf)), ..RobotDoc::default() })
    }

    /// A ball in any number of dimensions, whose centre stays between `lower` and `upper`.
    pub fn ball(
        name: impl Into<String>,
        radius: f64,
        lower: impl Into<Vec<f64>>,
        upper: impl Into<Vec<f64>>,
    ) -> Self {
        let ball = Some(BallDoc { radius, lower: lower.into(), upper: upper.into() });
        Self(RobotDoc { name: name.into(), ball, ..RobotDoc::default() })
    }

    /// An SRDF file, or its text, for its skipped pairs, groups and states.
    pub fn srdf(self, srdf: impl AsRef<Path>) -> Self {
        Self(RobotDoc { srdf: Some(path(srdf)), ..self.0 })
    }

    /// Where the URDF's root stands.
    pub fn base(self, placement: impl Into<Placement>) -> Self {
        Self(RobotDoc { base: Some(placement.into().0), ..self.0 })
    }

    /// Puts the URDF on a base that drives in x and y and turns.
    pub fn planar_base(self, base: PlanarBaseSpec) -> Self {
        Self(RobotDoc { planar_base: Some(base.0), ..self.0 })
    }

    /// The coordinates, in order. Default: each movable joint that is neither a mimic nor locked.
    pub fn joints(self, joints: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(RobotDoc { joints: names(joints), group: None, ..self.0 })
    }

    /// In place of [`RobotSpec::joints`]: a group of the SRDF.
    pub fn group(self, name: impl Into<String>) -> Self {
        Self(RobotDoc { group: Some(name.into()), joints: None, ..self.0 })
    }

    /// Holds a joint that is no coordinate at a value. Default 0, or the nearest limit.
    pub fn lock(mut self, joint: impl Into<String>, value: f64) -> Self {
        self.0.locked.get_or_insert_default().0.insert(joint.into(), value);
        self
    }

    /// Limits the speed of the origin of `link`, in metres a second.
    pub fn max_link_speed(mut self, link: impl Into<String>, limit: f64) -> Self {
        self.0.max_link_speed.get_or_insert_default().0.insert(link.into(), limit);
        self
    }

    /// Makes it one arm of the machine of this name. Its arms have the same model and base, and no joint in common.
    pub fn body(self, name: impl Into<String>) -> Self {
        Self(RobotDoc { body: Some(name.into()), ..self.0 })
    }

    /// Adds a shape that a link carries.
    pub fn payload(mut self, payload: PayloadSpec) -> Self {
        self.0.payloads.get_or_insert_default().push(payload.0);
        self
    }

    /// MoveIt's `joint_limits.yaml`, or a ROS 2 parameter file that holds the same.
    pub fn joint_limits(self, file: impl AsRef<Path>) -> Self {
        Self(RobotDoc { joint_limits: Some(path(file)), ..self.0 })
    }

    /// Narrows the range of a joint, within the URDF's.
    pub fn position_limit(mut self, joint: impl Into<String>, lower: f64, upper: f64) -> Self {
        self.0.position_limits.get_or_insert_default().0.insert(joint.into(), vec![lower, upper]);
        self
    }

    /// One limit, or one for each coordinate. Default: the URDF's.
    pub fn max_velocity(self, limits: impl Into<Vec<f64>>) -> Self {
        Self(RobotDoc { max_velocity: numbers(limits), ..self.0 })
    }

    /// For a ball: a limit on its Euclidean speed.
    pub fn max_speed(self, limit: f64) -> Self {
        Self(RobotDoc { max_speed: Some(limit), ..self.0 })
    }

    /// One limit, or one for each coordinate. Default: the URDF's, if it has any.
    pub fn max_acceleration(self, limits: impl Into<Vec<f64>>) -> Self {
        Self(RobotDoc { max_acceleration: numbers(limits), ..self.0 })
    }

    /// One limit, or one for each coordinate; needs acceleration limits. Default: the URDF's, if it has any.
    pub fn max_jerk(self, limits: impl Into<Vec<f64>>) -> Self {
        Self(RobotDoc { max_jerk: numbers(limits), ..self.0 })
    }

    /// The configuration to plan from. It replaces a state that was given before.
    pub fn start(self, values: impl Into<JointValues>) -> Self {
        Self(RobotDoc { start: Some(values.into().0), start_state: None, ..self.0 })
    }

    /// A state of the SRDF to plan from, which sets every coordinate.
    pub fn start_state(self, name: impl Into<String>) -> Self {
        Self(RobotDoc { start: None, start_state: Some(name.into()), ..self.0 })
    }

    /// A state of the SRDF to plan from, and the coordinates that it leaves out.
    pub fn start_state_with(self, name: impl Into<String>, rest: impl Into<JointValues>) -> Self {
        Self(RobotDoc { start: Some(rest.into().0), start_state: Some(name.into()), ..self.0 })
    }

    /// When the robot may first move. Default 0.
    pub fn start_time(self, seconds: f64) -> Self {
        Self(RobotDoc { start_time: Some(seconds), ..self.0 })
    }

    /// The velocity at the start; needs acceleration limits. Default: at rest.
    pub fn start_velocity(self, values: impl Into<JointValues>) -> Self {
        Self(RobotDoc { start_velocity: Some(values.into().0), ..self.0 })
    }

    /// The acceleration at the start; needs jerk limits. Default: none.
    pub fn start_acceleration(self, values: impl Into<JointValues>) -> Self {
        Self(RobotDoc { start_acceleration: Some(values.into().0), ..self.0 })
    }

    /// Where and when to arrive. It replaces the goals that were given before.
    pub fn goal(self, goal: GoalSpec) -> Self {
        Self(RobotDoc { goal: Some(goal.0), goals: None, ..self.0 })
    }

    /// Goals to reach in turn. They replace those that were given before.
    pub fn goals(self, goals: impl IntoIterator<Item = GoalSpec>) -> Self {
        Self(RobotDoc { goal: None, goals: Some(goals.into_iter().map(|goal| goal.0).collect()), ..self.0 })
    }

    /// Whether a start inside the clearance may be left. The gap then never shrinks until it is regained.
    pub fn leave_clearance(self, allowed: bool) -> Self {
        Self(RobotDoc { leave_clearance: Some(allowed), ..self.0 })
    }

    /// For a robot whose motion is known: as [`ObstacleSpec::uncertainty`](crate::ObstacleSpec::uncertainty).
    pub fn uncertainty(self, seen_at: f64, rate: f64, cap: f64) -> Self {
        Self(RobotDoc { uncertainty: Some(UncertaintyDoc { seen_at, rate, cap }), ..self.0 })
    }

    /// Makes it a robot whose motion is known. That replaces a start and goals that were given before.
    pub fn trajectory(self, motion: impl Into<MotionSpec>) -> Self {
        Self(RobotDoc {
            trajectory: Some(motion.into().0),
            start: None,
            leave_clearance: None,
            start_state: None,
            start_time: None,
            start_velocity: None,
            start_acceleration: None,
            goal: None,
            goals: None,
            ..self.0
        })
    }
}

/// A base that drives in x and y and turns: a robot's `planar_base`.
#[derive(Clone, Debug)]
#[must_use]
pub struct PlanarBaseSpec(PlanarBaseDoc);

impl PlanarBaseSpec {
    /// A base whose x and y stay between `lower` and `upper`.
    pub fn new(lower: [f64; 2], upper: [f64; 2]) -> Self {
        Self(PlanarBaseDoc { lower: lower.into(), upper: upper.into(), ..PlanarBaseDoc::default() })
    }

    /// It moves only along its own x axis, and turns.
    pub fn differential(self) -> Self {
        Self(PlanarBaseDoc { drive: Some(DriveType::Differential), ..self.0 })
    }

    /// It moves in any direction, whatever the SRDF says.
    pub fn holonomic(self) -> Self {
        Self(PlanarBaseDoc { drive: Some(DriveType::Holonomic), ..self.0 })
    }

    /// Whether a differential drive may go backwards, as it may by default.
    pub fn reverse(self, is_allowed: bool) -> Self {
        Self(PlanarBaseDoc { reverse: Some(is_allowed), ..self.0 })
    }

    /// One limit, or one each for x, y and theta; for a differential drive also two, forwards and turning.
    pub fn max_velocity(self, limits: impl Into<Vec<f64>>) -> Self {
        Self(PlanarBaseDoc { max_velocity: numbers(limits), ..self.0 })
    }

    /// One limit, or one each for x, y and theta; for a differential drive also two, forwards and turning.
    pub fn max_acceleration(self, limits: impl Into<Vec<f64>>) -> Self {
        Self(PlanarBaseDoc { max_acceleration: numbers(limits), ..self.0 })
    }

    /// One limit, or one each for x, y and theta; for a differential drive also two, forwards and turning.
    pub fn max_jerk(self, limits: impl Into<Vec<f64>>) -> Self {
        Self(PlanarBaseDoc { max_jerk: numbers(limits), ..self.0 })
    }
}

/// A shape fixed to a link: one of a robot's `payloads`.
#[derive(Clone, Debug)]
#[must_use]
pub struct PayloadSpec(PayloadDoc);

impl PayloadSpec {
    /// `shape` at the origin of `link`. The name is unique among the robot's links and payloads.
    pub fn new(name: impl Into<String>, link: impl Into<String>, shape: ShapeSpec) -> Self {
        Self(PayloadDoc { name: name.into(), link: link.into(), shape: shape.0, ..PayloadDoc::default() })
    }

    /// Where it is in the link's frame.
    pub fn at(self, placement: impl Into<Placement>) -> Self {
        let PoseDoc { position, orientation, rpy } = placement.into().0;
        Self(PayloadDoc { position, orientation, rpy, ..self.0 })
    }

    /// The robot's links and payloads that it may touch.
    pub fn touches(self, bodies: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(PayloadDoc { touches: names(bodies), ..self.0 })
    }
}
