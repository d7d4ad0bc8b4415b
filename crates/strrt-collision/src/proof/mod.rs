//! The proof that a robot's motion is free.
//!
//! Two passes in single-precision lanes, `standing` and `moving`, clear most pairs of bodies with
//! spheres and catch deep contacts. What they leave open goes to `exact`.

mod always_touching;
mod approach;
mod block;
mod checker;
mod clearances;
mod couple;
mod crowd;
mod exact;
mod extent;
mod fixtures;
mod gauge;
mod grid;
mod inquiry;
pub mod kernels;
mod moving;
mod mutual;
mod parting;
mod pass;
mod placement;
mod planes;
mod points;
mod refinement;
mod resting;
mod samples;
mod setting;
mod sifting;
mod standing;
mod sweep;
mod tangents;
#[cfg(test)]
mod tests;
mod walls;
mod way_out;
mod window;

pub(crate) use self::always_touching::{always_touching, seen_apart};
pub use self::checker::Checker;
