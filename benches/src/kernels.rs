//! Single kernels, with the widest SIMD beside the narrowest.

use rand::{RngExt, SeedableRng};
use strrt::collision::{Checker, kernels};
use strrt::{Motion, State, Validity};

use crate::worlds::{Random, configuration, panda, swarm};
use crate::{Result, microseconds};

pub fn run() -> Result {
    let ((robot, space), world, random) = (panda()?, swarm(1, 300, 30)?, &mut Random::seed_from_u64(1));
    let checkers = [world.checker(&robot), kernels::scalar(world.checker(&robot))];
    let mut state = || State::new(configuration(&space, random), random.random_range(0.0..8.0));
    let states = Vec::from_iter((0..100_000).map(|_| state()));
    let queries = Vec::from_iter((0..2000).map(|_| state()));
    // Half a second at full speed, from one random state towards the next.
    let edge = |pair: &[State]| {
        let (from, share) = (pair[0].q(), 0.5 / space.travel_time(pair[0].q(), pair[1].q()).max(0.5));
        let to = from.iter().zip(pair[1].q()).map(|(a, b)| a + share * (b - a));
        ([pair[0].t(), pair[0].t() + 0.5], Vec::from_iter(from.iter().copied().chain(to)))
    };
    let check = |checker: &Checker, (times, positions): &([f64; 2], Vec<f64>)| {
        checker.check(Motion::linear(times, positions))
    };
    let (free, blocked): (Vec<_>, Vec<_>) =
        queries.windows(2).map(edge).partition(|edge| check(&checkers[0], edge).is_ok());

    println!("| Kernel | SIMD, µs | Without, µs | Ratio |\n| --- | --- | --- | --- |");
    let row = |name: &str, time: &dyn Fn(usize) -> f64| {
        let (simd, scalar) = (time(0), time(1));
        println!("| {name} | {simd:.2} | {scalar:.2} | {:.1} |", scalar / simd);
    };
    row("Kinematics at 16 instants", &|i| {
        microseconds(&free, |(t, q)| kernels::kinematics(&checkers[i], Motion::linear(t, q)))
    });
    row("State check", &|i| microseconds(&queries, |state| checkers[i].is_free(state.q(), state.t())));
    row("Proof of a free edge", &|i| microseconds(&free, |edge| check(&checkers[i], edge)));
    row("Refusal of a blocked edge", &|i| microseconds(&blocked, |edge| check(&checkers[i], edge)));
    for count in [1000, 10_000, 100_000] {
        let search = |i: usize| strrt::planner::kernels::nearest(&space, &states[..count], i == 1);
        row(&format!("Nearest of {count} nodes"), &|i| microseconds(&queries, search(i)));
    }
    Ok(())
}
