//! Arrays cross as the bytes of their doubles, which ties the module to no version of NumPy.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use strrt::nalgebra::{Matrix3, Matrix4, Rotation3, RowVector4, UnitQuaternion};

use crate::error::refuse;

/// How far a matrix may be from a rigid motion. Numbers typed to four places are within it.
const RIGID: f64 = 1e-3;

pub type Bytes<'py> = Bound<'py, PyByteArray>;

pub fn unpack(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect()
}

pub fn pack(py: Python<'_>, values: impl IntoIterator<Item = f64>) -> Bytes<'_> {
    PyByteArray::new(py, &Vec::from_iter(values.into_iter().flat_map(f64::to_ne_bytes)))
}

/// The position and the quaternion of a 4×4 matrix.
#[pyfunction]
pub fn split_transform(place: &str, rows: [[f64; 4]; 4]) -> PyResult<([f64; 3], [f64; 4])> {
    let matrix = Matrix4::from(rows).transpose();
    let turn: Matrix3<f64> = matrix.fixed_view::<3, 3>(0, 0).into();
    let is_rigid = matrix.iter().all(|value| value.is_finite())
        && (turn * turn.transpose() - Matrix3::identity()).amax() <= RIGID
        && (matrix.row(3) - RowVector4::new(0.0, 0.0, 0.0, 1.0)).amax() <= RIGID
        && turn.determinant() > 0.0;
    if !is_rigid {
        return refuse(
            place,
            "is not a rotation with a position in its last column, over the row 0, 0, 0, 1",
        );
    }
    let rotation = UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(turn));
    Ok(([0, 1, 2].map(|row| matrix[(row, 3)]), rotation.coords.into()))
}
