//! Seeded robots, shapes and paths.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use proptest::prelude::ProptestConfig;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use spacetime_core::Trajectory;

use crate::{Mesh, Payload, PointCloud, Robot, RobotModel, Shape};

pub type Random = Xoshiro256PlusPlus;

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    ProptestConfig { cases, rng_seed, failure_persistence: None, max_shrink_iters: 0, ..Default::default() }
}

pub fn numbers<const N: usize>(random: &mut Random, low: f64, high: f64) -> [f64; N] {
    std::array::from_fn(|_| random.random_range(low..high))
}

pub fn rotation(random: &mut Random) -> UnitQuaternion<f64> {
    UnitQuaternion::from_scaled_axis(Vector3::from(numbers(random, -2.0, 2.0)))
}

/// A branching tree with every kind of joint and primitive.
pub fn random_urdf(random: &mut Random) -> String {
    let text = |values: [f64; 3]| values.map(|value| value.to_string()).join(" ");
    let mut urdf = String::from(r#"<robot name="tree"><link name="l0"/>"#);
    for i in 1..7 {
        let [a, b, c] = numbers(random, 0.01, 0.07);
        let shapes = [
            format!(r#"<sphere radius="{a}"/>"#),
            format!(r#"<box size="{a} {b} {}"/>"#, 4.0 * c),
            format!(r#"<cylinder radius="{}" length="{}"/>"#, a / 2.0, 4.0 * b),
        ];
        urdf += &format!(r#"<link name="l{i}">"#);
        for _ in 0..random.random_range(1..3) {
            let (xyz, rpy) = (text(numbers(random, -0.08, 0.08)), text(numbers(random, -2.0, 2.0)));
            let shape = &shapes[random.random_range(0..3)];
            urdf += &format!(
                r#"<collision><origin xyz="{xyz}" rpy="{rpy}"/><geometry>{shape}</geometry></collision>"#
            );
        }
        let kind = ["revolute", "continuous", "prismatic", "fixed"]
            [if i == 1 { 0 } else { random.random_range(0..4) }];
        let mimics = i == 4 && kind == "revolute";
        let mimic = if mimics { r#"<mimic joint="j1" multiplier="-1.5" offset="0.2"/>"# } else { "" };
        let parent = if random.random_bool(0.75) { i - 1 } else { random.random_range(0..i) };
        let [xyz, rpy, axis] = [0.3, 2.0, 1.0].map(|most| text(numbers(random, -most, most)));
        urdf += &format!(
            r#"</link><joint name="j{i}" type="{kind}"><parent link="l{parent}"/><child link="l{i}"/>
               <origin xyz="{xyz}" rpy="{rpy}"/><axis xyz="{axis}"/>
               <limit lower="-9" upper="9" velocity="2" effort="1"/>{mimic}</joint>"#
        );
    }
    urdf + "</robot>"
}

pub fn random_robot(random: &mut Random, name: &str, spread: f64) -> Robot {
    let base = Isometry3::from_parts(numbers::<3>(random, -spread, spread).into(), rotation(random));
    let builder = Robot::builder(name, &RobotModel::from_urdf_str(&random_urdf(random)).unwrap()).base(base);
    let builder =
        if random.random_bool(0.2) { builder.planar_base((-1.0, 1.0), (-1.0, 1.0)) } else { builder };
    let load =
        Payload { touches: vec!["l5".into()], ..Payload::new("load", "l6", random_shape(random, 0.08)) };
    builder.carry(load).build().unwrap()
}

pub fn random_shape(random: &mut Random, size: f64) -> Shape {
    let [a, b, c] = numbers(random, 0.0, 1.0).map(|share| size * (0.01 + share * share));
    match random.random_range(0..6) {
        0 => Shape::sphere(a),
        1 => Shape::cuboid([a, 2.0 * b, 4.0 * c]),
        2 => Shape::cylinder(a, 3.0 * b),
        3 => Shape::capsule(a, 3.0 * b),
        4 => {
            let corners = [[a, 0.0, 0.0], [0.0, b, 0.0], [0.0, 0.0, c], [-a, -b, -c]];
            Mesh::new(&corners, &[[0, 1, 2], [3, 1, 0], [3, 2, 1], [3, 0, 2]]).map(Shape::mesh)
        }
        _ => {
            let strip: Vec<_> = (0..14).map(|_| numbers(random, -0.5 * size, 1.5 * size)).collect();
            Mesh::new(&strip, &Vec::from_iter((0..12).map(|i| [i, i + 1, i + 2]))).map(Shape::mesh)
        }
    }
    .unwrap()
}

pub fn random_cloud(random: &mut Random, size: f64) -> Shape {
    let (count, radius) =
        ([1, 12, 60][random.random_range(0..3)], [0.0, 0.1 * size][random.random_range(0..2)]);
    Shape::points(PointCloud::new((0..count).map(|_| numbers(random, -0.5 * size, size)), radius).unwrap())
}

pub fn random_walls(random: &mut Random, size: f64) -> Shape {
    let map = crate::shape::sample_maps::random_map(random, 12, size / 6.0);
    Shape::map(map, random.random_range(0.0..size)).unwrap()
}

/// A few knots from `begin` on that wander `stride` each, joined by lines or splines.
pub fn random_path(
    random: &mut Random,
    dimension: usize,
    begin: f64,
    spread: f64,
    stride: f64,
) -> Trajectory {
    let count = [1, 2, 2, 3, 9][random.random_range(0..5)];
    let mut row = |most: f64| Vec::from_iter((0..dimension).map(|_| random.random_range(-most..most)));
    let (first, steps, velocities) =
        (row(spread), [(); 9].map(|()| row(stride)), [(); 9].map(|()| row(stride)));
    let positions =
        steps[..count].iter().map(|step| Vec::from_iter(first.iter().zip(step).map(|(a, b)| a + b)));
    let times = (0..count).map(|k| begin + (k as f64 + random.random_range(0.0..0.9)) * 1.5 / count as f64);
    let path = Trajectory::new(Vec::from_iter(times), positions).unwrap();
    if random.random_bool(0.3) { path.with_velocities(&velocities[..count]).unwrap() } else { path }
}
