//! Cutting and joining, and the excess over a limit that a plan may inherit.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use spacetime_core::*;

fn spline(times: &[f64], positions: &[f64], velocities: &[f64]) -> Trajectory {
    Trajectory::new(times, positions.chunks(1)).unwrap().with_velocities(velocities.chunks(1)).unwrap()
}

fn lines(positions: &[f64]) -> Trajectory {
    Trajectory::new(Vec::from_iter((0..positions.len()).map(|i| i as f64)), positions.chunks(1)).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_cut_and_its_rest_join_to_the_same_curve(
        values in prop::array::uniform8(-2.0..2.0f64), at in -0.5..3.5f64, t in 0.0..3.0f64, is_spline: bool,
    ) {
        let whole = if is_spline { spline(&[0.0, 1.0, 2.0, 3.0], &values[..4], &values[4..]) } else { lines(&values[..4]) };
        let again = whole.cut(f64::NEG_INFINITY, at).unwrap().join(&whole.cut(at, 9.0).unwrap()).unwrap();
        assert_abs_diff_eq!(again.sample(t)[0], whole.sample(t)[0], epsilon = 1e-12);
        assert_abs_diff_eq!(again.sample_velocity(t)[0], whole.sample_velocity(t)[0], epsilon = 1e-9);
        assert_abs_diff_eq!(again.sample_acceleration(t)[0], whole.sample_acceleration(t)[0], epsilon = 1e-6);
    }
}

#[test]
fn a_join_stands_in_a_gap_and_refuses_a_jump() {
    let speeds_up = spline(&[0.0, 1.0], &[0.0, 1.0], &[0.0, 2.0]);
    assert_eq!(speeds_up.sample_acceleration(0.5), [2.0]);
    let stops = speeds_up.join(&spline(&[1.0, 2.0], &[1.0, 2.0], &[2.0, 0.0])).unwrap();
    assert_eq!(stops.join(&spline(&[5.0, 6.0], &[2.0, 3.0], &[0.0, 0.0])).unwrap().sample(3.7), [2.0]);
    for (next, why) in [
        (spline(&[2.0, 3.0], &[1.0, 2.0], &[2.0, 0.0]), "jumps from 2 to 0"),
        (spline(&[1.0, 2.0], &[1.5, 2.0], &[2.0, 0.0]), "jumps from 1 to 1.5"),
        (spline(&[0.5, 2.0], &[1.0, 2.0], &[2.0, 0.0]), "before the first ends"),
        (Trajectory::new([1.0, 2.0], [[1.0], [2.0]]).unwrap(), "straight lines"),
    ] {
        assert!(speeds_up.join(&next).unwrap_err().why().contains(why), "{why}");
    }
    assert!(speeds_up.cut(1.0, 0.0).is_err() && speeds_up.cut(f64::NAN, 0.0).is_err());
}

#[test]
fn only_an_inherited_excess_is_tolerated() {
    let space = Space::builder([Coordinate::bounded(0.0, 1.0)]).max_velocity([1.1]);
    let problem = |space: &SpaceBuilder, from: f64, to: f64| {
        Problem::new(space.clone().build().unwrap(), State::new([from], 0.0), Goal::configuration([to]))
    };
    assert!(problem(&space, -2e-3, 0.5).is_err() && problem(&space, 0.5, 1.002).is_err());
    let both_past = problem(&space, -1e-3, 1.001).unwrap();
    for (way, is_fine) in [
        (&[-1e-3, -1e-3, -5e-4, 0.5, 1.0005, 1.001][..], true),
        (&[-1e-3, -5e-4, -8e-4, 0.5, 1.001], false),
        (&[-1e-3, 0.5, 1.001, 0.5, 1.001], false),
        (&[-1e-3, 0.5, 1.0005], false),
    ] {
        assert_eq!(both_past.first_violation(&lines(way), 1e-6).is_none(), is_fine, "{way:?}");
    }
    let via_stop = lines(&[0.5, 1.0005, 1.0005, 0.5]);
    assert!(both_past.space().first_violation_from(&via_stop, (&[0.5], &[]), &[1.0], 1e-6).is_none());

    let smooth = problem(&space.max_velocity([1.0]).max_acceleration([9.0]), 0.0, 0.5).unwrap();
    assert!(smooth.clone().with_start_velocity([1.2]).is_err());
    let fast = smooth.with_start_velocity([1.05]).unwrap();
    let brakes = spline(&[0.0, 0.2], &[0.0, 0.195], &[1.05, 0.9]);
    assert!(
        fast.first_violation(&brakes, 1e-6).is_none()
            && fast.space().first_violation(&brakes, 1e-6).is_some()
    );
    let again = brakes.join(&spline(&[0.2, 0.4], &[0.195, 0.39], &[0.9, 1.05])).unwrap();
    assert_eq!(fast.first_violation(&again, 1e-6).unwrap().limit, Limit::Velocity(0));
}

#[test]
fn a_gap_is_not_called_a_touch() {
    let near = Contact::new("arm", "wall", 0.0).with_gap(0.049_000_000_2, 0.05);
    assert_eq!(near.to_string(), "arm is 0.049 m from wall, within the clearance of 0.05, at t=0.0000");
}
