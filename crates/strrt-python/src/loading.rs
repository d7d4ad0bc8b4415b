//! Where scenes come from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use strrt::Packages;
use strrt::scene::SceneLoader;

use crate::error::OrRaise;
use crate::kinematics::Kinematics;
use crate::outline::{Outline, filled};
use crate::scene::Scene;

#[pyclass(frozen, module = "strrt._native")]
pub struct Loader(SceneLoader);

#[pymethods]
impl Loader {
    #[new]
    fn new(packages: BTreeMap<String, PathBuf>, search_paths: Vec<PathBuf>) -> Self {
        let placed =
            packages.into_iter().fold(Packages::new(), |all, (name, folder)| all.place(name, folder));
        let packages = search_paths.into_iter().fold(placed, Packages::search_path);
        Self(strrt::Scene::loader().packages(packages).expand_xacro(expand))
    }

    fn load(&self, py: Python<'_>, path: PathBuf) -> PyResult<Scene> {
        py.detach(|| self.0.load(path)).map(Scene).or_raise()
    }

    fn parse(&self, py: Python<'_>, text: &str, folder: PathBuf) -> PyResult<Scene> {
        py.detach(|| self.0.parse(text, folder)).map(Scene).or_raise()
    }

    /// As `parse`, for text that no user has seen: an error has no line.
    fn build(&self, py: Python<'_>, outline: Outline) -> PyResult<Scene> {
        py.detach(|| filled(self.0.builder(), outline)?.build()).map(Scene).or_raise()
    }

    /// The first robot of such a text, which needs no start and no goal, and its warnings.
    fn kinematics(&self, py: Python<'_>, outline: Outline) -> PyResult<(Kinematics, Vec<String>)> {
        let (robot, warnings) = py.detach(|| filled(self.0.builder(), outline)?.first_robot()).or_raise()?;
        Ok((Kinematics(robot), warnings))
    }
}

fn expand(path: &Path) -> Result<String, String> {
    Python::attach(|py| {
        let expand = || py.import("strrt._xacro")?.call_method1("expand", (path,))?.extract::<String>();
        expand().map_err(|error: PyErr| error.value(py).to_string())
    })
}
