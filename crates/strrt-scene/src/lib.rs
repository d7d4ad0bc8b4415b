//! Scenes and plans for strrt: load or [build](SceneBuilder) a [`Scene`], plan it, and check a [`Plan`] against it.
//!
//! ```
//! use strrt_planner::Termination;
//! use strrt_scene::{PlanOptions, Scene};
//!
//! let scene = Scene::parse(
//!     "
//! version: 1
//! robots:
//!   - name: cart
//!     ball: {radius: 0, lower: [0], upper: [1]}
//!     max_velocity: 1
//!     start: [0]
//!     goal: {configurations: [[1]]}
//! obstacles:
//!   - {name: door, shape: {type: box, size: [0.2]}, position: [0.5], active: [[null, 3]]}
//! ",
//!     ".",
//! )?;
//! let plan = scene.plan(&PlanOptions::default(), &Termination::iterations(2000))?;
//! assert!(plan.arrival_time().is_some_and(|arrival| arrival > 3.59));
//! assert_eq!(scene.check(&plan)?, None);
//! # Ok::<(), strrt_scene::Error>(())
//! ```

mod build;
#[doc(hidden)]
pub mod json;
mod output;
mod plan;
mod planning;
mod read;
mod replanner;
mod review;
mod scene;
#[cfg(test)]
mod tests;
mod view;

pub use build::{
    GoalSpec, JointValues, MotionSpec, ObstacleSpec, PayloadSpec, Placement, PlanarBaseSpec, PoseSpec,
    RobotSpec, SceneBuilder, SelfFilterSpec, ShapeSpec,
};
#[doc(hidden)]
pub use output::OutputFile;
pub use plan::{Export, Plan};
pub use replanner::Replanner;
#[doc(hidden)]
pub use scene::PointList;
pub use scene::{Scene, SceneLoader};
pub use strrt_tasks::{
    Action, Body, CellRobot as SceneRobot, Cycle, CycleStatus, Error, Event, Failure, PlanOptions,
    PlanStatus, PlannerKind, ReplanOptions, RobotPlan, Violation, ViolationKind,
};
pub use view::View;
