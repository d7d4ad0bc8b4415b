//! Bad input gets an error with its line, its place and its cause.

use strrt::scenarios::Error;
use strrt::{Plan, Scene};

use crate::repository;

const SCENE: &str = "version: 1
robots:
  - name: arm
    urdf: panda/panda.urdf
    srdf: panda/panda.srdf
    locked: {panda_finger_joint1: 0.04}
    start: [0, -0.78, 0, -2.36, 0, 1.57, 0.78]
    goal: {configurations: [[1, 0, 0, -2, 0, 2, 0]], window: [0, 9]}
obstacles:
  - name: load
    shape: {type: box, size: [1, 1, 1]}
    orientation: [0, 0, 0, 1]
    motion: {times: [0, 3], positions: [[2, -1, 0.6], [2, 1, 0.6]]}
";

fn failure(text: &str) -> Error {
    Scene::parse(text, repository("assets/robots")).map(drop).expect_err(text)
}

#[test]
fn each_fault_is_placed_and_explained() {
    let start = "[0, -0.78, 0, -2.36, 0, 1.57, 0.78]";
    for (from, to, line, place, why) in [
        ("obstacles", "obstacle", 9, "obstacle", "did you mean `obstacles`?"),
        ("motion", "path", 13, "obstacles[0].path", "known here: name, shape"),
        ("type: box", "type: Box", 11, "obstacles[0].shape.type", "did you mean `box`?"),
        ("size: [1, 1, 1]", "size: [1, 1, 1], radius: 2", 11, "obstacles[0].shape.radius", "it has size"),
        ("[1, 1, 1]", "[1, -1, 1]", 11, "obstacles[0].shape.size", "-1 is not a length"),
        ("[1, 1, 1]", "[1, 1]", 11, "obstacles[0].shape.size", "has 2 values, but needs 3"),
        ("[0, 0, 0, 1]", "[0, 0, 0, 0]", 12, "obstacles[0].orientation", "zero quaternion"),
        ("[0, 3]", "[3, 3]", 13, "obstacles[0].motion.times[1]", "times must rise"),
        ("[0, 3]", "[0, 1.8e18]", 13, "obstacles[0].motion.times[1]", "in seconds"),
        ("[2, 1, 0.6]", "[2, .nan, 0.6]", 13, "obstacles[0].motion.positions[1][1]", "NaN is not a number"),
        ("[0, 3]", "[0, 3, 4]", 13, "obstacles[0].motion.positions", "2 entries for 3 times"),
        ("name: load", "name: arm", 10, "obstacles[0].name", "already the name of robots[0]"),
        ("name: load", "name: \"\\e[2J\"", 10, "obstacles[0].name", "control character"),
        (start, "[0, -45, 0, -135, 0, 90, 45]", 7, "robots[0].start[1]", "look like degrees"),
        (start, "[0, 0, 0, 0.5, 0, 1, 0]", 7, "robots[0].start[3]", "limits of panda_joint4"),
        (start, "[0, 0]", 7, "robots[0].start", "has 2 values, but needs 7"),
        ("[0, 9]", "[9, 0]", 8, "robots[0].goal.window", "before it begins"),
        ("finger_joint1", "finger_jiont1", 6, "robots[0].locked.panda_finger_jiont1", "panda_finger_joint1"),
        ("panda.urdf", "pnada.urdf", 4, "robots[0].urdf", "pnada.urdf cannot be read"),
        ("version: 1", "new_key: 0\nversion: 2", 2, "version", "newer than this release"),
        ("version: 1", "version: 1\nclearance: -1", 2, "clearance", "-1 is not a length"),
    ] {
        let error = failure(&SCENE.replace(from, to));
        assert!(
            error.line() == Some(line) && error.place() == place && error.why().contains(why),
            "{to}: {error}"
        );
    }
}

#[test]
fn a_repeated_key_does_not_drop_the_first() {
    assert!(failure(&format!("{SCENE}obstacles: []")).why().contains("obstacles"));
    assert!(failure(r#"{"version": 1, "obstacles": [], "obstacles": []}"#).why().contains("repeats the key"));
    assert!(failure(r#"{"package_paths": {"a": "b", "a": "c"}}"#).why().contains("repeats the key `a`"));
    assert!(failure(&format!("{SCENE}---\n{SCENE}")).why().contains("document"));
}

#[test]
fn a_known_motion_in_degrees_or_far_outside_its_limits_is_refused() {
    let robot = SCENE.split("    start").next().unwrap();
    let error =
        failure(&format!("{robot}    trajectory: {{times: [0], positions: [[0, -45, 0, -135, 0, 90, 45]]}}"));
    assert!(error.why().contains("look like degrees"), "{error}");
    let error =
        failure(&format!("{robot}    trajectory: {{times: [0], positions: [[0, 0, 0, -2, 0, 2, 65536]]}}"));
    assert!(error.why().starts_with("panda_joint7 is at 65536 at t=0, outside its limits"), "{error}");
    let (rest, wild) = ("[0, 0, 0, -2, 0, 2, 0]", "[0, 1e6, 0, 0, 0, 0, 0]");
    let error = failure(&format!(
        "{robot}    trajectory: {{times: [0, 1], positions: [{rest}, {rest}], velocities: [{wild}, {wild}]}}"
    ));
    assert!(error.why().starts_with("panda_joint2 swings by up to 750000 between t=0 and t=1"), "{error}");
}

#[test]
fn files_that_would_exhaust_the_reader_are_refused() {
    let deep = "[".repeat(100_000);
    for text in [format!("{{\"robots\": {deep}"), format!("robots: {deep}"), String::new(), "\0\0".into()] {
        assert!(!failure(&text).why().is_empty());
    }
    let row = vec!["0"; 10_000].join(",");
    let aliases = format!("robots: [{{trajectory: {{positions: [&a [{row}]{}]}}}}]", ",*a".repeat(100_000));
    let error = failure(&aliases);
    assert!(error.why().contains("alias"), "{error}");
    let wide =
        format!("{{version: 1, robots: [{{name: a, ball: {{radius: 0, lower: [{row}], upper: [{row}]}}}}]}}");
    assert!(failure(&wide).why().contains("1 to 256"));
}

#[test]
fn bad_plans() {
    let plan = |robot: &str| {
        format!("{{\"version\": 1, \"status\": \"solved\",\n\"robots\": [{{\"name\": \"a\", {robot}}}]}}")
    };
    for (robot, place, why) in [
        (
            r#""times": [0], "positions": [[0]], "velocity": [[1]]"#,
            "robots[0].velocity",
            "did you mean `velocities`",
        ),
        (r#""times": [1, 0], "positions": [[0], [1]]"#, "robots[0].times[1]", "times must rise"),
        (r#""times": [0, 1], "positions": [[0], [1, 2]]"#, "robots[0].positions[1]", "needs 1"),
        (r#""times": [0], "positions": [[NaN]]"#, "robots[0].positions[0][0]", "NaN"),
        (r#""times": [], "positions": []"#, "robots[0].times", "is empty"),
    ] {
        let error = Plan::parse(&plan(robot)).unwrap_err();
        assert!(error.line() == Some(2) && error.place() == place && error.why().contains(why), "{error}");
    }
}
