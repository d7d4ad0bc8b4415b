//! Wavefront OBJ: vertices and faces.

use std::path::Path;

use super::soup::{Soup, number};
use crate::Error;
use crate::files::{excerpt, fault, text};

/// Statements that add no surface.
const UNUSED: &str = "vp vc g o s mg l p usemtl mtllib usemap maplib lod bevel c_interp d_interp \
    shadow_obj trace_obj ctech stech cstype deg bmat step curv curv2 parm end";

pub(super) fn read(path: &Path, bytes: &[u8]) -> Result<Soup, Error> {
    let text = text::decode(bytes).map_err(|why| fault(path, None, why))?;
    let mut soup = Soup::default();
    let mut statement = String::new();
    let (mut last, mut corners) = (0, Vec::new());
    for (line, content) in text::lines(text.trim_end_matches(['\0', '\u{1A}'])) {
        let content =
            content.bytes().position(|byte| byte == b'#').map_or(content, |end| &content[..end]).trim_end();
        // Only geometry is continued: a name may end in a backslash, and must not swallow a face.
        let is_geometry =
            || !statement.is_empty() || matches!(content.split_whitespace().next(), Some("v" | "f" | "l"));
        if let Some(start) = content.strip_suffix('\\').filter(|_| is_geometry()) {
            statement.extend([start, " "]);
        } else {
            statement.push_str(content);
            let read = if statement.is_ascii() {
                read_statement(&mut statement.split_ascii_whitespace(), &mut corners, &mut soup)
            } else {
                read_statement(&mut statement.split_whitespace(), &mut corners, &mut soup)
            };
            read.map_err(|why| fault(path, Some(line), why))?;
            statement.clear();
        }
        last = line;
    }
    if !statement.is_empty() {
        return Err(fault(path, Some(last), "ends within a statement; is it cut short?"));
    }
    Ok(soup)
}

/// `corners` is scratch.
fn read_statement(
    words: &mut dyn Iterator<Item = &str>,
    corners: &mut Vec<u32>,
    soup: &mut Soup,
) -> Result<(), String> {
    match words.next() {
        Some("v") => {
            // A weight or a colour may follow.
            let mut next = || words.next().map_or(Err("a vertex needs three numbers".into()), number);
            soup.check_room(1, 0)?;
            soup.vertices.push([next()?, next()?, next()?]);
            Ok(())
        }
        Some("f") => {
            corners.clear();
            for word in words {
                corners.push(corner(word, soup.vertices.len())?);
            }
            if corners.is_empty() {
                return Err("a face has no vertices".into());
            }
            soup.add_polygon(corners)
        }
        Some("vn" | "vt") => Ok(()),
        Some("surf") => Err("free-form surfaces are not read; export the mesh as polygons".into()),
        Some(word) if !UNUSED.split(' ').any(|unused| unused == word) => {
            Err(format!("{} is not an OBJ statement", excerpt(word)))
        }
        _ => Ok(()),
    }
}

/// The vertex of `vertex/texture/normal`, which counts from 1, or backwards from −1.
fn corner(word: &str, vertices: usize) -> Result<u32, String> {
    let index = word[..word.bytes().position(|byte| byte == b'/').unwrap_or(word.len())].parse::<i64>().ok();
    index
        .map(|index| if index < 0 { vertices as i64 + index } else { index - 1 })
        .and_then(|index| u32::try_from(index).ok())
        .filter(|index| (*index as usize) < vertices)
        .ok_or_else(|| format!("a face uses vertex {}, but there are {vertices} so far", excerpt(word)))
}
