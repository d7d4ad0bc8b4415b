//! `spacetime-core` as released.

use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::sync::Arc;

use spacetime_core::{
    Blocked, Cone, Contact, Coordinate, Error, Goal, GoalSampler, Limit, LimitViolation, Motion, MotionCheck,
    Problem, Space, SpaceBuilder, State, StateCheck, Target, Trajectory, Validity,
};

use super::{Own, Plain, has};

released! { Blocked: [Plain + Clone + Copy + Debug + PartialEq]
    fn at(time: f64) -> Blocked;
    fn somewhere() -> Blocked;
    fn time(this: &Blocked) -> Option<f64>;
}

released! { Cone<'a>: [Plain + Clone + Copy + Debug]
    fn of_start(space: &'a Space, q: &'a [f64], t: f64) -> Cone<'a>;
    fn of_goal(space: &'a Space, q: &'a [f64], t: f64) -> Cone<'a>;
    fn time_at(this: &Cone<'a>, q: &[f64]) -> f64;
    fn contains(this: &Cone<'a>, state: &State) -> bool;
    fn range_at(this: &Cone<'a>, coordinate: usize, t: f64) -> RangeInclusive<f64>;
}

released! { Contact: [Plain + Clone + Debug + PartialEq + Display]
    fn new(body: impl Into<String>, other: impl Into<String>, time: f64) -> Contact;
    fn body(this: &'s Contact) -> &'s str;
    fn other(this: &'s Contact) -> &'s str;
    fn time(this: &Contact) -> f64;
}

released! { Coordinate: [Plain + Clone + Copy + Debug + PartialEq]
    fn bounded(lower: f64, upper: f64) -> Coordinate;
    fn wrapping() -> Coordinate;
    fn lower(this: &Coordinate) -> f64;
    fn upper(this: &Coordinate) -> f64;
    fn wraps(this: &Coordinate) -> bool;
    fn difference(this: &Coordinate, from: f64, to: f64) -> f64;
    fn contains(this: &Coordinate, value: f64, slack: f64) -> bool;
}

released! { Error: [Plain + Clone + Debug + PartialEq + Eq + std::error::Error + Display]
    fn what(this: &'s Error) -> &'s str;
    fn why(this: &'s Error) -> &'s str;
}

released! { Goal: [Send + Sync + Unpin + Clone + Debug]
    fn configuration(q: impl Into<Vec<f64>>) -> Goal;
    fn configurations(all: impl IntoIterator<Item = impl Into<Vec<f64>>>) -> Goal;
    fn region(lower: impl Into<Vec<f64>>, upper: impl Into<Vec<f64>>) -> Goal;
    fn sampled(sampler: impl GoalSampler + 'static) -> Goal;
    fn window(this: Goal, earliest: f64, latest: f64) -> Goal;
    fn hold(this: Goal, hold: bool) -> Goal;
    fn dwell(this: Goal, seconds: f64) -> Goal;
    fn target(this: &'s Goal) -> &'s Target;
    fn earliest(this: &Goal) -> f64;
    fn latest(this: &Goal) -> f64;
    fn stay(this: &Goal) -> f64;
    fn contains(this: &Goal, space: &Space, q: &[f64], t: f64, slack: f64) -> bool;
}

released! { dyn GoalSampler =>
    fn sample(this: &dyn GoalSampler, t: f64, near: Option<&[f64]>, random: &mut dyn FnMut() -> f64) -> Option<Vec<f64>>;
    fn contains(this: &dyn GoalSampler, q: &[f64], t: f64) -> bool;
    fn moves(this: &dyn GoalSampler) -> bool;
}

/// A user's own needs no other method.
impl GoalSampler for Own {
    fn sample(&self, _: f64, _: Option<&[f64]>, _: &mut dyn FnMut() -> f64) -> Option<Vec<f64>> {
        unreachable!()
    }

    fn contains(&self, _: &[f64], _: f64) -> bool {
        unreachable!()
    }
}

const _: fn(Limit) = |value| match value {
    Limit::Position(a) => has::<usize>(a),
    Limit::Velocity(a) => has::<usize>(a),
    Limit::Speed => {}
    Limit::Acceleration(a) => has::<usize>(a),
    _ => {}
};

released! { Limit: [Plain + Clone + Copy + Debug + PartialEq + Eq] }

const _: fn(LimitViolation) = |LimitViolation { limit, time, value, allowed, .. }| {
    let _: Limit = limit;
    let _: f64 = time;
    let _: f64 = value;
    let _: f64 = allowed;
};

released! { LimitViolation: [Plain + Clone + Copy + Debug + PartialEq] }

released! { Motion<'a>: [Plain + Clone + Copy + Debug]
    fn linear(times: &'a [f64], positions: &'a [f64]) -> Motion<'a>;
    fn hermite(times: &'a [f64], positions: &'a [f64], velocities: &'a [f64]) -> Motion<'a>;
    fn standing(q: &'a [f64], begin: f64, end: f64) -> Motion<'a>;
    fn during(this: Motion<'a>, begin: f64, end: f64) -> Motion<'a>;
    fn begin(this: &Motion<'a>) -> f64;
    fn end(this: &Motion<'a>) -> f64;
    fn dimension(this: &Motion<'a>) -> usize;
    fn times(this: &Motion<'a>) -> &'a [f64];
    fn knot(this: &Motion<'a>, index: usize) -> &'a [f64];
    fn knot_velocity(this: &Motion<'a>, index: usize) -> Option<&'a [f64]>;
    fn is_linear(this: &Motion<'a>) -> bool;
    fn last_change(this: &Motion<'a>, settles_at: f64) -> f64;
    fn position(this: &Motion<'a>, t: f64, q: &mut [f64]);
    fn velocity(this: &Motion<'a>, t: f64, velocity: &mut [f64]);
    fn deviation(this: &Motion<'a>, from: f64, to: f64, bound: &mut [f64]);
}

released! { MotionCheck<fn(Motion<'_>) -> bool>: [Plain + Clone + Copy + Debug + Validity]
    fn new(settles_at: f64, is_free: fn(Motion<'_>) -> bool) -> MotionCheck<fn(Motion<'_>) -> bool>;
}

released! { Problem: [Send + Sync + Unpin + Clone + Debug]
    fn new(space: Space, start: State, goal: Goal) -> Result<Problem, Error>;
    fn with_start_velocity(this: Problem, velocity: impl Into<Vec<f64>>) -> Result<Problem, Error>;
    fn space(this: &'s Problem) -> &'s Space;
    fn start(this: &'s Problem) -> &'s State;
    fn start_velocity(this: &'s Problem) -> &'s [f64];
    fn goal(this: &'s Problem) -> &'s Goal;
}

released! { Space: [Plain + Clone + Debug + PartialEq]
    fn first_violation(this: &Space, trajectory: &Trajectory, slack: f64) -> Option<LimitViolation>;
    fn builder(coordinates: impl IntoIterator<Item = Coordinate>) -> SpaceBuilder;
    fn dimension(this: &Space) -> usize;
    fn coordinates(this: &'s Space) -> &'s [Coordinate];
    fn max_velocity(this: &'s Space) -> &'s [f64];
    fn max_speed(this: &Space) -> Option<f64>;
    fn max_acceleration(this: &'s Space) -> Option<&'s [f64]>;
    fn lambda(this: &Space) -> f64;
    fn travel_time(this: &Space, from: &[f64], to: &[f64]) -> f64;
    fn time_for(this: &Space, steps: impl IntoIterator<Item = f64>) -> f64;
    fn configuration_distance(this: &Space, from: &[f64], to: &[f64]) -> f64;
    fn distance(this: &Space, from: &State, to: &State) -> f64;
}

released! { SpaceBuilder: [Plain + Clone + Debug]
    fn max_velocity(this: SpaceBuilder, limits: impl Into<Vec<f64>>) -> SpaceBuilder;
    fn max_speed(this: SpaceBuilder, limit: f64) -> SpaceBuilder;
    fn max_acceleration(this: SpaceBuilder, limits: impl Into<Vec<f64>>) -> SpaceBuilder;
    fn lambda(this: SpaceBuilder, lambda: f64) -> SpaceBuilder;
    fn build(this: SpaceBuilder) -> Result<Space, Error>;
}

released! { State: [Plain + Clone + Debug + PartialEq]
    fn new(q: impl Into<Vec<f64>>, t: f64) -> State;
    fn q(this: &'s State) -> &'s [f64];
    fn t(this: &State) -> f64;
}

released! { StateCheck<fn(&[f64], f64) -> bool>: [Plain + Clone + Copy + Debug + Validity]
    fn new(
        step: f64,
        settles_at: f64,
        is_free: fn(&[f64], f64) -> bool,
    ) -> Result<StateCheck<fn(&[f64], f64) -> bool>, Error>;
}

const _: fn(Target) = |value| match value {
    Target::Configurations(a) => has::<Vec<Vec<f64>>>(a),
    Target::Region { lower, upper } => has::<(Vec<f64>, Vec<f64>)>((lower, upper)),
    Target::Sampled(a) => has::<Arc<dyn GoalSampler>>(a),
    _ => {}
};

released! { Target: [Send + Sync + Unpin + Clone + Debug] }

released! { Trajectory: [Plain + Clone + Debug + PartialEq]
    fn new(
        times: impl Into<Vec<f64>>,
        positions: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Trajectory, Error>;
    fn with_velocities(
        this: Trajectory,
        velocities: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Trajectory, Error>;
    fn dimension(this: &Trajectory) -> usize;
    fn times(this: &'s Trajectory) -> &'s [f64];
    fn start_time(this: &Trajectory) -> f64;
    fn end_time(this: &Trajectory) -> f64;
    fn positions(
        this: &'s Trajectory,
    ) -> impl ExactSizeIterator<Item = &'s [f64]> + DoubleEndedIterator + Clone;
    fn velocities(
        this: &'s Trajectory,
    ) -> Option<impl ExactSizeIterator<Item = &'s [f64]> + DoubleEndedIterator + Clone>;
    fn sample(this: &Trajectory, t: f64) -> Vec<f64>;
    fn sample_velocity(this: &Trajectory, t: f64) -> Vec<f64>;
    fn motion(this: &'s Trajectory) -> Motion<'s>;
}

released! { dyn Validity =>
    fn check(this: &dyn Validity, motion: Motion<'_>) -> Result<(), Blocked>;
    fn settles_at(this: &dyn Validity) -> f64;
    fn is_free(this: &dyn Validity, q: &[f64], t: f64) -> bool;
    fn blocked_until(this: &dyn Validity, q: &[f64], t: f64) -> f64;
    fn contact(this: &dyn Validity, q: &[f64], t: f64) -> Option<Contact>;
}

/// A user's own needs no other method.
impl Validity for Own {
    fn check(&self, _: Motion<'_>) -> Result<(), Blocked> {
        unreachable!()
    }
}
