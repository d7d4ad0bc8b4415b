//! The robots of a scene.

use spacetime_core::{Coordinate, Trajectory};
use strrt_collision::{Obstacle, Shape};
use strrt_tasks::{Body, CellRobot as SceneRobot};

use super::document::{BallDoc, RobotDoc};
use super::files::Files;

use super::limits::{self, LimitsFile};
use super::problem::Reader;
use super::values::{self, forbid};
use super::{motion, problem, urdf};
use strrt_tasks::error::{Error, Result, Within};

const MAX_DIMENSION: usize = 256;
/// How far a recorded motion may pass a joint limit without remark, in metres or radians.
const RECORDING_SLACK: f64 = 0.01;
/// This far beyond a limit it can only be a slip, and one whose wild swings would take long to prove.
const ABSURD: f64 = 100.0;
/// So is a swing that large at this many metres or radians a second, also in a joint that has no range.
const ABSURD_SPEED: f64 = 1000.0;

pub(super) fn load(doc: &RobotDoc, obstacles: &[Obstacle], files: &mut Files) -> Result<SceneRobot> {
    let limits = doc.joint_limits.as_ref().filter(|_| doc.urdf.is_some());
    let limits = limits.map(|name| LimitsFile::load(name, files)).transpose().within("joint_limits")?;
    let body = match (&doc.urdf, &doc.ball) {
        (Some(file), None) => {
            let robot = urdf::load(doc, file, limits.as_ref(), files)?;
            require_dimension(robot.joint_names().len())?;
            Body::Urdf(robot)
        }
        (None, Some(ball)) => {
            let keys = [
                ("srdf", doc.srdf.is_some()),
                ("base", doc.base.is_some()),
                ("joints", doc.joints.is_some()),
                ("locked", doc.locked.is_some()),
                ("planar_base", doc.planar_base.is_some()),
                ("group", doc.group.is_some()),
                ("payloads", doc.payloads.is_some()),
                ("joint_limits", doc.joint_limits.is_some()),
                ("position_limits", doc.position_limits.is_some()),
            ];
            forbid(&keys, "is only for a robot with a `urdf`")?;
            ball_body(ball).within("ball")?
        }
        (Some(_), Some(_)) => return Err(Error::at("ball", "give `urdf` or `ball`, not both")),
        (None, None) => return Err(Error::new("needs the key `urdf` or `ball`")),
    };
    let joint_names = body.joint_names();
    match &doc.trajectory {
        Some(known) => {
            let keys = [
                ("start", doc.start.is_some()),
                ("start_state", doc.start_state.is_some()),
                ("start_time", doc.start_time.is_some()),
                ("start_velocity", doc.start_velocity.is_some()),
                ("goal", doc.goal.is_some()),
                ("goals", doc.goals.is_some()),
            ];
            forbid(&keys, "is for a robot to plan, but this one has a `trajectory`")?;
            let trajectory = motion::of_robot(known, &doc.name, &joint_names, files).within("trajectory")?;
            review(&doc.name, &body, &trajectory, files).within("trajectory")?;
            SceneRobot::known(&doc.name, body, trajectory)
        }
        None if doc.start.is_none()
            && doc.start_state.is_none()
            && doc.goal.is_none()
            && doc.goals.is_none() =>
        {
            Err(Error::new(
                "needs `start` and `goal` to be planned, or a `trajectory` if its motion is known",
            ))
        }
        None => {
            let space = limits::space(doc, &body, &joint_names, limits.as_ref())?;
            let mut reader = Reader { body: &body, names: &joint_names, obstacles, files };
            reader.planned(doc, space)
        }
    }
}

fn require_dimension(dimension: usize) -> Result<()> {
    if !(1..=MAX_DIMENSION).contains(&dimension) {
        return Err(Error::new(format!("has {dimension} coordinates, but needs 1 to {MAX_DIMENSION}")));
    }
    Ok(())
}

fn ball_body(doc: &BallDoc) -> Result<Body> {
    Shape::sphere(doc.radius)?;
    require_dimension(doc.lower.len()).within("lower")?;
    let bounds = values::bounds(&doc.lower, &doc.upper, doc.lower.len())?;
    Body::ball(doc.radius, bounds.into_iter().map(|(lower, upper)| Coordinate::bounded(lower, upper)))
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
            return Err(Error::new(what).hint(problem::DEGREES));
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
