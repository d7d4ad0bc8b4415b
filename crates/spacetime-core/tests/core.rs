//! The vocabulary, used as an outside crate would.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use spacetime_core::*;

fn plane() -> SpaceBuilder {
    Space::builder([Coordinate::bounded(-5.0, 5.0); 2])
}

#[test]
fn the_slowest_axis_or_the_speed_limit_sets_the_time() {
    let (from, to) = ([0.0, 0.0], [3.0, 4.0]);
    assert_eq!(plane().max_velocity([0.5, 2.0]).build().unwrap().travel_time(&from, &to), 6.0);
    assert_eq!(plane().max_speed(2.0).build().unwrap().travel_time(&from, &to), 2.5);
    assert_eq!(plane().max_velocity([9.0, 1.0]).max_speed(2.0).build().unwrap().travel_time(&from, &to), 4.0);
}

#[test]
fn the_pseudometric_is_weighted_and_directed() {
    let space = plane().max_velocity([1.0]).lambda(0.25).build().unwrap();
    let (from, to) = (State::new([0.0, 0.0], -2.0), State::new([3.0, 4.0], 6.0));
    assert_eq!(space.distance(&from, &to), 0.25 * 5.0 + 0.75 * 8.0);
    assert_eq!(space.distance(&to, &from), f64::INFINITY);
    assert_eq!(space.distance(&from, &State::new([3.0, 4.0], 1.9)), f64::INFINITY);
}

#[test]
fn a_wrapping_coordinate_goes_the_short_way() {
    let space = Space::builder([Coordinate::wrapping()]).max_velocity([1.0]).build().unwrap();
    assert_abs_diff_eq!(space.travel_time(&[3.0], &[-3.0 + 2.0 * TAU]), TAU - 6.0, epsilon = 1e-12);
    assert!(Goal::configuration([1.0]).contains(&space, &[1.0 - TAU], 0.0, 1e-9));
}

#[test]
fn bad_values_are_named() {
    let space = plane().max_velocity([1.0]).build().unwrap();
    let problem = |start: [f64; 2], goal| Problem::new(space.clone(), State::new(start, 0.0), goal).map(drop);
    let cases = [
        (plane().build().map(drop), "max_velocity"),
        (plane().max_velocity([1.0, 0.0]).build().map(drop), "max_velocity"),
        (plane().max_speed(1.0).lambda(1.0).build().map(drop), "lambda"),
        (Trajectory::new([0.0, 0.0], [[1.0], [2.0]]).map(drop), "times[1]"),
        (Trajectory::new([0.0, 1.0], [[1.0], [f64::NAN]]).map(drop), "positions[1][0]"),
        (problem([0.0, 6.0], Goal::configuration([0.0, 0.0])), "start[1]"),
        (problem([0.0, 0.0], Goal::configuration([0.0])), "goal.configurations[0]"),
        (problem([0.0, 0.0], Goal::region([6.0, 0.0], [7.0, 1.0])), "goal.region"),
        (problem([0.0, 0.0], Goal::configuration([0.0, 0.0]).window(2.0, 1.0)), "goal.window"),
    ];
    for (result, what) in cases {
        assert_eq!(result.unwrap_err().what(), what);
    }
}

#[test]
fn limits_are_checked_between_knots() {
    let spline = |v: f64| {
        Trajectory::new([0.0, 2.0], [[4.0, 0.0]; 2]).unwrap().with_velocities([[v, 0.0], [-v, 0.0]]).unwrap()
    };
    let space = plane().max_velocity([9.0]).max_acceleration([3.5]).build().unwrap();
    assert_eq!(space.first_violation(&spline(2.0), 1e-6), None);
    let bulge = space.first_violation(&spline(3.0), 1e-6).unwrap();
    assert_eq!((bulge.limit, bulge.time, bulge.value), (Limit::Position(0), 1.0, 5.5));
    assert_eq!(space.first_violation(&spline(-4.0), 1e-6).unwrap().limit, Limit::Acceleration(0));

    let eased = Trajectory::new([0.0, 5.0], [[0.0, 0.0], [3.0, 4.0]])
        .unwrap()
        .with_velocities([[0.0; 2]; 2])
        .unwrap();
    let peak = plane().max_speed(1.4).build().unwrap().first_violation(&eased, 1e-6).unwrap();
    assert_eq!(peak.limit, Limit::Speed);
    assert_abs_diff_eq!(peak.value, 1.5, epsilon = 1e-9);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn deviation_bounds_the_distance_from_the_chord(
        knots in prop::collection::vec((0.01..1.0f64, -3.0..3.0f64, -9.0..9.0f64), 1..6),
        is_spline: bool,
        from in -1.0..3.0f64,
        length in 0.0..3.0f64,
    ) {
        let times: Vec<f64> = knots.iter().scan(0.0, |t, knot| { *t += knot.0; Some(*t) }).collect();
        let mut curve = Trajectory::new(times, knots.iter().map(|knot| [knot.1])).unwrap();
        if is_spline {
            curve = curve.with_velocities(knots.iter().map(|knot| [knot.2])).unwrap();
        }
        let (at, mut bound) = (|share: f64| curve.sample(from + share * length)[0], [0.0]);
        curve.motion().deviation(from, from + length, &mut bound);
        for share in (0..=100).map(|i| f64::from(i) / 100.0) {
            prop_assert!((at(share) - at(0.0) - share * (at(1.0) - at(0.0))).abs() <= bound[0] + 1e-9);
        }
    }

    #[test]
    fn a_cone_holds_what_the_pseudometric_can_reach(q: [i8; 2], t: i8) {
        let space = plane().max_velocity([1.0, 0.5]).max_speed(1.1).build().unwrap();
        let (apex, state) = (State::new([1.0, -1.0], 2.0), State::new(q.map(|x| f64::from(x) / 32.0), f64::from(t) / 8.0));
        prop_assert_eq!(Cone::of_start(&space, apex.q(), apex.t()).contains(&state), space.distance(&apex, &state).is_finite());
        prop_assert_eq!(Cone::of_goal(&space, apex.q(), apex.t()).contains(&state), space.distance(&state, &apex).is_finite());
    }
}
