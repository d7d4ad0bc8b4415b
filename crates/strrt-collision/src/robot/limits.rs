//! From the limits of a model's joints to those of a robot's coordinates.

use spacetime_core::{Drive, Problem, Space, SpaceBuilder};

use super::{Robot, RobotData};
use crate::files::listed;
use crate::{Error, Joint, RobotModel};

/// A space limits every acceleration or none, and so for jerk. A joint without a limit, among joints that have
/// one, takes this many seconds to reach its top speed, or its greatest acceleration.
const UNLIMITED_RAMP: f64 = 1e-3;

impl RobotModel {
    /// For each of `dimension` coordinates, the last of which are `driven`: the highest rate at which no
    /// joint that it moves exceeds its `limit`.
    pub(super) fn strictest(
        &self,
        driven: &[usize],
        dimension: usize,
        limit: impl Fn(&Joint) -> Option<f64>,
    ) -> Vec<Option<f64>> {
        let mut limits = vec![None::<f64>; dimension];
        for (index, link) in self.links().iter().enumerate() {
            let Some(joint) = &link.joint else { continue };
            let (leader, gain) = joint.mimic.map_or((index, 1.0), |m| (m.leader, m.multiplier.abs()));
            if let Some(i) = driven.iter().position(|link| *link == leader)
                && let Some(most) = limit(joint).map(|limit| limit / gain).filter(|most| most.is_finite())
            {
                let so_far = &mut limits[dimension - driven.len() + i];
                *so_far = Some(so_far.map_or(most, |other| other.min(most)));
            }
        }
        limits
    }
}

impl RobotData {
    /// Each coordinate that is a joint of the model, with that joint.
    pub(super) fn driven_joints(&self) -> impl Iterator<Item = (usize, &Joint)> {
        let joints = self.driven.iter().filter_map(|link| self.model.links()[*link].joint.as_ref());
        (self.coordinates.len() - self.driven.len()..).zip(joints)
    }
}

impl Robot {
    /// The space to plan in, with the model's ranges and its velocity, acceleration and jerk limits. For soft
    /// limits, call [`Robot::between`] first.
    ///
    /// Fails where a coordinate has no range or no velocity limit, as those of a planar base have none:
    /// use [`Robot::space_builder`] then.
    pub fn space(&self) -> Result<Space, Error> {
        for ((name, range), limit) in
            self.joint_names().iter().zip(self.coordinates()).zip(self.max_velocity())
        {
            if !(range.upper() - range.lower()).is_finite() {
                return Err(Error::value(name, "has no range; give it one with `RobotBuilder::limit`"));
            }
            if limit.is_none() {
                return Err(Error::value(name, "has no velocity limit; give one to `Robot::space_builder`"));
            }
        }
        self.space_builder().build().map_err(|error| Error::value(error.what(), error.why()))
    }

    /// Starts a space with the model's limits and [drive](Robot::drive), to which others can be added. The velocity limits are
    /// left to be given unless the model has them all.
    ///
    /// If some joints have an acceleration limit, each of the others gets its top speed in a millisecond,
    /// or 1,000 a second squared if it has no top speed. Jerk limits are completed in the same way, and count
    /// only in a model that has acceleration limits.
    pub fn space_builder(&self) -> SpaceBuilder {
        let mut builder = Space::builder(self.coordinates().iter().copied());
        if let Some(limits) = self.max_velocity().iter().copied().collect::<Option<Vec<_>>>() {
            builder = builder.max_velocity(limits);
        }
        if self.max_acceleration().iter().any(Option::is_some) {
            let each = self.max_acceleration().iter().zip(self.max_velocity());
            let each = each.map(|(own, speed)| own.unwrap_or(Self::unlimited_change(speed.unwrap_or(1.0))));
            let (limits, jerks) = (Vec::from_iter(each), self.strictest(|joint| joint.max_jerk));
            if jerks.iter().any(Option::is_some) {
                let each = jerks
                    .iter()
                    .zip(&limits)
                    .map(|(own, limit)| own.unwrap_or(Self::unlimited_change(*limit)));
                builder = builder.max_jerk(Vec::from_iter(each));
            }
            builder = builder.max_acceleration(limits);
        }
        self.drive().into_iter().fold(builder, SpaceBuilder::drive)
    }

    /// The differential drive that the SRDF gives its first three coordinates, which are those of a planar base
    /// or of a planar joint.
    pub fn drive(&self) -> Option<Drive> {
        let joints = &self.model().0.srdf.as_ref()?.differential;
        joints.iter().any(|joint| self.begins_with(joint)).then(Drive::differential)
    }

    /// The names of a planar joint's coordinates.
    fn planar_names(&self, joint: &String) -> [String; Drive::COORDINATES] {
        let name = if self.model().planar_root() == Some(joint) { "base" } else { joint };
        ["x", "y", "theta"].map(|axis| format!("{name}/{axis}"))
    }

    fn begins_with(&self, planar_joint: &String) -> bool {
        self.joint_names().starts_with(&self.planar_names(planar_joint))
    }

    /// What stands for no limit on the change of a velocity or an acceleration that has this limit.
    #[doc(hidden)]
    pub fn unlimited_change(limit: f64) -> f64 {
        limit / UNLIMITED_RAMP
    }

    /// As [`Robot::max_velocity`], for any `limit` on a rate of each joint.
    #[doc(hidden)]
    pub fn strictest(&self, limit: impl Fn(&Joint) -> Option<f64>) -> Vec<Option<f64>> {
        self.model().strictest(&self.0.driven, self.coordinates().len(), limit)
    }

    /// What its files ask of a motion, and a plan for it does not keep: the ranges of mimic
    /// joints, passive joints, and differential drives that are not its first coordinates.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        let mut report = |names: Vec<&String>, what: &str| {
            let names = listed(names.iter().map(|name| format!("`{name}`")), ", ");
            caveats.extend(names.map(|names| format!("{what}: {names}")));
        };
        let names = self.joint_names();
        if let Some(srdf) = &self.model().0.srdf {
            report(
                names.iter().filter(|name| srdf.passive.contains(name)).collect(),
                "these joints are passive and have no motor, but a plan moves them unless they are locked",
            );
            let drives = |joint: &&String| {
                !self.begins_with(joint)
                    && self.planar_names(joint)[..Drive::YAW].iter().any(|name| names.contains(name))
            };
            report(
                srdf.differential.iter().filter(drives).collect(),
                "the SRDF's motion model `diff_drive` is kept only for a joint whose x, y and theta are the first \
                 coordinates, so a plan may slide these sideways",
            );
        }
        caveats
            .extend(listed(self.model().joints().filter_map(|joint| self.overrun(joint)), "; ").map(
                |overruns| format!("the ranges of joints that follow another are not kept: {overruns}"),
            ));
        caveats
    }

    /// How a mimic joint can leave its own range. Files often get that range wrong, so it binds nothing.
    fn overrun(&self, follower: &Joint) -> Option<String> {
        let (mimic, (lower, upper)) = (follower.mimic?, follower.range?);
        let (_, (i, leader)) =
            self.0.driven.iter().zip(self.0.driven_joints()).find(|(link, _)| **link == mimic.leader)?;
        let range = self.coordinates()[i];
        let ends =
            if range.wraps() { [f64::NEG_INFINITY, f64::INFINITY] } else { [range.lower(), range.upper()] };
        let [a, b] = ends.map(|q| mimic.multiplier * q + mimic.offset);
        let (least, most) = (a.min(b), a.max(b));
        (least < lower - Problem::POSITION_TOLERANCE || most > upper + Problem::POSITION_TOLERANCE).then(
            || {
                let (name, leader) = (&follower.name, &leader.name);
                format!(
                    "`{name}` has {lower} to {upper}, but `{leader}` takes it from {least:.4} to {most:.4}"
                )
            },
        )
    }
}
