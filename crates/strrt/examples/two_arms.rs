//! Two arms take turns at one fixture. The scene is built in code: `cargo run --release --example two_arms`.

use std::f64::consts::PI;
use std::path::Path;
use std::time::Duration;

use strrt::scene::Error;
use strrt::{
    GoalSpec, ObstacleSpec, Placement, PlanOptions, PoseSpec, RobotSpec, Scene, ShapeSpec, Termination,
};

/// `panda` is the folder of the robot's files.
pub fn scene(panda: &Path) -> Result<Scene, Error> {
    let arm = |name: &str, x: f64, yaw: f64| {
        let arm = RobotSpec::urdf(name, panda.join("panda.urdf")).srdf(panda.join("panda.srdf")).group("arm");
        arm.base(Placement::at([x, 0.0, 0.0]).rpy([0.0, 0.0, yaw])).start_state("ready")
    };
    let work = |yaw: f64| {
        let pose = PoseSpec::new("panda_hand_tcp", Placement::at([0.0, 0.0, 0.2]).rpy([PI, 0.0, yaw]));
        GoalSpec::pose(pose).name("work").dwell(0.5)
    };
    Scene::builder()
        .clearance(0.01)
        .robot(arm("left", -0.6, 0.0).goals([work(0.0), GoalSpec::state("ready")]))
        .robot(arm("right", 0.6, PI).goals([work(PI).after("left/work"), GoalSpec::state("ready")]))
        .obstacle(ObstacleSpec::new("table", ShapeSpec::cuboid([2.0, 1.0, 0.1])).at([0.0, 0.0, -0.05]))
        .obstacle(ObstacleSpec::new("fixture", ShapeSpec::cylinder(0.1, 0.15)).at([0.0, 0.0, 0.075]))
        .build()
}

fn main() -> Result<(), Error> {
    let scene = scene(Path::new("assets/robots/panda"))?;
    let plan = scene.plan(&PlanOptions::default(), &Termination::after(Duration::from_millis(500)))?;
    for robot in plan.robots() {
        println!("{} reaches its goals at {:.3?}", robot.name(), robot.goal_times());
    }
    Ok(())
}
