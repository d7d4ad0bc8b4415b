use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use spacetime_core::{Motion, Trajectory, Validity};

use super::{BallObstacle, BallWorld};
use crate::Uncertainty;
use crate::simd::Level;

pub fn random_path(random: &mut Xoshiro256PlusPlus, dimension: usize, spread: f64, begin: f64) -> Trajectory {
    let count = random.random_range(1..6);
    let centre = Vec::from_iter((0..dimension).map(|_| random.random_range(-spread..spread)));
    let mut rows = |around: f64| {
        Vec::from_iter(
            (0..count)
                .map(|_| Vec::from_iter(centre.iter().map(|x| around * x + random.random_range(-1.0..1.0)))),
        )
    };
    let (positions, velocities) = (rows(1.0), rows(0.0));
    let times = Vec::from_iter((0..count).map(|k| begin + f64::from(k) + random.random_range(0.0..0.9)));
    let path = Trajectory::new(times, positions).unwrap();
    if random.random_bool(0.3) { path.with_velocities(velocities).unwrap() } else { path }
}

fn gap(obstacle: &BallObstacle, q: &[f64], t: f64) -> f64 {
    if !obstacle.active_spans().iter().any(|(from, to)| (*from..=*to).contains(&t)) {
        return f64::INFINITY;
    }
    let size = obstacle.size().unwrap_or(vec![0.0; q.len()]);
    let outside = q
        .iter()
        .zip(obstacle.motion().sample(t))
        .zip(size)
        .map(|((a, b), size)| ((a - b).abs() - size / 2.0).max(0.0));
    outside.map(|x| x * x).sum::<f64>().sqrt()
        - obstacle.radius().unwrap_or(0.0)
        - obstacle.0.margin().margin(t)
}

#[test]
fn verdicts_agree_with_dense_exact_checks() {
    let (mut free, mut blocked) = (0, 0);
    for seed in 0..150 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        // Some worlds are large enough to need the tree.
        let (dimension, count, spread) =
            if seed % 50 == 0 { (2, 1500, 40.0) } else { (random.random_range(1..6), 6, 1.0) };
        let (epoch, radius) = ([0.0, -9.0, 1.8e9][seed as usize % 3], random.random_range(0.0..0.2));
        let obstacle = |_| {
            let (path, size) = (random_path(random, dimension, spread, epoch), random.random_range(0.0..0.5));
            let is_round = random.random_bool(0.5);
            let obstacle = if is_round {
                BallObstacle::sphere("o", size, path)
            } else {
                BallObstacle::cuboid("o", vec![size; dimension], path)
            };
            let from = epoch + random.random_range(0.0..4.0);
            let uncertainty =
                Uncertainty::new(from - 1.0, 0.2, [0.0, 0.3][random.random_range(0..2)]).unwrap();
            let obstacle = obstacle.map(|obstacle| obstacle.with_uncertainty(uncertainty));
            if random.random_bool(0.3) { obstacle.unwrap().active([(from, from + 1.0)]) } else { obstacle }
                .unwrap()
        };
        let (obstacles, mut world): (Vec<_>, _) =
            ((0..count).map(obstacle).collect(), BallWorld::new(dimension));
        obstacles.iter().for_each(|obstacle| world.add(obstacle.clone()).unwrap());
        let [checker, mut scalar] = [(); 2].map(|()| world.checker("ball", radius).unwrap());
        scalar.level = Level::fallback();
        for _ in 0..4 {
            let path = random_path(random, dimension, spread, epoch);
            let least = |t: f64| {
                obstacles.iter().map(|o| gap(o, &path.sample(t), t)).fold(f64::INFINITY, f64::min) - radius
            };
            let (begin, mut end) = (path.start_time(), path.end_time() + 2.0);
            let motion = path.motion().during(begin, end);
            assert_eq!(checker.check(motion).is_ok(), scalar.check(motion).is_ok(), "seed {seed}");
            if let Err(contact) = checker.check(motion) {
                let t = contact.time().unwrap();
                assert!(least(t) < 3e-6, "seed {seed}");
                let (q, until) = (path.sample(t), checker.blocked_until(&path.sample(t), t).min(t + 99.0));
                assert!(until == t || !checker.is_free(&q, (t + until) / 2.0), "seed {seed}");
                (blocked, end) =
                    (blocked + 1, checker.first_contact(motion).map_or(end, |first| first.time() - 3e-6));
            } else {
                free += 1;
            }
            let mut times = (0..=200).map(|i| begin + (end - begin) * f64::from(i) / 200.0);
            assert!(end < begin || times.all(|t| least(t) > -2e-9), "seed {seed}");
        }
    }
    assert!(free > 100 && blocked > 100, "{free} free, {blocked} blocked");
}

#[test]
fn a_plan_may_touch_but_not_cross() {
    let crossing = Motion::linear(&[0.0, 3.0, 3.6], &[0.0, 0.4, 1.0]);
    for (size, vanishes, is_valid) in [(0.2, 3.0, true), (0.2, 3.001, false), (0.0, 9.0, false)] {
        let wall = BallObstacle::cuboid("wall", [size], Trajectory::new([0.0], [[0.5]]).unwrap()).unwrap();
        let mut world = BallWorld::new(1);
        world.add(wall.active([(f64::NEG_INFINITY, vanishes)]).unwrap()).unwrap();
        let checker = world.checker("point", 0.0).unwrap();
        assert_eq!(checker.first_contact(crossing).is_none(), is_valid);
        assert!(checker.check(crossing).is_err());
    }
}

fn standing(centre: &[f64], size: &[f64]) -> BallObstacle {
    BallObstacle::cuboid("wall", size, Trajectory::new([0.0], [centre]).unwrap()).unwrap()
}

fn point_may(walls: &[BallObstacle], motion: Motion<'_>) -> bool {
    let mut world = BallWorld::new(motion.dimension());
    walls.iter().for_each(|wall| world.add(wall.clone()).unwrap());
    world.checker("point", 0.0).unwrap().first_contact(motion).is_none()
}

#[test]
fn abutting_boxes_leave_no_seam_in_any_dimension() {
    for dimension in 2..=5 {
        // A wall across the first axis, of one box in each orthant of the other axes.
        let centre = |i: usize| (0..dimension).map(move |k| [0.1 - 0.35, 0.1 + 0.35][i << 1 >> k & 1]);
        let wall = |i| standing(&Vec::from_iter(centre(i)), &vec![0.7; dimension]);
        let walls = Vec::from_iter((0..1 << (dimension - 1)).map(wall));
        let mut ends = vec![0.1; 2 * dimension];
        (ends[0], ends[dimension]) = (-3.0, 3.0);
        for times in [[0.0, 6.0], [1.8e9, 1.8e9 + 6.0]] {
            let through = Motion::linear(&times, &ends);
            assert!(!point_may(&walls, through), "{dimension}");
            assert!(point_may(&walls[1..], through), "with a box missing, it slides along the others");
        }
    }
}

#[test]
fn a_point_slides_over_a_seam_but_not_between_corners() {
    let floor = [standing(&[-1.0, -1.0], &[2.0, 2.0]), standing(&[1.0, -1.0], &[2.0, 2.0])];
    let along = Motion::linear(&[0.0, 1.0], &[-1.0, 0.0, 1.0, 0.0]);
    assert!(point_may(&floor, along));
    assert!(point_may(&floor, Motion::hermite(&[0.0, 1.0], &[-1e-3, 0.0, 1e-3, 0.0], &[0.0; 4])));
    let diagonal = [floor[0].clone(), standing(&[1.0, 1.0], &[2.0, 2.0])];
    assert!(!point_may(&diagonal, Motion::linear(&[0.0, 1.0], &[-1.0, 1.0, 1.0, -1.0])));
}

#[test]
fn a_seam_may_move_close_and_come_too_late() {
    let rising = |from: f64, to: f64| {
        let path = Trajectory::new([0.0, 4.0], [[2.0, from], [2.0, to]]).unwrap();
        BallObstacle::cuboid("wall", [1.0, 2.0], path).unwrap()
    };
    let (walls, climb) =
        ([rising(0.0, 1.0), rising(2.0, 3.0)], Motion::linear(&[0.0, 4.0], &[0.0, 1.0, 4.0, 2.0]));
    assert!(!point_may(&walls, climb));
    assert!(point_may(&[walls[0].clone(), rising(2.001, 3.001)], climb));
    assert!(point_may(&[walls[0].clone(), walls[1].clone().active([(2.6, 9.0)]).unwrap()], climb));
    let jaws = [rising(0.0, 0.0), rising(3.0, 2.0)];
    assert!(point_may(&jaws, Motion::standing(&[2.0, 1.0], 0.0, 3.9)));
    assert!(!point_may(&jaws, Motion::standing(&[2.0, 1.0], 0.0, f64::INFINITY)));
}

#[test]
fn gaps_distances_and_allowed_contacts_are_told() {
    let mut world = BallWorld::new(2);
    world.set_clearance(0.5).unwrap();
    world.add(standing(&[0.0, 1.0], &[1.0, 1.0]).with_clearance(0.3).unwrap()).unwrap();
    let pass = |y: f64| Trajectory::new([0.0, 4.0], [[-2.0, y], [2.0, y - 0.04]]).unwrap();
    let checker = world.checker("ball", 0.1).unwrap();
    assert!(checker.check(pass(0.1).motion()).is_ok());
    let contact = checker.contact(&[0.0, 0.15], 0.0).unwrap();
    approx::assert_abs_diff_eq!(contact.gap().unwrap(), 0.25, epsilon = 1e-12);
    assert_eq!(contact.clearance(), Some(0.3));
    let nearest = checker.least_distance(pass(0.1).motion()).unwrap();
    approx::assert_abs_diff_eq!(nearest.metres(), 0.415 / 1.0001f64.sqrt() - 0.1, epsilon = 1e-5);

    world.allow_contact("wall", "ball");
    let checker = world.checker("ball", 0.1).unwrap();
    assert_eq!(checker.least_distance(pass(0.1).motion()), None);
    assert_eq!(checker.allowed_contacts(pass(0.1).motion()), []);
    approx::assert_abs_diff_eq!(checker.allowed_contacts(pass(1.0).motion())[0].time(), 1.1, epsilon = 1e-5);
    assert!(checker.check(Motion::standing(&[f64::NAN, 0.0], 0.0, 0.0)).unwrap_err().is_unproven());
}
