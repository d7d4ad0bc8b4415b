//! Whether a plan does what its cell asks, and safely.

mod inquiry;
mod judge;
mod part_motion;
pub(crate) mod play;
mod tool_moves;
pub(crate) mod upkeep;
mod verdict;
mod violation;

pub use part_motion::PartMotion;
pub use violation::{Violation, ViolationKind};
