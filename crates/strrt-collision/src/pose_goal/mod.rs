//! Goals given as the pose of a link.

mod builder;
mod goal;
mod grasp;
mod solver;
#[cfg(test)]
mod tests;

pub use builder::{Axis, PoseGoalBuilder};
pub use goal::{PoseGoal, Unreachable};
