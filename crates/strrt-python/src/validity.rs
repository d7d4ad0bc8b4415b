//! `strrt.solve`

use pyo3::prelude::*;
use strrt::{Planner, Settings, StRrtStar, StateCheck};

use crate::error::{OrRaise, refuse};
use crate::plan::word;
use crate::scene::Scene;
use crate::stop::{Budget, call};
use crate::trajectory::Trajectory;

/// How the search ended, in a word and in a sentence; the trajectory; and the lower bound.
type Outcome = (&'static str, String, Option<Trajectory>, f64);

/// Plans the problem of `scene`, where `is_free` alone says what is free.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    scene: &Scene,
    is_free: Py<PyAny>,
    sampling: (f64, f64),
    budget: &Budget,
    paper: bool,
    seed: u64,
) -> PyResult<Outcome> {
    let (step, settles_at) = sampling;
    let ask = |q: &[f64], t: f64| call(|py| is_free.bind(py).call1((q, t))?.extract()).unwrap_or(false);
    let check = StateCheck::new(step, settles_at, ask).or_raise()?;
    let settings = if paper { Settings::paper() } else { Settings::default() }.seed(seed);
    let problem = scene.0.problem().or_raise()?.clone();
    let search = |stop: &_| StRrtStar::new(problem, check, settings).map(|mut planner| planner.solve(stop));
    let outcome = budget.spend(py, search)?.or_else(|error| refuse("", error.to_string()))?;
    let trajectory = outcome.trajectory().cloned().map(Trajectory);
    Ok((word(outcome.status()), outcome.status().to_string(), trajectory, outcome.lower_bound()))
}
