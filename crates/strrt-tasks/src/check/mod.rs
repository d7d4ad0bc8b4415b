//! Whether a plan does what its cell asks, and safely.

mod judge;
mod verdict;
mod violation;

pub use violation::{Violation, ViolationKind};
