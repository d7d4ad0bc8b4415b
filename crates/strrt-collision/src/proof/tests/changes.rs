//! A world that changes between checkers, and bodies that are uncertain.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use spacetime_core::{Motion, Trajectory, Validity};

use super::fixtures::{gantry_with, world_of};
use super::random::*;
use crate::{Obstacle, Shape, Uncertainty, World};

#[test]
fn a_kept_index_follows_every_change() {
    let (random, robot) = (&mut Random::seed_from_u64(1), gantry_with(Shape::sphere(0.02).unwrap()));
    let post = |i: usize, random: &mut Random| {
        let builder = Obstacle::builder(i.to_string(), Shape::sphere(0.1).unwrap());
        builder.position(numbers(random, -1.0, 1.0)).build().unwrap()
    };
    let (mut world, mut kept) = (World::new(), 0);
    world.replace_obstacles((0..600).map(|i| post(i, random)));
    let mut last = world.checker(&robot);
    for round in 0..30 {
        world.replace_obstacles((0..8).map(|_| post(random.random_range(0..650), random)));
        world.remove(&random.random_range(0..600).to_string());
        world.allow_contact("gantry", random.random_range(0..6000).to_string());
        world.set_clearance(if round < 20 { 0.0 } else { 0.05 }).unwrap();
        let (checker, fresh) =
            (world.checker(&robot), World { memo: Default::default(), ..world.clone() }.checker(&robot));
        kept += usize::from(Arc::ptr_eq(&checker.fixtures.0[0].0, &last.fixtures.0[0].0));
        for q in (0..300).map(|_| numbers::<3>(random, -1.0, 1.0)) {
            assert_eq!(checker.is_free(&q, 0.0), fresh.is_free(&q, 0.0), "round {round}");
        }
        last = checker;
    }
    assert!((20..30).contains(&kept), "{kept}");
}

#[test]
fn a_margin_reaches_a_waiting_robot_on_time_and_stops_at_its_cap() {
    let robot = gantry_with(Shape::sphere(0.1).unwrap());
    let person = Obstacle::builder("person", Shape::sphere(0.1).unwrap()).clearance(0.05);
    let checker = world_of(person.uncertainty(Uncertainty::new(2.0, 0.1, 0.5).unwrap())).checker(&robot);
    let waits = |x: f64| checker.first_contact(Motion::standing(&[x, 0.0, 0.0], 0.0, f64::INFINITY));
    let contact = waits(0.55).unwrap();
    approx::assert_abs_diff_eq!(contact.time(), 5.0, epsilon = 1e-4);
    approx::assert_abs_diff_eq!(contact.clearance().unwrap(), 0.35, epsilon = 1e-5);
    assert_eq!((waits(0.7501), waits(0.7499).is_some()), (None, true));
    assert_eq!(
        (checker.settles_at(), checker.blocked_until(&[0.55, 0.0, 0.0], 6.0)),
        (7f64.next_up(), f64::INFINITY)
    );
    let nearest = checker.least_distance(Motion::standing(&[0.55, 0.0, 0.0], 0.0, 9.0)).unwrap();
    approx::assert_abs_diff_eq!(nearest.metres(), 0.35, epsilon = 1e-5);
    // Backing off at the very rate keeps the gap for the whole way.
    let retreat = Trajectory::new([2.0, 7.0], [[0.25001, 0.0, 0.0], [0.75001, 0.0, 0.0]]).unwrap();
    assert_eq!(checker.first_contact(retreat.motion()), None);
}

#[test]
fn an_uncertainty_must_make_sense() {
    for [seen_at, rate, cap] in
        [[f64::NAN, 1.0, 1.0], [0.0, -1.0, 1.0], [0.0, 1.0, f64::INFINITY], [0.0, 1e-300, 1.0]]
    {
        assert!(Uncertainty::new(seen_at, rate, cap).is_err());
    }
    assert_eq!(Uncertainty::new(0.0, 0.0, 1.0).unwrap().margin(f64::INFINITY), 0.0);
}
