//! Edges whose acceleration is continuous, for a space that limits jerk.
//!
//! Each coordinate could have the quickest profile for itself, but the switching times of several would fall
//! anywhere, and a plan cannot store a piece much shorter than a millisecond. So coordinates share them.

mod axis;
mod bounds;
mod edge;
mod schedule;
mod speed;
#[cfg(test)]
mod tests;

use spacetime_core::{Problem, Ramp, Space};

use self::axis::Axis;
use self::bounds::Limits;
use self::edge::{Edge, gentle_switches};
use self::schedule::Schedule;
use super::Edges;
use super::blend::SHORTEST_PIECE;
use super::easing::{Cubic, drop_idle_knots, keeps_max_speed};
use super::lines::pace;
use super::parabolas::Parabolas;
use super::ranges::{allowed_range, room};
use super::shortest::shortest_duration;
use crate::path::{Knot, Path, Point};

/// The share of each acceleration and jerk limit that is used; the rest absorbs rounding, also of Unix times.
const USED: f64 = 1.0 - 2e-4;
/// The share of the way to a position limit within which a new state must be able to stop.
const STOPPING_ROOM: f64 = 0.6;

#[derive(Debug)]
pub struct Cubics {
    space: Space,
    limits: Vec<Limits>,
    /// The same space without its jerk limits.
    relaxed: Parabolas,
    /// Only the state at this time may be past the velocity limits.
    start_time: f64,
}

impl Cubics {
    pub fn new(space: Space, accelerations: &[f64], jerks: &[f64], start_time: f64) -> Self {
        let each = space.max_velocity().iter().zip(accelerations).zip(jerks);
        let limits =
            each.map(|((&velocity, &acceleration), &jerk)| Limits { velocity, acceleration, jerk }).collect();
        Self { limits, relaxed: Parabolas::new(space.clone(), accelerations), space, start_time }
    }

    fn axis(&self, from: Knot<'_>, to: Knot<'_>, i: usize) -> Axis {
        let (Limits { velocity, acceleration, jerk }, v, a) = (self.limits[i], from.v[i], from.a[i]);
        let max_jerk = USED * jerk.min(acceleration / SHORTEST_PIECE);
        let coming = v + Ramp::coasting(a, max_jerk) + a * SHORTEST_PIECE / 4.0;
        let is_start = from.t == self.start_time;
        Axis {
            step: to.q[i] - from.q[i],
            velocities: [v, to.v[i]],
            accelerations: [a, to.a[i]],
            max_velocity: velocity,
            first_peak: if is_start { velocity.max(v.abs()).max(coming.abs()) } else { velocity },
            max_acceleration: USED * acceleration,
            max_jerk,
        }
    }

    fn edge(&self, from: Knot<'_>, to: Knot<'_>, pace: f64) -> Edge<'_> {
        let axes = (0..from.q.len()).map(|i| self.axis(from, to, i)).collect();
        Edge { space: &self.space, axes, pace, is_first: from.t == self.start_time }
    }

    /// Whether a coordinate of `path` keeps its range from the knot `first` on.
    fn stays_inside(&self, path: &Path, first: usize, i: usize) -> bool {
        let range = self.space.coordinates()[i];
        let allowed = allowed_range(range, path.knot(first), path.last(), i);
        range.wraps()
            || path.pieces().skip(first).all(|(from, to)| {
                let third = (to.t - from.t) / 3.0;
                let hull = [from.q[i] + third * from.v[i], to.q[i] - third * to.v[i], to.q[i]];
                hull.iter().all(|q| allowed.contains(q))
                    || Cubic::new(from, to, i).turns().all(|q| allowed.contains(&q))
            })
    }

    /// Writes a coordinate of the inner knots of `path` from a gentle schedule that switches at two of them.
    fn ease_coordinate(&self, path: &mut Path, i: usize) -> bool {
        let (begin, origin) = (path.times[0], path.knot(0).q[i]);
        let (axis, duration) = (self.axis(path.knot(0), path.last(), i), path.arrival() - begin);
        let inner = &path.times[1..path.len() - 1];
        let nearest = |t: f64| {
            let times = inner.iter().map(|time| time - begin);
            times.min_by(|a, b| (a - t).abs().total_cmp(&(b - t).abs())).unwrap_or(t)
        };
        let schedules = gentle_switches(&axis, duration)
            .filter_map(|times| Schedule::gentle(times.map(nearest), duration, &[]));
        let fits = schedules.filter_map(|schedule| Some((schedule, schedule.fit(&axis)?)));
        let Some((schedule, levels)) = { fits }.next() else { return false };
        for knot in 1..path.len() - 1 {
            let [way, v, a] = schedule.at(&axis, &levels, path.times[knot] - begin);
            path.set(knot, i, [origin + way, v, a]);
        }
        self.stays_inside(path, 0, i)
    }
}

impl Edges for Cubics {
    fn kept<'a>(&self, velocity: &'a [f64]) -> &'a [f64] {
        velocity
    }

    fn shortest_piece(&self) -> f64 {
        SHORTEST_PIECE
    }

    fn overhead(&self) -> f64 {
        4.0 * SHORTEST_PIECE
    }

    fn ramp_time(&self) -> f64 {
        self.limits.iter().map(|limits| limits.ramp(limits.velocity, 0.0).duration()).fold(0.0, f64::max)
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
        let edge = self.edge(from, to, pace(&self.space, from.q, to.q, slowest));
        let bound = self.relaxed.blend(from, to, edge.pace).time_bound().max(4.0 * SHORTEST_PIECE);
        (bound <= longest).then_some(())?;
        let ramped = edge.axes.iter().map(Axis::least_time).fold(bound, f64::max);
        let is_allowed = |duration: f64| edge.allows(duration);
        if ramped < longest {
            shortest_duration(ramped, longest, precision / 2.0, is_allowed)
        } else {
            // States that are close may be joined sooner by a curve whose acceleration never is zero.
            is_allowed(longest).then_some(longest)
        }
    }

    fn join(&self, path: &mut Path, from: Knot<'_>, to: Knot<'_>) -> bool {
        let (edge, first) = (self.edge(from, to, 1.0), path.len() - 1);
        let Some(curve) = (from.t < to.t).then(|| edge.solve(to.t - from.t)).flatten() else { return false };
        for seconds in if curve.is_even() { &[] } else { &curve.switches[..] } {
            // The curve is sampled at the times as they round, which matters for large time stamps.
            path.push(from.at(from.t + seconds));
            for i in 0..from.q.len() {
                let [way, v, a] = curve.at(&edge.axes, i, path.arrival() - from.t);
                path.set(path.len() - 1, i, [from.q[i] + way, v, a]);
            }
        }
        path.push(to);
        (0..from.q.len()).all(|i| self.stays_inside(path, first, i))
    }

    fn time_bound(&self, from: Knot<'_>, lower: &[f64], upper: &[f64], end: &[f64]) -> f64 {
        let Knot { q, v, a, .. } = from;
        // A start that is too fast, or cannot help becoming so, need not shed its excess at once.
        let peaks = self.limits.iter().enumerate().map(|(i, limits)| {
            v[i].abs().max((v[i] + Ramp::coasting(a[i], limits.jerk) + a[i] * SHORTEST_PIECE).abs())
        });
        let excess = self.space.time_for(peaks).max(1.0);
        let of_axis = |(i, limits): (usize, &Limits)| {
            let (range, limits) =
                (self.space.coordinates()[i], Limits { velocity: excess * limits.velocity, ..*limits });
            let steps = match (range.wraps(), [v[i], a[i], end[i]] == [0.0; 3]) {
                (false, _) => [lower[i] - q[i], upper[i] - q[i]],
                (true, true) => [range.difference(q[i], q[i].clamp(lower[i], upper[i])); 2],
                (true, false) => [f64::NEG_INFINITY, f64::INFINITY],
            };
            limits.time_bound(steps, (v[i], a[i]), end[i])
        };
        let relaxed = self.relaxed.time_bound_with(from, [lower, upper], end, excess);
        self.limits.iter().enumerate().map(of_axis).fold(relaxed, f64::max)
    }

    fn overshoots(&self, Knot { q, v, a, .. }: Knot<'_>) -> Option<usize> {
        (0..q.len()).find(|&i| {
            [-1.0, 1.0].into_iter().any(|sign| {
                let ahead = room(self.space.coordinates()[i], q[i], sign).0;
                self.limits[i].overshoot(sign * v[i], sign * a[i]) > ahead + Problem::POSITION_TOLERANCE
            })
        })
    }

    fn keep_stoppable(&self, state: &mut Point, sign: f64) {
        for (i, v) in state.v.iter_mut().enumerate() {
            let (ahead, behind) = room(self.space.coordinates()[i], state.q[i], sign * *v);
            // It must have had room to get up to speed, too.
            *v = v
                .abs()
                .min(self.limits[i].stoppable((STOPPING_ROOM * ahead).min(behind).max(0.0)))
                .copysign(*v);
        }
        let excess = self.space.time_for(state.v.iter().copied()).max(1.0);
        state.v.iter_mut().for_each(|v| *v /= excess);
    }

    fn carry(&self, coordinate: usize, excess: f64, duration: f64) -> f64 {
        excess * self.limits[coordinate].ramp(excess, 0.0).duration().min(duration) / 2.0
    }

    fn way(&self, from: Knot<'_>, to: Knot<'_>, coordinate: usize) -> f64 {
        self.relaxed.way(from, to, coordinate)
    }

    fn strain(&self, from: Knot<'_>, to: Knot<'_>) -> f64 {
        self.relaxed.strain(from, to)
    }

    fn ease(&self, span: &Path, into: &mut Path, joints: u64) -> bool {
        let (first, last, dimension) = (span.knot(0), span.last(), self.limits.len());
        let mut switches = gentle_switches(&self.axis(first, last, 0), last.t - first.t);
        let gentlest = switches.clone().next().unwrap_or_default();
        let is_eased = joints == u64::MAX
            && switches.any(|times| {
                into.restart(first);
                times.iter().for_each(|seconds| into.push(first.at(first.t + seconds)));
                into.push(last);
                (0..dimension).all(|i| self.ease_coordinate(into, i)) && keeps_max_speed(&self.space, into)
            });
        if is_eased || gentlest[0] < 2.0 * SHORTEST_PIECE {
            return is_eased;
        }
        into.refine(span, &gentlest.map(|seconds| span.snap(first.t + seconds, gentlest[0] / 2.0)));
        let (refined, mut eased) = (into.clone(), 0);
        for i in (0..dimension).filter(|i| joints >> (i % 64) & 1 == 1) {
            if self.ease_coordinate(into, i) {
                eased += 1;
            } else {
                refined.knots().enumerate().for_each(|(k, knot)| into.set(k, i, knot.of(i)));
            }
        }
        drop_idle_knots(into);
        eased > 0 && keeps_max_speed(&self.space, into)
    }
}
