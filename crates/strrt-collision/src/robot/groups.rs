//! A robot's use of the groups and states of its SRDF.

use std::cmp::Reverse;

use super::Robot;
use crate::files::{listed, suggestion};
use crate::{Error, GroupState, RobotModel};

pub(super) fn joints<'a>(model: &'a RobotModel, group: &str) -> Result<&'a [String], Error> {
    model.group(group).ok_or_else(|| missing(model, "group", group, model.group_names().collect()))
}

fn missing(model: &RobotModel, kind: &str, name: &str, known: Vec<&str>) -> Error {
    let hint = suggestion(name, known.iter().copied());
    let why = match listed(known.into_iter().map(String::from), ", ") {
        _ if !model.has_srdf() => format!("names a {kind} of the SRDF, but this robot has no `srdf`"),
        None => format!("there is no {kind} `{name}`: the SRDF has no {kind}s"),
        Some(known) if hint.is_empty() => format!("there is no {kind} `{name}`; the SRDF has {known}"),
        Some(_) => format!("there is no {kind} `{name}`{hint}"),
    };
    Error::value(kind, why)
}

/// A warning if MoveIt has the joints above `driven` in another order. It walks the tree depth first,
/// and takes the joints below a link by name.
pub(super) fn doubt_about_order(model: &RobotModel, group: &str, driven: &[usize]) -> Option<String> {
    let links = model.links();
    let path = |link: &usize| {
        let above =
            std::iter::successors(links[*link].joint.as_ref(), |joint| links[joint.parent].joint.as_ref());
        let mut names = Vec::from_iter(above.map(|joint| &*joint.name));
        names.reverse();
        names
    };
    let mut theirs = driven.to_vec();
    theirs.sort_by_cached_key(path);
    let names = |order: &[usize]| {
        Vec::from_iter(order.iter().filter_map(|link| Some(&*links[*link].joint.as_ref()?.name))).join(", ")
    };
    (theirs != driven).then(|| {
        format!(
            "the group `{group}` is in the order of the SRDF ({}), but MoveIt orders it along the tree ({}); \
             give values from MoveIt by joint name",
            names(driven),
            names(&theirs)
        )
    })
}

impl Robot {
    /// The value that the SRDF's state `name` gives each coordinate, if it gives one.
    ///
    /// Several groups may have a state of that name. That of the robot's [group](super::RobotBuilder::group)
    /// holds, or else the one that fits its coordinates best; the others fill in what it leaves out.
    /// Fails if there is no such state, or it sets no coordinate.
    pub fn named_state(&self, name: &str) -> Result<Vec<Option<f64>>, Error> {
        let states = self.states(name);
        if states.is_empty() {
            return Err(missing(self.model(), "state", name, self.model().state_names().collect()));
        }
        let first = |joint: &String| states.iter().find_map(|state| value(state, joint));
        let values = Vec::from_iter(self.joint_names().iter().map(first));
        if values.iter().all(Option::is_none) {
            let why = format!("`{name}` sets none of the joints {}", self.joint_names().join(", "));
            return Err(Error::value("state", why));
        }
        Ok(values)
    }

    /// A warning if [`Robot::named_state`] had to choose between groups, none of them the robot's own.
    #[doc(hidden)]
    pub fn doubt_about_state(&self, name: &str) -> Option<String> {
        let states = self.states(name);
        self.joint_names().iter().find_map(|joint| {
            let mut given = states.iter().filter_map(|state| Some((&state.group, value(state, joint)?)));
            let (group, taken) = given.next().filter(|(group, _)| !self.is_own(group))?;
            let (other, _) = given.find(|(_, value)| *value != taken)?;
            Some(format!(
                "the groups `{group}` and `{other}` disagree on `{joint}` in the state `{name}`; \
                 that of `{group}` is taken"
            ))
        })
    }

    /// The states of this name, the best fit first.
    fn states(&self, name: &str) -> Vec<&GroupState> {
        let mut states =
            Vec::from_iter(self.model().group_states().iter().filter(|state| state.name == name));
        states.sort_by_cached_key(|state| {
            let set = self.joint_names().iter().filter_map(|joint| value(state, joint)).count();
            (!self.is_own(&state.group), Reverse(set), state.values.len())
        });
        states
    }

    /// Whether the robot was built from `group`, or from just its joints.
    fn is_own(&self, group: &str) -> bool {
        let is_whole = |joints: &[String]| {
            joints.len() == self.0.driven.len()
                && joints.iter().all(|joint| self.joint_names().contains(joint))
        };
        self.0
            .group
            .as_ref()
            .map_or_else(|| self.model().group(group).is_some_and(is_whole), |own| own == group)
    }
}

fn value(state: &GroupState, joint: &str) -> Option<f64> {
    state.values.iter().find(|(name, _)| name == joint).map(|(_, value)| *value)
}
