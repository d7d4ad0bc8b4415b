//! Goals in code.

use strrt_collision::Axis;

use super::placement::Placement;
use super::values::{JointValues, span};
use crate::scene::document::PoseDoc;
use crate::scene::forms::Numbers;
use crate::scene::goal::document::{AxisDoc, GoalDoc, PoseGoalDoc, RegionDoc, UprightDoc};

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

    /// Any one of several poses of a link, such as the grasps of a part.
    pub fn poses(poses: impl IntoIterator<Item = PoseSpec>) -> Self {
        Self(GoalDoc { poses: Some(poses.into_iter().map(|pose| pose.0).collect()), ..GoalDoc::default() })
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

    /// As [`Step::approach`](strrt_tasks::Step::approach): a straight line to the pose, from this offset.
    pub fn approach(self, offset: [f64; 3]) -> Self {
        Self(GoalDoc { approach: Some(offset.into()), ..self.0 })
    }

    /// A straight line from the pose to this offset, after the dwell.
    pub fn retreat(self, offset: [f64; 3]) -> Self {
        Self(GoalDoc { retreat: Some(offset.into()), ..self.0 })
    }

    /// An obstacle that rides on the pose's link from the end of the dwell.
    pub fn attach(self, part: impl Into<String>) -> Self {
        Self(GoalDoc { attach: Some(part.into()), ..self.0 })
    }

    /// A held part that stays where it is from the end of the dwell, or rides with what the pose is on.
    pub fn release(self, part: impl Into<String>) -> Self {
        Self(GoalDoc { release: Some(part.into()), ..self.0 })
    }

    /// Whether the link's whole way to the pose, or to its approach, is one straight line. Default: no.
    pub fn straight(self, is_straight: bool) -> Self {
        Self(GoalDoc { straight: Some(is_straight), ..self.0 })
    }

    /// All the way to this goal, `axis`, in the frame of `link`, stays within `tolerance` radians of the world's z.
    pub fn upright(self, link: impl Into<String>, axis: [f64; 3], tolerance: f64) -> Self {
        Self(GoalDoc {
            upright: Some(UprightDoc { link: link.into(), axis: axis.into(), tolerance }),
            ..self.0
        })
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
        Self(PoseGoalDoc { position_tolerance: Some(Numbers::One(metres)), ..self.0 })
    }

    /// The distances by which it may miss along the pose's own axes.
    pub fn position_tolerances(self, metres: [f64; 3]) -> Self {
        Self(PoseGoalDoc { position_tolerance: Some(Numbers::Each(metres.into())), ..self.0 })
    }

    /// The angle by which it may miss. Default 0.001.
    pub fn orientation_tolerance(self, radians: f64) -> Self {
        Self(PoseGoalDoc { orientation_tolerance: Some(Numbers::One(radians)), ..self.0 })
    }

    /// The angles by which it may miss about the pose's own axes.
    pub fn orientation_tolerances(self, radians: [f64; 3]) -> Self {
        Self(PoseGoalDoc { orientation_tolerance: Some(Numbers::Each(radians.into())), ..self.0 })
    }

    /// Lets the link turn freely about one of the pose's own axes.
    pub fn free_axis(self, axis: Axis) -> Self {
        let axis = match axis {
            Axis::X => AxisDoc::X,
            Axis::Y => AxisDoc::Y,
            Axis::Z => AxisDoc::Z,
        };
        Self(PoseGoalDoc { free_axis: Some(axis), ..self.0 })
    }
}
