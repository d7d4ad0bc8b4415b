use super::core::Core;
use super::length::size_of;
use super::{Mesh, OccupancyMap, PointCloud};
use crate::Error;
use crate::rigid::{Vector, single};

/// What a [`Shape`] is. Each is centred on its frame, but a mesh, a cloud or a map, which keeps its own origin.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ShapeKind {
    /// A solid sphere.
    Sphere {
        /// Its radius.
        radius: f64,
    },
    /// A solid box.
    Cuboid {
        /// Its full extents.
        size: [f64; 3],
    },
    /// A solid cylinder along z.
    Cylinder {
        /// Its radius.
        radius: f64,
        /// Its full length.
        length: f64,
    },
    /// A solid capsule along z.
    Capsule {
        /// Its radius.
        radius: f64,
        /// Its length without the caps.
        length: f64,
    },
    /// Triangles, not their convex hull.
    Mesh(Mesh),
    /// A sphere about each point.
    Points(PointCloud),
    /// A solid wall on each blocked cell.
    Map {
        /// The cells, which lie at z = 0.
        map: OccupancyMap,
        /// How far up the walls reach.
        height: f64,
    },
}

/// A shape whose sizes are finite and not negative. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Shape(ShapeKind);

impl Shape {
    /// A solid sphere.
    pub fn sphere(radius: f64) -> Result<Self, Error> {
        Ok(Self(ShapeKind::Sphere { radius: size_of("radius", radius)? }))
    }

    /// A solid box with these full extents.
    pub fn cuboid(size: [f64; 3]) -> Result<Self, Error> {
        size.iter().try_for_each(|extent| size_of("size", *extent).map(drop))?;
        Ok(Self(ShapeKind::Cuboid { size }))
    }

    /// A solid cylinder along z.
    pub fn cylinder(radius: f64, length: f64) -> Result<Self, Error> {
        Ok(Self(ShapeKind::Cylinder {
            radius: size_of("radius", radius)?,
            length: size_of("length", length)?,
        }))
    }

    /// A solid capsule along z; `length` leaves out the caps.
    pub fn capsule(radius: f64, length: f64) -> Result<Self, Error> {
        Ok(Self(ShapeKind::Capsule {
            radius: size_of("radius", radius)?,
            length: size_of("length", length)?,
        }))
    }

    /// The triangles of a mesh.
    pub fn mesh(mesh: Mesh) -> Self {
        Self(ShapeKind::Mesh(mesh))
    }

    /// The spheres of a point cloud. It can be an obstacle, but no payload.
    pub fn points(cloud: PointCloud) -> Self {
        Self(ShapeKind::Points(cloud))
    }

    /// Walls of this height on the blocked cells of a map. It can be an obstacle, but no payload.
    pub fn map(map: OccupancyMap, height: f64) -> Result<Self, Error> {
        Ok(Self(ShapeKind::Map { map, height: size_of("height", height)? }))
    }

    /// The shape if it is a primitive, and else its box; and where the centre of that lies.
    pub(crate) fn core(&self) -> (Core, Vector) {
        let (half, padding, centre) = match self.0 {
            ShapeKind::Sphere { radius } => (Vector::ZERO, radius, Vector::ZERO),
            ShapeKind::Capsule { radius, length } => (Vector::Z * length / 2.0, radius, Vector::ZERO),
            ShapeKind::Cuboid { size } => (Vector::from_array(size) / 2.0, 0.0, Vector::ZERO),
            ShapeKind::Cylinder { radius, length } => {
                (Vector::new(radius, radius, length / 2.0), 0.0, Vector::ZERO)
            }
            ShapeKind::Mesh(ref mesh) => (mesh.tree().nodes[0].half, 0.0, mesh.tree().nodes[0].centre),
            ShapeKind::Points(ref cloud) => (cloud.extent().1, cloud.radius(), cloud.extent().0),
            ShapeKind::Map { ref map, height } => (map.extent(height).1, 0.0, map.extent(height).0),
        };
        let is_cylinder = matches!(self.0, ShapeKind::Cylinder { .. });
        (Core { half: single(half), is_cylinder, padding: padding as f32 }, centre)
    }

    /// What the shape is.
    pub fn kind(&self) -> &ShapeKind {
        &self.0
    }
}
