//! Pick and place: where the parts are, what the hand may come close to, and the tool's moves at a goal.
//!
//! A *posture* is one way to be at a pose. A *visit* is the motion from the start of the approach to the end of
//! the retreat, in one posture. The planner is only asked for the way to where a visit begins.

pub(crate) mod arrival;
mod glide;
pub(crate) mod history;
pub(crate) mod inventory;
pub(crate) mod outlook;
mod pace;
mod s_curve;
pub(crate) mod snag;
mod spline;
pub(crate) mod station;
pub(crate) mod surroundings;
pub(crate) mod visit;
