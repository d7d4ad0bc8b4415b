//! The problem as the planner uses it, and the edges that its limits allow.

use std::f64::consts::PI;

use spacetime_core::{Coordinate, Goal, GoalSampler, Problem, Space, SpaceBuilder, Target, Validity};

use crate::edges::lines::{SLACK, straight_time};
use crate::edges::{self, Edges};
use crate::error::Error;
use crate::path::{Knot, Point};

/// Steps and time ranges follow the size of the space, but only up to this many times the way to the
/// goal, or a metre or radian if that is more. Some files write "no limit" as a huge one.
const WIDEST: f64 = 16.0;
/// In seconds, for a space that is a single point.
const LEAST_DIAMETER: f64 = 1e-3;
/// The paper's planners cross the space in this many steps.
const PAPER_STEPS: f64 = 5.0;
/// A coordinate that moves nothing must still get to its goal.
const LEAST_WEIGHT: f64 = 0.05;

#[derive(Debug)]
pub struct Task {
    pub space: Space,
    pub edges: Box<dyn Edges>,
    /// For each coordinate, how far a second of its travel moves the robot, as a share of the most.
    pub weights: Vec<f64>,
    /// Whether the validity check has told those. If not, they are all 1.
    pub has_levers: bool,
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
    /// Whether any coordinate wraps.
    wraps: bool,
}

impl Task {
    pub fn new(problem: &Problem, validity: &dyn Validity) -> Result<Self, Error> {
        let (goal, start, settles_at) = (problem.goal().clone(), problem.start(), validity.settles_at());
        if goal.stay() == f64::INFINITY && (settles_at == f64::INFINITY || settles_at.is_nan()) {
            return Err(Error::NeverSettles);
        }
        let space = unrolled(problem).unwrap_or_else(|| problem.space().clone());

        let listed = match goal.target() {
            Target::Configurations(all) => Some(all.clone()),
            Target::Sampled(sampler) if !sampler.moves() => sampler.configurations().map(|mut all| {
                all.retain(|q| fits(&space, q, Problem::POSITION_TOLERANCE));
                all
            }),
            _ => None,
        };
        let widths = widths(&space, start.q(), goal.target(), listed.as_deref());
        let diameter = space.time_for(widths.iter().copied()).max(LEAST_DIAMETER);
        let length = widths.iter().map(|width| width * width).sum::<f64>().sqrt();
        let edges = edges::of(&space, diameter, start.t());
        let acceleration = space.max_jerk().map_or(&[][..], |_| problem.start_acceleration());
        let (velocity, weights) = (edges.kept(problem.start_velocity()), weights(&space, validity));
        Ok(Self {
            edges,
            has_levers: weights.is_some(),
            weights: weights.unwrap_or_else(|| vec![1.0; space.dimension()]),
            start: Point {
                t: start.t(),
                q: start.q().to_vec(),
                v: velocity.to_vec(),
                a: acceleration.to_vec(),
            },
            rest: vec![0.0; velocity.len()],
            diameter,
            paper_step: (space.lambda() * length + (1.0 - space.lambda()) * diameter) / PAPER_STEPS,
            goal_moves: matches!(goal.target(), Target::Sampled(sampler) if sampler.moves()),
            wraps: space.coordinates().iter().any(Coordinate::wraps),
            space,
            goal,
            listed,
            settles_at,
        })
    }

    /// Whether time matters only as the cost.
    #[inline]
    pub fn is_static(&self) -> bool {
        self.settles_at <= self.start.t && !self.goal_moves
    }

    #[inline]
    pub fn resting<'a>(&'a self, q: &'a [f64], t: f64) -> Knot<'a> {
        Knot { t, q, v: &self.rest, a: &self.rest[..self.start.a.len()] }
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

    /// `state`, with each wrapping coordinate moved by whole turns to lie nearest `reference`, by way of an edge.
    #[inline]
    pub fn align<'a>(&self, state: Knot<'a>, reference: &[f64], scratch: &'a mut Point) -> Knot<'a> {
        if !self.wraps {
            return state;
        }
        scratch.set(state);
        for ((q, reference), range) in scratch.q.iter_mut().zip(reference).zip(self.space.coordinates()) {
            if range.wraps() {
                *q = reference + range.difference(*reference, *q);
            }
        }
        self.edges.wind(reference, &mut scratch.q);
        scratch.knot()
    }

    /// The least time that the velocity limits allow between two literal configurations.
    #[inline]
    pub fn straight_time(&self, from: &[f64], to: &[f64]) -> f64 {
        straight_time(&self.space, from, to)
    }

    /// No plan arrives in the box `lower..=upper` with the velocity `end` before this time.
    pub fn arrival_bound(&self, lower: &[f64], upper: &[f64], end: &[f64]) -> f64 {
        let bound = self.start.t + self.edges.time_bound(self.start.knot(), lower, upper, end);
        // Rounding alone must not close a window.
        let latest = self.goal.latest();
        if bound > latest && bound - 2.0 * self.rounding(bound) <= latest { latest } else { bound }
    }
}

/// Whether `q` is a configuration of the space, or at most `slack` outside.
pub fn fits(space: &Space, q: &[f64], slack: f64) -> bool {
    q.len() == space.dimension()
        && q.iter().zip(space.coordinates()).all(|(q, range)| q.is_finite() && range.contains(*q, slack))
}

/// See [`Task::weights`].
fn weights(space: &Space, validity: &dyn Validity) -> Option<Vec<f64>> {
    let is_sound =
        |levers: &Vec<f64>| levers.len() == space.dimension() && levers.iter().all(|lever| lever.is_finite());
    let mut weights = validity.levers().filter(is_sound)?;
    weights.iter_mut().zip(space.max_velocity()).for_each(|(weight, limit)| *weight *= limit);
    let most = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    weights.iter_mut().for_each(|weight| *weight = (*weight / most).max(LEAST_WEIGHT));
    Some(weights)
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
    if let Some(limits) = space.max_jerk() {
        builder = builder.max_jerk(limits);
    }
    space.drive().into_iter().fold(builder, SpaceBuilder::drive).build().ok()
}
