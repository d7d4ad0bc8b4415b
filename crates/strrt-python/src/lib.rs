//! The compiled part of the Python package. It only carries values across; `python/strrt` gives them their form.

#![cfg(feature = "extension")]

mod arrays;
mod checker;
mod error;
mod kinematics;
mod loading;
mod outline;
mod plan;
mod replanner;
mod scenario;
mod scene;
mod stop;
mod trajectory;
mod validity;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `strrt` command, and returns its exit status.
#[pyfunction]
fn run(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| strrt_cli::run(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        arrays::split_transform, checker::Checker, kinematics::Kinematics, loading::Loader, outline::Points,
        plan::Plan, replanner::Replanner, run, scenario::generate, scene::Scene, stop::Budget,
        trajectory::Trajectory, validity::solve,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
