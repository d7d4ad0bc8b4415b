//! Planning a scene in a control loop.

use std::time::Instant;

use strrt_planner::Termination;
use strrt_tasks::error::Within;
use strrt_tasks::{Cycle, Error, ReplanOptions, RobotPlan, values};

use crate::build::SceneBuilder;
use crate::scene::{Moment, Scene};

/// Keeps a scene's plan up to date in a control loop: one call in each cycle, with the time, what has changed,
/// and a budget.
///
/// The robots are taken to follow what each cycle returns. In each cycle a motion stays as it was for the time of
/// the [commitment](ReplanOptions::commitment), and any new one goes on from there with no jump that the limits forbid.
/// The old plan is kept while it is free, until a better one is found. Models, meshes and clouds are prepared once.
///
/// ```
/// use strrt_planner::Termination;
/// use strrt_scene::{CycleStatus, GoalSpec, ObstacleSpec, ReplanOptions, Replanner, RobotSpec, Scene, ShapeSpec};
///
/// let cart = RobotSpec::ball("cart", 0.0, [0.0], [4.0]).max_velocity([1.0]);
/// let scene = Scene::builder().robot(cart.start([0.0]).goal(GoalSpec::configuration([4.0]))).build()?;
/// let (mut replanner, budget) = (Replanner::new(&scene, ReplanOptions::default())?, Termination::iterations(500));
/// assert_eq!(replanner.update(0.0, |scene| scene, &budget)?.status, CycleStatus::Planned);
///
/// let door = ObstacleSpec::new("door", ShapeSpec::cuboid([0.2])).at([2.0]);
/// let cycle = replanner.update(1.0, |scene| scene.obstacle(door), &budget)?;
/// assert_eq!(cycle.status, CycleStatus::Safe);
/// assert!(cycle.robots[0].trajectory().sample(60.0)[0] < 1.9);
/// # Ok::<(), strrt_scene::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Replanner {
    scene: Scene,
    inner: strrt_tasks::Replanner,
    /// What the last cycle returned.
    plans: Vec<RobotPlan>,
}

impl Replanner {
    /// For robots that are at the starts of `scene`. Fails where no robot has a goal, or an option is out of range.
    pub fn new(scene: &Scene, options: ReplanOptions) -> Result<Self, Error> {
        Ok(Self {
            inner: strrt_tasks::Replanner::new(scene.cell().clone(), options)?,
            scene: scene.clone(),
            plans: Vec::new(),
        })
    }

    /// The scene with all changes so far.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// One cycle at the time `now`. `change` edits the scene, and `budget` covers that too.
    ///
    /// - Obstacles and known robots may be added, changed and removed.
    /// - A robot's goals may change. Those at the head of its list that it has done stay done, and their parts stay
    ///   where it took them.
    /// - A robot whose start is changed is taken to be there, and no longer on its plan.
    /// - A new cloud's self filter removes the robots where they are at `now`, unless it says where they were.
    ///
    /// It fails, and changes nothing, if the changed scene is faulty, or as [`strrt_tasks::Replanner::update`] does.
    pub fn update(
        &mut self,
        now: f64,
        change: impl FnOnce(SceneBuilder) -> SceneBuilder,
        budget: &Termination,
    ) -> Result<Cycle, Error> {
        let began = Instant::now();
        let starts = self.scene.robots().iter().filter_map(|robot| Some(robot.problem()?.start().clone()));
        let time = values::time(now).within("now")?;
        let moment = Moment { time, under_way: starts.zip(self.plans.clone()).collect() };
        let scene = change(self.scene.edit()).at(moment).build()?;
        let cycle = self.inner.update_since(began, now, scene.cell().clone(), budget)?;
        (self.scene, self.plans) = (scene, cycle.robots.clone());
        Ok(cycle)
    }
}
