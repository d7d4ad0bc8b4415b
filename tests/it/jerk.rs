//! Jerk limits, from a scene's keys to its exports. `plan` puts each plan through the check.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strrt::scene::RobotPlan;
use strrt::{Plan, PlanOptions, Scene, Trajectory};

use crate::plan;

const LIMITS: &str = "max_velocity: 1, max_acceleration: 2, max_jerk: 8";
const POST: &str = "{name: post, shape: {type: sphere, radius: 0.3}, motion: {times: [0, 6], positions: [[1.5, -1], [1.5, 1]]}}";

fn robot(name: &str, keys: &str) -> String {
    format!("{{name: {name}, ball: {{radius: 0.1, lower: [-4, -4], upper: [4, 4]}}, {keys}}}")
}

fn scene(robots: &[String], obstacles: &str) -> Result<Scene, strrt::scene::Error> {
    Scene::parse(&format!("{{version: 1, robots: [{}], obstacles: [{obstacles}]}}", robots.join(", ")), ".")
}

fn alone(keys: &str, obstacles: &str) -> Scene {
    scene(&[robot("dot", keys)], obstacles).unwrap()
}

/// The greatest jerk by finite differences, from before the motion until after it.
fn sampled_jerk(curve: &Trajectory) -> f64 {
    let step = 1.0 / 256.0;
    let count = ((curve.end_time() - curve.start_time()) / step) as i32 + 4;
    let samples = Vec::from_iter((-4..count).map(|k| curve.sample(curve.start_time() + step * f64::from(k))));
    let jerks = samples
        .windows(4)
        .flat_map(|q| (0..q[0].len()).map(|i| q[3][i] - 3.0 * (q[2][i] - q[1][i]) - q[0][i]));
    jerks.fold(0.0, |most, jerk| f64::max(most, jerk.abs() / step.powi(3)))
}

#[test]
fn a_free_move_takes_the_least_time_and_the_bound_knows_it() {
    // It cruises; it holds its acceleration; it reaches neither limit.
    for (way, best) in [(3.0, 3.75), (0.5, 0.25 + 1.0625f64.sqrt()), (0.016, 0.4)] {
        let scene =
            alone(&format!("{LIMITS}, start: [0, 0], goal: {{configurations: [[{way}, -0.01]]}}"), "");
        let found = plan(&scene, &PlanOptions::default(), 200);
        assert!((best..1.003 * best).contains(&found.arrival_time().unwrap()), "{way}: {found:?}");
        assert!((found.lower_bound().unwrap() - best).abs() < 1e-9);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::with_cases(24) })]

    #[test]
    fn a_plan_can_be_left_at_any_moment_for_another_goal(
        share in 0.0..1.0f64, y in -2.0..2.0f64, (is_unix, is_round, seed) in any::<(bool, bool, u64)>(),
        goal in prop::sample::select(vec!["configurations: [[3, Y]]", "region: {lower: [3, Y], upper: [4, 3]}"]),
    ) {
        let (zero, speed) = (if is_unix { 1.8e9 } else { 0.0 }, if is_round { "max_speed: 1.1," } else { "" });
        let post = POST.replace("[0, 6]", &format!("[{zero}, {}]", zero + 6.0));
        let (options, keys) = (PlanOptions::default().seed(seed), format!("{speed} {LIMITS}"));
        let first = alone(&format!("{keys}, start_time: {zero}, start: [0, 0], goal: {{configurations: [[3, -0.5]]}}"), &post);
        let first = plan(&first, &options, 400);
        let curve = first.robots()[0].trajectory();
        prop_assert!(sampled_jerk(curve) <= 8.001);

        let t = zero + share * (curve.end_time() - zero);
        let (q, v, a) = (curve.sample(t), curve.sample_velocity(t), curve.sample_acceleration(t));
        let start = format!("start_time: {t:?}, start: {q:?}, start_velocity: {v:?}, start_acceleration: {a:?}");
        let second = alone(&format!("{keys}, {start}, goal: {{{}}}", goal.replace('Y', &y.to_string())), &post);
        let second = plan(&second, &options, 3000);
        let whole = curve.cut(zero, t).unwrap().join(second.robots()[0].trajectory()).unwrap();
        prop_assert!(sampled_jerk(&whole) <= 8.01);
    }
}

#[test]
fn a_team_with_sequences_keeps_each_robots_own_limits() {
    let goals = "goals: [{configurations: [[2, 0]], dwell: 0.5}, {configurations: [[2, 2]]}]";
    let robots = [
        robot("a", &format!("{LIMITS}, start: [0, 0], {goals}")),
        robot("b", "max_velocity: 1, max_acceleration: 2, start: [2, 0], goal: {configurations: [[0, 0]]}"),
    ];
    let found = plan(&scene(&robots, POST).unwrap(), &PlanOptions::default(), 3000);
    assert!(sampled_jerk(found.robots()[0].trajectory()) <= 8.001);
    assert!(sampled_jerk(found.robots()[1].trajectory()) > 8.001);
}

#[test]
fn the_check_names_each_fault() {
    let keys = |limits: &str| format!("{limits}, start: [0, 0], goal: {{configurations: [[3, 0]]}}");
    for (planned, judged, fault) in [
        (LIMITS.replace("jerk: 8", "jerk: 9"), LIMITS.to_owned(), "exceeds the jerk limit of"),
        (LIMITS.replace(", max_jerk: 8", ""), LIMITS.to_owned(), "does not begin at its start acceleration"),
        (LIMITS.to_owned(), format!("{LIMITS}, start_acceleration: [1, 0]"), "its start acceleration"),
    ] {
        let found = plan(&alone(&keys(&planned), ""), &PlanOptions::default(), 100);
        let verdict = alone(&keys(&judged), "").check(&found).unwrap().unwrap().to_string();
        assert!(verdict.contains(fault), "{verdict}");
    }
    let parabolas = Trajectory::new([0.0, 4.0, 8.0], [[0.0, 0.0], [1.5, 0.0], [3.0, 0.0]]).unwrap();
    let parabolas = parabolas.with_velocities([[0.0, 0.0], [0.75, 0.0], [0.0, 0.0]]).unwrap();
    let pressed = alone(&keys(&format!("{LIMITS}, start_acceleration: [0.1875, 0]")), "");
    let names = pressed.robots()[0].joint_names();
    let verdict =
        pressed.check(&Plan::new([RobotPlan::new("dot", names, parabolas)])).unwrap().unwrap().to_string();
    assert!(verdict.contains("jumps in acceleration at t=4.0000"), "{verdict}");
}

#[test]
fn keys_that_mean_nothing_are_refused() {
    for (keys, why) in [
        ("max_velocity: 1, max_jerk: 8", "robots[0].max_jerk: needs `max_acceleration`"),
        ("max_velocity: 1, max_acceleration: 2, max_jerk: [1, 2, 3]", "max_jerk: has 3 values"),
        ("max_velocity: 1, max_acceleration: 2, max_jerk: 0", "max_jerk: 0.0 is not a limit"),
        (
            "max_velocity: 1, max_acceleration: 2, start_acceleration: [1, 0]",
            "start_acceleration: needs max_jerk",
        ),
        (&format!("{LIMITS}, start_acceleration: [0, 3]"), "start_acceleration[1]: 3 exceeds"),
    ] {
        let keys = format!("{keys}, start: [0, 0], goal: {{configurations: [[3, 0]]}}");
        let error = scene(&[robot("dot", &keys)], "").unwrap_err().to_string();
        assert!(error.contains(why), "{error}");
    }
}

#[test]
fn a_start_that_its_acceleration_carries_past_a_limit_is_infeasible() {
    let status = |acceleration: f64| {
        let start =
            format!("start: [3.7, 0], start_velocity: [0.7, 0], start_acceleration: [{acceleration}, 0]");
        let scene = alone(&format!("{LIMITS}, {start}, goal: {{configurations: [[0, 0]]}}"), "");
        plan(&scene, &PlanOptions::default(), 200).status().to_string()
    };
    assert_eq!([0.0, 2.0].map(status), ["solved", "infeasible"]);
}

#[test]
fn exports_carry_accelerations_only_where_they_are_continuous() {
    for (limits, columns) in [(LIMITS, 7), ("max_velocity: 1, max_acceleration: 2", 5)] {
        let scene = alone(&format!("{limits}, start: [0, 0], goal: {{configurations: [[3, 0]]}}"), "");
        let found = plan(&scene, &PlanOptions::default(), 100);
        let export = found.export(None).unwrap();
        assert_eq!(export.to_ros().unwrap().contains("accelerations: ["), columns == 7);
        let table = export.at_rate(8.0).unwrap().to_csv();
        let row =
            Vec::from_iter(table.lines().nth(2).unwrap().split(',').map(|cell| cell.parse::<f64>().unwrap()));
        assert_eq!(row.len(), columns);
        assert!(
            row.get(5).is_none_or(|a| (a - 1.0).abs() < 0.01),
            "an eighth of a second at full jerk: {row:?}"
        );
    }
}
