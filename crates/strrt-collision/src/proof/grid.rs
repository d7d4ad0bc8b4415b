//! The fixed grid of times on which everything that changes is indexed.
//!
//! The grid has levels. An interval of one level is a whole block of the level below, so a long wait
//! is cleared in a few steps and looked at closely only where something comes near.

use std::ops::RangeInclusive;

use super::window::INTERVALS;
use crate::simd::LANES;

/// A span that takes more blocks than this starts a level higher.
const MOST_BLOCKS: f64 = 8.0;
/// Blocks with greater numbers are too short for the clock at their time.
pub const LAST_BLOCK: i64 = 100_000_000_000_000;

/// One level of the grid.
#[derive(Clone, Copy)]
pub struct Grid {
    pub level: u32,
    /// The ticks in an interval, and the seconds in a tick.
    ticks: f64,
    tick: f64,
}

impl Grid {
    pub fn new(level: u32, tick: f64) -> Self {
        Self { level, ticks: (0..level).fold(1.0, |ticks, _| ticks * INTERVALS as f64), tick }
    }

    /// The finest level that holds a span in a few blocks, and those blocks.
    pub fn over((begin, end): (f64, f64), tick: f64) -> Option<(Self, RangeInclusive<i64>)> {
        // Blocks must also be long enough to tell apart at this time of day.
        let suits = |width: f64| end - begin <= MOST_BLOCKS * width && begin.abs() <= 1e13 * width;
        let mut levels = (0..u32::from(u8::MAX)).map(|level| Self::new(level, tick));
        let grid = levels.find(|grid| suits(grid.time(1, 0)))?;
        let (first, last) = (grid.block_at(begin), grid.block_at(end));
        (grid.time(first, 0) <= begin && end <= grid.time(last, INTERVALS)).then_some((grid, first..=last))
    }

    pub fn finer(self) -> Self {
        Self::new(self.level - 1, self.tick)
    }

    /// The time of a knot. The integers are exact, so that levels and neighbouring blocks agree.
    #[inline]
    fn time(self, block: i64, knot: usize) -> f64 {
        (block as f64 * INTERVALS as f64 + knot as f64) * self.ticks * self.tick
    }

    #[inline]
    pub fn times(self, block: i64) -> [f64; LANES] {
        std::array::from_fn(|knot| self.time(block, knot))
    }

    pub fn block_at(self, t: f64) -> i64 {
        let block = ((t / self.time(1, 0)) as i64).clamp(-LAST_BLOCK, LAST_BLOCK) - i64::from(t < 0.0);
        block + i64::from(self.time(block + 1, 0) < t) - i64::from(self.time(block, 0) > t)
    }
}
