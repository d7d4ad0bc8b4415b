//! The replanner, driven as a control loop does.

mod drives;
mod jobs;
mod safety;
mod steady;

use strrt::scene::{RobotPlan, SceneBuilder};
use strrt::{Cycle, CycleStatus, Plan, ReplanOptions, Replanner, Scene, Termination, Trajectory};

use crate::repository;

const PERIOD: f64 = 0.05;
const DISC: &str = "ball: {radius: 0.2, lower: [-3, -3], upper: [3, 3]}, max_velocity: 1";
const LIMITS: [&str; 3] = ["", "max_acceleration: 2,", "max_acceleration: 2, max_jerk: 20,"];

fn scene(robots: &str, rest: &str) -> Scene {
    let text = format!("version: 1\nrobots: [{robots}]\n{rest}");
    Scene::parse(&text, repository("tests/fixtures/picks")).unwrap_or_else(|error| panic!("{error}"))
}

/// A disc that crosses the floor.
fn crossing(limits: &str, rest: &str) -> Scene {
    scene(&format!("{{name: a, {DISC}, {limits} start: [-2, 0], goal: {{configurations: [[2, 0]]}}}}"), rest)
}

/// Robots that do as they are told.
struct Loop {
    replanner: Replanner,
    now: f64,
    budget: u64,
    last: Option<Cycle>,
    /// What they have done up to the last cycle, and are to do from there.
    driven: Vec<Trajectory>,
}

impl Loop {
    fn new(scene: &Scene, budget: u64) -> Self {
        let now = scene.robots()[0].problem().unwrap().start().t();
        let replanner = Replanner::new(scene, ReplanOptions::default()).unwrap();
        Self { replanner, now, budget, last: None, driven: Vec::new() }
    }

    /// One cycle, which must keep to what the robots are committed to.
    fn step(&mut self, change: impl FnOnce(SceneBuilder) -> SceneBuilder) -> Cycle {
        let cycle = self.replanner.update(self.now, change, &Termination::iterations(self.budget)).unwrap();
        assert!(cycle.committed_until >= self.now + PERIOD);
        assert_eq!(cycle.arrival_time.is_some(), cycle.failure.is_none());
        for (k, robot) in cycle.robots.iter().enumerate() {
            let new = robot.trajectory();
            let Some(old) = self.driven.get_mut(k) else {
                self.driven.push(new.clone());
                continue;
            };
            for t in (0..=4).map(|i| self.now + (cycle.committed_until - self.now) * f64::from(i) / 4.0) {
                assert!(distance(&old.sample(t), &new.sample(t)) < 1e-9, "the motion at {t} has changed");
            }
            let joint = new.start_time();
            *old = old.cut(old.start_time(), joint).unwrap().join(new).unwrap();
        }
        (self.now, self.last) = (self.now + PERIOD, Some(cycle.clone()));
        cycle
    }

    fn until(&mut self, t: f64) -> Cycle {
        while self.now < t || self.last.is_none() {
            self.step(|scene| scene);
        }
        self.last.clone().unwrap()
    }

    fn arrive(&mut self) -> Cycle {
        let mut cycles = (0..1000).map(|_| self.step(|scene| scene));
        let arrived = cycles.find(|cycle| cycle.status == CycleStatus::Arrived);
        arrived.unwrap_or_else(|| panic!("{:?}", self.last.as_ref().unwrap().failure))
    }

    fn position(&self, robot: usize, t: f64) -> Vec<f64> {
        self.driven[robot].sample(t)
    }

    /// All that was driven must pass as a plan for `scene`.
    fn assert_valid_in(&self, scene: &Scene) {
        let last = self.last.as_ref().unwrap().robots.iter().zip(&self.driven).map(|(robot, driven)| {
            RobotPlan::new(robot.name(), robot.joint_names(), driven.clone())
                .with_goal_times(robot.goal_times().iter().copied())
        });
        assert_eq!(scene.check(&Plan::new(last)), Ok(None));
    }
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}
