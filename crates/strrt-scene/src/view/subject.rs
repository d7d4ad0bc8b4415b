//! What a view shows.

use spacetime_core::Trajectory;
use strrt_planner::{Termination, TreeNode};
use strrt_tasks::{Body, CellRobot as SceneRobot, Error, PlanOptions, PlannerKind};

use crate::plan::Plan;
use crate::scene::Scene;

/// A scene and perhaps its plan, ready to be written as a web page.
///
/// ```
/// use strrt_scene::{GoalSpec, RobotSpec, Scene};
///
/// let cart = RobotSpec::ball("cart", 0.1, [0.0; 2], [4.0; 2]).max_speed(1.0);
/// let scene = Scene::builder().robot(cart.start([0.0; 2]).goal(GoalSpec::configuration([4.0; 2]))).build()?;
/// assert!(scene.view(None).title("Aisle").to_html().starts_with("<!doctype html>"));
/// # Ok::<(), strrt_scene::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct View<'a> {
    pub(super) title: String,
    pub(super) scene: &'a Scene,
    pub(super) plan: Option<&'a Plan>,
    pub(super) search: Option<Search>,
}

/// A planner's trees, for the figure. A plan file holds none, so they are grown anew.
#[derive(Debug)]
pub(super) struct Search {
    pub caption: String,
    pub nodes: Vec<TreeNode>,
    pub solution: Option<Trajectory>,
}

impl Scene {
    /// The scene with `plan`, which may be from any planner and need not be valid.
    pub fn view<'a>(&'a self, plan: Option<&'a Plan>) -> View<'a> {
        let name = self.path().and_then(|path| path.file_stem());
        View {
            title: name.map_or("scene".into(), |name| name.to_string_lossy().into_owned()),
            scene: self,
            plan,
            search: None,
        }
    }
}

impl View<'_> {
    /// Default: the name of the scene's file.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Whether the scene is of balls on a line, and so has a [figure](View::to_svg).
    pub fn has_figure(&self) -> bool {
        matches!(self.scene.robots()[0].body(), Body::Ball { bounds, .. } if bounds.len() == 1)
    }

    /// For a figure with one goal: draws a planner's trees after `least` iterations, or with no plan by then, at
    /// the first plan or after `most`. For the `strrt` command; not part of the API.
    #[doc(hidden)]
    pub fn grow_trees(
        &mut self,
        planner: PlannerKind,
        options: &PlanOptions,
        [least, most]: [u64; 2],
    ) -> Result<(), Error> {
        if !self.has_figure() || self.scene.problem().is_err() || most == 0 {
            return Ok(());
        }
        let mut search = self.scene.planner(&options.clone().planner(planner).threads(1))?;
        let mut outcome = search.solve(&Termination::iterations(least));
        if outcome.trajectory().is_none() && most > least {
            outcome = search.solve(&Termination::iterations(most - least).or_first_solution());
        }
        self.search = Some(Search {
            caption: format!("Trees of {planner} after {} iterations", outcome.iterations()),
            nodes: search.trees(),
            solution: outcome.trajectory().cloned(),
        });
        Ok(())
    }
}

/// The robot's known motion, or its part of the plan if that has the robot's coordinates.
pub(super) fn trajectory_of<'a>(robot: &'a SceneRobot, plan: Option<&'a Plan>) -> Option<&'a Trajectory> {
    robot.trajectory().or_else(|| {
        let part = plan?.robots().iter().find(|part| part.name() == robot.name())?;
        let in_order = part.joint_names().is_empty() || part.joint_names() == robot.joint_names();
        (in_order && part.trajectory().dimension() == robot.joint_names().len()).then(|| part.trajectory())
    })
}
