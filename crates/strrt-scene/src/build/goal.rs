//! Goals in code.

use super::placement::Placement;
use super::values::{JointValues, span};
use crate::scene::document::PoseDoc;
use crate::scene::goal::document::{GoalDoc, PoseGoalDoc, RegionDoc};

/// Where and when a robot is to arrive: a scene file's `goal`.
///
/// ```
/// use strrt_scene::{GoalSpec, PoseSpec};
///
/// let load = GoalSpec::pose(PoseSpec::new("tool", [0.4, 0.0, 0.3])).name("load").dwell(0.5);
/// let home = GoalSpec::state("ready").window(4.0, f64::INFINITY);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GoalSpec(pub(super) GoalDoc);

impl GoalSpec {
    /// This configuration.
    pub fn configuration(values: impl Into<JointValues>) -> Self {
        Self(GoalDoc::default()).or_configuration(values)
    }

    /// Any point of a box of configurations.
    pub fn region(lower: impl Into<Vec<f64>>, upper: impl Into<Vec<f64>>) -> Self {
        Self(GoalDoc {
            region: Some(RegionDoc { lower: lower.into(), upper: upper.into() }),
            ..GoalDoc::default()
        })
    }

    /// A pose of a link.
    pub fn pose(pose: PoseSpec) -> Self {
        Self(GoalDoc { pose: Some(pose.0), ..GoalDoc::default() })
    }

    /// A state of the SRDF. The coordinates that it leaves out stay as at the start, unless
    /// [`GoalSpec::or_configuration`] gives them.
    pub fn state(name: impl Into<String>) -> Self {
        Self(GoalDoc { state: Some(name.into()), ..GoalDoc::default() })
    }

    /// Adds a configuration that will do as well.
    pub fn or_configuration(mut self, values: impl Into<JointValues>) -> Self {
        self.0.configurations.get_or_insert_default().push(values.into().0);
        self
    }

    /// By which messages name it, and other goals wait for it.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self(GoalDoc { name: Some(name.into()), ..self.0 })
    }

    /// The earliest and the latest arrival; an infinite end is open.
    pub fn window(self, earliest: f64, latest: f64) -> Self {
        Self(GoalDoc { window: Some(span(earliest, latest)), ..self.0 })
    }

    /// For a robot's last goal: whether it stays for ever (the default), or is gone once it is done.
    pub fn hold(self, hold: bool) -> Self {
        Self(GoalDoc { hold: Some(hold), ..self.0 })
    }

    /// Seconds that the robot keeps to the goal before that is done. Default 0.
    pub fn dwell(self, seconds: f64) -> Self {
        Self(GoalDoc { dwell: Some(seconds), ..self.0 })
    }

    /// Adds a goal that must be done before this one is reached: `robot/name`, or `robot` for its last.
    pub fn after(mut self, goal: impl Into<String>) -> Self {
        self.0.after.get_or_insert_default().push(goal.into());
        self
    }
}

/// Where a link must be: a goal's `pose`.
#[derive(Clone, Debug)]
#[must_use]
pub struct PoseSpec(pub(super) PoseGoalDoc);

impl PoseSpec {
    /// The origin of `link` at `placement`. Unless that has a rotation, the link may be turned any way.
    pub fn new(link: impl Into<String>, placement: impl Into<Placement>) -> Self {
        let PoseDoc { position, orientation, rpy } = placement.into().0;
        Self(PoseGoalDoc { link: link.into(), position, orientation, rpy, ..PoseGoalDoc::default() })
    }

    /// The obstacle in whose frame the pose is given. Default: the world's frame.
    pub fn on(self, obstacle: impl Into<String>) -> Self {
        Self(PoseGoalDoc { on: Some(obstacle.into()), ..self.0 })
    }

    /// The distance by which it may miss. Default 0.0001.
    pub fn position_tolerance(self, metres: f64) -> Self {
        Self(PoseGoalDoc { position_tolerance: Some(metres), ..self.0 })
    }

    /// The angle by which it may miss. Default 0.001.
    pub fn orientation_tolerance(self, radians: f64) -> Self {
        Self(PoseGoalDoc { orientation_tolerance: Some(radians), ..self.0 })
    }
}
