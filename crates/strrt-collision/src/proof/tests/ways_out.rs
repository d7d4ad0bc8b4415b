//! The hints that lead out of a contact.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use spacetime_core::{Blocked, Motion, Trajectory, Validity};

use super::fixtures::*;
use crate::{BallObstacle, BallWorld, Obstacle, Shape};

/// Whether a line along x, at `offset` in y and z, is blocked, and free once it has moved as its way out says.
fn escapes(checker: &impl Validity, offset: [f64; 2]) -> bool {
    let mut ends = [-1.0, offset[0], offset[1], 1.0, offset[0], offset[1]];
    let mut slope = [0.0; 3];
    for _ in 0..4 {
        let motion = Motion::linear(&[0.0, 2.0], &ends);
        let Err(blocked) = checker.screen(motion) else { return slope != [0.0; 3] };
        let overlap = checker.way_out(motion, blocked, 0.0, &mut slope).unwrap();
        let push = (overlap.depth + 0.1) / (slope[1] * slope[1] + slope[2] * slope[2]);
        [1, 2, 4, 5].into_iter().for_each(|i| ends[i] += push * slope[i % 3]);
        assert!(ends[1] * offset[0] + ends[2] * offset[1] > 0.0 && ends[1].hypot(ends[2]) < 0.5, "{ends:?}");
    }
    false
}

#[test]
fn a_way_out_leads_past_a_sphere_on_the_near_side() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for drift in [0.0, 0.3, -0.5] {
        let path = Trajectory::new([0.0, 2.0], [[-drift, 0.0, 0.0], [drift, 0.0, 0.0]]).unwrap();
        let world = world_of(Obstacle::builder("ball", Shape::sphere(0.2).unwrap()).motion(path.clone()));
        let mut balls = BallWorld::new(3);
        balls.add(BallObstacle::sphere("ball", 0.2, path).unwrap()).unwrap();
        for _ in 0..20 {
            let (angle, distance) = (random.random_range(0.0..7.0f64), random.random_range(0.15..0.29));
            let offset = [distance * angle.cos(), distance * angle.sin()];
            assert!(escapes(&world.checker(&gantry_with(Shape::sphere(0.1).unwrap())), offset), "{offset:?}");
            assert!(escapes(&balls.checker("ball0", 0.1).unwrap(), offset), "{offset:?}");
        }
    }
}

#[test]
fn a_way_out_of_a_board_leads_back_to_the_side_that_one_comes_from() {
    let board =
        Obstacle::builder("board", Shape::cuboid([0.3, 0.02, 1.0]).unwrap()).position([0.8, 0.0, 0.0]);
    let (checker, swing) = (world_of(board).checker(&boom()), Motion::linear(&[0.0, 1.0], &[-0.2, 0.2]));
    let (blocked, mut slope) = (checker.screen(swing).unwrap_err(), [0.0]);
    for (from, sign) in [(0.0, -1.0), (1.0, 1.0)] {
        checker.way_out(swing, blocked, from, &mut slope).unwrap();
        assert!(sign * slope[0] > 0.0, "{slope:?} from {from}");
    }
}

#[test]
fn a_cause_from_elsewhere_has_no_way_out() {
    let checker = world_of(Obstacle::builder("ball", Shape::sphere(0.2).unwrap())).checker(&boom());
    let swing = Motion::linear(&[0.0, 1.0], &[0.0, 1.0]);
    for cause in [1, 1 << 16, 1 << 32, u64::MAX, u64::MAX << 16] {
        assert_eq!(checker.way_out(swing, Blocked::at(0.5).with_cause(cause), 0.0, &mut [0.0]), None);
    }
    assert_eq!(checker.way_out(swing, Blocked::at(0.5), 0.0, &mut [0.0]), None);
}
