//! A body as the spheres of a link are tested against it.

use std::sync::Arc;

use super::cover::Cover;
use super::{Mesh, Shape, ShapeKind};
use crate::rigid::{Rigid, Vector, single};
use crate::simd::*;

/// A set whose distance has a closed form: a box or a cylinder about the origin, grown by `padding`.
#[derive(Clone, Copy, Debug)]
pub struct Core {
    /// For a cylinder, its radius twice and then half its length.
    pub half: [f32; 3],
    pub is_cylinder: bool,
    pub padding: f32,
}

impl Core {
    /// The squared distance, padding aside; zero inside.
    #[inline(always)]
    pub fn distance_squared<S: Simd>(&self, p: Points<S>) -> Lanes<S> {
        if !self.is_cylinder {
            return p.box_distance_squared(self.half);
        }
        let out = (p.x.mul_add(p.x, p.y * p.y).sqrt() - self.half[0]).max(0.0);
        let up = (p.z.abs() - self.half[2]).max(0.0);
        out.mul_add(out, up * up)
    }
}

/// What lies within an outline's core.
#[derive(Clone, Debug)]
pub enum Detail {
    /// The core is the body.
    Exact,
    Cover(Arc<Cover>),
    /// The core is centred on the mesh's box.
    Mesh(Mesh),
}

#[derive(Clone, Debug)]
pub struct Outline {
    /// It holds the body.
    pub core: Core,
    pub detail: Detail,
    /// The distance from the origin to the furthest point that a test follows as the body turns.
    pub arm: f32,
    /// The radius of a sphere about the origin that holds the core.
    pub radius: f32,
}

impl Outline {
    /// The outline of a shape, and where its origin lies in the shape's frame.
    pub fn of_shape(shape: &Shape) -> (Self, Vector) {
        let (half, padding, centre) = match *shape.kind() {
            ShapeKind::Sphere { radius } => (Vector::ZERO, radius, Vector::ZERO),
            ShapeKind::Capsule { radius, length } => (Vector::Z * length / 2.0, radius, Vector::ZERO),
            ShapeKind::Cuboid { size } => (Vector::from_array(size) / 2.0, 0.0, Vector::ZERO),
            ShapeKind::Cylinder { radius, length } => {
                (Vector::new(radius, radius, length / 2.0), 0.0, Vector::ZERO)
            }
            ShapeKind::Mesh(ref mesh) => (mesh.tree().nodes[0].half, 0.0, mesh.tree().nodes[0].centre),
        };
        let is_cylinder = matches!(shape.kind(), ShapeKind::Cylinder { .. });
        let arm = if is_cylinder { half.with_y(0.0) } else { half }.length() as f32;
        let detail =
            if let ShapeKind::Mesh(mesh) = shape.kind() { Detail::Mesh(mesh.clone()) } else { Detail::Exact };
        let core = Core { half: single(half), is_cylinder, padding: padding as f32 };
        (Self { core, detail, arm, radius: arm + core.padding }, centre)
    }

    /// Half the size of the world-aligned box around the core at `pose`.
    pub fn half_extents(&self, pose: &Rigid) -> Vector {
        pose.axes.abs() * Vector::from_array(self.core.half.map(f64::from)) + f64::from(self.core.padding)
    }

    /// The outline of a body that lies within `radius` of the origin, and within `cover`.
    pub fn of_cover(cover: Arc<Cover>, radius: f32) -> Self {
        let core = Core { half: [0.0; 3], is_cylinder: false, padding: radius };
        Self { core, arm: cover.arm, radius, detail: Detail::Cover(cover) }
    }
}
