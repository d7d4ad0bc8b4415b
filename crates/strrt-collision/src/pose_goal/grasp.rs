//! One of a goal's poses, with how far a link may be from it.

use std::f64::consts::PI;

use nalgebra::{Isometry3, Matrix3, UnitQuaternion, Vector3};

use crate::tool::{Hold, Line, rotation_vector, swing};

/// The share of each tolerance that a solver aims for, so that it comes inside in a few steps.
const AIM: f64 = 0.8;
/// An axis with a tolerance above this is left alone while it is inside; a tighter one is held where it is.
const LOOSE: f64 = 0.01;

/// How far a shift or a turn may be from zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tolerance {
    /// In length.
    Ball(f64),
    /// Along or about each axis of the pose's frame.
    Box([f64; 3]),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Grasp {
    /// In the carrier's frame, if there is one.
    pub pose: Isometry3<f64>,
    pub position: Tolerance,
    pub orientation: Tolerance,
}

/// Where a link is from a pose, in the axes of a frame.
#[derive(Clone, Copy)]
pub struct Offset {
    pub error: Vector3<f64>,
    frame: UnitQuaternion<f64>,
    tolerance: Tolerance,
}

impl Tolerance {
    pub fn each(self) -> [f64; 3] {
        match self {
            Self::Ball(radius) => [radius; 3],
            Self::Box(each) => each,
        }
    }

    /// The longest error that it allows.
    pub fn widest(self) -> f64 {
        match self {
            Self::Ball(radius) => radius,
            Self::Box(each) => Vector3::from(each).norm(),
        }
    }

    fn loosest_axis(self) -> Vector3<f64> {
        Vector3::ith(Vector3::from(self.each()).imax(), 1.0)
    }
}

impl Offset {
    /// Whether it is within this share of its tolerance.
    pub fn is_within(&self, share: f64) -> bool {
        match self.tolerance {
            Tolerance::Ball(radius) => self.error.norm() <= share * radius,
            Tolerance::Box(each) => (0..3).all(|i| self.error[i].abs() <= share * each[i]),
        }
    }

    /// Its length, leaving out the axes that have no limit.
    pub fn size(&self) -> f64 {
        self.only(f64::is_finite).norm()
    }

    /// The components whose tolerance passes a test.
    fn only(&self, test: impl Fn(f64) -> bool) -> Vector3<f64> {
        self.error
            .zip_map(&self.tolerance.each().into(), |error, limit| if test(limit) { error } else { 0.0 })
    }

    /// The correction that brings it well inside, in the world's frame; and how much of a small move counts to that.
    pub fn correction(&self) -> (Vector3<f64>, Matrix3<f64>) {
        match self.tolerance {
            Tolerance::Ball(radius) if self.error.norm() <= AIM * radius => {
                (Vector3::zeros(), Matrix3::zeros())
            }
            Tolerance::Ball(radius) => {
                let error = self.frame * self.error;
                let (share, direction) = (1.0 - AIM * radius / error.norm(), error.normalize());
                (
                    -error * share,
                    Matrix3::identity() * share + direction * direction.transpose() * (1.0 - share),
                )
            }
            Tolerance::Box(each) => {
                let (limits, axes) = (Vector3::from(each), self.frame.to_rotation_matrix().into_inner());
                let back = self
                    .error
                    .zip_map(&limits, |error, limit| error.clamp(-AIM * limit, AIM * limit) - error);
                let counts = back.zip_map(&limits, |back, limit| f64::from(back != 0.0 || limit <= LOOSE));
                (axes * back, axes * Matrix3::from_diagonal(&counts) * axes.transpose())
            }
        }
    }
}

impl Grasp {
    /// The shift and the turn of `link` from this pose, which is at `wanted`. With a tolerance for each axis, the
    /// turn is a twist about the loosest axis and then the least swing of that axis.
    pub fn offsets(&self, link: &Isometry3<f64>, wanted: &Isometry3<f64>) -> [Offset; 2] {
        let (local, frame) = (wanted.inv_mul(link), wanted.rotation);
        let shift = Offset { error: local.translation.vector, frame, tolerance: self.position };
        let (error, frame) = match self.orientation {
            Tolerance::Ball(_) => (rotation_vector(&local.rotation), frame),
            Tolerance::Box(_) => {
                let axis = self.orientation.loosest_axis();
                let tilt = swing(&axis, &(local.rotation * axis));
                let swung = UnitQuaternion::from_scaled_axis(tilt);
                (tilt + axis * axis.dot(&rotation_vector(&(swung.inverse() * local.rotation))), frame * swung)
            }
        };
        [shift, Offset { error, frame, tolerance: self.orientation }]
    }

    /// The pose that a straight move ends at, for a link that has these offsets: the pose itself on each axis
    /// whose tolerance is within a line's, and the link's own on the others.
    pub fn anchored(&self, [shift, turn]: &[Offset; 2]) -> Isometry3<f64> {
        let (shift, turn) =
            (shift.only(|limit| limit > Line::DISTANCE), turn.only(|limit| limit > Line::ANGLE));
        let twist = match self.orientation {
            Tolerance::Ball(_) => Vector3::zeros(),
            Tolerance::Box(_) => self.orientation.loosest_axis().component_mul(&turn),
        };
        self.pose * Isometry3::new(shift, turn - twist) * UnitQuaternion::from_scaled_axis(twist)
    }

    /// How much of its orientation a link must keep on a line to this pose.
    pub fn hold(&self) -> Hold {
        match self.orientation.each().iter().filter(|limit| **limit >= PI).count() {
            0 => Hold::Full,
            3 => Hold::Nothing,
            _ => Hold::Axis(nalgebra::Unit::new_unchecked(self.orientation.loosest_axis())),
        }
    }
}
