//! `strrt.Scene`

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use strrt::scene::{Body, SceneBuilder, SceneRobot, ViolationKind};
use strrt::tasks::error::unknown;
use strrt::{Improvement, PlanOptions};

use crate::checker::{Checker, Pair, contact, distance};
use crate::error::{OrRaise, refuse};
use crate::kinematics::Kinematics;
use crate::outline::{Outline, Points, filled};
use crate::plan::Plan;
use crate::stop::{Budget, call};

const MAX_THREADS: usize = 1024;

/// The planner's name, the seed, the threads and the time bound.
pub type Options = (String, u64, usize, Option<f64>);
/// The kind, the message, the robot, the time and the contact.
type Violation = (&'static str, String, Option<String>, Option<f64>, Option<Pair>);

#[pyclass(frozen, module = "strrt._native")]
pub struct Scene(pub strrt::Scene);

impl Scene {
    /// The robot of this name; or else the only one to plan, or the only one.
    fn robot(&self, name: Option<&str>) -> PyResult<&SceneRobot> {
        let all = self.0.robots();
        let planned = Vec::from_iter(all.iter().filter(|robot| robot.problem().is_some()));
        match (name, &planned[..], all) {
            (Some(name), ..) => {
                let missing = || unknown("robot", name, all.iter().map(SceneRobot::name));
                all.iter().find(|robot| robot.name() == name).ok_or_else(missing).or_raise()
            }
            (None, &[only], _) | (None, _, [only]) => Ok(only),
            _ => refuse("robot", "the scene has several; name one"),
        }
    }
}

#[pymethods]
impl Scene {
    fn outline(&self) -> Outline {
        let (text, clouds) = self.0.outline();
        (text, clouds.into_iter().map(Points).collect())
    }

    fn with_outline(&self, py: Python<'_>, outline: Outline) -> PyResult<Self> {
        py.detach(|| filled(self.0.edit(), outline)?.build()).map(Self).or_raise()
    }

    fn without(&self, py: Python<'_>, names: Vec<String>) -> PyResult<Self> {
        let names = names.iter().map(String::as_str);
        py.detach(|| names.fold(self.0.edit(), SceneBuilder::remove).build()).map(Self).or_raise()
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn folder(&self) -> &Path {
        self.0.folder()
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).or_raise()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn robot_names(&self) -> Vec<&str> {
        self.0.robots().iter().map(SceneRobot::name).collect()
    }

    fn obstacle_names(&self) -> Vec<&str> {
        let solids = self.0.obstacles().iter().map(|obstacle| obstacle.name());
        solids.chain(self.0.ball_obstacles().iter().map(|obstacle| obstacle.name())).collect()
    }

    fn plan(
        &self,
        py: Python<'_>,
        budget: &Budget,
        options: Options,
        on_plan: Option<Py<PyAny>>,
    ) -> PyResult<Plan> {
        let options = plan_options(options)?;
        let tell = |step: Improvement| {
            if let Some(on_plan) = &on_plan {
                call(|py| on_plan.call1(py, (step.seconds, step.arrival)).map(drop));
            }
        };
        budget.spend(py, |stop| self.0.plan_with(&options, stop, tell))?.map(Plan).or_raise()
    }

    fn check(&self, py: Python<'_>, plan: &Plan) -> PyResult<Option<Violation>> {
        let Some(found) = py.detach(|| self.0.check(&plan.0)).or_raise()? else { return Ok(None) };
        let (kind, pair) = match found.kind() {
            ViolationKind::Collision(touch) => ("collision", Some(contact(touch))),
            ViolationKind::Mismatch => ("mismatch", None),
            ViolationKind::Start => ("start", None),
            ViolationKind::Goal => ("goal", None),
            ViolationKind::Window => ("window", None),
            ViolationKind::Wait => ("wait", None),
            ViolationKind::Limit(_) => ("limit", None),
            ViolationKind::ToolMove(_) => ("tool_move", None),
            ViolationKind::Tilt => ("tilt", None),
            ViolationKind::LinkSpeed => ("link_speed", None),
            _ => ("other", None),
        };
        Ok(Some((kind, found.to_string(), found.robot().map(str::to_owned), found.time(), pair)))
    }

    fn least_distance(&self, py: Python<'_>, plan: &Plan) -> PyResult<Option<Pair>> {
        Ok(py.detach(|| self.0.least_distance(&plan.0)).or_raise()?.as_ref().map(distance))
    }

    fn warnings_about(&self, py: Python<'_>, plan: &Plan) -> Vec<String> {
        py.detach(|| self.0.warnings_about(&plan.0))
    }

    /// The page, and its warnings.
    fn page(&self, py: Python<'_>, plan: Option<&Plan>) -> (String, Vec<String>) {
        let (view, mut warnings) = (self.0.view(plan.map(|plan| &plan.0)), Vec::new());
        (py.detach(|| view.to_html_with(&mut |doubt| warnings.push(doubt.to_owned()))), warnings)
    }

    fn kinematics(&self, robot: Option<&str>) -> PyResult<Kinematics> {
        match self.robot(robot)?.body() {
            Body::Urdf(body) => Ok(Kinematics(body.clone())),
            _ => refuse("robot", "is a ball, which has no links"),
        }
    }

    fn checker(&self, robot: Option<&str>) -> PyResult<Checker> {
        Checker::new(&self.0, self.robot(robot)?)
    }
}

pub fn plan_options((planner, seed, threads, time_bound): Options) -> PyResult<PlanOptions> {
    if !(1..=MAX_THREADS).contains(&threads) {
        return refuse("threads", format!("{threads} is not from 1 to {MAX_THREADS}"));
    }
    let options = PlanOptions::default().planner(planner.parse().or_raise()?).seed(seed).threads(threads);
    Ok(time_bound.into_iter().fold(options, PlanOptions::time_bound))
}
