//! Position limits, as curved edges meet them.

use std::ops::RangeInclusive;

use spacetime_core::{Coordinate, Problem};

use crate::path::Knot;

/// By how much rounding may take a curve past a position limit.
const ROUNDING: f64 = 1e-7;

/// The way from `q` to the ends of a range: that which a velocity points to, and the other.
pub fn room(range: Coordinate, q: f64, velocity: f64) -> (f64, f64) {
    match (range.upper() - q, q - range.lower()) {
        _ if range.wraps() => (f64::INFINITY, f64::INFINITY),
        (above, below) if velocity > 0.0 => (above, below),
        (above, below) => (below, above),
    }
}

/// The values that a coordinate may take on an edge. An end may lie past a limit, and then needs room to brake
/// if it moves further out.
#[inline]
pub fn allowed_range(range: Coordinate, from: Knot<'_>, to: Knot<'_>, i: usize) -> RangeInclusive<f64> {
    let heading = from.a.get(i).filter(|_| from.v[i] == 0.0).unwrap_or(&from.v[i]);
    let end = |sign: f64, limit: f64| {
        let excess = sign * (from.q[i] - limit);
        let brakes = excess >= 0.0 && sign * heading > 0.0;
        let room = if brakes { Problem::POSITION_TOLERANCE } else { excess.max(sign * (to.q[i] - limit)) };
        limit + sign * (room.max(0.0) + ROUNDING)
    };
    end(-1.0, range.lower())..=end(1.0, range.upper())
}
