//! Scenes that are built, edited and saved in code.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strrt::scene::Body;
use strrt::{GoalSpec, ObstacleSpec, PlanOptions, RobotModel, RobotSpec, Scene, ShapeSpec, Trajectory};

use crate::{load, plan, repository};

/// The example, whose `main` is for its readers.
#[allow(dead_code)]
#[path = "../../crates/strrt/examples/two_arms.rs"]
mod two_arms;

const TUB: &str = r#"<robot name="r"><link name="foot"/>
    <link name="tub"><collision><geometry><mesh filename="bin.stl"/></geometry></collision></link>
    <joint name="j" type="continuous"><parent link="foot"/><child link="tub"/></joint></robot>"#;

fn model(scene: &Scene) -> &RobotModel {
    let Body::Urdf(robot) = scene.robots()[0].body() else { panic!("not a URDF") };
    robot.model()
}

fn two_arms() -> Scene {
    two_arms::scene(&repository("assets/robots/panda")).unwrap()
}

#[test]
fn two_arms_built_in_code_get_the_plan_of_their_file() {
    let plans = [two_arms(), load("tests/fixtures/two-arms.yaml")]
        .map(|scene| plan(&scene, &PlanOptions::default(), 3000));
    assert_eq!(plans[0].robots().len(), 2);
    assert_eq!(plans[0].robots(), plans[1].robots());
}

#[test]
fn an_edit_reads_nothing_again_and_leaves_the_original_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("r.urdf"), TUB).unwrap();
    fs::copy(repository("tests/fixtures/verdicts/bin.stl"), folder.path().join("bin.stl")).unwrap();
    let robot = RobotSpec::urdf("r", folder.path().join("r.urdf"))
        .trajectory(Trajectory::new([0.0], [[0.0]]).unwrap());
    let bin = ObstacleSpec::new("bin", ShapeSpec::mesh(folder.path().join("bin.stl")));
    let scene = Scene::builder().robot(robot).obstacle(bin).allow_contact("r/tub", "bin").build().unwrap();
    drop(folder);

    let moved = scene.edit().edit_obstacle("bin", |bin| bin.at([1.0, 2.0, 3.0])).build().unwrap();
    assert!(std::ptr::eq(model(&scene).links(), model(&moved).links()));
    assert_eq!([&scene, &moved].map(|scene| scene.obstacles()[0].pose(0.0).translation.z), [0.0, 3.0]);
    assert!(
        moved
            .save(tempfile::tempdir().unwrap().path().join("s.json"))
            .unwrap_err()
            .why()
            .contains("no longer")
    );
    assert!(moved.edit().remove("bin").build().unwrap().obstacles().is_empty());
}

#[test]
fn code_gets_the_errors_of_a_file() {
    let error = |edit: strrt::scene::SceneBuilder| edit.build().unwrap_err().to_string();
    let scene = two_arms();
    assert!(
        error(scene.edit().edit_robot("left", |arm| arm.start([0.0])))
            .starts_with("robots[0].start: has 1 values")
    );
    assert!(
        error(scene.edit().edit_obstacle("table", |table| table.at([f64::NAN; 3])))
            .starts_with("obstacles[0].position[0]")
    );
    assert!(error(scene.edit().remove("tabel")).ends_with("did you mean `table`?"));
    assert!(error(scene.edit().remove("left")).contains("after[0]"));
    assert!(
        error(scene.edit().obstacle(ObstacleSpec::new("left", ShapeSpec::sphere(1.0)))).contains("already")
    );
    assert_eq!(error(Scene::builder()), "robots: is empty");
}

#[test]
fn a_scene_saved_elsewhere_finds_its_files() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["crossing.yaml", "mobile-carry.yaml", "panda-past-arm.yaml"] {
        let scene = load(&format!("assets/scenes/{name}"));
        scene.save(folder.path().join(name)).unwrap();
        let saved = Scene::load(folder.path().join(name)).unwrap();
        let files = |scene: &Scene| {
            Vec::from_iter(scene.files()[1..].iter().map(|file| file.canonicalize().unwrap()))
        };
        assert_eq!(files(&saved), files(&scene));
        let plans = [scene, saved].map(|scene| plan(&scene, &PlanOptions::default(), 300));
        assert_eq!(plans[0].robots(), plans[1].robots());
    }
}

#[test]
fn saving_neither_replaces_an_input_nor_loses_a_mesh() {
    let folder = tempfile::tempdir().unwrap();
    let mesh = folder.path().join("bin.stl");
    fs::copy(repository("tests/fixtures/verdicts/bin.stl"), &mesh).unwrap();

    let robot = format!("{{name: r, urdf: {TUB:?}, trajectory: {{times: [0], positions: [[0]]}}}}");
    let scene = Scene::parse(&format!("version: 1\nrobots: [{robot}]"), folder.path()).unwrap();

    assert!(scene.save(&mesh).unwrap_err().why().contains("would be lost"));
    let elsewhere = tempfile::tempdir().unwrap();
    assert!(
        scene.save(elsewhere.path().join("scene.json")).unwrap_err().why().contains("would not be found")
    );
    scene.save(folder.path().join("scene.json")).unwrap();
    assert_eq!(Scene::load(folder.path().join("scene.json")).unwrap().to_json(), scene.to_json());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_number_is_refused_or_outlasts_the_file(x in prop_oneof![-2.0..2.0f64, prop::num::f64::ANY], key in 0..10usize) {
        let value = |own: usize, otherwise: f64| if key == own { x } else { otherwise };
        let goal = GoalSpec::configuration([value(0, 1.0)]).window(value(1, 0.0), value(2, f64::INFINITY));
        let robot = RobotSpec::ball("r", value(3, 0.1), [-1.0], [value(4, 1.0)]).max_velocity([value(5, 1.0)]);
        let wall = ObstacleSpec::new("wall", ShapeSpec::cuboid([value(6, 0.1)])).at([value(7, 0.5)]);
        let builder = Scene::builder().clearance(value(8, 0.0)).obstacle(wall);
        if let Ok(scene) = builder.robot(robot.start([0.0]).goal(goal.dwell(value(9, 0.0)))).build() {
            prop_assert_eq!(Scene::parse(&scene.to_json(), ".").unwrap().to_json(), scene.to_json());
        }
    }
}
