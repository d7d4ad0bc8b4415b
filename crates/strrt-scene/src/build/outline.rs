//! A scene as text with its point clouds beside it, which is how the Python package edits one: a cloud
//! would take far longer to print and parse than to plan around.

use std::collections::HashMap;

use strrt_tasks::error::{Error, Result};

use crate::json;
use crate::read::Source;
use crate::scene::document::{SceneDoc, ShapeDoc};
use crate::scene::{PointList, Scene};

/// With an index after it, this stands for a cloud in a shape's `file`. No path holds a zero byte.
const MARK: &str = "\0";

fn shapes(doc: &mut SceneDoc) -> impl Iterator<Item = &mut ShapeDoc> {
    let payloads = doc.robots.iter_mut().flat_map(|robot| robot.payloads.iter_mut().flatten());
    let obstacles = doc.obstacles.iter_mut().flatten();
    payloads.map(|payload| &mut payload.shape).chain(obstacles.map(|obstacle| &mut obstacle.shape))
}

impl Scene {
    /// For the Python package; not part of the API.
    #[doc(hidden)]
    pub fn outline(&self) -> (String, Vec<PointList>) {
        let (mut doc, mut clouds) = (self.recipe().doc.clone(), Vec::new());
        for shape in shapes(&mut doc).filter(|shape| shape.points.is_some()) {
            shape.file = Some(format!("{MARK}{}", clouds.len()));
            clouds.extend(shape.points.take());
        }
        (json::to_string(&doc), clouds)
    }
}

pub(super) fn parse(text: &str, clouds: &[PointList]) -> Result<SceneDoc> {
    let mut doc = Source::from_text(text)?.parse().map_err(|error| error.on_line(None))?;
    for shape in shapes(&mut doc) {
        let Some(index) = shape.file.as_ref().and_then(|file| file.strip_prefix(MARK)) else { continue };
        let cloud = index.parse().ok().and_then(|index: usize| clouds.get(index));
        shape.points = Some(cloud.ok_or_else(|| Error::at("file", "holds a zero byte"))?.clone());
        shape.file = None;
    }
    Ok(doc)
}

/// Adds the robots and obstacles of `entries`, each in place of any that has its name.
pub(super) fn merge(doc: &mut SceneDoc, entries: SceneDoc) {
    fn put<T>(all: &mut Vec<T>, entries: Vec<T>, name: fn(&T) -> Option<String>) {
        let places = HashMap::<_, _>::from_iter(all.iter().map(name).zip(0..));
        for entry in entries {
            match places.get(&name(&entry)) {
                Some(&place) => all[place] = entry,
                None => all.push(entry),
            }
        }
    }
    doc.name_obstacles();
    put(&mut doc.robots, entries.robots, |robot| Some(robot.name.clone()));
    put(doc.obstacles.get_or_insert_default(), entries.obstacles.unwrap_or_default(), |it| it.name.clone());
}
