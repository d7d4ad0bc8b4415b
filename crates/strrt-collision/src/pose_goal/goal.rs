//! The configurations that put a link at a pose.

use std::f64::consts::PI;
use std::fmt;

use nalgebra::Isometry3;
use spacetime_core::GoalSampler;

use super::grasp::{Grasp, Offset};
use super::solver::{beyond_reach, descend};
use crate::tool::{Anchor, Tool};
use crate::{Error, Obstacle, Robot};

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
    pub(super) tool: Tool,
    /// Any one of these will do; there is at least one.
    pub(super) grasps: Vec<Grasp>,
    pub(super) carrier: Option<Obstacle>,
    pub(super) home: Option<Vec<f64>>,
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

impl Robot {
    pub(super) fn fits(&self, q: &[f64]) -> bool {
        q.len() == self.coordinates().len() && q.iter().all(|value| value.is_finite())
    }
}

impl PoseGoal {
    /// A goal that either of two meets, such as two grasps of one part. Fails unless they are for the same link,
    /// on the same obstacle.
    pub fn or(mut self, other: Self) -> Result<Self, Error> {
        let carriers = [&self, &other].map(|goal| goal.carrier().map(Obstacle::name));
        if self.link() != other.link() || self.tool.robot().name() != other.tool.robot().name() {
            return Err(Error::value(
                "link",
                format!("is `{}`, but the first pose is for `{}`", other.link(), self.link()),
            ));
        }
        if carriers[0] != carriers[1] {
            return Err(Error::value("on", "must be the same for all poses of a goal"));
        }
        self.grasps.extend(other.grasps);
        Ok(self)
    }

    /// Whether the two ask the same of a link, however what they are on moves. Not part of the API.
    #[doc(hidden)]
    pub fn is_like(&self, other: &Self) -> bool {
        let [own, other] =
            [self, other].map(|goal| (goal.link(), &goal.grasps, goal.carrier().map(Obstacle::name)));
        own == other
    }

    /// The name of the link.
    pub fn link(&self) -> &str {
        self.tool.name()
    }

    /// The obstacle that the goal is [on](crate::PoseGoalBuilder::on).
    pub fn carrier(&self) -> Option<&Obstacle> {
        self.carrier.as_ref()
    }

    /// Where the link is wanted at `t`, in the world's frame; the first pose, if there are [several](PoseGoal::or).
    pub fn pose(&self, t: f64) -> Isometry3<f64> {
        self.placed(&self.grasps[0], t)
    }

    fn placed(&self, grasp: &Grasp, t: f64) -> Isometry3<f64> {
        self.carrier.as_ref().map_or(grasp.pose, |carrier| carrier.pose(t) * grasp.pose)
    }

    /// A grasp that the link at `q` meets at `t`, or else the one that it misses least.
    fn nearest(&self, q: &[f64], t: f64) -> (&Grasp, [Offset; 2]) {
        let link = self.tool.pose(q);
        let rank = |[shift, turn]: &[Offset; 2]| {
            (!(shift.is_within(1.0) && turn.is_within(1.0)), shift.size() + turn.size())
        };
        let each = self.grasps.iter().map(|grasp| (grasp, grasp.offsets(&link, &self.placed(grasp, t))));
        each.reduce(|a, b| if rank(&b.1) < rank(&a.1) { b } else { a }).expect("a goal has a pose")
    }

    /// The distance and the angle by which the link at `q` misses the nearest pose at `t`. A turn that is free
    /// does not count, so the angle is 0 for a position alone.
    ///
    /// # Panics
    /// Unless `q` has one value for each coordinate.
    pub fn miss(&self, q: &[f64], t: f64) -> (f64, f64) {
        assert_eq!(q.len(), self.tool.robot().coordinates().len(), "one value for each coordinate");
        let [shift, turn] = self.nearest(q, t).1;
        (shift.size(), turn.size())
    }

    #[doc(hidden)]
    pub fn tool(&self) -> &Tool {
        &self.tool
    }

    /// The same poses on another obstacle.
    #[doc(hidden)]
    pub fn with_carrier(&self, carrier: &Obstacle) -> Self {
        Self { carrier: Some(carrier.clone()), ..self.clone() }
    }

    /// Where the straight moves end, for a link that is at this goal at `q` and `t`.
    #[doc(hidden)]
    pub fn anchor(&self, q: &[f64], t: f64) -> Anchor {
        let (grasp, offsets) = self.nearest(q, t);
        Anchor { carrier: self.carrier.clone(), pose: grasp.anchored(&offsets), hold: grasp.hold() }
    }

    /// How many poses it lists.
    #[doc(hidden)]
    pub fn grasps(&self) -> usize {
        self.grasps.len()
    }

    /// As [`GoalSampler::sample`], for one of its poses.
    #[doc(hidden)]
    pub fn solve(
        &self,
        grasp: usize,
        t: f64,
        near: Option<&[f64]>,
        random: &mut dyn FnMut() -> f64,
    ) -> Option<Vec<f64>> {
        let (grasp, pose) = (&self.grasps[grasp], self.placed(&self.grasps[grasp], t));
        if beyond_reach(&self.tool, grasp, &pose) > 0.0 {
            return None;
        }
        let near = near.filter(|q| self.tool.robot().fits(q));
        let mut q = near.map_or_else(|| self.seed(random), <[f64]>::to_vec);
        descend(&self.tool, &mut q, grasp, &pose);
        self.contains(&q, t).then_some(q)
    }

    /// By how many metres the goal at `t` is certainly out of reach, if that is positive.
    #[doc(hidden)]
    pub fn beyond_reach(&self, t: f64) -> f64 {
        let each = self.grasps.iter().map(|grasp| beyond_reach(&self.tool, grasp, &self.placed(grasp, t)));
        each.fold(f64::INFINITY, f64::min)
    }

    fn any_grasp(&self, random: &mut dyn FnMut() -> f64) -> usize {
        let last = self.grasps.len() - 1;
        if last == 0 { 0 } else { last.min((random() * self.grasps.len() as f64) as usize) }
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
        let excess = self.beyond_reach(from);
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
            let (grasp, mut q) = (&self.grasps[self.any_grasp(random)], self.seed(random));
            descend(&self.tool, &mut q, grasp, &self.placed(grasp, t));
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
    fn seed(&self, random: &mut dyn FnMut() -> f64) -> Vec<f64> {
        let robot = self.tool.robot();
        let spread = (1.5 * random()).min(1.0).powi(2);
        let idle_spread = if random() < 0.25 { spread } else { 0.0 };
        let values = robot.coordinates().iter().enumerate().map(|(i, range)| {
            let home = self.home.as_ref().map(|home| home[i]);
            let middle = home.unwrap_or(0f64.max(range.lower()).min(range.upper()));
            let slides = robot.0.chain.axes.iter().any(|axis| axis.coordinate == i && axis.slides);
            let furthest = if slides { 1e3 } else { 4.0 * PI };
            let (lower, upper) = match range.wraps() {
                true => (middle - PI, middle + PI),
                false => (range.lower().max(middle - furthest), range.upper().min(middle + furthest)),
            };
            let anywhere = lower + (upper - lower) * random();
            home.map_or(anywhere, |home| {
                let drives = self.tool.axes().any(|axis| axis.coordinate == i);
                home + (anywhere - home) * if drives { spread } else { idle_spread }
            })
        });
        values.collect()
    }
}

impl GoalSampler for PoseGoal {
    fn sample(&self, t: f64, near: Option<&[f64]>, random: &mut dyn FnMut() -> f64) -> Option<Vec<f64>> {
        self.solve(self.any_grasp(random), t, near, random)
    }

    fn contains(&self, q: &[f64], t: f64) -> bool {
        let is_there =
            self.tool.robot().fits(q) && self.carrier.as_ref().is_none_or(|carrier| carrier.is_active(t));
        is_there && self.nearest(q, t).1.iter().all(|offset| offset.is_within(1.0))
    }

    fn moves(&self) -> bool {
        let changes =
            |carrier: &Obstacle| carrier.motion().times().len() > 1 || !carrier.0.presence.is_always();
        self.carrier.as_ref().is_some_and(changes)
    }
}
