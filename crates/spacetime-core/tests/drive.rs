//! The limits of a differential drive, on curves whose answers are known.

use spacetime_core::{Coordinate, Drive, Goal, Limit, Problem, Space, SpaceBuilder, State, Trajectory};

const YAW: f64 = 0.9;

fn base(drive: Drive) -> SpaceBuilder {
    let floor = Coordinate::bounded(-9.0, 9.0);
    Space::builder([floor, floor, Coordinate::wrapping()]).max_velocity([1.0, 1.0, 2.0]).drive(drive)
}

/// A vector with these parts along the heading and to its left, and a value for the yaw.
fn seen([ahead, left, yaw]: [f64; 3]) -> [f64; 3] {
    [ahead * YAW.cos() - left * YAW.sin(), ahead * YAW.sin() + left * YAW.cos(), yaw]
}

fn fault(space: &Space, trajectory: &Trajectory) -> Option<Limit> {
    space.first_violation(trajectory, 1e-6).map(|violation| violation.limit)
}

#[test]
fn a_straight_piece_must_keep_to_the_heading_and_the_forward_speed() {
    let space = base(Drive::differential().forward_only()).build().unwrap();
    for (end, expected) in [
        ([1.0, 0.0, YAW], None),
        ([0.0, 0.0, YAW + 2.0], None),
        ([1.01, 0.0, YAW], Some(Limit::DriveSpeed)),
        ([0.5, 0.001, YAW], Some(Limit::Slide)),
        ([0.0, -1e-4, YAW], Some(Limit::Slide)),
        ([0.5, 0.0, YAW + 0.01], Some(Limit::Slide)),
        ([-0.01, 0.0, YAW], Some(Limit::Reverse)),
    ] {
        let line = Trajectory::new([0.0, 1.0], [[0.0, 0.0, YAW], seen(end)]).unwrap();
        assert_eq!(fault(&space, &line), expected, "{end:?}");
    }
}

#[test]
fn an_arc_passes_but_not_a_slide_between_knots() {
    let space = base(Drive::differential()).build().unwrap();
    let times = Vec::from_iter((0..=30).map(|k| 0.1 * f64::from(k)));
    let arc = Trajectory::new(&times[..], times.iter().map(|t| [0.9 * t.sin(), -0.9 * t.cos(), *t])).unwrap();
    let arc = arc.with_velocities(times.iter().map(|t| [0.9 * t.cos(), 0.9 * t.sin(), 1.0])).unwrap();
    assert_eq!(fault(&space, &arc), None);
    let swerve = Trajectory::new([0.0, 2.0], [[0.0, 0.0, YAW], seen([1.0, 0.1, YAW])]).unwrap();
    assert_eq!(
        fault(&space, &swerve.with_velocities([seen([0.5, 0.0, 0.0]); 2]).unwrap()),
        Some(Limit::Slide)
    );
}

#[test]
fn acceleration_and_jerk_are_limited_along_the_heading() {
    let rest = Trajectory::new([0.0, 1.0], [[0.0, 0.0, YAW], seen([0.1, 0.0, YAW])]).unwrap();
    let hop = rest.with_velocities([[0.0; 3]; 2]).unwrap();
    let limited = |limit: f64| base(Drive::differential()).max_acceleration([limit]);
    assert_eq!(fault(&limited(0.61).build().unwrap(), &hop), None);
    assert_eq!(fault(&limited(0.59).build().unwrap(), &hop), Some(Limit::DriveAcceleration));
    assert_eq!(fault(&limited(1.0).max_jerk([1.19]).build().unwrap(), &hop), Some(Limit::DriveJerk));
}

#[test]
fn it_brakes_along_its_heading() {
    let builder = base(Drive::differential().forward_only()).max_acceleration([2.0]);
    for (builder, way) in [(builder.clone(), 0.25), (builder.max_jerk([8.0]), 0.375)] {
        let space = builder.build().unwrap();
        let stop = space
            .quickest_stop(&State::new([0.0, 0.0, YAW], 0.0), &seen([1.0, 0.0, 0.0]), &[0.0; 3])
            .unwrap();
        assert_eq!(fault(&space, &stop), None);
        assert!(space.configuration_distance(&stop.sample(9.0), &seen([way, 0.0, YAW])) < 2e-3);
    }
}

#[test]
fn a_start_drives_or_turns_but_for_noise() {
    let space = base(Drive::differential().forward_only()).max_acceleration([2.0]).build().unwrap();
    let problem =
        Problem::new(space, State::new([0.0, 0.0, YAW], 0.0), Goal::configuration([0.0; 3])).unwrap();
    let moving = |velocity| problem.clone().with_start_velocity(seen(velocity));
    let cleaned = moving([0.5, 1e-4, 1e-4]).unwrap();
    assert!(cleaned.start_velocity().iter().zip(seen([0.5, 0.0, 0.0])).all(|(a, b)| (a - b).abs() < 1e-12));
    for (velocity, why) in
        [([0.5, 0.1, 0.0], "sideways"), ([0.5, 0.0, 0.1], "turns while"), ([-0.5, 0.0, 0.0], "backwards")]
    {
        assert!(moving(velocity).unwrap_err().why().contains(why));
    }
}
