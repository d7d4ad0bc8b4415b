//! The kinds of edge. Each knows which curves its limits allow between two states, and nothing else in
//! the planner knows their shape.

pub mod blend;
pub mod cubics;
mod drives;
pub mod easing;
pub mod lines;
pub mod parabolas;
mod ranges;
mod shortest;

use std::fmt::Debug;

use spacetime_core::Space;

use self::cubics::Cubics;
use self::drives::Drives;
use self::lines::Lines;
use self::parabolas::Parabolas;
use crate::path::{Knot, Path, Point};
use crate::random::Random;

/// The kind of edge that a space calls for. It takes `diameter` seconds to cross.
pub fn of(space: &Space, diameter: f64, start_time: f64) -> Box<dyn Edges> {
    match space.drive() {
        Some(drive) => Box::new(Drives::new(space.clone(), drive, diameter, start_time)),
        None => sliding(space, diameter, start_time),
    }
}

/// The same for coordinates that each move by themselves.
fn sliding(space: &Space, diameter: f64, start_time: f64) -> Box<dyn Edges> {
    match (space.max_acceleration(), space.max_jerk()) {
        (None, _) => Box::new(Lines::new(space.clone(), diameter, start_time)),
        (Some(limits), None) => Box::new(Parabolas::new(space.clone(), limits)),
        (Some(limits), Some(jerks)) => Box::new(Cubics::new(space.clone(), limits, jerks, start_time)),
    }
}

/// One kind of edge. All positions are literal: no coordinate is wrapped.
pub trait Edges: Debug + Send + Sync {
    /// What a state keeps of a velocity: all of it, or nothing.
    fn kept<'a>(&self, velocity: &'a [f64]) -> &'a [f64];

    /// The shortest piece worth making, in seconds.
    fn shortest_piece(&self) -> f64;

    /// The seconds by which the quickest edge may exceed [`Edges::time_bound`] for being made of such pieces.
    fn overhead(&self) -> f64;

    /// The seconds that it takes to get up to full speed.
    fn ramp_time(&self) -> f64;

    /// Whether the edges between a path's knots, at any pace, go the same way as the path.
    fn joins_knots(&self) -> bool;

    /// The duration of a quick edge, if one takes at most `longest`: within a share `precision` of the
    /// least. It moves no faster than a straight line that takes `slowest`.
    fn least_time(
        &self,
        from: Knot<'_>,
        to: Knot<'_>,
        slowest: f64,
        longest: f64,
        precision: f64,
    ) -> Option<f64>;

    /// Appends the edge to `path`, which ends at `from`. False, with `path` spoilt, if the limits do not
    /// allow it.
    fn join(&self, path: &mut Path, from: Knot<'_>, to: Knot<'_>) -> bool;

    /// No motion within the limits gets from `from` into the box `lower..=upper`, at the velocity `end`, in
    /// fewer seconds. A wrapping coordinate may go either way round.
    fn time_bound(&self, from: Knot<'_>, lower: &[f64], upper: &[f64], end: &[f64]) -> f64;

    /// A coordinate that moves too fast to stop within its range.
    fn overshoots(&self, _: Knot<'_>) -> Option<usize> {
        None
    }

    /// Slows a state so that each coordinate can still stop within its range, going forwards in time if
    /// `sign` is 1 and backwards if it is −1.
    fn keep_stoppable(&self, _: &mut Point, _sign: f64) {}

    /// How much further a coordinate gets in `duration` for starting with this much more velocity than it
    /// is to cruise at.
    fn carry(&self, _coordinate: usize, _excess: f64, _duration: f64) -> f64 {
        0.0
    }

    /// How far a coordinate moves in the piece between two knots, there and back.
    fn way(&self, from: Knot<'_>, to: Knot<'_>, coordinate: usize) -> f64 {
        (to.q[coordinate] - from.q[coordinate]).abs()
    }

    /// How hard that piece works the drives: the seconds at full acceleration that would be as hard, over all
    /// coordinates.
    fn strain(&self, _from: Knot<'_>, _to: Knot<'_>) -> f64 {
        0.0
    }

    /// Writes `span` with the gentlest curve between its ends in each coordinate whose bit in `joints`, modulo 64, is
    /// set and whose limits allow that. False if there is none.
    fn ease(&self, _span: &Path, _into: &mut Path, _joints: u64) -> bool {
        false
    }

    /// Sets the yaw of a drive's configuration that is only on the way, so that the edge to it ends with no turn.
    fn face(&self, _from: &[f64], _to: &mut [f64]) {}

    /// Makes the end of a step one that a drive gets to with little turning, and can go on from. The step goes
    /// forwards in time if `sign` is 1 and backwards if it is −1.
    fn aim(&self, _from: Knot<'_>, _to: &mut Point, _sign: f64, _: &mut Random) {}

    /// Moves a drive's yaw by whole turns to where the edge to it turns least.
    fn wind(&self, _from: &[f64], _to: &mut [f64]) {}
}
