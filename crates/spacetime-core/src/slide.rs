//! The limits of a differential drive within a piece.

use crate::drive::{Drive, along};
use crate::limits::{Limit, LimitViolation};
use crate::motion::Motion;
use crate::space::Space;

/// The radians by which a base may move off its heading. Cubic pieces can only come close to an arc.
const SLIP: f64 = 1e-3;
/// The shares of the speed limit that count as standing: sideways, and backwards, where a stop may overshoot.
const CREEP: [f64; 2] = [1e-6, 1e-4];
/// A piece that both turns and drives is cut into parts that turn by about this many radians, and no more parts.
const PART_TURN: f64 = SLIP / 8.0;
const MOST_PARTS: f64 = 1e5;
/// The error in a piece's velocity, per unit of its positions and over its length in seconds.
const ROUNDING: f64 = 1024.0 * f64::EPSILON;

/// The velocity of a cubic, constant first.
#[derive(Clone, Copy)]
struct Quadratic([f64; 3]);

impl Quadratic {
    fn at(self, t: f64) -> f64 {
        self.0[0] + t * (self.0[1] + t * self.0[2])
    }

    /// When between two times it is greatest, and its value there.
    fn peak(self, [from, to]: [f64; 2]) -> (f64, f64) {
        let vertex = Some(-self.0[1] / (2.0 * self.0[2])).filter(|t| (from..to).contains(t));
        let values = vertex.into_iter().chain([to]).map(|t| (t, self.at(t)));
        values.fold((from, self.at(from)), |best, next| if next.1 > best.1 { next } else { best })
    }

    fn times(self, factor: f64) -> Self {
        Self(self.0.map(|c| factor * c))
    }

    fn magnitude(self, span: [f64; 2]) -> f64 {
        self.peak(span).1.max(self.times(-1.0).peak(span).1)
    }
}

impl Space {
    /// Where in a piece the base first slides, or reverses though it may not.
    pub(crate) fn slide_violation(&self, motion: Motion<'_>, piece: usize) -> Option<LimitViolation> {
        let (drive, begin) = (self.drive()?, motion.times()[piece]);
        let (span, cubics) = (motion.times()[piece + 1] - begin, [0, 1, 2].map(|i| motion.cubic(piece, i)));
        let [x, y, spin] = cubics.map(|[_, c1, c2, c3]| Quadratic([c1, 2.0 * c2, 3.0 * c3]));
        let speed_bound = |span: [f64; 2]| x.magnitude(span).hypot(y.magnitude(span));
        let rounding = ROUNDING * (cubics[0][0].abs() + cubics[1][0].abs()) / span;
        let [sideways, backwards] = CREEP.map(|share| share * self.max_velocity()[0] + rounding);
        if speed_bound([0.0, span]) <= sideways {
            return None;
        }
        let parts = (spin.magnitude([0.0, span]) * span / PART_TURN).ceil().clamp(1.0, MOST_PARTS);
        (0..parts as usize).find_map(|k| {
            let part = [k, k + 1].map(|k| span * k as f64 / parts);
            let (middle, [c0, c1, c2, c3]) = (part[0].midpoint(part[1]), cubics[Drive::YAW]);
            let yaw = c0 + middle * (c1 + middle * (c2 + middle * c3));
            let terms = [0, 1, 2].map(|power| along(yaw, &[x.0[power], y.0[power]]));
            let [forward, left] = [0, 1].map(|axis| Quadratic(terms.map(|term| term[axis])));
            // The true heading is within so many radians of the middle's, which moves no part of the velocity more.
            let error = spin.magnitude(part) * (middle - part[0]) * speed_bound(part);
            let exceeds = |limit: Limit, rate: Quadratic, allowed: f64| {
                let (at, value) = rate.peak(part);
                let violation = LimitViolation { limit, time: begin + at, value, allowed: 0.0 };
                (value + error > allowed).then_some(violation)
            };
            let slip = sideways + SLIP * forward.magnitude(part);
            exceeds(Limit::Slide, left, slip)
                .or_else(|| exceeds(Limit::Slide, left.times(-1.0), slip))
                .or_else(|| {
                    exceeds(Limit::Reverse, forward.times(-1.0), backwards).filter(|_| !drive.reverses())
                })
        })
    }
}
