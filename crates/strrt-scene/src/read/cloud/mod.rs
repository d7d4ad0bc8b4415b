//! Point clouds from PLY and PCD files.

mod layout;
mod pcd;
mod ply;
#[cfg(test)]
mod tests;

use std::path::Path;

use strrt_tasks::error::{Error, Result};

use super::text::{decode, read_bytes};
use layout::Cloud;

/// Reads the file by its extension. Points that are not finite, as a sensor marks its gaps, are still there.
pub(crate) fn read_cloud(path: &Path) -> Result<Cloud> {
    let parse = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("ply") => ply::parse,
        Some("pcd") => pcd::parse,
        _ => {
            return Err(Error::new("is no .ply or .pcd file; convert it to one of these").in_file(Some(path)));
        }
    };
    read_bytes(path)
        .and_then(narrowed)
        .and_then(|bytes| parse(&bytes))
        .map_err(|error| error.in_file(Some(path)))
}

/// Both formats begin with ASCII, unless an editor has saved a text file with a mark or in a wide encoding.
fn narrowed(bytes: Vec<u8>) -> Result<Vec<u8>> {
    match bytes[..] {
        [] => Err(Error::new("is empty")),
        [0 | 0x80.., ..] | [_, 0, ..] => Ok(decode(bytes)?.trim_start_matches('\u{FEFF}').into()),
        _ if bytes.starts_with(b"version https://git-lfs") => {
            Err(Error::new("is a Git LFS pointer; fetch the cloud with `git lfs pull`"))
        }
        _ => Ok(bytes),
    }
}
