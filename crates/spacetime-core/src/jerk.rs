//! The jerk limit: within a piece, and at a knot, where the acceleration must not jump.

use crate::limits::{Limit, LimitViolation};
use crate::motion::Motion;
use crate::space::Space;

/// The share of an acceleration limit by which two accelerations may differ and be the same.
const SAME: f64 = 1e-5;
/// A short piece gets more for the rounding of its positions, but no more than this share.
const MOST_ROUNDING: f64 = 5e-4;
/// The error in a piece's acceleration, per unit of error in a position and over its squared length: six for
/// each end, for values that have been rounded several times.
const ROUNDING: f64 = 48.0 * f64::EPSILON;

/// The acceleration of one coordinate at both ends of a piece, and how far rounding may have moved it.
fn ends(motion: Motion<'_>, piece: usize, i: usize, max_acceleration: f64) -> ([f64; 2], f64) {
    let (span, [c0, c1, c2, c3]) =
        (motion.times()[piece + 1] - motion.times()[piece], motion.cubic(piece, i));
    let rounding = ROUNDING * (c0.abs() + c1.abs()) / (span * span);
    ([2.0 * c2, 2.0 * c2 + 6.0 * c3 * span], rounding.min(MOST_ROUNDING * max_acceleration))
}

impl Space {
    /// The first violation in a piece or at its end. A motion that ends at rest stands still from then on.
    pub(crate) fn jerk_violation(
        &self,
        motion: Motion<'_>,
        piece: usize,
        slack: f64,
    ) -> Option<LimitViolation> {
        let (jerks, limits, times) = (self.max_jerk()?, self.max_acceleration()?, motion.times());
        let span = times[piece + 1] - times[piece];
        let within = (0..self.dimension()).find_map(|i| {
            let ([a, b], rounding) = ends(motion, piece, i, limits[i]);
            let (time, value, allowed) = (times[piece], (b - a).abs() / span, jerks[i]);
            let keeps = value <= allowed * (1.0 + slack) + rounding / span;
            (!keeps).then_some(LimitViolation { limit: Limit::Jerk(i), time, value, allowed })
        });
        let rests = || motion.knot_velocity(piece + 1).is_some_and(|v| v.iter().all(|v| *v == 0.0));
        within.or_else(|| (piece + 2 < times.len() || rests()).then(|| self.jump(motion, piece + 1, None))?)
    }

    /// A violation by x and y together, within a piece.
    pub(crate) fn drive_jerk_violation(
        &self,
        motion: Motion<'_>,
        piece: usize,
        slack: f64,
    ) -> Option<LimitViolation> {
        let (allowed, limit, time) =
            (self.max_jerk()?[0], self.max_acceleration()?[0], motion.times()[piece]);
        let span = motion.times()[piece + 1] - time;
        let [([ax, bx], x_rounding), ([ay, by], y_rounding)] = [0, 1].map(|i| ends(motion, piece, i, limit));
        let value = (bx - ax).hypot(by - ay) / span;
        let keeps = value <= allowed * (1.0 + slack) + (x_rounding + y_rounding) / span;
        (!keeps).then_some(LimitViolation { limit: Limit::DriveJerk, time, value, allowed })
    }

    /// A jump in acceleration at a knot. Before the first it is `before`, or zero; after the last, zero.
    pub(crate) fn jump(
        &self,
        motion: Motion<'_>,
        knot: usize,
        before: Option<&[f64]>,
    ) -> Option<LimitViolation> {
        let (jerks, limits, times) = (self.max_jerk()?, self.max_acceleration()?, motion.times());
        // A knot near 1e9 s is only good to its last bit, and may miss the moment at which the jerk changes.
        let last_bit = 2.0 * f64::EPSILON * times[knot].abs();
        let i = (0..self.dimension()).find(|&i| {
            let of = |piece: usize| ends(motion, piece, i, limits[i]);
            let ([_, a], early) =
                if knot > 0 { of(knot - 1) } else { ([before.map_or(0.0, |a| a[i]); 2], 0.0) };
            let ([b, _], late) = if knot + 1 < times.len() { of(knot) } else { ([0.0; 2], 0.0) };
            (b - a).abs()
                > SAME * limits[i] + early + late + (jerks[i] * last_bit).min(MOST_ROUNDING * limits[i])
        })?;
        Some(LimitViolation {
            limit: Limit::Jerk(i),
            time: times[knot],
            value: f64::INFINITY,
            allowed: jerks[i],
        })
    }
}
