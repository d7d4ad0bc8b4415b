use std::f64::consts::{FRAC_PI_2, PI};

use spacetime_core::{Coordinate, Drive, Space};

use crate::edges::{self, Edges};
use crate::path::{Knot, Path, Point};
use crate::random::Random;

const DIMENSION: usize = 5;

/// With limits on this many derivatives.
fn space(order: usize, drive: Drive) -> Space {
    let [floor, joint] = [50.0, 9.0].map(|end| Coordinate::bounded(-end, end));
    let builder = Space::builder([floor, floor, Coordinate::wrapping(), joint, joint]);
    let builder = builder.max_velocity([1.0, 1.0, 2.0, 1.5, 0.7]).drive(drive);
    let builder = if order > 1 { builder.max_acceleration([1.5, 1.5, 3.0, 8.0, 2.0]) } else { builder };
    if order > 2 { builder.max_jerk([10.0, 10.0, 30.0, 500.0, 20.0]) } else { builder }.build().unwrap()
}

fn resting(order: usize, q: [f64; DIMENSION]) -> Point {
    let [v, a] = [1, 2].map(|k| vec![0.0; if order > k { DIMENSION } else { 0 }]);
    Point { t: 0.0, q: q.to_vec(), v, a }
}

/// The edge that takes `stretch` times the least time.
fn edge(edges: &dyn Edges, from: Knot<'_>, to: Knot<'_>, stretch: f64) -> Option<Path> {
    let (least, mut path) = (edges.least_time(from, to, 0.0, f64::INFINITY, 1e-3)?, Path::default());
    path.restart(from);
    edges.join(&mut path, from, to.at(from.t + stretch * least)).then_some(path)
}

#[test]
fn a_base_turns_drives_and_turns_and_reverses_where_it_may() {
    let (free, forward) = (Drive::differential(), Drive::differential().forward_only());
    for (drive, [x, y], seconds) in [
        (free, [0.0, 2.0], 2.0 + FRAC_PI_2),
        (free, [3.0, 0.0], 3.0),
        (free, [-3.0, 0.0], 3.0),
        (forward, [-3.0, 0.0], 3.0 + PI),
    ] {
        let [from, to] = [[0.0; DIMENSION], [x, y, 0.0, 1.0, 1.0]].map(|q| resting(1, q));
        let path = edge(&*edges::of(&space(1, drive), 100.0, 0.0), from.knot(), to.knot(), 1.0).unwrap();
        assert!((path.arrival() - seconds).abs() < 1e-9, "{} to {x}, {y}", path.arrival());
    }
}

/// Each edge runs between states in the middle of earlier ones, as a shortcut does.
#[test]
fn edges_between_moving_states_keep_the_limits_and_never_slide() {
    const CASES: usize = 300;
    let drives = [Drive::differential(), Drive::differential().forward_only()];
    for (order, drive) in (1..=3).flat_map(|order| drives.map(|drive| (order, drive))) {
        let (space, mut random, mut joined) = (space(order, drive), Random::new(order as u64, 0), 0);
        let edges = edges::of(&space, 100.0, 0.0);
        let assert_sound = |path: &Path| {
            assert_eq!(space.first_violation(&path.trajectory().unwrap(), 5e-7), None, "{order} {path:?}");
            let (from, to) = (path.knot(0), path.last());
            assert!(edges.time_bound(from, to.q, to.q, to.v) <= to.t - from.t + 1e-9);
        };
        for _ in 0..CASES {
            let mut cuts = Path::default();
            for _ in 0..2 {
                let [from, to] =
                    [(); 2].map(|()| resting(order, [(); DIMENSION].map(|()| random.between(-3.0, 3.0))));
                let stretch = if random.flip() { 1.0 } else { random.between(1.0, 3.0) };
                if let Some(path) = edge(&*edges, from.knot(), to.knot(), stretch) {
                    assert_sound(&path);
                    cuts.push_sample(&path, random.unit() * path.arrival());
                }
            }
            let stretch = if random.flip() { 1.0 } else { random.between(1.0, 2.0) };
            let shortcut = (cuts.len() == 2).then(|| edge(&*edges, cuts.knot(0), cuts.last(), stretch));
            joined += shortcut.flatten().inspect(assert_sound).iter().count();
        }
        assert!(joined > CASES * 9 / 10, "{joined} of order {order}, {drive:?}");
    }
}
