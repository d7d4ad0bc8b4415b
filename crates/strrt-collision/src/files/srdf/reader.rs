//! An SRDF's names for the links and joints of its URDF.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;

use crate::files::urdf::{XACRO, is_xacro};
use crate::files::xml::{Warnings, Xml, children, elements, tag};
use crate::files::{nearest, suggestion};
use crate::{Error, JointKind, Link};

const MAX_GROUPS: usize = 256;
const MAX_MEMBERS: usize = 16_384;
const TAGS: [&str; 5] =
    ["group", "group_state", "disable_collisions", "enable_collisions", "disable_default_collisions"];
/// A slip in one of these leaves no pair untested, so it is only warned of.
const JOINT_TAGS: [&str; 3] = ["passive_joint", "virtual_joint", "joint_property"];

pub struct Reader<'a> {
    pub xml: &'a Xml<'a>,
    pub links: &'a [Link],
    link_names: HashMap<&'a str, usize>,
    /// Each joint is known by the link below it.
    joint_names: HashMap<&'a str, usize>,
    virtual_joints: HashSet<&'a str>,
    pub warnings: &'a mut Warnings,
}

impl<'a> Reader<'a> {
    pub fn new(xml: &'a Xml, links: &'a [Link], warnings: &'a mut Warnings) -> Result<Self, Error> {
        for node in elements(xml.root()) {
            if let Some(node) = node.descendants().find(|node| is_xacro(*node)) {
                return Err(xml.fault(node, XACRO));
            } else if tag(node) == "link" {
                return Err(xml.fault(node, "an SRDF has no links of its own; is this the URDF?"));
            } else if let Some(near) = nearest(tag(node), TAGS).filter(|near| *near != tag(node)) {
                return Err(xml.fault(node, format!("<{}> is not SRDF; did you mean <{near}>?", tag(node))));
            } else if let Some(near) = nearest(tag(node), JOINT_TAGS).filter(|near| *near != tag(node)) {
                warnings
                    .add(|| xml.fault(node, format!("<{}> is ignored; did you mean <{near}>?", tag(node))));
            }
        }
        let groups = || children(xml.root(), "group");
        if let Some(node) = groups().nth(MAX_GROUPS).or_else(|| groups().flat_map(elements).nth(MAX_MEMBERS))
        {
            let why = format!("there may be at most {MAX_GROUPS} groups, with {MAX_MEMBERS} members in all");
            return Err(xml.fault(node, why));
        }
        let all = || links.iter().enumerate();
        Ok(Self {
            xml,
            links,
            link_names: all().map(|(index, link)| (link.name.as_str(), index)).collect(),
            joint_names: all()
                .filter_map(|(i, link)| Some((link.joint.as_ref()?.name.as_str(), i)))
                .collect(),
            virtual_joints: children(xml.root(), "virtual_joint")
                .filter_map(|n| n.attribute("name"))
                .collect(),
            warnings,
        })
    }

    /// The name of the joint above `link`, if it moves of its own accord.
    pub fn coordinate(&self, link: usize) -> Option<String> {
        let joint = self.links[link].joint.as_ref()?;
        (joint.kind != JointKind::Fixed && joint.mimic.is_none()).then(|| joint.name.clone())
    }

    pub fn link(&mut self, node: Node, attribute: &str) -> Result<Option<usize>, Error> {
        let name = self.xml.required(node, attribute)?;
        let link = self.link_names.get(name).copied();
        if link.is_none() {
            self.warnings.add(|| {
                let hint = suggestion(name, self.links.iter().map(|link| link.name.as_str()));
                self.xml.fault(node, format!("the URDF has no link `{name}`{hint}"))
            });
        }
        Ok(link)
    }

    /// The joint that `node` names: none if it is unknown, and three if it is planar.
    pub fn joint(&mut self, node: Node) -> Result<Vec<usize>, Error> {
        let name = self.xml.required(node, "name")?;
        let joints = self.joint_names.get(name).map(|link| vec![*link]).or_else(|| self.planar(name));
        if joints.is_none() && !self.virtual_joints.contains(name) {
            self.warnings.add(|| {
                let hint = suggestion(name, self.links.iter().filter_map(|l| Some(&*l.joint.as_ref()?.name)));
                self.xml.fault(node, format!("the URDF has no joint `{name}`{hint}"))
            });
        }
        Ok(joints.unwrap_or_default())
    }

    fn planar(&self, name: &str) -> Option<Vec<usize>> {
        ["x", "y", "theta"]
            .iter()
            .map(|part| self.joint_names.get(&*format!("{name}/{part}")).copied())
            .collect()
    }

    /// The joint above `link`, with all its parts if it is planar.
    pub fn whole_joint(&self, link: usize) -> Vec<usize> {
        let whole = self.links[link].joint.as_ref().and_then(|joint| joint.name.strip_suffix("/theta"));
        whole.and_then(|name| self.planar(name)).unwrap_or_else(|| vec![link])
    }
}
