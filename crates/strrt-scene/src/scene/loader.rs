//! From a scene's text to its robots and its world.

use std::collections::HashSet;
use std::hash::Hash;
use std::path::Path;
use std::time::Instant;

use strrt_collision::Packages;
use strrt_tasks::{Body, Cell};

use super::document::SceneDoc;
use super::files::{Files, joined};
use super::loaded::Scene;
use super::{obstacle, robot};
use crate::read::{Source, require_version};
use strrt_tasks::error::{Error, Result, Within};

const MAX_ROBOTS: usize = 10_000;
const MAX_OBSTACLES: usize = 1_000_000;

/// Loads a [`Scene`] with settings that are not in its file.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SceneLoader {
    packages: Packages,
}

impl Scene {
    /// Reads a JSON or YAML scene, and every file that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::loader().load(path)
    }

    /// Reads a JSON or YAML scene whose paths count from `folder`.
    pub fn parse(text: &str, folder: impl AsRef<Path>) -> Result<Self> {
        Self::loader().parse(text, folder)
    }

    /// For loading with more settings.
    pub fn loader() -> SceneLoader {
        SceneLoader::default()
    }
}

impl SceneLoader {
    /// Where to seek what `package://` URIs name, in the scene and in its robots. A package that is
    /// placed here overrides the scene's `package_paths`. Default: [`Packages::new`].
    pub fn packages(self, packages: Packages) -> Self {
        Self { packages }
    }

    /// As [`Scene::load`].
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Scene> {
        let (began, path) = (Instant::now(), path.as_ref());
        let mut scene = self.read(&Source::read(path)?, path.parent().unwrap_or(Path::new("")), began)?;
        scene.files.insert(0, path.to_owned());
        Ok(Scene { path: Some(path.to_owned()), ..scene })
    }

    /// As [`Scene::parse`].
    pub fn parse(&self, text: &str, folder: impl AsRef<Path>) -> Result<Scene> {
        let began = Instant::now();
        self.read(&Source::from_text(text)?, folder.as_ref(), began)
    }

    fn read(&self, source: &Source, folder: &Path, began: Instant) -> Result<Scene> {
        let scene = source.parse().and_then(|doc| {
            self.build(&doc, folder).map_err(|error| source.blame(as_written(&doc, error)))
        })?;
        Ok(Scene { load_seconds: began.elapsed().as_secs_f64(), ..scene })
    }

    pub(crate) fn build(&self, doc: &SceneDoc, folder: &Path) -> Result<Scene> {
        require_version(doc.version)?;
        let names = obstacle_names(doc)?;
        let placed = doc.package_paths.iter().flat_map(|paths| &paths.0);
        let packages = placed
            .fold(self.packages.clone(), |packages, (name, path)| packages.place(name, joined(folder, path)));
        let mut files = Files::new(folder, packages);
        // A goal may ride on an obstacle, so those among URDF robots come first.
        let has_urdf = doc.robots.first().is_some_and(|robot| robot.urdf.is_some() && robot.ball.is_none());
        let obstacles = doc.obstacles.iter().flatten().zip(&names).enumerate().filter(|_| has_urdf);
        let obstacles = obstacles
            .map(|(i, (doc, name))| {
                obstacle::solid(doc, name, &mut files).within(format_args!("obstacles[{i}]"))
            })
            .collect::<Result<Vec<_>>>()?;
        let robots = doc.robots.iter().enumerate();
        let robots = robots
            .map(|(i, robot)| robot::load(robot, &obstacles, &mut files).within(format_args!("robots[{i}]")))
            .collect::<Result<Vec<_>>>()?;
        let mut cell = Cell::builder().clearance(doc.clearance.unwrap_or(0.0));
        if let Some(Body::Ball { bounds, .. }) = robots.first().map(|robot| robot.body()) {
            for (i, (doc, name)) in doc.obstacles.iter().flatten().zip(&names).enumerate() {
                let obstacle = obstacle::for_balls(doc, name, bounds.len(), &mut files);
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
        Ok(Scene {
            path: None,
            description: doc.description.clone(),
            cell: cell.build()?,
            files: distinct(files.read),
            // Robots that share a file share its doubts.
            warnings: distinct(files.warnings),
            load_seconds: 0.0,
        })
    }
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
    Ok(obstacles
        .iter()
        .enumerate()
        .map(|(i, o)| o.name.clone().unwrap_or_else(|| format!("obstacles[{i}]")))
        .collect())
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
