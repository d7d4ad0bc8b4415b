//! The proof against an oracle that shares nothing with it: `k` for kinematics, parry for distances.

use nalgebra::Isometry3;
use parry3d_f64::math::Pose;
use parry3d_f64::shape::SharedShape;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use spacetime_core::{Screened, Trajectory, Validity};

use super::random::*;
use crate::proof::samples::{Samples, VALUE_ROUNDING, sample};
use crate::proof::sweep::Sweep;
use crate::proof::window::Window;
use crate::rigid::{Rigid, Vector, turn};
use crate::shape::hull::Hull;
use crate::shape::sample_maps::blocked_centres;
use crate::simd::{LANES, Level};
use crate::{Checker, Obstacle, Robot, RobotModel, Shape, ShapeKind, Uncertainty, World};

struct Case {
    robot: Robot,
    obstacles: Vec<Obstacle>,
    neighbour: (Robot, Trajectory),
    clearance: f64,
    /// Of the neighbour, and of the first two obstacles.
    uncertainty: Uncertainty,
    epoch: f64,
}

impl Case {
    fn new(random: &mut Random) -> Self {
        let epoch = [0.0, -7.3, 1.8e9][random.random_range(0..3)];
        // Many obstacles are indexed in another way than few.
        let count = [4, 4, 12][random.random_range(0..3)];
        let obstacle = |i: usize| {
            let stride = [0.3, 3.0][random.random_range(0..2)];
            let shape =
                [random_shape, random_cloud, random_shape, random_walls, random_cloud][i % 5](random, 0.25);
            let path = random_path(random, 3, epoch, 0.8, stride);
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
        let (obstacles, other) = ((0..count).map(obstacle).collect(), random_robot(random, "other", 0.9));
        let path = random_path(random, other.joint_names().len(), epoch, 0.3, 0.6);
        let clearance = [0.0, 0.02][random.random_range(0..2)];
        let ([seen, rate], cap) = (numbers(random, 0.0, 0.6), [0.0, 0.1][random.random_range(0..2)]);
        Self {
            uncertainty: Uncertainty::new(epoch + seen, rate, cap).unwrap(),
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
        assert!(["other", "o0", "o1"].iter().all(|name| world.set_uncertainty(name, self.uncertainty)));
        world.checker(&self.robot)
    }

    fn motion(&self, random: &mut Random) -> Trajectory {
        let stride = [0.1, 0.8][random.random_range(0..2)];
        random_path(random, self.robot.joint_names().len(), self.epoch, 0.5, stride)
    }

    /// The least gap at `t`, beyond the clearance where that applies.
    fn gap(&self, path: &Trajectory, t: f64) -> f64 {
        let own = solids(&self.robot, &path.sample(t));
        let (neighbour, margin) = (&self.neighbour.0, self.uncertainty.margin(t));
        let links = solids(neighbour, &self.neighbour.1.sample(t)).into_iter().zip(&neighbour.0.parts);
        let mut others = Vec::from_iter(links.map(|(solids, part)| (solids, part.moves())));
        let present = self.obstacles.iter().enumerate().filter(|(_, obstacle)| obstacle.is_active(t));
        others
            .extend(present.map(|(i, obstacle)| (vec![(obstacle.pose(t), obstacle.shape().clone())], i < 2)));
        let moving = own.iter().zip(&self.robot.0.parts).filter(|(_, part)| part.moves());
        let outward = moving.flat_map(|(solids, _)| {
            others.iter().map(move |(other, is_uncertain)| {
                let needed = self.clearance + if *is_uncertain { margin } else { 0.0 };
                distance(solids, other, needed + 0.01) - needed
            })
        });
        let inward = self
            .robot
            .0
            .self_pairs
            .iter()
            .map(|pair| distance(&own[pair.parts[0]], &own[pair.parts[1]], 0.01));
        outward.chain(inward).fold(f64::INFINITY, f64::min)
    }
}

/// The shapes of each part, placed in the world.
pub fn solids(robot: &Robot, q: &[f64]) -> Vec<Vec<(Isometry3<f64>, Shape)>> {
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

/// By parry, and capped at `most`.
pub fn distance(a: &[(Isometry3<f64>, Shape)], b: &[(Isometry3<f64>, Shape)], most: f64) -> f64 {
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
            ShapeKind::Points(cloud) => {
                let centres = cloud.points().iter().copied().map(Vector::from_array);
                centres.map(|centre| SharedShape::capsule(centre, centre, cloud.radius())).collect()
            }
            ShapeKind::Map { map, height } => {
                let (half, turn) =
                    (map.resolution() / 2.0, crate::rigid::Rotation::from_rotation_z(map.origin()[2]));
                let wall = |[x, y]: [f64; 2]| {
                    let cell = pose * Pose::from_parts(Vector::new(x, y, height / 2.0), turn);
                    (cell, SharedShape::cuboid(half, half, height / 2.0))
                };
                return blocked_centres(map).into_iter().map(wall).collect();
            }
        };
        Vec::from_iter(shapes.into_iter().map(|shape| (pose, shape)))
    };
    let pieces = |solid| {
        pieces(solid).into_iter().map(|(pose, shape)| (pose, shape.compute_bounding_sphere(&pose), shape))
    };
    let (b, mut least): (Vec<_>, f64) = (b.iter().flat_map(pieces).collect(), most);
    for (pose, ball, shape) in a.iter().flat_map(pieces) {
        for other in b
            .iter()
            .filter(|other| ball.center.distance(other.1.center) < ball.radius + other.1.radius + most)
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
            sweep.place_from(level, robot, 0);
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

    /// Lines and splines, with a few knots or many, inside the window or not.
    #[test]
    fn samples_bound_any_curve(seed: u64) {
        let random = &mut Random::seed_from_u64(seed);
        for _ in 0..20 {
            let (path, [begin, length]) = (random_path(random, 3, 0.0, 5.0, 2.0), numbers(random, -0.3, 1.3));
            let window = Window::even(begin, begin + length.max(0.0), 0, random.random_range(1..LANES));
            let mut samples = [Samples::default(); 3];
            sample(fearless_simd::Fallback::new(), &window, path.motion(), &[], &mut samples);
            for (k, step) in (0..LANES - 1).flat_map(|k| (0..=20).map(move |step| (k, step))) {
                let share = f64::from(step) / 20.0;
                let q = path.sample(window.times[k] + share * (window.times[k + 1] - window.times[k]));
                for (Samples { values, strays, size, .. }, q) in samples.iter().zip(q) {
                    let line = f64::from(values.0[k]) * (1.0 - share) + f64::from(values.0[k + 1]) * share;
                    let stray = if step % 20 == 0 { 0.0 } else { strays.0[k] };
                    prop_assert!((q - line).abs() <= f64::from(stray + VALUE_ROUNDING * size));
                }
            }
        }
    }

    #[test]
    fn a_hull_knows_its_furthest_point(seed: u64) {
        let random = &mut Random::seed_from_u64(seed);
        let spiral = |i: i32| [f64::from(i).sin(), (f64::from(i) / 40.0).cos(), f64::from(i) / 500.0];
        let points = Vec::from_iter((0..random.random_range(1..=1024)).map(|i| spiral(i).map(|x| x as f32)));
        let hull = Hull::new(&points);
        for _ in 0..50 {
            let way = Vector::from_array(numbers(random, -1.0, 1.0)).normalize();
            let most = points.iter().map(|point| way.dot(point.map(f64::from).into())).fold(f64::MIN, f64::max);
            approx::assert_abs_diff_eq!(way.dot(hull.furthest(Level::new(), way)), most, epsilon = 1e-6);
        }
    }

    /// Every configuration in a free cell of a chart keeps the pair apart.
    #[test]
    fn charts_hold_no_contact(seed: u64) {
        let random = &mut Random::seed_from_u64(seed);
        let robot = random_robot(random, "own", 0.1);
        let (charted, mut plain) = (World::new().checker(&robot), World::new().checker(&robot));
        plain.setting.self_pairs.iter_mut().for_each(|pair| pair.chart = None);
        for _ in 0..200 {
            let path = random_path(random, robot.joint_names().len(), 0.0, 4.0, 0.2);
            prop_assert!(charted.check(path.motion()).is_err() || plain.first_contact(path.motion()).is_none());
        }
    }

    #[test]
    fn spheres_hold_their_shapes(seed: u64) {
        let random = &mut Random::seed_from_u64(seed);
        for part in &random_robot(random, "own", 0.1).0.parts {
            for (solid, _) in part.solids.iter().cycle().zip(0..200) {
                let piece = std::iter::successors(Some(solid.root()), |piece| {
                    let mut children = Vec::new();
solid.for_children(*piece, |child| children.push(child));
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
    let (mut free, mut blocked, mut close, mut screened) = (0, 0, 0, 0);
    for seed in 0..std::env::var("STRRT_TEST_CASES").map_or(120, |cases| cases.parse().unwrap()) {
        let random = &mut Random::seed_from_u64(seed);
        let case = Case::new(random);
        let (checker, scalar) = (case.checker(), crate::proof::kernels::scalar(case.checker()));
        for _ in 0..3 {
            let path = case.motion(random);
            let (begin, mut end) = (case.epoch + random.random_range(-0.2..0.7), case.epoch + 1.6);
            let motion = path.motion().during(begin, end);
            let verdict = checker.check(motion);
            match checker.screen(motion) {
                Ok(Screened::Proven) => assert!(verdict.is_ok(), "seed {seed}"),
                Ok(_) => {}
                Err(contact) => {
                    let t = contact.time().unwrap();
                    assert!(verdict.is_err() && !checker.is_free(&path.sample(t), t), "seed {seed}");
                    screened += 1;
                }
            }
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
    assert!(screened > blocked * 4 / 5, "{screened} of {blocked} refused at a glance");
}
