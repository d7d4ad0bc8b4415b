//! An SRDF's named states.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;

use super::reader::Reader;
use crate::files::excerpt;
use crate::files::urdf::XACRO;
use crate::files::xml::children;
use crate::model::semantics::{MobileRoot, PLANAR_JOINTS};
use crate::{Error, GroupState};

impl Reader<'_> {
    /// One state for each name and group, even where the file gives it in pieces.
    pub fn states(&mut self, root: Option<&MobileRoot>) -> Result<Vec<GroupState>, Error> {
        let (mut states, mut places, mut given) = (Vec::new(), HashMap::new(), HashMap::new());
        for node in children(self.xml.root(), "group_state") {
            let (name, group) =
                (self.xml.required(node, "name")?, node.attribute("group").unwrap_or_default());
            let place = *places.entry((name, group)).or_insert_with(|| {
                states.push(GroupState { name: name.into(), group: group.into(), values: Vec::new() });
                states.len() - 1
            });
            for node in children(node, "joint") {
                for (joint, value) in self.values(node, root)? {
                    match given.get(&(place, joint.clone())) {
                        Some(first) if *first == value => {}
                        Some(first) => self.warnings.add(|| {
                            let why = format!("`{joint}` already has the value {first}, which is kept");
                            self.xml.fault(node, why)
                        }),
                        None => {
                            given.insert((place, joint.clone()), value);
                            states[place].values.push((joint, value));
                        }
                    }
                }
            }
        }
        Ok(states)
    }

    fn values(&mut self, node: Node, root: Option<&MobileRoot>) -> Result<Vec<(String, f64)>, Error> {
        if root.is_some_and(|root| root.is_planar && node.attribute("name") == Some(&root.name)) {
            let values = self.numbers(node, PLANAR_JOINTS.len());
            let values = values.map_err(|error| self.warnings.add(|| error)).unwrap_or_default();
            return Ok(PLANAR_JOINTS.map(String::from).into_iter().zip(values).collect());
        }
        let joints = Vec::from_iter(self.joint(node)?.iter().filter_map(|link| self.coordinate(*link)));
        let values = if joints.is_empty() { Vec::new() } else { self.numbers(node, joints.len())? };
        Ok(joints.into_iter().zip(values).collect())
    }

    fn numbers(&self, node: Node, count: usize) -> Result<Vec<f64>, Error> {
        let text = self.xml.required(node, "value")?;
        let values = text.split_whitespace().map(|word| word.parse().ok().filter(|x: &f64| x.is_finite()));
        match values.collect::<Option<Vec<_>>>() {
            Some(values) if values.len() == count => Ok(values),
            _ if text.contains("${") => Err(self.xml.fault(node, XACRO)),
            _ => {
                let wanted = if count == 1 { "one number" } else { "three numbers" };
                Err(self.xml.fault(node, format!("`value` is {}: it must be {wanted}", excerpt(text))))
            }
        }
    }
}

/// One state for each name. Where groups disagree on a joint, the first holds.
pub fn joined(states: &[GroupState]) -> Vec<(String, Vec<(String, f64)>)> {
    let (mut joined, mut places, mut seen) = (Vec::new(), HashMap::new(), HashSet::new());
    for state in states {
        let place = *places.entry(&state.name).or_insert_with(|| {
            joined.push((state.name.clone(), Vec::new()));
            joined.len() - 1
        });
        let new = state.values.iter().filter(|&(joint, _)| seen.insert((place, joint)));
        joined[place].1.extend(new.cloned());
    }
    joined
}
