//! Occupancy maps as ROS's map server saves them: a YAML file and its image.

mod description;
mod image;
mod netpbm;
#[cfg(test)]
mod tests;

use std::path::Path;

use strrt_collision::OccupancyMap;
use strrt_tasks::error::{Error, Result};

use super::syntax::Source;
use super::text::{decode, read_bytes};
use description::Description;
use image::Image;

/// The YAML file of a map.
pub(crate) struct MapFile {
    source: Source,
    description: Description,
}

impl MapFile {
    pub fn read(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if matches!(extension.to_str(), Some("pgm" | "ppm" | "png" | "bmp")) {
            return Err(Error::new("is an image; name the map's YAML file").in_file(Some(path)));
        }
        let source = Source::read(path)?;
        Ok(Self { description: source.parse()?, source })
    }

    /// The image's path, from the folder of this file.
    pub fn image(&self) -> &str {
        &self.description.image
    }

    /// Gives an error about a key its file and line.
    pub fn blame(&self, error: Error) -> Error {
        self.source.blame(error)
    }

    /// The map, and what is doubtful about it.
    pub fn load(&self, image: &Path, unknown_is_blocked: bool) -> Result<(OccupancyMap, Vec<String>)> {
        let (description, blame) = (&self.description, |error| self.blame(error));
        let (legend, origin) = (description.legend().map_err(blame)?, description.origin().map_err(blame)?);
        let image = read_bytes(image).and_then(parse).map_err(|error| error.in_file(Some(image)))?;
        let blocked = legend.blocked(&image, unknown_is_blocked);
        let map = OccupancyMap::new(image.size, description.resolution, origin, &blocked);
        let others =
            description.other_keys().map(|key| format!("`{key}` is no key of a map, and has no effect"));
        let doubts = others.chain(unknown_is_blocked.then(|| legend.doubt(&image)).flatten());
        Ok((map.map_err(|error| blame(error.into()))?, doubts.collect()))
    }
}

/// By its content, as the map server does.
fn parse(bytes: Vec<u8>) -> Result<Image> {
    let other = || Error::new("is no PGM or PNG image; convert it to one of these");
    match bytes[..] {
        [] => Err(Error::new("is empty")),
        [b'P', b'2' | b'3' | b'5' | b'6', ..] => netpbm::parse(bytes),
        [0x89, b'P', b'N', b'G', ..] => image::from_png(&bytes),
        _ if bytes.starts_with(b"version https://git-lfs") => {
            Err(Error::new("is a Git LFS pointer; fetch the image with `git lfs pull`"))
        }
        // An editor may have saved a text file with a mark or in a wide encoding.
        _ => match decode(bytes).map_err(|_| other())?.trim_start_matches('\u{FEFF}') {
            text if text.starts_with("P2") || text.starts_with("P3") => netpbm::parse(text.into()),
            _ => Err(other()),
        },
    }
}
