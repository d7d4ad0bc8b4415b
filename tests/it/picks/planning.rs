//! Whole jobs, planned and then judged by `check` and by samples.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strrt::nalgebra::{Isometry3, Vector3};
use strrt::scene::{Action, Body};
use strrt::{Plan, PlanOptions, Scene, Termination};

use super::{CUBE, GANTRY, LINES, cell};
use crate::{load, plan};

const SIX: &str = "name: six, urdf: six.urdf, start: [0, 0, 1.5708, 0, 1.5708, 0]";
const SMOOTH: &str = "max_acceleration: 8";
const JERK_LIMITED: &str = "max_acceleration: 8, max_jerk: 80";
const DOWN: &str = "rpy: [0, 3.14159, 0]";

fn first(scene: &Scene, seed: u64) -> Plan {
    let found = scene
        .plan(&PlanOptions::default().seed(seed), &Termination::iterations(200_000).or_first_solution())
        .unwrap();
    assert_eq!(found.reason(), None);
    assert_eq!(scene.check(&Plan::parse(&found.to_json()).unwrap()), Ok(None));
    found
}

fn tip(scene: &Scene, plan: &Plan, t: f64) -> Isometry3<f64> {
    let Body::Urdf(robot) = scene.robots()[0].body() else { unreachable!() };
    let link = robot.model().links().iter().position(|link| link.name == "tip").unwrap();
    robot.link_poses(&plan.robots()[0].trajectory().sample(t))[link]
}

fn times(from: f64, to: f64) -> impl Iterator<Item = f64> {
    (0..=400).map(move |k| from + (to - from) * f64::from(k) / 400.0)
}

fn part_at(scene: &Scene, plan: &Plan, name: &str, t: f64) -> Vector3<f64> {
    let motions = scene.cell().part_motions(plan.robots()).unwrap();
    motions.iter().find(|motion| motion.name() == name).unwrap().pose(t).translation.vector
}

fn pick(part: &str, turn: &str) -> String {
    format!("{{pose: {{link: tip, on: {part}, position: [0, 0, 0.02], {turn}}}, {LINES}, attach: {part}}}")
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::with_cases(18) })]

    #[test]
    fn a_six_joint_arm_takes_a_part_from_a_belt_to_its_place(
        (x, speed, place) in (0.35..0.55f64, 0.0..0.2f64, -0.3..0.2f64),
        (is_careful, is_unix, seed) in any::<(bool, bool, u64)>(),
        limits in prop::sample::select(vec!["max_velocity: 2", SMOOTH, JERK_LIMITED]),
    ) {
        let zero = if is_unix { 1.8e9 } else { 0.0 };
        let motion = format!("{{times: [{zero}, {}], positions: [[{x}, -0.4, 0.02], [{x}, {}, 0.02]]}}", zero + 10.0, 10.0 * speed - 0.4);
        let (upright, slow) = match is_careful {
            true => ("upright: {link: tip, axis: [0, 0, -1], tolerance: 0.02},", "max_link_speed: {tip: 0.6},"),
            false => ("", ""),
        };
        let put = format!("{{pose: {{link: tip, position: [{place}, 0.45, 0.04], {DOWN}, free_axis: z}}, {upright} {LINES}, release: part}}");
        let robot = format!("{{{SIX}, start_time: {zero}, {slow} {limits}, goals: [{}, {put}]}}", pick("part", DOWN));
        let scene = cell(&robot, &format!("{{name: part, {CUBE}, motion: {motion}}}")).unwrap();
        let found = first(&scene, seed);

        let [attach, release] = found.robots()[0].events() else { panic!("two events") };
        prop_assert_eq!((attach.action(), release.action()), (Action::Attach, Action::Release));
        for t in times(attach.begin(), attach.end()) {
            let wanted = Vector3::new(x, speed * (t - zero) - 0.4, 0.04);
            prop_assert!((tip(&scene, &found, t).translation.vector - wanted).norm() <= 1e-3);
        }
        for t in times(attach.end(), release.begin()).filter(|_| is_careful) {
            let (here, next) = (tip(&scene, &found, t), tip(&scene, &found, t + 1.0 / 128.0));
            prop_assert!((here * Vector3::z()).z <= -0.02f64.cos());
            prop_assert!((next.translation.vector - here.translation.vector).norm() * 128.0 <= 0.6001);
        }
        prop_assert!((part_at(&scene, &found, "part", zero + 99.0) - Vector3::new(place, 0.45, 0.02)).norm() < 1e-3);
    }
}

#[test]
fn the_tool_does_not_stop_where_its_lines_begin_and_end() {
    let goals = "goals: [{pose: {link: tip, position: [0, 0, 0.04]}, approach: [0, 0, 0.1], retreat: [0, 0, 0.1]}, {configurations: [[0, 0, 0.3, 0]]}]";
    let scene = cell(&format!("{{{GANTRY}, max_acceleration: 2, {goals}}}"), "").unwrap();
    // Down by 26 cm and up again, each from rest to rest.
    let best = 4.0 * (0.26f64 / 2.0).sqrt();
    let arrival = plan(&scene, &PlanOptions::default(), 10_000).arrival_time().unwrap();
    assert!((best..1.04 * best).contains(&arrival), "{arrival} for {best}");
}

#[test]
fn a_straight_move_waits_for_its_way_to_clear() {
    let ball =
        "{name: ball, shape: {type: sphere, radius: 0.05}, position: [0.4, 0.15, 0.45], active: [[0, 2]]}";
    for limits in ["max_velocity: 2", SMOOTH, JERK_LIMITED] {
        let goal = "goal: {pose: {link: tip, position: [0.4, 0.3, 0.3], rpy: [0.3, 3, 0.5]}, straight: true}";
        let scene = cell(&format!("{{{SIX}, {limits}, {goal}}}"), ball).unwrap();
        let found = first(&scene, 0);
        let (from, end) = (tip(&scene, &found, 0.0).translation.vector, found.arrival_time().unwrap());
        let along = (Vector3::new(0.4, 0.3, 0.3) - from).normalize();
        assert!((2.0..3.0).contains(&end), "{end}");
        assert!(
            times(0.0, end)
                .all(|t| (tip(&scene, &found, t).translation.vector - from).cross(&along).norm() <= 1e-3)
        );
    }
}

#[test]
fn the_grasp_is_one_with_which_the_part_can_be_placed() {
    // By its near end the bar is picked sooner, but then it would be put down through the post.
    let grasps = [-0.1, 0.1].map(|x| format!("{{link: tip, on: bar, position: [{x}, 0, 0.02]}}")).join(", ");
    let put = format!("{{pose: {{link: tip, position: [0.5, 0.5, 0.04]}}, {LINES}, release: bar}}");
    let bar = "{name: bar, shape: {type: box, size: [0.3, 0.04, 0.04]}, position: [0.5, 0, 0.02]}";
    let robot = format!("{{{GANTRY}, goals: [{{poses: [{grasps}], {LINES}, attach: bar}}, {put}]}}");
    let scene = cell(&robot, &format!("{bar}, {{name: post, {CUBE}, position: [0.7, 0.5, 0.02]}}")).unwrap();
    for seed in 0..3 {
        assert!((part_at(&scene, &first(&scene, seed), "bar", 99.0).x - 0.4).abs() < 1e-3);
    }
}

#[test]
fn one_robot_picks_from_a_tray_what_another_has_put_there() {
    let tray = "{name: tray, shape: {type: box, size: [0.2, 0.2, 0.02]}, motion: {times: [0, 15], positions: [[0, 0.5, 0.04], [1.5, 0.5, 0.04]]}}";
    let put = |name: &str, pose: &str| {
        format!("{{name: {name}, pose: {{link: tip, {pose}}}, {LINES}, release: part}}")
    };
    let (level, home) = ("rpy: [0, 0, 0]", "{configurations: [[0, 0, 0.3, 0]]}");
    let loader = format!(
        "{{{GANTRY}, {SMOOTH}, goals: [{}, {}, {home}]}}",
        pick("part", level),
        put("load", "on: tray, position: [0, 0, 0.05]")
    );
    let take = pick("part", level).replace("attach", "after: [g/load], attach");
    let store = put("store", "position: [1, 0, 0.04]");
    let taker = format!(
        "{{name: h, urdf: gantry.urdf, start: [1, 0.5, 0.3, 0], {SMOOTH}, goals: [{take}, {store}]}}"
    );
    let scene = cell(
        &format!("{loader}, {taker}"),
        &format!("{tray}, {{name: part, {CUBE}, position: [0.3, 0, 0.02]}}"),
    )
    .unwrap();
    let found = plan(&scene, &PlanOptions::default(), 30_000);
    let (loaded, taken) = (found.robots()[0].events()[1].end(), found.robots()[1].events()[0].end());
    for t in times(loaded, taken) {
        assert!((part_at(&scene, &found, "part", t) - Vector3::new(0.1 * t, 0.5, 0.07)).norm() < 2e-3);
    }
    assert!((part_at(&scene, &found, "part", 99.0) - Vector3::new(1.0, 0.0, 0.02)).norm() < 2e-3);
}

#[test]
fn parts_are_stacked_and_the_last_goal_may_keep_hold() {
    let stack = format!("{{pose: {{link: tip, on: b, position: [0, 0, 0.06]}}, {LINES}, release: a}}");
    let keep =
        "{pose: {link: tip, on: a, position: [0, 0, 0.02]}, approach: [0, 0, 0.1], dwell: 0.5, attach: a}";
    let parts = format!(
        "{{name: a, {CUBE}, position: [0.3, 0, 0.02]}}, {{name: b, {CUBE}, position: [0.6, 0.2, 0.02]}}"
    );
    let scene =
        cell(&format!("{{{GANTRY}, goals: [{}, {stack}, {keep}]}}", pick("a", "rpy: [0, 0, 0]")), &parts)
            .unwrap();
    let found = plan(&scene, &PlanOptions::default(), 10_000);
    assert!((part_at(&scene, &found, "a", 99.0) - Vector3::new(0.6, 0.2, 0.06)).norm() < 1e-3);
    assert_eq!(found.robots()[0].goal_times().last().copied(), found.arrival_time());
}

#[test]
fn the_conveyor_example_needs_no_allowed_contacts() {
    let scene = load("assets/scenes/conveyor-pick.yaml");
    let found = first(&scene, 0);
    assert!((part_at(&scene, &found, "part", 99.0) - Vector3::new(0.05, 0.5, 0.13)).norm() < 1e-3);
    assert!(scene.cell().allowed_contacts(found.robots()).unwrap().is_empty());
}
