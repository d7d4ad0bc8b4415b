//! The proof against an oracle that shares nothing with it: `k` for kinematics, parry for distances.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use parry3d_f64::math::Pose;
use parry3d_f64::shape::SharedShape;
use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use spacetime_core::{Motion, Trajectory, Validity};

use super::sweep::Sweep;
use super::window::Window;
use crate::rigid::{Rigid, Vector, turn};
use crate::simd::{LANES, Level};
use crate::soundness::UNSOUND;
use crate::{Checker, Mesh, Obstacle, Payload, Robot, RobotModel, Shape, ShapeKind, World};

type Random = Xoshiro256PlusPlus;

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(7);
    ProptestConfig { cases, rng_seed, failure_persistence: None, max_shrink_iters: 0, ..Default::default() }
}

fn numbers<const N: usize>(random: &mut Random, low: f64, high: f64) -> [f64; N] {
    std::array::from_fn(|_| random.random_range(low..high))
}

fn rotation(random: &mut Random) -> UnitQuaternion<f64> {
    UnitQuaternion::from_scaled_axis(Vector3::from(numbers(random, -2.0, 2.0)))
}

/// A branching tree with every kind of joint and primitive.
fn random_urdf(random: &mut Random) -> String {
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

fn random_robot(random: &mut Random, name: &str, spread: f64) -> Robot {
    let base = Isometry3::from_parts(numbers::<3>(random, -spread, spread).into(), rotation(random));
    let builder = Robot::builder(name, &RobotModel::from_urdf_str(&random_urdf(random)).unwrap()).base(base);
    let builder =
        if random.random_bool(0.2) { builder.planar_base((-1.0, 1.0), (-1.0, 1.0)) } else { builder };
    let load =
        Payload { touches: vec!["l5".into()], ..Payload::new("load", "l6", random_shape(random, 0.08)) };
    builder.carry(load).build().unwrap()
}

fn random_shape(random: &mut Random, size: f64) -> Shape {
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

/// A few knots from `begin` on that wander `stride` each, joined by lines or splines.
fn random_path(random: &mut Random, dimension: usize, begin: f64, spread: f64, stride: f64) -> Trajectory {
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

struct Case {
    robot: Robot,
    obstacles: Vec<Obstacle>,
    neighbour: (Robot, Trajectory),
    clearance: f64,
    epoch: f64,
}

impl Case {
    fn new(random: &mut Random) -> Self {
        let epoch = [0.0, -7.3, 1.8e9][random.random_range(0..3)];
        let obstacle = |i: usize| {
            let stride = [0.3, 3.0][random.random_range(0..2)];
            let (shape, path) = (random_shape(random, 0.25), random_path(random, 3, epoch, 0.8, stride));
            let mut builder = Obstacle::builder(format!("o{i}"), shape).orientation(rotation(random));
            if random.random_bool(0.5) {
                builder = builder.orientations(path.times().iter().map(|_| rotation(random)));
            }
            if random.random_bool(0.3) {
                let [from, length] = numbers(random, 0.0, 1.0);
                builder = builder.active([(epoch + from, epoch + from + length * length)]);
            }
            builder.motion(path).build().unwrap()
        };
        let (obstacles, other) = ((0..5).map(obstacle).collect(), random_robot(random, "other", 0.9));
        let path = random_path(random, other.joint_names().len(), epoch, 0.3, 0.6);
        let clearance = [0.0, 0.02][random.random_range(0..2)];
        Self {
            robot: random_robot(random, "own", 0.1),
            obstacles,
            neighbour: (other, path),
            clearance,
            epoch,
        }
    }

    fn checker(&self) -> Checker {
        let mut world = World::new();
        world.set_clearance(self.clearance).unwrap();
        self.obstacles.iter().for_each(|obstacle| world.add_obstacle(obstacle.clone()));
        world.add_robot(self.neighbour.0.clone(), self.neighbour.1.clone()).unwrap();
        world.checker(&self.robot)
    }

    fn motion(&self, random: &mut Random) -> Trajectory {
        let stride = [0.1, 0.8][random.random_range(0..2)];
        random_path(random, self.robot.joint_names().len(), self.epoch, 0.5, stride)
    }

    /// The least gap at `t`, beyond the clearance where that applies.
    fn gap(&self, path: &Trajectory, t: f64) -> f64 {
        let own = solids(&self.robot, &path.sample(t));
        let mut others: Vec<_> =
            solids(&self.neighbour.0, &self.neighbour.1.sample(t)).into_iter().flatten().collect();
        let present = self.obstacles.iter().filter(|obstacle| obstacle.is_active(t));
        others.extend(present.map(|obstacle| (obstacle.pose(t), obstacle.shape().clone())));
        let moving = own.iter().zip(&self.robot.0.parts).filter(|(_, part)| part.moves());
        let outward = moving.map(|(solids, _)| distance(solids, &others) - self.clearance);
        let inward =
            self.robot.0.self_pairs.iter().map(|pair| distance(&own[pair.parts[0]], &own[pair.parts[1]]));
        outward.chain(inward).fold(f64::INFINITY, f64::min)
    }
}

/// The shapes of each part, placed in the world.
fn solids(robot: &Robot, q: &[f64]) -> Vec<Vec<(Isometry3<f64>, Shape)>> {
    let (poses, links) = (robot.link_poses(q), robot.model().links());
    let of_links = links.iter().zip(&poses).filter(|(link, _)| !link.collisions.is_empty());
    let of_links = of_links
        .map(|(link, pose)| link.collisions.iter().map(|c| (pose * c.origin, c.shape.clone())).collect());
    let carrier = |name: &str| poses[links.iter().position(|link| link.name == name).unwrap()];
    of_links
        .chain(
            robot.payloads().iter().map(|load| vec![(carrier(&load.link) * load.origin, load.shape.clone())]),
        )
        .collect()
}

/// By parry, and capped at 1 cm beyond any clearance.
fn distance(a: &[(Isometry3<f64>, Shape)], b: &[(Isometry3<f64>, Shape)]) -> f64 {
    let pieces = |(pose, shape): &(Isometry3<f64>, Shape)| {
        let mut pose = Pose::from_parts(Rigid::from(pose).origin, turn(&pose.rotation));
        let shapes = match shape.kind() {
            ShapeKind::Sphere { radius } => vec![SharedShape::ball(*radius)],
            ShapeKind::Cuboid { size: [x, y, z] } => vec![SharedShape::cuboid(x / 2.0, y / 2.0, z / 2.0)],
            ShapeKind::Capsule { radius, length } => vec![SharedShape::capsule_z(length / 2.0, *radius)],
            ShapeKind::Cylinder { radius, length } => {
                pose.rotation *= crate::rigid::Rotation::from_rotation_x(std::f64::consts::FRAC_PI_2);
                vec![SharedShape::cylinder(length / 2.0, *radius)]
            }
            ShapeKind::Mesh(mesh) => {
                let corners = mesh
                    .triangles()
                    .iter()
                    .map(|t| t.map(|i| Vector::from_array(mesh.vertices()[i as usize])));
                corners.map(|[a, b, c]| SharedShape::triangle(a, b, c)).collect()
            }
        };
        shapes.into_iter().map(move |shape| (pose, shape.compute_bounding_sphere(&pose), shape))
    };
    let (b, mut least): (Vec<_>, f64) = (b.iter().flat_map(pieces).collect(), 0.03);
    for (pose, ball, shape) in a.iter().flat_map(pieces) {
        for other in b
            .iter()
            .filter(|other| ball.center.distance(other.1.center) < ball.radius + other.1.radius + 0.03)
        {
            least = least
                .min(parry3d_f64::query::distance(&pose, &*shape, &other.0, &*other.2).unwrap().distance);
        }
    }
    least
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn flat_kinematics_match_k(seed: u64) {
        let random = &mut Random::seed_from_u64(seed);
        let urdf = random_urdf(random);
        let robot = Robot::builder("tree", &RobotModel::from_urdf_str(&urdf).unwrap()).build().unwrap();
        let reference = {
            let file = tempfile::NamedTempFile::with_suffix(".urdf").unwrap();
            std::fs::write(&file, &urdf).unwrap();
            k::Chain::<f64>::from_urdf_file(&file).unwrap()
        };
        let q = Vec::from_iter(robot.joint_names().iter().map(|_| random.random_range(-3.0..3.0)));
        for (name, value) in robot.joint_names().iter().zip(&q) {
            reference.find(name).unwrap().set_joint_position(*value).unwrap();
        }
        reference.update_transforms();
        for (link, pose) in robot.model().links().iter().zip(robot.link_poses(&q)).skip(1) {
            let expected = reference.find(&link.joint.as_ref().unwrap().name).unwrap().world_transform().unwrap();
            approx::assert_abs_diff_eq!(pose.to_matrix().as_slice(), expected.to_matrix().as_slice(), epsilon = 1e-12);
        }
    }

    /// Every point of every part stays within the stated rounding of its place at the knots, and within
    /// both the scalar and the SIMD sag of its chord between them.
    #[test]
    fn lanes_match_scalar_kinematics_and_bound_the_sag(seed: u64) {
        let random = &mut Random::seed_from_u64(seed);
        let robot = random_robot(random, "own", 0.1);
        let (robot, n) = (&*robot.0, robot.joint_names().len());
        let (path, window) = (random_path(random, n, 0.0, 20.0, 3.0), Window::even(0.0, 1.5, 0, LANES - 1));
        let place = |part: usize, point: Vector, t: f64| {
            let mut frames = Vec::new();
            robot.chain.frames(&path.sample(t), &mut frames);
            frames[robot.parts[part].frame].apply(robot.parts[part].centre + point)
        };
        for level in [Level::new(), Level::fallback()] {
            let mut sweep = Sweep::default();
            sweep.fill(level, robot, path.motion(), &window, Vector::ZERO);
            for (i, k) in (0..robot.parts.len()).flat_map(|i| (0..LANES - 1).map(move |k| (i, k))) {
                let (part, rows, from, to) = (&robot.parts[i], &sweep.parts[i], window.times[k], window.times[k + 1]);
                let centre = Vector::from_array(rows.centre.map(|row| row.0[k].into()));
                prop_assert!(centre.distance(place(i, Vector::ZERO, from)) <= sweep.rounding.into());

                let (lane, share) = (random.random_range(0..LANES), random.random_range(0.0..1.0));
                let point = Vector::from_array(part.cover.centres.map(|row| row.0[lane].into())) + Vector::X * f64::from(part.cover.outer.0[lane]);
                let stray = place(i, point, from).lerp(place(i, point, to), share).distance(place(i, point, from + share * (to - from)));
                let mut deviation = vec![0.0; n];
                path.motion().deviation(from, to, &mut deviation);
                prop_assert!(stray <= robot.chain.sag(&part.levers, &path.sample(from), &path.sample(to), &deviation) + 1e-12);
                prop_assert!(stray <= rows.sag.0[k].into());
            }
        }
    }

    #[test]
    fn spheres_hold_their_shapes(seed: u64) {
        let random = &mut Random::seed_from_u64(seed);
        for part in &random_robot(random, "own", 0.1).0.parts {
            for (solid, _) in part.solids.iter().cycle().zip(0..200) {
                let piece = std::iter::successors(Some(solid.root()), |piece| {
                    let children: Vec<_> = solid.children(*piece).collect();
                    children.get(random.random_range(0..children.len().max(1))).copied()
                });
                let convex = solid.convex(piece.last().unwrap());
                let [a, b] = [(); 2].map(|()| Vector::from_array(numbers(random, -1.0, 1.0)).normalize());
                let [a, b] = [a, b].map(|direction| convex.support(Level::new(), direction) + direction * convex.padding);
                let point = solid.offset.apply(a.lerp(b, random.random_range(-0.3f64..1.0).max(0.0))) - part.centre;
                let cover = &part.cover;
                let excess = |i: usize| point.distance(Vector::from_array(cover.centres.map(|row| row.0[i].into()))) - f64::from(cover.outer.0[i]);
                prop_assert!((0..LANES).any(|i| excess(i) < 1e-7) && point.length() < f64::from(part.radius) + 1e-7);
            }
        }
    }
}

/// Free means free under dense exact checks; blocked means a real contact at the time given; and no
/// instruction set sees it otherwise.
#[test]
fn verdicts_agree_with_dense_exact_checks() {
    let (mut free, mut blocked, mut close) = (0, 0, 0);
    for seed in 0..std::env::var("STRRT_TEST_CASES").map_or(120, |cases| cases.parse().unwrap()) {
        let random = &mut Random::seed_from_u64(seed);
        let case = Case::new(random);
        let (checker, scalar) = (case.checker(), super::kernels::scalar(case.checker()));
        for _ in 0..3 {
            let path = case.motion(random);
            let (begin, mut end) = (case.epoch + random.random_range(-0.2..0.7), case.epoch + 1.6);
            let motion = path.motion().during(begin, end);
            let verdict = checker.check(motion);
            if let Err(contact) = verdict {
                blocked += 1;
                let t = contact.time().unwrap();
                // A shape wholly inside a closed link is a contact too, which the oracle cannot see.
                let is_inside = checker.contact(&path.sample(t), t).unwrap().to_string().contains("load");
                assert!(
                    (begin..=end).contains(&t) && (case.gap(&path, t) < 1.4e-4 || is_inside),
                    "seed {seed}"
                );
                // The hardest motions to get right end just short of a contact.
                end = checker.first_contact(motion).map_or(end, |first| first.time() - 2e-6);
            }
            if verdict.is_ok() != scalar.check(motion).is_ok() {
                let t =
                    verdict.or(scalar.check(motion)).err().map_or(begin, |contact| contact.time().unwrap());
                assert!(
                    verdict.is_err() && case.gap(&path, t) > 3e-5,
                    "seed {seed}: the instruction sets disagree"
                );
            }
            if end > begin {
                let least = (0..=300)
                    .map(|i| case.gap(&path, begin + (end - begin) * f64::from(i) / 300.0))
                    .fold(1.0, f64::min);
                assert!(least > if verdict.is_ok() { 3.9e-5 } else { 0.0 }, "seed {seed}: a gap of {least}");
                (free, close) = (free + usize::from(verdict.is_ok()), close + usize::from(least < 1e-3));
            }
        }
    }
    assert!(free > 30 && blocked > 30 && close > 30, "{free} free, {blocked} blocked, {close} close");
}

fn boom() -> Robot {
    let urdf = r#"<robot name="crane"><link name="mast"/>
        <link name="boom"><collision><origin xyz="0.5 0 0"/><geometry><box size="1 0.02 0.02"/></geometry></collision></link>
        <joint name="slew" type="continuous"><parent link="mast"/><child link="boom"/><axis xyz="0 0 1"/></joint></robot>"#;
    Robot::builder("crane", &RobotModel::from_urdf_str(urdf).unwrap()).build().unwrap()
}

fn world_of(obstacle: crate::ObstacleBuilder) -> World {
    let mut world = World::new();
    world.add_obstacle(obstacle.build().unwrap());
    world
}

#[test]
fn nothing_is_too_thin_too_fast_or_too_brief() {
    let speck = Obstacle::builder("speck", Shape::sphere(0.0).unwrap());
    let shot = Trajectory::new([5000.0, 5000.001], [[0.8, 0.0, -500.0], [0.8, 0.0, 500.0]]).unwrap();
    let wait = Motion::standing(&[0.0], 0.0, f64::INFINITY);
    let contact = world_of(speck.clone().motion(shot)).checker(&boom()).first_contact(wait).unwrap();
    assert_eq!((contact.body(), contact.other()), ("crane/boom", "speck"));
    approx::assert_abs_diff_eq!(contact.time(), 5000.0005, epsilon = 2e-6);

    let flash = world_of(speck.position([0.8, 0.0, 0.0]).active([(1e6, 1e6)])).checker(&boom());
    assert_eq!(flash.check(wait).unwrap_err().time(), Some(1e6));
    assert!(flash.check(wait.during(0.0, 999_999.999)).is_ok());
}

#[test]
fn a_tenth_of_a_millimetre_is_contact() {
    for (gap, is_free) in [(3e-5, false), (1.3e-4, true)] {
        let floor = Obstacle::builder("floor", Shape::cuboid([9.0, 9.0, 1.0]).unwrap()).position([
            0.0,
            0.0,
            -0.51 - gap,
        ]);
        let (checker, swing) = (world_of(floor).checker(&boom()), Motion::linear(&[0.0, 9.0], &[0.0, 30.0]));
        assert_eq!(checker.check(swing).is_ok(), is_free);
        assert_eq!(checker.first_contact(swing), None);
    }
}

#[test]
fn a_mesh_is_its_triangles() {
    let corners = [[9.0, 0.0, -3.0], [-9.0, 9.0, -3.0], [-9.0, -9.0, -3.0], [0.0, 0.0, 9.0]];
    let tent = Mesh::new(&corners, &[[0, 1, 3], [1, 2, 3], [2, 0, 3], [2, 1, 0]]).unwrap();
    let checker = world_of(Obstacle::builder("tent", Shape::mesh(tent))).checker(&boom());
    assert!(checker.check(Motion::linear(&[0.0, 1.0], &[0.0, 6.0])).is_ok());
}

#[test]
fn allowed_pairs_may_touch_and_blockers_tell_how_long_they_stay() {
    let post = Obstacle::builder("post", Shape::sphere(0.1).unwrap()).position([0.5, 0.0, 0.0]);
    let mut world = world_of(post.active([(1.0, 4.0)]));
    assert_eq!(world.checker(&boom()).blocked_until(&[0.0], 2.0), 4.0);
    world.allow_contact("post", "crane/mast");
    assert!(!world.checker(&boom()).is_free(&[0.0], 2.0));
    world.allow_contact("post", "crane/boom");
    assert!(world.checker(&boom()).is_free(&[0.0], 2.0));
}

#[test]
fn malformed_motions_are_blocked() {
    let checker = World::new().checker(&boom());
    assert!(checker.is_free(&[0.0], 0.0));
    assert!(
        !checker.is_free(&[f64::NAN], 0.0)
            && !checker.is_free(&[0.0], f64::NAN)
            && !checker.is_free(&[0.0, 0.0], 0.0)
    );
    assert!(checker.check(Motion::linear(&[1.0, 0.0], &[0.0, 1.0])).is_err());
    let spin = |radians: f64| checker.check(Motion::linear(&[0.0, 1.0], &[0.0, radians]));
    assert!(spin(1e3).is_ok() && spin(1e7).is_err());
    // Knots elsewhere earn a wild piece no more patience.
    let times = Vec::from_iter((0..10_000).map(f64::from));
    let angles = Vec::from_iter(times.iter().map(|t| if *t < 5.0 { 0.0 } else { 1e7 }));
    let contact = checker.first_contact(Motion::linear(&times, &angles)).unwrap();
    assert_eq!((contact.other(), contact.time()), (UNSOUND, 4.0));
}

#[test]
fn a_time_that_stands_for_never_can_still_be_judged() {
    let post = Obstacle::builder("post", Shape::sphere(0.1).unwrap()).position([0.5, 0.0, 0.0]);
    let checker = world_of(post.active([(0.0, 1e18)])).checker(&boom());
    assert!(checker.check(Motion::standing(&[1.0], 0.0, f64::INFINITY)).is_ok());
    assert!(checker.is_free(&[0.0], checker.settles_at()) && !checker.is_free(&[0.0], 1e18));
}

#[test]
fn a_geared_joint_does_not_wrap_and_a_locked_robot_still_blocks() {
    let gears = |ratio: f64| {
        let urdf = format!(
            r#"<robot name="gears"><link name="a"/><link name="b"/>
               <link name="c"><collision><geometry><sphere radius="0.3"/></geometry></collision></link>
               <joint name="drive" type="continuous"><parent link="a"/><child link="b"/></joint>
               <joint name="gear" type="continuous"><parent link="a"/><child link="c"/>
               <mimic joint="drive" multiplier="{ratio}"/></joint></robot>"#
        );
        Robot::builder("gears", &RobotModel::from_urdf_str(&urdf).unwrap())
    };
    assert_eq!(
        [-2.0, 0.5].map(|ratio| gears(ratio).build().unwrap().coordinates()[0].wraps()),
        [true, false]
    );
    let mut world = World::new();
    world.add_fixed_links(&gears(1.0).lock("drive", 0.0).build().unwrap());
    assert!(!world.checker(&boom()).is_free(&[0.0], 0.0));
}
