//! The result of planning, and its file.

pub(crate) mod document;
mod events;
mod export;
mod result;

pub use export::Export;
pub use result::Plan;
