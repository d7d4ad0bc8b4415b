//! What runs beside a search: the progress line and the Ctrl-C handler. Both start a thread, so
//! both are made before the planning clock starts.

use std::fmt::Write;
use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

/// A line with the time spent and the best arrival so far; only on a terminal, and gone once dropped.
pub struct ProgressLine {
    /// The bits of an `f64`, so that the search only stores a word and never waits for the terminal.
    arrival: Arc<AtomicU64>,
    bar: Option<ProgressBar>,
}

impl ProgressLine {
    pub fn new(budget: Option<Duration>) -> Self {
        let arrival = Arc::new(AtomicU64::new(f64::NAN.to_bits()));
        let bar = std::io::stderr().is_terminal().then(|| {
            let arrival = Arc::clone(&arrival);
            let of = budget.map(|budget| format!(" of {} s", budget.as_secs_f64())).unwrap_or_default();
            let state = move |state: &ProgressState, line: &mut dyn Write| {
                let best = match f64::from_bits(arrival.load(Relaxed)) {
                    none if none.is_nan() => "no plan yet".to_owned(),
                    arrival => format!("best arrival {arrival:.4} s"),
                };
                let _ = write!(line, "{:.1} s{of}, {best}", state.elapsed().as_secs_f64());
            };
            let style =
                ProgressStyle::with_template("{spinner} planning: {state}").expect("a fixed template");
            let bar = ProgressBar::new_spinner().with_style(style.with_key("state", state));
            bar.enable_steady_tick(Duration::from_millis(100));
            bar
        });
        Self { arrival, bar }
    }

    pub fn improved(&self, arrival: f64) {
        self.arrival.store(arrival.to_bits(), Relaxed);
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// A flag that the first Ctrl-C sets. A second one ends the process.
pub fn cancel_on_interrupt() -> Arc<AtomicBool> {
    let cancelled = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&cancelled);
    let installed = ctrlc::set_handler(move || {
        if flag.swap(true, Relaxed) {
            std::process::exit(130);
        }
    });
    if let Err(error) = installed {
        crate::console::warn(format_args!("Ctrl-C will lose the work done so far: {error}"));
    }
    cancelled
}
