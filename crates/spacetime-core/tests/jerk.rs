//! Jerk limits, and the quickest stop.

use proptest::prelude::*;
use spacetime_core::*;

fn space(dimension: usize) -> SpaceBuilder {
    Space::builder(vec![Coordinate::bounded(-99.0, 99.0); dimension])
        .max_velocity([2.0])
        .max_acceleration([3.0])
}

/// From rest, a second for each of these pairs of accelerations: where a piece begins, and where it ends.
fn curve(accelerations: &[[f64; 2]]) -> Trajectory {
    let mut knots = vec![[0.0; 2]];
    for [a, b] in accelerations {
        let [q, v] = knots[knots.len() - 1];
        knots.push([q + v + (2.0 * a + b) / 6.0, v + (a + b) / 2.0]);
    }
    let times = Vec::from_iter((0..knots.len()).map(|k| k as f64));
    let lines = Trajectory::new(times, knots.iter().map(|knot| [knot[0]])).unwrap();
    lines.with_velocities(knots.iter().map(|knot| [knot[1]])).unwrap()
}

#[test]
fn jerk_is_judged_within_pieces_and_at_knots() {
    let space = space(1).max_jerk([1.5]).build().unwrap();
    let problem = Problem::new(space, State::new([0.0], 0.0), Goal::configuration([1.0])).unwrap();
    let fault = |problem: &Problem, pieces: &[[f64; 2]]| {
        problem.first_violation(&curve(pieces), 1e-9).map(|fault| (fault.limit, fault.time, fault.value))
    };
    let jump = |time| Some((Limit::Jerk(0), time, f64::INFINITY));
    assert_eq!(fault(&problem, &[[0.0, 0.75], [0.75, 0.0], [0.0, -0.75], [-0.75, 0.0]]), None);
    assert_eq!(fault(&problem, &[[0.0, 3.0]]), Some((Limit::Jerk(0), 0.0, 3.0)));
    assert_eq!(fault(&problem, &[[0.0, 0.75], [0.0, 0.0]]), jump(1.0));
    assert_eq!(fault(&problem, &[[0.75, 0.75]]), jump(0.0));
    assert_eq!(fault(&problem, &[[0.0, 0.75], [0.75, -0.75], [-0.75, 0.0]]), None);
    assert_eq!(fault(&problem, &[[0.0, 0.75], [0.75, -0.375], [-0.375, -0.75]]), jump(3.0));
    let pressed = problem.with_start_acceleration([0.75]).unwrap();
    assert_eq!(fault(&pressed, &[[0.75, 0.75]]), None);
    assert_eq!(fault(&pressed, &[[0.0, 0.75]]), jump(0.0));
}

#[test]
fn values_that_mean_nothing_are_refused() {
    let without_acceleration = Space::builder([Coordinate::wrapping()]).max_velocity([1.0]).max_jerk([1.0]);
    assert_eq!(without_acceleration.build().unwrap_err().to_string(), "max_jerk: needs max_acceleration");
    assert_eq!(space(1).max_jerk([0.0]).build().unwrap_err().what(), "max_jerk");
    let problem = |space: SpaceBuilder| {
        Problem::new(space.build().unwrap(), State::new([0.0], 0.0), Goal::configuration([1.0])).unwrap()
    };
    assert_eq!(problem(space(1)).with_start_acceleration([1.0]).unwrap_err().why(), "needs max_jerk");
    let fast = problem(space(1).max_jerk([5.0])).with_start_velocity([2.0]).unwrap();
    assert!(fast.clone().with_start_acceleration([-3.1]).unwrap_err().why().contains("exceeds"));
    assert!(fast.clone().with_start_acceleration([2.0]).unwrap_err().why().contains("1.2000 times"));
    assert!(fast.with_start_acceleration([1.0]).is_ok());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

    #[test]
    fn the_quickest_stop_keeps_the_limits_and_wastes_no_time(
        v in prop::array::uniform3(-2.0..2.0f64), a in prop::array::uniform3(-3.0..3.0f64),
        jerk in prop::sample::select(vec![None, Some(3.0), Some(30.0), Some(5e3)]),
        t in prop::sample::select(vec![0.0, 0.3, 1.7e9 + 0.1]), scale in prop::sample::select(vec![1.0, 1e-2, 1e-7]),
    ) {
        let space = jerk.into_iter().fold(space(3), |space, jerk| space.max_jerk([jerk])).build().unwrap();
        let (start, v, a) = (State::new([1.0, -2.0, 3.0], t), v.map(|v| v * scale), a.map(|a| a * scale));
        let problem = Problem::new(space.clone(), start.clone(), Goal::configuration([0.0; 3])).unwrap();
        let problem = problem.with_start_velocity(v).unwrap();
        let Ok(problem) = (if jerk.is_some() { problem.with_start_acceleration(a) } else { Ok(problem) }) else {
            return Ok(());
        };
        let stop = space.quickest_stop(&start, &v, &a).unwrap();
        prop_assert_eq!(problem.first_violation(&stop, 1e-6), None);
        prop_assert_eq!((stop.sample(t), stop.sample_velocity(t)), (start.q().to_vec(), v.to_vec()));
        prop_assert_eq!(stop.velocities().unwrap().last().unwrap(), [0.0; 3]);
        let least = |i: usize| jerk.map_or(v[i].abs() / 3.0, |jerk| Ramp::quickest(-v[i], a[i], 3.0, jerk).duration());
        let spare = stop.end_time() - t - (0..3).map(least).fold(0.0, f64::max);
        prop_assert!((-1e-6..6e-3).contains(&spare), "{spare}");
    }
}
