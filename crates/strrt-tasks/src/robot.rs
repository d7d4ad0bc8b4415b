//! The robots of a cell.

use spacetime_core::{Goal, Problem, Space, State, Trajectory};
use strrt_collision::tool::LinkSpeed;
use strrt_collision::{Robot, Uncertainty};

use crate::body::Body;
use crate::error::{Error, Result, Within};
use crate::job::Job;
use crate::step::Step;
use crate::values::{forbid, require_name};

/// A robot of a [`Cell`](crate::Cell): one to plan, or one whose motion is known.
#[derive(Clone, Debug)]
pub struct CellRobot {
    name: String,
    body: Body,
    joint_names: Vec<String>,
    role: Role,
    /// The name that it shares with the other arms of its machine.
    machine: Option<String>,
    uncertainty: Option<Uncertainty>,
    leaves_clearance: bool,
}

#[derive(Clone, Debug)]
enum Role {
    Planned(Box<Job>),
    Known(Trajectory),
}

impl CellRobot {
    /// A robot that is to go from `start` through `steps`, in turn, within the limits of `space`.
    ///
    /// Fails where a value does not fit the body, or a URDF body has another name.
    pub fn planned(
        name: impl Into<String>,
        body: impl Into<Body>,
        space: Space,
        start: State,
        steps: impl IntoIterator<Item = Step>,
    ) -> Result<Self> {
        let (dimension, body) = (space.dimension(), body.into());
        let job = Job::new(&body, space, start, steps.into_iter().collect())?;
        Self::new(name.into(), body, ("space", dimension), Role::Planned(Box::new(job)))
    }

    /// A robot that follows `trajectory`, whatever the others do. Fails as [`CellRobot::planned`] does.
    pub fn known(name: impl Into<String>, body: impl Into<Body>, trajectory: Trajectory) -> Result<Self> {
        Self::new(name.into(), body.into(), ("trajectory", trajectory.dimension()), Role::Known(trajectory))
    }

    fn new(name: String, body: Body, (key, dimension): (&str, usize), role: Role) -> Result<Self> {
        require_name(&name).within("name")?;
        let joint_names = body.joint_names();
        if dimension != joint_names.len() {
            let why = format!("has {dimension} coordinates, but `{name}` has {}", joint_names.len());
            return Err(Error::at(key, why));
        }
        if let Body::Urdf(robot) = &body
            && robot.name() != name
        {
            return Err(Error::at("name", format!("is `{name}`, but the body is named `{}`", robot.name())));
        }
        Ok(Self { name, body, joint_names, role, machine: None, uncertainty: None, leaves_clearance: false })
    }

    /// The same robot, already under way at its start; see [`Problem::with_start_velocity`].
    pub fn with_start_velocity(mut self, velocity: impl Into<Vec<f64>>) -> Result<Self> {
        let job = self.planned_job("start_velocity")?;
        job.problem = job.problem.clone().with_start_velocity(velocity)?;
        Ok(self)
    }

    /// The same robot, already accelerating at its start; see [`Problem::with_start_acceleration`].
    pub fn with_start_acceleration(mut self, acceleration: impl Into<Vec<f64>>) -> Result<Self> {
        let job = self.planned_job("start_acceleration")?;
        job.problem = job.problem.clone().with_start_acceleration(acceleration)?;
        Ok(self)
    }

    /// The same robot, with a limit on the speed of the origin of `link`, in metres a second.
    pub fn with_max_link_speed(mut self, link: &str, limit: f64) -> Result<Self> {
        let place = format!("max_link_speed.{link}");
        let tool = self.body.tool(link).map_err(|error| error.moved_to(&place))?;
        if !(limit > 0.0 && limit.is_finite()) {
            return Err(Error::at(place, format!("{limit} is not a positive speed")));
        }
        let speeds = &mut self.planned_job("max_link_speed")?.link_speeds;
        speeds.retain(|speed| speed.tool.name() != link);
        speeds.push(LinkSpeed { tool, limit });
        Ok(self)
    }

    /// The same robot, which may start inside the clearance; see
    /// [`World::allow_leaving`](strrt_collision::World::allow_leaving).
    pub fn leaving_clearance(mut self) -> Result<Self> {
        self.planned_job("leave_clearance")?;
        Ok(Self { leaves_clearance: true, ..self })
    }

    /// Whether it [may start inside the clearance](CellRobot::leaving_clearance).
    pub fn leaves_clearance(&self) -> bool {
        self.leaves_clearance
    }

    /// The same robot, which may stray from its known motion by this much.
    pub fn with_uncertainty(self, uncertainty: Uncertainty) -> Result<Self> {
        forbid(&[("uncertainty", self.job().is_some())], "is only for a robot with a `trajectory`")?;
        Ok(Self { uncertainty: Some(uncertainty), ..self })
    }

    /// How far it [may stray](CellRobot::with_uncertainty) from its known motion.
    pub fn uncertainty(&self) -> Option<Uncertainty> {
        self.uncertainty
    }

    /// The same robot, as one of the arms of the machine `body`; see [`Robot::arms_of_one_body`].
    pub fn as_arm_of(self, body: impl Into<String>) -> Result<Self> {
        let machine = body.into();
        self.body.urdf().and_then(|_| require_name(&machine)).within("body")?;
        Ok(Self { machine: Some(machine), ..self })
    }

    /// The machine that it is [an arm of](CellRobot::as_arm_of).
    pub fn arm_of(&self) -> Option<&str> {
        self.machine.as_deref()
    }

    pub(crate) fn replace_body(&mut self, body: Robot) {
        self.body = Body::Urdf(body);
    }

    fn planned_job(&mut self, key: &str) -> Result<&mut Job> {
        self.job_mut()
            .ok_or_else(|| Error::at(key, "is for a robot to plan, but this one has a `trajectory`"))
    }

    /// Its name among robots and obstacles.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it is made of.
    pub fn body(&self) -> &Body {
        &self.body
    }

    /// As [`Body::joint_names`].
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

    /// Its motion, if that is known.
    pub fn trajectory(&self) -> Option<&Trajectory> {
        match &self.role {
            Role::Planned(_) => None,
            Role::Known(trajectory) => Some(trajectory),
        }
    }

    pub(crate) fn job(&self) -> Option<&Job> {
        match &self.role {
            Role::Planned(job) => Some(job),
            Role::Known(_) => None,
        }
    }

    pub(crate) fn job_mut(&mut self) -> Option<&mut Job> {
        match &mut self.role {
            Role::Planned(job) => Some(job),
            Role::Known(_) => None,
        }
    }
}
