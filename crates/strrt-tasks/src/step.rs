//! One goal of a robot's sequence, and what the robot does there.

use spacetime_core::Goal;
use strrt_collision::PoseGoal;

use crate::work::Work;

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
    pub(crate) work: Work,
    /// A link, its axis and the tolerance.
    pub(crate) upright: Option<(String, [f64; 3], f64)>,
}

impl Step {
    /// A step to `goal`, with its window. If the goal is not held, its stay is the step's dwell, and the
    /// robot is gone after it if this step is its last.
    pub fn new(goal: Goal) -> Self {
        let dwell = if goal.stay() == f64::INFINITY { 0.0 } else { goal.stay() };
        Self {
            name: None,
            goal,
            pose: None,
            dwell,
            hold: None,
            after: Vec::new(),
            work: Work::default(),
            upright: None,
        }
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

    /// The link comes to its [pose](Step::pose) in a straight line from this offset, in the world's axes.
    ///
    /// With an approach, a retreat or a part, the link follows a pose that moves, dwell included. From the start
    /// of the approach to the end of the retreat, the hand and what it holds need no clearance from the part,
    /// from what the pose is on, or from standing obstacles.
    pub fn approach(mut self, offset: [f64; 3]) -> Self {
        self.work.approach = Some(offset);
        self
    }

    /// After the dwell, the link leaves in a straight line to this offset, in the world's axes.
    pub fn retreat(mut self, offset: [f64; 3]) -> Self {
        self.work.retreat = Some(offset);
        self
    }

    /// At the end of the dwell, this obstacle leaves its own motion and rides on the pose's link.
    pub fn attach(mut self, part: impl Into<String>) -> Self {
        self.work.attach = Some(part.into());
        self
    }

    /// At the end of the dwell, this part stays where it is, or rides with what the pose is on.
    pub fn release(mut self, part: impl Into<String>) -> Self {
        self.work.release = Some(part.into());
        self
    }

    /// Whether the link's whole way to the pose, or to the start of the approach, is one straight line on which
    /// it turns evenly. The robot may wait before it sets out.
    pub fn straight(mut self, is_straight: bool) -> Self {
        self.work.is_straight = is_straight;
        self
    }

    /// All the way to this goal, `axis`, in the frame of `link`, stays within `tolerance` radians of the world's z.
    pub fn upright(self, link: impl Into<String>, axis: [f64; 3], tolerance: f64) -> Self {
        Self { upright: Some((link.into(), axis, tolerance)), ..self }
    }
}
