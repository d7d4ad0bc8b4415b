#![doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]

pub use nalgebra;
#[doc(inline)]
pub use {
    spacetime_core as spacetime, strrt_collision as collision, strrt_planner as planner,
    strrt_scenarios as scenarios, strrt_scene as scene, strrt_tasks as tasks,
};

#[doc(no_inline)]
pub use {
    collision::{
        Axis, BallObstacle, BallWorld, Checker, Mesh, Obstacle, Packages, Payload, PoseGoal, Robot,
        RobotModel, Shape, World,
    },
    planner::{
        BaselineSettings, Improvement, Outcome, Planner, RrtConnect, RrtStar, Settings, StRrtStar, Status,
        Termination,
    },
    scene::{
        Cycle, CycleStatus, GoalSpec, JointValues, MotionSpec, ObstacleSpec, PayloadSpec, Placement, Plan,
        PlanOptions, PlanStatus, PlanarBaseSpec, PlannerKind, PoseSpec, ReplanOptions, Replanner, RobotSpec,
        Scene, SelfFilterSpec, ShapeSpec, Violation,
    },
    spacetime::{
        Contact, Coordinate, Drive, Goal, Motion, MotionCheck, Problem, Space, State, StateCheck, Trajectory,
        Validity,
    },
};
