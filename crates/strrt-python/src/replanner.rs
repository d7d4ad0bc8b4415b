//! `strrt.Replanner`

use pyo3::prelude::*;
use strrt::scene::{ReplanOptions, SceneBuilder};

use crate::error::OrRaise;
use crate::outline::{Outline, lists};
use crate::plan::{Failure, Part, failure, part};
use crate::scene::{Options, Scene, plan_options};
use crate::stop::Budget;

/// The arrival, the ends of the proof and of the commitment, whether the motion is new, the seconds and the iterations.
type Figures = (Option<f64>, f64, f64, bool, f64, u64);
/// The status, the robots, the figures, and the failure with its sentence.
type Cycle = (String, Vec<Part>, Figures, Option<(Failure, String)>);

#[pyclass(frozen, module = "strrt._native")]
pub struct Replanner(strrt::scene::Replanner);

#[pymethods]
impl Replanner {
    #[new]
    fn new(scene: &Scene, commitment: Option<f64>, horizon: Option<f64>, options: Options) -> PyResult<Self> {
        let options = ReplanOptions::default().planning(plan_options(options)?);
        let options = commitment.into_iter().fold(options, ReplanOptions::commitment);
        let options = horizon.into_iter().fold(options, ReplanOptions::horizon);
        strrt::scene::Replanner::new(&scene.0, options).map(Self).or_raise()
    }

    fn scene(&self) -> Scene {
        Scene(self.0.scene().clone())
    }

    /// Gives a successor, so that a cycle which Ctrl-C keeps from the caller has never been.
    fn updated(
        &self,
        py: Python<'_>,
        now: f64,
        entries: Outline,
        removed: Vec<String>,
        budget: &Budget,
    ) -> PyResult<(Self, Cycle)> {
        let (mut next, (text, clouds)) = (self.0.clone(), entries);
        let change = |scene| {
            let rest = removed.iter().map(String::as_str).fold(scene, SceneBuilder::remove);
            rest.with_entries(&text, &lists(clouds))
        };
        let it = budget.spend(py, |stop| next.update(now, change, stop))?.or_raise()?;
        let figures =
            (it.arrival_time, it.proven_until, it.committed_until, it.is_new, it.seconds, it.iterations);
        let why = it.failure.as_ref().map(|why| (failure(why), why.to_string()));
        Ok((Self(next), (it.status.to_string(), it.robots.iter().map(part).collect(), figures, why)))
    }
}
