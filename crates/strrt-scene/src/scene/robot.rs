//! The robots of a scene.

use std::sync::Arc;

use spacetime_core::Coordinate;
use strrt_collision::{Obstacle, Shape};
use strrt_tasks::{Body, CellRobot as SceneRobot};

use super::document::{BallDoc, RobotDoc};
use super::files::Files;
use super::limits_file::LimitsFile;
use super::problem::Reader;
use super::values::{self, forbid};
use super::{ends, limits, obstacle, recording, urdf};
use strrt_tasks::error::{Error, Result, Within};

const MAX_DIMENSION: usize = 256;

pub(super) fn load(doc: &RobotDoc, obstacles: &[Obstacle], files: &mut Files) -> Result<SceneRobot> {
    let (body, limits) = body(doc, files)?;
    let robot = match &doc.trajectory {
        Some(known) => {
            let keys = [
                ("start", doc.start.is_some()),
                ("start_state", doc.start_state.is_some()),
                ("start_time", doc.start_time.is_some()),
                ("start_velocity", doc.start_velocity.is_some()),
                ("start_acceleration", doc.start_acceleration.is_some()),
                ("goal", doc.goal.is_some()),
                ("goals", doc.goals.is_some()),
            ];
            forbid(&keys, "is for a robot to plan, but this one has a `trajectory`")?;
            let trajectory = recording::load(known, &doc.name, &body, files).within("trajectory")?;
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
        None => to_plan(doc, &body, limits.as_deref(), obstacles, files),
    }?;
    let mut speeds = doc.max_link_speed.iter().flat_map(|speeds| &speeds.0);
    let robot = speeds.try_fold(robot, |robot, (link, limit)| {
        robot.with_max_link_speed(
            link,
            values::usable_limit(*limit).within(format_args!("max_link_speed.{link}"))?,
        )
    })?;
    let robot = if doc.leave_clearance == Some(true) { robot.leaving_clearance()? } else { robot };
    let uncertainty = doc.uncertainty.map(obstacle::uncertainty).transpose()?;
    let robot = uncertainty.into_iter().try_fold(robot, SceneRobot::with_uncertainty)?;
    let robot = doc.body.iter().try_fold(robot, SceneRobot::as_arm_of)?;
    if let Body::Urdf(body) = robot.body() {
        let caveats = if robot.problem().is_some() { body.caveats() } else { Vec::new() };
        body.warnings().iter().chain(&caveats).for_each(|doubt| files.warn(&doc.name, doubt));
    }
    ends::review(&robot, files);
    Ok(robot)
}

/// What the robot is made of, and its limits file.
pub(super) fn body(doc: &RobotDoc, files: &mut Files<'_>) -> Result<(Body, Option<Arc<LimitsFile>>)> {
    let limits = doc.joint_limits.as_ref().filter(|_| doc.urdf.is_some());
    let limits = limits.map(|name| LimitsFile::load(name, files)).transpose().within("joint_limits")?;
    let body = match (&doc.urdf, &doc.ball) {
        (Some(file), None) => {
            let robot = urdf::load(doc, file, limits.as_deref(), files)?;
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
    Ok((body, limits))
}

fn to_plan(
    doc: &RobotDoc,
    body: &Body,
    limits: Option<&LimitsFile>,
    obstacles: &[Obstacle],
    files: &mut Files<'_>,
) -> Result<SceneRobot> {
    let mut read = |body: &Body| {
        let space = limits::space(doc, body, limits, files)?;
        Reader { body, names: &body.joint_names(), obstacles, files }.planned(doc, space)
    };
    let robot = read(body)?;
    match body {
        // The goals are read twice, because a pose goal holds the robot that the others decide on.
        Body::Urdf(urdf) if urdf.depends_on_ends() => read(&urdf.between(ends::ends(&robot))?.into()),
        _ => Ok(robot),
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
