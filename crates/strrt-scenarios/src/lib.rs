//! Seeded scenes for strrt: mobile bases, 7-DoF arms and abstract spaces, as in the paper's experiments.
//!
//! See [`Scenario`] for an example. Scenes and plans themselves are those of [`strrt_scene`].

mod generate;

pub use generate::{Family, GeneratedScene, Scenario};
#[doc(hidden)]
pub use strrt_scene::OutputFile;
pub use strrt_scene::{
    Body, Error, Export, Plan, PlanOptions, PlanStatus, PlannerKind, RobotPlan, Scene, SceneLoader,
    SceneRobot, Violation, ViolationKind,
};
