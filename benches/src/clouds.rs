//! From points in memory to a first plan: as a cloud, and as one sphere for each point.

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use strrt::collision::PointCloud;
use strrt::nalgebra::{Point3, UnitQuaternion, Vector3};
use strrt::{
    Goal, Obstacle, Planner, Problem, Robot, Settings, Shape, Space, StRrtStar, State, Termination, Validity,
    World,
};

use crate::worlds::{Random, configuration, panda};
use crate::{Result, median};

/// A table, a shelf and two things on it: each box's centre and size.
const BOXES: [[[f64; 3]; 2]; 8] = [
    [[0.3, 0.0, -0.06], [1.6, 1.6, 0.04]],
    [[0.95, 0.0, 0.5], [0.02, 1.0, 1.0]],
    [[0.75, -0.5, 0.5], [0.4, 0.02, 1.0]],
    [[0.75, 0.5, 0.5], [0.4, 0.02, 1.0]],
    [[0.75, 0.0, 0.3], [0.4, 1.0, 0.02]],
    [[0.75, 0.0, 0.7], [0.4, 1.0, 0.02]],
    [[0.65, 0.15, 0.41], [0.08, 0.08, 0.2]],
    [[0.4, -0.3, 0.11], [0.15, 0.15, 0.3]],
];
/// The scene is turned by this angle, so that no wall lies along an axis.
const YAW: f64 = 0.5;
/// Metres: each point's radius, and how far the sensor may misplace it along each axis.
const RADIUS: f64 = 0.005;
const NOISE: f64 = 0.002;
const HOME: [f64; 7] = [0.0, -0.785, 0.0, -2.356, 0.0, 1.571, 0.785];
const PROBLEMS: usize = 15;

pub fn run() -> Result {
    let ((robot, space), random) = (panda()?, &mut Random::seed_from_u64(1));
    let goals = goals(&robot, &space, random)?;
    let milliseconds = |fill: &dyn Fn(&mut World) -> Result| -> Result<f64> {
        let time = |goal: &Vec<f64>| -> Result<f64> {
            let (began, mut world) = (Instant::now(), World::new());
            fill(&mut world)?;
            let problem =
                Problem::new(space.clone(), State::new(HOME, 0.0), Goal::configuration(goal.clone()))?;
            let mut planner = StRrtStar::new(problem, world.checker(&robot), Settings::default())?;
            let outcome = planner.solve(&Termination::after(Duration::from_secs(20)).or_first_solution());
            outcome.trajectory().ok_or_else(|| outcome.status().to_string())?;
            Ok(began.elapsed().as_secs_f64() * 1e3)
        };
        Ok(median(goals.iter().map(time).collect::<Result<Vec<_>>>()?))
    };
    println!("| Points | Cloud, ms | Spheres, ms | Ratio |\n| --- | --- | --- | --- |");
    for count in [10_000, 100_000, 1_000_000] {
        let points = scan(count, random);
        let cloud = milliseconds(&|world| {
            let shape = Shape::points(PointCloud::new(points.iter().copied(), RADIUS)?);
            world.add_obstacle(Obstacle::builder("scan", shape).build()?);
            Ok(())
        })?;
        if count > 100_000 {
            println!("| {count} | {cloud:.2} | | |");
            continue;
        }
        let spheres = milliseconds(&|world| {
            for point in &points {
                world.add_obstacle(
                    Obstacle::builder("scan", Shape::sphere(RADIUS)?).position(*point).build()?,
                );
            }
            Ok(())
        })?;
        println!("| {count} | {cloud:.2} | {spheres:.1} | {:.0} |", spheres / cloud);
    }
    Ok(())
}

fn turn() -> UnitQuaternion<f64> {
    UnitQuaternion::from_axis_angle(&Vector3::z_axis(), YAW)
}

/// Points spread evenly over the boxes' faces, in no order.
fn scan(count: usize, random: &mut Random) -> Vec<[f64; 3]> {
    let mut points = Vec::with_capacity(count);
    let largest = BOXES[0][1][0] * BOXES[0][1][1];
    while points.len() < count {
        let ([centre, size], axis) = (BOXES[random.random_range(0..BOXES.len())], random.random_range(0..3));
        if random.random_range(0.0..largest) < size[(axis + 1) % 3] * size[(axis + 2) % 3] {
            let mut shares = [(); 3].map(|()| random.random_range(-0.5..0.5));
            shares[axis] = 0.5f64.copysign(shares[axis]);
            let point =
                [0, 1, 2].map(|i| centre[i] + shares[i] * size[i] + random.random_range(-NOISE..NOISE));
            points.push((turn() * Point3::from(point)).into());
        }
    }
    points
}

/// Configurations with the hand in the shelf, to which the straight move is blocked.
fn goals(robot: &Robot, space: &Space, random: &mut Random) -> Result<Vec<Vec<f64>>> {
    let mut world = World::new();
    for [centre, size] in BOXES {
        let solid = Obstacle::builder("box", Shape::cuboid(size)?).orientation(turn());
        world.add_obstacle(solid.position((turn() * Point3::from(centre)).into()).build()?);
    }
    let touching = world.checker(robot);
    world.set_clearance(3.0 * RADIUS)?;
    let (roomy, mut goals) = (world.checker(robot), Vec::new());
    while goals.len() < PROBLEMS {
        let q = configuration(space, random);
        let hand = turn().inverse() * robot.link_pose("panda_hand", &q)?.translation.vector;
        let is_in_shelf = hand.x > 0.55 && hand.y.abs() < 0.5 && hand.z < 0.7;
        let straight = [&HOME[..], &q].concat();
        if is_in_shelf
            && roomy.is_free(&q, 0.0)
            && touching.check(strrt::Motion::linear(&[0.0, 1.0], &straight)).is_err()
        {
            goals.push(q);
        }
    }
    Ok(goals)
}
