//! STL, binary or text.

use std::path::Path;

use super::soup::{Soup, number};
use crate::Error;
use crate::files::{excerpt, fault, text};

/// The bytes before the first triangle of a binary file, and those of each triangle.
const HEADER: usize = 84;
const RECORD: usize = 50;

pub(super) fn read(path: &Path, bytes: &[u8]) -> Result<Soup, Error> {
    let declared = bytes.first_chunk::<HEADER>().and_then(|header| header.last_chunk());
    let declared = declared.map(|count| u32::from_le_bytes(*count) as usize);
    let body = bytes.get(HEADER..).unwrap_or_default();
    let held = body.len() / RECORD;
    // The count decides, not the word `solid`, with which many binary headers begin too.
    if declared != Some(held) {
        if let Ok(text) = text::decode(bytes)
            && text.trim_start().get(..5).is_some_and(|word| word.eq_ignore_ascii_case("solid"))
            && !text.trim_end_matches('\0').contains('\0')
        {
            return read_text(path, &text);
        }
        match declared {
            // Some exporters never go back to fill in the count.
            Some(0) if body.len().is_multiple_of(RECORD) => {}
            Some(count) if bytes.contains(&0) => {
                let why = format!("its header counts {count} triangles, but it holds {held}; is it damaged?");
                return Err(fault(path, None, why));
            }
            _ => return Err(fault(path, None, "is not an STL file, binary or text")),
        }
    }
    let mut soup = Soup::default();
    soup.check_room(0, held).map_err(|why| fault(path, None, why))?;
    soup.vertices.reserve(3 * held);
    for record in body.as_chunks::<RECORD>().0 {
        // The first three numbers are the normal.
        let corners = record.as_chunks::<4>().0[3..].as_chunks::<3>().0;
        soup.vertices.extend(corners.iter().map(|corner| corner.map(|x| f64::from(f32::from_le_bytes(x)))));
    }
    soup.triangles.extend((0..held as u32).map(|face| [0, 1, 2].map(|corner| 3 * face + corner)));
    Ok(soup)
}

fn read_text(path: &Path, text: &str) -> Result<Soup, Error> {
    let mut reader = TextReader::default();
    let mut last = 0;
    for (line, content) in text::lines(text.trim_end_matches(['\0', '\u{1A}'])) {
        reader.line(&content.to_ascii_lowercase()).map_err(|why| fault(path, Some(line), why))?;
        last = line;
    }
    if reader.in_solid {
        return Err(fault(path, Some(last), "ends without `endsolid`; is it cut short?"));
    }
    Ok(reader.soup)
}

#[derive(Default)]
struct TextReader {
    soup: Soup,
    corners: Vec<u32>,
    in_solid: bool,
}

impl TextReader {
    fn line(&mut self, line: &str) -> Result<(), String> {
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            match word {
                "solid" | "endsolid" | "end" => {
                    self.in_solid = word == "solid";
                    // A name follows, which must not swallow facets on the same line.
                    if !self.corners.is_empty() || words.any(|word| word == "endloop") {
                        return Err(format!("`{word}` must be on a line of its own, outside any facet"));
                    }
                }
                "facet" | "outer" | "loop" | "endfacet" if self.corners.is_empty() => {}
                "normal" | "color" => drop(words.nth(2)),
                "vertex" => {
                    let mut next = || words.next().map_or(Err("a vertex needs three numbers".into()), number);
                    self.soup.check_room(1, 0)?;
                    self.corners.push(self.soup.vertices.len() as u32);
                    self.soup.vertices.push([next()?, next()?, next()?]);
                }
                "endloop" if self.corners.len() < 3 => return Err("a facet needs three vertices".into()),
                "endloop" => {
                    self.soup.add_polygon(&self.corners)?;
                    self.corners.clear();
                }
                _ => return Err(format!("{} does not belong here in an STL file", excerpt(word))),
            }
            self.in_solid |= word == "vertex";
        }
        Ok(())
    }
}
