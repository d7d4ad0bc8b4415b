//! Occupancy maps, against the same cells as boxes.

use nalgebra::{Isometry3, Point3, UnitQuaternion};
use rand::SeedableRng;
use spacetime_core::{Motion, Validity};

use super::fixtures::{blocks, gantry, gantry_with, world_of};
use super::random::*;
use crate::shape::sample_maps::{blocked_centres, drawn_map, random_map};
use crate::{Obstacle, Payload, Shape, World};

#[test]
fn a_map_is_its_cells() {
    let (mut free, mut blocked) = (0, 0);
    for seed in 0..16 {
        let random = &mut Random::seed_from_u64(seed);
        let (robot, map) = (random_robot(random, "own", 0.1), random_map(random, 70, 0.04));
        let tilt = if seed % 2 == 0 { UnitQuaternion::identity() } else { rotation(random) };
        let (pose, height) = (Isometry3::from_parts([0.1, 0.0, -0.2].into(), tilt), 0.4);
        let (mut boxes, cell) = (World::new(), Shape::cuboid([0.04, 0.04, height]).unwrap());
        for [x, y] in blocked_centres(&map) {
            let wall = Obstacle::builder("map", cell.clone())
                .position((pose * Point3::new(x, y, height / 2.0)).into())
                .orientation(tilt * UnitQuaternion::from_euler_angles(0.0, 0.0, map.origin()[2]));
            boxes.add_obstacle(wall.build().unwrap());
        }
        let walls = Obstacle::builder("map", Shape::map(map, height).unwrap());
        let walls = world_of(walls.position(pose.translation.into()).orientation(tilt));
        let checkers = [walls, boxes].map(|mut world| {
            world.allow_contact("own", "own");
            world.set_clearance([0.0, 0.0, 0.03][seed as usize % 3]).unwrap();
            world.checker(&robot)
        });
        for round in 0..20 {
            let path = random_path(random, robot.joint_names().len(), 0.0, 1.0, 0.3);
            match checkers.each_ref().map(|checker| checker.first_contact(path.motion())) {
                [None, None] => free += 1,
                [Some(a), Some(b)] if (a.time() - b.time()).abs() < 1e-3 => blocked += 1,
                contacts => panic!("seed {seed}: {contacts:?}"),
            }
            if round == 0 {
                let [a, b] =
                    checkers.each_ref().map(|checker| checker.least_distance(path.motion()).unwrap());
                approx::assert_abs_diff_eq!(a.metres(), b.metres(), epsilon = 2e-5);
            }
        }
    }
    assert!(free > 50 && blocked > 50, "{free} free, {blocked} blocked");
}

#[test]
fn a_wall_is_solid_up_to_its_height_and_has_no_seams() {
    let walls = Shape::map(drawn_map(1.0, &["###.", "####"]), 2.0).unwrap();
    let world = world_of(Obstacle::builder("map", walls));
    for shape in [Shape::sphere(0.0).unwrap(), Shape::mesh(blocks(0.01, &[[0, 0, 0]]))] {
        let checker = world.checker(&gantry_with(shape));
        let pass =
            |y: f64, z: f64| checker.first_contact(Motion::linear(&[0.0, 1.0], &[-1.0, y, z, 2.9, y, z]));
        assert!(pass(1.0, 1.0).is_some() && pass(1.0, 1.99).is_some());
        assert!(pass(1.0, 2.01).is_none() && pass(1.0, -0.01).is_none() && pass(2.01, 1.0).is_none());
        assert!(!checker.is_free(&[1.5, 0.5, 1.0], 0.0) && checker.is_free(&[3.5, 1.5, 1.0], 0.0));
    }
}

#[test]
fn a_cell_inside_a_link_touches_it_but_one_in_its_notch_does_not() {
    let robot = gantry_with(Shape::mesh(blocks(0.2, &[[0, 0, 0], [1, 0, 0], [0, 1, 0]])));
    let speck = Shape::map(drawn_map(0.002, &[&format!("#{}#", ".".repeat(999))]), 0.002).unwrap();
    let checker = world_of(Obstacle::builder("map", speck)).checker(&robot);
    assert!(!checker.is_free(&[-0.29, -0.09, -0.09], 0.0) && checker.is_free(&[-0.11, -0.11, 0.0], 0.0));
}

#[test]
fn a_map_may_be_empty_and_is_no_payload() {
    let shape = Shape::map(drawn_map(1.0, &[".."]), 1.0).unwrap();
    let checker =
        world_of(Obstacle::builder("map", shape.clone())).checker(&gantry_with(Shape::sphere(1.0).unwrap()));
    assert!(checker.is_free(&[0.0; 3], 0.0));
    assert_eq!(checker.least_distance(Motion::standing(&[0.0; 3], 0.0, 0.0)), None);
    let error = gantry().carrying(Payload::new("part", "tool", shape)).unwrap_err();
    assert!(error.to_string().contains("cannot carry a map"));
}
