//! The planners by name, and their options.

use std::fmt;
use std::str::FromStr;

use spacetime_core::{Problem, Validity};
use strrt_planner::{BaselineSettings, Planner, RrtConnect, RrtStar, Settings, StRrtStar, Termination};

use crate::error::Error;

/// A planner that a scene can be given to. It prints and parses as its name on the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PlannerKind {
    /// ST-RRT* with every improvement: `st-rrt-star`.
    #[default]
    StRrtStar,
    /// ST-RRT* as published: `st-rrt-star-paper`.
    StRrtStarPaper,
    /// RRT-Connect up to a [time bound](PlanOptions::time_bound): `rrt-connect`.
    RrtConnect,
    /// RRT* up to a [time bound](PlanOptions::time_bound): `rrt-star`.
    RrtStar,
    /// ST-RRT* as published, but sampling uniformly: `st-rrt-star-paper-no-conditional-sampling`.
    PaperNoConditionalSampling,
    /// ST-RRT* as published, but with unweighted batches: `st-rrt-star-paper-no-weighted-batches`.
    PaperNoWeightedBatches,
    /// ST-RRT* as published, but with no rewiring: `st-rrt-star-paper-no-rewiring`.
    PaperNoRewiring,
    /// The default with no shortcuts or retiming: `st-rrt-star-no-shortcuts`.
    NoShortcuts,
    /// The default with no guided steps: `st-rrt-star-no-guidance`.
    NoGuidance,
    /// The default with no sprints: `st-rrt-star-no-sprints`.
    NoSprints,
}

impl PlannerKind {
    /// Every planner.
    pub const ALL: &[Self] = &[
        Self::StRrtStar,
        Self::StRrtStarPaper,
        Self::RrtConnect,
        Self::RrtStar,
        Self::PaperNoConditionalSampling,
        Self::PaperNoWeightedBatches,
        Self::PaperNoRewiring,
        Self::NoShortcuts,
        Self::NoGuidance,
        Self::NoSprints,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::StRrtStar => "st-rrt-star",
            Self::StRrtStarPaper => "st-rrt-star-paper",
            Self::RrtConnect => "rrt-connect",
            Self::RrtStar => "rrt-star",
            Self::PaperNoConditionalSampling => "st-rrt-star-paper-no-conditional-sampling",
            Self::PaperNoWeightedBatches => "st-rrt-star-paper-no-weighted-batches",
            Self::PaperNoRewiring => "st-rrt-star-paper-no-rewiring",
            Self::NoShortcuts => "st-rrt-star-no-shortcuts",
            Self::NoGuidance => "st-rrt-star-no-guidance",
            Self::NoSprints => "st-rrt-star-no-sprints",
        }
    }

    /// Whether it is a baseline, which searches only up to a [time bound](PlanOptions::time_bound).
    pub fn needs_time_bound(self) -> bool {
        self.settings().is_none()
    }

    /// `None` for a baseline.
    fn settings(self) -> Option<Settings> {
        Some(match self {
            Self::StRrtStar => Settings::default(),
            Self::StRrtStarPaper => Settings::paper(),
            Self::RrtConnect | Self::RrtStar => return None,
            Self::PaperNoConditionalSampling => Settings::paper().conditional_sampling(false),
            Self::PaperNoWeightedBatches => Settings::paper().weighted_batches(false),
            Self::PaperNoRewiring => Settings::paper().rewiring(false),
            Self::NoShortcuts => Settings::default().shortcuts(false),
            Self::NoGuidance => Settings::default().guided_steps(false),
            Self::NoSprints => Settings::default().sprints(false),
        })
    }
}

impl fmt::Display for PlannerKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for PlannerKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|kind| kind.name()).collect();
            Error::new(format!("unknown planner `{name}`; known are {}", known.join(", ")))
        })
    }
}

/// Which planner [`Cell::plan`](crate::Cell::plan) runs, and how.
///
/// ```
/// use strrt_tasks::{PlanOptions, PlannerKind};
///
/// let options = PlanOptions::default().planner(PlannerKind::StRrtStarPaper).seed(7);
/// assert_ne!(options, PlanOptions::default());
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct PlanOptions {
    planner: PlannerKind,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    time_bound: Option<f64>,
}

impl Default for PlanOptions {
    fn default() -> Self {
        Self { planner: PlannerKind::default(), seed: 0, threads: 1, time_bound: None }
    }
}

impl PlanOptions {
    /// Default: [`PlannerKind::StRrtStar`].
    pub fn planner(self, planner: PlannerKind) -> Self {
        Self { planner, ..self }
    }

    /// With an iteration budget and one thread, one seed gives one plan. Default 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many threads search. Default 1.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The latest arrival that a baseline seeks, on the scene's clock. Default: the end of the goal's
    /// window, if it has one. ST-RRT* needs no bound, and refuses one.
    pub fn time_bound(self, time_bound: f64) -> Self {
        Self { time_bound: Some(time_bound), ..self }
    }

    pub(crate) fn is_baseline(&self) -> bool {
        self.planner.needs_time_bound()
    }

    /// Whether a call with these conditions ends by calming its plan.
    pub(crate) fn calms(&self, stop: &Termination) -> bool {
        self.planner == PlannerKind::StRrtStar && !stop.ends_at_first_plan()
    }

    pub(crate) fn build<'a>(
        &self,
        problem: Problem,
        validity: impl Validity + Send + 'a,
    ) -> Result<Box<dyn Planner + Send + 'a>, Error> {
        let refuse = |why: &dyn fmt::Display| Error::new(format!("{} cannot plan this: {why}", self.planner));
        let bound = self.time_bound.or(Some(problem.goal().latest()).filter(|latest| latest.is_finite()));
        let baseline = bound.map(|bound| BaselineSettings::new(bound).seed(self.seed));
        let planner = match (self.planner.settings(), baseline) {
            (Some(_), _) if self.time_bound.is_some() => {
                return Err(refuse(&"it takes no time bound; the goal's `window` limits the arrival"));
            }
            (Some(settings), _) => {
                StRrtStar::new(problem, validity, settings.seed(self.seed).threads(self.threads)).map(boxed)
            }
            (None, None) => return Err(refuse(&"it needs a time bound, or a goal `window` that ends")),
            (None, _) if self.threads != 1 => return Err(refuse(&"it searches on one thread only")),
            (None, Some(settings)) if self.planner == PlannerKind::RrtStar => {
                RrtStar::new(problem, validity, settings).map(boxed)
            }
            (None, Some(settings)) => RrtConnect::new(problem, validity, settings).map(boxed),
        };
        planner.map_err(|error| refuse(&error))
    }
}

fn boxed<'a>(planner: impl Planner + Send + 'a) -> Box<dyn Planner + Send + 'a> {
    Box::new(planner)
}
