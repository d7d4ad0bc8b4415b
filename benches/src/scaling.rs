//! What an iteration costs with ten times the nodes, the obstacles or the waypoints.

use std::time::Instant;

use rand::SeedableRng;
use strrt::spacetime::Blocked;
use strrt::{
    BallObstacle, BallWorld, Coordinate, Goal, Motion, Planner, Problem, Settings, Space, StRrtStar, State,
    Termination, Validity,
};

use crate::worlds::{Random, configuration, panda, swarm, wander};
use crate::{Result, median};

const SEEDS: u64 = 5;
const ITERATIONS: u64 = 5000;

pub fn run() -> Result {
    println!("| Ten times the | From | µs an iteration | Then | Ratio |\n| --- | --- | --- | --- | --- |");
    let row = |what: &str, size: usize, cost: &dyn Fn(u64, usize) -> Result<f64>| -> Result {
        let costs =
            |size: usize| (0..SEEDS).map(|seed| cost(seed, size)).collect::<Result<Vec<_>>>().map(median);
        let (small, large) = (costs(size)?, costs(10 * size)?);
        println!("| {what} | {size} | {small:.1} | {large:.1} | {:.2} |", large / small);
        Ok(())
    };
    for nodes in [1000, 10_000] {
        row("tree nodes, Panda", nodes, &|seed, nodes| arm(seed, 300, 30, nodes))?;
    }
    // The first iterations also pay for the index, which grows with the world.
    for (stage, nodes) in [("from the start", 0), ("after 5,000 nodes", 5000)] {
        row(&format!("obstacles, Panda, {stage}"), 300, &|seed, count| arm(seed, count, 30, nodes))?;
        row(&format!("obstacles, disc, {stage}"), 300, &|seed, count| disc(seed, count, 30, nodes))?;
        row(&format!("waypoints, Panda, {stage}"), 100, &|seed, waypoints| arm(seed, 300, waypoints, nodes))?;
        row(&format!("waypoints, disc, {stage}"), 100, &|seed, waypoints| disc(seed, 300, waypoints, nodes))?;
    }
    Ok(())
}

/// A world in which nothing may cross the middle of the first coordinate's way, so that the search goes
/// on and its trees grow. Every motion still gets the real check first.
struct Sealed<V>(V, f64);

impl<V: Validity> Validity for Sealed<V> {
    fn check(&self, motion: Motion<'_>) -> std::result::Result<(), Blocked> {
        self.0.check(motion)?;
        let side = |knot: usize| motion.knot(knot)[0] < self.1;
        if side(0) == side(motion.times().len() - 1) { Ok(()) } else { Err(Blocked::somewhere()) }
    }
}

/// Microseconds an iteration once the trees have `nodes` nodes; from the start, index included, for none.
fn cost(space: Space, ends: [Vec<f64>; 2], validity: impl Validity, seed: u64, nodes: usize) -> Result<f64> {
    let ([start, goal], middle) = (&ends, (ends[0][0] + ends[1][0]) / 2.0);
    let goal = Goal::configuration(goal.clone()).hold(false).window(0.0, 30.0);
    let problem = Problem::new(space, State::new(start.clone(), 0.0), goal)?;
    // Sprints have small trees of their own, and would hide what the large ones cost.
    let settings = Settings::default().seed(seed).sprints(false);
    let mut planner = StRrtStar::new(problem, Sealed(validity, middle), settings)?;
    while planner.trees().len() < nodes {
        planner.solve(&Termination::iterations(nodes as u64 / 4));
    }
    let (began, iterations) =
        (Instant::now(), if nodes > 0 { ITERATIONS.min(nodes as u64) } else { ITERATIONS });
    planner.solve(&Termination::iterations(iterations));
    Ok(began.elapsed().as_secs_f64() * 1e6 / iterations as f64)
}

/// A configuration that is free for the first second.
fn free(space: &Space, validity: &impl Validity, random: &mut Random) -> Vec<f64> {
    loop {
        let q = configuration(space, random);
        if validity.check(Motion::standing(&q, 0.0, 1.0)).is_ok() {
            return q;
        }
    }
}

fn arm(seed: u64, count: usize, waypoints: usize, nodes: usize) -> Result<f64> {
    let ((robot, space), world, random) =
        (panda()?, swarm(seed, count, waypoints)?, &mut Random::seed_from_u64(seed));
    let ends = [(); 2].map(|()| free(&space, &world.checker(&robot), random));
    cost(space, ends, world.checker(&robot), seed, nodes)
}

/// Discs of 0.2 m radius, one to every two square metres.
fn disc(seed: u64, count: usize, waypoints: usize, nodes: usize) -> Result<f64> {
    let (mut world, random, half) =
        (BallWorld::new(2), &mut Random::seed_from_u64(seed), (count as f64 / 2.0).sqrt());
    for _ in 0..count {
        world.add(BallObstacle::sphere("disc", 0.2, wander::<2>(random, half, 1.0, waypoints)?)?)?;
    }
    let space = Space::builder([Coordinate::bounded(-8.0, 8.0); 2]).max_velocity([1.0]).build()?;
    let checker = world.checker("robot", 0.1)?;
    let ends = [(); 2].map(|()| free(&space, &checker, random));
    cost(space, ends, world.checker("robot", 0.1)?, seed, nodes)
}
