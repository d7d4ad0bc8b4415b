//! Checks each element that planning needs, and copies only those for `urdf-rs`.
//!
//! Alone, `urdf-rs` drops numbers that it cannot parse and names that it does not know, names no
//! lines, and refuses a whole file for a flaw in a texture or an inertia.

use std::collections::HashSet;
use std::fmt::Write;

use roxmltree::Node;

use crate::Error;
use crate::files::xml::{Warnings, Xml, child, elements, tag};
use crate::files::{excerpt, nearest, suggestion};
use crate::shape::LARGEST;

pub(in crate::files) const XACRO: &str = "this is a xacro file; expand it first, as in \
    `xacrodoc robot.urdf.xacro -o robot.urdf` (`pip install xacrodoc`; it needs no ROS)";

const SHAPES: &[&str] = &["box", "sphere", "cylinder", "capsule", "mesh"];
const JOINT_TYPES: &[&str] = &["revolute", "continuous", "prismatic", "fixed", "planar", "floating"];

#[derive(Clone, Copy)]
enum Value {
    Text,
    JointType,
    Numbers(usize),
    /// One number, which may be infinite.
    Bound,
    /// Three numbers, or one for all axes.
    Scale,
}

/// What an element may hold.
#[derive(Default)]
struct Rule {
    attributes: &'static [(&'static str, Value)],
    /// How many of the first attributes must be there.
    required: usize,
    children: &'static [&'static str],
    /// Attributes and children that are right but have no bearing on planning.
    unused: &'static [&'static str],
}

fn rule(tag: &str) -> Rule {
    use Value::{Bound, JointType, Numbers, Scale, Text};
    let leaf = |required, attributes| Rule { attributes, required, ..Rule::default() };
    match tag {
        "robot" => Rule { children: &["link", "joint"], ..Rule::default() },
        "link" => Rule {
            children: &["collision"],
            unused: &["visual", "inertial", "contact", "type"],
            ..leaf(1, &[("name", Text)])
        },
        "collision" | "visual" => Rule {
            children: &["origin", "geometry"],
            unused: &["name", "group", "material", "verbose"],
            ..Rule::default()
        },
        "geometry" => Rule { children: SHAPES, unused: &["name"], ..Rule::default() },
        "joint" => Rule {
            children: &["origin", "parent", "child", "axis", "limit", "mimic", "safety_controller"],
            unused: &["dynamics", "calibration", "dont_collapse"],
            ..leaf(2, &[("name", Text), ("type", JointType)])
        },
        "origin" => leaf(0, &[("xyz", Numbers(3)), ("rpy", Numbers(3)), ("quat_xyzw", Numbers(4))]),
        "parent" | "child" => leaf(1, &[("link", Text)]),
        "axis" => leaf(1, &[("xyz", Numbers(3))]),
        "limit" => Rule {
            unused: &["effort"],
            ..leaf(
                0,
                &[
                    ("lower", Bound),
                    ("upper", Bound),
                    ("velocity", Bound),
                    ("acceleration", Bound),
                    ("deceleration", Bound),
                    ("jerk", Bound),
                ],
            )
        },
        "safety_controller" => Rule {
            unused: &["k_position", "k_velocity"],
            ..leaf(0, &[("soft_lower_limit", Bound), ("soft_upper_limit", Bound)])
        },
        "mimic" => leaf(1, &[("joint", Text), ("multiplier", Numbers(1)), ("offset", Numbers(1))]),
        "box" => leaf(1, &[("size", Numbers(3))]),
        "sphere" => leaf(1, &[("radius", Numbers(1))]),
        "cylinder" | "capsule" => leaf(2, &[("radius", Numbers(1)), ("length", Numbers(1))]),
        "mesh" => leaf(1, &[("filename", Text), ("scale", Scale)]),
        _ => Rule::default(),
    }
}

pub(in crate::files) fn is_xacro(node: Node) -> bool {
    node.tag_name().namespace().is_some_and(|namespace| namespace.contains("xacro"))
}

pub(super) struct Screen<'a> {
    xml: &'a Xml<'a>,
    warnings: &'a mut Warnings,
    reported: HashSet<String>,
    copy: String,
}

impl<'a> Screen<'a> {
    pub fn new(xml: &'a Xml<'a>, warnings: &'a mut Warnings) -> Self {
        Self { xml, warnings, reported: HashSet::new(), copy: String::new() }
    }

    /// The links with their collision geometry, and the joints, each in the file's order.
    pub fn robot(&mut self) -> Result<urdf_rs::Robot, Error> {
        self.element(self.xml.root())?;
        self.parse(self.xml.root())
    }

    /// The `<visual>` at `node`, alone.
    pub fn visual(&mut self, node: Node) -> Result<urdf_rs::Visual, Error> {
        self.copy.push_str(r#"<robot><link name="link">"#);
        self.element(node)?;
        self.copy.push_str("</link></robot>");
        let visual = self.parse(node)?.links.pop().and_then(|mut link| link.visual.pop());
        visual.ok_or_else(|| self.xml.fault(node, "<visual> cannot be read"))
    }

    fn parse(&self, node: Node) -> Result<urdf_rs::Robot, Error> {
        urdf_rs::read_from_string(&self.copy).map_err(|error| self.xml.fault(node, error.to_string()))
    }

    fn element(&mut self, node: Node) -> Result<(), Error> {
        let rule = rule(tag(node));
        self.copy.extend(["<", tag(node)]);
        self.attributes(node, &rule)?;
        self.copy.push('>');
        let fixed = node.attribute("type").map(str::trim) == Some("fixed");
        let mut seen = Vec::new();
        for inner in elements(node) {
            let name = tag(inner);
            if is_xacro(inner) {
                return Err(self.xml.fault(inner, XACRO));
            } else if !rule.children.contains(&name) {
                self.unknown_element(node, inner, &rule)?;
            } else if fixed && ["axis", "limit", "mimic", "safety_controller"].contains(&name) {
                // These mean nothing on a fixed joint, and exporters leave anything in them.
            } else if ["link", "joint", "collision"].contains(&name) {
                self.element(inner)?;
            } else if seen.contains(&name) || tag(node) == "geometry" && !seen.is_empty() {
                self.repeated(node, inner)?;
            } else {
                seen.push(name);
                self.element(inner)?;
            }
        }
        self.copy.extend(["</", tag(node), ">"]);
        let needed = ["geometry", "parent", "child"].into_iter().filter(|name| rule.children.contains(name));
        match needed.into_iter().find(|name| !seen.contains(name)) {
            Some(name) => Err(self.xml.fault(node, format!("<{}> has no <{name}>", tag(node)))),
            None if tag(node) == "geometry" && seen.is_empty() => {
                Err(self.xml.fault(node, "<geometry> has no shape"))
            }
            None => Ok(()),
        }
    }

    fn repeated(&mut self, node: Node, inner: Node) -> Result<(), Error> {
        if [node, inner].map(tag).contains(&"geometry") {
            return Err(self.xml.fault(inner, "a second shape needs a <collision> or <visual> of its own"));
        }
        let values = |node: Node| node.attributes().map(|a| format!("{}={}", a.name(), a.value())).collect();
        let first: Option<HashSet<_>> = child(node, tag(inner)).map(values);
        if first != Some(values(inner)) {
            let why = format!("a second <{}> is ignored, as ROS ignores it", tag(inner));
            self.warnings.add(|| self.xml.fault(inner, why));
        }
        Ok(())
    }

    fn unknown_element(&mut self, node: Node, inner: Node, rule: &Rule) -> Result<(), Error> {
        let name = tag(inner);
        let extension = inner.tag_name().namespace() != node.tag_name().namespace();
        if tag(node) == "geometry" {
            let hint = suggestion(name, SHAPES.iter().copied());
            let why = format!("<{name}> is not one of the shapes {}{hint}", SHAPES.join(", "));
            Err(self.xml.fault(inner, why))
        } else if extension || rule.unused.contains(&name) {
            Ok(())
        } else if let Some(near) = nearest(name, rule.children.iter().copied()) {
            Err(self.xml.fault(inner, format!("<{name}> is not URDF; did you mean <{near}>?")))
        } else {
            // The top level is open to every tool's own elements.
            if tag(node) != "robot" || name == "collision" {
                self.ignore(inner, format!("<{name}> in <{}>", tag(node)));
            }
            Ok(())
        }
    }

    fn ignore(&mut self, node: Node, what: String) {
        if self.reported.insert(what.clone()) {
            self.warnings.add(|| self.xml.fault(node, format!("{what} is not URDF, and is ignored")));
        }
    }

    fn attributes(&mut self, node: Node, rule: &Rule) -> Result<(), Error> {
        for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
            let name = attribute.name();
            let known = || rule.attributes.iter().map(|(known, _)| *known);
            if let Some((_, kind)) = rule.attributes.iter().find(|(known, _)| *known == name) {
                let value = canonical(attribute.value(), *kind).map_err(|why| {
                    let value = attribute.value();
                    let why = if value.contains("${") || value.contains("$(") { XACRO } else { &why };
                    self.xml.fault(node, format!("`{name}` of <{}> is {}: {why}", tag(node), excerpt(value)))
                })?;
                let _ = write!(self.copy, " {name}=\"{value}\"");
            } else if let Some(near) = nearest(name, known()).filter(|near| !node.has_attribute(*near)) {
                let why = format!("<{}> has no attribute `{name}`; did you mean `{near}`?", tag(node));
                return Err(self.xml.fault(node, why));
            } else if tag(node) != "robot" && !rule.unused.contains(&name) {
                self.ignore(node, format!("`{name}` of <{}>", tag(node)));
            }
        }
        // `urdf-rs` demands these.
        if tag(node) == "limit" && !node.has_attribute("velocity") {
            self.copy.push_str(" velocity=\"0\"");
        }
        if tag(node) == "safety_controller" {
            self.copy.push_str(" k_velocity=\"0\"");
        }
        rule.attributes[..rule.required]
            .iter()
            .try_for_each(|(name, _)| self.xml.required(node, name).map(drop))
    }
}

/// The value in a form that `urdf-rs` cannot misread.
fn canonical(text: &str, kind: Value) -> Result<String, String> {
    let words: Vec<_> = text.split_whitespace().collect();
    let (count, largest) = match kind {
        Value::Text if text.contains("${") || text.contains("$(") => return Err(XACRO.into()),
        Value::Text if text.contains(char::is_control) => return Err("it holds a control character".into()),
        Value::Text => return Ok(text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")),
        Value::JointType if JOINT_TYPES.contains(&text.trim()) => return Ok(text.trim().into()),
        Value::JointType => {
            let hint = suggestion(text, JOINT_TYPES.iter().copied());
            return Err(format!("it must be one of {}{hint}", JOINT_TYPES.join(", ")));
        }
        Value::Scale if words.len() == 1 => return canonical(&[words[0]; 3].join(" "), kind),
        Value::Scale => (3, LARGEST),
        Value::Numbers(count) => (count, LARGEST),
        Value::Bound => (1, f64::INFINITY),
    };
    for word in &words {
        match word.parse::<f64>() {
            Ok(number) if number.abs() <= largest => {}
            Ok(number) if !number.is_nan() => return Err(format!("numbers must be within ±{largest:e}")),
            _ if word.contains(',') => {
                return Err("write decimals with a point, and only spaces between numbers".into());
            }
            _ => return Err(format!("{} is not a number", excerpt(word))),
        }
    }
    match count {
        _ if words.len() == count => Ok(words.join(" ")),
        1 => Err("it must be one number".into()),
        _ => Err(format!("it must be {count} numbers")),
    }
}
