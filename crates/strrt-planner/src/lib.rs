//! ST-RRT*: the earliest arrival among obstacles that move, with no guess at how long that takes.
//!
//! The planner knows nothing of geometry. It works with any [`Validity`](spacetime_core::Validity),
//! a closure included, and its plans are exactly as safe as that check.
//!
//! ```
#![doc = include_str!("../examples/closure.rs")]
//! ```

mod baselines;
mod blend;
mod context;
mod error;
mod goals;
mod improve;
mod incumbent;
mod neighbours;
mod outcome;
mod path;
mod planner;
mod random;
mod st_rrt_star;
mod task;
mod termination;
mod tree;

pub use baselines::{BaselineSettings, RrtConnect, RrtStar};
pub use error::Error;
pub use outcome::{Improvement, Outcome, Status};
pub use planner::{Planner, TreeNode};
pub use st_rrt_star::{Settings, StRrtStar};
pub use termination::Termination;

#[doc(hidden)]
pub static TUNED: std::sync::Mutex<Vec<(&'static str, f64, &'static std::sync::atomic::AtomicU64)>> =
    std::sync::Mutex::new(Vec::new());
macro_rules! tune {
    ($name:literal, $default:expr) => {{
        static VALUE: std::sync::OnceLock<&'static std::sync::atomic::AtomicU64> = std::sync::OnceLock::new();
        f64::from_bits(
            VALUE.get_or_init(|| crate::register($name, $default)).load(std::sync::atomic::Ordering::Relaxed),
        )
    }};
}
pub(crate) use tune;
fn register(name: &'static str, default: f64) -> &'static std::sync::atomic::AtomicU64 {
    let mut all = TUNED.lock().unwrap();
    if let Some(known) = all.iter().find(|e| e.0 == name) {
        return known.2;
    }
    let value: f64 = std::env::var(format!("T_{name}")).ok().and_then(|v| v.parse().ok()).unwrap_or(default);
    let cell = &*Box::leak(Box::new(std::sync::atomic::AtomicU64::new(value.to_bits())));
    all.push((name, value, cell));
    cell
}
