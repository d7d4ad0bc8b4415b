//! Straight edges at constant velocity, for a space that limits only velocity.

use spacetime_core::Space;

use super::Edges;
use crate::path::{Knot, Path};

/// The share by which rounding may take an edge past a velocity limit.
pub const SLACK: f64 = 1e-9;

/// The shortest piece, as a share of the time to cross the space, and of the clock's reading.
const SHORTEST: (f64, f64) = (1e-7, 1e-14);

#[derive(Debug)]
pub struct Lines {
    space: Space,
    shortest_piece: f64,
}

impl Lines {
    pub fn new(space: Space, diameter: f64, start_time: f64) -> Self {
        Self { space, shortest_piece: (SHORTEST.0 * diameter).max(SHORTEST.1 * start_time.abs()) }
    }
}

/// The least time that the velocity limits allow between two literal configurations.
#[inline]
pub fn straight_time(space: &Space, from: &[f64], to: &[f64]) -> f64 {
    space.time_for(from.iter().zip(to).map(|(a, b)| b - a))
}

/// The share of the velocity limits at which the straight move takes `slowest`, if that is less than all.
#[inline]
pub fn pace(space: &Space, from: &[f64], to: &[f64], slowest: f64) -> f64 {
    let straight = straight_time(space, from, to);
    if slowest > straight && straight > 0.0 { straight / slowest } else { 1.0 }
}

/// The least time that they allow from `from` into a box.
pub fn time_to_box(space: &Space, from: &[f64], lower: &[f64], upper: &[f64]) -> f64 {
    let step = |i: usize| space.coordinates()[i].difference(from[i], from[i].max(lower[i]).min(upper[i]));
    space.time_for((0..from.len()).map(step))
}

impl Edges for Lines {
    fn kept<'a>(&self, _: &'a [f64]) -> &'a [f64] {
        &[]
    }

    fn shortest_piece(&self) -> f64 {
        self.shortest_piece
    }

    fn overhead(&self) -> f64 {
        self.shortest_piece
    }

    fn ramp_time(&self) -> f64 {
        0.0
    }

    fn joins_knots(&self) -> bool {
        true
    }

    fn least_time(&self, from: Knot<'_>, to: Knot<'_>, slowest: f64, longest: f64, _: f64) -> Option<f64> {
        let time = straight_time(&self.space, from.q, to.q).max(slowest).max(self.shortest_piece);
        (time <= longest).then_some(time)
    }

    fn join(&self, path: &mut Path, from: Knot<'_>, to: Knot<'_>) -> bool {
        path.push(to);
        let allowed = (to.t - from.t) * (1.0 + SLACK) + f64::EPSILON * to.t.abs();
        from.t < to.t && straight_time(&self.space, from.q, to.q) <= allowed
    }

    fn time_bound(&self, from: Knot<'_>, lower: &[f64], upper: &[f64], _: &[f64]) -> f64 {
        time_to_box(&self.space, from.q, lower, upper)
    }
}
