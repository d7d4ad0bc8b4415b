//! The best plan so far, shared by all threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use spacetime_core::Trajectory;

use crate::outcome::{Improvement, Outcome, Status};
use crate::path::{Knot, Path};
use crate::task::Task;

/// By how much a plan may miss its limits and its goal: half of what judging it allows.
pub const LIMIT_SLACK: f64 = 5e-7;

#[derive(Debug)]
pub struct Incumbent {
    /// The bits of the best arrival, to read without the lock.
    arrival: AtomicU64,
    has_news: AtomicBool,
    record: Mutex<Record>,
}

#[derive(Debug, Default)]
struct Record {
    path: Path,
    improvements: Vec<Improvement>,
    /// Plans that the caller has yet to hear of.
    news: Vec<(Improvement, Trajectory)>,
}

impl Incumbent {
    pub fn new() -> Self {
        Self {
            arrival: AtomicU64::new(f64::INFINITY.to_bits()),
            has_news: false.into(),
            record: Mutex::default(),
        }
    }

    /// Infinite while there is no plan.
    #[inline]
    pub fn arrival(&self) -> f64 {
        f64::from_bits(self.arrival.load(Ordering::Relaxed))
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps a path that has passed the validity check if it arrives no later than the best, and an
    /// independent look finds it within the limits and at the goal. Tells whether it was kept.
    pub fn offer(&self, task: &Task, path: &Path, seconds: impl FnOnce() -> f64) -> bool {
        let (arrival, goal) = (path.arrival(), &task.goal);
        if arrival > self.arrival() || !(goal.earliest()..=goal.latest()).contains(&arrival) {
            return false;
        }
        let Some(trajectory) = path.trajectory() else { return false };
        if task
            .space
            .first_violation_from(&trajectory, (&task.start.q, &task.start.v), &[arrival], LIMIT_SLACK)
            .is_some()
            || !goal.contains(&task.space, path.last().q, arrival, LIMIT_SLACK)
        {
            return false;
        }
        let mut record = self.record();
        if arrival > self.arrival() {
            return false;
        }
        record.path.clone_from(path);
        if arrival < self.arrival() {
            let improvement = Improvement { seconds: seconds(), arrival };
            record.improvements.push(improvement);
            record.news.push((improvement, trajectory));
            self.arrival.store(arrival.to_bits(), Ordering::Relaxed);
            self.has_news.store(true, Ordering::Relaxed);
        }
        true
    }

    /// Whether the best path ends at this state.
    pub fn ends_at(&self, goal: Knot<'_>) -> bool {
        goal.t == self.arrival() && self.record().path.last().q == goal.q
    }

    /// Copies the best path, which is empty while there is none.
    pub fn copy_to(&self, path: &mut Path) {
        path.clone_from(&self.record().path);
    }

    /// Tells `on_plan` of each plan that it has not heard of.
    #[inline]
    pub fn announce(&self, on_plan: &mut dyn FnMut(&Improvement, &Trajectory)) {
        if self.has_news.load(Ordering::Relaxed) {
            self.has_news.store(false, Ordering::Relaxed);
            let news = std::mem::take(&mut self.record().news);
            news.iter().for_each(|(improvement, trajectory)| on_plan(improvement, trajectory));
        }
    }

    /// `failure` is the status if there is no plan.
    pub fn outcome(&self, task: &Task, failure: Status, lower_bound: f64, iterations: u64) -> Outcome {
        let record = self.record();
        let (trajectory, arrival) = (record.path.trajectory(), self.arrival());
        // A bound that is further above a plan than rounding explains is a fault, and must show.
        let is_rounding = arrival < lower_bound && lower_bound - arrival <= 4.0 * task.rounding(lower_bound);
        debug_assert!(is_rounding || lower_bound <= arrival, "{lower_bound} is no bound on {arrival}");
        Outcome {
            status: if trajectory.is_some() { Status::Solved } else { failure },
            trajectory,
            lower_bound: if is_rounding { arrival } else { lower_bound },
            improvements: record.improvements.clone(),
            iterations,
        }
    }
}
