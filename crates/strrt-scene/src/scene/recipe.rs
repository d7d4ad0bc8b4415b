//! From a scene's document to its robots and its world.

use std::collections::HashSet;
use std::hash::Hash;
use std::path::PathBuf;

use strrt_collision::{Packages, Robot};
use strrt_tasks::error::{Error, Result, Within};
use strrt_tasks::{Body, Cell};

use super::document::SceneDoc;
use super::files::{Expand, Files, Loaded, joined};
use super::self_filter::Moment;
use super::{moveit, obstacle, robot, self_filter};
use crate::read::require_version;

const MAX_ROBOTS: usize = 10_000;
const MAX_OBSTACLES: usize = 1_000_000;

/// All that a scene is made from.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub doc: SceneDoc,
    /// Where the document's paths count from.
    pub folder: PathBuf,
    pub packages: Packages,
    pub expand: Option<Expand>,
    pub loaded: Loaded,
    /// For the next making only.
    pub moment: Option<Moment>,
}

/// What a recipe gives.
#[derive(Clone, Debug)]
pub(super) struct Made {
    pub cell: Cell,
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Recipe {
    /// Leaves the recipe fit to be made again, with no reading and from any current folder.
    pub(super) fn make(&mut self) -> Result<Made> {
        let (mut doc, moment) = (std::mem::take(&mut self.doc), self.moment.take());
        let mut files = self.files(&doc);
        let cell = cell(&mut doc, moment.as_ref(), &mut files).map_err(|error| as_written(&doc, error))?;
        let Files { loaded, read, warnings, .. } = files;
        (self.doc, self.loaded) = (doc, loaded);
        if let Ok(absolute) = std::path::absolute(PathBuf::from(".").join(&self.folder)) {
            self.folder = absolute;
        }
        // Robots that share a file share its doubts.
        Ok(Made { cell, files: distinct(read), warnings: distinct(warnings) })
    }

    /// The body of the first robot, and the warnings about it.
    pub fn first_robot(&self) -> Result<(Robot, Vec<String>)> {
        let (doc, mut files) =
            (self.doc.robots.first().ok_or_else(|| Error::at("robots", "is empty"))?, self.files(&self.doc));
        let Body::Urdf(body) = robot::body(doc, &mut files)?.0 else {
            return Err(Error::at("ball", "has no links"));
        };
        body.warnings().iter().for_each(|doubt| files.warn(&doc.name, doubt));
        Ok((body, distinct(files.warnings)))
    }

    fn files(&self, doc: &SceneDoc) -> Files<'_> {
        let placed = doc.package_paths.iter().flat_map(|paths| &paths.0);
        let packages = placed.fold(self.packages.clone(), |packages, (name, path)| {
            packages.place(name, joined(&self.folder, path))
        });
        Files::new(&self.folder, packages, self.expand, &self.loaded)
    }
}

fn cell(doc: &mut SceneDoc, moment: Option<&Moment>, files: &mut Files<'_>) -> Result<Cell> {
    require_version(doc.version)?;
    moveit::import(doc, files)?;
    let names = obstacle_names(doc)?;
    // A goal may ride on an obstacle, so those among URDF robots come first.
    let has_urdf = doc.robots.first().is_some_and(|robot| robot.urdf.is_some() && robot.ball.is_none());
    let obstacles = doc.obstacles.iter().flatten().zip(&names).enumerate().filter(|_| has_urdf);
    let mut obstacles = obstacles
        .map(|(i, (doc, name))| obstacle::solid(doc, name, files).within(format_args!("obstacles[{i}]")))
        .collect::<Result<Vec<_>>>()?;
    let robots = doc.robots.iter().enumerate();
    let robots = robots
        .map(|(i, robot)| robot::load(robot, &obstacles, files).within(format_args!("robots[{i}]")))
        .collect::<Result<Vec<_>>>()?;
    let clearance = doc.clearance.unwrap_or(0.0);
    let described = Vec::from_iter(doc.robots.iter().zip(&robots));
    for (i, (doc, obstacle)) in doc.obstacles.iter_mut().flatten().zip(&mut obstacles).enumerate() {
        let filtered = self_filter::without_robots(doc, obstacle, &described, (clearance, moment), files);
        if let Some(shape) = filtered.within(format_args!("obstacles[{i}].shape.self_filter"))? {
            *obstacle = obstacle::placed(doc, &names[i], shape, files)?;
        }
    }
    let mut cell = Cell::builder().clearance(clearance);
    if let Some(Body::Ball { bounds, .. }) = robots.first().map(|robot| robot.body()) {
        for (i, (doc, name)) in doc.obstacles.iter().flatten().zip(&names).enumerate() {
            let obstacle = obstacle::for_balls(doc, name, bounds.len(), files);
            cell = cell.ball_obstacle(obstacle.within(format_args!("obstacles[{i}]"))?);
        }
    }
    cell = obstacles.into_iter().fold(cell, |cell, obstacle| cell.obstacle(obstacle));
    cell = robots.into_iter().fold(cell, |cell, robot| cell.robot(robot));
    cell = doc.order.iter().fold(cell, |cell, names| cell.order(names));
    for (i, pair) in doc.allowed_contacts.iter().flatten().enumerate() {
        let [a, b] = &pair[..] else {
            let why = format!("has {} names, but needs 2", pair.len());
            return Err(Error::at(format!("allowed_contacts[{i}]"), why));
        };
        cell = cell.allow_contact(a, b);
    }
    cell.build()
}

/// The first of each value, in order.
fn distinct<T: Clone + Eq + Hash>(mut values: Vec<T>) -> Vec<T> {
    let mut seen = HashSet::new();
    values.retain(|value| seen.insert(value.clone()));
    values
}

/// The name of each obstacle, once the counts are known to be sound.
fn obstacle_names(doc: &SceneDoc) -> Result<Vec<String>> {
    let obstacles = doc.obstacles.as_deref().unwrap_or_default();
    for (key, count, limit) in
        [("robots", doc.robots.len(), MAX_ROBOTS), ("obstacles", obstacles.len(), MAX_OBSTACLES)]
    {
        if count > limit {
            return Err(Error::at(key, format!("has {count} entries; the limit is {limit}")));
        }
    }
    Ok(obstacles.iter().enumerate().map(|(i, obstacle)| obstacle.name_at(i)).collect())
}

/// A cell knows only lists of goals, but a document may have given a robot's one goal as `goal`.
fn as_written(doc: &SceneDoc, error: Error) -> Error {
    let mut single = doc.robots.iter().enumerate().filter(|(_, robot)| robot.goals.is_none());
    let place = single.find_map(|(i, _)| {
        let rest = error.place().strip_prefix(&format!("robots[{i}].goals[0]"))?;
        Some(format!("robots[{i}].goal{rest}"))
    });
    place.into_iter().fold(error, Error::moved_to)
}
