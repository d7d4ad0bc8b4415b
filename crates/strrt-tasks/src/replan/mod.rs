//! Planning in a control loop.
//!
//! Each cycle cuts every robot's route at the end of its commitment, and hands the rest to the team's search as a
//! first draft. So sequences, teams and picks are replanned as they are planned. If that search ends with no plan,
//! the robots get a refuge instead.

mod changes;
mod commit;
mod cycle;
mod options;
mod refuge;
mod replanner;

pub use cycle::{Cycle, CycleStatus};
pub use options::ReplanOptions;
pub use replanner::Replanner;
