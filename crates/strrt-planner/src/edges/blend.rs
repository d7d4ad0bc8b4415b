//! Joins two moving states within acceleration limits: blend to a cruising velocity, cruise, and
//! blend to the final one. All coordinates switch together, so an edge is three parabolic pieces.

use spacetime_core::Space;

use super::ranges::allowed_range;
use super::shortest::shortest_duration;
use crate::path::{Knot, Path};

/// No piece is shorter than this many seconds: a file's rounding would swamp its acceleration.
pub const SHORTEST_PIECE: f64 = 1e-3;

/// The share of each acceleration limit that is used; the rest absorbs rounding.
const USED: f64 = 1.0 - 2e-5;

/// The least time in which one coordinate can make a `step` between two velocities.
pub fn axis_time(step: f64, (v0, v1): (f64, f64), max_velocity: f64, max_acceleration: f64) -> f64 {
    let sign = if 2.0 * max_acceleration * step >= (v0 + v1) * (v1 - v0).abs() { 1.0 } else { -1.0 };
    let peak = (sign * max_acceleration * step + (v0 * v0 + v1 * v1) / 2.0).max(0.0).sqrt();
    let top = peak.min(max_velocity);
    ((2.0 * top - sign * (v0 + v1) + (peak * peak - top * top) / max_velocity) / max_acceleration).max(0.0)
}

/// The edge between two states, whose positions are literal.
#[derive(Clone, Copy)]
pub struct Blend<'a> {
    pub space: &'a Space,
    pub limits: &'a [f64],
    pub from: Knot<'a>,
    pub to: Knot<'a>,
    /// The share of the velocity limits at which it may cruise.
    pub pace: f64,
}

impl Blend<'_> {
    /// The cruising velocity with which blends of these lengths make the step in `duration`.
    #[inline]
    fn cruise(&self, duration: f64, [first, last]: [f64; 2]) -> impl Iterator<Item = f64> {
        let (rate, Self { from, to, .. }) = (1.0 / (duration - (first + last) / 2.0), *self);
        (0..from.q.len())
            .map(move |i| (to.q[i] - from.q[i] - (from.v[i] * first + to.v[i] * last) / 2.0) * rate)
    }

    /// The blend lengths that the cruising velocity for `blends` calls for.
    #[inline]
    fn needs(&self, duration: f64, blends: [f64; 2]) -> [f64; 2] {
        let mut needs = [0.0; 2];
        for (i, cruise) in self.cruise(duration, blends).enumerate() {
            let rate = 1.0 / (self.limits[i] * USED);
            for (need, end) in needs.iter_mut().zip([self.from.v[i], self.to.v[i]]) {
                let time = (cruise - end).abs() * rate;
                *need = if time > *need { time } else { *need };
            }
        }
        needs
    }

    fn allows(&self, duration: f64, blends: [f64; 2]) -> bool {
        let needs = self.needs(duration, blends);
        needs[0] <= blends[0]
            && needs[1] <= blends[1]
            && self.space.time_for(self.cruise(duration, blends)) <= self.pace
    }

    /// Blend lengths, close to the shortest, that keep the velocity and acceleration limits.
    fn solve(&self, duration: f64) -> Option<[f64; 2]> {
        let (mut blends, mut growth) = ([SHORTEST_PIECE; 2], f64::INFINITY);
        // Longer blends leave less time to cruise, which calls for longer blends: find the fixed point.
        for round in 0..10 {
            if blends[0] + blends[1] > duration - SHORTEST_PIECE {
                break;
            }
            let needs = self.needs(duration, blends);
            if needs[0] <= blends[0] && needs[1] <= blends[1] {
                return (self.space.time_for(self.cruise(duration, blends)) <= self.pace).then_some(blends);
            }
            let steps = [0, 1].map(|i| (needs[i] - blends[i]).max(0.0));
            let ratio = if round % 2 == 1 { ((steps[0] + steps[1]) / growth).min(0.8) } else { 0.0 };
            let spare = 1.0 + 1e-5 * f64::from(1 << round);
            (blends, growth) =
                ([0, 1].map(|i| (blends[i] + steps[i] / (1.0 - ratio)) * spare), steps[0] + steps[1]);
        }
        // With no room to cruise, the two blends share the time.
        let share = (blends[0] / (blends[0] + blends[1]) * duration)
            .min(duration - SHORTEST_PIECE)
            .max(SHORTEST_PIECE);
        let splits = [share, duration / 2.0].map(|first| [first, duration - first]);
        splits.into_iter().find(|blends| duration >= 2.0 * SHORTEST_PIECE && self.allows(duration, *blends))
    }

    /// No edge is quicker than this.
    pub fn time_bound(&self) -> f64 {
        let Self { space, limits, from, to, pace } = *self;
        let axis = |i: usize| {
            axis_time(to.q[i] - from.q[i], (from.v[i], to.v[i]), space.max_velocity()[i], limits[i])
        };
        (0..from.q.len())
            .map(axis)
            .fold(space.time_for(from.q.iter().zip(to.q).map(|(a, b)| b - a)) / pace, f64::max)
    }

    /// A duration of at most `longest` that the limits allow, within a share `precision` of the least.
    pub fn least_time(&self, longest: f64, precision: f64) -> Option<f64> {
        let short = self.time_bound().max(2.0 * SHORTEST_PIECE);
        shortest_duration(short, longest, precision, |duration| self.solve(duration).is_some())
    }

    /// Appends the edge to `path`, which ends at `from`. False, with `path` spoilt, if the limits do
    /// not allow it.
    pub fn append_to(&self, path: &mut Path) -> bool {
        let Self { space, from, to, .. } = *self;
        let duration = to.t - from.t;
        let Some([first, last]) = self.solve(duration) else { return false };
        // The curve is built on the times as they round, which matters for large time stamps.
        let cruises = duration - first - last > SHORTEST_PIECE / 2.0;
        let times = [from.t + first, if cruises { to.t - last } else { from.t + first }];
        let blends = [times[0] - from.t, to.t - times[1]];
        for (end, time, sign) in [(from, times[0], blends[0]), (to, times[1], -blends[1])] {
            if time > path.arrival() {
                path.push(end.at(time));
                let (q, v) = path.values_mut(path.len() - 1);
                for (i, cruise) in self.cruise(duration, blends).enumerate() {
                    (q[i], v[i]) = (end.q[i] + (end.v[i] + cruise) / 2.0 * sign, cruise);
                }
            }
        }
        path.push(to);
        // A coordinate is furthest out at a knot, or where it turns round within a blend.
        self.cruise(duration, blends).zip(space.coordinates()).enumerate().all(|(i, (cruise, range))| {
            let allowed = allowed_range(*range, from, to, i);
            range.wraps()
                || [(from, blends[0]), (to, -blends[1])].iter().all(|(end, blend)| {
                    let (q, v) = (end.q[i], end.v[i]);
                    let turn = if v * cruise < 0.0 { v * v / (v - cruise) } else { 0.0 };
                    allowed.contains(&(q + (v + cruise) / 2.0 * blend))
                        && allowed.contains(&(q + turn / 2.0 * blend))
                })
        })
    }
}
