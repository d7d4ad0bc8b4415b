//! The planner as an outside crate uses it, with closures for worlds.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use approx::assert_abs_diff_eq;
use spacetime_core::*;
use strrt_planner::*;

fn square() -> SpaceBuilder {
    Space::builder([Coordinate::bounded(0.0, 1.0); 2]).max_velocity([1.0])
}

fn across(space: SpaceBuilder, goal: Goal) -> Problem {
    Problem::new(space.build().unwrap(), State::new([0.0, 0.5], 0.0), goal).unwrap()
}

fn far_side() -> Goal {
    Goal::configuration([1.0, 0.5])
}

/// A wall from 0.4 to 0.6 that is gone after `opens`.
fn door(opens: f64) -> impl Validity {
    StateCheck::new(0.002, opens, move |q, t| t >= opens || (q[0] - 0.5).abs() > 0.1).unwrap()
}

fn nothing() -> impl Validity {
    MotionCheck::new(f64::NEG_INFINITY, |_| true)
}

fn solve(problem: Problem, validity: impl Validity, settings: Settings, iterations: u64) -> Outcome {
    let outcome = StRrtStar::new(problem.clone(), validity, settings)
        .unwrap()
        .solve(&Termination::iterations(iterations));
    if let Some(plan) = outcome.trajectory() {
        assert_eq!(problem.space().first_violation(plan, 1e-6), None);
        assert_eq!(outcome.improvements().last().unwrap().arrival, plan.end_time());
        assert!(outcome.lower_bound() <= plan.end_time());
    }
    outcome
}

#[test]
fn both_variants_converge_on_the_optimum() {
    for (settings, iterations, tolerance) in
        [(Settings::default(), 4000, 0.015), (Settings::paper(), 12_000, 0.15)]
    {
        let outcome = solve(across(square(), far_side()), door(3.0), settings, iterations);
        assert_abs_diff_eq!(outcome.arrival().unwrap(), 3.6, epsilon = tolerance);
    }
}

#[test]
fn one_seed_gives_one_plan() {
    let plan = |seed| {
        solve(across(square(), far_side()), door(1.0), Settings::default().seed(seed), 500)
            .trajectory()
            .cloned()
    };
    assert_eq!(plan(1), plan(1));
    assert_ne!(plan(1), plan(2));
}

#[test]
fn a_second_call_goes_on_and_every_plan_is_announced() {
    for threads in [1, 3] {
        let mut planner =
            StRrtStar::new(across(square(), far_side()), door(1.0), Settings::default().threads(threads))
                .unwrap();
        let mut heard = Vec::new();
        let mut listen = |better: &Improvement, plan: &Trajectory| {
            assert_eq!(better.arrival, plan.end_time());
            heard.push(*better);
        };
        let first = planner.solve_with(&Termination::never().or_first_solution(), &mut listen);
        let second = planner.solve_with(&Termination::iterations(1000), &mut listen);
        assert!(second.arrival() < first.arrival());
        assert_eq!(heard, second.improvements());
        assert!(heard.is_sorted_by(|a, b| a.arrival > b.arrival && a.seconds <= b.seconds));
    }
}

#[test]
fn it_stops_when_cancelled_or_at_the_lower_bound() {
    let flag = Arc::new(AtomicBool::new(false));
    let mut planner = StRrtStar::new(across(square(), far_side()), door(1.0), Settings::default()).unwrap();
    let outcome = planner.solve_with(&Termination::never().or_cancelled(flag.clone()), &mut |_, _| {
        flag.store(true, Ordering::Relaxed)
    });
    assert_eq!(outcome.status(), &Status::Solved);

    let outcome = StRrtStar::new(across(square(), far_side()), nothing(), Settings::default())
        .unwrap()
        .solve(&Termination::never());
    assert_eq!((outcome.arrival(), outcome.lower_bound()), (Some(1.0), 1.0));
}

#[test]
fn failures_are_told_apart() {
    let wall_at = |x: f64| StateCheck::new(0.01, 0.0, move |q, _| (q[0] - x).abs() > 0.1).unwrap();
    for settings in [Settings::default(), Settings::paper()] {
        let status =
            |goal: Goal, x| solve(across(square(), goal), wall_at(x), settings.clone(), 500).status().clone();
        assert_eq!(status(far_side(), 0.5), Status::Timeout);
        assert_eq!(status(far_side().window(0.0, 0.9), 9.0), Status::Infeasible);
        assert_eq!(status(far_side(), 0.0), Status::StartInCollision(None));
        assert_eq!(status(far_side(), 1.0), Status::GoalNeverFree(None));
        assert_eq!(status(far_side().hold(false), 1.0), Status::GoalNeverFree(None));
    }
    let endless = MotionCheck::new(f64::INFINITY, |_| true);
    assert_eq!(
        StRrtStar::new(across(square(), far_side()), endless, Settings::default()).err(),
        Some(strrt_planner::Error::NeverSettles)
    );
    assert!(
        StRrtStar::new(across(square(), far_side()), nothing(), Settings::default().range_factor(1.0))
            .is_err()
    );
}

#[test]
fn the_stay_at_the_goal_sets_the_lower_bound() {
    // Something passes over the goal from t = 4 to t = 5.
    let visitor = StateCheck::new(0.001, 5.0, |q, t| q[0] < 0.99 || !(4.0..5.0).contains(&t)).unwrap();
    for (goal, best) in [
        (far_side(), 5.0),
        (far_side().hold(false), 1.0),
        (far_side().dwell(2.0), 1.0),
        (far_side().dwell(3.5), 5.0),
    ] {
        let outcome = solve(across(square(), goal), visitor, Settings::default(), 3000);
        assert_abs_diff_eq!(outcome.arrival().unwrap(), best, epsilon = 0.02);
    }
    assert!(solve(across(square(), far_side()), visitor, Settings::default(), 100).lower_bound() > 4.99);
}

#[test]
fn a_world_that_has_only_just_settled_is_not_searched_in_its_past() {
    // Before the start, the wall was not there yet.
    let wall =
        StateCheck::new(0.002, 0.0, |q, t| t < 0.0 || (q[0] - 0.9).abs() > 0.05 || q[1] > 0.97).unwrap();
    for seed in 0..20 {
        let mut planner =
            StRrtStar::new(across(square(), far_side()), &wall, Settings::default().seed(seed)).unwrap();
        planner.solve_with(&Termination::never().or_first_solution(), &mut |_, plan| {
            assert!(plan.positions().any(|q| q[1] > 0.96), "seed {seed}");
        });
    }
}

#[test]
fn a_wrapping_joint_takes_whichever_way_is_open() {
    let problem = |goal| {
        Problem::new(
            Space::builder([Coordinate::wrapping()]).max_velocity([1.0]).build().unwrap(),
            State::new([3.0], 0.0),
            goal,
        )
        .unwrap()
    };
    let short = solve(problem(Goal::configuration([-3.0])), nothing(), Settings::default(), 100);
    assert_abs_diff_eq!(short.trajectory().unwrap().sample(9.0)[0], TAU - 3.0, epsilon = 1e-12);
    let post = StateCheck::new(0.002, 0.0, |q, _| (q[0].rem_euclid(TAU) - 3.15).abs() > 0.05).unwrap();
    assert_abs_diff_eq!(
        solve(problem(Goal::configuration([-3.0])), post, Settings::default(), 2000).arrival().unwrap(),
        6.0,
        epsilon = 1e-3
    );
    // A region is literal.
    assert_eq!(
        solve(problem(Goal::region([-3.1], [-3.0])), nothing(), Settings::default(), 100).arrival(),
        Some(6.0)
    );
}

#[test]
fn a_sampled_goal_may_move() {
    struct Runner;
    impl GoalSampler for Runner {
        fn sample(&self, t: f64, _: Option<&[f64]>, random: &mut dyn FnMut() -> f64) -> Option<Vec<f64>> {
            Some(vec![0.4 + 0.5 * t, random()])
        }
        fn contains(&self, q: &[f64], t: f64) -> bool {
            (q[0] - 0.4 - 0.5 * t).abs() < 1e-9
        }
        fn moves(&self) -> bool {
            true
        }
    }
    let outcome = solve(across(square(), Goal::sampled(Runner)), nothing(), Settings::default(), 3000);
    assert_abs_diff_eq!(outcome.arrival().unwrap(), 0.8, epsilon = 0.01);
}

#[test]
fn joints_with_time_to_spare_do_not_wander() {
    for seed in 0..5 {
        let outcome = solve(across(square(), far_side()), door(3.0), Settings::default().seed(seed), 1000);
        let knots: Vec<_> = outcome.trajectory().unwrap().positions().collect();
        let way = |i: usize| knots.windows(2).map(|pair| (pair[1][i] - pair[0][i]).abs()).sum::<f64>();
        assert!(way(0) < 1.01 && way(1) < 0.01, "seed {seed}: {knots:?}");
    }
}

#[test]
fn acceleration_limits_hold_from_rest_and_from_motion() {
    let problem = across(square().max_acceleration([2.0]), far_side());
    assert_abs_diff_eq!(
        solve(problem.clone(), nothing(), Settings::default(), 500).arrival().unwrap(),
        1.5,
        epsilon = 0.003
    );
    // At full speed through the door as it opens, then a quarter of a second lost to braking.
    assert_abs_diff_eq!(
        solve(problem.clone(), door(3.0), Settings::default(), 8000).arrival().unwrap(),
        3.85,
        epsilon = 0.04
    );

    let outcome =
        solve(problem.with_start_velocity([1.0, -0.9]).unwrap(), door(1.0), Settings::default(), 2000);
    let velocities: Vec<_> = outcome.trajectory().unwrap().velocities().unwrap().collect();
    assert_eq!((velocities[0], velocities[velocities.len() - 1]), (&[1.0, -0.9][..], &[0.0; 2][..]));
}

#[test]
fn no_plan_is_bent_the_short_way_round_after_its_check() {
    let space = Space::builder([Coordinate::wrapping(), Coordinate::bounded(0.0, 1.0)]).max_velocity([1.0]);
    // A post closes the short way, and a gate makes the last stretch wait.
    let is_free = |q: &[f64], t: f64| {
        let near = |angle: f64| (q[0].rem_euclid(TAU) - angle).abs() < 0.1;
        !(near(5.8) || (near(4.5) && t < 6.0))
    };
    let problem =
        Problem::new(space.build().unwrap(), State::new([0.0, 0.0], 0.0), Goal::configuration([-1.0, 1.0]))
            .unwrap();
    for seed in 0..10 {
        let (check, settings) =
            (StateCheck::new(0.01, 6.0, is_free).unwrap(), Settings::default().seed(seed));
        let outcome = solve(problem.clone(), check, settings, 3000);
        assert_abs_diff_eq!(outcome.arrival().unwrap(), 6.0 + TAU - 5.4, epsilon = 0.05);
    }
}

#[test]
fn rounding_closes_no_window_and_a_long_wait_fills_no_memory() {
    let tight = Goal::configuration([0.4, 0.5]).window(0.0, 0.3);
    let problem = Problem::new(square().build().unwrap(), State::new([0.1, 0.5], 0.0), tight).unwrap();
    assert_eq!(solve(problem, nothing(), Settings::default(), 10).arrival(), Some(0.3));

    let distant = across(square(), far_side().window(1e9, f64::INFINITY));
    let mut planner = StRrtStar::new(distant, nothing(), Settings::paper()).unwrap();
    planner.solve(&Termination::iterations(20));
    assert!(planner.trees().len() < 25_000);
}

#[test]
fn plans_from_shared_trees_are_free() {
    // A slit that takes a while to find, in a wall that drifts.
    let is_free =
        |q: &[f64], t: f64| (q[0] - 0.5).abs() > 0.05 || (q[1] - 0.1 - 0.01 * t.min(9.0)).abs() < 0.01;
    let slit = StateCheck::new(0.002, 9.0, is_free).unwrap();
    for seed in 0..5 {
        let mut planner =
            StRrtStar::new(across(square(), far_side()), &slit, Settings::default().seed(seed).threads(3))
                .unwrap();
        planner.solve(&Termination::iterations(30));
        planner.solve_with(&Termination::never().or_first_solution(), &mut |_, plan| {
            let times = (0..1000).map(|i| plan.end_time() * f64::from(i) / 1000.0);
            // A sampled check may clip a corner by as far as one step goes.
            let mut inside = times.map(|t| (plan.sample(t), t)).filter(|(q, _)| (q[0] - 0.5).abs() < 0.045);
            assert!(inside.all(|(q, t)| (q[1] - 0.1 - 0.01 * t.min(9.0)).abs() < 0.015), "seed {seed}");
        });
        assert!(planner.solve(&Termination::iterations(0)).arrival().is_some());
    }
}

#[test]
fn a_wait_of_any_length_is_found() {
    for opens in [50.0, 1e5] {
        let wall = MotionCheck::new(opens, move |motion| {
            let side = |t: f64| {
                let mut q = [0.0; 2];
                motion.position(t, &mut q);
                q[0] < 0.5
            };
            motion.begin() >= opens || side(motion.begin()) == side(motion.end().min(opens))
        });
        let mut planner = StRrtStar::new(across(square(), far_side()), wall, Settings::default()).unwrap();
        assert!(planner.solve(&Termination::iterations(20_000).or_first_solution()).arrival() > Some(opens));
    }
}

#[test]
fn huge_bounds_do_not_hide_a_short_detour() {
    for settings in [Settings::default(), Settings::paper()] {
        let space = Space::builder([Coordinate::bounded(-1e16, 1e16); 2]).max_velocity([1.0]);
        // Free only near the start, as most of an arm's far turns are not.
        let is_free = |q: &[f64], _| q[0].hypot(q[1]) < 9.0 && (q[0] - 0.5).hypot(q[1] - 0.5) > 0.3;
        let yard = StateCheck::new(0.01, 0.0, is_free).unwrap();
        let mut planner = StRrtStar::new(across(space, far_side()), yard, settings).unwrap();
        assert!(planner.solve(&Termination::iterations(2000)).arrival().is_some_and(|arrival| arrival < 1.5));
    }
}
