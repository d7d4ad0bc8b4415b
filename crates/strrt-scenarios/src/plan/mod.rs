//! The result of planning, and its file.

pub(crate) mod document;
mod export;

use std::collections::HashSet;
use std::fmt;
use std::path::Path;

use document::{PlanDoc, RobotPlanDoc, StatsDoc, StatusDoc};
pub use export::Export;
use spacetime_core::Trajectory;
use strrt_planner::Improvement;

use crate::error::{Error, Within};
use crate::read::{Source, VERSION, require_version};
use crate::scene::{motion, values};
use crate::{OutputFile, json};

/// Trajectories for the planned robots of a scene, or the reason why there are none.
///
/// ```
/// use spacetime_core::Trajectory;
/// use strrt_scenarios::{Plan, RobotPlan};
///
/// let trajectory = Trajectory::new([0.0, 0.1 + 0.2], [[0.0], [1.0]])?;
/// let plan = Plan::new([RobotPlan::new("cart", ["x"], trajectory)]);
/// assert_eq!(plan.arrival_time(), Some(0.1 + 0.2));
/// assert_eq!(Plan::parse(&plan.to_json())?, plan);
/// # Ok::<(), strrt_scenarios::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) status: PlanStatus,
    pub(crate) reason: Option<String>,
    pub(crate) arrival_time: Option<f64>,
    pub(crate) lower_bound: Option<f64>,
    pub(crate) robots: Vec<RobotPlan>,
    pub(crate) load_seconds: Option<f64>,
    pub(crate) planning_seconds: Option<f64>,
    pub(crate) iterations: Option<u64>,
    pub(crate) improvements: Vec<Improvement>,
}

/// How planning ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PlanStatus {
    /// There is a plan.
    Solved,
    /// The search was stopped before it found one.
    Timeout,
    /// It is proven that there is none.
    Infeasible,
}

/// The part of a [`Plan`] for one robot.
#[derive(Clone, Debug, PartialEq)]
pub struct RobotPlan {
    name: String,
    joint_names: Vec<String>,
    trajectory: Trajectory,
    goal_times: Vec<f64>,
}

impl RobotPlan {
    /// The trajectory of the robot `name`. `joint_names` may be empty, for the scene's own order.
    pub fn new(
        name: impl Into<String>,
        joint_names: impl IntoIterator<Item = impl Into<String>>,
        trajectory: Trajectory,
    ) -> Self {
        Self {
            name: name.into(),
            joint_names: joint_names.into_iter().map(Into::into).collect(),
            trajectory,
            goal_times: Vec::new(),
        }
    }

    /// The same, with the time at which each of the robot's goals is reached.
    #[must_use]
    pub fn with_goal_times(self, times: impl IntoIterator<Item = f64>) -> Self {
        Self { goal_times: times.into_iter().collect(), ..self }
    }

    /// When each goal of a sequence is reached. Empty for a single goal, which is reached at the end.
    pub fn goal_times(&self) -> &[f64] {
        &self.goal_times
    }

    /// The robot's name in the scene.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the coordinates; empty if the plan does not give them.
    pub fn joint_names(&self) -> &[String] {
        &self.joint_names
    }

    /// Where the robot is when.
    pub fn trajectory(&self) -> &Trajectory {
        &self.trajectory
    }

    fn from_document(doc: RobotPlanDoc) -> Result<Self, Error> {
        values::require_name(&doc.name).within("name")?;
        let joint_names = doc.joints.unwrap_or_default();
        for (i, name) in joint_names.iter().enumerate() {
            values::require_name(name).within(format_args!("joints[{i}]"))?;
        }
        let dimension = if joint_names.is_empty() {
            doc.positions.first().map_or(0, Vec::len)
        } else {
            joint_names.len()
        };
        let trajectory =
            motion::trajectory(&doc.times, &doc.positions, doc.velocities.as_deref(), dimension)?;
        let goal_times = doc.goal_times.unwrap_or_default();
        for (i, t) in goal_times.iter().enumerate() {
            values::time(*t).within(format_args!("goal_times[{i}]"))?;
        }
        Ok(Self { name: doc.name, joint_names, trajectory, goal_times })
    }

    fn to_document(&self) -> RobotPlanDoc {
        RobotPlanDoc {
            name: self.name.clone(),
            joints: (!self.joint_names.is_empty()).then(|| self.joint_names.clone()),
            goal_times: (!self.goal_times.is_empty()).then(|| self.goal_times.clone()),
            times: self.trajectory.times().to_vec(),
            positions: self.trajectory.positions().map(<[f64]>::to_vec).collect(),
            velocities: self.trajectory.velocities().map(|rows| rows.map(<[f64]>::to_vec).collect()),
        }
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
            arrival_time: last_arrival(&robots),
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
                PlanStatus::Timeout => StatusDoc::Timeout,
                PlanStatus::Infeasible => StatusDoc::Infeasible,
            },
            reason: self.reason.clone(),
            arrival_time: self.arrival_time,
            lower_bound: self.lower_bound,
            robots: Some(self.robots.iter().map(RobotPlan::to_document).collect()),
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

    /// The part for a scene's robot, if there is one with its coordinates; or else why not.
    pub(crate) fn part_for(&self, name: &str, joints: &[String]) -> Result<&RobotPlan, String> {
        if self.status() != PlanStatus::Solved {
            return Err(format!("the plan's status is {}, not solved", self.status()));
        }
        let Some(part) = self.robots().iter().find(|part| part.name() == name) else {
            let others: Vec<_> = self.robots().iter().map(RobotPlan::name).collect();
            let only =
                if others.is_empty() { String::new() } else { format!(", only for {}", others.join(", ")) };
            return Err(format!("the plan has no trajectory for {name}{only}"));
        };
        let dimension = part.trajectory().dimension();
        if dimension != joints.len() {
            return Err(format!(
                "{name} has {dimension} coordinates in the plan, but {} in the scene",
                joints.len()
            ));
        }
        if !part.joint_names().is_empty() && part.joint_names() != joints {
            let (planned, wanted) = (part.joint_names().join(", "), joints.join(", "));
            return Err(format!("{name} has the joints {planned} in the plan, but {wanted} in the scene"));
        }
        Ok(part)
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
            robots.push(RobotPlan::from_document(robot).within(format_args!("robots[{i}]"))?);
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
            arrival_time: doc
                .arrival_time
                .map(values::time)
                .transpose()
                .within("arrival_time")?
                .or(last_arrival(&robots)),
            lower_bound: doc.lower_bound.filter(|bound| bound.is_finite()),
            robots,
            load_seconds: stats.load_seconds,
            planning_seconds: stats.planning_seconds,
            iterations: stats.iterations,
            improvements: improvements.map(|[seconds, arrival]| Improvement::new(seconds, arrival)).collect(),
        })
    }
}

pub(crate) fn last_arrival(robots: &[RobotPlan]) -> Option<f64> {
    robots.iter().map(|robot| robot.trajectory.end_time()).reduce(f64::max)
}

/// The word in the plan file.
impl fmt::Display for PlanStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Solved => "solved",
            Self::Timeout => "timeout",
            Self::Infeasible => "infeasible",
        })
    }
}
