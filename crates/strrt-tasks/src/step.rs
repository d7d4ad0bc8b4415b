//! One goal of a robot's sequence, and what the robot does there.

use spacetime_core::Goal;
use strrt_collision::PoseGoal;

/// One goal of a robot's sequence, and what the robot does there.
///
/// ```
/// use spacetime_core::Goal;
/// use strrt_tasks::Step;
///
/// let load = Step::new(Goal::configuration([2.0, 1.0])).name("load").dwell(0.5).after("feeder/done");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Step {
    pub(crate) name: Option<String>,
    pub(crate) goal: Goal,
    pub(crate) pose: Option<PoseGoal>,
    pub(crate) dwell: f64,
    pub(crate) hold: Option<bool>,
    pub(crate) after: Vec<String>,
}

impl Step {
    /// A step to `goal`, with its window. If the goal is not held, its stay is the step's dwell, and the
    /// robot is gone after it if this step is its last.
    pub fn new(goal: Goal) -> Self {
        let dwell = if goal.stay() == f64::INFINITY { 0.0 } else { goal.stay() };
        Self { name: None, goal, pose: None, dwell, hold: None, after: Vec::new() }
    }

    /// A step that puts a link at a pose.
    pub fn pose(pose: PoseGoal) -> Self {
        Self { pose: Some(pose.clone()), ..Self::new(Goal::sampled(pose)) }
    }

    /// By which messages name it, and other steps wait for it.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The times at which the goal may be reached; an infinite end is open.
    pub fn window(self, earliest: f64, latest: f64) -> Self {
        Self { goal: self.goal.window(earliest, latest), ..self }
    }

    /// Seconds that the robot keeps to the goal before the step is done. Default 0.
    pub fn dwell(self, seconds: f64) -> Self {
        Self { dwell: seconds, ..self }
    }

    /// For a robot's last step: whether it stays for ever (the default), or is gone once it is done.
    pub fn hold(self, hold: bool) -> Self {
        Self { hold: Some(hold), ..self }
    }

    /// A step that must be done before this goal is reached: `robot/name`, or `robot` for that robot's last.
    pub fn after(mut self, step: impl Into<String>) -> Self {
        self.after.push(step.into());
        self
    }
}
