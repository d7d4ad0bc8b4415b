//! The goals of a robot.

pub(crate) mod document;
pub(super) mod pose;
pub(super) mod work;
