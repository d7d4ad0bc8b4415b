//! Proves that a bound holds throughout a motion, by splitting each piece until its ends tell.

use spacetime_core::Motion;

use super::kinematics::Extremes;

/// Spans that one proof may look at. A motion that needs more is refused.
const MOST_SPANS: usize = 2_000_000;

/// How closely a proof looks. Its thresholds are shares of the limit, and the room between them bounds the work.
#[derive(Clone, Copy, Debug)]
pub struct Rigour {
    /// A state beyond this is a fault.
    pub(super) refused: f64,
    /// A span within this has none.
    pub(super) proven: f64,
    /// A fault's time is within this many seconds of the first.
    resolution: f64,
}

impl Rigour {
    /// For a planner: any fault will do, and what passes keeps the limit itself.
    pub const PLANNING: Self = Self { refused: 1.0 - 1e-4, proven: 1.0, resolution: f64::INFINITY };
    /// For a finished plan: the first fault, with a millionth of slack.
    pub const JUDGING: Self = Self { refused: 1.0 + 5e-7, proven: 1.0 + 1e-6, resolution: 1e-7 };

    /// The same, for a share of the limit.
    pub fn scaled(self, share: f64) -> Self {
        Self { refused: self.refused * share, proven: self.proven * share, ..self }
    }
}

/// A state on a piece of a motion.
pub(super) struct State<'a> {
    pub t: f64,
    pub q: &'a [f64],
    pub velocity: &'a [f64],
}

/// Something that must stay within a limit. Values are shares of that limit.
pub(super) trait Bound {
    type Sample: Copy;

    fn sample(&self, state: &State<'_>) -> Self::Sample;

    fn value(&self, sample: &Self::Sample) -> f64;

    /// No less than the value at any time of `span`, whose ends these are.
    fn between(&self, ends: [&Self::Sample; 2], span: &Span<'_>) -> f64;
}

/// A stretch of time within one piece.
pub(super) struct Span<'a> {
    piece: &'a Piece,
    pub from: f64,
    pub to: f64,
}

impl Span<'_> {
    /// A curve leaves its chord by at most this, times its second derivative.
    pub fn sag(&self) -> f64 {
        (self.to - self.from).powi(2) / 8.0
    }

    pub fn extremes(&self, coordinate: usize) -> Extremes {
        let cubic = self.piece.cubics[coordinate];
        let [a, b] = [self.from, self.to].map(|t| derivatives(cubic, t - self.piece.begin));
        let (acceleration, jerk) = (a[2].abs().max(b[2].abs()), 6.0 * cubic[3].abs());
        let (velocity, stray) = (a[1].abs().max(b[1].abs()) + jerk * self.sag(), acceleration * self.sag());
        Extremes { range: [a[0].min(b[0]) - stray, a[0].max(b[0]) + stray], velocity, acceleration, jerk }
    }
}

/// Each coordinate as a polynomial in the time since `begin`, constant first.
struct Piece {
    begin: f64,
    cubics: Vec<[f64; 4]>,
}

impl Piece {
    /// Becomes what follows the first `passed` knots; before and after all of them, the motion stands.
    fn load(&mut self, motion: Motion<'_>, passed: usize) {
        let (times, first) = (motion.times(), passed.saturating_sub(1));
        self.begin = times[first];
        self.cubics.clear();
        self.cubics.extend(motion.knot(first).iter().enumerate().map(|(i, &q)| {
            if passed == 0 || passed == times.len() {
                return [q, 0.0, 0.0, 0.0];
            }
            let rate = 1.0 / (times[passed] - times[first]);
            let mean = (motion.knot(passed)[i] - q) * rate;
            let [v0, v1] = [first, passed].map(|k| motion.knot_velocity(k).map_or(mean, |v| v[i]));
            [q, v0, (2.0 * (mean - v0) + mean - v1) * rate, (v0 - mean + (v1 - mean)) * rate * rate]
        }));
    }
}

fn derivatives([c0, c1, c2, c3]: [f64; 4], x: f64) -> [f64; 3] {
    [c0 + x * (c1 + x * (c2 + x * c3)), c1 + x * (2.0 * c2 + x * 3.0 * c3), 2.0 * c2 + 6.0 * c3 * x]
}

/// Where a bound stops holding.
pub(super) struct Fault<S> {
    /// Up to here it is proven, unless it fails at once.
    pub held_until: f64,
    pub time: f64,
    pub sample: S,
}

/// The fault that comes first on the way from one finite time to another, which may be the earlier one.
pub(super) fn first_fault<B: Bound>(
    bound: &B,
    motion: Motion<'_>,
    (from, to): (f64, f64),
    rigour: Rigour,
) -> Option<Fault<B::Sample>> {
    let (times, dimension) = (motion.times(), motion.dimension());
    let mut piece = Piece { begin: 0.0, cubics: Vec::with_capacity(dimension) };
    let (mut values, mut pending, mut spans) = (vec![0.0; 2 * dimension], Vec::new(), 0);
    let mut t = from;
    loop {
        let passed = times.partition_point(|time| if to < from { *time < t } else { *time <= t });
        let end = match to < from {
            true => passed.checked_sub(1).map_or(to, |k| times[k].max(to)),
            false => times.get(passed).map_or(to, |time| time.min(to)),
        };
        piece.load(motion, passed);
        let mut sample = |t: f64| {
            let (q, velocity) = values.split_at_mut(dimension);
            for ((q, velocity), cubic) in q.iter_mut().zip(velocity.iter_mut()).zip(&piece.cubics) {
                [*q, *velocity, _] = derivatives(*cubic, t - piece.begin);
            }
            (t, bound.sample(&State { t, q, velocity }))
        };
        let holds = |sample: &B::Sample| bound.value(sample) <= rigour.refused;
        let mut here = sample(t);
        if !holds(&here.1) {
            return Some(Fault { held_until: t, time: t, sample: here.1 });
        }
        pending.push(sample(end));
        while let Some(&next) = pending.last() {
            let span = Span { piece: &piece, from: here.0.min(next.0), to: here.0.max(next.0) };
            if holds(&next.1) && bound.between([&here.1, &next.1], &span) <= rigour.proven {
                here = next;
                pending.pop();
                continue;
            }
            let middle = span.from.midpoint(span.to);
            let is_found = !holds(&next.1) && span.to - span.from <= rigour.resolution;
            spans += 1;
            if is_found || middle <= span.from || middle >= span.to || spans > MOST_SPANS {
                return Some(Fault { held_until: here.0, time: next.0, sample: next.1 });
            }
            pending.push(sample(middle));
        }
        if end == to {
            return None;
        }
        t = end;
    }
}

/// The span of a motion, less the time at its end in which it only stands.
pub(super) fn moving_span(motion: Motion<'_>) -> (f64, f64) {
    (motion.begin(), motion.last_change(f64::NEG_INFINITY))
}
