use std::fmt;

use spacetime_core::{Contact, Trajectory};

/// How planning has turned out so far.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Status {
    /// There is a plan.
    Solved,
    /// Planning was stopped before it found a plan. One may exist.
    Timeout,
    /// No plan exists: the goal's window closes before the robot can be there.
    Infeasible,
    /// The start is blocked, by this contact if the validity check can name it.
    StartInCollision(Option<Contact>),
    /// The goal is blocked at every time that would do, or cannot be held.
    GoalNeverFree(Option<Contact>),
    /// A baseline's time bound comes before any arrival can. A plan may exist beyond it.
    TimeBoundTooEarly,
    /// No plan exists: at the start, this coordinate moves too fast to stop before its position limit.
    CannotBrake(usize),
    /// The validity check could not judge the start or the goal. A plan may exist.
    Unproven,
}

impl Status {
    /// Whether it is proven that no plan exists.
    pub fn is_infeasible(&self) -> bool {
        matches!(
            self,
            Self::Infeasible | Self::StartInCollision(_) | Self::GoalNeverFree(_) | Self::CannotBrake(_)
        )
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (text, contact) = match self {
            Self::Solved => ("solved", &None),
            Self::Timeout => ("no plan was found in the time given", &None),
            Self::Infeasible => ("the goal's window closes before the robot can get there", &None),
            Self::StartInCollision(contact) => ("the start is in collision", contact),
            Self::GoalNeverFree(contact) => ("the goal is never free", contact),
            Self::TimeBoundTooEarly => ("no plan can arrive by the time bound", &None),
            Self::CannotBrake(i) => {
                return write!(f, "coordinate {i} starts too fast to brake before its position limit");
            }
            Self::Unproven => ("the start or the goal could not be proven free", &None),
        };
        f.write_str(text)?;
        contact.iter().try_for_each(|contact| write!(f, ": {contact}"))
    }
}

/// The finding of a better plan.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Improvement {
    /// Planning time until the plan had passed the validity check, summed over all calls.
    pub seconds: f64,
    /// When the plan arrives, on the problem's clock.
    pub arrival: f64,
}

impl Improvement {
    /// A plan that arrives at `arrival`, found after `seconds`.
    pub fn new(seconds: f64, arrival: f64) -> Self {
        Self { seconds, arrival }
    }
}

/// What a planner has found, over all calls so far.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) status: Status,
    pub(crate) trajectory: Option<Trajectory>,
    pub(crate) lower_bound: f64,
    pub(crate) improvements: Vec<Improvement>,
    pub(crate) iterations: u64,
}

impl Outcome {
    /// Whether there is a plan, and if not, why.
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// The best plan.
    pub fn trajectory(&self) -> Option<&Trajectory> {
        self.trajectory.as_ref()
    }

    /// When the best plan arrives.
    pub fn arrival(&self) -> Option<f64> {
        self.trajectory().map(Trajectory::end_time)
    }

    /// No plan that the validity check would pass arrives before this finite time.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// Each better plan in turn. The last is [`Outcome::trajectory`].
    pub fn improvements(&self) -> &[Improvement] {
        &self.improvements
    }

    /// Iterations done, on all threads together.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }
}
