use spacetime_core::{Coordinate, Goal, Problem, Space, State};

use super::*;
use crate::random::Random;

const DIMENSION: usize = 6;

/// Limits that have nothing to do with each other, and in every third space a limit on the speed.
fn edges(random: &mut Random, round: usize, start_time: f64) -> Cubics {
    let mut limits =
        |most: f64, spread: f64| Vec::from_iter((0..DIMENSION).map(|_| most * random.scale(spread)));
    let (velocities, accelerations, jerks) =
        (limits(3.0, 0.3), limits(20.0, 0.1), limits([200.0, 2e4][round % 2], 0.05));
    let space = Space::builder([Coordinate::bounded(-9.0, 9.0); DIMENSION]).max_velocity(velocities);
    let space = if round.is_multiple_of(3) { space.max_speed(2.5) } else { space };
    let space = space.max_acceleration(accelerations.clone()).max_jerk(jerks.clone()).build().unwrap();
    Cubics::new(space, &accelerations, &jerks, start_time)
}

fn resting(random: &mut Random, t: f64, size: f64) -> Point {
    let q = (0..DIMENSION).map(|_| random.between(-size, size)).collect();
    Point { t, q, v: vec![0.0; DIMENSION], a: vec![0.0; DIMENSION] }
}

/// The quickest edge, which an independent check finds within the limits and no quicker than the bound.
fn quickest(edges: &Cubics, from: Knot<'_>, to: &mut Point) -> Option<Path> {
    let duration = edges.least_time(from, to.knot(), 0.0, f64::INFINITY, 1e-3)?;
    let mut path = Path::default();
    path.restart(from);
    to.t = from.t + duration;
    edges.join(&mut path, from, to.knot()).then_some(())?;
    let problem =
        Problem::new(edges.space.clone(), State::new(from.q, from.t), Goal::configuration(to.q.clone()));
    let problem =
        problem.unwrap().with_start_velocity(from.v).unwrap().with_start_acceleration(from.a).unwrap();
    assert_eq!(problem.first_violation(&path.trajectory().unwrap(), 5e-7), None, "{path:?}");
    assert!(path.pieces().all(|(a, b)| b.t - a.t > 0.9 * SHORTEST_PIECE));
    assert!(edges.time_bound(from, &to.q, &to.q, &to.v) <= duration);
    Some(path)
}

#[test]
fn a_move_from_rest_to_rest_takes_what_its_slowest_coordinate_needs() {
    let (mut random, mut ratios) = (Random::new(1, 0), Vec::new());
    for round in (0..900).filter(|round| round % 3 > 0) {
        let (edges, size) = (edges(&mut random, round, 0.0), 3.0 * random.scale(0.01));
        let (from, mut to) = (resting(&mut random, 0.0, size), resting(&mut random, 0.0, size));
        let least = edges.time_bound(from.knot(), &to.q, &to.q, &to.v);
        let duration = quickest(&edges, from.knot(), &mut to).unwrap().arrival();
        assert!(duration <= 1.05 * least + edges.overhead(), "{round}: {duration} for {least}");
        ratios.push(duration / least);
    }
    ratios.sort_by(f64::total_cmp);
    assert!(ratios[ratios.len() / 2] < 1.002, "{ratios:?}");
}

#[test]
fn any_state_of_an_edge_can_go_on_to_a_goal() {
    let (mut random, mut failures, rounds) = (Random::new(2, 0), 0, 3000);
    for round in 0..rounds {
        let t = [0.0, 1.7e9][round / 6 % 2];
        let (mut edges, size) = (edges(&mut random, round, t), 3.0 * random.scale(0.01));
        let [from, mut to, mut other] = [(); 3].map(|()| resting(&mut random, t, size));
        let mut cut = Path::default();
        let next = quickest(&edges, from.knot(), &mut to).and_then(|first| {
            edges.start_time = random.between(t, first.arrival());
            cut.push_sample(&first, edges.start_time);
            quickest(&edges, cut.knot(0), &mut other)
        });
        failures += usize::from(next.is_none());
    }
    assert!(failures <= rounds / 100, "{failures}");
}

#[test]
fn a_move_with_time_to_spare_is_straight() {
    let mut random = Random::new(3, 0);
    for round in 0..100 {
        let (edges, mut path) = (edges(&mut random, round, 0.0), Path::default());
        let (from, to) = (resting(&mut random, 0.0, 1.0), resting(&mut random, 9.0, 1.0));
        path.restart(from.knot());
        assert!(edges.join(&mut path, from.knot(), to.knot()));
        for knot in path.knots() {
            let share = |i: usize| (knot.q[i] - from.q[i]) / (to.q[i] - from.q[i]);
            assert!((1..DIMENSION).all(|i| (share(i) - share(0)).abs() < 1e-9));
        }
    }
}
