//! A body as the spheres of a link are tested against it.

use std::sync::Arc;

use super::core::Core;
use super::cover::Cover;
use super::{Mesh, OccupancyMap, PointCloud, Shape, ShapeKind};
use crate::rigid::{Rigid, Vector};

/// What lies within an outline's core.
#[derive(Clone, Debug)]
pub enum Detail {
    /// The core is the body.
    Exact,
    Cover(Arc<Cover>),
    /// The core is centred on the mesh's box.
    Mesh(Mesh),
    /// Likewise.
    Points(PointCloud),
    /// Likewise, with the height of its walls.
    Map(OccupancyMap, f64),
}

#[derive(Clone, Debug)]
pub struct Outline {
    /// It holds the body.
    pub core: Core,
    pub detail: Detail,
    /// The distance from the origin to the furthest point that a test follows as the body turns.
    pub arm: f32,
    /// The radius of a sphere about the origin that holds the body.
    pub radius: f32,
}

impl Outline {
    /// The outline of a shape, and where its origin lies in the shape's frame.
    pub fn of_shape(shape: &Shape) -> (Self, Vector) {
        let (core, centre) = shape.core();
        let half = Vector::from_array(core.half.map(f64::from));
        let arm = if core.is_cylinder { half.with_y(0.0) } else { half }.length() as f32;
        let detail = match shape.kind() {
            ShapeKind::Mesh(mesh) => Detail::Mesh(mesh.clone()),
            ShapeKind::Points(cloud) => Detail::Points(cloud.clone()),
            ShapeKind::Map { map, height } => Detail::Map(map.clone(), *height),
            _ => Detail::Exact,
        };
        (Self { core, detail, arm, radius: arm + core.padding }, centre)
    }

    /// Half the size of the world-aligned box around the core at `pose`.
    pub fn half_extents(&self, pose: &Rigid) -> Vector {
        pose.axes.abs() * Vector::from_array(self.core.half.map(f64::from)) + f64::from(self.core.padding)
    }

    /// The outline of a body that lies within `radius` of the origin, and within `cover`.
    pub fn of_cover(cover: Arc<Cover>, radius: f32) -> Self {
        Self { core: cover.core, arm: cover.arm, radius, detail: Detail::Cover(cover) }
    }
}
