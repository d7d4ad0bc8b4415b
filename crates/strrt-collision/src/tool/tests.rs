use nalgebra::{Isometry3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spacetime_core::{GoalSampler, Trajectory};

use super::*;
use crate::{Axis, Obstacle, PoseGoal, Robot, RobotModel, Shape};

/// An arm with a slide below two turning joints, a mimic and skewed axes, on a mobile base.
fn crane() -> Robot {
    let joints = [
        ("revolute", "0 0 0.4", "0 0 1", ""),
        ("revolute", "0.1 0 0.3", "0 1 0.2", ""),
        ("prismatic", "0.3 0 0", "1 0 0", ""),
        ("revolute", "0.2 0.1 0", "1 0 0", ""),
        ("revolute", "0.2 0 0.1", "0 1 0", r#"<mimic joint="j1" multiplier="-1.5" offset="0.1"/>"#),
        ("revolute", "0.1 0 0", "0 1 0", ""),
        ("fixed", "0.1 0.05 0.1", "0 0 1", ""),
    ];
    let joint = |(i, (kind, xyz, axis, more)): (usize, (&str, &str, &str, &str))| {
        format!(
            r#"<link name="l{0}"/><joint name="j{i}" type="{kind}"><parent link="l{i}"/><child link="l{0}"/>
               <origin xyz="{xyz}"/><axis xyz="{axis}"/><limit lower="-5" upper="5" velocity="2" effort="1"/>{more}</joint>"#,
            i + 1
        )
    };
    let body = String::from_iter(joints.into_iter().enumerate().map(joint));
    let model = RobotModel::from_urdf_str(&format!(r#"<robot name="crane"><link name="l0"/>{body}</robot>"#));
    Robot::builder("crane", &model.unwrap()).planar_base((-5.0, 5.0), (-5.0, 5.0)).build().unwrap()
}

fn tool() -> Tool {
    Tool::new(&crane(), "l7").unwrap()
}

/// Three knots over two seconds, with the link's pose at each millisecond by another route.
fn played(values: &[[f64; 8]], is_smooth: bool) -> (Trajectory, Vec<Isometry3<f64>>) {
    let straight = Trajectory::new([0.0, 0.75, 2.0], &values[..3]).unwrap();
    let curve = if is_smooth { straight.with_velocities(&values[3..]).unwrap() } else { straight };
    let robot = crane();
    let link = robot.model().links().iter().position(|link| link.name == "l7").unwrap();
    let poses = (0..=2000).map(|k| robot.link_poses(&curve.sample(f64::from(k) / 1e3))[link]).collect();
    (curve, poses)
}

fn knots(size: f64) -> impl Strategy<Value = Vec<[f64; 8]>> {
    prop::collection::vec(prop::array::uniform8(-size..size), 6)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..ProptestConfig::with_cases(40) })]

    #[test]
    fn a_speed_limit_is_kept_just_above_the_top_speed_only(values in knots(1.0), is_smooth: bool) {
        let (curve, poses) = played(&values, is_smooth);
        let steps = poses.windows(2).map(|pair| (pair[1].translation.vector - pair[0].translation.vector).norm());
        let top = 1e3 * steps.fold(0.0, f64::max);
        let fault = |limit| LinkSpeed { tool: tool(), limit }.fault(curve.motion(), Rigour::JUDGING);
        prop_assert!(fault(0.9999 * top).is_some());
        prop_assert!(fault(1.02 * top).is_none());
    }

    #[test]
    fn a_move_that_takes_its_least_time_is_slow_enough(values in knots(1.0)) {
        let speed = LinkSpeed { tool: tool(), limit: 0.5 };
        let time = speed.least_time(&values[0], &values[1]);
        let fault = |time| speed.fault(Trajectory::new([0.0, time], &values[..2]).unwrap().motion(), Rigour::PLANNING);
        prop_assert!(fault(1.01 * time).is_none() && fault(0.98 * time).is_some());
    }

    #[test]
    fn a_tilt_limit_is_kept_just_above_the_greatest_tilt_only(values in knots(0.3), is_smooth: bool) {
        let (curve, poses) = played(&values, is_smooth);
        let most = poses.iter().map(|pose| (pose * Vector3::z()).z.acos()).fold(0.0, f64::max);
        let fault = |limit| Upright::new(tool(), [0.0, 0.0, 2.0], limit).unwrap().fault(curve.motion(), Rigour::JUDGING);
        prop_assert!(fault(0.9999 * most).is_some());
        prop_assert!(fault(1.0001 * most).is_none());
    }

    #[test]
    fn a_projected_configuration_is_upright(values in knots(1.0)) {
        let (upright, mut q) = (Upright::new(tool(), [0.0, 0.0, 1.0], 0.02).unwrap(), values[0]);
        prop_assert!(upright.project(&mut q) && upright.tilt(&q) <= 0.01);
    }

    #[test]
    fn a_line_on_a_turning_carrier_is_left_when_dense_samples_say(values in knots(0.001), is_smooth: bool) {
        let (curve, poses) = played(&values, is_smooth);
        let path = Trajectory::new([0.0, 1.0, 2.0], [[0.0; 3], [0.0, 5e-4, 0.0], [0.0; 3]]).unwrap();
        let turns = [0.0, 4e-4, -4e-4].map(|yaw| nalgebra::UnitQuaternion::from_euler_angles(0.0, 0.0, yaw));
        let carrier = Obstacle::builder("c", Shape::sphere(0.1).unwrap()).motion(path).orientations(turns).build().unwrap();
        let anchor = Anchor { carrier: Some(carrier.clone()), pose: poses[0], hold: Hold::Full };
        let off = poses.iter().enumerate().position(|(k, pose)| {
            let error = pose.translation.vector - (carrier.pose(k as f64 / 1e3) * poses[0]).translation.vector;
            (error - Vector3::z() * error.z.clamp(0.0, 0.1)).norm() > 1.00001e-3
        });
        let fault = Line::new(&anchor, [0.0, 0.0, 0.1]).fault(&tool(), curve.motion(), Rigour::JUDGING);
        prop_assert_eq!(fault.is_some(), off.is_some());
        prop_assert!(fault.zip(off).is_none_or(|(t, k)| (t - k as f64 / 1e3).abs() < 2e-3));
    }

    #[test]
    fn a_free_axis_and_a_box_of_tolerances_are_met(values in knots(1.0), spin in -3.0..3.0) {
        let (tool, wanted) = (tool(), tool().pose(&values[0]) * Isometry3::new(Vector3::x() * 0.04, Vector3::z() * spin));
        let goal = PoseGoal::builder(tool.robot(), "l7", wanted.translation.into()).orientation(wanted.rotation);
        let goal = goal.position_tolerances([0.05, 1e-4, 1e-4]).free_axis(Axis::Z).build().unwrap();
        let near = Vec::from_iter(values[0].iter().zip(values[1]).map(|(q, off)| q + 0.1 * off));
        let q = goal.sample(0.0, Some(&near), &mut || 0.5).unwrap();
        let local = wanted.inv_mul(&tool.pose(&q));
        prop_assert!(local.translation.x.abs() <= 0.05 && local.translation.y.hypot(local.translation.z) < 2e-4);
        prop_assert!((local * Vector3::z()).z > 0.002f64.cos());
        let (distance, angle) = Line::new(&goal.anchor(&q, 0.0), [0.0; 3]).miss(&tool, &q, 0.0);
        prop_assert!(distance < 2e-4 && angle < 2e-3);
    }
}
