//! What one thread of a team's search works with.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use strrt_planner::Termination;

use super::members::Team;
use super::record::Record;
use super::setback::Setback;
use super::survey::Survey;
use crate::planners::PlanOptions;

/// What one thread works with.
pub(super) struct Worker<'a> {
    pub team: &'a Team<'a>,
    pub survey: &'a Survey,
    pub options: &'a PlanOptions,
    pub record: &'a Record,
    pub stop: &'a Termination,
    pub began: Instant,
    pub random: Xoshiro256PlusPlus,
    /// Those of the legs' searches, and one for each leg and step, so that every loop ends.
    pub iterations: u64,
    /// Whether this is the calling thread.
    pub is_first: bool,
    /// Whether the obvious choices have been tried.
    pub has_failed: bool,
    /// For each member, the earliest arrival that was found with no teammates.
    pub alone: Vec<f64>,
}

impl Worker<'_> {
    pub fn is_over(&self) -> bool {
        self.stop.is_met(self.iterations, self.record.has_plan())
            || self.stop.is_interrupted(self.began)
            || self.record.is_closed.load(Relaxed)
    }

    /// At most `count` of the iterations that are left, in the time that is left.
    pub fn share(&self, count: u64) -> Termination {
        self.stop.remainder(self.began, self.iterations).or_iterations(count)
    }

    /// Dice of their own, for something that runs beside this worker's.
    pub fn fork(&mut self) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::from_rng(&mut self.random)
    }

    /// Keeps the latest setback, unless it says less than the one before.
    pub fn note(&self, setback: Setback) {
        let known = &mut self.record.entries().setback;
        if known.as_ref().is_none_or(|known| !known.says_more_than(&setback)) {
            *known = Some(setback);
        }
    }
}
