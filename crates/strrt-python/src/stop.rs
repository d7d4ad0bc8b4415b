//! When a search ends: at its budget, at Ctrl-C, or at an exception in a callback.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use strrt::Termination;

use crate::error::refuse;

/// How often a search takes the GIL to look for a signal.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);
const MAX_SECONDS: f64 = 1e9;

#[pyclass(frozen, module = "strrt._native")]
pub struct Budget(Termination);

#[pymethods]
impl Budget {
    #[new]
    fn new(time: Option<f64>, iterations: Option<u64>, first: bool) -> PyResult<Self> {
        let stop = match time {
            Some(seconds) if seconds > 0.0 && seconds <= MAX_SECONDS => {
                Termination::after(Duration::from_secs_f64(seconds))
            }
            Some(seconds) => return refuse("time", format!("{seconds} is not a positive number of seconds")),
            None => Termination::never(),
        };
        let stop = iterations.into_iter().fold(stop, Termination::or_iterations);
        Ok(Self(if first { stop.or_first_solution() } else { stop }))
    }
}

/// The search that this thread has called.
struct Watch {
    next_look: Instant,
    /// Tells the search's other threads.
    cancelled: Arc<AtomicBool>,
    exception: Option<PyErr>,
}

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

impl Budget {
    /// Runs `search` without the GIL, and raises what has ended it early.
    pub fn spend<T: Send>(
        &self,
        py: Python<'_>,
        search: impl FnOnce(&Termination) -> T + Send,
    ) -> PyResult<T> {
        let cancelled = Arc::new(AtomicBool::new(false));
        let stop = self.0.clone().or_cancelled(cancelled.clone()).or_polled(is_signalled);
        // A callback may start a search of its own.
        let outer = WATCH.replace(Some(Watch {
            next_look: Instant::now() + SIGNAL_PERIOD,
            cancelled,
            exception: None,
        }));
        let found = py.detach(|| search(&stop));
        WATCH.replace(outer).and_then(|watch| watch.exception).map_or(Ok(found), Err)
    }
}

/// Calls into Python from the thread that called the search. An exception ends the search, and all further calls.
pub fn call<T>(callback: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
    if WATCH.with_borrow(|watch| watch.as_ref().is_none_or(|watch| watch.exception.is_some())) {
        return None;
    }
    let fail = |exception| {
        WATCH.with_borrow_mut(|watch| {
            if let Some(watch) = watch {
                watch.cancelled.store(true, Ordering::Relaxed);
                watch.exception = Some(exception);
            }
        });
    };
    Python::attach(callback).map_err(fail).ok()
}

fn is_signalled() -> bool {
    let is_due = |watch: &mut Watch| {
        let now = Instant::now();
        let is_due = now >= watch.next_look;
        if is_due {
            watch.next_look = now + SIGNAL_PERIOD;
        }
        is_due
    };
    WATCH.with_borrow_mut(|watch| watch.as_mut().is_some_and(is_due))
        && call(|py| py.check_signals()).is_none()
}
