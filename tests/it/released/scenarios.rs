//! `strrt-scenarios` as released.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use spacetime_core::{Contact, Coordinate, Goal, LimitViolation, Problem, Trajectory, Validity};
use strrt_collision::{BallObstacle, BallWorld, Obstacle, Packages, Robot, World};
use strrt_planner::{Improvement, Planner, Termination};
use strrt_scenarios::{
    Body, Error, Export, Family, GeneratedScene, Plan, PlanOptions, PlanStatus, PlannerKind, RobotPlan,
    Scenario, Scene, SceneLoader, SceneRobot, Violation, ViolationKind,
};

use super::{Plain, has};

const _: fn(Body) = |value| match value {
    Body::Urdf(a) => has::<Robot>(a),
    Body::Ball { radius, bounds, .. } => has::<(f64, Vec<Coordinate>)>((radius, bounds)),
    _ => {}
};

released! { Body: [Plain + Clone + Debug] }

released! { Error: [Plain + Clone + Debug + PartialEq + Eq + Display + std::error::Error +
    From<spacetime_core::Error> + From<strrt_collision::Error>]
    fn path(this: &'s Error) -> Option<&'s Path>;
    fn line(this: &Error) -> Option<usize>;
    fn place(this: &'s Error) -> &'s str;
    fn why(this: &'s Error) -> &'s str;
}

released! { Export<'a>: [Plain + Clone + Debug]
    fn at_rate(this: Export<'a>, hertz: f64) -> Result<Export<'a>, Error>;
    fn to_csv(this: &Export<'a>) -> String;
    fn to_ros(this: &Export<'a>) -> Result<String, Error>;
}

const _: &[Family] = Family::ALL;

const _: fn(Family) = |value| match value {
    Family::Narrow1d => {}
    Family::Narrow8d => {}
    Family::Cluttered2d => {}
    Family::Cluttered8d => {}
    Family::Mobile6 => {}
    Family::Mobile11 => {}
    Family::Arms6 => {}
    Family::Arms11 => {}
    _ => {}
};

released! { Family: [Plain + Clone + Copy + Debug + PartialEq + Eq + Hash + Display + FromStr]
    fn name(this: Family) -> &'static str;
}

released! { GeneratedScene: [Send + Sync + Unpin + Clone + Debug]
    fn scene(this: &'s GeneratedScene) -> &'s Scene;
    fn plan(this: &'s GeneratedScene) -> &'s Plan;
    fn json(this: &'s GeneratedScene) -> &'s str;
    fn files(this: &'s GeneratedScene) -> impl ExactSizeIterator<Item = &'s Path>;
    fn save(this: &GeneratedScene, path: impl AsRef<Path>) -> Result<(), Error>;
}

released! { Plan: [Plain + Clone + Debug + PartialEq]
    fn export(this: &'s Plan, robot: Option<&str>) -> Result<Export<'s>, Error>;
    fn new(robots: impl IntoIterator<Item = RobotPlan>) -> Plan;
    fn load(path: impl AsRef<Path>) -> Result<Plan, Error>;
    fn parse(text: &str) -> Result<Plan, Error>;
    fn to_json(this: &Plan) -> String;
    fn save(this: &Plan, path: impl AsRef<Path>) -> Result<(), Error>;
    fn status(this: &Plan) -> PlanStatus;
    fn reason(this: &'s Plan) -> Option<&'s str>;
    fn arrival_time(this: &Plan) -> Option<f64>;
    fn lower_bound(this: &Plan) -> Option<f64>;
    fn robots(this: &'s Plan) -> &'s [RobotPlan];
    fn load_seconds(this: &Plan) -> Option<f64>;
    fn planning_seconds(this: &Plan) -> Option<f64>;
    fn iterations(this: &Plan) -> Option<u64>;
    fn improvements(this: &'s Plan) -> &'s [Improvement];
}

released! { PlanOptions: [Plain + Clone + Debug + PartialEq + Default]
    fn planner(this: PlanOptions, planner: PlannerKind) -> PlanOptions;
    fn seed(this: PlanOptions, seed: u64) -> PlanOptions;
    fn threads(this: PlanOptions, threads: usize) -> PlanOptions;
    fn time_bound(this: PlanOptions, time_bound: f64) -> PlanOptions;
}

const _: fn(PlanStatus) = |value| match value {
    PlanStatus::Solved => {}
    PlanStatus::Timeout => {}
    PlanStatus::Infeasible => {}
    _ => {}
};

released! { PlanStatus: [Plain + Clone + Copy + Debug + PartialEq + Eq + Hash + Display] }

const _: &[PlannerKind] = PlannerKind::ALL;

const _: fn(PlannerKind) = |value| match value {
    PlannerKind::StRrtStar => {}
    PlannerKind::StRrtStarPaper => {}
    PlannerKind::RrtConnect => {}
    PlannerKind::RrtStar => {}
    PlannerKind::PaperNoConditionalSampling => {}
    PlannerKind::PaperNoWeightedBatches => {}
    PlannerKind::PaperNoRewiring => {}
    PlannerKind::NoShortcuts => {}
    PlannerKind::NoGuidance => {}
    PlannerKind::NoSprints => {}
    _ => {}
};

released! { PlannerKind: [Plain + Clone + Copy + Debug + Default + PartialEq + Eq + Hash + Display +
    FromStr]
    fn name(this: PlannerKind) -> &'static str;
    fn needs_time_bound(this: PlannerKind) -> bool;
}

released! { RobotPlan: [Plain + Clone + Debug + PartialEq]
    fn new(
        name: impl Into<String>,
        joint_names: impl IntoIterator<Item = impl Into<String>>,
        trajectory: Trajectory,
    ) -> RobotPlan;
    fn with_goal_times(this: RobotPlan, times: impl IntoIterator<Item = f64>) -> RobotPlan;
    fn goal_times(this: &'s RobotPlan) -> &'s [f64];
    fn name(this: &'s RobotPlan) -> &'s str;
    fn joint_names(this: &'s RobotPlan) -> &'s [String];
    fn trajectory(this: &'s RobotPlan) -> &'s Trajectory;
}

released! { Scenario: [Plain + Clone + Debug + PartialEq + Eq]
    fn new(family: Family) -> Scenario;
    fn seed(this: Scenario, seed: u64) -> Scenario;
    fn dimension(this: Scenario, dimension: usize) -> Scenario;
    fn obstacles(this: Scenario, count: usize) -> Scenario;
    fn agents(this: Scenario, count: usize) -> Scenario;
    fn generate(this: &Scenario) -> Result<GeneratedScene, Error>;
}

released! { Scene: [Send + Sync + Unpin + Clone + Debug]
    fn check(this: &Scene, plan: &Plan) -> Result<Option<Violation>, Error>;
    fn load(path: impl AsRef<Path>) -> Result<Scene, Error>;
    fn parse(text: &str, folder: impl AsRef<Path>) -> Result<Scene, Error>;
    fn loader() -> SceneLoader;
    fn description(this: &'s Scene) -> Option<&'s str>;
    fn robots(this: &'s Scene) -> &'s [SceneRobot];
    fn obstacles(this: &'s Scene) -> &'s [Obstacle];
    fn ball_obstacles(this: &'s Scene) -> &'s [BallObstacle];
    fn world(this: &'s Scene) -> Option<&'s World>;
    fn ball_world(this: &'s Scene) -> Option<&'s BallWorld>;
    fn files(this: &'s Scene) -> &'s [PathBuf];
    fn warnings(this: &'s Scene) -> &'s [String];
    fn load_seconds(this: &Scene) -> f64;
    fn problem(this: &'s Scene) -> Result<&'s Problem, Error>;
    fn validity(this: &Scene) -> Result<Box<dyn Validity + Send>, Error>;
    fn plan(this: &Scene, options: &PlanOptions, stop: &Termination) -> Result<Plan, Error>;
    fn plan_with(
        this: &Scene,
        options: &PlanOptions,
        stop: &Termination,
        on_plan: impl FnMut(Improvement),
    ) -> Result<Plan, Error>;
    fn planner(this: &Scene, options: &PlanOptions) -> Result<Box<dyn Planner + Send>, Error>;
}

released! { SceneLoader: [Plain + Clone + Debug + Default]
    fn packages(this: SceneLoader, packages: Packages) -> SceneLoader;
    fn load(this: &SceneLoader, path: impl AsRef<Path>) -> Result<Scene, Error>;
    fn parse(this: &SceneLoader, text: &str, folder: impl AsRef<Path>) -> Result<Scene, Error>;
}

released! { SceneRobot: [Send + Sync + Unpin + Clone + Debug]
    fn name(this: &'s SceneRobot) -> &'s str;
    fn body(this: &'s SceneRobot) -> &'s Body;
    fn joint_names(this: &'s SceneRobot) -> &'s [String];
    fn goals(this: &'s SceneRobot) -> impl Iterator<Item = &'s Goal>;
    fn problem(this: &'s SceneRobot) -> Option<&'s Problem>;
    fn trajectory(this: &'s SceneRobot) -> Option<&'s Trajectory>;
}

released! { Violation: [Plain + Clone + Debug + PartialEq + Display]
    fn kind(this: &'s Violation) -> &'s ViolationKind;
    fn robot(this: &'s Violation) -> Option<&'s str>;
    fn time(this: &Violation) -> Option<f64>;
}

const _: fn(ViolationKind) = |value| match value {
    ViolationKind::Mismatch => {}
    ViolationKind::Start => {}
    ViolationKind::Goal => {}
    ViolationKind::Window => {}
    ViolationKind::Wait => {}
    ViolationKind::Limit(a) => has::<LimitViolation>(a),
    ViolationKind::Collision(a) => has::<Contact>(a),
    _ => {}
};

released! { ViolationKind: [Plain + Clone + Debug + PartialEq] }
