//! A whole scene in code.

use std::path::Path;
use std::time::Instant;

use strrt_collision::Robot;
use strrt_tasks::error::{Error, Result, unknown};

use super::obstacle::ObstacleSpec;
use super::outline;
use super::placement::Placement;
use super::robot::RobotSpec;
use super::values::{names, path};
use crate::read::VERSION;
use crate::scene::document::{MoveItSceneDoc, PoseDoc, SceneDoc};
use crate::scene::{Moment, PointList, Recipe, Scene, SceneLoader};

/// Makes a [`Scene`] in code, or a changed copy of one. It can say all that a scene file can.
///
/// ```
/// use strrt_planner::Termination;
/// use strrt_scene::{GoalSpec, ObstacleSpec, PlanOptions, RobotSpec, Scene, ShapeSpec};
///
/// let cart = RobotSpec::ball("cart", 0.0, [0.0], [1.0]).max_velocity([1.0]);
/// let door = ObstacleSpec::new("door", ShapeSpec::cuboid([0.2])).at([0.5]);
/// let shut = Scene::builder()
///     .robot(cart.start([0.0]).goal(GoalSpec::configuration([1.0])))
///     .obstacle(door)
///     .build()?;
/// let opening = shut.edit().edit_obstacle("door", |door| door.active([(0.0, 3.0)])).build()?;
///
/// let (options, stop) = (PlanOptions::default(), Termination::iterations(2000));
/// assert_eq!(shut.plan(&options, &stop)?.arrival_time(), None);
/// assert!(opening.plan(&options, &stop)?.arrival_time().is_some_and(|arrival| arrival > 3.59));
/// # Ok::<(), strrt_scene::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SceneBuilder {
    recipe: Recipe,
    /// The first edit that found nothing to change.
    fault: Option<Error>,
}

impl Scene {
    /// Starts an empty scene, whose paths count from the current folder.
    pub fn builder() -> SceneBuilder {
        Self::loader().builder()
    }

    /// Starts a changed copy of this scene, whose paths count from the same folder.
    ///
    /// The copy shares the models, meshes and tables that this scene has read: no file is read again, even
    /// if it has changed.
    pub fn edit(&self) -> SceneBuilder {
        SceneBuilder { recipe: self.recipe().clone(), fault: None }
    }
}

impl SceneLoader {
    /// As [`Scene::builder`].
    pub fn builder(&self) -> SceneBuilder {
        let doc = SceneDoc { version: VERSION, ..SceneDoc::default() };
        SceneBuilder { recipe: self.recipe(doc, Path::new("")), fault: None }
    }
}

impl SceneBuilder {
    /// Free text.
    pub fn description(mut self, text: impl Into<String>) -> Self {
        self.recipe.doc.description = Some(text.into());
        self
    }

    /// The least gap to obstacles and other robots. Default 0.
    pub fn clearance(mut self, metres: f64) -> Self {
        self.recipe.doc.clearance = Some(metres);
        self
    }

    /// The folder of a package that `package://` URIs name. All files are then read afresh.
    pub fn package_path(mut self, name: impl Into<String>, folder: impl AsRef<Path>) -> Self {
        self.recipe.doc.package_paths.get_or_insert_default().0.insert(name.into(), path(folder));
        self.recipe.loaded = Default::default();
        self
    }

    /// Adds a robot. A scene's robots are all balls or all URDF.
    pub fn robot(mut self, robot: RobotSpec) -> Self {
        self.recipe.doc.robots.push(robot.0);
        self
    }

    /// Adds an obstacle.
    pub fn obstacle(mut self, obstacle: ObstacleSpec) -> Self {
        self.recipe.doc.obstacles.get_or_insert_default().push(obstacle.0);
        self
    }

    /// The MoveIt `.scene` file whose objects become obstacles when the scene is built, with its planning frame
    /// at `frame`. For another such file, [edit](Scene::edit) the result.
    pub fn moveit_scene(mut self, file: impl AsRef<Path>, frame: impl Into<Placement>) -> Self {
        let PoseDoc { position, orientation, rpy } = frame.into().0;
        self.recipe.doc.moveit_scene = Some(MoveItSceneDoc { file: path(file), position, orientation, rpy });
        self
    }

    /// The names of all robots to plan, by priority. Default: found while planning.
    pub fn order(mut self, robots: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.recipe.doc.order = names(robots);
        self
    }

    /// Lets two things touch at all times. Each is an obstacle's name, a robot's, or `robot/link`.
    pub fn allow_contact(mut self, a: impl Into<String>, b: impl Into<String>) -> Self {
        self.recipe.doc.allowed_contacts.get_or_insert_default().push(vec![a.into(), b.into()]);
        self
    }

    /// Changes the robot of this name.
    pub fn edit_robot(mut self, name: &str, change: impl FnOnce(RobotSpec) -> RobotSpec) -> Self {
        match self.recipe.doc.robots.iter_mut().find(|robot| robot.name == name) {
            Some(robot) => *robot = change(RobotSpec(std::mem::take(robot))).0,
            None => self.miss("robot", name),
        }
        self
    }

    /// Changes the obstacle of this name.
    pub fn edit_obstacle(mut self, name: &str, change: impl FnOnce(ObstacleSpec) -> ObstacleSpec) -> Self {
        self.recipe.doc.name_obstacles();
        let mut obstacles = self.recipe.doc.obstacles.iter_mut().flatten();
        match obstacles.find(|obstacle| obstacle.name.as_deref() == Some(name)) {
            Some(obstacle) => *obstacle = change(ObstacleSpec(std::mem::take(obstacle))).0,
            None => self.miss("obstacle", name),
        }
        self
    }

    /// Removes the robot or obstacle of this name, with its allowed contacts and its place in the order.
    pub fn remove(mut self, name: &str) -> Self {
        let doc = &mut self.recipe.doc;
        doc.name_obstacles();
        if !doc.names().any(|known| known == name) {
            self.miss("robot or obstacle", name);
            return self;
        }
        doc.robots.retain(|robot| robot.name != name);
        doc.obstacles
            .iter_mut()
            .for_each(|all| all.retain(|obstacle| obstacle.name.as_deref() != Some(name)));
        for filter in doc.obstacles.iter_mut().flatten().flat_map(|obstacle| &mut obstacle.shape.self_filter)
        {
            filter.configurations.iter_mut().for_each(|seen| drop(seen.0.remove(name)));
        }
        doc.order.iter_mut().for_each(|order| order.retain(|robot| robot != name));
        let (links, mut pairs) = (format!("{name}/"), doc.allowed_contacts.take());
        let is_gone =
            |side: &String| side == name || side.starts_with(&links) && doc.names().all(|kept| kept != side);
        pairs.iter_mut().for_each(|pairs| pairs.retain(|pair| !pair.iter().any(is_gone)));
        doc.allowed_contacts = pairs;
        self
    }

    /// Replaces all that the scene says by an [outline](Scene::outline), and keeps what has been read.
    /// For the Python package; not part of the API.
    #[doc(hidden)]
    pub fn with_text(mut self, text: &str, clouds: &[PointList]) -> Result<Self> {
        let doc = outline::parse(text, clouds)?;
        if doc.package_paths != self.recipe.doc.package_paths {
            self.recipe.loaded = Default::default();
        }
        self.recipe.doc = doc;
        Ok(self)
    }

    /// Adds the robots and obstacles of an [outline](Scene::outline), each in place of any that has its name.
    /// For the Python package; not part of the API.
    #[doc(hidden)]
    pub fn with_entries(mut self, text: &str, clouds: &[PointList]) -> Self {
        match outline::parse(text, clouds) {
            Ok(entries) => outline::merge(&mut self.recipe.doc, entries),
            Err(fault) => self.fault = self.fault.or(Some(fault)),
        }
        self
    }

    /// The first robot alone, which needs no start and no goal, and the warnings about it.
    /// For the Python package; not part of the API.
    #[doc(hidden)]
    pub fn first_robot(self) -> Result<(Robot, Vec<String>)> {
        self.recipe.first_robot()
    }

    /// Reads the files that are new, and checks the scene as one from a file is checked. An error gives
    /// its place by a file's keys, such as `robots[0].start`.
    pub fn build(self) -> Result<Scene> {
        match self.fault {
            Some(fault) => Err(fault),
            None => self.recipe.build(Instant::now()),
        }
    }

    pub(crate) fn at(mut self, moment: Moment) -> Self {
        self.recipe.moment = Some(moment);
        self
    }

    fn miss(&mut self, kind: &str, name: &str) {
        self.fault.get_or_insert_with(|| unknown(kind, name, self.recipe.doc.names()));
    }
}
