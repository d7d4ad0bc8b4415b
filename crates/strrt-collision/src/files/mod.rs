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
pub(crate) use crate::spelling::{nearest, suggestion};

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
