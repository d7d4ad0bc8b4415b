//! Point clouds from their documents.

use strrt_collision::{PointCloud, Shape};
use strrt_tasks::error::{Error, Result, Within};

use super::document::ShapeDoc;
use super::files::Files;
use super::points::PointList;
use super::values::{forbid, needed};
use crate::read::read_cloud;

/// The points of a shape as they were given.
fn points(doc: &ShapeDoc, files: &mut Files<'_>) -> Result<PointList> {
    if let Some(points) = &doc.points {
        forbid(&[("points", doc.file.is_some())], "give `file` or `points`, not both")?;
        return Ok(points.clone());
    }
    let name = doc.file.as_ref().ok_or_else(|| Error::new("needs the key `file` or `points`"))?;
    let file = files.find(name).within("file")?;
    let read = files
        .once(&file, (), |path| read_cloud(path).map(|cloud| (PointList::new(cloud.points), cloud.doubt)));
    let (points, doubt) = &*read.map_err(|error| Error::at("file", error.to_string()))?;
    doubt.iter().for_each(|doubt| files.warn(file.path.display(), doubt));
    Ok(points.clone())
}

pub(super) fn shape(doc: &ShapeDoc, scale: [f64; 3], files: &mut Files<'_>) -> Result<Shape> {
    forbid(&[("scale", scale.contains(&0.0))], "has a factor that is zero")?;
    let (radius, points) = (needed(doc.radius, "radius")?, points(doc, files)?);
    if points.as_slice().is_empty() {
        files.warn(doc.file.as_deref().unwrap_or("points"), "this cloud has no point that is finite");
    }
    let made = files.remember((&points, radius, scale), || {
        let scaled = points.as_slice().iter().map(|point| [0, 1, 2].map(|i| point[i] * scale[i]));
        // The list is kept alive, so that no other gets its address.
        Ok((Shape::points(PointCloud::new(scaled, radius)?), points.clone()))
    })?;
    Ok(made.0.clone())
}
