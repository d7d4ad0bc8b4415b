use std::fmt;
use std::sync::Arc;

use crate::error::{Error, require_finite};
use crate::excess::{POSITION_TOLERANCE, require_inside};
use crate::space::Space;

/// A goal set of the user's own, such as the inverse-kinematics solutions of a tool pose.
pub trait GoalSampler: Send + Sync {
    /// A configuration that meets the goal at the time `t`, or `None` if this try found none.
    ///
    /// `near`, if given, is a configuration to stay close to. `random` yields uniform numbers in
    /// `0..1`; with no other source of chance, one seed gives one plan. The planner drops samples
    /// that are outside its space.
    fn sample(&self, t: f64, near: Option<&[f64]>, random: &mut dyn FnMut() -> f64) -> Option<Vec<f64>>;

    /// Whether `q` meets the goal at the time `t`.
    fn contains(&self, q: &[f64], t: f64) -> bool;

    /// Whether the set changes with time. If not, a sample serves for every arrival time.
    fn moves(&self) -> bool {
        false
    }

    /// All the configurations of a set that is just these few and does not move. A planner then treats
    /// them as it does [`Goal::configurations`], with a lower bound, and never calls
    /// [`GoalSampler::sample`].
    fn configurations(&self) -> Option<Vec<Vec<f64>>> {
        None
    }

    /// Writes the velocity, within the limits, with which a robot must arrive at `q` at the time `t`.
    /// It counts only under acceleration limits, and may depend on `t` only if the set moves. Under
    /// jerk limits the robot arrives with no acceleration. The default is rest.
    /// A goal that is reached in motion should not be held: see [`Goal::hold`].
    fn velocity(&self, q: &[f64], t: f64, velocity: &mut [f64]) {
        let _ = (q, t);
        velocity.fill(0.0);
    }

    /// Whether what follows an arrival at `q` at the time `t` is possible, such as a straight approach.
    /// It may depend on `t` even if the set does not move, and may be costly: a planner asks sparingly,
    /// but returns no plan that has not passed. One question must always get one answer.
    fn admits(&self, q: &[f64], t: f64) -> bool {
        let _ = (q, t);
        true
    }
}

/// The configurations that meet a [`Goal`].
#[derive(Clone)]
#[non_exhaustive]
pub enum Target {
    /// Any one of these. A wrapping coordinate matches modulo a full turn.
    Configurations(Vec<Vec<f64>>),
    /// Any point of a box. Its values are literal, also for a wrapping coordinate.
    Region {
        /// The least value of each coordinate.
        lower: Vec<f64>,
        /// The greatest value of each coordinate.
        upper: Vec<f64>,
    },
    /// Whatever a sampler yields.
    Sampled(Arc<dyn GoalSampler>),
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Configurations(all) => f.debug_tuple("Configurations").field(all).finish(),
            Self::Region { lower, upper } => f.debug_tuple("Region").field(lower).field(upper).finish(),
            Self::Sampled(_) => f.write_str("Sampled(..)"),
        }
    }
}

/// Where a robot must arrive, when it may, and how long it must be safe there.
///
/// ```
/// use spacetime_core::Goal;
///
/// let goal = Goal::configuration([1.0, 2.0]).window(7.0, f64::INFINITY).hold(false);
/// assert_eq!((goal.earliest(), goal.stay()), (7.0, 0.0));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Goal {
    target: Target,
    earliest: f64,
    latest: f64,
    stay: f64,
}

impl Goal {
    fn new(target: Target) -> Self {
        Self { target, earliest: f64::NEG_INFINITY, latest: f64::INFINITY, stay: f64::INFINITY }
    }

    /// One configuration.
    pub fn configuration(q: impl Into<Vec<f64>>) -> Self {
        Self::configurations([q])
    }

    /// Any one of several configurations.
    pub fn configurations(all: impl IntoIterator<Item = impl Into<Vec<f64>>>) -> Self {
        Self::new(Target::Configurations(all.into_iter().map(Into::into).collect()))
    }

    /// Any point of a box.
    pub fn region(lower: impl Into<Vec<f64>>, upper: impl Into<Vec<f64>>) -> Self {
        Self::new(Target::Region { lower: lower.into(), upper: upper.into() })
    }

    /// Whatever `sampler` yields.
    pub fn sampled(sampler: impl GoalSampler + 'static) -> Self {
        Self::new(Target::Sampled(Arc::new(sampler)))
    }

    /// The times at which the robot may arrive; an infinite end is open. Default: any time.
    pub fn window(self, earliest: f64, latest: f64) -> Self {
        Self { earliest, latest, ..self }
    }

    /// Whether the robot stays at the goal and must be safe there for ever (the default), or is gone
    /// once it arrives. Replaces [`Goal::dwell`].
    pub fn hold(self, hold: bool) -> Self {
        self.dwell(if hold { f64::INFINITY } else { 0.0 })
    }

    /// The robot must be safe at the goal for this many seconds after it arrives. Replaces
    /// [`Goal::hold`].
    pub fn dwell(self, seconds: f64) -> Self {
        Self { stay: seconds, ..self }
    }

    /// The configurations that meet the goal.
    pub fn target(&self) -> &Target {
        &self.target
    }

    /// When the window opens.
    pub fn earliest(&self) -> f64 {
        self.earliest
    }

    /// When the window closes.
    pub fn latest(&self) -> f64 {
        self.latest
    }

    /// How long the robot must be safe at the goal; infinite for a held goal.
    pub fn stay(&self) -> f64 {
        self.stay
    }

    /// Whether `q` at `t` is in the target, or at most `slack` outside. The window is not tested.
    pub fn contains(&self, space: &Space, q: &[f64], t: f64, slack: f64) -> bool {
        match &self.target {
            Target::Configurations(all) => all.iter().any(|goal| {
                space
                    .coordinates()
                    .iter()
                    .zip(q)
                    .zip(goal)
                    .all(|((c, a), b)| c.difference(*a, *b).abs() <= slack)
            }),
            Target::Region { lower, upper } => q
                .iter()
                .zip(lower)
                .zip(upper)
                .all(|((q, lower), upper)| (lower - slack..=upper + slack).contains(q)),
            Target::Sampled(sampler) => sampler.contains(q, t),
        }
    }

    pub(crate) fn validate(&self, space: &Space) -> Result<(), Error> {
        let (earliest, latest) = (self.earliest, self.latest);
        if !(earliest <= latest && earliest < f64::INFINITY) {
            return Err(Error::new("goal.window", format!("{earliest} to {latest} is not a span of time")));
        }
        if self.stay.is_nan() || self.stay < 0.0 {
            return Err(Error::new("goal.dwell", format!("{} is not a duration", self.stay)));
        }
        match &self.target {
            Target::Configurations(all) if all.is_empty() => {
                Err(Error::new("goal.configurations", "is empty"))
            }
            Target::Configurations(all) => all
                .iter()
                .enumerate()
                .try_for_each(|(i, q)| require_inside(format_args!("goal.configurations[{i}]"), q, space)),
            Target::Region { lower, upper } => {
                require_finite("goal.region.lower", lower, space.dimension())?;
                require_finite("goal.region.upper", upper, space.dimension())?;
                for (i, range) in space.coordinates().iter().enumerate() {
                    let (from, to) = (lower[i], upper[i]);
                    let nearest = range.lower().max(from).min(to);
                    if from > to || !range.contains(nearest, POSITION_TOLERANCE) {
                        let why =
                            format!("coordinate {i} has no value from {from} to {to} within its limits");
                        return Err(Error::new("goal.region", why));
                    }
                }
                Ok(())
            }
            Target::Sampled(_) => Ok(()),
        }
    }
}
