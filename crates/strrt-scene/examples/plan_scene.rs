//! Plans a scene, checks the plan and prints it: `cargo run --example plan_scene [SCENE]`.

use std::time::Duration;

use strrt_planner::Termination;
use strrt_scene::{Error, PlanOptions, Scene};

const DOOR: &str = "
version: 1
robots:
  - name: cart
    ball: {radius: 0.2, lower: [0, 0], upper: [4, 2]}
    max_speed: 1
    start: [0.5, 0.5]
    goal: {configurations: [[3.5, 1.5]]}
obstacles:
  - {name: door, shape: {type: box, size: [0.1, 3]}, position: [2, 1], active: [[null, 2]]}
";

fn main() -> Result<(), Error> {
    let scene = match std::env::args_os().nth(1) {
        Some(path) => Scene::load(path)?,
        None => Scene::parse(DOOR, ".")?,
    };
    let stop = Termination::after(Duration::from_millis(200));
    let plan = scene.plan_with(&PlanOptions::default(), &stop, |step| {
        eprintln!("after {:.4} s: arrival at {:.4}", step.seconds, step.arrival);
    })?;
    match scene.check(&plan)? {
        Some(violation) => eprintln!("{violation}"),
        None => print!("{}", plan.to_json()),
    }
    Ok(())
}
