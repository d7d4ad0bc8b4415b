//! Shapes as users describe them, and as the collision tests need them.

pub(crate) mod cover;
pub(crate) mod hull_tree;
mod medial;
mod mesh;
pub(crate) mod outline;
pub(crate) mod solid;
mod surface;

pub use mesh::Mesh;

use crate::Error;
use crate::rigid::Rigid;

/// What a [`Shape`] is. Each is centred on its frame, but a mesh, which keeps its own origin.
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

    /// What the shape is.
    pub fn kind(&self) -> &ShapeKind {
        &self.0
    }
}

/// The largest length or distance from the origin, in metres: beyond it, a double no longer resolves
/// the contact margin with room to spare.
pub(crate) const LARGEST: f64 = 1e7;

pub(crate) fn size_of(what: &str, value: f64) -> Result<f64, Error> {
    if (0.0..=LARGEST).contains(&value) {
        Ok(value)
    } else {
        Err(Error::value(what, format!("{value} is not a length from 0 to {LARGEST:e} m")))
    }
}

/// `pose`, if it is finite and within [`LARGEST`] of the origin.
pub(crate) fn pose_of(what: &str, pose: &nalgebra::Isometry3<f64>) -> Result<Rigid, Error> {
    let rigid = Rigid::from(pose);
    if rigid.axes.is_finite() && rigid.origin.length() <= LARGEST {
        Ok(rigid)
    } else {
        Err(Error::value(what, format!("is not a finite pose within {LARGEST:e} m of the origin")))
    }
}
