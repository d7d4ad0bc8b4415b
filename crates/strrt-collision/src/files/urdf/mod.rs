//! URDF: links, joints and their geometry.

mod geometry;
mod joint;
mod limits;
mod screen;
mod tree;
mod unheeded;
pub(crate) mod visual;

use std::collections::{HashMap, HashSet};

pub(crate) use geometry::Shapes;
use screen::Screen;
pub(super) use screen::{XACRO, is_xacro};
use tree::Part;

use super::xml::{Warnings, Xml, child, children};
use super::{listed, suggestion};
use crate::{Error, Link};

/// The most links, and the most joints, in a file.
const MAX_LINKS: usize = 4096;
/// The most `<collision>` elements in a file.
const MAX_SHAPES: usize = 65_536;

pub(crate) struct Urdf {
    pub name: String,
    pub links: Vec<Link>,
    pub file_order: Vec<usize>,
}

pub(crate) fn read(xml: &Xml, shapes: &mut Shapes, warnings: &mut Warnings) -> Result<Urdf, Error> {
    check_size(xml)?;
    let robot = Screen::new(xml, warnings).robot()?;
    if robot.links.is_empty() {
        return Err(xml.fault(xml.root(), "the robot has no <link>; is this a URDF file?"));
    }
    let mut parts = Vec::new();
    let mut by_name = HashMap::new();
    for (link, node) in robot.links.iter().zip(children(xml.root(), "link")) {
        if by_name.insert(link.name.as_str(), parts.len()).is_some() {
            return Err(xml.fault(node, "an earlier link has the same name"));
        }
        let collisions = (link.collision.iter().zip(children(node, "collision")))
            .map(|(collision, node)| shapes.geometry(xml, node, &collision.origin, &collision.geometry))
            .collect::<Result<_, _>>()?;
        parts.push(Part {
            link: Link { name: link.name.clone(), joint: None, collisions },
            node,
            mimic: None,
        });
    }
    let mut file_order = Vec::new();
    let mut joint_names = HashSet::new();
    for (read, node) in robot.joints.iter().zip(children(xml.root(), "joint")) {
        let find = |role, name: &str| {
            by_name.get(name).copied().ok_or_else(|| {
                let hint = suggestion(name, robot.links.iter().map(|link| link.name.as_str()));
                xml.fault(child(node, role).unwrap_or(node), format!("its {role} `{name}` is no link{hint}"))
            })
        };
        let (mut parent, end) = (find("parent", &read.parent.link)?, find("child", &read.child.link)?);
        let mut chain = joint::chain(xml, node, read, warnings)?.into_iter();
        while let Some(mut joint) = chain.next() {
            if !joint_names.insert(joint.name.clone()) {
                return Err(xml.fault(node, format!("an earlier joint has the name `{}`", joint.name)));
            }
            // Each inner joint of a chain gets an empty link, named after it.
            let index = if chain.len() == 0 { end } else { parts.len() };
            if index != end {
                if by_name.contains_key(joint.name.as_str()) {
                    return Err(
                        xml.fault(node, format!("it needs the link name `{}`, which is taken", joint.name))
                    );
                }
                let link = Link { name: joint.name.clone(), joint: None, collisions: Vec::new() };
                parts.push(Part { link, node, mimic: None });
            }
            joint.parent = std::mem::replace(&mut parent, index);
            let part = &mut parts[index];
            if let Some(other) = part.link.joint.replace(joint) {
                let why = format!(
                    "`{}` is already the child of `{}`, but a robot is a tree",
                    part.link.name, other.name
                );
                return Err(xml.fault(node, why));
            }
            (part.node, part.mimic) = (node, read.mimic.as_ref());
            file_order.push(index);
        }
    }
    let mut parts = tree::sort(xml, parts, &mut file_order)?;
    tree::tie_mimics(xml, &mut parts, warnings)?;
    let name = xml.root().attribute("name").unwrap_or("robot").to_owned();
    let links = Vec::from_iter(parts.into_iter().map(|part| part.link));
    unheeded::warn(xml, &links, warnings);
    if let Some(found) = listed(shapes.relocated.drain(..), "; ") {
        warnings.add(|| {
            xml.fault(xml.root(), format!("meshes are not at their paths, and were taken from {found}"))
        });
    }
    Ok(Urdf { name, links, file_order })
}

fn check_size(xml: &Xml) -> Result<(), Error> {
    let links = || children(xml.root(), "link");
    if let Some(node) = links().nth(MAX_LINKS).or_else(|| children(xml.root(), "joint").nth(MAX_LINKS)) {
        return Err(xml.fault(node, format!("a robot may have at most {MAX_LINKS} links and as many joints")));
    }
    match links().flat_map(|link| children(link, "collision")).nth(MAX_SHAPES) {
        Some(node) => Err(xml.fault(node, format!("a robot may have at most {MAX_SHAPES} collision shapes"))),
        None => Ok(()),
    }
}
