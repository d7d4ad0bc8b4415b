//! Occupancy maps from their documents.

use std::path::Path;

use strrt_collision::{OccupancyMap, Shape};
use strrt_tasks::error::{Error, Result, Within};

use super::document::ShapeDoc;
use super::files::Files;
use super::values::needed;
use crate::read::MapFile;

pub(super) fn cells(doc: &ShapeDoc, files: &mut Files<'_>) -> Result<OccupancyMap> {
    let in_file = |error: Error| Error::at("file", error.to_string());
    let file = files.find(needed(doc.file.as_ref(), "file")?).within("file")?;
    let description = files.once(&file, (), MapFile::read).map_err(in_file)?;
    let image = files.find_in(file.path.parent().unwrap_or(Path::new("")), description.image());
    let image = image.within("image").map_err(|error| in_file(description.blame(error)))?;
    let unknown_is_blocked = doc.allow_unknown != Some(true);
    let loaded = files.once(&file, unknown_is_blocked, |_| description.load(&image.path, unknown_is_blocked));
    let (map, doubts) = &*loaded.map_err(in_file)?;
    doubts.iter().for_each(|doubt| files.warn(file.path.display(), doubt));
    Ok(map.clone())
}

pub(super) fn walls(map: OccupancyMap, height: f64) -> Result<Shape> {
    if height == 0.0 {
        return Err(Error::at("height", "is 0, so there would be no walls"));
    }
    Ok(Shape::map(map, height)?)
}
