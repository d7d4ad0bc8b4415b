use std::sync::Arc;

use spacetime_core::{State, Trajectory};

use crate::floor::Floor;
use crate::outcome::{Improvement, Outcome};
use crate::termination::Termination;

/// An anytime planner for one problem. Each call goes on from where the last one stopped.
///
/// Only this crate's planners implement it.
pub trait Planner: Sealed {
    /// Plans until `stop`, or until no better plan can exist. `on_plan` is called on this thread for
    /// each better plan, once that plan has passed the validity check.
    fn solve_with(
        &mut self,
        stop: &Termination,
        on_plan: &mut dyn FnMut(&Improvement, &Trajectory),
    ) -> Outcome;

    /// Plans until `stop`, or until no better plan can exist.
    fn solve(&mut self, stop: &Termination) -> Outcome {
        self.solve_with(stop, &mut |_, _| {})
    }

    /// Offers a plan to improve on, before the first call. One that does not solve the problem is ignored.
    /// For the team planner; not part of the API.
    #[doc(hidden)]
    fn go_on_from(&mut self, plan: &Trajectory) {
        let _ = plan;
    }

    /// Gives a guide among walls, before the first call. For `strrt-tasks`; not part of the API.
    #[doc(hidden)]
    fn use_floor(&mut self, floor: Arc<Floor>) {
        let _ = floor;
    }

    /// The nodes of the planner's trees as they are now.
    fn trees(&self) -> Vec<TreeNode> {
        Vec::new()
    }
}

/// Not exported, so that [`Planner`] can gain methods.
pub trait Sealed {}

/// A node of a planner's trees.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TreeNode {
    /// Where and when it is.
    pub state: State,
    /// The node towards the root, as an index into the same list; `None` for a root.
    pub parent: Option<usize>,
    /// Whether its root is the start. The other trees grow from goals, backwards in time.
    pub in_start_tree: bool,
}
