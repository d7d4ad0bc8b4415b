//! Where a thing stands.

use nalgebra::{Isometry3, UnitQuaternion};

use crate::scene::document::PoseDoc;

/// A position and, if one is given, a rotation: the keys `position`, and `orientation` or `rpy`.
///
/// It is also made from an array, which is a position alone, and from an [`Isometry3`].
///
/// ```
/// use strrt_scene::{ObstacleSpec, Placement, ShapeSpec};
///
/// let crate_ = ObstacleSpec::new("crate", ShapeSpec::cuboid([0.4, 0.3, 0.2]));
/// let square = crate_.clone().at([0.5, 0.0, 0.1]);
/// let askew = crate_.at(Placement::at([0.5, 0.0, 0.1]).rpy([0.0, 0.0, 0.3]));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Placement(pub(super) PoseDoc);

impl Placement {
    /// x, y and z; or, among balls, a value for each dimension.
    pub fn at(position: impl Into<Vec<f64>>) -> Self {
        Self(PoseDoc { position: Some(position.into()), orientation: None, rpy: None })
    }

    /// Turned by roll, pitch and yaw about the fixed axes.
    pub fn rpy(self, angles: [f64; 3]) -> Self {
        Self(PoseDoc { orientation: None, rpy: Some(angles.into()), ..self.0 })
    }

    /// Turned by `rotation`.
    pub fn orientation(self, rotation: UnitQuaternion<f64>) -> Self {
        Self(PoseDoc { orientation: Some(rotation.coords.as_slice().into()), rpy: None, ..self.0 })
    }
}

impl<const N: usize> From<[f64; N]> for Placement {
    fn from(position: [f64; N]) -> Self {
        Self::at(position)
    }
}

impl From<Isometry3<f64>> for Placement {
    fn from(pose: Isometry3<f64>) -> Self {
        Self::at(pose.translation.vector.as_slice()).orientation(pose.rotation)
    }
}
