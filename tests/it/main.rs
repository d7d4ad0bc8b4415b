//! Tests that use the facade as an outside user does.

mod api;
mod bad_scenes;
mod calm;
mod check;
mod drives;
mod floors;
mod hard_scenes;
mod in_code;
mod jerk;
mod maps;
mod moveit_scenes;
mod optima;
mod picks;
mod real_robots;
mod released;
mod replanning;
mod ros_files;
mod scene_files;
mod sensing;
mod teams;
mod verdicts;
mod version_1;

use std::path::{Path, PathBuf};

use strrt::{Plan, PlanOptions, Scene, Termination};

/// A path from the root of the repository.
fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn load(path: &str) -> Scene {
    Scene::load(repository(path)).unwrap_or_else(|error| panic!("{error}"))
}

/// Plans on an iteration budget, and requires any plan found to pass the check after a trip through
/// its file.
fn plan(scene: &Scene, options: &PlanOptions, iterations: u64) -> Plan {
    let plan = scene.plan(options, &Termination::iterations(iterations)).unwrap();
    assert_eq!(Plan::parse(&plan.to_json()).as_ref(), Ok(&plan));
    if plan.arrival_time().is_some() {
        assert_eq!(scene.check(&plan), Ok(None));
        assert_eq!(plan.improvements().last().map(|step| step.arrival), plan.arrival_time());
    }
    plan
}
