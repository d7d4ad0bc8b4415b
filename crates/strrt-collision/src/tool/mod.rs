//! One link of a robot as a tool: its kinematics, and proofs that it keeps to a line, a tilt or a speed.
//!
//! `strrt-tasks` builds pick and place on this. It is no part of the API.

mod kinematics;
mod line;
mod link_speed;
mod scan;
#[cfg(test)]
mod tests;
mod tracker;
mod upright;

pub use kinematics::{Hold, Tool};
pub(crate) use kinematics::{angular, rotation_vector, stacked, swing};
pub use line::{Anchor, Line};
pub use link_speed::LinkSpeed;
pub use scan::Rigour;
pub use tracker::Tracker;
pub use upright::Upright;
