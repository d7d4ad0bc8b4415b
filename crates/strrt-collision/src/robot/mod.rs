//! A robot model set up for a scene.

mod arms;
mod builder;
mod carrying;
pub(crate) mod chain;
pub(crate) mod chart;
mod data;
mod ends;
mod exemption;
mod groups;
mod limits;
mod machine;
mod masking;
pub(crate) mod part;
mod payload;
#[cfg(test)]
mod tests;

pub use builder::RobotBuilder;
pub use data::Robot;
pub(crate) use data::RobotData;
pub use exemption::Exemption;
pub use payload::Payload;
