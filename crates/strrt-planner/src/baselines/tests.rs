use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spacetime_core::{Coordinate, Goal, Problem, Space, State, StateCheck, Validity};

use super::{BaselineSettings, RrtConnect, RrtStar};
use crate::{Error, Planner, Status, Termination};

/// From the left edge of the unit square at time 0, at one unit a second.
fn crossing(goal: Goal) -> Problem {
    let space = Space::builder([Coordinate::bounded(0.0, 1.0); 2]).max_velocity([1.0]).build().unwrap();
    Problem::new(space, State::new([0.0, 0.5], 0.0), goal).unwrap()
}

fn far_side() -> Goal {
    Goal::configuration([1.0, 0.5])
}

/// A wall from 0.4 to 0.6 that is gone at `opens`; the best arrival at the far side is 0.6 s later.
fn wall(opens: f64) -> impl Validity {
    StateCheck::new(0.005, opens, move |q, t| t >= opens || (q[0] - 0.5).abs() > 0.1).unwrap()
}

fn both<'a>(
    problem: &Problem,
    check: &'a dyn Validity,
    settings: &BaselineSettings,
) -> [Box<dyn Planner + 'a>; 2] {
    [
        Box::new(RrtConnect::new(problem.clone(), check, settings.clone()).unwrap()),
        Box::new(RrtStar::new(problem.clone(), check, settings.clone()).unwrap()),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn plans_are_free_within_limits_and_by_the_bound(seed: u64, opens in 1.0..3.0, room in 0.5..5.0, kind in 0..4usize) {
        let goals = [
            far_side(),
            far_side().hold(false).window(opens + 1.0, opens + 1.0),
            Goal::region([1.0, 0.0], [1.0, 0.3]),
            Goal::configurations([[1.0, 0.1], [1.0, 0.9]]).dwell(0.5),
        ];
        let (problem, check, bound) = (crossing(goals[kind].clone()), wall(opens), opens + 0.6 + room);
        for mut planner in both(&problem, &check, &BaselineSettings::new(bound).seed(seed)) {
            let outcome = planner.solve(&Termination::iterations(1500));
            let plan = outcome.trajectory().expect("a plan");
            let end = plan.end_time();
            prop_assert!((opens + 0.59..=bound).contains(&end) && outcome.lower_bound() <= end);
            prop_assert_eq!(plan.sample(0.0), [0.0, 0.5]);
            prop_assert!(problem.goal().contains(problem.space(), &plan.sample(end), end, 1e-9));
            prop_assert!(problem.space().first_violation(plan, 1e-6).is_none());
            // The wall is looked at every 5 ms, so a plan may cut that far into it.
            let mut times = (0..1000).map(|i| (opens - 0.005) * f64::from(i) / 1000.0);
            prop_assert!(times.all(|t| plan.sample(t)[0] <= 0.405));
            let nodes = planner.trees();
            for (node, parent) in nodes.iter().filter_map(|node| Some((node, &nodes[node.parent?]))) {
                prop_assert_eq!(parent.state.t() < node.state.t(), node.in_start_tree);
            }
        }
    }
}

#[test]
fn rrt_star_closes_in_on_the_best_arrival_and_rrt_connect_keeps_its_first() {
    let check = wall(3.0);
    let [connect, star] =
        both(&crossing(far_side()), &check, &BaselineSettings::new(20.0)).map(|mut planner| {
            let mut heard = Vec::new();
            let outcome =
                planner.solve_with(&Termination::iterations(5000), &mut |step, _| heard.push(*step));
            assert_eq!(heard, outcome.improvements());
            outcome
        });
    assert!(connect.improvements().len() == 1 && connect.iterations() < 5000);
    assert!(star.improvements().len() > 1);
    assert!((3.59..3.65).contains(&star.arrival().unwrap()), "{:?}", star.arrival());
}

#[test]
fn two_calls_give_the_plan_of_one() {
    let (problem, check, settings) = (crossing(far_side()), wall(3.0), BaselineSettings::new(4.0).seed(5));
    for (mut whole, mut split) in
        both(&problem, &check, &settings).into_iter().zip(both(&problem, &check, &settings))
    {
        split.solve(&Termination::iterations(3));
        let (a, b) =
            (whole.solve(&Termination::iterations(1000)), split.solve(&Termination::iterations(997)));
        assert_eq!(
            (a.status(), a.trajectory(), a.iterations()),
            (&Status::Solved, b.trajectory(), b.iterations())
        );
    }
}

#[test]
fn a_bound_that_is_too_early_is_not_called_infeasible() {
    let check = wall(3.0);
    for (bound, status) in [(0.9, Status::TimeBoundTooEarly), (3.0, Status::Timeout)] {
        for mut planner in both(&crossing(far_side()), &check, &BaselineSettings::new(bound)) {
            let outcome = planner.solve(&Termination::iterations(200));
            assert_eq!((outcome.status(), outcome.lower_bound()), (&status, 1.0));
        }
    }
}

#[test]
fn a_robot_at_its_goal_stands_still() {
    for mut planner in
        both(&crossing(Goal::configuration([0.0, 0.5])), &wall(3.0), &BaselineSettings::new(1.0))
    {
        assert_eq!(planner.solve(&Termination::never()).arrival(), Some(0.0));
    }
}

#[test]
fn a_wrapping_joint_goes_the_short_way_from_a_negative_start_time() {
    let space = Space::builder([Coordinate::wrapping()]).max_velocity([1.0]).build().unwrap();
    let problem = Problem::new(space, State::new([3.0], -9.0), Goal::configuration([-3.0])).unwrap();
    for mut planner in both(&problem, &wall(0.0), &BaselineSettings::new(-8.0)) {
        let outcome = planner.solve(&Termination::iterations(200));
        assert!((outcome.trajectory().unwrap().sample(0.0)[0] - (std::f64::consts::TAU - 3.0)).abs() < 1e-9);
    }
}

#[test]
fn bad_settings_and_acceleration_limits_are_refused() {
    let refused = |problem, settings| match RrtStar::new(problem, wall(1.0), settings) {
        Err(Error::Setting { name, .. }) => name,
        _ => "",
    };
    for bound in [0.0, f64::NAN, f64::INFINITY] {
        assert_eq!(refused(crossing(far_side()), BaselineSettings::new(bound)), "time_bound");
    }
    assert_eq!(refused(crossing(far_side()), BaselineSettings::new(2.0).step(0.0)), "step");
    let space = Space::builder([Coordinate::bounded(0.0, 1.0)]).max_velocity([1.0]).max_acceleration([1.0]);
    let smooth = Problem::new(space.build().unwrap(), State::new([0.0], 0.0), Goal::configuration([1.0]));
    assert_eq!(refused(smooth.unwrap(), BaselineSettings::new(9.0)), "max_acceleration");
}
