//! Poses in double precision, and the one seam between nalgebra and parry's vector types.

use std::ops::Mul;

use nalgebra::{Isometry3, Quaternion, Translation3, UnitQuaternion};
pub use parry3d_f64::math::{Matrix, Rotation, Vector};

/// A rotation, then a translation.
#[derive(Clone, Copy, Debug)]
pub struct Rigid {
    pub axes: Matrix,
    pub origin: Vector,
}

impl Rigid {
    pub const IDENTITY: Self = Self::translation(Vector::ZERO);

    pub const fn translation(origin: Vector) -> Self {
        Self { axes: Matrix::IDENTITY, origin }
    }

    pub fn rotation(rotation: Rotation) -> Self {
        Self { axes: Matrix::from_quat(rotation), origin: Vector::ZERO }
    }

    #[inline]
    pub fn apply(&self, point: Vector) -> Vector {
        self.axes * point + self.origin
    }

    #[inline]
    pub fn unrotate(&self, direction: Vector) -> Vector {
        let Matrix { x_axis, y_axis, z_axis } = self.axes;
        Vector::new(x_axis.dot(direction), y_axis.dot(direction), z_axis.dot(direction))
    }

    #[inline]
    pub fn inverse(&self) -> Self {
        Self { axes: self.axes.transpose(), origin: -self.unrotate(self.origin) }
    }

    /// The columns of the rotation in single precision.
    pub fn single_axes(&self) -> [[f32; 3]; 3] {
        [self.axes.x_axis, self.axes.y_axis, self.axes.z_axis].map(single)
    }

    pub fn isometry(&self) -> Isometry3<f64> {
        let turn = Rotation::from_mat3(&self.axes);
        let rotation = UnitQuaternion::new_normalize(Quaternion::new(turn.w, turn.x, turn.y, turn.z));
        Isometry3::from_parts(Translation3::from(self.origin.to_array()), rotation)
    }
}

impl From<&Isometry3<f64>> for Rigid {
    fn from(pose: &Isometry3<f64>) -> Self {
        Self {
            origin: Vector::from_array(pose.translation.vector.into()),
            ..Self::rotation(turn(&pose.rotation))
        }
    }
}

impl Mul for Rigid {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { axes: self.axes * other.axes, origin: self.apply(other.origin) }
    }
}

pub fn turn(rotation: &UnitQuaternion<f64>) -> Rotation {
    Rotation::from_xyzw(rotation.i, rotation.j, rotation.k, rotation.w).normalize()
}

#[inline]
pub fn single(v: Vector) -> [f32; 3] {
    [v.x as f32, v.y as f32, v.z as f32]
}

/// The least and greatest corner of the box around some points.
pub fn corners(points: impl IntoIterator<Item = Vector>) -> (Vector, Vector) {
    points
        .into_iter()
        .fold((Vector::INFINITY, Vector::NEG_INFINITY), |(low, high), p| (low.min(p), high.max(p)))
}
