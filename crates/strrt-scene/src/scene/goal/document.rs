//! A goal as it is written. The doc comments are the descriptions in the JSON Schema.

use serde::{Deserialize, Serialize};

use crate::scene::forms::Numbers;

use crate::scene::forms::Values;

/// `configurations`, a `region`, a `pose` or a `state`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Goal"))]
#[serde(deny_unknown_fields, expecting = "a goal with `configurations`, `region`, `pose` or `state`")]
pub(crate) struct GoalDoc {
    /// By which other goals wait for this one, as robot/name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Any one of these: each a list, or joint name to value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub configurations: Option<Vec<Values>>,
    /// Any point of a box.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub region: Option<RegionDoc>,
    /// A pose of a link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pose: Option<PoseGoalDoc>,
    /// Any one of these poses of one link, on one obstacle or none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub poses: Option<Vec<PoseGoalDoc>>,
    /// A state of the SRDF. `configurations` then give only the coordinates that it leaves out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state: Option<String>,
    /// The earliest and the latest arrival; null is open.
    #[cfg_attr(test, schemars(length(equal = 2)))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<Vec<Option<f64>>>,
    /// Whether the robot stays at the goal for ever (the default), or is gone once it arrives.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold: Option<bool>,
    /// Seconds that the robot stands there before the goal is done. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dwell: Option<f64>,
    /// Goals that must be done before this one is reached: robot/name, or robot for that robot's last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<Vec<String>>,
    /// The link comes to the pose in a straight line from this offset, in the world's axes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approach: Option<Vec<f64>>,
    /// After the dwell it leaves in a straight line to this offset.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retreat: Option<Vec<f64>>,
    /// An obstacle that rides on the pose's link from the end of the dwell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attach: Option<String>,
    /// A held part that stays where it is from the end of the dwell, or rides with what the pose is `on`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub release: Option<String>,
    /// Whether the link's whole way to the pose, or to its approach, is one straight line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub straight: Option<bool>,
    /// An axis that stays close to the world's z all the way to this goal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upright: Option<UprightDoc>,
}

/// An axis of a link that stays close to the world's z.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Upright"))]
#[serde(deny_unknown_fields, expecting = "a map with `link`, `axis` and `tolerance`")]
pub(crate) struct UprightDoc {
    /// A link of the URDF.
    pub link: String,
    /// A direction in the link's frame.
    pub axis: Vec<f64>,
    /// The greatest angle from the world's z, in radians.
    pub tolerance: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Axis"))]
#[serde(rename_all = "lowercase")]
pub(crate) enum AxisDoc {
    X,
    Y,
    Z,
}

/// Where a link must be. Without `orientation` or `rpy` it may be turned any way.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "PoseGoal"))]
#[serde(deny_unknown_fields, expecting = "a pose with `link` and `position`")]
pub(crate) struct PoseGoalDoc {
    /// A link of the URDF.
    pub link: String,
    /// An obstacle in whose frame the pose is given. Default: the world's frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub on: Option<String>,
    /// x, y, z of the link's origin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<Vec<f64>>,
    /// A quaternion x, y, z, w.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orientation: Option<Vec<f64>>,
    /// Roll, pitch and yaw about the fixed axes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rpy: Option<Vec<f64>>,
    /// The distance by which it may miss, or one along each of the pose's own axes. Default 0.0001.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position_tolerance: Option<Numbers>,
    /// The angle by which it may miss, or one about each of the pose's own axes. Default 0.001.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orientation_tolerance: Option<Numbers>,
    /// One of the pose's own axes, about which the link may turn freely.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub free_axis: Option<AxisDoc>,
}

/// A box of configurations.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Region"))]
#[serde(deny_unknown_fields, expecting = "a region with `lower` and `upper`")]
pub(crate) struct RegionDoc {
    /// The least value of each coordinate.
    pub lower: Vec<f64>,
    /// The greatest value of each coordinate.
    pub upper: Vec<f64>,
}
