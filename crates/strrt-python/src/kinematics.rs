//! `strrt.Kinematics`

use pyo3::prelude::*;
use strrt::Robot;

use crate::arrays::{Bytes, pack, unpack};
use crate::error::{OrRaise, refuse};

#[pyclass(frozen, module = "strrt._native")]
pub struct Kinematics(pub Robot);

#[pymethods]
impl Kinematics {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn joint_names(&self) -> Vec<String> {
        self.0.joint_names().to_vec()
    }

    fn link_names(&self) -> Vec<&str> {
        self.0.model().links().iter().map(|link| &*link.name).collect()
    }

    /// Each coordinate's least and greatest value, and its velocity limit.
    fn limits(&self) -> Vec<[f64; 3]> {
        let each = self.0.coordinates().iter().zip(self.0.max_velocity());
        let limits = each.map(|(range, velocity)| {
            let ends = if range.wraps() {
                [f64::NEG_INFINITY, f64::INFINITY]
            } else {
                [range.lower(), range.upper()]
            };
            [ends[0], ends[1], velocity.unwrap_or(f64::INFINITY)]
        });
        limits.collect()
    }

    fn state(&self, name: &str) -> PyResult<Vec<Option<f64>>> {
        self.0.named_state(name).or_raise()
    }

    /// A matrix, row by row, for each configuration.
    fn link_pose<'py>(&self, py: Python<'py>, link: &str, configurations: &[u8]) -> PyResult<Bytes<'py>> {
        let (values, mut matrices) = (unpack(configurations), Vec::new());
        if !values.iter().all(|value| value.is_finite()) {
            return refuse("q", "holds a value that is not finite");
        }
        for q in values.chunks(self.0.joint_names().len()) {
            matrices.extend(self.0.link_pose(link, q).or_raise()?.to_homogeneous().transpose().iter());
        }
        Ok(pack(py, matrices))
    }
}
