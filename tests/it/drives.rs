//! Differential drives, from the scene's keys to the verdict.

use std::f64::consts::{FRAC_PI_2, PI};
use std::fs;

use strrt::scene::{Error, RobotPlan};
use strrt::{Plan, PlanOptions, PlannerKind, Scene, Termination, Trajectory};

use crate::{load, plan, repository};

const CART: &str = "name: a, urdf: ../../../assets/robots/cart/cart.urdf";
const FLOOR: &str = "lower: [-4, -4], upper: [4, 4], drive: differential, max_velocity: [1, 2]";
const LIMITS: [&str; 3] = ["", "max_acceleration: 3,", "max_acceleration: 3, max_jerk: 40,"];
const WALL: &str = "{name: wall, shape: {type: box, size: [0.2, 3, 2]}, position: [0, 0, 1]}";

fn scene(robots: &str, obstacles: &str) -> Result<Scene, Error> {
    let text = format!("version: 1\nclearance: 0.01\nrobots: [{{{robots}}}]\nobstacles: [{obstacles}]");
    Scene::parse(&text, repository("tests/fixtures/picks"))
}

fn cart(base: &str, goal: [f64; 3]) -> Result<Scene, Error> {
    let ends = format!("start: [0, 0, 0], goal: {{configurations: [{goal:?}]}}");
    scene(&format!("{CART}, planar_base: {{{FLOOR}, {base}}}, {ends}"), "")
}

/// By samples, which share nothing with `check`.
#[track_caller]
fn assert_no_slide(plan: &Plan) {
    assert_eq!(plan.reason(), None);
    for motion in plan.robots().iter().map(RobotPlan::trajectory) {
        for t in (0..2000).map(|k| motion.end_time() * f64::from(k) / 2000.0) {
            let (yaw, v) = (motion.sample(t)[2], motion.sample_velocity(t));
            assert!((v[1] * yaw.cos() - v[0] * yaw.sin()).abs() < 1e-8, "{v:?} at {t}");
        }
    }
}

fn first(scene: &Scene, options: &PlanOptions) -> Plan {
    let found = scene.plan(options, &Termination::iterations(200_000).or_first_solution()).unwrap();
    assert_no_slide(&found);
    assert_eq!(scene.check(&Plan::parse(&found.to_json()).unwrap()), Ok(None));
    found
}

#[test]
fn the_first_plan_on_an_empty_floor_turns_the_least() {
    for (base, goal, seconds) in [
        ("", [0.0, 2.0, 0.0], 2.0 + FRAC_PI_2),
        ("", [-2.0, 0.0, 0.0], 2.0),
        ("reverse: false", [-2.0, 0.0, 0.0], 2.0 + PI),
        ("reverse: false", [0.0, 2.0, -3.0], 2.0 + PI - 1.5),
        ("max_acceleration: 1", [3.0, 0.0, 0.0], 4.0),
    ] {
        let arrival = first(&cart(base, goal).unwrap(), &PlanOptions::default()).arrival_time().unwrap();
        assert!((arrival / seconds - 1.0).abs() < 2e-3, "{arrival} to {goal:?}");
    }
}

#[test]
fn an_arm_moves_while_its_base_goes_round_a_wall_and_a_person() {
    let person = "{name: person, shape: {type: sphere, radius: 0.4}, motion: {times: [0, 9], positions: [[1, 3, 0.5], [1, -3, 0.5]]}}";
    let ends =
        "start: [-2, 0, 1, 0, 0, 1.5, 0, 1.5, 0], goal: {configurations: [[2.5, 0, 2, 2, 0.3, 1, 1, 1, 1]]}";
    for (seed, limits) in LIMITS.iter().enumerate() {
        for reverse in [true, false] {
            let robot = format!(
                "name: a, urdf: six.urdf, {limits} planar_base: {{{FLOOR}, {limits} reverse: {reverse}}}, {ends}"
            );
            let scene = scene(&robot, &format!("{WALL}, {person}")).unwrap();
            assert_no_slide(&plan(&scene, &PlanOptions::default().seed(seed as u64), 3000));
        }
    }
}

#[test]
fn the_papers_planner_drives_too() {
    let ends = "start: [-2, 0, 0], goal: {configurations: [[2, 0, 0]]}";
    let scene = scene(&format!("{CART}, planar_base: {{{FLOOR}}}, {ends}"), WALL).unwrap();
    first(&scene, &PlanOptions::default().planner(PlannerKind::StRrtStarPaper));
}

#[test]
fn a_moving_start_brakes_before_it_turns() {
    for (limits, velocity) in
        LIMITS[1..].iter().flat_map(|limits| ["1.05, 0, 0", "0, 0, -1"].map(|v| (limits, v)))
    {
        let ends =
            format!("start: [0, 0, 0], start_velocity: [{velocity}], goal: {{configurations: [[-1, 1, 0]]}}");
        first(
            &scene(&format!("{CART}, planar_base: {{{limits} {FLOOR}}}, {ends}"), "").unwrap(),
            &PlanOptions::default(),
        );
    }
}

#[test]
fn a_part_is_fetched_from_across_the_room() {
    let lines = "approach: [0, 0, 0.1], dwell: 0.25, retreat: [0, 0, 0.1]";
    let goals = format!(
        "[{{pose: {{link: tip, on: part, position: [0, 0, 0.02], rpy: [0, 3.14159, 0]}}, {lines}, attach: part}},
          {{pose: {{link: tip, position: [-2, 1, 0.4], rpy: [0, 3.14159, 0]}}, {lines}, release: part}}]"
    );
    let part = "{name: part, shape: {type: box, size: [0.04, 0.04, 0.04]}, position: [2, -1, 0.3]}";
    for limits in LIMITS {
        let start = "start: [-2, 0, 0, 0, 0, 1.5708, 0, 1.5708, 0]";
        let robot = format!(
            "name: a, urdf: six.urdf, {limits} planar_base: {{{limits} {FLOOR}}}, {start}, goals: {goals}"
        );
        first(&scene(&robot, &format!("{WALL}, {part}")).unwrap(), &PlanOptions::default());
    }
}

#[test]
fn a_team_changes_places() {
    assert_no_slide(&plan(&load("assets/scenes/warehouse.yaml"), &PlanOptions::default(), 20_000));
}

#[test]
fn the_check_names_a_slide_a_reversal_and_the_speed() {
    for (goal, seconds, says) in [
        ([0.0, 2.0, 0.0], 4.0, "slides sideways at t=0.0000, at 0.5000000 m/s"),
        ([-2.0, 0.0, 0.0], 4.0, "drives backwards"),
        ([2.0, 0.0, 0.0], 1.0, "the speed limit of its drive"),
    ] {
        let scene = cart("reverse: false", goal).unwrap();
        let line = Trajectory::new([0.0, seconds], [[0.0; 3], goal]).unwrap();
        let verdict = scene.check(&Plan::new([RobotPlan::new("a", scene.robots()[0].joint_names(), line)]));
        let verdict = verdict.unwrap().unwrap().to_string();
        assert!(verdict.contains(says), "{verdict}");
    }
}

#[test]
fn the_srdf_sets_the_drive_unless_the_scene_does() {
    let folder = tempfile::tempdir().unwrap();
    let srdf = folder.path().join("cart.srdf");
    let text = "<robot name='cart'><virtual_joint name='floor' type='planar' parent_frame='odom' child_link='chassis'/>
        <joint_property joint_name='floor' property_name='motion_model' value='diff_drive'/></robot>";
    fs::write(&srdf, text).unwrap();
    let with = |keys: &str| {
        let base = format!("{{lower: [-4, -4], upper: [4, 4], max_velocity: 1, {keys}}}");
        let ends = "start: [0, 0, 0], goal: {configurations: [[0, 2, 0]]}";
        let scene = scene(&format!("{CART}, srdf: {srdf:?}, planar_base: {base}, {ends}"), "")?;
        assert_eq!(scene.warnings(), [""; 0]);
        Ok::<_, Error>(scene.problem().unwrap().space().drive().map(strrt::Drive::reverses))
    };
    assert_eq!(
        [with(""), with("reverse: false"), with("drive: holonomic")],
        [Ok(Some(true)), Ok(Some(false)), Ok(None)]
    );
    let error = with("drive: holonomic, reverse: false").unwrap_err().to_string();
    assert!(error.contains("planar_base.reverse: is only for `drive: differential`"), "{error}");
}
