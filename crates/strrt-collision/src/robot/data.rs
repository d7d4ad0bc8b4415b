//! What a robot is made of, and what can be asked of it.

use std::sync::Arc;

use nalgebra::Isometry3;
use spacetime_core::Coordinate;

use super::chain::Chain;
use super::exemption::{self, Exemption};
use super::machine::Arm;
use super::part::{Part, SelfPair};
use super::payload::Payload;
use crate::model::semantics::Pairs;
use crate::rigid::{Rigid, Vector};
use crate::{Error, RobotModel};

/// A [`RobotModel`] with a name, a place and a choice of coordinates. Cloning is cheap.
///
/// ```
/// use strrt_collision::{Robot, RobotModel};
///
/// let model = RobotModel::from_urdf_str(
///     r#"<robot name="lift">
///          <link name="floor"/>
///          <link name="cabin"><collision><geometry><box size="1 1 2"/></geometry></collision></link>
///          <joint name="up" type="prismatic">
///            <parent link="floor"/><child link="cabin"/><axis xyz="0 0 1"/>
///            <limit lower="0" upper="9" velocity="2" effort="1"/>
///          </joint>
///        </robot>"#,
/// )?;
/// let lift = Robot::builder("lift", &model).build()?;
/// assert_eq!(lift.joint_names(), ["up"]);
/// assert_eq!(lift.link_pose("cabin", &[3.0])?.translation.z, 3.0);
/// assert_eq!(lift.space()?.travel_time(&[0.0], &[3.0]), 1.5);
/// # Ok::<(), strrt_collision::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Robot(pub(crate) Arc<RobotData>);

#[derive(Clone, Debug)]
pub(crate) struct RobotData {
    pub name: String,
    pub model: RobotModel,
    pub joint_names: Vec<String>,
    pub coordinates: Vec<Coordinate>,
    pub max_velocity: Vec<Option<f64>>,
    pub max_acceleration: Vec<Option<f64>>,
    /// The link below each coordinate, but for those of a planar base.
    pub driven: Vec<usize>,
    pub group: Option<String>,
    /// Links that the model takes to always touch, and that are apart at a start or a goal.
    pub parted: Pairs,
    pub warnings: Vec<String>,
    pub chain: Chain,
    /// Each link's frame in the chain, and its pose there.
    pub links: Vec<(usize, Rigid)>,
    pub payloads: Vec<Payload>,
    pub parts: Vec<Part>,
    pub self_pairs: Vec<SelfPair>,
    /// A ball in the world that holds the robot while no joint slides.
    pub workspace: (Vector, f64),
    /// While no joint slides, no part is further than this from the base or from a turning joint.
    pub reach: f64,
    /// Set for one of several arms of a machine.
    pub arm: Option<Arm>,
}

impl Robot {
    /// Its name in the scene.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its model.
    pub fn model(&self) -> &RobotModel {
        &self.0.model
    }

    /// The joint of each coordinate.
    pub fn joint_names(&self) -> &[String] {
        &self.0.joint_names
    }

    /// The range of each coordinate; infinite where neither the model nor the builder gave one.
    pub fn coordinates(&self) -> &[Coordinate] {
        &self.0.coordinates
    }

    /// The model's velocity limit for each coordinate, where it has one: the highest at which its joint
    /// and those that mimic it keep their own.
    pub fn max_velocity(&self) -> &[Option<f64>] {
        &self.0.max_velocity
    }

    /// The same for accelerations.
    pub fn max_acceleration(&self) -> &[Option<f64>] {
        &self.0.max_acceleration
    }

    /// What may surprise in how it was set up. See also [`RobotModel::warnings`] and [`Robot::caveats`].
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// What it carries.
    pub fn payloads(&self) -> &[Payload] {
        &self.0.payloads
    }

    /// The pairs of its links and payloads that have geometry but are not tested against each other, and
    /// why. [`World::allow_contact`](crate::World::allow_contact) can skip more.
    pub fn skipped_pairs(&self) -> impl Iterator<Item = (&str, &str, Exemption)> {
        let RobotData { model, payloads, parts, parted, .. } = &*self.0;
        let mut pairs = Vec::from_iter(
            exemption::pairs(model, payloads, parts, parted).filter_map(|(a, b, why)| Some((a, b, why?))),
        );
        pairs.sort_unstable_by_key(|&(a, b, _)| (a, b));
        pairs.into_iter().map(|(a, b, why)| (&*parts[a].name, &*parts[b].name, why))
    }

    /// The world pose of each of the model's links at `q`.
    ///
    /// # Panics
    /// Unless `q` has one value for each coordinate.
    pub fn link_poses(&self, q: &[f64]) -> Vec<Isometry3<f64>> {
        assert_eq!(q.len(), self.0.chain.dimension, "one value for each coordinate");
        let mut frames = Vec::new();
        self.0.chain.frames(q, &mut frames);
        self.0.links.iter().map(|(frame, offset)| (frames[*frame] * *offset).isometry()).collect()
    }

    /// The world pose of the link or payload `name` at `q`. Fails if there is none of that name, or
    /// unless `q` has one value for each coordinate.
    pub fn link_pose(&self, name: &str, q: &[f64]) -> Result<Isometry3<f64>, Error> {
        self.require_length("q", q)?;
        let payload = self.payloads().iter().find(|payload| payload.name == name);
        let (link, offset) = payload.map_or((name, Isometry3::identity()), |p| (&*p.link, p.origin));
        let names = || self.model().links().iter().map(|link| &*link.name);
        let index = names().position(|known| known == link);
        let index = index.ok_or_else(|| Error::unknown("link", "link", name, names()))?;
        Ok(self.link_poses(q)[index] * offset)
    }

    pub(super) fn require_length(&self, what: &str, q: &[f64]) -> Result<(), Error> {
        match (q.len(), self.0.chain.dimension) {
            (given, needed) if given == needed => Ok(()),
            (given, needed) => Err(Error::value(what, format!("has {given} values, but needs {needed}"))),
        }
    }
}

impl RobotData {
    /// A part's name in contacts and in allowed pairs.
    pub fn full_name(&self, part: usize) -> String {
        format!("{}/{}", self.name, self.parts[part].name)
    }
}
