//! Pose goals, payloads, planar bases, limits from MoveIt's files, and export.

use std::f64::consts::FRAC_PI_4;
use std::fs;

use strrt::scenarios::{Body, Error, RobotPlan, ViolationKind};
use strrt::{Plan, PlanOptions, PlanStatus, Scene, Termination, Trajectory};

use crate::{load, plan, repository};

const READY: [f64; 7] = [0.0, -FRAC_PI_4, 0.0, -3.0 * FRAC_PI_4, 0.0, 2.0 * FRAC_PI_4, FRAC_PI_4];
const STAY: &str = "group: arm, start_state: ready, goal: {state: ready}";

/// A Panda with these keys, and `rest` as further keys of the scene.
fn panda(keys: &str, rest: &str) -> Result<Scene, Error> {
    let text =
        format!("version: 1\nrobots: [{{name: p, urdf: panda.urdf, srdf: panda.srdf, {keys}}}]\n{rest}");
    Scene::parse(&text, repository("assets/robots/panda"))
}

fn reaching(pose: &str, rest: &str) -> Scene {
    panda(&format!("group: arm, start_state: ready, goal: {{pose: {{link: panda_hand_tcp, {pose}}}}}"), rest)
        .unwrap()
}

fn first_plan(scene: &Scene, iterations: u64) -> Plan {
    let stop = Termination::iterations(iterations).or_first_solution();
    let plan = scene.plan(&PlanOptions::default(), &stop).unwrap();
    assert!(plan.status() != PlanStatus::Solved || scene.check(&plan) == Ok(None));
    plan
}

fn standing(q: &[f64]) -> Plan {
    Plan::new([RobotPlan::new("p", [""; 0], Trajectory::new([0.0], [q]).unwrap())])
}

/// Where the tool centre point is at the end of `plan`.
fn tool(scene: &Scene, plan: &Plan) -> strrt::nalgebra::Vector3<f64> {
    let Body::Urdf(robot) = scene.robots()[0].body() else { panic!("not a URDF") };
    let link = robot.model().links().iter().position(|link| link.name == "panda_hand_tcp").unwrap();
    robot.link_poses(plan.robots()[0].trajectory().positions().last().unwrap())[link].translation.vector
}

#[test]
fn a_pose_on_a_moving_part_is_met_at_the_arrival_time() {
    let goal = "goal: {pose: {link: panda_hand_tcp, on: part, position: [0, 0, 0.01], rpy: [3.14159, 0, 0]}, hold: false}";
    let robot = format!(
        "group: arm, start_state: ready, joint_limits: joint_limits.yaml, locked: {{panda_finger_joint1: 0.04}}, {goal}"
    );
    let motion = "{times: [0, 8], positions: [[0.5, -1.2, 0.13], [0.5, 1.2, 0.13]]}";
    let part =
        format!("obstacles: [{{name: part, shape: {{type: sphere, radius: 0.002}}, motion: {motion}}}]");
    let scene = panda(&robot, &part).unwrap();
    let found = plan(&scene, &PlanOptions::default(), 1500);
    let arrival = found.arrival_time().unwrap();
    let miss = tool(&scene, &found) - strrt::nalgebra::Vector3::new(0.5, -1.2 + 0.3 * arrival, 0.14);
    assert!(miss.norm() <= 1e-4 && found.robots()[0].trajectory().velocities().is_some(), "{miss}");
}

#[test]
fn a_mobile_arm_carries_its_rod_and_a_moving_cart_replans() {
    let scene = load("assets/scenes/mobile-carry.yaml");
    let found = first_plan(&scene, 20_000);
    assert!((tool(&scene, &found) - strrt::nalgebra::Vector3::new(3.6, 0.0, 0.85)).norm() <= 0.01);
    let space = scene.problem().unwrap().space();
    assert_eq!(space.max_acceleration().unwrap()[..5], [1.5, 1.5, 3.0, 8.0, 5.0]);
    assert!(space.coordinates()[2].wraps());

    let found = first_plan(&load("assets/scenes/swerve.yaml"), 20_000);
    assert_eq!(found.robots()[0].trajectory().sample_velocity(0.0), [1.2, 0.0]);
}

#[test]
fn a_pose_that_cannot_be_met_is_explained() {
    let block = "obstacles: [{name: block, shape: {type: sphere, radius: 0.1}, position: [0.5, 0, 0.2]}]";
    for (pose, status, reason) in [
        ("position: [2, 0, 0.3]", PlanStatus::Infeasible, "out of reach"),
        ("position: [0.95, 0, 0.3], rpy: [0, 0, 0]", PlanStatus::Timeout, "is off by"),
        ("on: block", PlanStatus::Timeout, "touches block"),
    ] {
        let found = first_plan(&reaching(pose, block), 50);
        assert!(found.status() == status && found.reason().unwrap().contains(reason), "{found:?}");
    }
    let violation = reaching("position: [0.5, 0, 0.2]", "").check(&standing(&READY)).unwrap().unwrap();
    assert!(*violation.kind() == ViolationKind::Goal && violation.to_string().contains("tcp is off by 0.3"));
}

#[test]
fn a_payload_collides_unless_it_is_allowed_to() {
    let verdict = |payload: &str, rest: &str| {
        let keys = format!("{STAY}, payloads: [{{name: ball, link: panda_hand_tcp, {payload}}}]");
        panda(&keys, rest).unwrap().check(&standing(&READY)).unwrap().map(|violation| violation.to_string())
    };
    let low = "shape: {type: sphere, radius: 0.05}, position: [0, 0, 0.2]";
    let post = "obstacles: [{name: post, shape: {type: sphere, radius: 0.05}, position: [0.3, 0, 0.25]}]";
    assert!(verdict(low, post).unwrap().starts_with("p/ball touches post"));
    assert_eq!(verdict(low, &format!("{post}\nallowed_contacts: [[post, p/ball]]")), None);
    let back = "shape: {type: sphere, radius: 0.02}, position: [-0.31, 0, 0.46]";
    assert!(verdict(back, "").unwrap().contains("panda_link0"));
    assert_eq!(verdict(&format!("{back}, touches: [panda_link0]"), ""), None);
}

#[test]
fn moveit_limits_lie_between_the_urdf_and_the_scene() {
    let folder = tempfile::tempdir().unwrap();
    let with = |limits: &str, keys: &str| {
        let path = folder.path().join("limits.yaml");
        fs::write(&path, limits).unwrap();
        panda(&format!("{STAY}, joint_limits: '{}', {keys}", path.display()), "")
    };
    let limits = "default_velocity_scaling_factor: 0.5
joint_limits:
  panda_joint1: {has_velocity_limits: true, max_velocity: 1, has_acceleration_limits: false, max_acceleration: 0}
  panda_joint2: {has_velocity_limits: false, max_velocity: 0, has_position_limits: true, min_position: -1, max_position: 9}
  elbow: {max_velocity: 1}";
    let scene = with(limits, "").unwrap();
    let space = scene.problem().unwrap().space();
    assert_eq!((&space.max_velocity()[..2], space.max_acceleration()), (&[0.5, 1.0875][..], None));
    assert_eq!(space.coordinates()[1], strrt::Coordinate::bounded(-1.0, 1.7628));
    assert!(scene.warnings()[0].contains("no joint `elbow`") && scene.warnings()[1].contains("scaling"));
    assert_eq!(with(limits, "max_velocity: 3").unwrap().problem().unwrap().space().max_velocity(), [3.0; 7]);
    for (limits, why) in [
        ("joint_limits: {panda_joint1: {max_acceleration: 1}}", "`panda_joint2` has no acceleration limit"),
        ("joint_limits:\n  panda_joint1: {max_velocty: 1}", "limits.yaml:2"),
        ("joint_limits: {panda_joint1: {has_acceleration_limits: true}}", "needs the key `max_acceleration`"),
        ("joint_limits: {elbow: {max_velocity: 1}}", "names none of the joints"),
    ] {
        let error = with(limits, "").unwrap_err().to_string();
        assert!(error.contains(why), "{error}");
    }
}

#[test]
fn a_planar_joint_needs_position_limits() {
    let folder = tempfile::tempdir().unwrap();
    let urdf = r#"<robot name="r"><link name="floor"/><link name="deck"/><joint name="drive" type="planar">
        <parent link="floor"/><child link="deck"/><axis xyz="0 0 1"/></joint></robot>"#;
    fs::write(folder.path().join("r.urdf"), urdf).unwrap();
    let with = |keys: &str| {
        let robot = "name: r, urdf: r.urdf, max_velocity: 1, start: [0, 0, 3], goal: {configurations: [[0.1, 0, -3]]}";
        Scene::parse(&format!("version: 1\nrobots: [{{{robot}, {keys}}}]"), folder.path())
    };
    assert!(with("").unwrap_err().why().contains("`position_limits: {drive/x:"));
    let scene = with("position_limits: {drive/x: [-1, 1], drive/y: [-1, 1]}").unwrap();
    assert!(plan(&scene, &PlanOptions::default(), 100).arrival_time().unwrap() < 0.29);
}

#[test]
fn wrong_names_and_combinations_are_refused() {
    let goal = |goal: &str| format!("group: arm, start_state: ready, goal: {goal}");
    let base = "planar_base: {lower: [0, 0], upper: [1, 1]";
    for (keys, rest, why) in [
        (STAY.replace("arm", "amr"), "", "group: there is no group `amr`"),
        (STAY.replace("start_state: ready", "start_state: open"), "", "`open` sets none of the joints"),
        (format!("{STAY}, joints: [panda_joint1]"), "", "not both"),
        (format!("{STAY}, {base}}}"), "", "planar_base: needs the key `max_velocity`"),
        (format!("{STAY}, {base}, max_velocity: 1}}"), "", "leaves base/x, base/y, base/theta to be given"),
        (format!("{STAY}, position_limits: {{panda_joint1: [4, 5]}}"), "", "leaves nothing"),
        (goal("{pose: {link: hand, position: [0, 0, 1]}}"), "", "goal.pose.link: there is no link"),
        (goal("{pose: {link: panda_hand}}"), "", "needs the key `position`"),
        (goal("{pose: {link: panda_hand, on: part}}"), "", "goal.pose.on: there is no obstacle"),
        (goal("{state: ready, pose: {link: panda_hand}}"), "", "not both"),
        (STAY.into(), "allowed_contacts: [[p, p/panda_hnd]]", "did you mean `p/panda_hand`?"),
        (STAY.into(), "allowed_contacts: [[p, p/panda_hand_tcp]]", "no collision geometry"),
        (STAY.into(), "allowed_contacts: [[p]]", "needs 2"),
    ] {
        let error = panda(&keys, rest).unwrap_err().to_string();
        assert!(error.contains(why), "{keys}: {error}");
    }
}

#[test]
fn an_export_is_the_planned_curve() {
    let found = first_plan(&load("assets/scenes/swerve.yaml"), 20_000);
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("plan.csv"), found.export(None).unwrap().to_csv()).unwrap();
    let text = "version: 1\nrobots: [{name: c, ball: {radius: 0, lower: [0, 0], upper: [1, 1]}, trajectory: {file: plan.csv}}]";
    let read_back = Scene::parse(text, folder.path()).unwrap();
    assert_eq!(read_back.robots()[0].trajectory(), Some(found.robots()[0].trajectory()));

    let curve = Trajectory::new([-1.0, 0.25], [[1e-7], [2.0]]).unwrap().with_velocities([[0.0]; 2]).unwrap();
    let plan = Plan::new([RobotPlan::new("cart", ["x"], curve)]);
    let export = plan.export(Some("cart")).unwrap();
    let points = "joint_names: [\"x\"]
points:
  - positions: [0.0000001]
    velocities: [0.0]
    time_from_start: {sec: 0, nanosec: 0}
  - positions: [2.0]
    velocities: [0.0]
    time_from_start: {sec: 1, nanosec: 250000000}
";
    assert!(export.to_ros().unwrap().ends_with(points));
    assert!(export.clone().at_rate(2.0).unwrap().to_csv().ends_with("\n0.5,2.0,0.0\n"));
    assert!([0.0, -1.0, f64::NAN, 1e9].iter().all(|rate| export.clone().at_rate(*rate).is_err()));
    assert!(plan.export(Some("kart")).is_err() && Plan::new([]).export(None).is_err());
}
