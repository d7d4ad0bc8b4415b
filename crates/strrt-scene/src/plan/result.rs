//! A plan, read and written.

use std::collections::HashSet;

use std::path::Path;

use super::document::{PlanDoc, RobotPlanDoc, StatsDoc, StatusDoc};
use super::events;
use strrt_planner::Improvement;
use strrt_tasks::{Failure, PlanStatus, RobotPlan, Solution};

use crate::json;
use crate::output::OutputFile;
use crate::read::{Source, VERSION, require_version};
use crate::scene::rows::Rows;
use crate::scene::values;
use strrt_tasks::error::{Error, Within};

/// Trajectories for the planned robots of a scene, or the reason why there are none.
///
/// ```
/// use spacetime_core::Trajectory;
/// use strrt_scene::{Plan, RobotPlan};
///
/// let trajectory = Trajectory::new([0.0, 0.1 + 0.2], [[0.0], [1.0]])?;
/// let plan = Plan::new([RobotPlan::new("cart", ["x"], trajectory)]);
/// assert_eq!(plan.arrival_time(), Some(0.1 + 0.2));
/// assert_eq!(Plan::parse(&plan.to_json())?, plan);
/// # Ok::<(), strrt_scene::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) status: PlanStatus,
    pub(crate) reason: Option<String>,
    failure: Unsaved<Option<Failure>>,
    pub(crate) arrival_time: Option<f64>,
    pub(crate) lower_bound: Option<f64>,
    pub(crate) robots: Vec<RobotPlan>,
    pub(crate) load_seconds: Option<f64>,
    pub(crate) planning_seconds: Option<f64>,
    pub(crate) iterations: Option<u64>,
    pub(crate) improvements: Vec<Improvement>,
}

/// What a plan file does not keep, and so does not tell two plans apart.
#[derive(Clone, Debug)]
struct Unsaved<T>(T);

impl<T> PartialEq for Unsaved<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

fn robot_from_document(doc: RobotPlanDoc) -> Result<RobotPlan, Error> {
    values::require_name(&doc.name).within("name")?;
    let joint_names = doc.joints.unwrap_or_default();
    for (i, name) in joint_names.iter().enumerate() {
        values::require_name(name).within(format_args!("joints[{i}]"))?;
    }
    let dimension =
        if joint_names.is_empty() { doc.positions.first().map_or(0, Vec::len) } else { joint_names.len() };
    let (times, positions, velocities) = (&doc.times, &doc.positions, doc.velocities.as_deref());
    let trajectory = Rows { times, positions, velocities, orientations: None }.trajectory(dimension)?;
    let goal_times = doc.goal_times.unwrap_or_default();
    for (i, t) in goal_times.iter().enumerate() {
        values::time(*t).within(format_args!("goal_times[{i}]"))?;
    }
    let events = doc.events.into_iter().flatten().enumerate();
    let events = events.map(|(i, event)| events::read(event).within(format_args!("events[{i}]")));
    let events = events.collect::<Result<Vec<_>, _>>()?;
    Ok(RobotPlan::new(doc.name, joint_names, trajectory).with_goal_times(goal_times).with_events(events))
}

fn robot_to_document(robot: &RobotPlan) -> RobotPlanDoc {
    let trajectory = robot.trajectory();
    RobotPlanDoc {
        name: robot.name().to_owned(),
        joints: Some(robot.joint_names().to_vec()).filter(|names| !names.is_empty()),
        goal_times: Some(robot.goal_times().to_vec()).filter(|times| !times.is_empty()),
        events: Some(Vec::from_iter(robot.events().iter().map(events::write))).filter(|all| !all.is_empty()),
        times: trajectory.times().to_vec(),
        positions: trajectory.positions().map(<[f64]>::to_vec).collect(),
        velocities: trajectory.velocities().map(|rows| rows.map(<[f64]>::to_vec).collect()),
    }
}

impl Plan {
    /// A plan from trajectories made elsewhere, to check or to save. With none, its status is
    /// [`PlanStatus::Timeout`].
    pub fn new(robots: impl IntoIterator<Item = RobotPlan>) -> Self {
        let robots: Vec<_> = robots.into_iter().collect();
        Self {
            status: if robots.is_empty() { PlanStatus::Timeout } else { PlanStatus::Solved },
            reason: None,
            failure: Unsaved(None),
            arrival_time: RobotPlan::last_arrival(&robots),
            lower_bound: None,
            robots,
            load_seconds: None,
            planning_seconds: None,
            iterations: None,
            improvements: Vec::new(),
        }
    }

    /// Reads a plan file. Whether it fits a scene is for [`Scene::check`](crate::Scene::check) to say.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(&Source::read(path.as_ref())?)
    }

    /// Reads the text of a plan file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::read(&Source::from_text(text)?)
    }

    /// The text of the plan file. Every number reads back exactly.
    pub fn to_json(&self) -> String {
        json::to_string(&PlanDoc {
            version: VERSION,
            status: match self.status {
                PlanStatus::Solved => StatusDoc::Solved,
                PlanStatus::Infeasible => StatusDoc::Infeasible,
                _ => StatusDoc::Timeout,
            },
            reason: self.reason.clone(),
            arrival_time: self.arrival_time,
            lower_bound: self.lower_bound,
            robots: Some(self.robots.iter().map(robot_to_document).collect()),
            stats: Some(StatsDoc {
                load_seconds: self.load_seconds,
                planning_seconds: self.planning_seconds,
                iterations: self.iterations,
                improvements: Some(
                    self.improvements.iter().map(|step| [step.seconds, step.arrival]).collect(),
                ),
            }),
        })
    }

    /// Writes the plan file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        OutputFile::new(path)?.write(self.to_json())
    }

    /// How planning ended.
    pub fn status(&self) -> PlanStatus {
        self.status
    }

    /// Why there is no plan, for a person to read.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// Why there is no plan, for a program to act on. A plan file keeps only the [reason](Plan::reason).
    pub fn failure(&self) -> Option<&Failure> {
        self.failure.0.as_ref()
    }

    /// When the last robot arrives, on the scene's clock.
    pub fn arrival_time(&self) -> Option<f64> {
        self.arrival_time
    }

    /// A time before which no plan can arrive.
    pub fn lower_bound(&self) -> Option<f64> {
        self.lower_bound
    }

    /// The planned robots; empty where there is no plan.
    pub fn robots(&self) -> &[RobotPlan] {
        &self.robots
    }

    /// How long the scene took to load.
    pub fn load_seconds(&self) -> Option<f64> {
        self.load_seconds
    }

    /// The planning clock when the search ended.
    pub fn planning_seconds(&self) -> Option<f64> {
        self.planning_seconds
    }

    /// How many iterations the search ran.
    pub fn iterations(&self) -> Option<u64> {
        self.iterations
    }

    /// Each better plan in turn; the last is this one.
    pub fn improvements(&self) -> &[Improvement] {
        &self.improvements
    }

    pub(crate) fn found(solution: Solution, load_seconds: f64) -> Self {
        Self {
            status: solution.status(),
            reason: solution.failure.as_ref().map(Failure::to_string),
            failure: Unsaved(solution.failure),
            lower_bound: solution.lower_bound,
            load_seconds: Some(load_seconds),
            planning_seconds: Some(solution.seconds),
            iterations: solution.iterations,
            improvements: solution.improvements,
            ..Self::new(solution.robots)
        }
    }

    /// The planned robots, or why there are none.
    pub(crate) fn solved(&self) -> Result<&[RobotPlan], String> {
        match self.status {
            PlanStatus::Solved => Ok(&self.robots),
            status => Err(format!("the plan's status is {status}, not solved")),
        }
    }

    fn read(source: &Source) -> Result<Self, Error> {
        Self::from_document(source.parse()?).map_err(|error| source.blame(error))
    }

    fn from_document(doc: PlanDoc) -> Result<Self, Error> {
        require_version(doc.version)?;
        let (mut robots, mut names) = (Vec::new(), HashSet::new());
        for (i, robot) in doc.robots.into_iter().flatten().enumerate() {
            if !names.insert(robot.name.clone()) {
                return Err(Error::at(format!("robots[{i}].name"), format!("`{}` comes twice", robot.name)));
            }
            robots.push(robot_from_document(robot).within(format_args!("robots[{i}]"))?);
        }
        let stats = doc.stats.unwrap_or_default();
        let improvements = stats.improvements.into_iter().flatten();
        Ok(Self {
            status: match doc.status {
                StatusDoc::Solved => PlanStatus::Solved,
                StatusDoc::Timeout => PlanStatus::Timeout,
                StatusDoc::Infeasible => PlanStatus::Infeasible,
            },
            reason: doc.reason,
            failure: Unsaved(None),
            arrival_time: doc
                .arrival_time
                .map(values::time)
                .transpose()
                .within("arrival_time")?
                .or(RobotPlan::last_arrival(&robots)),
            lower_bound: doc.lower_bound.filter(|bound| bound.is_finite()),
            robots,
            load_seconds: stats.load_seconds,
            planning_seconds: stats.planning_seconds,
            iterations: stats.iterations,
            improvements: improvements.map(|[seconds, arrival]| Improvement::new(seconds, arrival)).collect(),
        })
    }
}
