//! One robot on its way, in a world that changes.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strrt::{
    CycleStatus, GoalSpec, ObstacleSpec, PlanOptions, PlannerKind, ReplanOptions, Replanner, ShapeSpec,
    Termination, Trajectory,
};

use super::{DISC, LIMITS, Loop, PERIOD, crossing, distance, scene};

const PILLARS: &str = "obstacles: [{shape: {type: sphere, radius: 0.9}, position: [-0.6, 0.2]}, \
                       {shape: {type: box, size: [0.3, 4.2]}, position: [1, -0.9]}]";

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::with_cases(12) })]

    #[test]
    fn what_is_driven_among_surprises_is_a_valid_plan(
        limits in 0..LIMITS.len(),
        surprises in prop::collection::vec((0.1..0.8f64, -0.5..0.5f64, -0.3..0.3f64), 1..4),
    ) {
        let mut run = Loop::new(&crossing(LIMITS[limits], ""), 400);
        for (k, (delay, offset, drift)) in surprises.into_iter().enumerate() {
            run.until(run.now + delay);
            // It appears well ahead, on about the present way, and leaves the floor in the end.
            let (now, ahead) = (run.now, run.position(0, run.now + 1.6));
            let from = [ahead[0].max(run.position(0, now)[0] + 1.4), ahead[1] + offset];
            let path = Trajectory::new([now, now + 4.0, now + 8.0], [from, [from[0], from[1] + drift], [9.0, from[1]]]).unwrap();
            let ball = ObstacleSpec::new(format!("ball{k}"), ShapeSpec::sphere(0.3)).motion(path);
            let cycle = run.step(|scene| scene.obstacle(ball.active([(now, f64::INFINITY)])));
            prop_assert_ne!(cycle.status, CycleStatus::Unproven);
        }
        run.arrive();
        run.assert_valid_in(run.replanner.scene());
    }
}

#[test]
fn a_plan_that_is_free_gets_better_and_never_worse() {
    for limits in LIMITS {
        let mut run = Loop::new(&crossing(limits, PILLARS), 60);
        let arrivals =
            Vec::from_iter((0..60).map(|_| run.step(|scene| scene).arrival_time).skip_while(Option::is_none));
        assert!(arrivals.windows(2).all(|pair| pair[1].unwrap() <= pair[0].unwrap()), "{arrivals:?}");
        assert!(arrivals.last() < arrivals.first(), "{arrivals:?}");
        let arrived = run.arrive();
        assert!(arrived.arrival_time <= *arrivals.last().unwrap());
        assert_eq!((arrived.is_new, arrived.proven_until), (false, f64::INFINITY));
        run.assert_valid_in(run.replanner.scene());
    }
}

#[test]
fn the_best_plan_is_kept_with_no_search() {
    let mut run = Loop::new(&crossing("", ""), 10_000);
    let first = run.step(|scene| scene);
    assert!(first.is_new && (first.arrival_time.unwrap() - 4.0 - PERIOD).abs() < 1e-6);
    let later = run.until(1.0);
    assert_eq!((later.arrival_time, later.is_new, later.iterations), (first.arrival_time, false, 0));
}

#[test]
fn a_new_goal_is_turned_to_within_the_limits() {
    for (limits, zero) in LIMITS.into_iter().zip([1.8e9, 0.0, 0.0]).chain([(LIMITS[1], 1.8e9)]) {
        let mut run = Loop::new(&crossing(&format!("{limits} start_time: {zero},"), ""), 300);
        run.until(zero + 1.3);
        let cycle = run.step(|scene| scene.edit_robot("a", |a| a.goal(GoalSpec::configuration([-2.0, 1.0]))));
        assert_eq!((cycle.status, cycle.is_new), (CycleStatus::Planned, true));
        run.arrive();
        run.assert_valid_in(run.replanner.scene());
    }
}

#[test]
fn a_new_start_puts_the_robot_there() {
    let mut run = Loop::new(&crossing(LIMITS[1], ""), 300);
    run.arrive();
    let (now, budget) = (run.now, Termination::iterations(300));
    let pushed = |a: strrt::RobotSpec| a.start([0.0, 1.0]).start_time(now).start_velocity([0.5, 0.0]);
    let cycle = run.replanner.update(now, |scene| scene.edit_robot("a", pushed), &budget).unwrap();
    let motion = cycle.robots[0].trajectory();
    assert_eq!((cycle.status, motion.sample(now)), (CycleStatus::Planned, vec![0.0, 1.0]));
    assert!(distance(&motion.sample_velocity(now), &[0.5, 0.0]) < 1e-9);
    assert!(distance(&motion.sample(now + 60.0), &[2.0, 0.0]) < 1e-9);
}

#[test]
fn a_faulty_cycle_is_refused_and_changes_nothing() {
    let (start, budget) = (crossing("", ""), Termination::iterations(100));
    let mut replanner = Replanner::new(&start, ReplanOptions::default()).unwrap();
    let first = replanner.update(1.0, |scene| scene, &budget).unwrap();
    let other = strrt::RobotSpec::ball("b", 0.1, [0.0; 2], [1.0; 2]).max_velocity([1.0]).start([0.0; 2]);
    let refusals = [
        (replanner.update(0.5, |scene| scene, &budget), "now: 0.5 is before the last cycle's time, 1"),
        (replanner.update(f64::NAN, |scene| scene, &budget), "now: "),
        (replanner.update(2.0, |scene| scene.remove("nothing"), &budget), "`nothing`"),
        (
            replanner.update(2.0, |scene| scene.edit_robot("a", |a| a.max_velocity([0.5])), &budget),
            "limits of a cannot change",
        ),
        (
            replanner.update(
                2.0,
                |scene| scene.robot(other.goal(GoalSpec::configuration([1.0; 2]))),
                &budget,
            ),
            "robots to plan cannot change",
        ),
    ];
    for (refusal, words) in refusals {
        let message = refusal.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert_eq!(replanner.update(1.5, |scene| scene, &budget).unwrap().arrival_time, first.arrival_time);

    let baseline = ReplanOptions::default().planning(PlanOptions::default().planner(PlannerKind::RrtStar));
    for options in
        [ReplanOptions::default().commitment(-1.0), ReplanOptions::default().horizon(f64::NAN), baseline]
    {
        assert!(Replanner::new(&start, options).is_err());
    }
    let known = scene(&format!("{{name: a, {DISC}, trajectory: {{times: [0], positions: [[0, 0]]}}}}"), "");
    assert!(Replanner::new(&known, ReplanOptions::default()).is_err());
}
