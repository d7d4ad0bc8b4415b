//! Scenes made and changed in code. Each type wraps the document that a file is read into, with a method for
//! each key, so both go through the same checks.

mod goal;
mod obstacle;
mod outline;
mod paths;
mod placement;
mod robot;
mod saving;
mod scene;
mod values;

pub use goal::{GoalSpec, PoseSpec};
pub use obstacle::{MotionSpec, ObstacleSpec, SelfFilterSpec, ShapeSpec};
pub use placement::Placement;
pub use robot::{PayloadSpec, PlanarBaseSpec, RobotSpec};
pub use scene::SceneBuilder;
pub use values::JointValues;
