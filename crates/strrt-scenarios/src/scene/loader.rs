//! From a scene's text to its robots and its world.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::path::Path;
use std::time::Instant;

use strrt_collision::{BallObstacle, BallWorld, Obstacle, Packages, World};

use super::document::SceneDoc;
use super::files::{Files, joined};
use super::{Body, Scene, SceneRobot, Surroundings, contacts, obstacle, schedule, values};
use crate::error::{Error, Result, Within};
use crate::read::{Source, require_version};

const MAX_ROBOTS: usize = 10_000;
const MAX_OBSTACLES: usize = 1_000_000;

/// Loads a [`Scene`] with settings that are not in its file.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SceneLoader {
    packages: Packages,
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
        let scene = self.build(&source.parse()?, folder).map_err(|error| source.blame(error))?;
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
        let mut robots = robots
            .map(|(i, robot)| {
                SceneRobot::load(robot, &obstacles, &mut files).within(format_args!("robots[{i}]"))
            })
            .collect::<Result<Vec<_>>>()?;
        let surroundings = match robots.first().map(SceneRobot::body) {
            Some(Body::Urdf(_)) => solids(doc, &robots, &names, obstacles)?,
            Some(Body::Ball { bounds, .. }) => balls(doc, &robots, &names, bounds.len(), &mut files)?,
            None => return Err(Error::at("robots", "is empty")),
        };
        Ok(Scene {
            path: None,
            description: doc.description.clone(),
            schedule: schedule::load(doc, &mut robots)?,
            robots,
            surroundings,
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

/// The name of each obstacle, once the counts and all names are known to be sound.
fn obstacle_names(doc: &SceneDoc) -> Result<Vec<String>> {
    let obstacles = doc.obstacles.as_deref().unwrap_or_default();
    for (key, count, limit) in
        [("robots", doc.robots.len(), MAX_ROBOTS), ("obstacles", obstacles.len(), MAX_OBSTACLES)]
    {
        if count > limit {
            return Err(Error::at(key, format!("has {count} entries; the limit is {limit}")));
        }
    }
    let names = obstacles.iter().enumerate();
    let names: Vec<_> =
        names.map(|(i, o)| o.name.clone().unwrap_or_else(|| format!("obstacles[{i}]"))).collect();
    let robots = doc.robots.iter().enumerate().map(|(i, robot)| ("robots", i, &robot.name));
    let mut taken = HashMap::new();
    for (key, i, name) in robots.chain(names.iter().enumerate().map(|(i, name)| ("obstacles", i, name))) {
        let unique = match taken.insert(name, (key, i)) {
            Some((key, i)) => Err(Error::new(format!("`{name}` is already the name of {key}[{i}]"))),
            None => values::require_name(name),
        };
        unique.within(format_args!("{key}[{i}].name"))?;
    }
    Ok(names)
}

fn mixed(index: usize) -> Error {
    Error::at(format!("robots[{index}]"), "a scene's robots are all balls or all URDF")
}

fn solids(
    doc: &SceneDoc,
    robots: &[SceneRobot],
    names: &[String],
    obstacles: Vec<Obstacle>,
) -> Result<Surroundings> {
    let mut world = World::new();
    world.set_clearance(doc.clearance.unwrap_or(0.0))?;
    for (i, robot) in robots.iter().enumerate() {
        let Body::Urdf(body) = robot.body() else { return Err(mixed(i)) };
        if let Some(trajectory) = robot.trajectory() {
            world.add_robot(body.clone(), trajectory.clone()).within(format_args!("robots[{i}]"))?;
        }
    }
    obstacles.iter().for_each(|obstacle| world.add_obstacle(obstacle.clone()));
    contacts::allowed(doc, robots, names)?.into_iter().for_each(|(a, b)| world.allow_contact(a, b));
    Ok(Surroundings::Solids { world, obstacles })
}

fn balls(
    doc: &SceneDoc,
    robots: &[SceneRobot],
    names: &[String],
    dimension: usize,
    files: &mut Files,
) -> Result<Surroundings> {
    let mut world = BallWorld::new(dimension);
    world.set_clearance(doc.clearance.unwrap_or(0.0))?;
    for (i, robot) in robots.iter().enumerate() {
        let Body::Ball { radius, bounds } = robot.body() else { return Err(mixed(i)) };
        if bounds.len() != dimension {
            let why = format!("has {} dimensions, but robots[0] has {dimension}", bounds.len());
            return Err(Error::at(format!("robots[{i}].ball"), why));
        }
        if let Some(trajectory) = robot.trajectory() {
            BallObstacle::sphere(robot.name(), *radius, trajectory.clone())
                .and_then(|ball| world.add(ball))
                .within(format_args!("robots[{i}]"))?;
        }
    }
    let mut obstacles = Vec::new();
    for (i, (doc, name)) in doc.obstacles.iter().flatten().zip(names).enumerate() {
        let obstacle =
            obstacle::for_balls(doc, name, dimension, files).within(format_args!("obstacles[{i}]"))?;
        world.add(obstacle.clone()).within(format_args!("obstacles[{i}]"))?;
        obstacles.push(obstacle);
    }
    contacts::allowed(doc, robots, names)?.into_iter().for_each(|(a, b)| world.allow_contact(a, b));
    Ok(Surroundings::Balls { world, obstacles })
}
