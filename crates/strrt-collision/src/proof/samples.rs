//! A curve's coordinates at the knots of a window, in single precision.

use spacetime_core::Motion;

use super::window::{INTERVALS, Window};
use crate::chord::chord;
use crate::simd::*;

/// A window that holds more pieces of the curve than this is sampled interval by interval.
const MOST_PIECES: usize = 4;
/// So is one that holds a piece shorter than this share of it, for which single precision is too coarse.
const SHORTEST: f64 = 1e-6;
/// What single precision may lose of a value, as a share of [`Samples::size`].
pub const VALUE_ROUNDING: f32 = 1e-6;

/// One coordinate over a window.
#[derive(Clone, Copy, Default)]
pub struct Samples {
    pub values: Row,
    /// In each interval, how far it strays from a straight line.
    pub strays: Row,
    /// No value, and no term that went into one, is larger.
    pub size: f32,
    /// Its velocity at the end of the last piece that was added.
    velocity: f64,
}

/// Writes each coordinate, less its `origin` if there is one.
#[inline(never)]
pub fn sample<S: Simd>(
    simd: S,
    window: &Window,
    motion: Motion<'_>,
    origin: &[f64],
    samples: &mut [Samples],
) {
    let (knots, begin, end) = (motion.times(), window.times[0], window.times[INTERVALS]);
    let first = knots.partition_point(|time| *time <= begin);
    let inner =
        &knots[first..][..knots[first..].iter().take(MOST_PIECES).take_while(|time| **time < end).count()];
    let cuts = |k: usize| (if k == 0 { begin } else { inner[k - 1] }, inner.get(k).copied().unwrap_or(end));
    let is_short = |(from, to): (f64, f64)| to - from < SHORTEST * (end - begin);
    if inner.len() == MOST_PIECES || (0..=inner.len()).map(cuts).any(is_short) {
        return trace(window, motion, origin, samples);
    }
    simd.vectorize(
        #[inline(always)]
        || {
            for k in 0..=inner.len() {
                let (from, to) = cuts(k);
                let (length, mut shares) = (to - from, Row::default());
                let rate = if length > 1e-300 { 1.0 / length } else { 0.0 };
                for (share, time) in shares.0.iter_mut().zip(&window.times) {
                    *share = ((time - from) * rate) as f32;
                }
                let (piece, shares) = (Piece::new(motion, first + k), shares.load(simd));
                let (within, widths) = (shares.max(0.0).min(1.0), (next(shares) - shares).max(0.0));
                // What a unit of half the acceleration, and of a jump in velocity as the piece begins, bends each interval by.
                let by_bend = ((next(within) - within).max(0.0) * 0.5).min(widths * 0.25) * widths;
                let by_kink = (-shares).max(0.0) * next(shares).max(0.0) / (widths + 1e-30);
                for (i, samples) in samples.iter_mut().enumerate() {
                    let [q, velocity, c2, c3] = piece.cubic(i, from);
                    if k == 0 {
                        let start = (q - origin.get(i).copied().unwrap_or(0.0)) as f32;
                        (samples.values, samples.strays) = (Row::splat(start), Row::default());
                        (samples.size, samples.velocity) = (start.abs(), velocity);
                    }
                    let (c1, kink) =
                        ((velocity * length) as f32, ((velocity - samples.velocity) * length).abs() as f32);
                    let (mut slope, mut strays) =
                        (splat(simd, c1), by_kink.mul_add(kink, samples.strays.load(simd)));
                    (samples.size, samples.velocity) = (samples.size + c1.abs(), velocity);
                    if !motion.is_linear() {
                        samples.velocity += length * (2.0 * c2 + 3.0 * c3 * length);
                        let (c2, c3) =
                            ((c2 * length * length) as f32, (c3 * length * length * length) as f32);
                        slope = within.mul_add(within.mul_add(c3, c2), slope);
                        // The acceleration is greatest at an end of the interval's part of the piece.
                        let halves = within.mul_add(3.0 * c3, c2).abs();
                        strays = by_bend.mul_add(halves.max(next(halves)) * 1.0001, strays);
                        samples.size += c2.abs() + c3.abs();
                    }
                    samples.values = Row::of(slope.mul_add(within, samples.values.load(simd)));
                    samples.strays = Row::of(strays);
                }
            }
        },
    );
}

/// The piece of a curve that follows some number of its knots. Before the first and after the last it stands still.
struct Piece<'a> {
    start: f64,
    rate: f64,
    positions: [&'a [f64]; 2],
    velocities: Option<(&'a [f64], &'a [f64])>,
}

impl<'a> Piece<'a> {
    #[inline(always)]
    fn new(motion: Motion<'a>, passed: usize) -> Self {
        let (knots, before, after) =
            (motion.times(), passed.saturating_sub(1), passed.min(motion.times().len() - 1));
        let moves = before < after;
        Self {
            start: knots[before],
            rate: if moves { 1.0 / (knots[after] - knots[before]) } else { 0.0 },
            positions: [motion.knot(before), motion.knot(after)],
            velocities: if moves && !motion.is_linear() {
                motion.knot_velocity(before).zip(motion.knot_velocity(after))
            } else {
                None
            },
        }
    }

    /// A coordinate as a cubic in the time since `t`, constant first.
    #[inline(always)]
    fn cubic(&self, i: usize, t: f64) -> [f64; 4] {
        let (q, elapsed) = (self.positions[0][i], t - self.start);
        let mean = (self.positions[1][i] - q) * self.rate;
        let Some((leaves, arrives)) = self.velocities else { return [q + elapsed * mean, mean, 0.0, 0.0] };
        let (v0, v1) = (leaves[i], arrives[i]);
        let (c2, c3) =
            ((3.0 * mean - 2.0 * v0 - v1) * self.rate, (v0 + v1 - 2.0 * mean) * self.rate * self.rate);
        [
            q + elapsed * (v0 + elapsed * (c2 + elapsed * c3)),
            v0 + elapsed * (2.0 * c2 + elapsed * 3.0 * c3),
            c2 + 3.0 * c3 * elapsed,
            c3,
        ]
    }
}

/// [`sample`] for any number of pieces.
#[inline(never)]
fn trace(window: &Window, motion: Motion<'_>, origin: &[f64], samples: &mut [Samples]) {
    /// The coordinates that need no allocation.
    const FEW: usize = 16;
    let (n, mut few, mut many) = (samples.len(), [0.0; 3 * FEW], Vec::new());
    many.resize(if n > FEW { 3 * n } else { 0 }, 0.0);
    let (start, rest) = if n > FEW { &mut many[..] } else { &mut few[..3 * n] }.split_at_mut(n);
    let (end, strays) = rest.split_at_mut(n);
    samples.iter_mut().for_each(|samples| samples.size = 0.0);
    for k in 0..LANES {
        let (from, to) = (window.times[k], window.times[(k + 1).min(INTERVALS)]);
        if k == 0 || from < to {
            chord(motion, (from, to), [start, end, strays]);
        } else {
            start.copy_from_slice(end);
            strays.fill(0.0);
        }
        for (i, samples) in samples.iter_mut().enumerate() {
            let value = (start[i] - origin.get(i).copied().unwrap_or(0.0)) as f32;
            (samples.values.0[k], samples.strays.0[k]) = (value, strays[i] as f32);
            samples.size = if value.abs() > samples.size { value.abs() } else { samples.size };
        }
    }
}
