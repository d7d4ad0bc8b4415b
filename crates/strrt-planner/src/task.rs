//! The problem as the planner uses it, and the edges that its limits allow.

use std::f64::consts::{PI, TAU};

use spacetime_core::{Coordinate, Goal, GoalSampler, Problem, Space, Target, Validity};

use crate::Error;
use crate::blend::{Blend, SHORTEST_PIECE, axis_time};
use crate::path::{Knot, Path, Point};

/// The share by which rounding may take an edge past a velocity limit.
const SLACK: f64 = 1e-9;
/// Steps and time ranges follow the size of the space, but only up to this many times the way to the
/// goal, or a metre or radian if that is more. Some files write "no limit" as a huge one.
const WIDEST: f64 = 16.0;

#[derive(Debug)]
pub struct Task {
    pub space: Space,
    pub start: Point,
    pub goal: Goal,
    /// All the goal's configurations, if they are just a few.
    pub listed: Option<Vec<Vec<f64>>>,
    /// The velocity of a knot at rest.
    pub rest: Vec<f64>,
    /// The time it takes to cross the space, or as much of it as [`WIDEST`] allows.
    pub diameter: f64,
    /// A fifth of that crossing in the pseudometric: the step of the paper's planners.
    pub paper_step: f64,
    /// Whether the goal's configurations depend on the arrival time.
    pub goal_moves: bool,
    /// From this time on, a free motion stays free when it is shifted in time.
    pub settles_at: f64,
}

impl Task {
    pub fn new(problem: &Problem, validity: &dyn Validity) -> Result<Self, Error> {
        let (goal, start, settles_at) = (problem.goal().clone(), problem.start(), validity.settles_at());
        if goal.stay() == f64::INFINITY && (settles_at == f64::INFINITY || settles_at.is_nan()) {
            return Err(Error::NeverSettles);
        }
        let space = unrolled(problem).unwrap_or_else(|| problem.space().clone());
        let velocity = if space.max_acceleration().is_some() { problem.start_velocity() } else { &[] };
        let listed = match goal.target() {
            Target::Configurations(all) => Some(all.clone()),
            Target::Sampled(sampler) if !sampler.moves() => sampler.configurations().map(|mut all| {
                all.retain(|q| fits(&space, q, Problem::POSITION_TOLERANCE));
                all
            }),
            _ => None,
        };
        let widths = widths(&space, start.q(), goal.target(), listed.as_deref());
        let diameter = space.time_for(widths.iter().copied()).max(1e-3);
        let length = widths.iter().map(|width| width * width).sum::<f64>().sqrt();
        Ok(Self {
            start: Point { t: start.t(), q: start.q().to_vec(), v: velocity.to_vec() },
            rest: vec![0.0; velocity.len()],
            diameter,
            paper_step: (space.lambda() * length + (1.0 - space.lambda()) * diameter) / 5.0,
            goal_moves: matches!(goal.target(), Target::Sampled(sampler) if sampler.moves()),
            space,
            goal,
            listed,
            settles_at,
        })
    }

    #[inline]
    pub fn is_smooth(&self) -> bool {
        !self.rest.is_empty()
    }

    /// Whether time matters only as the cost.
    #[inline]
    pub fn is_static(&self) -> bool {
        self.settles_at <= self.start.t && !self.goal_moves
    }

    #[inline]
    pub fn resting<'a>(&'a self, q: &'a [f64], t: f64) -> Knot<'a> {
        Knot { t, q, v: &self.rest }
    }

    pub fn sampler(&self) -> Option<&dyn GoalSampler> {
        if let Target::Sampled(sampler) = self.goal.target() { Some(&**sampler) } else { None }
    }

    /// Writes the state in which the robot must arrive at the goal configuration `q` at `t`.
    pub fn arrive(&self, q: &[f64], t: f64, into: &mut Point) {
        into.set(self.resting(q, t));
        if let Some(sampler) = self.sampler().filter(|_| !into.v.is_empty()) {
            sampler.velocity(q, t, &mut into.v);
        }
    }

    /// By how many seconds rounding alone can set two times apart, of which the later is `t`.
    #[inline]
    pub fn rounding(&self, t: f64) -> f64 {
        SLACK / 2.0 * (t - self.start.t) + f64::EPSILON * t.abs().max(self.start.t.abs())
    }

    /// The shortest piece worth making, in seconds.
    #[inline]
    pub fn shortest_piece(&self) -> f64 {
        if self.is_smooth() { SHORTEST_PIECE } else { (1e-7 * self.diameter).max(1e-14 * self.start.t.abs()) }
    }

    /// Moves each wrapping coordinate of `q` by whole turns to lie nearest `reference`.
    #[inline]
    pub fn align(&self, q: &mut [f64], reference: &[f64]) {
        for ((q, reference), range) in q.iter_mut().zip(reference).zip(self.space.coordinates()) {
            if range.wraps() {
                *q = reference + range.difference(*reference, *q);
            }
        }
    }

    /// The least time that the velocity limits allow between two literal configurations.
    #[inline]
    pub fn straight_time(&self, from: &[f64], to: &[f64]) -> f64 {
        self.space.time_for(from.iter().zip(to).map(|(a, b)| b - a))
    }

    #[inline]
    fn blend<'a>(&'a self, from: Knot<'a>, to: Knot<'a>, pace: f64) -> Option<Blend<'a>> {
        self.space.max_acceleration().map(|limits| Blend { space: &self.space, limits, from, to, pace })
    }

    /// The duration of a quick edge between two literal states, if one takes at most `longest`. It is
    /// the least, or under acceleration limits within a share `precision` of it. It moves no faster than a
    /// straight line that takes `slowest`.
    #[inline]
    pub fn least_time(
        &self,
        from: Knot<'_>,
        to: Knot<'_>,
        slowest: f64,
        longest: f64,
        precision: f64,
    ) -> Option<f64> {
        let straight = self.straight_time(from.q, to.q);
        let pace = if slowest > straight && straight > 0.0 { straight / slowest } else { 1.0 };
        match self.blend(from, to, pace) {
            Some(blend) => blend.least_time(longest, precision),
            None => Some(straight.max(slowest).max(self.shortest_piece())).filter(|time| *time <= longest),
        }
    }

    /// Appends the edge between two literal states to `path`, which ends at `from`. False, with `path`
    /// spoilt, if the limits do not allow it.
    #[inline]
    pub fn join(&self, path: &mut Path, from: Knot<'_>, to: Knot<'_>) -> bool {
        if let Some(blend) = self.blend(from, to, 1.0) {
            return blend.append_to(path);
        }
        path.push(to);
        from.t < to.t
            && self.straight_time(from.q, to.q) <= (to.t - from.t) * (1.0 + SLACK) + f64::EPSILON * to.t.abs()
    }

    /// Slows `state` so that each coordinate can still stop within its range, going forwards in time if
    /// `sign` is 1 and backwards if it is −1.
    #[inline]
    pub fn keep_stoppable(&self, state: &mut Point, sign: f64) {
        let limits = self.space.coordinates().iter().zip(self.space.max_acceleration().unwrap_or_default());
        for ((q, v), (range, limit)) in
            state.q.iter().zip(&mut state.v).zip(limits).filter(|(_, (range, _))| !range.wraps())
        {
            let (ahead, behind) = if sign * *v > 0.0 {
                (range.upper() - q, q - range.lower())
            } else {
                (q - range.lower(), range.upper() - q)
            };
            // It must have had room to get up to speed, too.
            *v = v.abs().min((limit * ahead.min(2.0 * behind).max(0.0)).sqrt()).copysign(*v);
        }
        let excess = self.space.time_for(state.v.iter().copied()).max(1.0);
        state.v.iter_mut().for_each(|v| *v /= excess);
    }

    /// No plan arrives in the box `lower..=upper` with the velocity `end` before this time.
    pub fn arrival_bound(&self, lower: &[f64], upper: &[f64], end: &[f64]) -> f64 {
        let (space, Point { t, q, v }) = (&self.space, &self.start);
        let step =
            |i: usize, aim: f64| space.coordinates()[i].difference(q[i], aim.max(lower[i]).min(upper[i]));
        // A start that is too fast need not shed its excess at once.
        let excess = space.time_for(v.iter().copied()).max(1.0);
        let mut least = space.time_for((0..q.len()).map(|i| step(i, q[i]))) / excess;
        for (i, &limit) in space.max_acceleration().unwrap_or_default().iter().enumerate() {
            let ramp = (v[i] + end[i]) * (end[i] - v[i]).abs() / (2.0 * limit);
            let step = step(i, q[i] + ramp);
            // A moving joint may do better to go on round than to turn back.
            let turns = ((ramp - step) / TAU).floor();
            let turns = if space.coordinates()[i].wraps() { [turns, turns + 1.0] } else { [0.0; 2] };
            let top = excess * space.max_velocity()[i];
            let [a, b] = turns.map(|turns| axis_time(step + turns * TAU, (v[i], end[i]), top, limit));
            least = least.max(a.min(b));
        }
        // Rounding alone must not close a window.
        let (bound, latest) = (t + least, self.goal.latest());
        if bound > latest && bound - 2.0 * self.rounding(bound) <= latest { latest } else { bound }
    }

    /// A coordinate that starts too fast to stop within its range.
    pub fn overshoots(&self) -> Option<usize> {
        let Point { q, v, .. } = &self.start;
        let limits = self.space.coordinates().iter().zip(self.space.max_acceleration()?);
        limits.enumerate().position(|(i, (range, limit))| {
            let ahead = if v[i] > 0.0 { range.upper() - q[i] } else { q[i] - range.lower() };
            !range.wraps() && v[i] * v[i] / (2.0 * limit) > ahead + Problem::POSITION_TOLERANCE
        })
    }
}

/// Whether `q` is a configuration of the space, or at most `slack` outside.
pub fn fits(space: &Space, q: &[f64], slack: f64) -> bool {
    q.len() == space.dimension()
        && q.iter().zip(space.coordinates()).all(|(q, range)| q.is_finite() && range.contains(*q, slack))
}

/// The width of each coordinate's range, cut to [`WIDEST`].
fn widths(space: &Space, start: &[f64], target: &Target, listed: Option<&[Vec<f64>]>) -> Vec<f64> {
    let way = match (listed, target) {
        (Some(all @ [_, ..]), _) => {
            all.iter().map(|q| space.travel_time(start, q)).fold(f64::INFINITY, f64::min)
        }
        (_, Target::Region { lower, upper }) => {
            space.time_for((0..start.len()).map(|i| start[i].clamp(lower[i], upper[i]) - start[i]))
        }
        _ => 0.0,
    };
    let seconds = WIDEST * way.max(space.time_for(start.iter().map(|_| 1.0)));
    let ranges = space.coordinates().iter().zip(space.max_velocity());
    ranges.map(|(range, limit)| (range.upper() - range.lower()).min(seconds * limit)).collect()
}

/// For a goal region, whose values are literal: the space with each wrapping coordinate bounded to
/// half a turn beyond both the start and the region. `None` where the space serves as it is.
fn unrolled(problem: &Problem) -> Option<Space> {
    let (space, start) = (problem.space(), problem.start().q());
    let Target::Region { lower, upper } = problem.goal().target() else { return None };
    let coordinates = space.coordinates().iter().enumerate().map(|(i, range)| {
        let nearest = start[i].clamp(lower[i], upper[i]);
        if range.wraps() {
            Coordinate::bounded(start[i].min(nearest) - PI, start[i].max(nearest) + PI)
        } else {
            *range
        }
    });
    let mut builder = Space::builder(coordinates).max_velocity(space.max_velocity()).lambda(space.lambda());
    if let Some(limit) = space.max_speed() {
        builder = builder.max_speed(limit);
    }
    if let Some(limits) = space.max_acceleration() {
        builder = builder.max_acceleration(limits);
    }
    builder.build().ok()
}
