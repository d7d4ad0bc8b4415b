//! What a robot does with time to spare, under each kind of limit.

use strrt::{PlanOptions, Scene, Trajectory};

use crate::plan;

const LIMITS: [&str; 3] = ["", "max_acceleration: 4,", "max_acceleration: 4, max_jerk: 40,"];
const SAMPLES: u32 = 2000;

/// Each robot's motion, for several seeds and each kind of limit, with a label for a failure.
fn motions(robots: &[&str], obstacles: &str) -> impl Iterator<Item = (String, Vec<Trajectory>)> {
    LIMITS.into_iter().flat_map(|limits| (0..2).map(move |seed| (limits, seed))).map(move |(limits, seed)| {
        let ball = "ball: {radius: 0.1, lower: [-1, -2], upper: [5, 2]}, max_velocity: 1";
        let robots =
            Vec::from_iter(robots.iter().map(|keys| format!("{{{ball}, {limits} {keys}}}"))).join(", ");
        let scene =
            Scene::parse(&format!("{{version: 1, robots: [{robots}], obstacles: [{obstacles}]}}"), ".")
                .unwrap();
        let found = plan(&scene, &PlanOptions::default().seed(seed), 800);
        (
            format!("{limits} seed {seed}"),
            found.robots().iter().map(|robot| robot.trajectory().clone()).collect(),
        )
    })
}

fn times(curve: &Trajectory) -> impl Iterator<Item = f64> {
    (0..SAMPLES).map(|k| curve.end_time() * f64::from(k) / f64::from(SAMPLES))
}

/// The share of the time in which it moves, but at less than a quarter of its top speed.
fn creeping(curve: &Trajectory) -> f64 {
    let speeds = Vec::from_iter(times(curve).map(|t| curve.sample_velocity(t)).map(|v| v[0].hypot(v[1])));
    let top = speeds.iter().copied().fold(0.0, f64::max);
    speeds.iter().filter(|speed| (1e-9..top / 4.0).contains(*speed)).count() as f64 / f64::from(SAMPLES)
}

#[test]
fn a_robot_waits_at_rest_for_a_door_and_not_against_it() {
    let door = "{name: door, shape: {type: box, size: [0.2, 9]}, position: [1.2, 0], active: [[null, 20]]}";
    for (label, curves) in motions(&["name: a, start: [0, 0], goal: {configurations: [[4, 0]]}"], door) {
        assert!(curves[0].end_time() < 23.4, "{label}");
        assert!(creeping(&curves[0]) < 0.2, "{label}: {:?}", curves[0]);
        assert!(curves[0].sample(15.0)[0] < 0.9, "{label}: {:?}", curves[0]);
    }
}

#[test]
fn spare_time_buys_distance() {
    let post = "{name: post, shape: {type: sphere, radius: 0.5}, position: [2, 0.05]}";
    for (label, curves) in
        motions(&["name: a, start: [0, 0], goal: {configurations: [[4, 0]], window: [12, 99]}"], post)
    {
        let gaps =
            times(&curves[0]).map(|t| curves[0].sample(t)).map(|q| (q[0] - 2.0).hypot(q[1] - 0.05) - 0.6);
        let least = gaps.fold(f64::INFINITY, f64::min);
        assert_eq!(curves[0].end_time(), 12.0);
        assert!(least > 0.075, "{label}: {least}");
        assert!(creeping(&curves[0]) < 0.35, "{label}: {:?}", curves[0]);
    }
}

#[test]
fn a_robot_that_waits_for_a_teammates_place_does_not_creep_up_on_it() {
    let robots = [
        "name: a, start: [3, 1], goals: [{configurations: [[1, 0]], dwell: 12}, {configurations: [[4, -1]]}], ",
        "name: b, start: [0, 0], goal: {configurations: [[1, 0]], after: [a]}",
    ];
    for (label, curves) in motions(&robots, "") {
        assert!(creeping(&curves[1]) < 0.25, "{label}: {:?}", curves[1]);
    }
}

#[test]
fn a_slow_move_has_no_pulse() {
    let post = "{name: post, shape: {type: sphere, radius: 0.5}, position: [2, 0.3]}";
    let robot = "name: a, start: [0, 0], goal: {configurations: [[4, 0]], window: [20, 99]}";
    for (label, curves) in motions(&[robot], post).filter(|(_, curves)| curves[0].velocities().is_some()) {
        let ends = curves[0].times().iter().flat_map(|t| [t.next_down(), *t]);
        let most =
            ends.flat_map(|t| curves[0].sample_acceleration(t)).fold(0.0, |most, a| f64::max(most, a.abs()));
        assert!(most < 1.0, "{label}: {most} of 4");
    }
}

#[test]
fn a_table_that_an_arm_stands_on_hides_no_other_obstacle() {
    let cell = |clearance: f64| {
        let ends = "start: [-1, 0.3, 1.5, 0, 1.2, 0], goal: {configurations: [[1, 0.3, 1.5, 0, 1.2, 0]], window: [8, 99]}";
        let text = format!(
            "version: 1
robots: [{{name: six, urdf: six.urdf, max_acceleration: 8, max_jerk: 80, {ends}}}]
obstacles:
  - {{name: table, shape: {{type: box, size: [4, 4, 0.1]}}, position: [0, 0, -0.05], clearance: 0.105}}
  - {{name: post, shape: {{type: box, size: [0.1, 0.1, 0.5]}}, position: [0.5, 0, 0.25], clearance: {clearance}}}"
        );
        Scene::parse(&text, crate::repository("tests/fixtures/picks")).unwrap()
    };
    for seed in 0..3 {
        assert_eq!(cell(0.019).check(&plan(&cell(0.0), &PlanOptions::default().seed(seed), 800)), Ok(None));
    }
}
