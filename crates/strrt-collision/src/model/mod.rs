//! A robot as its files describe it.

mod description;
mod loader;
pub(crate) mod semantics;
mod visuals;

pub use description::{Geometry, Joint, JointKind, Link, Mimic, RobotModel, Visual};
pub use loader::ModelLoader;
pub use semantics::GroupState;
pub use visuals::Visuals;
