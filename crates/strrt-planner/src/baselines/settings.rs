use spacetime_core::Problem;

use crate::error::{Error, require};

/// How [`RrtConnect`](crate::RrtConnect) and [`RrtStar`](crate::RrtStar) search.
///
/// ```
/// let settings = strrt_planner::BaselineSettings::new(12.0).seed(7);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct BaselineSettings {
    pub(super) time_bound: f64,
    pub(super) seed: u64,
    pub(super) step: Option<f64>,
}

impl BaselineSettings {
    /// Only plans that arrive by `time_bound`, on the problem's clock, are sought.
    pub fn new(time_bound: f64) -> Self {
        Self { time_bound, seed: 0, step: None }
    }

    /// The seed of all random choices. Default 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The longest extension, measured by [`Space::distance`](spacetime_core::Space::distance).
    /// Default: that of [`Settings::paper`](crate::Settings::paper).
    pub fn step(self, step: f64) -> Self {
        Self { step: Some(step), ..self }
    }

    pub(super) fn validate(&self, problem: &Problem) -> Result<(), Error> {
        if problem.space().max_acceleration().is_some() {
            let why = "RRT-Connect and RRT* keep to velocity limits only; use ST-RRT*".to_owned();
            return Err(Error::Setting { name: "max_acceleration", why });
        }
        let (bound, start) = (self.time_bound, problem.start().t());
        let expected = format!("a finite time after the start at {start}");
        require("time_bound", bound, bound.is_finite() && bound > start, &expected)?;
        self.step.map_or(Ok(()), |step| require("step", step, step > 0.0, "positive"))
    }
}
