//! What a robot does when there is no way to its goal.

use strrt::{CycleStatus, ObstacleSpec, ShapeSpec, Trajectory};

use super::{LIMITS, Loop, PERIOD, crossing, distance};

fn wall(x: f64, since: f64) -> ObstacleSpec {
    ObstacleSpec::new("wall", ShapeSpec::cuboid([0.2, 8.0])).at([x, 0.0]).active([(since, f64::INFINITY)])
}

#[test]
fn it_stops_before_a_wall_and_goes_on_when_that_is_gone() {
    for limits in LIMITS {
        let mut run = Loop::new(&crossing(limits, ""), 200);
        run.until(1.0);
        let cycle = run.step(|scene| scene.obstacle(wall(1.0, 1.0)));
        assert_eq!((cycle.status, cycle.proven_until), (CycleStatus::Safe, f64::INFINITY));
        assert_eq!(run.until(6.0).status, CycleStatus::Safe);
        assert!(run.position(0, 6.0)[0] < 0.7 && run.driven[0].sample_velocity(6.0) == [0.0; 2]);
        run.step(|scene| scene.edit_obstacle("wall", |wall| wall.active([(1.0, 6.0)])));
        run.arrive();
        run.assert_valid_in(run.replanner.scene());
    }
}

#[test]
fn it_steps_aside_while_it_waits() {
    for limits in LIMITS {
        let mut run = Loop::new(&crossing(limits, ""), 600);
        let path = Trajectory::new([0.0, 8.0], [[-2.0, 4.0], [-2.0, -4.0]]).unwrap();
        let cart = ObstacleSpec::new("cart", ShapeSpec::sphere(0.2)).motion(path);
        let first = run.step(|scene| scene.obstacle(wall(0.0, 0.0)).obstacle(cart));
        assert!(first.status == CycleStatus::Safe && (first.proven_until - 3.6).abs() < 1e-3, "{first:?}");
        while run.now < 8.0 {
            let cycle = run.step(|scene| scene);
            assert!(cycle.status == CycleStatus::Safe && cycle.proven_until > run.now + 0.5, "{cycle:?}");
        }
        assert_eq!(run.position(0, 2.0), [-2.0, 0.0]);
        run.step(|scene| scene.edit_obstacle("wall", |wall| wall.active([(0.0, 8.0)])));
        run.arrive();
        run.assert_valid_in(run.replanner.scene());
    }
}

#[test]
fn it_leaves_a_goal_that_is_run_over_and_comes_back() {
    let mut run = Loop::new(&crossing(LIMITS[1], ""), 400);
    run.arrive();
    let now = run.now;
    let path = Trajectory::new([now, now + 8.0], [[2.0, 4.0], [2.0, -4.0]]).unwrap();
    let cart = ObstacleSpec::new("cart", ShapeSpec::sphere(0.2)).motion(path);
    let cycle = run.step(|scene| scene.obstacle(cart));
    assert!(cycle.status == CycleStatus::Planned && cycle.arrival_time > Some(now + 4.0));
    run.arrive();
    run.assert_valid_in(run.replanner.scene());
}

#[test]
fn with_no_room_to_brake_it_says_so_and_brakes() {
    let mut run = Loop::new(&crossing(LIMITS[1], ""), 300);
    run.until(2.0);
    let (now, x) = (run.now, run.position(0, run.now)[0]);
    let cycle = run.step(|scene| scene.obstacle(wall(x + 0.45, now)));
    assert_eq!((cycle.status, cycle.arrival_time), (CycleStatus::Unproven, None));
    // From full speed it needs half a second and a quarter of a metre.
    let motion = cycle.robots[0].trajectory();
    assert!((motion.end_time() - (now + PERIOD + 0.5)).abs() < 0.01);
    assert!(distance(&motion.sample(60.0), &[x + PERIOD + 0.25, 0.0]) < 0.01);
    assert!((motion.sample(cycle.proven_until)[0] - (x + 0.15)).abs() < 1e-3);
}

#[test]
fn a_commitment_that_is_blocked_is_named() {
    let mut run = Loop::new(&crossing("", ""), 300);
    run.until(2.0);
    let (now, x) = (run.now, run.position(0, run.now)[0]);
    let cycle = run.step(|scene| scene.obstacle(wall(x + 0.32, now)));
    assert!(cycle.status == CycleStatus::Unproven && (cycle.proven_until - now - 0.02).abs() < 1e-3);
    let why = cycle.failure.unwrap().to_string();
    assert!(why.starts_with("what a is committed to is no longer free: a touches wall"), "{why}");
}
