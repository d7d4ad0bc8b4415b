//! Point clouds, against the same points as spheres.

use nalgebra::{Isometry3, Point3};
use rand::{RngExt, SeedableRng};
use spacetime_core::{Motion, Validity};

use super::fixtures::{blocks, gantry, gantry_with, world_of};
use super::oracle::{distance, solids};
use super::random::*;
use crate::{Obstacle, Payload, PointCloud, Shape, World};

#[test]
fn a_cloud_is_its_spheres() {
    let (mut free, mut blocked) = (0, 0);
    for seed in 0..12 {
        let random = &mut Random::seed_from_u64(seed);
        let (robot, radius) = (random_robot(random, "own", 0.1), [0.0, 0.01][seed as usize % 2]);
        // A tilted sheet, a heap in one place, a run that closes in on it, and a far stray.
        let (tilt, heap) = (rotation(random), numbers(random, -0.6, 0.6));
        let sheet = |[x, y]: [f64; 2]| <[f64; 3]>::from(tilt * Point3::new(x, y, 0.35));
        let mut points = Vec::from_iter((0..3000).map(|_| sheet(numbers(random, -0.5, 0.5))));
        points.extend([heap; 100]);
        points.extend((0..100).map(|k| heap.map(|x| x + 0.1 * 0.7f64.powi(k))));
        points.push([90.0, 0.0, 0.0]);
        let mut spheres = World::new();
        for point in &points {
            spheres.add_obstacle(
                Obstacle::builder("p", Shape::sphere(radius).unwrap()).position(*point).build().unwrap(),
            );
        }
        let mut cloud =
            world_of(Obstacle::builder("p", Shape::points(PointCloud::new(points, radius).unwrap())));
        cloud.allow_contact("own", "own");
        spheres.allow_contact("own", "own");
        let (cloud, spheres) = (cloud.checker(&robot), spheres.checker(&robot));
        for _ in 0..20 {
            let path = random_path(random, robot.joint_names().len(), 0.0, 1.0, 0.3);
            match [&cloud, &spheres].map(|checker| checker.first_contact(path.motion())) {
                [None, None] => free += 1,
                [Some(a), Some(b)] if (a.time() - b.time()).abs() < 1e-3 => blocked += 1,
                contacts => panic!("seed {seed}: {contacts:?}"),
            }
        }
    }
    assert!(free > 40 && blocked > 40, "{free} free, {blocked} blocked");
}

#[test]
fn a_point_inside_a_link_touches_it_but_one_in_its_notch_does_not() {
    let robot = gantry_with(Shape::mesh(blocks(0.2, &[[0, 0, 0], [1, 0, 0], [0, 1, 0]])));
    for (point, is_free) in [([0.29, 0.09, 0.09], false), ([0.11, 0.11, 0.0], true)] {
        let others = (0..40).map(|k| [1.0, f64::from(k), 0.0]);
        let cloud = PointCloud::new(others.chain([point]), 0.001).unwrap();
        let checker = world_of(Obstacle::builder("scan", Shape::points(cloud))).checker(&robot);
        assert_eq!(checker.is_free(&[0.0; 3], 0.0), is_free);
    }
}

#[test]
fn missing_returns_are_skipped_and_bad_values_refused() {
    let empty = PointCloud::new([[f64::NAN, 0.0, 0.0], [0.0, f64::INFINITY, 0.0]], 1.0).unwrap();
    assert!(empty.points().is_empty());
    let shape = Shape::points(empty);
    let checker =
        world_of(Obstacle::builder("scan", shape.clone())).checker(&gantry_with(Shape::sphere(1.0).unwrap()));
    assert!(checker.is_free(&[0.0; 3], 0.0));
    assert_eq!(checker.least_distance(Motion::standing(&[0.0; 3], 0.0, 0.0)), None);
    assert!(PointCloud::new([[1e8, 0.0, 0.0]], 0.0).is_err() && PointCloud::new([], -1.0).is_err());
    let error = gantry().carrying(Payload::new("part", "tool", shape)).unwrap_err();
    assert!(error.to_string().contains("cannot carry a point cloud"));
}

#[test]
fn just_the_robots_own_points_are_removed() {
    let mut removed = 0;
    for seed in 0..20 {
        let random = &mut Random::seed_from_u64(seed);
        let robot = random_robot(random, "own", 0.1);
        let q = Vec::from_iter(robot.joint_names().iter().map(|_| random.random_range(-0.3..0.3)));
        let pose = Isometry3::from_parts(numbers::<3>(random, -0.1, 0.1).into(), rotation(random));
        let cloud = PointCloud::new((0..1000).map(|_| numbers(random, -0.4, 0.4)), 0.01).unwrap();
        let (kept, links) =
            (cloud.without_robot(&pose, &robot, &q, 0.05).unwrap(), solids(&robot, &q).concat());
        let is_far = |point: &&[f64; 3]| {
            let sphere = (pose * nalgebra::Translation3::from(**point), Shape::sphere(0.01).unwrap());
            distance(&links, &[sphere], 0.06) > 0.05
        };
        assert!(kept.points().iter().eq(cloud.points().iter().filter(is_far)), "seed {seed}");
        removed += cloud.points().len() - kept.points().len();
    }
    assert!(removed > 300, "{removed}");
}
