//! Several robots, and sequences of goals.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strrt::scenarios::{Error, RobotPlan, ViolationKind};
use strrt::{Plan, PlanOptions, PlanStatus, Scene, Termination, Trajectory};

use crate::{load, plan, repository};

const LINE: &str = "ball: {radius: 0.25, lower: [0], upper: [10]}, max_velocity: 1";
const FLOOR: &str = "ball: {radius: 0.25, lower: [-3, -3], upper: [3, 3]}, max_speed: 1";

/// Robots `a`, `b`, … of one body, each with its own further keys.
fn text(body: &str, robots: &[&str], rest: &str) -> String {
    let robots =
        robots.iter().zip('a'..).map(|(keys, name)| format!("  - {{name: {name}, {body}, {keys}}}\n"));
    format!("version: 1\nrobots:\n{}{rest}", robots.collect::<String>())
}

fn team(body: &str, robots: &[&str], rest: &str) -> Result<Scene, Error> {
    Scene::parse(&text(body, robots, rest), repository("assets/robots/panda"))
}

fn solved(scene: &Scene, iterations: u64) -> Plan {
    let found = plan(scene, &PlanOptions::default(), iterations);
    assert_eq!(found.reason(), None);
    found
}

fn part(name: &str, knots: &[(f64, f64)]) -> RobotPlan {
    let times: Vec<_> = knots.iter().map(|knot| knot.0).collect();
    RobotPlan::new(name, ["x"], Trajectory::new(times, knots.iter().map(|knot| [knot.1])).unwrap())
}

const SWAP: [&str; 2] =
    ["start: [-2, 0], goal: {configurations: [[2, 0]]}", "start: [2, 0], goal: {configurations: [[-2, 0]]}"];

#[test]
fn four_pandas_pick_and_place_in_turn() {
    let scene = load("assets/scenes/four-pandas.yaml");
    let stop = Termination::iterations(200_000).or_first_solution();
    let found = scene.plan(&PlanOptions::default(), &stop).unwrap();
    assert_eq!((found.reason(), scene.check(&Plan::parse(&found.to_json()).unwrap())), (None, Ok(None)));
    let at_fixture =
        [(0, 1), (1, 0), (2, 1), (3, 0)].map(|(robot, goal)| found.robots()[robot].goal_times()[goal]);
    assert!(at_fixture.windows(2).all(|pair| pair[1] >= pair[0] + 0.3), "{at_fixture:?}");
    assert!(found.robots().iter().all(|robot| robot.trajectory().velocities().is_some()));
}

#[test]
fn two_discs_swap_places_and_one_seed_gives_one_plan() {
    let scene = team(FLOOR, &SWAP, "").unwrap();
    let found = solved(&scene, 5000);
    assert!((4.0..4.2).contains(&found.arrival_time().unwrap()) && found.lower_bound() == Some(4.0));
    assert!(found.iterations().unwrap() <= 5000 && found.robots() == solved(&scene, 5000).robots());
}

#[test]
fn robots_that_meet_their_bounds_end_the_search() {
    let robots = ["start: [0], goal: {configurations: [[4]]}", "start: [4], goal: {configurations: [[9]]}"];
    let found = solved(&team(LINE, &robots, "").unwrap(), u64::MAX);
    assert!((found.arrival_time().unwrap() - 5.0).abs() < 1e-2);
}

#[test]
fn a_robot_that_is_boxed_in_goes_first_unless_the_order_is_fixed() {
    // `a` parks in the only doorway, and has the longer way, so the first guess plans it first.
    let walls = "obstacles:
  - {shape: {type: box, size: [0.2, 3]}, position: [0, 1.9]}
  - {shape: {type: box, size: [0.2, 3]}, position: [0, -1.9]}\n";
    let robots = [
        "start: [2.5, 0], goal: {configurations: [[0, 0]]}",
        "start: [-0.6, 2.8], goal: {configurations: [[0.6, 2.8]]}",
    ];
    let found = solved(&team(FLOOR, &robots, walls).unwrap(), 30_000);
    assert!(found.robots()[0].trajectory().end_time() > 2.8);

    let fixed = plan(
        &team(FLOOR, &robots, &format!("{walls}order: [a, b]")).unwrap(),
        &PlanOptions::default(),
        30_000,
    );
    let reason = fixed.reason().unwrap();
    assert!(reason.starts_with("b found no way to its goal: it is blocked by a"), "{reason}");
    solved(&team(FLOOR, &robots, &format!("{walls}order: [b, a]")).unwrap(), 30_000);
}

#[test]
fn no_arm_passes_through_the_base_of_one_that_is_planned_later() {
    // The straight swing of `a` leads through the base of `b`, which cannot dodge.
    let body = "urdf: panda.urdf, srdf: panda.srdf, group: arm";
    let robots = [
        "start: [-2.5, 1, 0, -1.5, 0, 2.5, 0], goal: {configurations: [[1, 1, 0, -1.5, 0, 2.5, 0]]}",
        "base: {position: [0.65, 0, 0.1], rpy: [3.1416, 0, 0]}, start_state: ready, goal: {state: ready}",
    ];
    let scene = team(body, &robots, "order: [a, b]").unwrap();
    let found = scene.plan(&PlanOptions::default(), &Termination::iterations(50_000).or_first_solution());
    assert_eq!(scene.check(&found.unwrap()), Ok(None));
}

#[test]
fn goals_are_reached_in_turn_with_windows_dwells_and_waits() {
    let robots = [
        "start: [0], goals: [{name: place, configurations: [[2]], window: [3, null], dwell: 1}, \
         {configurations: [[0]], after: [b/pick]}]",
        "start: [9], goals: [{name: pick, configurations: [[8]], dwell: 3, after: [a/place]}, {configurations: [[9]]}]",
    ];
    let found = solved(&team(LINE, &robots, "").unwrap(), 20_000);
    let times = found.robots().iter().flat_map(|robot| robot.goal_times());
    assert!(times.zip([3.0, 7.0, 4.0, 8.0]).all(|(t, best)| (t - best).abs() < 1e-2), "{found:?}");
    assert!((found.lower_bound().unwrap() - 8.0).abs() < 1e-9);
}

#[test]
fn an_early_arrival_does_not_strand_the_robot() {
    // Whoever dwells at 2 before t=5 cannot leave before a press comes down there.
    let press = "obstacles: [{shape: {type: box, size: [6]}, position: [3.5], active: [[4.5, 5]]}]";
    let robot = "start: [0], goals: [{configurations: [[2]], dwell: 2}, {configurations: [[9]]}]";
    let found = solved(&team(LINE, &[robot], press).unwrap(), 30_000);
    assert!((found.robots()[0].goal_times()[0] - 6.75).abs() < 0.1, "{found:?}");
}

#[test]
fn what_cannot_work_is_refused_at_once() {
    let go = |from: f64, to: f64, keys: &str| {
        format!("start: [{from}], goal: {{configurations: [[{to}]]}}, {keys}")
    };
    let late = "start: [5], goal: {configurations: [[6]], window: [0, 2], after: [a]}";
    let flash =
        "obstacles: [{name: flash, shape: {type: sphere, radius: 1}, position: [9], active: [[1, 2]]}]";
    for (other, rest, reason) in [
        (go(0.3, 9.0, ""), "", "the start is in collision: a touches b"),
        (go(9.0, 3.2, ""), "", "a and b cannot both hold their goals"),
        (go(9.0, 6.0, "start_time: 5"), flash, "b touches flash"),
        (late.into(), "", "b cannot reach its goal: the goal's window closes"),
    ] {
        let found =
            plan(&team(LINE, &[&go(0.0, 3.0, ""), &other], rest).unwrap(), &PlanOptions::default(), 1000);
        assert!(
            found.status() == PlanStatus::Infeasible && found.reason().unwrap().contains(reason),
            "{found:?}"
        );
    }
    let wall = "obstacles: [{name: wall, shape: {type: box, size: [1]}, position: [7]}]";
    let sealed = team(LINE, &[&go(0.0, 3.0, ""), &go(9.0, 5.0, "")], wall).unwrap();
    let reason = plan(&sealed, &PlanOptions::default(), 12_000).reason().unwrap().to_owned();
    assert!(reason.starts_with("b found no way") && reason.contains("b touches wall"), "{reason}");
}

#[test]
fn bad_sequences_and_orders_are_input_errors() {
    let goals = |first: &str, last: &str| {
        format!(
            "start: [0], goals: [{{name: x, configurations: [[1]], {first}}}, {{configurations: [[2]], {last}}}]"
        )
    };
    let other = "start: [9], goal: {configurations: [[8]], after: [a/x]}";
    for (robot, rest, why) in [
        (goals("after: [b]", ""), "", "cycle: a/x waits for b; b waits for a/x"),
        (goals("after: [a]", ""), "", "goals[0].after: these waits form a cycle: a/x waits for a"),
        (goals("", "after: [c]"), "", "goals[1].after[0]: there is no"),
        (goals("hold: true", ""), "", "only for the last goal"),
        (goals("dwell: -1", ""), "", "goals[0].dwell"),
        (goals("", "name: x"), "", "comes twice"),
        ("start: [0], goals: []".into(), "", "needs 1 to"),
        (goals("", ""), "order: [b]", "leaves out `a`"),
        (goals("", ""), "order: [b, b]", "comes twice"),
    ] {
        let error = team(LINE, &[&robot, other], rest).unwrap_err().to_string();
        assert!(error.contains(why), "{error}");
    }
}

#[test]
fn the_check_finds_each_fault_of_a_team() {
    let robots = [
        "start: [0], goals: [{name: x, configurations: [[2]], dwell: 1}, {configurations: [[4]]}]",
        "start: [3], start_time: 1, goal: {configurations: [[6]], after: [a/x], hold: false}",
    ];
    let verdict = |robots: &[&str], a: &[(f64, f64)], times: &[f64], b: &[(f64, f64)]| {
        let plan = Plan::new([part("a", a).with_goal_times(times.iter().copied()), part("b", b)]);
        team(LINE, robots, "").unwrap().check(&plan).unwrap().map(|violation| violation.kind().clone())
    };
    let (a, b) = ([(0.0, 0.0), (2.0, 2.0), (3.0, 2.0), (5.0, 4.0)], [(1.0, 3.0), (4.0, 6.0)]);
    assert_eq!(verdict(&robots, &a, &[2.0, 5.0], &b), None);
    assert_eq!(verdict(&robots, &a, &[], &b), Some(ViolationKind::Mismatch));
    assert_eq!(verdict(&robots, &a, &[1.5, 5.0], &b), Some(ViolationKind::Goal));
    assert_eq!(verdict(&robots, &a, &[2.5, 5.0], &b), Some(ViolationKind::Goal));
    let fidgets = [(0.0, 0.0), (2.0, 2.0), (2.5, 1.9), (3.0, 2.0), (5.0, 4.0)];
    assert_eq!(verdict(&robots, &fidgets, &[2.0, 5.0], &b), Some(ViolationKind::Goal));
    let slow = [(0.0, 0.0), (3.5, 2.0), (4.5, 2.0), (6.5, 4.0)];
    assert_eq!(verdict(&robots, &slow, &[3.5, 6.5], &b), Some(ViolationKind::Wait));
    let collides = |kind| matches!(kind, Some(ViolationKind::Collision(_)));
    assert!(collides(verdict(&robots, &a, &[2.0, 5.0], &[(1.0, 3.0), (9.0, 3.0), (12.0, 6.0)])));
    let sleeps = [robots[0], &robots[1].replace("time: 1", "time: 9")];
    assert!(collides(verdict(&sleeps, &a, &[2.0, 5.0], &[(9.0, 3.0), (12.0, 6.0)])));
}

#[test]
fn a_plan_comes_back_as_known_trajectories() {
    let folder = tempfile::tempdir().unwrap();
    let first = solved(&team(FLOOR, &SWAP, "").unwrap(), 2000);
    first.save(folder.path().join("first.json")).unwrap();
    let known = "trajectory: {plan: first.json}";
    let path = folder.path().join("second.yaml");
    fs::write(&path, text(FLOOR, &[known, known, "start: [0, -2], goal: {configurations: [[0, 2]]}"], ""))
        .unwrap();
    let second = Scene::load(&path).unwrap();
    assert_eq!(second.robots()[1].trajectory(), Some(first.robots()[1].trajectory()));
    assert!(solved(&second, 2000).arrival_time().unwrap() > 4.0);
    fs::write(&path, text(FLOOR, &[known; 3], "")).unwrap();
    assert!(Scene::load(&path).unwrap_err().why().contains("no trajectory for c"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::with_cases(8) })]

    /// Six discs on a ring, each to some other's start and then to a place of its own.
    #[test]
    fn any_plan_of_a_mixed_team_passes_the_check(
        traits in prop::array::uniform6((1..6u32, 0.0..1.0, any::<[bool; 3]>())),
        threads in 1..4usize,
    ) {
        let place = |i: u32| [2.0 * f64::from(i % 6 * 60).to_radians().cos(), 2.0 * f64::from(i % 6 * 60).to_radians().sin()];
        let robots = traits.iter().zip(0..).map(|((step, time, [smooth, holds, waits]), i)| {
            let (start, via, end) = (place(i), place(i + step), place(i + 3));
            let after = if *waits && i > 0 { "a/via" } else { "" };
            format!(
                "start: {start:?}, start_time: {time}, {} goals: [{{name: via, configurations: [{via:?}], dwell: {time}}}, \
                 {{configurations: [{end:?}], hold: {holds}, after: [{after}]}}]",
                if *smooth { "max_acceleration: 2," } else { "" },
            )
        });
        let robots: Vec<_> = robots.collect();
        let scene = team(FLOOR, &robots.iter().map(String::as_str).collect::<Vec<_>>(), "").unwrap();
        prop_assert_eq!(plan(&scene, &PlanOptions::default().threads(threads), 25_000).status(), PlanStatus::Solved);
    }
}

/// Each must let the other by, so that whichever is planned first leaves the other no way.
#[test]
fn two_discs_turn_round_each_other_where_no_order_serves() {
    let room = "ball: {radius: 0.5, lower: [0, 0], upper: [1.1, 1.1]}, max_speed: 1";
    let swap = [
        "start: [0, 0.55], goal: {configurations: [[1.1, 0.55]]}",
        "start: [1.1, 0.55], goal: {configurations: [[0, 0.55]]}",
    ];
    for (seed, limits) in ["", ", max_acceleration: 2"].into_iter().cycle().take(6).enumerate() {
        let scene = team(&format!("{room}{limits}"), &swap, "").unwrap();
        let stop = Termination::iterations(300_000).or_first_solution();
        let found = scene.plan(&PlanOptions::default().seed(seed as u64), &stop).unwrap();
        assert_eq!((found.reason(), scene.check(&found)), (None, Ok(None)));
    }
    let ordered = team(room, &swap, "order: [a, b]").unwrap();
    assert_eq!(plan(&ordered, &PlanOptions::default(), 20_000).status(), PlanStatus::Timeout);
}
