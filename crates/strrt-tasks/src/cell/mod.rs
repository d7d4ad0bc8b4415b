//! Robots, obstacles and what ties them together, checked and ready to plan.

mod builder;
mod checked;
mod contacts;
mod machines;
mod parts;
mod schedule;

pub use builder::CellBuilder;
pub use checked::Cell;
