//! The readers of URDF, SRDF and mesh files.

pub(crate) mod mesh;
pub(crate) mod search;
pub(crate) mod srdf;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod urdf;
pub(crate) mod xml;

use std::fs;
use std::path::Path;

use crate::Error;

/// The largest URDF or SRDF, in mebibytes.
const MAX_DESCRIPTION_MIB: u64 = 32;

pub(crate) fn fault(path: &Path, line: Option<usize>, why: impl Into<String>) -> Error {
    Error::File { path: path.to_owned(), line, why: why.into() }
}

/// The text of a URDF or SRDF file.
pub(crate) fn read_description(path: &Path) -> Result<String, Error> {
    let bytes = read(path, MAX_DESCRIPTION_MIB)?;
    Ok(text::decode(&bytes).map_err(|why| fault(path, None, why))?.into_owned())
}

fn read(path: &Path, max_mib: u64) -> Result<Vec<u8>, Error> {
    let unreadable = |error| fault(path, None, format!("cannot be read: {error}"));
    let about = fs::metadata(path).map_err(unreadable)?;
    // A pipe or a device could block, or never end.
    if !about.is_file() {
        return Err(fault(path, None, "is not a regular file"));
    }
    if about.len() > max_mib << 20 {
        return Err(fault(path, None, format!("is larger than the limit of {max_mib} MiB")));
    }
    if about.len() == 0 {
        return Err(fault(path, None, "is empty"));
    }
    fs::read(path).map_err(unreadable)
}

/// The known name that `name` is probably a slip for.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > 200 {
        return None;
    }
    let name = name.to_lowercase();
    known
        .into_iter()
        .filter(|known| known.len().abs_diff(name.len()) <= 2)
        .map(|known| (strsim::osa_distance(&name, &known.to_lowercase()), known))
        .filter(|(distance, known)| *distance <= if known.len() > 6 { 2 } else { 1 })
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, known)| known)
}

/// The end of a message about an unknown name: a suggestion, or nothing.
pub(crate) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(name, known).map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
}

/// As much of a file's text as belongs in a message.
fn excerpt(text: &str) -> String {
    let short: String = text.chars().take(60).collect();
    format!("{short:?}{}", if short.len() < text.len() { "…" } else { "" })
}

/// The first few of `items` and a count of the rest; `None` if there are none.
pub(crate) fn listed(items: impl IntoIterator<Item = String>, separator: &str) -> Option<String> {
    const NAMED: usize = 8;
    let mut items = items.into_iter();
    let mut named = Vec::from_iter(items.by_ref().take(NAMED));
    named.extend(Some(items.count()).filter(|more| *more > 0).map(|more| format!("{more} more")));
    (!named.is_empty()).then(|| named.join(separator))
}
