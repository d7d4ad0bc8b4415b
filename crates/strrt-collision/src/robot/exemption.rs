//! Which pairs of a robot's own parts are not tested against each other.

use super::Payload;
use super::part::{Part, SelfPair};
use crate::model::semantics::Pairs;
use crate::{JointKind, RobotModel};

/// Why two links or payloads of one robot are not tested against each other.
///
/// A pair in an SRDF's `enable_collisions` is tested unless it is [rigid](Exemption::Rigid).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Exemption {
    /// No coordinate moves one against the other.
    Rigid,
    /// One is the nearest link above the other that has collision geometry, and only one joint between
    /// them can move.
    Adjacent,
    /// The SRDF says so.
    Srdf,
    /// There is no SRDF, and they touch in every configuration that was tried.
    AlwaysTouching,
    /// One is a payload that [may touch](Payload::touches) the other.
    Payload,
    /// They would be adjacent, but several joints between them move, as in a ball joint; and they touch
    /// at rest and in nine of ten configurations that were tried.
    ByDesign,
}

impl Exemption {
    /// Whether it rests on trials, which one configuration can refute.
    fn is_sampled(self) -> bool {
        matches!(self, Self::AlwaysTouching | Self::ByDesign)
    }
}

impl RobotModel {
    /// Why two links that have geometry are not tested, however the robot is set up.
    pub(crate) fn exemption(&self, a: usize, b: usize) -> Option<Exemption> {
        self.exemption_if_touching(a, b).filter(|why| !why.is_sampled() || self.0.touching.contains((a, b)))
    }

    /// What [`RobotModel::exemption`] would be if the two links always touched.
    pub(crate) fn exemption_if_touching(&self, a: usize, b: usize) -> Option<Exemption> {
        match (&self.0.srdf, self.joints_between_neighbours(a.min(b), a.max(b))) {
            (Some(srdf), _) if srdf.enabled.contains((a, b)) => None,
            (_, Some(0 | 1)) => Some(Exemption::Adjacent),
            (Some(srdf), _) if srdf.disabled.contains((a, b)) => Some(Exemption::Srdf),
            (_, Some(_)) => Some(Exemption::ByDesign),
            (Some(_), None) => None,
            (None, None) => Some(Exemption::AlwaysTouching),
        }
    }

    /// How many joints can move between two links, if `upper` is the nearest above `lower` with geometry.
    fn joints_between_neighbours(&self, upper: usize, lower: usize) -> Option<usize> {
        let (mut link, mut moving) = (&self.links()[lower], 0);
        loop {
            let joint = link.joint.as_ref()?;
            moving += usize::from(joint.kind != JointKind::Fixed);
            link = &self.links()[joint.parent];
            if !link.collisions.is_empty() {
                return (joint.parent == upper).then_some(moving);
            }
        }
    }

    /// The link of each of a robot's first parts.
    pub(crate) fn solid_links(&self) -> Vec<usize> {
        (0..self.links().len()).filter(|link| !self.links()[*link].collisions.is_empty()).collect()
    }
}

/// Each pair of `parts`, the lesser index first, with the reason if it is skipped. The parts are the
/// links that have geometry, then the payloads; those furthest from the base come first. The links in
/// `parted` have been seen apart.
pub(super) fn pairs<'a>(
    model: &'a RobotModel,
    payloads: &'a [Payload],
    parts: &'a [Part],
    parted: &'a Pairs,
) -> impl Iterator<Item = (usize, usize, Option<Exemption>)> + 'a {
    let solid = model.solid_links();
    let exemption = move |a: usize, b: usize| {
        let may_touch = |payload: usize, part: usize| {
            payload.checked_sub(solid.len()).is_some_and(|i| payloads[i].touches.contains(&parts[part].name))
        };
        match (solid.get(a), solid.get(b)) {
            _ if parts[a].frame == parts[b].frame => Some(Exemption::Rigid),
            (Some(&a), Some(&b)) => model.exemption(a, b).filter(|_| !parted.contains((a, b))),
            _ => (may_touch(a, b) || may_touch(b, a)).then_some(Exemption::Payload),
        }
    };
    (0..parts.len())
        .rev()
        .flat_map(|b| (0..b).map(move |a| (a, b)))
        .map(move |(a, b)| (a, b, exemption(a, b)))
}

/// Those of [`pairs`] that are not skipped.
pub(super) fn tested(
    model: &RobotModel,
    payloads: &[Payload],
    parts: &[Part],
    parted: &Pairs,
) -> Vec<SelfPair> {
    let tested = pairs(model, payloads, parts, parted).filter(|(.., why)| why.is_none());
    tested.map(|(a, b, _)| SelfPair::new(parts, a, b)).collect()
}
