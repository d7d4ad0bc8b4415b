//! Shapes as users describe them, and as the collision tests need them.

mod cloud;
pub(crate) mod core;
pub(crate) mod cover;
pub(crate) mod depth;
mod enclosing;
mod fit;
pub(crate) mod hull;
pub(crate) mod hull_tree;
mod kind;
mod length;
pub(crate) mod map;
mod medial;
mod mesh;
pub(crate) mod outline;
pub(crate) mod patches;
#[cfg(test)]
pub(crate) mod sample_maps;
pub(crate) mod separation;
mod shells;
mod simplex;
pub(crate) mod solid;
pub(crate) mod sphere;
mod surface;
pub(crate) mod tiling;

pub use cloud::PointCloud;
pub use kind::{Shape, ShapeKind};
pub(crate) use length::{LARGEST, pose_of, size_of};
pub use map::OccupancyMap;
pub use mesh::Mesh;
