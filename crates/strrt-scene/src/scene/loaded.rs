//! A loaded scene.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use spacetime_core::{Problem, Validity};
use strrt_collision::{BallObstacle, BallWorld, Obstacle, World};
use strrt_tasks::{Cell, CellRobot as SceneRobot, Error};

use super::recipe::{Made, Recipe};

/// Robots and obstacles, from a scene file or [from code](Scene::builder): checked and ready to plan.
///
/// ```
/// use strrt_scene::Scene;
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
/// # Ok::<(), strrt_scene::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scene {
    pub(super) path: Option<PathBuf>,
    recipe: Arc<Recipe>,
    pub(super) made: Made,
    load_seconds: f64,
}

impl Recipe {
    /// The scene, whose loading counts from `began`.
    pub(crate) fn build(mut self, began: Instant) -> Result<Scene, Error> {
        let made = self.make()?;
        Ok(Scene { path: None, recipe: Arc::new(self), made, load_seconds: began.elapsed().as_secs_f64() })
    }
}

impl Scene {
    /// The file's `description`.
    pub fn description(&self) -> Option<&str> {
        self.recipe.doc.description.as_deref()
    }

    /// The robots, in the file's order; there is at least one.
    pub fn robots(&self) -> &[SceneRobot] {
        self.made.cell.robots()
    }

    /// The robots, their goals and the obstacles, with no tie to a file.
    pub fn cell(&self) -> &Cell {
        &self.made.cell
    }

    /// The obstacles of a scene of URDF robots; empty for a scene of balls.
    pub fn obstacles(&self) -> &[Obstacle] {
        self.made.cell.obstacles()
    }

    /// The obstacles of a scene of balls; empty for a scene of URDF robots.
    pub fn ball_obstacles(&self) -> &[BallObstacle] {
        self.made.cell.ball_obstacles()
    }

    /// For a scene of URDF robots: the obstacles, and the robots whose motion is known.
    pub fn world(&self) -> Option<&World> {
        self.made.cell.world()
    }

    /// For a scene of balls: the obstacles, and the robots whose motion is known.
    pub fn ball_world(&self) -> Option<&BallWorld> {
        self.made.cell.ball_world()
    }

    /// The files that were read: the scene's own if it has one, then those that it and its robots name.
    pub fn files(&self) -> &[PathBuf] {
        &self.made.files
    }

    /// What was accepted, but may not be what its author meant.
    pub fn warnings(&self) -> &[String] {
        &self.made.warnings
    }

    /// How long it took to read the files, prepare the models and fill the world.
    pub fn load_seconds(&self) -> f64 {
        self.load_seconds
    }

    /// The problem of the robot to plan. Fails unless the scene has exactly one goal.
    pub fn problem(&self) -> Result<&Problem, Error> {
        self.made.cell.problem().map_err(|error| self.blame(error))
    }

    /// What is free for the robot to plan. Fails unless the scene has exactly one goal.
    pub fn validity(&self) -> Result<Box<dyn Validity + Send>, Error> {
        self.made.cell.validity().map_err(|error| self.blame(error))
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// Names this scene's file in an error.
    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_file(self.path.as_deref())
    }
}
