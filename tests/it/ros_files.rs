//! Limits, logs and configurations as ROS's tools and real sensors give them.

use std::f64::consts::{PI, TAU};
use std::fs;

use strrt::scene::{Error, RobotPlan};
use strrt::{Plan, PlanOptions, Scene, Space, Trajectory};

use crate::plan;

/// `a` turns within ±2 at 1 rad/s, `b` without end at 2 rad/s, and `twin` follows `a` twice as fast.
fn urdf(limit_of_a: &str, inside_a: &str) -> String {
    let joint = |name: &str, kind: &str, parent: &str, inside: &str| {
        format!(
            r#"<link name="{name}_link"/><joint name="{name}" type="{kind}"><parent link="{parent}"/>
               <child link="{name}_link"/><axis xyz="0 0 1"/>{inside}</joint>"#
        )
    };
    let a = format!(r#"<limit lower="-2" upper="2" velocity="1" effort="1" {limit_of_a}/>{inside_a}"#);
    let twin = r#"<limit lower="-4" upper="4" velocity="8" effort="1"/><mimic joint="a" multiplier="2"/>"#;
    format!(
        r#"<robot name="r" version="1.2"><link name="base"/>{}{}{}</robot>"#,
        joint("a", "revolute", "base", &a),
        joint("b", "continuous", "a_link", r#"<limit velocity="2" effort="1"/>"#),
        joint("twin", "revolute", "base", twin),
    )
}

const GO: &str = "start: [0, 0], goal: {configurations: [[1, 0]]}";

/// A scene of that robot with these keys, beside these files.
fn scene(urdf: &str, keys: &str, files: &[(&str, &str)]) -> Result<Scene, Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files.iter().chain([&("r.urdf", urdf)]) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    Scene::parse(&format!("version: 1\nrobots: [{{name: r, urdf: r.urdf, {keys}}}]"), folder.path())
}

fn plain(keys: &str) -> Result<Scene, Error> {
    scene(&urdf("", ""), keys, &[])
}

fn limited(text: &str) -> Result<Scene, Error> {
    scene(&urdf("", ""), &format!("joint_limits: l.yaml, {GO}"), &[("l.yaml", text)])
}

fn space(scene: &Scene) -> &Space {
    scene.problem().unwrap().space()
}

#[track_caller]
fn require_warning(scene: &Scene, words: &str) {
    match words {
        "" => assert_eq!(scene.warnings(), [""; 0]),
        _ => assert!(
            scene.warnings().iter().any(|doubt| doubt.contains(words)),
            "{words}: {:?}",
            scene.warnings()
        ),
    }
}

#[test]
fn a_limits_file_means_what_it_means_to_moveit_or_is_stricter() {
    for (keys, velocity, warning) in [
        ("a: {has_velocity_limits: true, max_velocity: 3}", 3.0, ""),
        ("a: {has_velocity_limits: false, max_velocity: 0.5}", 1.0, ""),
        ("a: {max_velocity: 3}", 1.0, "without its `has_"),
        ("a: {max_velocity: 0.5}", 0.5, "without its `has_"),
        ("a: {has_velocity_limits: true}", 1.0, "has no value"),
        ("a: {has_velocity_limits: true, max_velocity: !degrees 90}", PI / 2.0, ""),
        ("a: {has_velocity_limits: true, max_velocity: !radians 0.25}", 0.25, ""),
        ("twin: {has_velocity_limits: true, max_velocity: 1}", 0.5, ""),
        ("a: {has_jerk_limits: true, max_jerk: 9}", 1.0, "limit jerk but not acceleration"),
        ("a: {has_jerk_limits: true, max_jerk: 0}", 1.0, "not a positive limit"),
        ("a: {has_jerk_limits: false, max_jerk: 0}", 1.0, ""),
        ("a: {soft_lower_limit: -1}", 1.0, "soft"),
        ("a: {}, c: {}", 1.0, "no joint `c`"),
    ] {
        for text in [
            format!("joint_limits: {{{keys}}}"),
            format!(
                "/**:\n  ros__parameters:\n    robot_description_planning:\n      joint_limits: {{{keys}}}"
            ),
            format!(
                "move_group: {{ros__parameters: {{robot_description_planning.joint_limits: {{{keys}}}}}}}"
            ),
        ] {
            let scene = limited(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert!((space(&scene).max_velocity()[0] - velocity).abs() < 1e-12, "{text}");
            require_warning(&scene, warning);
        }
    }
    let range = "has_position_limits: true, min_position: !degrees -90, max_position: !degrees 360";
    let scene = limited(&format!("joint_limits: {{a: {{{range}}}}}")).unwrap();
    assert_eq!(
        (space(&scene).coordinates()[0].lower(), space(&scene).coordinates()[0].upper()),
        (-PI / 2.0, 2.0)
    );
}

#[test]
fn a_limits_file_that_cannot_be_meant_is_refused() {
    for (text, why) in [
        ("joint_limits:\n  a:\n    max_velocty: 1", "l.yaml:3: joint_limits.a.max_velocty: unknown key"),
        ("joint_limits: {a: {has_velocity_limits: true, max_velocity: 0}}", "is not a limit"),
        ("joint_limits: {a: {has_velocity_limits: true, max_velocity: fast}}", "is not a number"),
        ("joint_limits: {a: {has_acceleration_limits: true}}", "needs the key `max_acceleration`"),
        ("joint_limits: {c: {}}", "names none of the joints"),
        ("limits: {a: {}}", "needs the key `joint_limits`"),
    ] {
        let error = limited(text).unwrap_err().to_string();
        assert!(error.contains(why), "{text}: {error}");
    }
}

#[test]
fn the_urdfs_lower_rate_of_speeding_up_and_slowing_down_binds() {
    let scene = scene(&urdf(r#"acceleration="2" deceleration="0.5" jerk="9""#, ""), GO, &[]).unwrap();
    assert_eq!(space(&scene).max_acceleration().unwrap()[0], 0.5);
    assert_eq!(space(&scene).max_jerk().unwrap()[0], 9.0);
    require_warning(&scene, "these have no limit, and may change speed at once: `b`");
    assert!(plan(&scene, &PlanOptions::default(), 200).arrival_time().unwrap() >= 8f64.sqrt() - 1e-9);
}

#[test]
fn a_jerk_limit_comes_from_the_urdf_then_the_limits_file_then_the_scene() {
    let file = [("l.yaml", "joint_limits: {a: {has_jerk_limits: true, max_jerk: 7}}")];
    // `b` has none, and so may reach its greatest acceleration in a millisecond.
    for (keys, jerks) in [
        ("", [9.0, 2e3]),
        ("joint_limits: l.yaml,", [7.0, 2e3]),
        ("joint_limits: l.yaml, max_jerk: 5,", [5.0; 2]),
    ] {
        let scene =
            scene(&urdf(r#"jerk="9""#, ""), &format!("max_acceleration: 2, {keys} {GO}"), &file).unwrap();
        assert_eq!(space(&scene).max_jerk().unwrap(), jerks);
        let best = 1.5 + 2.0 / jerks[0];
        assert!(
            (best..1.01 * best).contains(&plan(&scene, &PlanOptions::default(), 200).arrival_time().unwrap())
        );
    }
}

#[test]
fn soft_limits_bind_unless_an_end_is_past_them() {
    let urdf =
        urdf("", r#"<safety_controller soft_lower_limit="-1.5" soft_upper_limit="1.5" k_velocity="1"/>"#);
    for (goal, upper, warning) in [(1.0, 1.5, ""), (1.8, 2.0, "soft limit 1.5 is not kept")] {
        let scene =
            scene(&urdf, &format!("start: [0, 0], goal: {{configurations: [[{goal}, 0]]}}"), &[]).unwrap();
        let range = space(&scene).coordinates()[0];
        assert_eq!((range.lower(), range.upper()), (-1.5, upper));
        require_warning(&scene, warning);
    }
}

#[test]
fn configurations_may_be_given_by_joint_name() {
    let keys = "max_acceleration: 5, start: {b: 0.2, a: 0.1, twin: 0.2}, start_velocity: {b: 0.5, a: 0}";
    let scene = plain(&format!("{keys}, goal: {{configurations: [{{a: 1, b: 2}}]}}")).unwrap();
    let problem = scene.problem().unwrap();
    assert_eq!((problem.start().q(), problem.start_velocity()), (&[0.1, 0.2][..], &[0.0, 0.5][..]));
    assert!(problem.goal().contains(problem.space(), &[1.0, 2.0], 9.0, 0.0));
    require_warning(&scene, "`twin` is no coordinate");

    for (start, why) in [
        ("{a: 0}", "robots[0].start: gives no value for b"),
        ("{a: 0, b: 0, c: 0}", "robots[0].start.c: there is no joint `c`"),
        ("{a: 3, b: 0}", "robots[0].start.a: 3 is outside the limits of a"),
        ("{a: .nan, b: 0}", "robots[0].start.a"),
    ] {
        let error =
            plain(&format!("start: {start}, goal: {{configurations: [[1, 0]]}}")).unwrap_err().to_string();
        assert!(error.contains(why), "{start}: {error}");
    }
}

#[test]
fn a_measured_value_may_be_a_little_past_its_limit() {
    for (keys, warning) in [
        ("start: [2.0009, 0], goal: {configurations: [[1, 1]]}", "start of r: `a` is at 2.0009"),
        ("start: [0, 0], goal: {configurations: [[-2.0009, 1]]}", "goal of r: `a` is at -2.0009"),
        ("start: [0, 0], goals: [{configurations: [[2.0005, 1]]}, {configurations: [[0, 0]]}]", "goal of r"),
        ("locked: {a: 2.0009}, start: [0], goal: {configurations: [[1]]}", "locked at 2.0009"),
        (&format!("max_acceleration: 4, start_velocity: [1.02, 0], {GO}"), "2.00% over"),
    ] {
        let scene = plain(keys).unwrap();
        require_warning(&scene, warning);
        assert!(plan(&scene, &PlanOptions::default(), 2000).arrival_time().is_some(), "{keys}");
    }
    assert!(plain("start: [2.002, 0], goal: {configurations: [[1, 1]]}").is_err());
}

#[test]
fn the_joint_that_cannot_brake_is_named() {
    let goal = "{configurations: [[0, 0]]}";
    for goals in [goal.to_owned(), format!("{goal}, {goal}")] {
        let keys = format!("max_acceleration: 1, start: [1.9, 0], start_velocity: [1, 0], goals: [{goals}]");
        let plan = plan(&plain(&keys).unwrap(), &PlanOptions::default(), 100);
        assert!(plan.failure().unwrap().is_proven());
        assert!(plan.reason().unwrap().ends_with("`a` starts too fast to brake before its position limit"));
    }
}

#[test]
fn a_wrapped_log_is_doubted_until_the_scene_says_what_it_is() {
    let log = [("log.csv", "time,a,b\n0,0,3\n0.1,0,-3.1\n0.1,0,-3.1\n0.2,0,-2.9\n")];
    for (key, last, warning) in
        [("", -2.9, "unwrap: true"), (", unwrap: false", -2.9, ""), (", unwrap: true", TAU - 2.9, "")]
    {
        let scene = scene(&urdf("", ""), &format!("trajectory: {{file: log.csv{key}}}"), &log).unwrap();
        let known = scene.robots()[0].trajectory().unwrap();
        assert_eq!((known.times(), known.sample(0.2)[1]), (&[0.0, 0.1, 0.2][..], last));
        require_warning(&scene, warning);
    }
    let torn =
        scene(&urdf("", ""), "trajectory: {file: log.csv}", &[("log.csv", "time,a,b\n0,0,0\n0,0,1\n")]);
    assert!(torn.unwrap_err().to_string().contains("log.csv:3: 0 comes twice with different values"));
}

#[test]
fn names_stay_text_in_a_spreadsheet_and_read_back() {
    for name in ["=1+1", "+a", "-a", "@a", "007", "1e3", "'=a", "a'", "#a"] {
        let trajectory = Trajectory::new([0.0, 1.0], [[0.5, 0.0], [1.5, 1.0]]).unwrap();
        let table =
            Plan::new([RobotPlan::new("r", [name, "b"], trajectory.clone())]).export(None).unwrap().to_csv();
        let cell = table.split(',').nth(1).unwrap();
        assert!(!cell.starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err(), "{table}");

        let urdf = urdf("", "").replace(r#""a""#, &format!(r#""{name}""#));
        let scene = scene(&urdf, "trajectory: {file: log.csv}", &[("log.csv", &table)]).unwrap();
        assert_eq!(scene.robots()[0].trajectory(), Some(&trajectory));
    }
}
