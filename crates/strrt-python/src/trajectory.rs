//! `strrt.Trajectory`

use pyo3::prelude::*;

use crate::arrays::{Bytes, pack, unpack};
use crate::error::{OrRaise, refuse};

#[pyclass(frozen, module = "strrt._native")]
pub struct Trajectory(pub strrt::Trajectory);

#[pymethods]
impl Trajectory {
    #[new]
    fn new(times: &[u8], positions: &[u8], velocities: Option<&[u8]>, dimension: usize) -> PyResult<Self> {
        if dimension == 0 {
            return refuse("positions", "has no coordinates");
        }
        let lines = strrt::Trajectory::new(unpack(times), unpack(positions).chunks(dimension)).or_raise()?;
        match velocities {
            Some(velocities) => {
                lines.with_velocities(unpack(velocities).chunks(dimension)).map(Self).or_raise()
            }
            None => Ok(Self(lines)),
        }
    }

    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn times<'py>(&self, py: Python<'py>) -> Bytes<'py> {
        pack(py, self.0.times().iter().copied())
    }

    fn positions<'py>(&self, py: Python<'py>) -> Bytes<'py> {
        pack(py, self.0.positions().flatten().copied())
    }

    fn velocities<'py>(&self, py: Python<'py>) -> Option<Bytes<'py>> {
        self.0.velocities().map(|rows| pack(py, rows.flatten().copied()))
    }

    fn sample<'py>(&self, py: Python<'py>, times: &[u8], derivative: usize) -> PyResult<Bytes<'py>> {
        let samplers = [
            strrt::Trajectory::sample,
            strrt::Trajectory::sample_velocity,
            strrt::Trajectory::sample_acceleration,
        ];
        let (Some(sample), times) = (samplers.get(derivative), unpack(times)) else {
            return refuse("derivative", "is not 0, 1 or 2");
        };
        if times.iter().any(|t| t.is_nan()) {
            return refuse("times", "holds NaN");
        }
        Ok(pack(py, times.iter().flat_map(|t| sample(&self.0, *t))))
    }

    fn cut(&self, begin: f64, end: f64) -> PyResult<Self> {
        self.0.cut(begin, end).map(Self).or_raise()
    }

    fn join(&self, later: &Self) -> PyResult<Self> {
        self.0.join(&later.0).map(Self).or_raise()
    }
}
