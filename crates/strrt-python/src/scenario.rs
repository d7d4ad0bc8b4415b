//! `strrt.scenario`

use std::path::PathBuf;

use pyo3::prelude::*;
use strrt::scenarios::Scenario;

use crate::error::OrRaise;

/// Writes a scene of the paper's experiments, with its robot files beside it.
#[pyfunction]
pub fn generate(
    py: Python<'_>,
    family: &str,
    seed: u64,
    dimension: Option<usize>,
    obstacles: Option<usize>,
    agents: Option<usize>,
    path: PathBuf,
) -> PyResult<()> {
    let scenario = Scenario::new(family.parse().or_raise()?).seed(seed);
    let scenario = dimension.into_iter().fold(scenario, Scenario::dimension);
    let scenario = obstacles.into_iter().fold(scenario, Scenario::obstacles);
    let scenario = agents.into_iter().fold(scenario, Scenario::agents);
    py.detach(|| scenario.generate()?.save(path)).or_raise()
}
