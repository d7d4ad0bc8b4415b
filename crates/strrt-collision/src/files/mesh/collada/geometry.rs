//! One COLLADA `<geometry>`, in its own frame and units.

use roxmltree::Node;

use crate::Error;
use crate::files::excerpt;
use crate::files::mesh::soup::{Soup, number};
use crate::files::xml::{Xml, child, children, elements, tag};

pub(super) fn read(xml: &Xml, geometry: Node) -> Result<Soup, Error> {
    let mut soup = Soup::default();
    let Some(mesh) = child(geometry, "mesh") else {
        return match child(geometry, "spline") {
            Some(_) => Ok(soup),
            None => Err(xml.fault(geometry, "only geometry that is a <mesh> is read; export it as polygons")),
        };
    };
    for part in elements(mesh) {
        match tag(part) {
            "source" | "vertices" | "extra" | "lines" | "linestrips" => {}
            "triangles" | "polylist" | "polygons" | "trifans" | "tristrips" => {
                let lists = corner_lists(xml, part)?;
                if soup.vertices.is_empty() && lists.iter().any(|list| !list.is_empty()) {
                    soup.vertices = positions(xml, mesh)?;
                }
                add_faces(part, &lists, &mut soup).map_err(|why| xml.fault(part, why))?;
            }
            other => return Err(xml.fault(part, format!("<{other}> in a mesh is not read"))),
        }
    }
    Ok(soup)
}

fn input<'a, 'x>(node: Node<'a, 'x>, semantic: &str) -> Option<Node<'a, 'x>> {
    children(node, "input").find(|input| input.attribute("semantic") == Some(semantic))
}

fn whole(word: &str) -> Result<u32, String> {
    word.parse().map_err(|_| format!("{} is not a whole number", excerpt(word)))
}

fn wholes(node: Node) -> Result<Vec<u32>, String> {
    node.text().unwrap_or_default().split_ascii_whitespace().map(whole).collect()
}

fn whole_attribute(node: Node, name: &str) -> Result<Option<usize>, String> {
    node.attribute(name).map(|value| whole(value.trim()).map(|value| value as usize)).transpose()
}

fn positions(xml: &Xml, mesh: Node) -> Result<Vec<[f64; 3]>, Error> {
    if let Some(second) = children(mesh, "vertices").nth(1) {
        return Err(xml.fault(second, "a mesh may have only one <vertices>"));
    }
    let position = child(mesh, "vertices").and_then(|vertices| input(vertices, "POSITION"));
    let id = position.and_then(|input| input.attribute("source")).map(|url| url.trim_start_matches('#'));
    let (array, accessor) = children(mesh, "source")
        .find(|source| id.is_some() && source.attribute("id") == id)
        .and_then(|source| {
            Some((child(source, "float_array")?, child(child(source, "technique_common")?, "accessor")?))
        })
        .ok_or_else(|| {
            xml.fault(mesh, "the mesh has no <source> of positions with an array and an accessor")
        })?;
    let values = array.text().unwrap_or_default().split_ascii_whitespace().map(number);
    let values: Vec<_> = values.collect::<Result<_, _>>().map_err(|why| xml.fault(array, why))?;
    if let Some(count) = whole_attribute(array, "count").map_err(|why| xml.fault(array, why))?
        && count != values.len()
    {
        return Err(xml.fault(array, format!("the array counts {count} numbers, but holds {}", values.len())));
    }
    access(accessor, &values).map_err(|why| xml.fault(accessor, why))
}

fn access(accessor: Node, values: &[f64]) -> Result<Vec<[f64; 3]>, String> {
    let offset = whole_attribute(accessor, "offset")?.unwrap_or(0);
    let stride = whole_attribute(accessor, "stride")?.unwrap_or(1);
    let names: Vec<_> = children(accessor, "param").map(|param| param.attribute("name")).collect();
    // As in ROS, the names X, Y and Z outrank the order.
    let places = match ["X", "Y", "Z"].map(|axis| names.iter().position(|name| *name == Some(axis))) {
        [Some(x), Some(y), Some(z)] => [x, y, z],
        _ => [0, 1, 2],
    };
    if places.iter().any(|place| *place >= stride) {
        return Err(format!("a stride of {stride} leaves no room for X, Y and Z"));
    }
    let records = values.get(offset..).unwrap_or_default().chunks(stride);
    Ok(records
        .map_while(|record| Some([*record.get(places[0])?, *record.get(places[1])?, *record.get(places[2])?]))
        .collect())
}

/// The indices of positions in each `<p>`, without those of normals and the like between them.
fn corner_lists(xml: &Xml, part: Node) -> Result<Vec<Vec<u32>>, Error> {
    let offset = |input| whole_attribute(input, "offset").map_err(|why| xml.fault(input, why));
    let mut stride = 1;
    for input in children(part, "input") {
        stride = stride.max(offset(input)?.unwrap_or(0).saturating_add(1));
    }
    let vertex = input(part, "VERTEX").map(offset).transpose()?;
    let mut lists = Vec::new();
    for inner in elements(part) {
        let list = match tag(inner) {
            "p" => inner,
            // The holes of a polygon are left filled, which errs towards contact.
            "ph" => child(inner, "p").unwrap_or(inner),
            _ => continue,
        };
        let indices = wholes(list).map_err(|why| xml.fault(list, why))?;
        if vertex.is_none() && !indices.is_empty() {
            return Err(xml.fault(part, format!("<{}> has no VERTEX input", tag(part))));
        }
        if !indices.len().is_multiple_of(stride) {
            return Err(xml.fault(list, format!("{} indices are no multiple of {stride}", indices.len())));
        }
        lists.push(indices.into_iter().skip(vertex.flatten().unwrap_or(0)).step_by(stride).collect());
    }
    Ok(lists)
}

fn add_faces(part: Node, lists: &[Vec<u32>], soup: &mut Soup) -> Result<(), String> {
    let mut add = |corners: &[u32]| soup.add_polygon(corners);
    let held = match tag(part) {
        "triangles" => {
            let corners = lists.concat();
            if !corners.len().is_multiple_of(3) {
                return Err(format!("{} corners do not make whole triangles", corners.len()));
            }
            corners.chunks(3).try_for_each(add)?;
            corners.len() / 3
        }
        "polylist" => {
            let sizes = child(part, "vcount").map(wholes).transpose()?.unwrap_or_default();
            let corners = lists.concat();
            let counted: u64 = sizes.iter().copied().map(u64::from).sum();
            if counted != corners.len() as u64 {
                return Err(format!("<vcount> counts {counted} corners, but there are {}", corners.len()));
            }
            let mut rest = &corners[..];
            sizes.iter().try_for_each(|size| add(rest.split_off(..*size as usize).unwrap_or_default()))?;
            sizes.len()
        }
        "polygons" => lists.iter().try_for_each(|list| add(list)).map(|()| lists.len())?,
        kind => {
            for list in lists {
                for (at, run) in list.windows(3).enumerate() {
                    add(&match kind {
                        "trifans" => [list[0], run[1], run[2]],
                        _ if at % 2 == 0 => [run[0], run[1], run[2]],
                        _ => [run[1], run[0], run[2]],
                    })?;
                }
            }
            lists.len()
        }
    };
    match whole_attribute(part, "count")? {
        Some(count) if count > held => Err(format!("<{}> counts {count}, but holds {held}", tag(part))),
        _ => Ok(()),
    }
}
