//! What an SRDF says of single joints: which are virtual, passive, or differential drives.

use super::reader::Reader;
use crate::Error;
use crate::files::xml::{children, tag};
use crate::model::semantics::MobileRoot;

impl Reader<'_> {
    /// As in MoveIt, the first virtual joint above the root link counts, and no other.
    pub fn mobile_root(&mut self) -> Option<MobileRoot> {
        let mut joints = Vec::new();
        for node in children(self.xml.root(), "virtual_joint") {
            let kind = node.attribute("type").unwrap_or("fixed").trim().to_lowercase();
            let root = &self.links[0].name;
            if node.attribute("child_link").map(str::trim) == Some(root) {
                joints.push((node.attribute("name").unwrap_or_default(), kind));
            } else if kind != "fixed" {
                let why = format!("its `child_link` is not the root link `{root}`, so it is ignored");
                self.warnings.add(|| self.xml.fault(node, why));
            }
        }
        let (name, kind) = joints.first().filter(|(_, kind)| kind == "planar" || kind == "floating")?;
        Some(MobileRoot { name: (*name).into(), is_planar: kind == "planar" })
    }

    /// Older files list them within a group.
    pub fn passive(&mut self) -> Result<Vec<String>, Error> {
        let mut passive = Vec::new();
        let nodes = self.xml.root().descendants().filter(|node| tag(*node) == "passive_joint");
        for node in nodes.filter(|node| node.has_attribute("name")) {
            passive.extend(self.joint(node)?.iter().filter_map(|link| self.coordinate(*link)));
        }
        Ok(passive)
    }

    /// The planar joints, virtual or not, whose motion model is a differential drive.
    pub fn differential(&mut self) -> Vec<String> {
        let mut joints = Vec::new();
        for node in children(self.xml.root(), "joint_property") {
            let text = |name| node.attribute(name).unwrap_or_default().trim();
            match (text("property_name"), text("value")) {
                ("motion_model", "diff_drive") => joints.push(text("joint_name").into()),
                // The last two only tune MoveIt's search.
                ("motion_model", "holonomic")
                | ("angular_distance_weight" | "min_translational_distance", _) => {}
                (name, value) => self.warnings.add(|| {
                    let why = format!("the joint property {name:?} = {value:?} is not known, and is ignored");
                    self.xml.fault(node, why)
                }),
            }
        }
        joints
    }
}
