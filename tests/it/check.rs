//! Each thing that makes a plan invalid.

use strrt::{Plan, Scene};

const SCENE: &str = "
version: 1
robots:
  - name: dot
    ball: {radius: 0, lower: [0, -1], upper: [4, 1]}
    max_velocity: 1
    max_speed: 1.2
    start: [0, 0]
    goal: {configurations: [[4, 0]], window: [4.5, 20]}
  - {name: far, ball: {radius: 0, lower: [0, 0], upper: [9, 9]}, trajectory: {times: [0], positions: [[9, 9]]}}
obstacles:
  - {name: post, shape: {type: sphere, radius: 0.2}, position: [2, 0.5]}
";
const GOOD: &str = "name: dot, times: [0, 5], positions: [[0, 0], [4, 0]]";

fn verdict_on(scene: &str, plan: &str) -> String {
    let (scene, plan) = (Scene::parse(scene, ".").unwrap(), Plan::parse(plan).unwrap());
    scene.check(&plan).unwrap().map_or("valid".into(), |violation| violation.to_string())
}

#[track_caller]
fn expect(scene: &str, robot: &str, wanted: &str) {
    let verdict = verdict_on(scene, &format!("{{version: 1, status: solved, robots: [{{{robot}}}]}}"));
    assert!(verdict.contains(wanted), "{robot}: {verdict}");
}

#[test]
fn ends_limits_and_collisions() {
    for (times, positions, wanted) in [
        ("0, 5", "[0, 0], [4, 0]", "valid"),
        ("0, 4, 5", "[0, 0], [4.0000009, 0], [4, 0]", "valid"),
        ("0.1, 5", "[0, 0], [4, 0]", "dot starts at t=0.1"),
        ("0, 5", "[0, 0.00001], [4, 0]", "does not begin at its start: y is 0.00001"),
        ("0, 5", "[0, 0], [3.99999, 0]", "does not end at its goal"),
        ("0, 4.2", "[0, 0], [4, 0]", "before its goal's window opens at 4.5"),
        ("0, 21", "[0, 0], [4, 0]", "after its goal's window closes at 20"),
        ("0, 1, 5", "[0, 0], [1.00001, 0], [4, 0]", "the velocity limit of x at t=0.0000"),
        ("0, 1, 5", "[0, 0], [1, -1], [4, 0]", "its speed limit"),
        ("0, 3, 6", "[0, 0], [2, -1.1], [4, 0]", "the position limit of y at t=3.0000"),
        ("0, 1, 9, 10", "[0, 0], [0, 0.5], [4, 0.5], [4, 0]", "dot touches post at t=4.6000"),
        // The earlier of two faults is the one named.
        ("0, 1, 9, 9.1", "[0, 0], [0, 0.5], [4, 0.5], [4, 0]", "touches post"),
        ("0, 0.1, 9, 10", "[0, 0], [0, 0.5], [4, 0.5], [4, 0]", "velocity limit of y"),
    ] {
        expect(SCENE, &format!("name: dot, times: [{times}], positions: [{positions}]"), wanted);
    }
}

#[test]
fn a_held_goal_must_be_safe_for_ever() {
    let late = "  - {name: lid, shape: {type: box, size: [1, 1]}, position: [4, 0], active: [[1000, 1001]]}";
    let scene = format!("{SCENE}{late}");
    expect(&scene, GOOD, "dot touches lid at t=1000.0000, while it holds its goal");
    expect(&scene.replace("window", "hold: false, window"), GOOD, "valid");
}

#[test]
fn clearance_counts() {
    expect(&format!("{SCENE}clearance: 0.29"), GOOD, "valid");
    expect(&format!("{SCENE}clearance: 0.31"), GOOD, "from post, within the clearance of 0.31");
}

#[test]
fn acceleration_limits_ask_for_rest_at_both_ends() {
    let scene = SCENE.replace("max_speed: 1.2", "max_acceleration: 0.5");
    let spline = |end: f64, velocities: &str| {
        format!("name: dot, times: [0, {end}], positions: [[0, 0], [4, 0]], velocities: [{velocities}]")
    };
    expect(&scene, &spline(8.0, "[0, 0], [0, 0]"), "valid");
    expect(&scene, &spline(6.5, "[0, 0], [0, 0]"), "the acceleration limit of x");
    expect(&scene, &spline(8.0, "[0.1, 0], [0, 0]"), "does not begin at its start velocity");
    expect(&scene, &spline(8.0, "[0, 0], [0.1, 0]"), "does not end at rest");
    expect(&scene, GOOD, "no `velocities`");
    let moving = scene.replace("start: [0, 0]", "start: [0, 0]\n    start_velocity: [0.1, 0]");
    expect(&moving, &spline(8.0, "[0.1, 0], [0, 0]"), "valid");
    expect(&moving, &spline(8.0, "[0, 0], [0, 0]"), "does not begin at its start velocity");
}

#[test]
fn a_plan_for_another_scene() {
    let also = |name| format!("{GOOD}}}, {{name: {name}, times: [0], positions: [[9, 9]]");
    expect(SCENE, &GOOD.replace("dot", "spot"), "no trajectory for dot, only for spot");
    expect(SCENE, &also("spot"), "spot, which is not in the scene");
    expect(SCENE, &also("far"), "far, whose trajectory the scene already gives");
    expect(SCENE, &format!("{GOOD}, joints: [x, y]"), "valid");
    expect(SCENE, &format!("{GOOD}, joints: [y, x]"), "the joints y, x in the plan, but x, y in the scene");
    expect(SCENE, "name: dot, times: [0], positions: [[0]]", "1 coordinates in the plan, but 2");
    let early = format!("{{version: 1, status: solved, arrival_time: 4.6, robots: [{{{GOOD}}}]}}");
    assert_eq!(verdict_on(SCENE, &early), "arrival_time is 4.6, but the last robot arrives at 5");
    assert_eq!(
        verdict_on(SCENE, "{version: 1, status: timeout}"),
        "the plan's status is timeout, not solved"
    );
}
