//! Discs on occupancy maps.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use spacetime_core::{Motion, Trajectory, Validity};

use super::tests::random_path;
use super::{BallObstacle, BallWorld};
use crate::shape::sample_maps::{blocked_centres, drawn_map, random_map};
use crate::{OccupancyMap, Uncertainty};

fn world_of(map: OccupancyMap) -> BallWorld {
    let mut world = BallWorld::new(2);
    world.add(BallObstacle::map("map", map, Trajectory::new([0.0], [[0.0; 2]]).unwrap()).unwrap()).unwrap();
    world
}

#[test]
fn verdicts_and_distances_agree_with_every_cell() {
    let (mut free, mut blocked) = (0, 0);
    for seed in 0..60 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (map, radius) = (random_map(random, 60, 0.1), [0.0, 0.03, 0.25][seed as usize % 3]);
        let (cells, (sin, cos)) = (blocked_centres(&map), map.origin()[2].sin_cos());
        let place = if seed % 4 == 0 {
            random_path(random, 2, 0.1, 0.0)
        } else {
            Trajectory::new([0.0], [[0.3, -0.2]]).unwrap()
        };
        let uncertainty = Uncertainty::new(0.5, 0.05, [0.0, 0.1][seed as usize % 2]).unwrap();
        let mut world = BallWorld::new(2);
        world
            .add(BallObstacle::map("map", map, place.clone()).unwrap().with_uncertainty(uncertainty))
            .unwrap();
        let checker = world.checker("disc", radius).unwrap();
        for _ in 0..8 {
            let path = random_path(random, 2, 2.5, 0.0);
            let distance = |t: f64| {
                let (q, at) = (path.sample(t), place.sample(t));
                let to_cell = |cell: &[f64; 2]| {
                    let [x, y] = [0, 1].map(|i| q[i] - at[i] - cell[i]);
                    let [x, y] =
                        [cos * x + sin * y, cos * y - sin * x].map(|off| (off.abs() - 0.05).max(0.0));
                    x.hypot(y)
                };
                cells.iter().map(to_cell).fold(f64::INFINITY, f64::min) - radius
            };
            let (motion, begin) = (path.motion(), path.start_time());
            let first = checker.first_contact(motion).map(|contact| contact.time());
            let found = checker.check(motion).err().map(|blocked| blocked.time().unwrap());
            assert_eq!(first.is_some(), found.is_some(), "seed {seed}");
            assert!(
                [first, found].iter().flatten().all(|t| distance(*t) < uncertainty.margin(*t) + 1e-6),
                "seed {seed}"
            );
            let end = first.map_or(path.end_time(), |t| t - 3e-6);
            let times = (0..=60).map(|i| begin + (end - begin) * f64::from(i) / 60.0);
            assert!(end < begin || times.clone().all(|t| distance(t) > uncertainty.margin(t)), "seed {seed}");
            if first.is_some() {
                blocked += 1;
                continue;
            }
            let nearest = checker.least_distance(motion).unwrap();
            approx::assert_abs_diff_eq!(nearest.metres(), distance(nearest.time()), epsilon = 1e-9);
            assert!(times.map(distance).all(|metres| metres > nearest.metres() - 2e-5), "seed {seed}");
            free += 1;
        }
    }
    assert!(free > 100 && blocked > 100, "{free} free, {blocked} blocked");
}

#[test]
fn a_point_finds_no_seam_between_cells() {
    let map = drawn_map(1.0, &["#..##", ".#.#.", "..###"]);
    let checker = world_of(map).checker("point", 0.0).unwrap();
    for ends in [[0.5, 1.5, 1.5, 2.5], [3.2, 1.0, 3.8, 1.0], [3.0, -1.0, 3.0, 0.9], [3.5, 1.5, 3.5, 1.5]] {
        assert!(checker.first_contact(Motion::linear(&[0.0, 1.0], &ends)).is_some(), "{ends:?}");
    }
    assert!(checker.check(Motion::linear(&[0.0, 1.0], &[2.5, 1.1, 2.5, 9e6])).is_ok());
}

#[test]
fn a_disc_just_fits_a_door() {
    let world = world_of(drawn_map(0.25, &["#########..#########"]));
    let through = Motion::linear(&[0.0, 1.0], &[2.5, -3.0, 2.5, 3.0]);
    assert!(world.checker("disc", 0.25).unwrap().first_contact(through).is_none());
    assert!(world.checker("disc", 0.249_999).unwrap().check(through).is_ok());
    let wide = world.checker("disc", 0.250_001).unwrap();
    assert!(wide.first_contact(through).is_some());
    assert_eq!(wide.blocked_until(&[2.5, 0.1], 0.0), f64::INFINITY);
}

#[test]
fn a_disc_leaves_a_wall_but_comes_no_nearer_to_the_next() {
    let mut world = world_of(drawn_map(
        0.1,
        &["....................#", "....................#", "#####################"],
    ));
    world.set_clearance(0.1).unwrap();
    world.allow_leaving("disc", &[0.2, 0.2], 0.0).unwrap();
    let checker = world.checker("disc", 0.05).unwrap();
    for (to, is_valid) in [([0.2, 1.0], true), ([1.8, 0.2], true), ([1.91, 0.2], false), ([1.0, 0.19], false)]
    {
        let ends = [0.2, 0.2, to[0], to[1]];
        let motion = Motion::linear(&[0.0, 1.0], &ends);
        assert_eq!(
            [checker.check(motion).is_ok(), checker.first_contact(motion).is_none()],
            [is_valid; 2],
            "{to:?}"
        );
    }
}

#[test]
fn a_map_may_be_empty_but_must_be_sound() {
    let checker = world_of(drawn_map(1.0, &[".."])).checker("disc", 5.0).unwrap();
    assert!(checker.is_free(&[0.0; 2], 0.0));
    assert_eq!(checker.least_distance(Motion::standing(&[0.0; 2], 0.0, 0.0)), None);
    for (size, resolution, yaw, cause) in [
        ([0, 1], 1.0, 0.0, "1 to 65535 a side"),
        ([20_000, 20_000], 1.0, 0.0, "at most 100000000"),
        ([2, 1], 1.0, 0.0, "needs 2 × 1"),
        ([1, 1], 0.0, 0.0, "resolution"),
        ([1, 1], 1.0, f64::NAN, "origin"),
    ] {
        let error = OccupancyMap::new(size, resolution, [0.0, 0.0, yaw], &[true]).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert!(
        BallObstacle::map("map", drawn_map(1.0, &["#"]), Trajectory::new([0.0], [[0.0; 3]]).unwrap())
            .is_err()
    );
}
