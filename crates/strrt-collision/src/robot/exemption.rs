//! Which pairs of a robot's own parts are not tested against each other.

use super::Payload;
use super::part::Part;
use crate::RobotModel;

/// Why two links or payloads of one robot are not tested against each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Exemption {
    /// No coordinate moves one against the other.
    Rigid,
    /// One is the nearest link above the other that has collision geometry.
    Adjacent,
    /// The SRDF says so.
    Srdf,
    /// There is no SRDF, and they touch in every configuration that was tried.
    AlwaysTouching,
    /// One is a payload that [may touch](Payload::touches) the other.
    Payload,
}

/// Each pair of `parts`, the lesser index first, with the reason if it is skipped. The parts are the
/// links that have geometry, then the payloads; those furthest from the base come first.
pub(super) fn pairs<'a>(
    model: &'a RobotModel,
    payloads: &'a [Payload],
    parts: &'a [Part],
) -> impl Iterator<Item = (usize, usize, Option<Exemption>)> + 'a {
    let links = model.links();
    let solid = Vec::from_iter((0..links.len()).filter(|link| !links[*link].collisions.is_empty()));
    let solid_parent = |link: usize| {
        let mut above = std::iter::successors(links[link].joint.as_ref(), |j| links[j.parent].joint.as_ref());
        above.find(|joint| !links[joint.parent].collisions.is_empty()).map(|joint| joint.parent)
    };
    let exemption = move |a: usize, b: usize| {
        let may_touch = |payload: usize, part: usize| {
            payload.checked_sub(solid.len()).is_some_and(|i| payloads[i].touches.contains(&parts[part].name))
        };
        match (solid.get(a), solid.get(b)) {
            _ if parts[a].frame == parts[b].frame => Some(Exemption::Rigid),
            (Some(&a), Some(&b)) if solid_parent(b) == Some(a) => Some(Exemption::Adjacent),
            (Some(&a), Some(&b)) => {
                let why = if model.has_srdf() { Exemption::Srdf } else { Exemption::AlwaysTouching };
                model.0.disabled.binary_search(&(a, b)).is_ok().then_some(why)
            }
            _ => (may_touch(a, b) || may_touch(b, a)).then_some(Exemption::Payload),
        }
    };
    (0..parts.len())
        .rev()
        .flat_map(|b| (0..b).map(move |a| (a, b)))
        .map(move |(a, b)| (a, b, exemption(a, b)))
}
