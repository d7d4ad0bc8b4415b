//! The robots of a scene.

use spacetime_core::{Coordinate, Goal, Problem, Trajectory};
use strrt_collision::{JointKind, Obstacle, Robot, Shape};

use super::document::{BallDoc, RobotDoc};
use super::files::Files;
use super::job::Job;
use super::limits::{self, LimitsFile};
use super::problem::Reader;
use super::values::{self, forbid};
use super::{motion, problem, urdf};
use crate::error::{Error, Result, Within};

const MAX_DIMENSION: usize = 256;
/// How far a recorded motion may pass a joint limit without remark, in metres or radians.
const RECORDING_SLACK: f64 = 0.01;
/// This far beyond a limit it can only be a slip, and one whose wild swings would take long to prove.
const ABSURD: f64 = 100.0;
/// So is a swing that large at this many metres or radians a second, also in a joint that has no range.
const ABSURD_SPEED: f64 = 1000.0;

/// A robot of a [`Scene`](crate::Scene): one to plan, or one whose motion is known.
#[derive(Clone, Debug)]
pub struct SceneRobot {
    name: String,
    body: Body,
    joint_names: Vec<String>,
    role: Role,
}

/// What a [`SceneRobot`] is made of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Body {
    /// Links and joints from a URDF file.
    Urdf(Robot),
    /// A ball whose coordinates are those of its centre.
    #[non_exhaustive]
    Ball {
        /// Its radius; 0 for a point.
        radius: f64,
        /// Where its centre may be.
        bounds: Vec<Coordinate>,
    },
}

#[derive(Clone, Debug)]
enum Role {
    Planned(Box<Job>),
    Known(Trajectory),
}

impl SceneRobot {
    /// Its name in the scene.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it is made of.
    pub fn body(&self) -> &Body {
        &self.body
    }

    /// The names of its coordinates, in order. A ball has `x`, `y`, `z`, or `x1`, `x2`, … in more than
    /// three dimensions.
    pub fn joint_names(&self) -> &[String] {
        &self.joint_names
    }

    /// Its goals in turn; none if its motion is known.
    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.job().into_iter().flat_map(|job| &job.stops).map(|stop| &stop.goal)
    }

    /// Its start, its limits and its last goal, if it is to be planned.
    pub fn problem(&self) -> Option<&Problem> {
        self.job().map(|job| &job.problem)
    }

    pub(crate) fn job(&self) -> Option<&Job> {
        match &self.role {
            Role::Planned(job) => Some(job),
            Role::Known(_) => None,
        }
    }

    pub(super) fn job_mut(&mut self) -> Option<&mut Job> {
        match &mut self.role {
            Role::Planned(job) => Some(job),
            Role::Known(_) => None,
        }
    }

    /// Its motion, if that is known.
    pub fn trajectory(&self) -> Option<&Trajectory> {
        match &self.role {
            Role::Planned(_) => None,
            Role::Known(trajectory) => Some(trajectory),
        }
    }

    pub(super) fn load(doc: &RobotDoc, obstacles: &[Obstacle], files: &mut Files) -> Result<Self> {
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
        let joint_names = match &body {
            Body::Urdf(robot) => robot.joint_names().to_vec(),
            Body::Ball { bounds, .. } => motion::axis_names(bounds.len()),
        };
        let role = match &doc.trajectory {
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
                let trajectory =
                    motion::of_robot(known, &doc.name, &joint_names, files).within("trajectory")?;
                review(&doc.name, &body, &trajectory, files).within("trajectory")?;
                Role::Known(trajectory)
            }
            None if doc.start.is_none()
                && doc.start_state.is_none()
                && doc.goal.is_none()
                && doc.goals.is_none() =>
            {
                return Err(Error::new(
                    "needs `start` and `goal` to be planned, or a `trajectory` if its motion is known",
                ));
            }
            None => {
                let space = limits::space(doc, &body, &joint_names, limits.as_ref())?;
                let mut reader = Reader { body: &body, names: &joint_names, obstacles, files };
                Role::Planned(Box::new(reader.job(doc, space)?))
            }
        };
        Ok(Self { name: doc.name.clone(), body, joint_names, role })
    }
}

impl Body {
    pub(super) fn coordinates(&self) -> &[Coordinate] {
        match self {
            Self::Urdf(robot) => robot.coordinates(),
            Self::Ball { bounds, .. } => bounds,
        }
    }

    /// Whether `q` has an angle that is far outside its limits, and all would be inside as degrees.
    pub(super) fn looks_like_degrees(&self, q: &[f64]) -> bool {
        let Self::Urdf(robot) = self else { return false };
        let joints = robot.model().links().iter().filter_map(|link| link.joint.as_ref());
        let turns = |name: &String| joints.clone().any(|j| j.name == *name && j.kind != JointKind::Prismatic);
        let all = q.iter().zip(robot.coordinates()).zip(robot.joint_names());
        let mut angles = all.filter(|(_, name)| turns(name)).map(|(angle, _)| angle);
        angles.clone().any(|(angle, range)| !range.contains(*angle, std::f64::consts::PI))
            && angles.all(|(angle, range)| range.contains(angle.to_radians(), 0.1))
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
    let bounds = bounds.into_iter().map(|(lower, upper)| Coordinate::bounded(lower, upper)).collect();
    Ok(Body::Ball { radius: doc.radius, bounds })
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
        if body.looks_like_degrees(q) {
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
