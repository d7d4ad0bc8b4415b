//! A guide for a robot that moves over a floor among walls, where the straight line tells nothing.
//!
//! A lattice over the robot's first two coordinates knows what the standing world leaves free, and from that how far
//! each of its nodes is from a goal. An A* search over nodes and their safe intervals follows that, with the task's own edges, which
//! are proven as any others. It only ever adds plans: the trees grow beside it, and find what the lattice misses.

mod cost_to_go;
mod lattice;
mod pilot;
mod shared;
mod timed_search;
mod visits;

pub use lattice::Footprint;
pub(crate) use pilot::Pilot;
pub use shared::Floor;
