//! Several robots that are groups of joints of one machine.

use std::sync::Arc;

use super::machine::{Arm, Machine};
use super::{Robot, RobotData};
use crate::Error;
use crate::rigid::Rigid;

/// Two entries place a link alike if no number of its pose differs by more than this.
const SAME_POSE: f64 = 1e-9;

impl Robot {
    /// Makes robots on one model and base the arms of one machine, and returns them in the same order.
    ///
    /// Each arm then has only the links that its coordinates move, and those that none moves. In a
    /// [`World`](crate::World), the arms are tested against each other as links of one robot are: with the
    /// model's skipped pairs, and with no clearance.
    ///
    /// Fails if the models or bases differ, if two arms move one link, or if they lock a joint above a link
    /// that none moves at different values.
    pub fn arms_of_one_body(robots: &[Self]) -> Result<Vec<Self>, Error> {
        let Some(first) = robots.first() else { return Ok(Vec::new()) };
        robots.iter().try_for_each(|robot| require_same_model(first, robot))?;
        let movers = (0..first.0.links.len()).map(|link| mover(robots, link)).collect::<Result<_, _>>()?;
        let parted = robots.iter().flat_map(|robot| robot.0.parted.iter()).collect();
        let whole = Self::builder("", first.model()).build()?;
        let whole = Self(Arc::new(RobotData { parted, ..Arc::unwrap_or_clone(whole.0) }));
        let skipped =
            whole.skipped_pairs().flat_map(|(a, b, _)| [(a.into(), b.into()), (b.into(), a.into())]);
        let (mut skipped, names) = (Vec::from_iter(skipped), robots.iter().map(|robot| robot.name().into()));
        skipped.sort_unstable();
        let machine = Arc::new(Machine { names: names.collect(), movers, skipped });
        let arms = robots.iter().zip(0..);
        arms.map(|(robot, index)| robot.as_arm(Arm { machine: machine.clone(), index })).collect()
    }

    /// Whether one of the model's links, by its index, is this robot's to show. Among
    /// [arms of one body](Robot::arms_of_one_body), a link is that of the arm that moves it, or else the first's.
    pub fn owns_link(&self, link: usize) -> bool {
        link < self.0.links.len()
            && self.0.arm.as_ref().is_none_or(|arm| arm.machine.movers[link].unwrap_or(0) == arm.index)
    }

    fn as_arm(&self, arm: Arm) -> Result<Self, Error> {
        let links = self.model().links();
        let is_foreign = |name: &str| (0..links.len()).any(|i| links[i].name == name && arm.is_foreign(i));
        if let Some(payload) = self.payloads().iter().find(|payload| is_foreign(&payload.link)) {
            let (name, link) = (&payload.name, &payload.link);
            return Err(refusal(format!(
                "`{}` carries `{name}` on `{link}`, which another arm moves",
                self.name()
            )));
        }
        let mut robot = (*self.0).clone();
        robot.parts.iter_mut().for_each(|part| part.is_foreign = is_foreign(&part.name));
        robot.self_pairs.retain(|pair| !pair.parts.iter().any(|part| robot.parts[*part].is_foreign));
        Ok(Self(Arc::new(RobotData { arm: Some(arm), ..robot })))
    }
}

impl RobotData {
    /// Whether both are arms of one machine.
    pub fn shares_body(&self, other: &Self) -> bool {
        matches!((&self.arm, &other.arm), (Some(a), Some(b)) if a.machine.names == b.machine.names)
    }

    /// Whether the part is a link of a machine that no arm moves, which every arm has.
    pub fn is_common(&self, part: usize) -> bool {
        self.arm.is_some() && self.parts[part].is_fixed() && self.payload(part).is_none()
    }

    /// For two arms of one machine: whether a part of each is not tested against the other.
    pub fn skips(&self, part: usize, other: &Self, other_part: usize) -> bool {
        let names = (&*self.parts[part].name, &*other.parts[other_part].name);
        let may_touch = |robot: &Self, part: usize, name: &str| {
            robot.payload(part).is_some_and(|payload| payload.touches.iter().any(|touched| touched == name))
        };
        let is_listed =
            |arm: &Arm| arm.machine.skipped.binary_search_by(|(a, b)| (&**a, &**b).cmp(&names)).is_ok();
        // An arm tests the common links among its own pairs.
        other.is_common(other_part)
            || may_touch(self, part, names.1)
            || may_touch(other, other_part, names.0)
            || self.arm.as_ref().is_some_and(is_listed)
    }
}

fn refusal(why: String) -> Error {
    Error::value("body", why)
}

fn require_same_model(first: &Robot, robot: &Robot) -> Result<(), Error> {
    let [a, b] = [first, robot].map(|robot| robot.model().links().iter().map(|link| &link.name));
    let what = if !a.eq(b) {
        "URDF"
    } else if first.model().has_srdf() != robot.model().has_srdf() {
        "SRDF"
    } else if !are_alike(first.0.chain.base, robot.0.chain.base) {
        "base"
    } else {
        return Ok(());
    };
    Err(refusal(format!(
        "`{}` and `{}` are one machine, but differ in their {what}",
        first.name(),
        robot.name()
    )))
}

/// The one robot whose coordinates move the link.
fn mover(robots: &[Robot], link: usize) -> Result<Option<usize>, Error> {
    let name = &robots[0].model().links()[link].name;
    let mut movers = (0..robots.len()).filter(|i| robots[*i].0.links[link].0 != 0);
    let misplaces = |robot: &&Robot| !are_alike(robot.0.links[link].1, robots[0].0.links[link].1);
    match (movers.next(), movers.next(), robots.iter().find(misplaces)) {
        (Some(a), Some(b), _) => Err(refusal(format!(
            "`{}` and `{}` both move the link `{name}`; the arms of a body share no joint, and none carries \
             another. Lock the joints above both, or plan the two as one robot",
            robots[a].name(),
            robots[b].name()
        ))),
        (None, _, Some(other)) => Err(refusal(format!(
            "`{}` and `{}` put the link `{name}` in different places; lock its joint at one value in both",
            robots[0].name(),
            other.name()
        ))),
        (mover, ..) => Ok(mover),
    }
}

fn are_alike(a: Rigid, b: Rigid) -> bool {
    a.origin.abs_diff_eq(b.origin, SAME_POSE) && a.axes.abs_diff_eq(b.axes, SAME_POSE)
}
