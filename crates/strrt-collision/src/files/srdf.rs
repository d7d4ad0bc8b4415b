//! SRDF: exempt pairs of links, groups of joints and named states.

use std::collections::{BTreeSet, HashMap, HashSet};

use roxmltree::Node;

use super::urdf::{XACRO, is_xacro};
use super::xml::{Warnings, Xml, children, elements, tag};
use super::{excerpt, nearest, suggestion};
use crate::{Error, JointKind, Link};

const MAX_GROUPS: usize = 256;
const MAX_MEMBERS: usize = 16_384;
const TAGS: [&str; 5] =
    ["group", "group_state", "disable_collisions", "enable_collisions", "disable_default_collisions"];

/// What an SRDF adds to a model, but for its exempt pairs.
#[derive(Debug, Default)]
pub(crate) struct Names {
    pub groups: Vec<(String, Vec<String>)>,
    pub states: Vec<(String, Vec<(String, f64)>)>,
}

pub(crate) struct Reader<'a> {
    xml: &'a Xml<'a>,
    links: &'a [Link],
    link_names: HashMap<&'a str, usize>,
    /// Each joint is known by the link below it.
    joint_names: HashMap<&'a str, usize>,
    virtual_joints: HashSet<&'a str>,
    warnings: &'a mut Warnings,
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

    /// The exempt pairs, sorted, with the lesser index first.
    pub fn disabled(&mut self) -> Result<Vec<(usize, usize)>, Error> {
        let mut exempt = BTreeSet::new();
        for node in children(self.xml.root(), "disable_default_collisions") {
            exempt.extend(self.link(node, "link")?);
        }
        let every = 0..self.links.len();
        let mut pairs: Vec<_> =
            exempt.iter().flat_map(|&a| every.clone().map(move |b| (a.min(b), a.max(b)))).collect();
        // MoveIt's order: the defaults, then the enabled pairs, then the disabled ones.
        let enabled: HashSet<_> = self.pairs("enable_collisions")?.into_iter().collect();
        pairs.retain(|pair| !enabled.contains(pair));
        pairs.extend(self.pairs("disable_collisions")?);
        pairs.retain(|(a, b)| a != b);
        pairs.sort_unstable();
        pairs.dedup();
        Ok(pairs)
    }

    fn pairs(&mut self, name: &str) -> Result<Vec<(usize, usize)>, Error> {
        let mut pairs = Vec::new();
        for node in children(self.xml.root(), name) {
            let pair = self.link(node, "link1")?.zip(self.link(node, "link2")?);
            pairs.extend(pair.map(|(a, b)| (a.min(b), a.max(b))));
        }
        Ok(pairs)
    }

    pub fn names(&mut self) -> Result<Names, Error> {
        let mut names = Names::default();
        let mut known = HashMap::new();
        for node in children(self.xml.root(), "group") {
            let name = self.xml.required(node, "name")?;
            if names.groups.iter().any(|(earlier, _)| earlier == name) {
                self.warnings.add(|| self.xml.fault(node, "an earlier group has the same name, and is used"));
                continue;
            }
            let joints = self.group(node, name, &mut known)?;
            names
                .groups
                .push((name.into(), joints.iter().filter_map(|link| self.coordinate(*link)).collect()));
        }
        let (mut places, mut values) = (HashMap::new(), HashMap::new());
        for node in children(self.xml.root(), "group_state") {
            let name = self.xml.required(node, "name")?;
            let place = *places.entry(name).or_insert_with(|| {
                names.states.push((name.into(), Vec::new()));
                names.states.len() - 1
            });
            for node in children(node, "joint") {
                for (link, value) in self.values(node)? {
                    match values.get(&(place, link)) {
                        Some(first) if *first == value => {}
                        Some(first) => self.warnings.add(|| {
                            let joint = node.attribute("name").unwrap_or_default();
                            self.xml.fault(
                                node,
                                format!("`{joint}` already has the value {first}, which is kept"),
                            )
                        }),
                        None => {
                            values.insert((place, link), value);
                            names.states[place].1.extend(self.coordinate(link).map(|joint| (joint, value)));
                        }
                    }
                }
            }
        }
        Ok(names)
    }

    /// The name of the joint above `link`, if it moves of its own accord.
    fn coordinate(&self, link: usize) -> Option<String> {
        let joint = self.links[link].joint.as_ref()?;
        (joint.kind != JointKind::Fixed && joint.mimic.is_none()).then(|| joint.name.clone())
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

    fn values(&mut self, node: Node) -> Result<Vec<(usize, f64)>, Error> {
        let joints = self.joint(node)?;
        if joints.iter().all(|link| self.coordinate(*link).is_none()) {
            return Ok(Vec::new());
        }
        let text = self.xml.required(node, "value")?;
        let values = text.split_whitespace().map(|word| word.parse().ok().filter(|x: &f64| x.is_finite()));
        match values.collect::<Option<Vec<_>>>() {
            Some(values) if values.len() == joints.len() => Ok(joints.into_iter().zip(values).collect()),
            _ if text.contains("${") => Err(self.xml.fault(node, XACRO)),
            _ => {
                let wanted = if joints.len() == 1 { "one number" } else { "three numbers" };
                Err(self.xml.fault(node, format!("`value` is {}: it must be {wanted}", excerpt(text))))
            }
        }
    }

    fn link(&mut self, node: Node, attribute: &str) -> Result<Option<usize>, Error> {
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
    fn joint(&mut self, node: Node) -> Result<Vec<usize>, Error> {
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
    fn whole_joint(&self, link: usize) -> Vec<usize> {
        let whole = self.links[link].joint.as_ref().and_then(|joint| joint.name.strip_suffix("/theta"));
        whole.and_then(|name| self.planar(name)).unwrap_or_else(|| vec![link])
    }
}
