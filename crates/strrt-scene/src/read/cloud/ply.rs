//! The vertices of a PLY file.

use ply_rs_bw::parser::{ParseError, Parser, Reader};
use ply_rs_bw::ply::{ElementDef, Encoding, Property, PropertyAccess, PropertyAccessResult, PropertyType};
use strrt_tasks::error::{Error, Result};

use super::layout::{AXES, Cloud, TextRows, ends_early, lacks, require_count, split};

const FACES: &str =
    "only its vertices count, not the faces between them; for those, convert it to STL or OBJ";

struct Vertex([f64; 3]);

impl PropertyAccess for Vertex {
    fn new() -> Self {
        Self([0.0; 3])
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        let Some(axis) = AXES.iter().position(|axis| *axis == name) else {
            return PropertyAccessResult::Ignored;
        };
        self.0[axis] = match property {
            Property::Double(x) => x,
            Property::Int(x) => x.into(),
            Property::UInt(x) => x.into(),
            // Single precision holds each of the other types exactly.
            other => other.to_f32_lossy().map_or(f64::NAN, f64::from),
        };
        PropertyAccessResult::Set
    }
}

pub(super) fn parse(bytes: &[u8]) -> Result<Cloud> {
    let ((text, body), parser) = (split(bytes, "end_header")?, Parser::<Vertex>::new());
    let header =
        parser.read_header(&mut Reader::new(text.as_bytes())).map_err(|error| unreadable(&text, &error))?;
    require_distinct_names(&text)?;
    let (place, _, vertices) =
        header.elements.get_full("vertex").ok_or_else(|| Error::new("has no element `vertex`"))?;
    let (count, columns) = (require_count(vertices.count as u64)?, columns(vertices)?);
    let (before, after) = (header.elements.values().take(place), header.elements.values().skip(place + 1));
    let before = Vec::from_iter(before.filter(|element| !element.properties.is_empty()));
    let skipped = before.iter().fold(0, |sum, element| element.count.saturating_add(sum));
    let points = if header.encoding == Encoding::Ascii {
        let has_more = after.into_iter().any(|element| element.count > 0);
        TextRows { skipped, count, width: vertices.properties.len(), columns, has_more }.read(&text, body)?
    } else {
        require_count(skipped as u64)
            .map_err(|_| Error::new("has too many other elements before its vertices"))?;
        let mut reader = Reader::new(body);
        let mut read = |element| parser.read_payload_for_element(&mut reader, element, &header);
        let read =
            before.into_iter().try_for_each(|element| read(element).map(drop)).and_then(|()| read(vertices));
        read.map_err(|_| ends_early(count))?.into_iter().map(|vertex| vertex.0).collect()
    };
    let has_faces = header.elements.get("face").is_some_and(|faces| faces.count > 0);
    Ok(Cloud { points, doubt: has_faces.then_some(FACES) })
}

fn unreadable(header: &str, error: &ParseError) -> Error {
    match error.line().and_then(|line| header.lines().nth(line.checked_sub(1)?)) {
        Some(line) => {
            let line = String::from_iter(line.chars().take(60));
            Error::new(format!("`{line}` has no place here in a PLY header")).on_line(error.line())
        }
        None => Error::new(format!("has no PLY header: {error}")),
    }
}

/// The library keeps only the last of a name, which would shift every binary value after it.
fn require_distinct_names(header: &str) -> Result<()> {
    let (mut seen, mut element) = (std::collections::HashSet::new(), "");
    for (line, text) in (1..).zip(header.lines()) {
        let name = match Vec::from_iter(text.split_ascii_whitespace())[..] {
            ["element", name, _] => {
                element = name;
                name
            }
            ["property", .., name] => name,
            _ => continue,
        };
        if !seen.insert((element, name, text.starts_with("element"))) {
            return Err(Error::new(format!("repeats the name `{name}`")).on_line(Some(line)));
        }
    }
    Ok(())
}

fn columns(vertices: &ElementDef) -> Result<[usize; 3]> {
    let mut properties = vertices.properties.values();
    if let Some(list) = properties.find(|property| matches!(property.data_type, PropertyType::List(..))) {
        return Err(Error::new(format!(
            "its vertices have a list, `{}`, but may only have numbers",
            list.name
        )));
    }
    let [x, y, z] = AXES.map(|axis| vertices.properties.get_index_of(axis).ok_or_else(|| lacks(axis)));
    Ok([x?, y?, z?])
}
