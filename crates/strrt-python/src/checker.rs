//! `strrt.Checker`

use pyo3::prelude::*;
use strrt::collision::{BallChecker, Distance};
use strrt::scene::{Body, SceneRobot};
use strrt::{Contact, Motion};

use crate::error::{OrRaise, refuse};
use crate::trajectory::Trajectory;

/// Two bodies, the time, and the gap between them.
pub type Pair = (String, String, f64, f64);

pub fn contact(contact: &Contact) -> Pair {
    (contact.body().into(), contact.other().into(), contact.time(), contact.gap().unwrap_or(0.0))
}

pub fn distance(distance: &Distance) -> Pair {
    (distance.body().into(), distance.other().into(), distance.time(), distance.metres())
}

enum Kind {
    Solids(Box<strrt::Checker>),
    Balls(Box<BallChecker>),
}

#[pyclass(frozen, module = "strrt._native")]
pub struct Checker {
    kind: Kind,
    dimension: usize,
}

impl Checker {
    pub fn new(scene: &strrt::Scene, robot: &SceneRobot) -> PyResult<Self> {
        let kind = match (robot.body(), scene.world(), scene.ball_world()) {
            (Body::Urdf(body), Some(world), _) => Kind::Solids(Box::new(world.checker(body))),
            (Body::Ball { radius, .. }, _, Some(world)) => {
                Kind::Balls(Box::new(world.checker(robot.name(), *radius).or_raise()?))
            }
            _ => return refuse("robot", "has a kind of body that has no checker"),
        };
        Ok(Self { kind, dimension: robot.joint_names().len() })
    }

    fn motion<'a>(&self, trajectory: &'a Trajectory) -> PyResult<Motion<'a>> {
        match trajectory.0.dimension() {
            given if given == self.dimension => Ok(trajectory.0.motion()),
            given => refuse("positions", format!("has {given} coordinates, but needs {}", self.dimension)),
        }
    }
}

#[pymethods]
impl Checker {
    fn first_contact(&self, py: Python<'_>, trajectory: &Trajectory) -> PyResult<Option<Pair>> {
        let motion = self.motion(trajectory)?;
        let found = py.detach(|| match &self.kind {
            Kind::Solids(checker) => checker.first_contact(motion),
            Kind::Balls(checker) => checker.first_contact(motion),
        });
        Ok(found.as_ref().map(contact))
    }

    fn least_distance(&self, py: Python<'_>, trajectory: &Trajectory) -> PyResult<Option<Pair>> {
        let motion = self.motion(trajectory)?;
        let found = py.detach(|| match &self.kind {
            Kind::Solids(checker) => checker.least_distance(motion),
            Kind::Balls(checker) => checker.least_distance(motion),
        });
        Ok(found.as_ref().map(distance))
    }
}
