//! Files in version 1 of the formats. Every release must read them as they are: never edit them.

use strrt::Plan;

use crate::{load, repository};

#[test]
fn version_1_scenes_open_and_their_plans_are_valid() {
    for (scene, plan, arrival) in
        [("cell.yaml", "cell.plan.json", 5.0), ("discs.json", "discs.plan.json", 9.0)]
    {
        let scene = load(&format!("tests/fixtures/v1/{scene}"));
        let plan = Plan::load(repository(&format!("tests/fixtures/v1/{plan}"))).unwrap();
        assert_eq!(plan.arrival_time(), Some(arrival));
        assert_eq!(scene.check(&plan), Ok(None));
        assert_eq!(scene.warnings(), [""; 0]);
    }
}

#[test]
fn version_1_poses_keep_their_meaning() {
    let scene = load("tests/fixtures/v1/cell.yaml");
    let load = scene.obstacles().iter().find(|obstacle| obstacle.name() == "load").unwrap();
    assert_eq!(load.pose(1.5).translation.vector.as_slice(), [2.0, 0.0, 1.0]);
    assert!((load.pose(1.5).rotation.euler_angles().2 - std::f64::consts::FRAC_PI_4).abs() < 1e-12);
    assert!(load.is_active(2.0) && !load.is_active(3.0) && load.is_active(1e6));
    assert_eq!(scene.robots()[1].trajectory().unwrap().sample(1.0), [0.5, -1.0]);
}
