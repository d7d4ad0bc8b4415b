//! The `<visual>` elements of a URDF.

use std::collections::HashMap;

use roxmltree::Node;

use super::Shapes;
use super::screen::Screen;
use crate::files::xml::{Warnings, Xml, child, children};
use crate::{Geometry, Link, Visual};

/// The visuals of each of `links`. One that cannot be read is left out, with a warning.
pub(crate) fn read(
    xml: &Xml,
    links: &[Link],
    shapes: &mut Shapes,
    warnings: &mut Warnings,
) -> Vec<Vec<Visual>> {
    let by_name: HashMap<_, _> = links.iter().enumerate().map(|(i, link)| (link.name.as_str(), i)).collect();
    let mut palette = HashMap::new();
    let inline = children(xml.root(), "link").flat_map(|link| children(link, "visual"));
    for material in children(xml.root(), "material").chain(inline.filter_map(|node| child(node, "material")))
    {
        if let Some((name, color)) =
            material.attribute("name").filter(|name| !name.is_empty()).zip(color(material))
        {
            palette.entry(name).or_insert(color);
        }
    }
    let mut visuals = vec![Vec::new(); links.len()];
    for link in children(xml.root(), "link") {
        let Some(&index) = link.attribute("name").and_then(|name| by_name.get(name)) else { continue };
        for node in children(link, "visual") {
            let read = Screen::new(xml, &mut Warnings::default()).visual(node);
            match read.and_then(|visual| shapes.geometry(xml, node, &visual.origin, &visual.geometry)) {
                Ok(Geometry { origin, shape }) => {
                    let named = |material: Node| palette.get(material.attribute("name")?).copied();
                    let color = child(node, "material").and_then(|node| color(node).or_else(|| named(node)));
                    visuals[index].push(Visual { origin, shape, color });
                }
                Err(error) => warnings.add(|| error),
            }
        }
    }
    visuals
}

fn color(material: Node) -> Option<[f64; 4]> {
    let words = child(material, "color")?.attribute("rgba")?.split_whitespace();
    let parts: Option<Vec<_>> =
        words.map(|word| word.parse().ok().filter(|x| (0.0..=1.0).contains(x))).collect();
    parts?.try_into().ok()
}
