#![doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]

pub use nalgebra;
#[doc(inline)]
pub use {
    spacetime_core as spacetime, strrt_collision as collision, strrt_planner as planner,
    strrt_scenarios as scenarios,
};

#[doc(no_inline)]
pub use {
    collision::{
        BallObstacle, BallWorld, Mesh, ModelLoader, Obstacle, Payload, PoseGoal, Robot, RobotModel, Shape,
        Visual, Visuals, World,
    },
    planner::{
        BaselineSettings, Outcome, Planner, RrtConnect, RrtStar, Settings, StRrtStar, Status, Termination,
    },
    scenarios::{Plan, PlanOptions, PlanStatus, PlannerKind, Scene, Violation},
    spacetime::{
        Contact, Coordinate, Goal, Motion, MotionCheck, Problem, Space, State, StateCheck, Trajectory,
        Validity,
    },
};
