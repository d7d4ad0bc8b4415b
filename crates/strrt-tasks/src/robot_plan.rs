//! One robot's part of a plan.

use spacetime_core::Trajectory;

use crate::event::Event;

/// The part of a plan for one robot.
#[derive(Clone, Debug, PartialEq)]
pub struct RobotPlan {
    name: String,
    joint_names: Vec<String>,
    trajectory: Trajectory,
    goal_times: Vec<f64>,
    events: Vec<Event>,
}

impl RobotPlan {
    /// The trajectory of the robot `name`. `joint_names` may be empty, for the scene's own order.
    pub fn new(
        name: impl Into<String>,
        joint_names: impl IntoIterator<Item = impl Into<String>>,
        trajectory: Trajectory,
    ) -> Self {
        Self {
            name: name.into(),
            joint_names: joint_names.into_iter().map(Into::into).collect(),
            trajectory,
            goal_times: Vec::new(),
            events: Vec::new(),
        }
    }

    /// The same, with the time at which each of the robot's goals is reached.
    #[must_use]
    pub fn with_goal_times(self, times: impl IntoIterator<Item = f64>) -> Self {
        Self { goal_times: times.into_iter().collect(), ..self }
    }

    /// The same, with the cues for its gripper.
    #[must_use]
    pub fn with_events(self, events: impl IntoIterator<Item = Event>) -> Self {
        Self { events: events.into_iter().collect(), ..self }
    }

    /// The cues for its gripper, in the order of time.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// When each goal is reached, which is at the end of its approach. Empty for a single goal with no
    /// tool moves, which is reached at the end.
    pub fn goal_times(&self) -> &[f64] {
        &self.goal_times
    }

    /// The robot's name in the scene.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the coordinates; empty if the plan does not give them.
    pub fn joint_names(&self) -> &[String] {
        &self.joint_names
    }

    /// Where the robot is when.
    pub fn trajectory(&self) -> &Trajectory {
        &self.trajectory
    }

    /// When the last of `all` ends.
    #[doc(hidden)]
    pub fn last_arrival(all: &[Self]) -> Option<f64> {
        all.iter().map(|robot| robot.trajectory.end_time()).reduce(f64::max)
    }

    /// The part for a scene's robot, if there is one with its coordinates; or else why not.
    #[doc(hidden)]
    pub fn find<'a>(all: &'a [Self], name: &str, joints: &[String]) -> Result<&'a Self, String> {
        let Some(part) = all.iter().find(|part| part.name() == name) else {
            let others: Vec<_> = all.iter().map(RobotPlan::name).collect();
            let only =
                if others.is_empty() { String::new() } else { format!(", only for {}", others.join(", ")) };
            return Err(format!("the plan has no trajectory for {name}{only}"));
        };
        let dimension = part.trajectory().dimension();
        if dimension != joints.len() {
            return Err(format!(
                "{name} has {dimension} coordinates in the plan, but {} in the scene",
                joints.len()
            ));
        }
        if !part.joint_names().is_empty() && part.joint_names() != joints {
            let (planned, wanted) = (part.joint_names().join(", "), joints.join(", "));
            return Err(format!("{name} has the joints {planned} in the plan, but {wanted} in the scene"));
        }
        Ok(part)
    }
}
