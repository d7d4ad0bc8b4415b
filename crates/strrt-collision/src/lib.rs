//! Continuous-time collision proofs for URDF robots among obstacles with known motions.
//!
//! Put obstacles and other robots in a [`World`], and ask it for a [`Checker`]. That is a
//! [`Validity`](spacetime_core::Validity) for any planner, and judges finished plans too. There is no
//! resolution to set: no obstacle is too thin or too fast. [`BallWorld`] does the same for balls in
//! any number of dimensions.
//!
//! ```
#![doc = include_str!("../examples/near_miss.rs")]
//! ```

mod balls;
mod body;
mod chord;
mod distance;
mod earliest;
mod error;
mod files;
mod index;
mod leaving;
mod model;
mod names;
mod obstacle;
mod pose_goal;
mod presence;
mod proof;
mod rigid;
mod robot;
mod shape;
mod simd;
mod soundness;
mod spacious;
mod spelling;
#[doc(hidden)]
pub mod tool;
mod uncertainty;
mod world;

pub use balls::{BallChecker, BallObstacle, BallWorld};
pub use distance::Distance;
pub use error::Error;
pub use files::search::Packages;
pub use model::{
    Geometry, GroupState, Joint, JointKind, Link, Mimic, ModelLoader, RobotModel, Visual, Visuals,
};
pub use obstacle::{Obstacle, ObstacleBuilder};
pub use pose_goal::{Axis, PoseGoal, PoseGoalBuilder, Unreachable};
pub use proof::Checker;
#[doc(hidden)]
pub use proof::kernels;
pub use robot::{Exemption, Payload, Robot, RobotBuilder};
pub use shape::{Mesh, OccupancyMap, PointCloud, Shape, ShapeKind};
pub use uncertainty::Uncertainty;
pub use world::World;
