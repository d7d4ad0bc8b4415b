//! Distances, gaps, and the contacts that a proof leaves out.

use spacetime_core::{Motion, Trajectory, Validity};

use super::fixtures::*;
use crate::{Distance, Obstacle, Robot, RobotModel, Shape, World};

#[test]
fn the_least_distance_is_found_between_knots() {
    let post = Obstacle::builder("post", Shape::mesh(blocks(0.2, &[[0; 3]]))).position([0.0, 1.4, 0.0]);
    let (mut world, swing) = (world_of(post), Motion::linear(&[0.0, 3.0], &[0.0, 3.0]));
    let nearest = world.checker(&boom()).least_distance(swing).unwrap();
    assert_eq!((nearest.body(), nearest.other()), ("crane/boom", "post"));
    approx::assert_abs_diff_eq!(nearest.metres(), 1.3 - 1f64.hypot(0.01), epsilon = Distance::TOLERANCE);
    approx::assert_abs_diff_eq!(nearest.time(), 1.57, epsilon = 0.02);
    assert_eq!(world.checker(&boom()).least_self_distance(swing), None);

    world.set_clearance(0.31).unwrap();
    let contact = world.checker(&boom()).contact(&[std::f64::consts::FRAC_PI_2], 0.0).unwrap();
    approx::assert_abs_diff_eq!(contact.gap().unwrap(), 0.3, epsilon = 1e-6);
    world.add_obstacle(
        Obstacle::builder("hit", Shape::sphere(0.1).unwrap()).position([0.0, 0.5, 0.0]).build().unwrap(),
    );
    assert_eq!(world.checker(&boom()).least_distance(swing).unwrap().metres(), 0.0);
}

#[test]
fn an_allowed_pair_is_told_only_where_it_is_used() {
    let ball =
        |name: &str, y: f64| Obstacle::builder(name, Shape::sphere(0.09).unwrap()).position([0.0, y, 0.0]);
    let mut world = world_of(ball("met", 0.5));
    world.add_obstacle(ball("missed", -0.5).build().unwrap());
    world.allow_contact("crane", "missed");
    world.allow_contact("met", "crane/boom");
    let contacts = world.checker(&boom()).allowed_contacts(Motion::linear(&[0.0, 3.0], &[0.0, 3.0]));
    assert_eq!(Vec::from_iter(contacts.iter().map(|contact| contact.other())), ["met"]);
    approx::assert_abs_diff_eq!(contacts[0].time(), 0.2f64.acos(), epsilon = 1e-4);
}

#[test]
fn what_runs_through_fixed_links_is_told() {
    let urdf = "<robot name='p'><link name='base'><collision><geometry><box size='.4 .4 .4'/></geometry></collision></link></robot>";
    let post = Robot::builder("post", &RobotModel::from_urdf_str(urdf).unwrap()).build().unwrap();
    let pass = |y: f64| Trajectory::new([0.0, 4.0], [[-2.0, y, 0.0], [2.0, y, 0.0]]).unwrap();
    for (y, count) in [(0.29, 2), (0.31, 0)] {
        let mut world = world_of(Obstacle::builder("floor", Shape::cuboid([9.0, 9.0, 0.1]).unwrap()));
        world.add_robot(gantry_with(Shape::sphere(0.1).unwrap()), pass(y)).unwrap();
        world.add_obstacle(
            Obstacle::builder("ball", Shape::sphere(0.1).unwrap()).motion(pass(-y)).build().unwrap(),
        );
        let contacts = world.fixed_link_contacts(&post, (0.0, f64::INFINITY));
        let names = Vec::from_iter(contacts.iter().map(|contact| (contact.body(), contact.other())));
        assert_eq!(names, [("post/base", "gantry/part"), ("post/base", "ball")][..count]);
    }
    assert_eq!(World::new().fixed_link_contacts(&boom(), (0.0, 1.0)), []);
}

#[test]
fn obstacles_are_near_only_while_both_exist() {
    let table = Obstacle::builder("table", Shape::mesh(blocks(0.2, &[[0; 3]]))).build().unwrap();
    let cup = Obstacle::builder("cup", Shape::cylinder(0.03, 0.1).unwrap()).position([0.05, 0.0, 0.152]);
    let cup = cup.active([(1.0, 2.0)]).build().unwrap();
    assert!(cup.is_near(&table, 1.0, 0.0021) && !cup.is_near(&table, 1.0, 0.0019));
    assert!(!table.is_near(&cup, 0.5, 1.0));
}
