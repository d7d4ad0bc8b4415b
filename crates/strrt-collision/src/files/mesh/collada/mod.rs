//! COLLADA: every geometry that the scene places, in metres.
//!
//! As in ROS, `<unit>` and the transforms of nodes apply, and `<up_axis>` does not.

mod geometry;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

use nalgebra::{Isometry3, Matrix4, Point3, UnitVector3, Vector3};
use roxmltree::{Node, NodeId};

use super::soup::{Soup, number};
use crate::Error;
use crate::files::search::unescape;
use crate::files::xml::{MAX_DEPTH, Xml, child, elements, tag};
use crate::files::{fault, text};

/// How many elements may be visited; instances of instances multiply.
const MAX_VISITS: usize = 1_000_000;

pub(super) fn read(path: &Path, bytes: &[u8]) -> Result<Soup, Error> {
    let text = text::decode(bytes).map_err(|why| fault(path, None, why))?;
    Xml::read(path, &text, "COLLADA", |xml| {
        let ids = Ids::new(xml);
        let scene = match child(xml.root(), "scene").and_then(|scene| child(scene, "instance_visual_scene")) {
            Some(instance) => ids.find(instance, "url", "visual_scene")?,
            None => only_scene(xml)?,
        };
        let mut walk = Walk { xml, ids, geometries: HashMap::new(), soup: Soup::default(), visits: 0 };
        walk.node(scene, Matrix4::new_scaling(unit(xml)?), 0)?;
        Ok(walk.soup)
    })
}

fn only_scene<'a>(xml: &'a Xml) -> Result<Node<'a, 'a>, Error> {
    let mut scenes = xml.root().descendants().filter(|node| tag(*node) == "visual_scene");
    match (scenes.next(), scenes.next()) {
        (Some(scene), None) => Ok(scene),
        _ => Err(xml.fault(xml.root(), "there is no <scene> to say where the geometry stands")),
    }
}

/// Metres per unit of length.
fn unit(xml: &Xml) -> Result<f64, Error> {
    let unit = child(xml.root(), "asset").and_then(|asset| child(asset, "unit"));
    let Some((unit, metres)) = unit.and_then(|unit| Some((unit, unit.attribute("meter")?))) else {
        return Ok(1.0);
    };
    let metres = number(metres.trim()).ok().filter(|metres| *metres > 0.0);
    metres.ok_or_else(|| xml.fault(unit, "`meter` of <unit> must be a positive number"))
}

/// Elements by tag and id, since exporters reuse an id for things of different kinds.
struct Ids<'a> {
    xml: &'a Xml<'a>,
    /// `None` where several share the tag and the id.
    nodes: HashMap<(&'a str, &'a str), Option<Node<'a, 'a>>>,
}

impl<'a> Ids<'a> {
    fn new(xml: &'a Xml) -> Self {
        let mut nodes = HashMap::new();
        for node in xml.root().descendants() {
            if let Some(id) = node.attribute("id") {
                nodes.entry((tag(node), id)).and_modify(|known| *known = None).or_insert(Some(node));
            }
        }
        Self { xml, nodes }
    }

    /// The element of this `kind` to which an attribute of `node` refers.
    fn find(&self, node: Node, attribute: &str, kind: &str) -> Result<Node<'a, 'a>, Error> {
        let url = self.xml.required(node, attribute)?;
        let id = url.strip_prefix('#').unwrap_or(url);
        let unescaped = unescape(id);
        let found = [id, &unescaped]
            .into_iter()
            .find_map(|id| self.nodes.get(&(kind, id)).map(|n| n.map(|n| n.id())));
        match found.map(|id| self.xml.root().document().get_node(id?)) {
            Some(Some(found)) => Ok(found),
            Some(None) => Err(self.xml.fault(node, format!("several <{kind}> have the id `{id}`"))),
            None => Err(self.xml.fault(node, format!("there is no <{kind}> `{id}` in this file"))),
        }
    }
}

struct Walk<'a> {
    xml: &'a Xml<'a>,
    ids: Ids<'a>,
    geometries: HashMap<NodeId, Soup>,
    soup: Soup,
    visits: usize,
}

impl<'a> Walk<'a> {
    fn node(&mut self, node: Node<'a, 'a>, mut pose: Matrix4<f64>, depth: usize) -> Result<(), Error> {
        self.visits += node.children().count();
        if depth > MAX_DEPTH || self.visits > MAX_VISITS {
            return Err(self.xml.fault(node, "nodes are instances of themselves, or of too many others"));
        }
        for inner in elements(node) {
            if let Some(step) = transform(inner).map_err(|why| self.xml.fault(inner, why))? {
                pose *= step;
            }
        }
        for inner in elements(node) {
            match tag(inner) {
                "node" => self.node(inner, pose, depth + 1)?,
                "instance_node" => self.node(self.ids.find(inner, "url", "node")?, pose, depth + 1)?,
                "instance_geometry" => self.place(self.ids.find(inner, "url", "geometry")?, &pose)?,
                // ROS takes a skin or a morph as its undeformed geometry.
                "instance_controller" => {
                    let controller = self.ids.find(inner, "url", "controller")?;
                    let deformer =
                        child(controller, "skin").or(child(controller, "morph")).unwrap_or(controller);
                    self.place(self.ids.find(deformer, "source", "geometry")?, &pose)?;
                }
                "matrix" | "translate" | "rotate" | "scale" | "lookat" => {}
                "asset" | "extra" | "instance_camera" | "instance_light" | "evaluate_scene" => {}
                other => return Err(self.xml.fault(inner, format!("<{other}> in a node is not read"))),
            }
        }
        Ok(())
    }

    fn place(&mut self, geometry: Node, pose: &Matrix4<f64>) -> Result<(), Error> {
        let piece = match self.geometries.entry(geometry.id()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(geometry::read(self.xml, geometry)?),
        };
        let room = self.soup.check_room(piece.vertices.len(), piece.triangles.len());
        room.map_err(|why| self.xml.fault(geometry, why))?;
        let first = self.soup.vertices.len() as u32;
        let moved =
            |&[x, y, z]: &[f64; 3]| <[f64; 3]>::from((pose * nalgebra::Vector4::new(x, y, z, 1.0)).xyz());
        self.soup.vertices.extend(piece.vertices.iter().map(moved));
        let order = if pose.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        self.soup.triangles.extend(piece.triangles.iter().map(|corners| order.map(|at| first + corners[at])));
        Ok(())
    }
}

/// What a child of a node does to its contents, if it is a transform.
fn transform(node: Node) -> Result<Option<Matrix4<f64>>, String> {
    let count = match tag(node) {
        "matrix" => 16,
        "lookat" => 9,
        "rotate" => 4,
        "translate" | "scale" => 3,
        _ => return Ok(None),
    };
    let text = node.text().unwrap_or_default();
    // An instanced node is read again and again.
    if text.len() > 4096 {
        return Err(format!("<{}> is too long for {count} numbers", tag(node)));
    }
    let values: Vec<_> = text.split_whitespace().map(number).collect::<Result<_, _>>()?;
    if values.len() != count {
        return Err(format!("<{}> needs {count} numbers, but has {}", tag(node), values.len()));
    }
    let vector = |at: usize| Vector3::from_row_slice(&values[at..at + 3]);
    Ok(Some(match tag(node) {
        "matrix" if vector(12).norm() > 1e-6 || (values[15] - 1.0).abs() > 1e-6 => {
            return Err("the last row of a <matrix> must be 0 0 0 1".into());
        }
        "matrix" => Matrix4::from_row_slice(&values),
        "translate" => Matrix4::new_translation(&vector(0)),
        "scale" => Matrix4::new_nonuniform_scaling(&vector(0)),
        "rotate" => match UnitVector3::try_new(vector(0), 1e-12) {
            Some(axis) => Matrix4::from_axis_angle(&axis, values[3].to_radians()),
            None if values[3] == 0.0 => Matrix4::identity(),
            None => return Err("the axis of a <rotate> is zero".into()),
        },
        _ => {
            let [eye, target] = [0, 3].map(|at| Point3::from(vector(at)));
            Isometry3::look_at_rh(&eye, &target, &vector(6)).inverse().to_homogeneous()
        }
    }))
}
