//! Goals given as the pose of a link.

mod solver;
#[cfg(test)]
mod tests;

use std::f64::consts::PI;
use std::fmt;

use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use spacetime_core::GoalSampler;

use self::solver::Solver;
use crate::shape::pose_of;
use crate::{Error, Obstacle, Robot};

/// The tolerances that a double and the solver can honour, in metres or radians.
const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-9..=1e7;
/// Searches from random configurations before a pose is called unreachable.
const MOST_TRIES: usize = 600;

/// The configurations that put a link at a pose, for [`Goal::sampled`](spacetime_core::Goal::sampled).
///
/// Each sample is a fresh solution of the inverse kinematics within the robot's limits, so a planner
/// can pick the one that it reaches soonest. Collisions are left to the planner.
///
/// ```
/// use spacetime_core::GoalSampler;
/// use strrt_collision::{PoseGoal, Robot, RobotModel};
///
/// let model = RobotModel::from_urdf_str(r#"<robot name="cart"><link name="deck"/></robot>"#)?;
/// let cart = Robot::builder("cart", &model).planar_base((-5.0, 5.0), (-5.0, 5.0)).build()?;
/// let goal = PoseGoal::builder(&cart, "deck", [3.0, 1.0, 0.0]).build()?;
/// let q = goal.sample(0.0, None, &mut || 0.5).unwrap();
/// assert!((q[0] - 3.0).hypot(q[1] - 1.0) <= 1e-4);
/// # Ok::<(), strrt_collision::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PoseGoal {
    robot: Robot,
    link: usize,
    /// In the carrier's frame, if there is one.
    pose: Isometry3<f64>,
    carrier: Option<Obstacle>,
    /// Metres and radians; the angle is infinite for a position alone.
    tolerance: [f64; 2],
    home: Option<Vec<f64>>,
}

/// Sets up a [`PoseGoal`].
#[derive(Clone, Debug)]
#[must_use]
pub struct PoseGoalBuilder {
    robot: Robot,
    link: String,
    position: [f64; 3],
    orientation: Option<UnitQuaternion<f64>>,
    carrier: Option<Obstacle>,
    tolerance: [f64; 2],
    home: Option<Vec<f64>>,
}

/// Why no configuration was found for a [`PoseGoal`]. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Unreachable {
    message: String,
    is_proven: bool,
}

impl Unreachable {
    /// Whether the pose is further away than the robot is long. Otherwise a search has failed, which
    /// makes a solution unlikely but not impossible.
    pub fn is_proven(&self) -> bool {
        self.is_proven
    }
}

impl PoseGoalBuilder {
    /// How the link must be turned. Default: any way.
    pub fn orientation(self, orientation: UnitQuaternion<f64>) -> Self {
        Self { orientation: Some(orientation), ..self }
    }

    /// How far the link's origin may be from the position, in metres. Default 0.0001.
    pub fn position_tolerance(mut self, metres: f64) -> Self {
        self.tolerance[0] = metres;
        self
    }

    /// By what angle the link may be turned from the orientation, in radians. Default 0.001.
    pub fn orientation_tolerance(mut self, radians: f64) -> Self {
        self.tolerance[1] = radians;
        self
    }

    /// Gives the pose in the frame of an obstacle. The goal then moves with that obstacle, and can
    /// be met only while it exists.
    pub fn on(self, obstacle: &Obstacle) -> Self {
        Self { carrier: Some(obstacle.clone()), ..self }
    }

    /// A configuration, usually the start, near which a share of the solutions is sought. Joints that
    /// do not move the link mostly keep its values.
    pub fn near(self, q: impl Into<Vec<f64>>) -> Self {
        Self { home: Some(q.into()), ..self }
    }

    /// The goal, or the first name or value that does not fit the robot.
    pub fn build(self) -> Result<PoseGoal, Error> {
        let Self { robot, link, position, orientation, carrier, mut tolerance, home } = self;
        let names = || robot.model().links().iter().map(|link| link.name.as_str());
        let Some(index) = names().position(|name| name == link) else {
            return Err(Error::unknown("link", "link", &link, names()));
        };
        if robot.0.links[index].0 == 0 {
            return Err(Error::value("link", format!("no coordinate of the robot moves `{link}`")));
        }
        for (what, value) in ["position_tolerance", "orientation_tolerance"].into_iter().zip(tolerance) {
            if !TOLERANCES.contains(&value) {
                return Err(Error::value(what, format!("{value} is not a tolerance from 1e-9 to 1e7")));
            }
        }
        let mut ranges = robot.coordinates().iter().zip(robot.joint_names());
        if let Some((_, name)) = ranges.find(|(range, _)| !(range.upper() - range.lower()).is_finite()) {
            return Err(Error::value("robot", format!("joint `{name}` has no position limits")));
        }
        if home.as_ref().is_some_and(|q| !robot.fits(q)) {
            return Err(Error::value("near", "needs one finite value for each coordinate"));
        }
        let pose = Isometry3::from_parts(position.into(), orientation.unwrap_or_default());
        let pose = pose_of("position", &pose)?.isometry();
        if orientation.is_none() {
            tolerance[1] = f64::INFINITY;
        }
        Ok(PoseGoal { robot, link: index, pose, carrier, tolerance, home })
    }
}

impl Robot {
    fn fits(&self, q: &[f64]) -> bool {
        q.len() == self.coordinates().len() && q.iter().all(|value| value.is_finite())
    }
}

impl PoseGoal {
    /// Starts a goal that puts the origin of `link` at `position`, in the world's frame.
    pub fn builder(robot: &Robot, link: impl Into<String>, position: [f64; 3]) -> PoseGoalBuilder {
        PoseGoalBuilder {
            robot: robot.clone(),
            link: link.into(),
            position,
            orientation: None,
            carrier: None,
            tolerance: [1e-4, 1e-3],
            home: None,
        }
    }

    /// The name of the link.
    pub fn link(&self) -> &str {
        &self.robot.model().links()[self.link].name
    }

    /// Where the link is wanted at `t`, in the world's frame.
    pub fn pose(&self, t: f64) -> Isometry3<f64> {
        self.carrier.as_ref().map_or(self.pose, |carrier| carrier.pose(t) * self.pose)
    }

    /// The distance and the angle by which the link at `q` misses the pose at `t`. The angle is 0
    /// for a position alone.
    ///
    /// # Panics
    /// Unless `q` has one value for each coordinate.
    pub fn miss(&self, q: &[f64], t: f64) -> (f64, f64) {
        let (shift, turn) = difference(&self.robot.link_poses(q)[self.link], &self.pose(t));
        (shift.norm(), if self.tolerance[1].is_finite() { turn.norm() } else { 0.0 })
    }

    /// A configuration that meets the goal at some time from `from` to `to`, with that time. It takes
    /// microseconds to find one, and a fraction of a second to give up. `random` yields uniform
    /// numbers in `0..1`.
    pub fn find(
        &self,
        (from, to): (f64, f64),
        random: &mut dyn FnMut() -> f64,
    ) -> Result<(Vec<f64>, f64), Unreachable> {
        let unreachable = |why: fmt::Arguments<'_>, is_proven| Unreachable {
            message: format!("{} cannot reach its goal pose: {why}", self.link()),
            is_proven,
        };
        let solver = Solver::new(self);
        let excess = solver.beyond_reach(&self.pose(from));
        if excess > 0.0 && !self.moves() {
            return Err(unreachable(format_args!("it is at least {excess:.3} m out of reach"), true));
        }
        let spans =
            self.carrier.as_ref().map_or(&[(f64::NEG_INFINITY, f64::INFINITY)][..], Obstacle::active_spans);
        let spans: Vec<_> =
            spans.iter().map(|span| (span.0.max(from), span.1.min(to))).filter(|(a, b)| a <= b).collect();
        if spans.is_empty() {
            return Err(unreachable(format_args!("what carries it does not exist in time"), true));
        }
        let stops = self.carrier.as_ref().map_or(from, |carrier| carrier.motion().end_time());
        let mut closest = (f64::INFINITY, 0.0);
        for (begin, end) in spans.iter().cycle().take(MOST_TRIES) {
            let t = begin + (stops.clamp(*begin, *end) - begin) * random();
            let mut q = self.seed(&solver, random);
            solver.descend(&mut q, &self.pose(t));
            if self.contains(&q, t) {
                return Ok((q, t));
            }
            let miss = self.miss(&q, t);
            closest = if miss.0 + miss.1 < closest.0 + closest.1 { miss } else { closest };
        }
        let angle = if closest.1 > 0.0 { format!(" and {:.4} rad", closest.1) } else { String::new() };
        let best = format!("the best of {MOST_TRIES} tries within the joint limits");
        Err(unreachable(format_args!("{best} is off by {:.4} m{angle}", closest.0), false))
    }

    /// Any solution can come up, but for those many turns or a great way from home: some files write "no
    /// limit" as a huge one.
    fn seed(&self, solver: &Solver<'_>, random: &mut dyn FnMut() -> f64) -> Vec<f64> {
        let spread = (1.5 * random()).min(1.0).powi(2);
        let idle_spread = if random() < 0.25 { spread } else { 0.0 };
        let values = self.robot.coordinates().iter().enumerate().map(|(i, range)| {
            let home = self.home.as_ref().map(|home| home[i]);
            let middle = home.unwrap_or(0f64.max(range.lower()).min(range.upper()));
            let slides = self.robot.0.chain.axes.iter().any(|axis| axis.coordinate == i && axis.slides);
            let furthest = if slides { 1e3 } else { 4.0 * PI };
            let (lower, upper) = match range.wraps() {
                true => (middle - PI, middle + PI),
                false => (range.lower().max(middle - furthest), range.upper().min(middle + furthest)),
            };
            let anywhere = lower + (upper - lower) * random();
            home.map_or(anywhere, |home| {
                home + (anywhere - home) * if solver.drives(i) { spread } else { idle_spread }
            })
        });
        values.collect()
    }
}

impl GoalSampler for PoseGoal {
    fn sample(&self, t: f64, near: Option<&[f64]>, random: &mut dyn FnMut() -> f64) -> Option<Vec<f64>> {
        let (solver, pose) = (Solver::new(self), self.pose(t));
        if solver.beyond_reach(&pose) > 0.0 {
            return None;
        }
        let near = near.filter(|q| self.robot.fits(q));
        let mut q = near.map_or_else(|| self.seed(&solver, random), <[f64]>::to_vec);
        solver.descend(&mut q, &pose);
        self.contains(&q, t).then_some(q)
    }

    fn contains(&self, q: &[f64], t: f64) -> bool {
        let is_there = self.robot.fits(q) && self.carrier.as_ref().is_none_or(|carrier| carrier.is_active(t));
        is_there && {
            let (distance, angle) = self.miss(q, t);
            distance <= self.tolerance[0] && angle <= self.tolerance[1]
        }
    }

    fn moves(&self) -> bool {
        let changes =
            |carrier: &Obstacle| carrier.motion().times().len() > 1 || !carrier.0.presence.is_always();
        self.carrier.as_ref().is_some_and(changes)
    }
}

/// The shift and the rotation vector that take `from` to `to`, in the world's frame.
fn difference(from: &Isometry3<f64>, to: &Isometry3<f64>) -> (Vector3<f64>, Vector3<f64>) {
    (to.translation.vector - from.translation.vector, (to.rotation * from.rotation.inverse()).scaled_axis())
}
