//! Joins links into one tree, parents first, and ties mimic joints to their leaders.

use std::collections::HashMap;

use nalgebra::Translation3;
use roxmltree::Node;

use crate::files::suggestion;
use crate::files::xml::{Warnings, Xml};
use crate::{Error, JointKind, Link, Mimic};

/// A link while the tree is put together.
pub(super) struct Part<'a> {
    /// Its joint's `parent` is an index into the parts.
    pub link: Link,
    /// The element of its joint, or its own until it has one.
    pub node: Node<'a, 'a>,
    pub mimic: Option<&'a urdf_rs::Mimic>,
}

/// Sorts the parts depth first, and renumbers their parents and `file_order` to match.
pub(super) fn sort<'a>(
    xml: &Xml,
    parts: Vec<Part<'a>>,
    file_order: &mut [usize],
) -> Result<Vec<Part<'a>>, Error> {
    let parent = |index: usize| parts[index].link.joint.as_ref().map(|joint| joint.parent);
    let mut stack: Vec<_> = (0..parts.len()).filter(|index| parent(*index).is_none()).collect();
    if let [first, second, ..] = stack[..] {
        let first = &parts[first].link.name;
        let why = format!("neither it nor `{first}` is the child of a joint, but a robot has one root");
        return Err(xml.fault(parts[second].node, why));
    }
    let mut below = vec![Vec::new(); parts.len()];
    for &index in file_order.iter().rev() {
        below[parent(index).unwrap_or(index)].push(index);
    }
    let mut ranks = vec![usize::MAX; parts.len()];
    let mut placed = 0;
    while let Some(index) = stack.pop() {
        ranks[index] = placed;
        placed += 1;
        stack.extend(&below[index]);
    }
    if let Some(stray) = ranks.iter().position(|rank| *rank == usize::MAX) {
        // A stray link may only hang from the loop; enough steps upwards end within it.
        let looped = (0..parts.len()).fold(stray, |index, _| parent(index).unwrap_or(index));
        return Err(xml.fault(parts[looped].node, "it closes a loop, but a robot is a tree"));
    }
    file_order.iter_mut().for_each(|index| *index = ranks[*index]);
    let mut ranked: Vec<_> = ranks.iter().zip(parts).collect();
    ranked.sort_by_key(|(rank, _)| **rank);
    for joint in ranked.iter_mut().filter_map(|(_, part)| part.link.joint.as_mut()) {
        joint.parent = ranks[joint.parent];
    }
    Ok(ranked.into_iter().map(|(_, part)| part).collect())
}

/// Follows each chain of mimics to its end. Where that joint is fixed, so is the follower.
pub(super) fn tie_mimics(xml: &Xml, parts: &mut [Part], warnings: &mut Warnings) -> Result<(), Error> {
    let joints = || parts.iter().enumerate().filter_map(|(i, part)| Some((i, part.link.joint.as_ref()?)));
    let by_name: HashMap<_, _> = joints().map(|(index, joint)| (joint.name.as_str(), index)).collect();
    let mut direct = vec![None; parts.len()];
    for (index, _) in joints().filter(|(_, joint)| joint.kind != JointKind::Fixed) {
        let Some(mimic) = parts[index].mimic else { continue };
        let (multiplier, offset) = (mimic.multiplier.unwrap_or(1.0), mimic.offset.unwrap_or(0.0));
        match by_name.get(mimic.joint.as_str()) {
            Some(&leader) => direct[index] = Some(Mimic { leader, multiplier, offset }),
            None => warnings.add(|| {
                let hint = suggestion(&mimic.joint, joints().map(|(_, joint)| joint.name.as_str()));
                let why = format!("it mimics `{}`, which is no joint, so it moves alone{hint}", mimic.joint);
                xml.fault(parts[index].node, why)
            }),
        }
    }
    let moves: Vec<_> = parts
        .iter()
        .map(|part| part.link.joint.as_ref().is_some_and(|j| j.kind != JointKind::Fixed))
        .collect();
    for (index, part) in parts.iter_mut().enumerate() {
        let (Some(mut mimic), Some(joint)) = (direct[index], &mut part.link.joint) else { continue };
        let mut steps = 0..direct.len();
        while let Some(next) = direct[mimic.leader] {
            steps.next().ok_or_else(|| xml.fault(part.node, "the joints that it mimics form a loop"))?;
            mimic.offset += mimic.multiplier * next.offset;
            mimic.multiplier *= next.multiplier;
            mimic.leader = next.leader;
        }
        if ![mimic.multiplier, mimic.offset].iter().all(|x| x.abs() <= crate::shape::LARGEST) {
            return Err(xml.fault(part.node, "the multipliers of the joints that it mimics are too large"));
        }
        if moves[mimic.leader] {
            joint.mimic = Some(mimic);
            continue;
        }
        let shift = joint.axis.into_inner() * mimic.offset;
        match joint.kind {
            JointKind::Prismatic => joint.origin *= Translation3::from(shift),
            _ => joint.origin *= nalgebra::UnitQuaternion::from_scaled_axis(shift),
        }
        (joint.kind, joint.range, joint.max_velocity) = (JointKind::Fixed, None, None);
        (joint.max_acceleration, joint.max_jerk, joint.soft_range) = (None, None, None);
        warnings.add(|| xml.fault(part.node, "it mimics a fixed joint, so it is fixed too"));
    }
    Ok(())
}
