use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spacetime_core::{GoalSampler, Trajectory};

use super::*;
use crate::{Obstacle, Robot, RobotBuilder, RobotModel, Shape};

const TCP: &str = "panda_hand_tcp";

fn panda() -> RobotBuilder {
    static MODEL: std::sync::OnceLock<RobotModel> = std::sync::OnceLock::new();
    let urdf = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/robots/panda/panda.urdf");
    Robot::builder("panda", MODEL.get_or_init(|| RobotModel::load(urdf).unwrap()))
}

fn dice() -> impl FnMut() -> f64 {
    let mut state = 1u64;
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::with_cases(120) })]

    #[test]
    fn the_pose_of_any_configuration_is_found_again(shares in prop::array::uniform11(0.0..1.0), kind in 0..4) {
        let base = Isometry3::new(Vector3::new(1.0, -2.0, 0.5), Vector3::new(0.1, 0.2, 0.9));
        let (builder, link) = match kind {
            0 => (panda(), TCP),
            1 => (panda().planar_base((-3.0, 3.0), (0.0, 2.0)).limit("panda_joint1", -0.5, 0.5), TCP),
            2 => (panda().lock("panda_joint3", 0.4).lock("panda_joint5", -1.0), TCP),
            _ => (panda().joints(["panda_joint1", "panda_finger_joint1"]), "panda_rightfinger"),
        };
        let robot = builder.base(base).build().unwrap();
        let ranges = robot.coordinates();
        let q: Vec<_> = ranges.iter().zip(shares).map(|(c, s)| c.lower() + s * (c.upper() - c.lower())).collect();
        let index = robot.model().links().iter().position(|known| known.name == link).unwrap();
        let wanted = robot.link_poses(&q)[index];
        let goal = PoseGoal::builder(&robot, link, wanted.translation.into()).orientation(wanted.rotation);
        let (found, _) = goal.build().unwrap().find((0.0, 0.0), &mut dice()).unwrap();
        let reached = robot.link_poses(&found)[index];
        prop_assert!((reached.translation.vector - wanted.translation.vector).norm() <= 1e-4);
        prop_assert!(reached.rotation.angle_to(&wanted.rotation) <= 1e-3);
        prop_assert!(found.iter().zip(ranges).all(|(q, range)| range.contains(*q, 0.0)));
    }
}

#[test]
fn a_tolerance_brings_a_pose_within_reach() {
    let robot = panda().joints(["panda_joint1"]).build().unwrap();
    let at = robot.link_poses(&[1.0])[robot.model().links().iter().position(|l| l.name == TCP).unwrap()];
    let tilted = UnitQuaternion::from_euler_angles(0.3, 0.0, 0.0) * at.rotation;
    let goal = PoseGoal::builder(&robot, TCP, at.translation.into()).orientation(tilted);
    let failure = goal.clone().build().unwrap().find((0.0, 0.0), &mut dice()).unwrap_err();
    assert!(!failure.is_proven() && failure.to_string().contains("rad"), "{failure}");
    let (q, _) = goal.orientation_tolerance(0.4).build().unwrap().find((0.0, 0.0), &mut dice()).unwrap();
    assert!((q[0] - 1.0).abs() < 1e-2);
}

#[test]
fn a_pose_rides_on_its_obstacle_while_that_exists() {
    let robot = panda().build().unwrap();
    let belt = Trajectory::new([0.0, 6.0], [[0.5, -3.0, 0.2], [0.5, 3.0, 0.2]]).unwrap();
    let part = Obstacle::builder("part", Shape::sphere(0.01).unwrap()).motion(belt).active([(0.0, 3.2)]);
    let goal = PoseGoal::builder(&robot, TCP, [0.0, 0.0, 0.1]).on(&part.build().unwrap()).build().unwrap();
    let (q, t) = goal.find((0.0, f64::INFINITY), &mut dice()).unwrap();
    assert!(goal.moves() && (2.0..=3.2).contains(&t) && !goal.contains(&q, t - 0.01));
    assert!(goal.sample(3.1, Some(&q), &mut dice()).is_some());
    assert!(goal.sample(3.3, Some(&q), &mut dice()).is_none());
    assert!(goal.find((4.0, 5.0), &mut dice()).unwrap_err().is_proven());
}

#[test]
fn nonsense_is_refused() {
    let robot = panda().build().unwrap();
    let to = |link: &str, x: f64| PoseGoal::builder(&robot, link, [x, 0.0, 0.3]);
    for (builder, why) in [
        (to("panda_hand_tpc", 0.5), TCP),
        (to("panda_link0", 0.5), "no coordinate"),
        (to(TCP, f64::NAN), "position"),
        (to(TCP, 0.5).position_tolerance(0.0), "tolerance"),
        (to(TCP, 0.5).near([0.0]), "each coordinate"),
    ] {
        let error = builder.build().unwrap_err().to_string();
        assert!(error.contains(why), "{error}");
    }
    assert!(to(TCP, 2.0).build().unwrap().find((0.0, 0.0), &mut dice()).unwrap_err().is_proven());
}
