//! What `strrt inspect` writes about a robot.

mod layout;
mod report;
mod starter;

pub use report::report;
pub use starter::{Sources, starter_scene};
