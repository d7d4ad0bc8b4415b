use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The last part of a call's time is kept for smoothing its plan: one in this many, up to a limit.
const RESERVED_PARTS: u32 = 20;
const MOST_RESERVED: Duration = Duration::from_millis(40);

/// When a call to a planner ends: as soon as any one of its conditions holds. A planner also stops
/// when its plan meets its lower bound, or it has shown that there is none.
///
/// ```
/// use std::time::Duration;
/// use strrt_planner::Termination;
///
/// let stop = Termination::after(Duration::from_millis(10)).or_first_solution();
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Termination {
    duration: Duration,
    pub(crate) iterations: u64,
    pub(crate) first_solution: bool,
    cancelled: Option<Arc<AtomicBool>>,
    poll: Option<fn() -> bool>,
}

impl Termination {
    /// No condition yet.
    pub fn never() -> Self {
        Self {
            duration: Duration::MAX,
            iterations: u64::MAX,
            first_solution: false,
            cancelled: None,
            poll: None,
        }
    }

    /// When the call has taken this long.
    pub fn after(duration: Duration) -> Self {
        Self::never().or_after(duration)
    }

    /// When each thread has done this many iterations in the call. With one thread, the seed and this
    /// number decide the plan.
    pub fn iterations(count: u64) -> Self {
        Self::never().or_iterations(count)
    }

    /// Also as [`Termination::after`].
    pub fn or_after(self, duration: Duration) -> Self {
        Self { duration: self.duration.min(duration), ..self }
    }

    /// Also as [`Termination::iterations`].
    pub fn or_iterations(self, count: u64) -> Self {
        Self { iterations: self.iterations.min(count), ..self }
    }

    /// Also when there is a plan.
    pub fn or_first_solution(self) -> Self {
        Self { first_solution: true, ..self }
    }

    /// Also when `flag` is set, from any thread. Replaces an earlier flag.
    pub fn or_cancelled(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: Some(flag), ..self }
    }

    /// The time that is kept for smoothing a plan.
    pub(crate) fn reserve(&self) -> Duration {
        (self.duration / RESERVED_PARTS).min(MOST_RESERVED)
    }

    /// How many steps that each take this long fit into that time.
    pub(crate) fn steps_in_reserve(&self, step: Duration) -> usize {
        self.reserve().div_duration_f64(step) as usize
    }

    /// The same conditions, but sooner by that time.
    pub(crate) fn before_reserve(&self) -> Self {
        self.sooner_by(1.0 / f64::from(RESERVED_PARTS), MOST_RESERVED)
    }
}

/// For the team planner and the Python package; not part of the API.
#[doc(hidden)]
impl Termination {
    /// Also when `poll` says so, which each thread asks as often as it looks at the clock. Python can see
    /// Ctrl-C only from the thread that called.
    pub fn or_polled(self, poll: fn() -> bool) -> Self {
        Self { poll: Some(poll), ..self }
    }

    /// The same conditions, with this share of the time and of the iterations.
    pub fn part(&self, share: f64) -> Self {
        let duration =
            if self.duration < Duration::MAX { self.duration.mul_f64(share) } else { self.duration };
        let iterations = if self.iterations < u64::MAX {
            (self.iterations as f64 * share).ceil() as u64
        } else {
            u64::MAX
        };
        Self { duration, iterations, ..self.clone() }
    }

    /// The same conditions, but sooner by a share of the time, up to `most`.
    pub fn sooner_by(&self, share: f64, most: Duration) -> Self {
        let reserve = if self.duration < Duration::MAX {
            self.duration.mul_f64(share).min(most)
        } else {
            Duration::ZERO
        };
        Self { duration: self.duration - reserve, ..self.clone() }
    }

    /// Whether the call ends once there is a plan.
    pub fn ends_at_first_plan(&self) -> bool {
        self.first_solution
    }

    /// What is left of a call that began at `began` and has done
    /// `iterations`. It has the same flag, and does not end at a first plan.
    pub fn remainder(&self, began: Instant, iterations: u64) -> Self {
        let spent = if self.duration < Duration::MAX { began.elapsed() } else { Duration::ZERO };
        Self {
            duration: self.duration.saturating_sub(spent),
            iterations: self.iterations.saturating_sub(iterations),
            first_solution: false,
            cancelled: self.cancelled.clone(),
            poll: self.poll,
        }
    }

    /// Whether a thread has to stop after `iterations`, given whether there is a plan. The clock and
    /// the flag are left to [`Termination::is_interrupted`].
    pub fn is_met(&self, iterations: u64, has_plan: bool) -> bool {
        iterations >= self.iterations || (has_plan && self.first_solution)
    }

    /// Whether a call that began at `began` is out of time, or cancelled.
    #[inline]
    pub fn is_interrupted(&self, began: Instant) -> bool {
        self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.poll.is_some_and(|poll| poll())
            || (self.duration < Duration::MAX && began.elapsed() >= self.duration)
    }
}
