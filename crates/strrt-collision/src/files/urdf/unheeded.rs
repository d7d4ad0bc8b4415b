//! Warnings of what a URDF says that bears on safety, and that planning does not use.

use roxmltree::Node;

use crate::files::listed;
use crate::files::xml::{Warnings, Xml, child, children};
use crate::{Joint, Link};

/// A limit that is narrower by no more than this differs by rounding, as 3.14 does from π.
const ROUNDING: f64 = 0.01;

pub(super) fn warn(xml: &Xml, links: &[Link], warnings: &mut Warnings) {
    let mut report = |nodes: Vec<Node>, what: &str| {
        let names = nodes.iter().map(|node| format!("`{}`", node.attribute("name").unwrap_or_default()));
        if let Some(names) = listed(names, ", ") {
            warnings.add(|| xml.fault(xml.root(), format!("{what}: {names}")));
        }
    };
    let root = xml.root();
    let is_intangible = |link: &Node| child(*link, "visual").is_some() && child(*link, "collision").is_none();
    report(
        children(root, "link").filter(is_intangible).collect(),
        "these links have a <visual> but no <collision>, so they never collide",
    );
    let is_extended = |limit: Node| limit.attributes().any(|attribute| attribute.namespace().is_some());
    report(
        children(root, "joint").filter(|joint| child(*joint, "limit").is_some_and(is_extended)).collect(),
        "another tool's attributes of <limit> are not read; give them as `velocity` or `acceleration` in",
    );
    let is_narrower = |node: &Node| {
        let mut joints = links.iter().filter_map(|link| link.joint.as_ref());
        let joint = joints.find(|joint| node.attribute("name") == Some(&joint.name));
        joint.is_some_and(|joint| children(*node, "command_interface").any(|port| narrows(port, joint)))
    };
    let controlled = children(root, "ros2_control").flat_map(|system| children(system, "joint"));
    report(
        controlled.take(links.len()).filter(is_narrower).collect(),
        "the `min` and `max` of <ros2_control> are not read, and are narrower than the <limit> of",
    );
}

/// Whether a `<command_interface>` allows less than the joint's own limits do.
fn narrows(interface: Node, joint: &Joint) -> bool {
    let both_ways = |limit: Option<f64>| limit.map(|limit| (-limit, limit));
    let own = match interface.attribute("name") {
        Some("position") => joint.range,
        Some("velocity") => both_ways(joint.max_velocity),
        Some("acceleration") => both_ways(joint.max_acceleration),
        _ => return false,
    };
    let (lower, upper) = own.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
    let bound = |name| {
        let parameter = children(interface, "param").find(|node| node.attribute("name") == Some(name));
        parameter?.text()?.trim().parse::<f64>().ok()
    };
    bound("min").is_some_and(|min| min > lower + ROUNDING)
        || bound("max").is_some_and(|max| max < upper - ROUNDING)
}
