//! SRDF: the pairs of links exempt from self-collision.

use std::collections::HashMap;

use super::urdf::{Urdf, XACRO, is_xacro};
use super::xml::{Warnings, Xml, elements, tag};
use crate::Error;

pub(crate) fn read(xml: &Xml, urdf: &Urdf, warnings: &mut Warnings) -> Result<Vec<(usize, usize)>, Error> {
    let links: HashMap<_, _> =
        urdf.links.iter().enumerate().map(|(i, link)| (link.name.as_str(), i)).collect();
    let mut disabled = Vec::new();
    for node in elements(xml.root()) {
        if is_xacro(node) {
            return Err(xml.fault(node, XACRO));
        }
        if tag(node) == "disable_collisions" {
            match (links.get(xml.required(node, "link1")?), links.get(xml.required(node, "link2")?)) {
                (Some(&a), Some(&b)) => disabled.extend((a != b).then_some((a.min(b), a.max(b)))),
                _ => warnings.add(|| xml.fault(node, "names a link that the URDF lacks")),
            }
        }
    }
    disabled.sort_unstable();
    disabled.dedup();
    Ok(disabled)
}
