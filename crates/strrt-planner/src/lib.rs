//! ST-RRT*: the earliest arrival among obstacles that move, with no guess at how long that takes.
//!
//! The planner knows nothing of geometry. It works with any [`Validity`](spacetime_core::Validity),
//! a closure included, and its plans are exactly as safe as that check.
//!
//! ```
#![doc = include_str!("../examples/closure.rs")]
//! ```

mod baselines;
mod calm;
mod cell;
mod context;
mod edges;
mod error;
mod floor;
mod goals;
mod improve;
mod incumbent;
#[doc(hidden)]
pub mod kernels;
mod neighbours;
mod outcome;
mod path;
mod planner;
mod random;
mod st_rrt_star;
mod steering;
mod task;
mod termination;
mod tree;

pub use baselines::{BaselineSettings, RrtConnect, RrtStar};
#[doc(hidden)]
pub use calm::calm;
#[doc(hidden)]
pub use edges::blend::axis_time;
pub use error::Error;
#[doc(hidden)]
pub use floor::{Floor, Footprint};
pub use outcome::{Improvement, Outcome, Status};
pub use planner::{Planner, TreeNode};
pub use st_rrt_star::{Settings, StRrtStar};
pub use termination::Termination;
