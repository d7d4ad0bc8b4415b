//! A robot's known motion, which often comes from a log.

use std::f64::consts::{PI, TAU};

use spacetime_core::Trajectory;
use strrt_collision::{JointKind, Robot};
use strrt_tasks::Body;
use strrt_tasks::error::{Error, Result};

use super::document::MotionDoc;
use super::files::Files;
use super::{motion, urdf};

/// How far a recorded motion may pass a joint limit without remark, in metres or radians.
const RECORDING_SLACK: f64 = 0.01;
/// This far beyond a limit it can only be a slip, and one whose wild swings would take long to prove.
const ABSURD: f64 = 100.0;
/// So is a swing that large at this many metres or radians a second, also in a joint that has no range.
const ABSURD_SPEED: f64 = 1000.0;

pub(super) fn load(doc: &MotionDoc, name: &str, body: &Body, files: &mut Files<'_>) -> Result<Trajectory> {
    let mut trajectory = motion::of_robot(doc, name, &body.joint_names(), files)?;
    let turning = match body {
        Body::Urdf(robot) => Vec::from_iter((0..trajectory.dimension()).filter(|i| turns_fully(robot, *i))),
        _ => Vec::new(),
    };
    match (doc.unwrap, body) {
        (Some(true), _) if turning.is_empty() => {
            return Err(Error::at(
                "unwrap",
                "is for joints that can turn by more than a full turn, and there are none",
            ));
        }
        (Some(true), _) => trajectory = unwrapped(&trajectory, &turning)?,
        (None, Body::Urdf(robot)) if doc.plan.is_none() => {
            if let Some(doubt) = turning.iter().find_map(|i| doubt_about_wrapping(robot, &trajectory, *i)) {
                files.warn(format_args!("trajectory of {name}"), &doubt);
            }
        }
        _ => {}
    }
    review(name, body, &trajectory, files)?;
    Ok(trajectory)
}

/// Whether the coordinate is an angle that a driver may report within one turn.
fn turns_fully(robot: &Robot, i: usize) -> bool {
    let (range, name) = (robot.coordinates()[i], &robot.joint_names()[i]);
    let kind = robot.model().joints().find(|joint| joint.name == *name).map(|joint| joint.kind);
    range.wraps()
        || kind == Some(JointKind::Continuous)
        || kind == Some(JointKind::Revolute) && range.upper() - range.lower() > TAU + RECORDING_SLACK
}

/// A wrapped angle stays within one turn, and jumps by more than half of one.
fn doubt_about_wrapping(robot: &Robot, trajectory: &Trajectory, i: usize) -> Option<String> {
    let (angles, times) = (Vec::from_iter(trajectory.positions().map(|q| q[i])), trajectory.times());
    let is_within = |lowest: f64| angles.iter().all(|q| (q - lowest - PI).abs() <= PI + RECORDING_SLACK);
    // A joint with a range may well swing that far, unless it cannot be so fast.
    let allowed = robot.max_velocity()[i].filter(|_| !robot.coordinates()[i].wraps()).unwrap_or(0.0);
    let jumps = |k: &usize| (angles[*k] - angles[k - 1]).abs() > PI.max(allowed * (times[*k] - times[k - 1]));
    let k = (1..times.len()).find(jumps).filter(|_| is_within(-PI) || is_within(0.0))?;
    Some(format!(
        "`{}` goes from {} to {} by t={}, which is read as the long way round. If the log wraps its angles, \
         add `unwrap: true`; if not, `unwrap: false`",
        robot.joint_names()[i],
        angles[k - 1],
        angles[k],
        times[k]
    ))
}

/// Adds whole turns to these coordinates, so that each step goes the short way round.
fn unwrapped(trajectory: &Trajectory, coordinates: &[usize]) -> Result<Trajectory> {
    let mut rows = Vec::from_iter(trajectory.positions().map(<[f64]>::to_vec));
    for k in 1..rows.len() {
        for &i in coordinates {
            rows[k][i] += TAU * ((rows[k - 1][i] - rows[k][i]) / TAU).round();
        }
    }
    let straight = Trajectory::new(trajectory.times(), rows)?;
    Ok(match trajectory.velocities() {
        Some(velocities) => straight.with_velocities(velocities)?,
        None => straight,
    })
}

/// A known motion is a fact, limits or not; but one in degrees would put the robot somewhere else.
fn review(name: &str, body: &Body, trajectory: &Trajectory, files: &mut Files) -> Result<()> {
    let Body::Urdf(robot) = body else { return Ok(()) };
    let outside = trajectory.positions().zip(trajectory.times()).filter_map(|(q, t)| {
        let i =
            q.iter().zip(robot.coordinates()).position(|(q, range)| !range.contains(*q, RECORDING_SLACK))?;
        Some((q, format!("{} is at {} at t={t}, outside its limits", robot.joint_names()[i], q[i])))
    });
    let mut first = None;
    for (q, what) in outside {
        if urdf::looks_like_degrees(body, q) {
            return Err(Error::new(what).hint(urdf::DEGREES));
        }
        if q.iter().zip(robot.coordinates()).any(|(q, range)| !range.contains(*q, ABSURD)) {
            return Err(Error::new(what).hint("are all values in radians and metres?"));
        }
        first.get_or_insert(what);
    }
    if let Some(what) = first {
        files.warn(format_args!("trajectory of {name}"), &what);
    }
    refuse_wild_swings(trajectory, robot.joint_names())
}

fn refuse_wild_swings(trajectory: &Trajectory, joints: &[String]) -> Result<()> {
    let (motion, mut strays) = (trajectory.motion(), vec![0.0; joints.len()]);
    for (k, times) in trajectory.times().windows(2).enumerate() {
        let (from, to) = (times[0], times[1]);
        motion.deviation(from, to, &mut strays);
        let swing = |i: usize| (motion.knot(k + 1)[i] - motion.knot(k)[i]).abs() + strays[i];
        if let Some(i) = (0..joints.len()).find(|i| swing(*i) > ABSURD.max(ABSURD_SPEED * (to - from))) {
            let what = format!("{} swings by up to {:.0} between t={from} and t={to}", joints[i], swing(i));
            return Err(Error::new(what).hint("are all values in radians, metres and seconds?"));
        }
    }
    Ok(())
}
