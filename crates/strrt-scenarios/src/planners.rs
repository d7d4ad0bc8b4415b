//! The planners by name, and their options.

use std::fmt;
use std::str::FromStr;

use spacetime_core::{Problem, Validity};
use strrt_planner::{Planner, Settings, StRrtStar};

use crate::Error;

/// A planner that a scene can be given to. It prints and parses as its name on the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PlannerKind {
    /// ST-RRT* with every improvement: `st-rrt-star`.
    #[default]
    StRrtStar,
    /// ST-RRT* as published: `st-rrt-star-paper`.
    StRrtStarPaper,
}

impl PlannerKind {
    /// Every planner.
    pub const ALL: &[Self] = &[Self::StRrtStar, Self::StRrtStarPaper];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::StRrtStar => "st-rrt-star",
            Self::StRrtStarPaper => "st-rrt-star-paper",
        }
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

/// Which planner [`Scene::plan`](crate::Scene::plan) runs, and how.
///
/// ```
/// use strrt_scenarios::{PlanOptions, PlannerKind};
///
/// let options = PlanOptions::default().planner(PlannerKind::StRrtStarPaper).seed(7);
/// assert_ne!(options, PlanOptions::default());
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct PlanOptions {
    planner: PlannerKind,
    seed: u64,
    threads: usize,
}

impl Default for PlanOptions {
    fn default() -> Self {
        Self { planner: PlannerKind::default(), seed: 0, threads: 1 }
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

    pub(crate) fn build<'a>(
        &self,
        problem: Problem,
        validity: impl Validity + 'a,
    ) -> Result<Box<dyn Planner + 'a>, Error> {
        let settings = match self.planner {
            PlannerKind::StRrtStar => Settings::default(),
            PlannerKind::StRrtStarPaper => Settings::paper(),
        };
        match StRrtStar::new(problem, validity, settings.seed(self.seed).threads(self.threads)) {
            Ok(planner) => Ok(Box::new(planner)),
            Err(error) => Err(Error::new(format!("{} cannot plan this: {error}", self.planner))),
        }
    }
}
