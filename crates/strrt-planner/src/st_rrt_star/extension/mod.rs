//! How the trees grow: by the paper's fixed steps, or by the default's adaptive ones.

pub mod adaptive;
mod deflection;
mod departure;
pub mod fixed;
mod frontier;
mod goal_connection;
mod guided;
mod stepping;
mod tuning;

use std::fmt::Debug;

use super::trees::{Trees, Which};
use crate::context::Context;
use crate::goals::Goals;
use crate::neighbours::Metric;
use crate::task::Task;

/// The paper's Swap, Extend and Connect.
pub trait Extension: Debug + Send + Sync {
    /// The distance by which nodes are near.
    fn metric(&self, task: &Task) -> Metric;

    /// Whether it can grow [timeless](Trees::is_timeless) trees.
    fn can_ignore_time(&self) -> bool;

    /// The tree whose turn it is.
    fn swap(&mut self, cx: &mut Context<'_>, trees: &Trees, goals: &Goals) -> Which;

    /// Adds a node to a tree. `None` is the paper's *trapped*.
    fn extend(&mut self, cx: &mut Context<'_>, trees: &mut Trees, goals: &Goals, which: Which)
    -> Option<u32>;

    /// Tries to join a tree's `new` node to the other tree. Returns the node of the goal trees that it linked.
    fn connect(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        goals: &Goals,
        which: Which,
        new: u32,
    ) -> Option<u32>;

    /// As [`Extension::connect`], from a node of the start tree straight to a goal, if it tries such edges.
    fn connect_to_goal(&mut self, _: &mut Context<'_>, _: &mut Trees, _: &Goals, _node: u32) -> Option<u32> {
        None
    }
}
