//! A loaded scene.

mod contacts;
pub(crate) mod document;
mod files;
pub(crate) mod forms;
mod job;
mod limits;
mod loader;
pub(crate) mod motion;
mod obstacle;
mod problem;
mod robot;
mod schedule;
mod stage;
mod urdf;
pub(crate) mod values;

use std::path::{Path, PathBuf};

pub(crate) use job::{Job, StopId};
pub use loader::SceneLoader;
pub use robot::{Body, SceneRobot};
use schedule::Schedule;
use spacetime_core::{Problem, Validity};
pub(crate) use stage::Stage;
use strrt_collision::{BallObstacle, BallWorld, Obstacle, World};

use crate::Error;

/// Robots and obstacles from a scene file, checked and ready to plan.
///
/// ```
/// use strrt_scenarios::Scene;
///
/// let text = r#"{
///   "version": 1,
///   "robots": [{"name": "dot", "ball": {"radius": 0, "lower": [0], "upper": [4]},
///               "max_velocity": 1, "start": [0], "goal": {"configurations": [[4]]}}],
///   "obstacles": [{"shape": {"type": "sphere", "radius": 0.5}, "position": [2], "active": [[0, 5]]}]
/// }"#;
/// let scene = Scene::parse(text, ".")?;
/// assert_eq!(scene.problem()?.start().q(), [0.0]);
/// let validity = scene.validity()?;
/// assert!(!validity.is_free(&[2.0], 1.0) && validity.is_free(&[2.0], 6.0));
///
/// let error = Scene::parse(&text.replace("active", "activ"), ".").unwrap_err();
/// assert_eq!(error.to_string(), "line 5: obstacles[0].activ: unknown key `activ`; did you mean `active`?");
/// # Ok::<(), strrt_scenarios::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scene {
    path: Option<PathBuf>,
    description: Option<String>,
    robots: Vec<SceneRobot>,
    schedule: Schedule,
    surroundings: Surroundings,
    files: Vec<PathBuf>,
    warnings: Vec<String>,
    load_seconds: f64,
}

/// Each world holds the obstacles and the robots whose motion is known.
#[derive(Clone, Debug)]
enum Surroundings {
    Solids { world: World, obstacles: Vec<Obstacle> },
    Balls { world: BallWorld, obstacles: Vec<BallObstacle> },
}

impl Scene {
    /// Reads a JSON or YAML scene, and every file that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::loader().load(path)
    }

    /// Reads a JSON or YAML scene whose paths count from `folder`.
    pub fn parse(text: &str, folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::loader().parse(text, folder)
    }

    /// For loading with more settings.
    pub fn loader() -> SceneLoader {
        SceneLoader::default()
    }

    /// The file's `description`.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// The robots, in the file's order; there is at least one.
    pub fn robots(&self) -> &[SceneRobot] {
        &self.robots
    }

    /// The obstacles of a scene of URDF robots; empty for a scene of balls.
    pub fn obstacles(&self) -> &[Obstacle] {
        match &self.surroundings {
            Surroundings::Solids { obstacles, .. } => obstacles,
            Surroundings::Balls { .. } => &[],
        }
    }

    /// The obstacles of a scene of balls; empty for a scene of URDF robots.
    pub fn ball_obstacles(&self) -> &[BallObstacle] {
        match &self.surroundings {
            Surroundings::Solids { .. } => &[],
            Surroundings::Balls { obstacles, .. } => obstacles,
        }
    }

    /// For a scene of URDF robots: the obstacles, and the robots whose motion is known.
    pub fn world(&self) -> Option<&World> {
        match &self.surroundings {
            Surroundings::Solids { world, .. } => Some(world),
            Surroundings::Balls { .. } => None,
        }
    }

    /// For a scene of balls: the obstacles, and the robots whose motion is known.
    pub fn ball_world(&self) -> Option<&BallWorld> {
        match &self.surroundings {
            Surroundings::Solids { .. } => None,
            Surroundings::Balls { world, .. } => Some(world),
        }
    }

    /// The files that were read: the scene's own if it has one, then those that it and its robots name.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// What was accepted, but may not be what its author meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How long it took to read the files, prepare the models and fill the world.
    pub fn load_seconds(&self) -> f64 {
        self.load_seconds
    }

    /// The problem of the robot to plan. Fails unless the scene has exactly one goal.
    pub fn problem(&self) -> Result<&Problem, Error> {
        self.planned().map(|(_, job)| &job.problem)
    }

    /// What is free for the robot to plan. Fails unless the scene has exactly one goal.
    pub fn validity(&self) -> Result<Box<dyn Validity + Send>, Error> {
        Ok(self.stage().checker(self.planned()?.0).map_err(|error| self.blame(error))?.boxed())
    }

    /// The robots to plan; there is at least one.
    pub(crate) fn members(&self) -> Result<Vec<(&SceneRobot, &Job)>, Error> {
        let members: Vec<_> = self.robots.iter().filter_map(|robot| Some((robot, robot.job()?))).collect();
        if members.is_empty() {
            let why = "no robot has a `start` and a `goal`, so there is nothing to plan or check";
            return Err(self.blame(Error::at("robots", why)));
        }
        Ok(members)
    }

    /// The robot with the scene's only goal.
    pub(crate) fn planned(&self) -> Result<(&SceneRobot, &Job), Error> {
        match (self.members()?[0], self.schedule.stops.len()) {
            (only, 1) => Ok(only),
            (_, goals) => {
                let why = format!("there are {goals} goals, but this is only for one robot with one goal");
                Err(self.blame(Error::at("robots", why)))
            }
        }
    }

    pub(crate) fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// The obstacles, and the robots whose motion is known.
    pub(crate) fn stage(&self) -> Stage {
        match &self.surroundings {
            Surroundings::Solids { world, .. } => Stage::Solids(world.clone()),
            Surroundings::Balls { world, .. } => Stage::Balls(world.clone()),
        }
    }

    /// Names this scene's file in an error.
    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_file(self.path.as_deref())
    }
}
