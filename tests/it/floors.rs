//! Robots among walls, where the straight line is no guide.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strrt::{GoalSpec, ObstacleSpec, PlanOptions, RobotSpec, Scene, ShapeSpec, Termination, Trajectory};

use crate::{plan, repository};

const RADIUS: f64 = 0.3;

/// Walls across a square floor, 2 m apart, that leave a gap of 1 m at either side in turn.
fn slalom(walls: u32, height: Option<f64>) -> impl Iterator<Item = ObstacleSpec> {
    let side = 2.0 * f64::from(walls + 1);
    (1..=walls).map(move |k| {
        let (size, at) =
            ([side, 0.1], [side / 2.0 + if k % 2 == 1 { -1.0 } else { 1.0 }, 2.0 * f64::from(k)]);
        let wall = ObstacleSpec::new(
            format!("wall{k}"),
            ShapeSpec::cuboid(Vec::from_iter(size.into_iter().chain(height))),
        );
        match height {
            Some(height) => wall.at([at[0], at[1], height / 2.0]),
            None => wall.at(at),
        }
    })
}

fn disc(name: &str, side: f64, from: [f64; 2], to: [f64; 2]) -> RobotSpec {
    RobotSpec::ball(name, RADIUS, [0.0; 2], [side; 2])
        .max_speed(1.0)
        .start(from)
        .goal(GoalSpec::configuration(to))
}

#[test]
fn a_disc_takes_the_shortest_way_through_a_long_slalom() {
    let robot = disc("a", 40.0, [1.0, 1.0], [1.0, 39.0]);
    let scene = slalom(19, None)
        .fold(Scene::builder().robot(robot), |scene, wall| scene.obstacle(wall))
        .build()
        .unwrap();
    // Taut round the walls' ends: 18 lanes between them, two to the start and the goal, and 19 half turns.
    let shortest =
        18.0 * 38f64.hypot(1.3) + 2.0 * 38f64.hypot(0.65) + 19.0 * (0.1 + std::f64::consts::PI * RADIUS);
    let arrival = plan(&scene, &PlanOptions::default(), 20_000).arrival_time().unwrap();
    assert!((0.995..1.02).contains(&(arrival / shortest)), "{arrival}, not {shortest}");
}

#[test]
fn a_mobile_manipulator_gets_through_a_slalom_past_a_walker() {
    let text = "version: 1\nrobots: [{name: a, urdf: mobile.urdf, planar_base: {lower: [0, 0], upper: [20, 20], max_velocity: 1}, \
                start: [1, 1, 0, 0], goal: {configurations: [[1, 19, 1, 1]]}}]";
    let stroll =
        Trajectory::new([0.0, 30.0, 60.0], [[19.0, 3.5, 0.2], [1.0, 3.5, 0.2], [19.0, 3.5, 0.2]]).unwrap();
    let walker = ObstacleSpec::new("walker", ShapeSpec::sphere(0.3)).motion(stroll);
    let scene = Scene::parse(text, repository("tests/fixtures/floors")).unwrap().edit().obstacle(walker);
    let scene = slalom(9, Some(1.0)).fold(scene, |scene, wall| scene.obstacle(wall));
    for scene in [scene.clone(), scene.edit_robot("a", |a| a.max_acceleration([1.0]))] {
        let scene = scene.build().unwrap();
        let found = scene
            .plan(&PlanOptions::default(), &Termination::iterations(10_000).or_first_solution())
            .unwrap();
        assert_eq!((found.reason(), scene.check(&found)), (None, Ok(None)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(8), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::with_cases(6) })]

    #[test]
    fn a_fleet_crosses_a_slalom_both_ways(places in Just(Vec::from_iter(0..10)).prop_shuffle(), limits in 0..3, seed: u64) {
        let robots = places.iter().enumerate().map(|(k, to)| {
            let (from, to, lane) = (0.5 + k as f64, 0.5 + f64::from(*to), if k % 2 == 0 { 0.4 } else { 9.6 });
            let robot = disc(&format!("r{k}"), 10.0, [from, lane], [to, 10.0 - lane]);
            match limits {
                0 => robot,
                1 => robot.max_acceleration([2.0]),
                _ => robot.max_acceleration([2.0]).max_jerk([20.0]),
            }
        });
        let scene = robots.fold(Scene::builder(), |scene, robot| scene.robot(robot));
        let scene = slalom(4, None).fold(scene, |scene, wall| scene.obstacle(wall)).build().unwrap();
        let found = scene.plan(&PlanOptions::default().seed(seed), &Termination::iterations(100_000).or_first_solution()).unwrap();
        prop_assert_eq!((found.reason(), scene.check(&found)), (None, Ok(None)));
    }
}
