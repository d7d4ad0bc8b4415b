//! Seeded worlds of any size.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use strrt::{Obstacle, Robot, RobotModel, Shape, Space, Trajectory, World};

use crate::Result;

pub type Random = Xoshiro256PlusPlus;

pub const PANDA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/robots/panda");

pub fn panda() -> Result<(Robot, Space)> {
    let model =
        RobotModel::loader(format!("{PANDA}/panda.urdf")).srdf(format!("{PANDA}/panda.srdf")).load()?;
    let robot = Robot::builder("panda", &model).lock("panda_finger_joint1", 0.04).build()?;
    let limits = Vec::from_iter(robot.max_velocity().iter().flatten().copied());
    let space = Space::builder(robot.coordinates().iter().copied()).max_velocity(limits).build()?;
    Ok((robot, space))
}

pub fn configuration(space: &Space, random: &mut Random) -> Vec<f64> {
    space.coordinates().iter().map(|range| random.random_range(range.lower()..range.upper())).collect()
}

/// Thirty seconds of wandering about a point within `spread` of the origin, as `waypoints` samples of
/// one smooth curve.
pub fn wander<const N: usize>(
    random: &mut Random,
    spread: f64,
    sway: f64,
    waypoints: usize,
) -> Result<Trajectory> {
    let waves = [(); N].map(|()| {
        (random.random_range(-spread..spread), random.random_range(0.3..0.8), random.random_range(0.0..7.0))
    });
    let times = Vec::from_iter((0..waypoints).map(|k| 30.0 * k as f64 / (waypoints - 1) as f64));
    let at = |t: &f64| {
        waves.map(|(centre, rate, phase): (f64, f64, f64)| centre + sway * (rate * t + phase).sin())
    };
    Ok(Trajectory::new(times.clone(), times.iter().map(at))?)
}

/// `count` spheres of 5 cm radius around the origin, 15 to the cubic metre.
pub fn swarm(seed: u64, count: usize, waypoints: usize) -> Result<World> {
    let (mut world, random) = (World::new(), &mut Random::seed_from_u64(seed));
    for _ in 0..count {
        let path = wander::<3>(random, (count as f64 / 15.0).cbrt() / 2.0, 0.4, waypoints)?;
        // Nothing could dodge a sphere that passes through the robot's base, so those pass below it.
        let hits_base = path.positions().any(|p| p[0].hypot(p[1]) < 0.3 && (-0.1..0.7).contains(&p[2]));
        let lowered = path.positions().map(|p| [p[0], p[1], p[2] - if hits_base { 1.6 } else { 0.0 }]);
        let motion = Trajectory::new(path.times(), lowered)?;
        world.add_obstacle(Obstacle::builder("sphere", Shape::sphere(0.05)?).motion(motion).build()?);
    }
    Ok(world)
}
