//! A quick hash of places in a grid.

use std::hash::Hasher;

/// Names a cell by a hash of its place in a grid. Two that clash merely share their promise.
#[derive(Clone, Copy, Default)]
pub struct Cell(u64);

impl Cell {
    /// Adds an axis of the grid, on which cells are one unit wide.
    #[inline]
    pub fn along(&mut self, value: f64) {
        // The offset makes the cast round down, which is much quicker than `floor` on some processors.
        self.write_u64((value + 1e9) as i64 as u64);
    }
}

impl Hasher for Cell {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| self.write_u64((*byte).into()));
    }

    #[inline]
    fn write_u64(&mut self, value: u64) {
        self.0 = (self.0 ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }
}
