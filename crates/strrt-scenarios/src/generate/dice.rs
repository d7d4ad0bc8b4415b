//! The generators' only source of chance.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(super) struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A seed for a search.
    pub fn seed(&mut self) -> u64 {
        self.0.random()
    }

    /// Uniform, and [`rounded`].
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        rounded(low + (high - low) * self.0.random::<f64>()).clamp(low, high)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for i in 1..items.len() {
            items.swap(i, self.0.random_range(0..=i as u64) as usize);
        }
    }
}

/// To four decimals, which keeps a scene file readable.
pub(super) fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}
