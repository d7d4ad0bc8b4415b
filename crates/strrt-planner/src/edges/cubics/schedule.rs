//! The times at which a coordinate's jerk changes. Its acceleration is linear between them, and has two free
//! values, which its step and its change of velocity determine. Many coordinates can share one schedule.

use spacetime_core::Ramp;

use super::axis::Axis;
use crate::edges::blend::SHORTEST_PIECE;
use crate::edges::lines::SLACK;

/// The share by which an acceleration or a jerk that is meant to be at its limit may pass it.
const ROUNDING: f64 = 1e-6;
/// Times that are this many seconds apart count as a whole piece apart.
const LEAST_GAP: f64 = 0.99 * SHORTEST_PIECE;

/// Which acceleration a knot has.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Level {
    Begin,
    First,
    Zero,
    Second,
    End,
}

/// The acceleration of each [`Level`].
pub type Levels = [f64; 5];

#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// Seconds since the edge began; the first `len` count.
    knots: [(f64, Level); 8],
    len: usize,
    /// For a unit of each level, the change of velocity and the way by the end.
    gains: [[f64; 2]; 5],
}

impl Schedule {
    /// `None` if a piece is too short. Knots that coincide are one.
    fn new(inner: &[(f64, Level)], duration: f64) -> Option<Self> {
        let mut schedule = Self { knots: [(0.0, Level::Begin); 8], len: 1, gains: [[0.0; 2]; 5] };
        for &(t, level) in inner.iter().chain(&[(duration, Level::End)]) {
            let (before, previous) = schedule.knots[schedule.len - 1];
            if (before, previous) == (t, level) {
                continue;
            }
            let half = (t - before >= LEAST_GAP).then_some((t - before) / 2.0)?;
            for (level, centre) in [(previous, (2.0 * before + t) / 3.0), (level, (before + 2.0 * t) / 3.0)] {
                let gains = &mut schedule.gains[level as usize];
                *gains = [gains[0] + half, gains[1] + half * (duration - centre)];
            }
            schedule.knots[schedule.len] = (t, level);
            schedule.len += 1;
        }
        Some(schedule)
    }

    /// Two ramps with these [phases](Ramp::phases), and a cruise. Times close to one in `taken` move there.
    pub fn of_ramps(phases: [[f64; 3]; 2], duration: f64, taken: &[f64]) -> Option<Self> {
        let [first, last] = phases.map(|[rise, hold, fall]| {
            let (spread, hold) =
                if hold < SHORTEST_PIECE / 2.0 { (hold, 0.0) } else { (0.0, hold.max(SHORTEST_PIECE)) };
            let rise = (rise + spread).max(SHORTEST_PIECE);
            [rise, rise + hold, rise + hold + (fall + spread).max(SHORTEST_PIECE)]
        });
        let mut times =
            [first[0], first[1], first[2], duration - last[2], duration - last[1], duration - last[0]];
        if times[3] - times[2] < SHORTEST_PIECE {
            let middle = times[2].midpoint(times[3]);
            (times[2], times[3]) = (middle, middle);
        }
        let levels = [Level::First, Level::Zero, Level::Second];
        Self::new(&std::array::from_fn::<_, 6, _>(|k| (snap(times[k], taken), levels[k / 2])), duration)
    }

    /// Three pieces that meet at these times: the acceleration need not pass through zero, or stay there.
    pub fn gentle([first, second]: [f64; 2], duration: f64, taken: &[f64]) -> Option<Self> {
        Self::new(&[(snap(first, taken), Level::First), (snap(second, taken), Level::Second)], duration)
    }

    /// The times between its ends.
    pub fn switches(&self) -> impl Iterator<Item = f64> {
        self.knots[1..self.len - 1].iter().map(|knot| knot.0)
    }

    /// The accelerations with which a coordinate makes its step, whatever its limits.
    #[inline]
    pub fn levels(&self, axis: &Axis) -> Levels {
        let ([v0, v1], [a0, a1], [begin, first, _, second, end]) =
            (axis.velocities, axis.accelerations, self.gains);
        let change = v1 - v0 - a0 * begin[0] - a1 * end[0];
        let way = axis.step - v0 * self.knots[self.len - 1].0 - a0 * begin[1] - a1 * end[1];
        let rate = 1.0 / (first[0] * second[1] - second[0] * first[1]);
        [
            a0,
            (change * second[1] - way * second[0]) * rate,
            0.0,
            (way * first[0] - change * first[1]) * rate,
            a1,
        ]
    }

    /// The velocity once the first of the two free accelerations has done its work: that of the cruise, if any.
    #[inline]
    pub fn cruise(&self, axis: &Axis, levels: &Levels) -> f64 {
        axis.velocities[0] + levels[0] * self.gains[0][0] + levels[1] * self.gains[1][0]
    }

    /// Whether a coordinate keeps its limits of velocity, acceleration and jerk with these levels.
    #[inline]
    pub fn allows(&self, axis: &Axis, levels: &Levels) -> bool {
        let [most, max_jerk] = [axis.max_acceleration, axis.max_jerk].map(|limit| limit * (1.0 + ROUNDING));
        let cruises = self.gains[Level::Zero as usize][0] > 0.0;
        let (mut v, mut top) =
            (axis.velocities[0], if cruises { axis.first_peak } else { axis.max_velocity });
        levels[Level::First as usize].abs().max(levels[Level::Second as usize].abs()) <= most
            && self.knots[..self.len].windows(2).all(|pair| {
                let (span, a, b) =
                    (pair[1].0 - pair[0].0, levels[pair[0].1 as usize], levels[pair[1].1 as usize]);
                let peak = if a * b < 0.0 { v + a * a * span / (2.0 * (a - b)) } else { 0.0 };
                let keeps = (b - a).abs() <= max_jerk * span && peak.abs() <= top * (1.0 + SLACK);
                v += (a + b) * span / 2.0;
                top = if pair[1].1 == Level::Zero { axis.max_velocity } else { top };
                keeps && v.abs() <= top * (1.0 + SLACK)
            })
    }

    /// The levels, if the limits allow them.
    #[inline]
    pub fn fit(&self, axis: &Axis) -> Option<Levels> {
        Some(self.levels(axis)).filter(|levels| self.allows(axis, levels))
    }

    /// A coordinate's way, velocity and acceleration some seconds in.
    #[inline]
    pub fn at(&self, axis: &Axis, levels: &Levels, t: f64) -> [f64; 3] {
        let [mut way, mut v, mut a] = [0.0, axis.velocities[0], levels[0]];
        for pair in self.knots[..self.len].windows(2).take_while(|pair| pair[0].0 < t) {
            let (span, elapsed) = (pair[1].0 - pair[0].0, t.min(pair[1].0) - pair[0].0);
            let next = levels[pair[1].1 as usize];
            let next = if elapsed < span { a + (next - a) * elapsed / span } else { next };
            way += elapsed * (v + elapsed * (2.0 * a + next) / 6.0);
            (v, a) = (v + elapsed * (a + next) / 2.0, next);
        }
        [way, v, a]
    }
}

/// The nearest time in `taken` that is too close to `t` for a piece, or else `t`.
fn snap(t: f64, taken: &[f64]) -> f64 {
    let near = taken.iter().copied().filter(|other| (other - t).abs() < LEAST_GAP);
    near.min_by(|a, b| (a - t).abs().total_cmp(&(b - t).abs())).unwrap_or(t)
}

/// The phases of a ramp that serves each of these, given with its change of velocity and its jerk limit, and is
/// `spare` times as long as that needs.
pub fn common_phases(ramps: impl Iterator<Item = (Ramp, f64, f64)> + Clone, spare: f64) -> [f64; 3] {
    // The seconds for which the peak acceleration counts.
    let width = |[rise, hold, fall]: [f64; 3]| hold + (rise + fall) / 2.0;
    let [mut rise, mut wide, mut fall] = [SHORTEST_PIECE; 3];
    for (Ramp { phases, .. }, _, _) in ramps.clone() {
        [rise, wide, fall] = [rise.max(phases[0]), wide.max(width(phases)), fall.max(phases[2])];
    }
    let phases = |rise: f64| [rise, (wide - (rise + fall) / 2.0).max(0.0), fall];
    // A wider ramp has a lower peak, which may be further from the acceleration that it begins with.
    let needs = ramps.filter(|(ramp, ..)| ramp.accelerations[0] != 0.0).map(|(ramp, change, max_jerk)| {
        let [first, peak] = Ramp::lasting(phases(rise), change, ramp.accelerations[0]).accelerations;
        (peak - first).abs() / max_jerk
    });
    phases(needs.fold(rise, f64::max)).map(|phase| phase * spare)
}
