//! Continuous-time collision proofs for URDF robots among obstacles with known motions.

mod error;
mod files;
mod model;
mod shape;

pub use error::Error;
pub use model::{Geometry, Joint, JointKind, Link, Mimic, ModelLoader, RobotModel, Visual, Visuals};
pub use shape::{Mesh, Shape, ShapeKind};
