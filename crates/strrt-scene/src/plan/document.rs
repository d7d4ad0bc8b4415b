//! The plan file as it is written. The doc comments are the descriptions in its JSON Schema.

use serde::{Deserialize, Serialize};

/// A strrt plan. Units are metres, radians and seconds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Plan"))]
#[serde(deny_unknown_fields, expecting = "a plan with `version`, `status` and `robots`")]
pub(crate) struct PlanDoc {
    /// The version of the format: 1.
    #[serde(serialize_with = "crate::scene::forms::whole")]
    #[cfg_attr(test, schemars(extend("const" = 1)))]
    pub version: f64,
    /// How planning ended.
    pub status: StatusDoc,
    /// Why there is no plan, for a person to read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// When the last robot arrives, on the scene's clock.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arrival_time: Option<f64>,
    /// No plan can arrive before this time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<f64>,
    /// The planned robots.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub robots: Option<Vec<RobotPlanDoc>>,
    /// How the search went.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stats: Option<StatsDoc>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Status"))]
#[serde(rename_all = "lowercase")]
pub(crate) enum StatusDoc {
    #[default]
    Solved,
    Timeout,
    Infeasible,
}

/// The trajectory of one robot.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "RobotPlan"))]
#[serde(deny_unknown_fields, expecting = "a robot with `name`, `times` and `positions`")]
pub(crate) struct RobotPlanDoc {
    /// Its name in the scene.
    pub name: String,
    /// Its coordinates, in order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joints: Option<Vec<String>>,
    /// Strictly rising.
    pub times: Vec<f64>,
    /// One for each time, joined by straight lines.
    pub positions: Vec<Vec<f64>>,
    /// One for each time; the positions are then joined by cubic Hermite splines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub velocities: Option<Vec<Vec<f64>>>,
    /// For a robot with several goals, or with tool moves: when it reaches each goal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal_times: Option<Vec<f64>>,
    /// The cues for its gripper, in the order of time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<Vec<EventDoc>>,
}

/// A part changes hands. The gripper may act from `begin`, and must be done by `end`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Event"))]
#[serde(deny_unknown_fields, expecting = "an event with `action`, `part`, `begin` and `end`")]
pub(crate) struct EventDoc {
    /// What the robot does with the part.
    pub action: ActionDoc,
    /// An obstacle of the scene.
    pub part: String,
    /// When the tool arrives at its pose.
    pub begin: f64,
    /// When the dwell ends.
    pub end: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Action"))]
#[serde(rename_all = "lowercase")]
pub(crate) enum ActionDoc {
    Attach,
    Release,
}

/// Figures about the search. Other planners may add their own.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Stats"))]
#[serde(expecting = "figures such as `improvements`")]
pub(crate) struct StatsDoc {
    /// Reading files and preparing models, before the planning clock starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load_seconds: Option<f64>,
    /// The planning clock when the search ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub planning_seconds: Option<f64>,
    /// How many iterations the search ran.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(default, deserialize_with = "count")]
    pub iterations: Option<u64>,
    /// Planning seconds and arrival time of each better plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub improvements: Option<Vec<[f64; 2]>>,
}

/// Takes `10.0` too, as tools write it that know only one kind of number.
fn count<'de, D: serde::Deserializer<'de>>(reader: D) -> Result<Option<u64>, D::Error> {
    Ok(Option::<f64>::deserialize(reader)?.map(|count| count as u64))
}
