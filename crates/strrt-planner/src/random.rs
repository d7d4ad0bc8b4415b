use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// The planner's only source of chance.
#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// Each `stream` of a seed is independent of the others.
    pub fn new(seed: u64, stream: usize) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed ^ (stream as u64).wrapping_mul(0xd1b5_4a32_d192_ed03)))
    }

    #[inline]
    pub fn unit(&mut self) -> f64 {
        self.0.random()
    }

    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    #[inline]
    pub fn flip(&mut self) -> bool {
        self.chance(0.5)
    }

    /// An index into `odds`, each as likely as its value says.
    pub fn weighted(&mut self, odds: &[f64]) -> usize {
        let mut left = self.unit() * odds.iter().sum::<f64>();
        odds.iter()
            .position(|odds| {
                left -= odds;
                left < 0.0
            })
            .unwrap_or(odds.len() - 1)
    }

    #[inline]
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// Between `least` and 1, with each order of magnitude equally likely.
    #[inline]
    pub fn scale(&mut self, least: f64) -> f64 {
        least.powf(self.unit())
    }

    #[inline]
    pub fn index(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }
}
