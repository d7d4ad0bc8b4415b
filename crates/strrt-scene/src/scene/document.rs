//! The scene file as it is written. The doc comments are the descriptions in its JSON Schema.

use serde::{Deserialize, Serialize};

use super::forms::{Named, Numbers, Values};
use super::goal::document::GoalDoc;
use super::points::PointList;

/// A strrt scene. Units are metres, radians and seconds; paths are relative to this file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Scene"))]
#[serde(deny_unknown_fields, expecting = "a scene with `version` and `robots`")]
pub(crate) struct SceneDoc {
    /// Where an editor finds this schema.
    #[serde(rename = "$schema")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schema: Option<String>,
    /// The version of the format: 1.
    #[serde(serialize_with = "super::forms::whole")]
    #[cfg_attr(test, schemars(extend("const" = 1)))]
    pub version: f64,
    /// Free text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// The least gap to obstacles and other robots. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clearance: Option<f64>,
    /// The folder of each package that a package:// URI names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub package_paths: Option<Named<String>>,
    /// Robots to plan, and robots whose motion is known.
    pub robots: Vec<RobotDoc>,
    /// The names of all robots to plan, by priority. Default: found while planning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<Vec<String>>,
    /// Things that stand, move, appear or vanish.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub obstacles: Option<Vec<ObstacleDoc>>,
    /// A file whose objects are more obstacles.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moveit_scene: Option<MoveItSceneDoc>,
    /// Pairs that may touch. Each name is that of an obstacle, a robot, or robot/link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub allowed_contacts: Option<Vec<Vec<String>>>,
}

impl SceneDoc {
    /// The names that its robots and obstacles are given.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let obstacles = self.obstacles.iter().flatten().filter_map(|obstacle| obstacle.name.as_deref());
        self.robots.iter().map(|robot| &*robot.name).chain(obstacles)
    }

    /// Writes out the names that come from places in the list, so that they outlast a change of it.
    pub fn name_obstacles(&mut self) {
        let all = self.obstacles.iter_mut().flatten().enumerate();
        all.filter(|(_, obstacle)| obstacle.name.is_none())
            .for_each(|(i, obstacle)| obstacle.name = Some(obstacle.name_at(i)));
    }
}

/// A `urdf` or a `ball`, with either `start` and `goal` or a `trajectory`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Robot"))]
#[serde(deny_unknown_fields, expecting = "a robot with `name`, and `urdf` or `ball`")]
pub(crate) struct RobotDoc {
    /// Unique among robots and obstacles.
    pub name: String,
    /// The URDF file, or its text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub urdf: Option<String>,
    /// An SRDF file or its text, for its `disable_collisions`, groups and states.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub srdf: Option<String>,
    /// Where the URDF's root stands.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub base: Option<PoseDoc>,
    /// Puts the URDF on a base that drives in x and y and turns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub planar_base: Option<PlanarBaseDoc>,
    /// A ball in any number of dimensions, in place of a URDF.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ball: Option<BallDoc>,
    /// The coordinates, in order. Default: each movable joint that is neither a mimic nor locked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joints: Option<Vec<String>>,
    /// In place of `joints`: a group of the SRDF.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// Values of the other joints. Default 0, or the nearest limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub locked: Option<Named<f64>>,
    /// Shapes that its links carry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub payloads: Option<Vec<PayloadDoc>>,
    /// MoveIt's joint_limits.yaml, or a ROS 2 parameter file that holds the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joint_limits: Option<String>,
    /// The least and greatest value of joints, within the URDF's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position_limits: Option<Named<Vec<f64>>>,
    /// One limit, or one for each coordinate. Default: the URDF's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_velocity: Option<Numbers>,
    /// For a ball: a limit on its Euclidean speed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_speed: Option<f64>,
    /// One limit, or one for each coordinate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_acceleration: Option<Numbers>,
    /// One limit, or one for each coordinate; needs `max_acceleration`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_jerk: Option<Numbers>,
    /// The configuration to plan from: a list, or joint name to value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Values>,
    /// A state of the SRDF to plan from. `start` then gives only the coordinates that it leaves out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_state: Option<String>,
    /// When the robot may first move. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_time: Option<f64>,
    /// The velocity at the start; needs `max_acceleration`. Default: at rest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_velocity: Option<Values>,
    /// The acceleration at the start; needs `max_jerk`. Default: none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_acceleration: Option<Values>,
    /// Whether a start inside the clearance may be left, with a gap that never shrinks. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leave_clearance: Option<bool>,
    /// Limits on the speed of links' origins, in metres a second.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_link_speed: Option<Named<f64>>,
    /// A name that the arms of one machine share. They have the same `urdf` and `base`, and no joint in common.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<String>,
    /// Where and when to arrive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal: Option<GoalDoc>,
    /// In place of `goal`: goals to reach in turn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goals: Option<Vec<GoalDoc>>,
    /// The robot's known motion.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trajectory: Option<MotionDoc>,
    /// How far it may stray from its `trajectory`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<UncertaintyDoc>,
}

/// A position and a rotation.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Pose"))]
#[serde(deny_unknown_fields, expecting = "a pose with `position`, and `orientation` or `rpy`")]
pub(crate) struct PoseDoc {
    /// x, y, z. Default: the origin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<Vec<f64>>,
    /// A quaternion x, y, z, w.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orientation: Option<Vec<f64>>,
    /// Roll, pitch and yaw about the fixed axes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rpy: Option<Vec<f64>>,
}

/// A base that drives in the plane. Its coordinates base/x, base/y and base/theta come first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "PlanarBase"))]
#[serde(deny_unknown_fields, expecting = "a planar base with `lower` and `upper`")]
pub(crate) struct PlanarBaseDoc {
    /// The least x and y.
    pub lower: Vec<f64>,
    /// The greatest x and y.
    pub upper: Vec<f64>,
    /// A differential drive moves only along its own x axis, and turns. Default: as the SRDF says, or holonomic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drive: Option<DriveType>,
    /// Whether a differential drive may go backwards. Default true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reverse: Option<bool>,
    /// One limit, or one each for x, y and theta; for a differential drive also two, forwards and turning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_velocity: Option<Numbers>,
    /// One limit, or one each for x, y and theta; for a differential drive also two, forwards and turning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_acceleration: Option<Numbers>,
    /// One limit, or one each for x, y and theta; for a differential drive also two, forwards and turning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_jerk: Option<Numbers>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum DriveType {
    Holonomic,
    Differential,
}

/// A shape fixed to a link.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Payload"))]
#[serde(deny_unknown_fields, expecting = "a payload with `name`, `link` and `shape`")]
pub(crate) struct PayloadDoc {
    /// Unique among the robot's links and payloads.
    pub name: String,
    /// The link that carries it.
    pub link: String,
    /// What it looks like.
    pub shape: ShapeDoc,
    /// x, y, z in the link's frame. Default: its origin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<Vec<f64>>,
    /// A quaternion x, y, z, w.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orientation: Option<Vec<f64>>,
    /// Roll, pitch and yaw about the fixed axes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rpy: Option<Vec<f64>>,
    /// The robot's links and payloads that it may touch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub touches: Option<Vec<String>>,
}

/// A ball whose centre stays within bounds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Ball"))]
#[serde(deny_unknown_fields, expecting = "a ball with `radius`, `lower` and `upper`")]
pub(crate) struct BallDoc {
    /// 0 is a point.
    pub radius: f64,
    /// The least value of each coordinate.
    pub lower: Vec<f64>,
    /// The greatest value of each coordinate.
    pub upper: Vec<f64>,
}

/// `times` and `positions`, a `file` or a `plan`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Motion"))]
#[serde(deny_unknown_fields, expecting = "a motion with `times` and `positions`, or `file`")]
pub(crate) struct MotionDoc {
    /// Rising; a row may be repeated exactly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub times: Option<Vec<f64>>,
    /// One for each time, joined by straight lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub positions: Option<Vec<Vec<f64>>>,
    /// One for each time; the positions are then joined by cubic Hermite splines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub velocities: Option<Vec<Vec<f64>>>,
    /// For an obstacle: a quaternion x, y, z, w for each time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orientations: Option<Vec<Vec<f64>>>,
    /// A CSV file with a time column and a column for each coordinate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// For a robot: a plan file that moves a robot of the same name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan: Option<String>,
    /// For a robot: whether its angles were wrapped into one turn, so that each step is the short way round.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unwrap: Option<bool>,
}

/// MoveIt's .scene file, and where its planning frame is.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "MoveItScene"))]
#[serde(deny_unknown_fields, expecting = "`file`, and perhaps a pose")]
pub(crate) struct MoveItSceneDoc {
    /// The .scene file.
    pub file: String,
    /// x, y, z. Default: the origin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<Vec<f64>>,
    /// A quaternion x, y, z, w.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orientation: Option<Vec<f64>>,
    /// Roll, pitch and yaw about the fixed axes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rpy: Option<Vec<f64>>,
}

/// A shape with a fixed pose or a known motion.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Obstacle"))]
#[serde(deny_unknown_fields, expecting = "an obstacle with `shape`")]
pub(crate) struct ObstacleDoc {
    /// Unique among robots and obstacles. Default: its place in the list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// What it looks like.
    pub shape: ShapeDoc,
    /// Of the shape's centre, or of the origin of a mesh's, cloud's or map's frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<Vec<f64>>,
    /// A quaternion x, y, z, w.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orientation: Option<Vec<f64>>,
    /// Roll, pitch and yaw about the fixed axes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rpy: Option<Vec<f64>>,
    /// Its known motion, which replaces the fixed values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub motion: Option<MotionDoc>,
    /// The spans from, to in which it exists; null is open. Default: always.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub active: Option<Vec<Vec<Option<f64>>>>,
    /// The least gap to it, in place of the scene's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clearance: Option<f64>,
    /// How far it may stray from its predicted place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<UncertaintyDoc>,
}

/// A margin that adds to the clearance, and grows with time.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Uncertainty"))]
#[serde(deny_unknown_fields, expecting = "an uncertainty with `seen_at`, `rate` and `cap`")]
pub(crate) struct UncertaintyDoc {
    /// When the body was last seen. Until then the margin is 0.
    pub seen_at: f64,
    /// How fast the margin grows, in metres a second.
    pub rate: f64,
    /// The greatest margin.
    pub cap: f64,
}

impl ObstacleDoc {
    /// Its name, where it has this place in the list.
    pub fn name_at(&self, place: usize) -> String {
        self.name.clone().unwrap_or_else(|| format!("obstacles[{place}]"))
    }
}

/// A shape, with the keys of its `type`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "Shape"))]
#[serde(deny_unknown_fields, expecting = "a shape with `type`")]
pub(crate) struct ShapeDoc {
    /// The kind of shape.
    #[serde(rename = "type")]
    pub kind: ShapeType,
    /// Of a sphere, a cylinder, a capsule, or each point of a cloud.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
    /// The full extents of a box.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<Vec<f64>>,
    /// Of a cylinder or a capsule, along z and without the caps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    /// For a mesh: STL, OBJ, COLLADA or MoveIt's .scene. For points: PLY or PCD. For a map: its YAML file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Of a mesh or a cloud: one factor, or one for each axis. Default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<Numbers>,
    /// Of a closed mesh: whether what is wholly inside touches it. Default: only its triangles count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solid: Option<bool>,
    /// Which mesh of a .scene file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub object: Option<String>,
    /// In place of a cloud's `file`: x, y, z of each point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub points: Option<PointList>,
    /// For a cloud: removes the points that are on the robots themselves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub self_filter: Option<SelfFilterDoc>,
    /// Of a map's walls, which stand on z = 0. Balls need none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<f64>,
    /// For a map: whether its unknown cells are free. Default: they are blocked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub allow_unknown: Option<bool>,
}

/// Which points of a cloud are on the robots.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "SelfFilter"))]
#[serde(deny_unknown_fields, expecting = "`{}`, or `padding` and `configurations`")]
pub(crate) struct SelfFilterDoc {
    /// How far a point's sphere may be from a robot. Default: the clearance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub padding: Option<f64>,
    /// Robot name to its configuration when the cloud was taken. Default: each robot's at the start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub configurations: Option<Named<Values>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum ShapeType {
    #[default]
    Sphere,
    Box,
    Cylinder,
    Capsule,
    Mesh,
    Points,
    Map,
}
