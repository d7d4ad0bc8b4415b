//! Improves a plan by local edits, each of one span and each proven before it is kept.

mod corners;
pub mod draft;
pub mod edit;
pub mod effort;
mod ending;
mod repair;
pub mod shortening;
pub mod smoothing;
pub mod timing;
