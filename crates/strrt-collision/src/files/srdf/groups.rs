//! An SRDF's groups of joints.

use std::collections::HashMap;

use roxmltree::Node;

use super::reader::Reader;
use crate::Error;
use crate::files::xml::{children, elements, tag};

impl<'a> Reader<'a> {
    pub fn groups(&mut self) -> Result<Vec<(String, Vec<String>)>, Error> {
        let (mut groups, mut known) = (Vec::new(), HashMap::new());
        for node in children(self.xml.root(), "group") {
            let name = self.xml.required(node, "name")?;
            if groups.iter().any(|(earlier, _)| earlier == name) {
                self.warnings.add(|| self.xml.fault(node, "an earlier group has the same name, and is used"));
                continue;
            }
            let joints = self.group(node, name, &mut known)?;
            groups.push((name.into(), joints.iter().filter_map(|link| self.coordinate(*link)).collect()));
        }
        Ok(groups)
    }

    /// The joints of a group, each once. `known` holds `None` for the groups being worked out.
    fn group(
        &mut self,
        group: Node<'a, 'a>,
        name: &'a str,
        known: &mut HashMap<&'a str, Option<Vec<usize>>>,
    ) -> Result<Vec<usize>, Error> {
        if let Some(joints) = known.get(name) {
            return joints.clone().ok_or_else(|| self.xml.fault(group, "it contains itself"));
        }
        known.insert(name, None);
        let (mut joints, mut seen) = (Vec::new(), vec![false; self.links.len()]);
        for node in elements(group) {
            let members = match tag(node) {
                "joint" => self.joint(node)?,
                "link" => self.link(node, "name")?.map(|link| self.whole_joint(link)).unwrap_or_default(),
                "chain" => self.chain(node)?,
                "group" => {
                    let name = self.xml.required(node, "name")?;
                    let groups = || children(self.xml.root(), "group");
                    match groups().find(|other| other.attribute("name") == Some(name)) {
                        Some(inner) => self.group(inner, name, known)?,
                        None => {
                            self.warnings.add(|| self.xml.fault(node, format!("there is no group `{name}`")));
                            continue;
                        }
                    }
                }
                "passive_joint" => continue,
                other => {
                    self.warnings
                        .add(|| self.xml.fault(node, format!("<{other}> is not SRDF, and is ignored")));
                    continue;
                }
            };
            joints.extend(members.into_iter().filter(|link| !std::mem::replace(&mut seen[*link], true)));
        }
        known.insert(name, Some(joints.clone()));
        Ok(joints)
    }

    /// The joints on the way from the base to the tip, which may lead up the tree before it leads down.
    fn chain(&mut self, node: Node) -> Result<Vec<usize>, Error> {
        let ends = self.link(node, "base_link")?.zip(self.link(node, "tip_link")?);
        let (mut up, mut down) = (Vec::new(), Vec::new());
        let (mut base, mut tip) = ends.unwrap_or_default();
        while base != tip {
            // Parents come first, so the greater index is not above the other.
            let (end, passed) = if base > tip { (&mut base, &mut up) } else { (&mut tip, &mut down) };
            passed.push(*end);
            *end = self.links[*end].joint.as_ref().map_or(0, |joint| joint.parent);
        }
        up.extend(down.iter().rev());
        Ok(up)
    }
}
