//! A scene crosses as text, with its point clouds beside it.

use pyo3::prelude::*;
use strrt::scene::{Error, PointList, SceneBuilder};

#[derive(Clone)]
#[pyclass(frozen, from_py_object, module = "strrt._native")]
pub struct Points(pub PointList);

#[pymethods]
impl Points {
    #[new]
    fn new(py: Python<'_>, rows: &[u8]) -> Self {
        let points = || rows.as_chunks::<24>().0.iter().map(|row| std::array::from_fn(|i| double(row, i)));
        Self(py.detach(|| PointList::new(points().collect())))
    }
}

fn double(bytes: &[u8], index: usize) -> f64 {
    f64::from_ne_bytes(bytes.as_chunks().0[index])
}

pub type Outline = (String, Vec<Points>);

pub fn filled(builder: SceneBuilder, (text, clouds): Outline) -> Result<SceneBuilder, Error> {
    builder.with_text(&text, &lists(clouds))
}

pub fn lists(clouds: Vec<Points>) -> Vec<PointList> {
    clouds.into_iter().map(|cloud| cloud.0).collect()
}
