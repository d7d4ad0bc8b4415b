//! Finding what is near, in space and in time.

pub mod boxes;
pub mod memo;
pub mod slabs;
