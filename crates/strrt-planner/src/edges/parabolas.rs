//! Edges between moving states, for a space that limits acceleration: see [`Blend`].

use std::f64::consts::TAU;

use spacetime_core::{Problem, Space};

use super::Edges;
use super::blend::{Blend, SHORTEST_PIECE, axis_time};
use super::easing::{Cubic, ease};
use super::lines::{pace, time_to_box};
use super::ranges::room;
use crate::path::{Knot, Path, Point};

#[derive(Debug)]
pub struct Parabolas {
    space: Space,
    limits: Vec<f64>,
}

impl Parabolas {
    pub fn new(space: Space, limits: &[f64]) -> Self {
        Self { space, limits: limits.to_vec() }
    }

    pub fn blend<'a>(&'a self, from: Knot<'a>, to: Knot<'a>, pace: f64) -> Blend<'a> {
        Blend { space: &self.space, limits: &self.limits, from, to, pace }
    }

    /// As [`Edges::time_bound`], with `excess` times the velocity limits.
    pub fn time_bound_with(
        &self,
        Knot { q, v, .. }: Knot<'_>,
        [lower, upper]: [&[f64]; 2],
        end: &[f64],
        excess: f64,
    ) -> f64 {
        let of_axis = |i: usize| {
            let (range, limit) = (self.space.coordinates()[i], self.limits[i]);
            let ramp = (v[i] + end[i]) * (end[i] - v[i]).abs() / (2.0 * limit);
            let step = range.difference(q[i], (q[i] + ramp).max(lower[i]).min(upper[i]));
            // A moving joint may do better to go on round than to turn back.
            let turns = ((ramp - step) / TAU).floor();
            let turns = if range.wraps() { [turns, turns + 1.0] } else { [0.0; 2] };
            let top = excess * self.space.max_velocity()[i];
            let [a, b] = turns.map(|turns| axis_time(step + turns * TAU, (v[i], end[i]), top, limit));
            a.min(b)
        };
        (0..q.len()).map(of_axis).fold(time_to_box(&self.space, q, lower, upper) / excess, f64::max)
    }
}

impl Edges for Parabolas {
    fn kept<'a>(&self, velocity: &'a [f64]) -> &'a [f64] {
        velocity
    }

    fn shortest_piece(&self) -> f64 {
        SHORTEST_PIECE
    }

    fn overhead(&self) -> f64 {
        3.0 * SHORTEST_PIECE
    }

    fn ramp_time(&self) -> f64 {
        self.limits.iter().zip(self.space.max_velocity()).map(|(a, v)| v / a).fold(0.0, f64::max)
    }

    fn joins_knots(&self) -> bool {
        false
    }

    fn least_time(
        &self,
        from: Knot<'_>,
        to: Knot<'_>,
        slowest: f64,
        longest: f64,
        precision: f64,
    ) -> Option<f64> {
        self.blend(from, to, pace(&self.space, from.q, to.q, slowest)).least_time(longest, precision)
    }

    fn join(&self, path: &mut Path, from: Knot<'_>, to: Knot<'_>) -> bool {
        self.blend(from, to, 1.0).append_to(path)
    }

    fn time_bound(&self, from: Knot<'_>, lower: &[f64], upper: &[f64], end: &[f64]) -> f64 {
        // A start that is too fast need not shed its excess at once.
        self.time_bound_with(from, [lower, upper], end, self.space.time_for(from.v.iter().copied()).max(1.0))
    }

    fn overshoots(&self, Knot { q, v, .. }: Knot<'_>) -> Option<usize> {
        (0..q.len()).find(|&i| {
            v[i] * v[i] / (2.0 * self.limits[i])
                > room(self.space.coordinates()[i], q[i], v[i]).0 + Problem::POSITION_TOLERANCE
        })
    }

    fn keep_stoppable(&self, state: &mut Point, sign: f64) {
        for (i, v) in state.v.iter_mut().enumerate() {
            let (ahead, behind) = room(self.space.coordinates()[i], state.q[i], sign * *v);
            // It must have had room to get up to speed, too.
            *v = v.abs().min((self.limits[i] * ahead.min(2.0 * behind).max(0.0)).sqrt()).copysign(*v);
        }
        let excess = self.space.time_for(state.v.iter().copied()).max(1.0);
        state.v.iter_mut().for_each(|v| *v /= excess);
    }

    fn carry(&self, coordinate: usize, excess: f64, duration: f64) -> f64 {
        excess * (excess.abs() / self.limits[coordinate]).min(duration) / 2.0
    }

    fn way(&self, from: Knot<'_>, to: Knot<'_>, coordinate: usize) -> f64 {
        Cubic::new(from, to, coordinate).way()
    }

    fn strain(&self, from: Knot<'_>, to: Knot<'_>) -> f64 {
        let of_axis =
            |(i, limit): (usize, &f64)| Cubic::new(from, to, i).squared_acceleration() / (limit * limit);
        self.limits.iter().enumerate().map(of_axis).sum()
    }

    fn ease(&self, span: &Path, into: &mut Path, joints: u64) -> bool {
        ease(&self.space, &self.limits, span, into, joints)
    }
}
