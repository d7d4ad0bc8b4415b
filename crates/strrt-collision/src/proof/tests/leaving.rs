//! Leaving a start inside the clearance.

use rand::{RngExt, SeedableRng};
use spacetime_core::{Motion, Screened, Trajectory, Validity};

use super::fixtures::{gantry_with, world_of};
use super::oracle::{distance, solids};
use super::random::*;
use crate::{BallObstacle, BallWorld, Obstacle, Shape, Uncertainty};

/// Whether a ball of no size may follow these heights over a floor, with a clearance of 0.1: for planning and for
/// judging. Both kinds of world must agree.
fn may_follow(heights: &[f64], uncertainty: Option<Uncertainty>) -> [bool; 2] {
    let (robot, start) = (gantry_with(Shape::sphere(0.0).unwrap()), [0.0, 0.0, 0.04]);
    let floor =
        Obstacle::builder("floor", Shape::cuboid([9.0, 9.0, 1.0]).unwrap()).position([0.0, 0.0, -0.5]);
    let mut solids = world_of(floor.clearance(0.1));
    let mut floor =
        BallObstacle::cuboid("floor", [9.0, 9.0, 1.0], Trajectory::new([0.0], [[0.0, 0.0, -0.5]]).unwrap())
            .unwrap();
    if let Some(uncertainty) = uncertainty {
        assert!(solids.set_uncertainty("floor", uncertainty));
        floor = floor.with_uncertainty(uncertainty);
    }
    let mut balls = BallWorld::new(3);
    balls.add(floor.with_clearance(0.1).unwrap()).unwrap();
    assert!(!solids.checker(&robot).is_free(&start, 0.0));
    solids.allow_leaving(&robot, &start, 0.0).unwrap();
    balls.allow_leaving("ball", &start, 0.0).unwrap();
    let (solids, balls) = (solids.checker(&robot), balls.checker("ball", 0.0).unwrap());

    let times = Vec::from_iter((0..heights.len()).map(|k| k as f64));
    let path =
        Trajectory::new(times.clone(), times.iter().zip(heights).map(|(t, z)| [0.02 * t, 0.0, *z])).unwrap();
    let motion = path.motion().during(0.0, f64::INFINITY);
    let verdicts = [solids.check(motion).is_ok(), solids.first_contact(motion).is_none()];
    assert_eq!(verdicts, [balls.check(motion).is_ok(), balls.first_contact(motion).is_none()], "{heights:?}");
    assert!(
        solids.screen(motion).map_or(!verdicts[0], |screened| verdicts[0] || screened != Screened::Proven)
    );
    verdicts
}

#[test]
fn a_gap_may_stay_or_grow_until_it_is_regained() {
    for heights in [&[0.04][..], &[0.04, 0.04, 0.07], &[0.04, 0.5, 0.101], &[0.06, 0.2]] {
        assert_eq!(may_follow(heights, None), [true; 2], "{heights:?}");
    }
    for heights in [
        &[0.039][..],
        &[0.04, 0.0398, 0.5],
        &[0.04, 0.08, 0.0798, 0.5],
        &[0.04, 0.5, 0.0999, 0.5],
        &[0.5, 0.09],
    ] {
        assert_eq!(may_follow(heights, None), [false; 2], "{heights:?}");
    }
}

#[test]
fn losses_within_the_tolerance_do_not_add_up() {
    assert_eq!(may_follow(&[0.05, 0.04999], None), [false, true]);
    let creeping = Vec::from_iter((0..20).map(|k| 0.05 - 1e-5 * f64::from(k)));
    assert_eq!(may_follow(&creeping, None), [false; 2]);
}

#[test]
fn a_growing_margin_must_be_outrun() {
    let uncertainty = Uncertainty::new(0.0, 0.02, 0.02).ok();
    assert_eq!(may_follow(&[0.04, 0.061, 0.061], uncertainty), [true; 2]);
    assert_eq!(may_follow(&[0.04, 0.059, 0.5], uncertainty), [false; 2]);
}

#[test]
fn a_contact_cannot_be_left() {
    let robot = gantry_with(Shape::sphere(0.1).unwrap());
    let mut world = world_of(Obstacle::builder("post", Shape::sphere(0.1).unwrap()).clearance(0.1));
    world.allow_leaving(&robot, &[0.19, 0.0, 0.0], 0.0).unwrap();
    assert!(
        world.checker(&robot).check(Motion::linear(&[0.0, 1.0], &[0.19, 0.0, 0.0, 1.0, 0.0, 0.0])).is_err()
    );
    assert!(world.allow_leaving(&robot, &[0.0], 0.0).is_err());
    assert!(world.allow_leaving(&robot, &[0.0; 3], f64::NAN).is_err());
}

/// What is passed never shrinks under dense exact checks, and what is refused does.
#[test]
fn verdicts_agree_with_dense_exact_checks() {
    const CLEARANCE: f64 = 0.02;
    let (mut left, mut refused) = (0, 0);
    for seed in 0..400 {
        let random = &mut Random::seed_from_u64(seed);
        let robot = random_robot(random, "own", 0.1);
        let start = vec![0.0; robot.joint_names().len()];
        let near =
            robot.link_pose("l3", &start).unwrap() * nalgebra::Point3::from(numbers(random, -0.12, 0.12));
        let shape = if seed % 4 == 0 { random_cloud(random, 0.04) } else { random_shape(random, 0.05) };
        let obstacle = Obstacle::builder("o", shape).position(near.into()).orientation(rotation(random));
        let obstacle = obstacle.clearance(CLEARANCE).build().unwrap();
        let mut world = crate::World::new();
        world.add_obstacle(obstacle.clone());
        world.allow_contact("own", "own");
        let was_free = world.checker(&robot).is_free(&start, 0.0);
        world.allow_leaving(&robot, &start, 0.0).unwrap();
        let checker = world.checker(&robot);
        if was_free || !checker.is_free(&start, 0.0) {
            continue;
        }
        for _ in 0..3 {
            let end = Vec::from_iter(start.iter().map(|_| random.random_range(-0.2..0.2)));
            let path = Trajectory::new([0.0, 1.0], [&start, &end]).unwrap();
            let (mut best, mut worst_dip) = (vec![0f64; robot.0.parts.len()], 0f64);
            for t in (0..=200).map(|k| f64::from(k) / 200.0) {
                let parts = solids(&robot, &path.sample(t)).into_iter().zip(&robot.0.parts).zip(&mut best);
                for ((solids, _), best) in parts.filter(|((_, part), _)| part.moves()) {
                    let gap = distance(&solids, &[(obstacle.pose(t), obstacle.shape().clone())], CLEARANCE);
                    (worst_dip, *best) = (worst_dip.max(*best - gap), best.max(gap));
                }
            }
            let (verdict, contact) = (checker.check(path.motion()), checker.first_contact(path.motion()));
            assert!(!verdict.is_err_and(|blocked| blocked.is_unproven()), "seed {seed}");
            assert!(verdict.is_err() || (worst_dip < 5e-5 && contact.is_none()), "seed {seed}: {worst_dip}");
            assert!(
                if contact.is_none() { worst_dip < 1.2e-4 } else { worst_dip > 0.0 },
                "seed {seed}: {worst_dip}"
            );
            *(if verdict.is_ok() { &mut left } else { &mut refused }) += 1;
        }
    }
    assert!(left > 30 && refused > 30, "{left} left, {refused} refused");
}
