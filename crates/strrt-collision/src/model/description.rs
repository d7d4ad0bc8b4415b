//! Links, joints and what else a model holds.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use nalgebra::{Isometry3, UnitVector3};

use super::semantics::{GroupState, Pairs, Semantics};
use crate::{Packages, Shape};

/// A tree of links and joints with collision geometry. Cloning is cheap, and clones share the
/// preparation of that geometry.
#[derive(Clone, Debug)]
pub struct RobotModel(pub(crate) Arc<ModelData>);

#[derive(Debug)]
pub(crate) struct ModelData {
    pub name: String,
    /// Parents come before their children; the root is first.
    pub links: Vec<Link>,
    /// The links that have a joint, in the order of those joints in the file.
    pub file_order: Vec<usize>,
    pub srdf: Option<Semantics>,
    /// The pairs that were found to touch however the joints are set, of those that may be exempt for it.
    pub touching: Pairs,
    pub source: UrdfSource,
    /// For each link, its geometry as prepared for collision tests.
    pub skins: std::sync::OnceLock<Vec<Option<crate::shape::cover::Skin>>>,
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

/// What a model keeps so that it can read its visuals later.
pub(crate) struct UrdfSource {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub packages: Packages,
}

impl fmt::Debug for UrdfSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}

/// A rigid body of a [`RobotModel`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Link {
    /// Its name in the URDF.
    pub name: String,
    /// The joint above it; only the root has none.
    pub joint: Option<Joint>,
    /// Its collision geometry.
    pub collisions: Vec<Geometry>,
}

/// A shape fixed to a link.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Geometry {
    /// Its pose in the link's frame.
    pub origin: Isometry3<f64>,
    /// The shape, with any scale applied.
    pub shape: Shape,
}

/// A shape to draw on a link.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Visual {
    /// Its pose in the link's frame.
    pub origin: Isometry3<f64>,
    /// The shape, with any scale applied.
    pub shape: Shape,
    /// Red, green, blue and opacity from 0 to 1, if the URDF gives them.
    pub color: Option<[f64; 4]>,
}

/// How a link hangs from its parent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Joint {
    /// Its name in the URDF.
    pub name: String,
    /// How it moves.
    pub kind: JointKind,
    /// The parent, as an index into [`RobotModel::links`].
    pub parent: usize,
    /// The child's frame in the parent's when the joint is at zero.
    pub origin: Isometry3<f64>,
    /// What it turns about or slides along, in the child's frame.
    pub axis: UnitVector3<f64>,
    /// Its least and greatest value, if the file gives them.
    pub range: Option<(f64, f64)>,
    /// Its velocity limit, if the file gives a positive one.
    pub max_velocity: Option<f64>,
    /// The lower of its acceleration and deceleration limits, if the file gives a positive one.
    pub max_acceleration: Option<f64>,
    /// Its jerk limit, if the file gives a positive one.
    pub max_jerk: Option<f64>,
    /// The soft limits of its safety controller, if they are narrower than [`Joint::range`]. An end
    /// that the file leaves out is infinite.
    pub soft_range: Option<(f64, f64)>,
    /// The joint that it follows, if any.
    pub mimic: Option<Mimic>,
}

/// How a [`Joint`] moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JointKind {
    /// Not at all.
    Fixed,
    /// It turns within limits.
    Revolute,
    /// It turns without limits.
    Continuous,
    /// It slides.
    Prismatic,
}

/// A joint's value as `multiplier × leader + offset`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Mimic {
    /// The link whose joint leads. That joint moves, and is no mimic itself.
    pub leader: usize,
    /// The factor on the leader's value.
    pub multiplier: f64,
    /// The value when the leader is at zero.
    pub offset: f64,
}

impl RobotModel {
    /// The robot's name in the URDF.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The links; the root is first, and parents come before their children.
    pub fn links(&self) -> &[Link] {
        &self.0.links
    }

    /// Whether an SRDF was read with the URDF.
    pub fn has_srdf(&self) -> bool {
        self.0.srdf.is_some()
    }

    /// The names of the SRDF's groups, in the file's order.
    pub fn group_names(&self) -> impl Iterator<Item = &str> {
        self.0.srdf.iter().flat_map(|srdf| &srdf.groups).map(|(name, _)| name.as_str())
    }

    /// The joints of an SRDF group, in its order, without fixed and mimic joints.
    pub fn group(&self, name: &str) -> Option<&[String]> {
        self.0.srdf.as_ref()?.groups.iter().find(|group| group.0 == name).map(|group| &group.1[..])
    }

    /// The names of the SRDF's states, in the file's order.
    pub fn state_names(&self) -> impl Iterator<Item = &str> {
        self.0.srdf.iter().flat_map(|srdf| &srdf.joined_states).map(|(name, _)| name.as_str())
    }

    /// The joints that an SRDF state sets, with their values, without fixed and mimic joints.
    /// States of one name in several groups are joined; where they disagree, the first holds.
    /// [`Robot::named_state`](crate::Robot::named_state) takes the state of the robot's own group.
    pub fn named_state(&self, name: &str) -> Option<&[(String, f64)]> {
        self.0.srdf.as_ref()?.joined_states.iter().find(|state| state.0 == name).map(|state| &state.1[..])
    }

    /// The SRDF's states, each with its group, in the file's order.
    pub fn group_states(&self) -> &[GroupState] {
        self.0.srdf.as_ref().map_or(&[], |srdf| &srdf.states)
    }

    /// The name of the SRDF's planar virtual joint, which a planar base stands for.
    #[doc(hidden)]
    pub fn planar_root(&self) -> Option<&str> {
        let root = self.0.srdf.as_ref()?.mobile_root.as_ref()?;
        root.is_planar.then_some(&*root.name)
    }

    /// The joints, parents first.
    pub fn joints(&self) -> impl Iterator<Item = &Joint> + Clone {
        self.links().iter().filter_map(|link| link.joint.as_ref())
    }

    /// Every file that the model was read from: the URDF, the SRDF, then each collision mesh once.
    pub fn files(&self) -> &[PathBuf] {
        &self.0.files
    }

    /// What was odd in the files but did not stop them from being read, each with its file.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }
}
