//! Measures a ball's distance from one obstacle along a motion, for a start inside the clearance.

use spacetime_core::Motion;

use super::closed_form::{chord, reaches};
use super::obstacle::Data;
use crate::Uncertainty;
use crate::leaving::{Gauge, STRAIGHT};

/// Metres. For planning, the ball keeps off everything by more than rounding can undo.
pub const PLANNING_GAP: f64 = 1e-7;

pub struct BallGauge<'a> {
    pub obstacle: &'a Data,
    pub motion: Motion<'a>,
    pub radius: f64,
    pub clearance: f64,
    /// Room for five configurations.
    pub values: Vec<f64>,
}

impl Gauge for BallGauge<'_> {
    fn band(&self) -> f64 {
        PLANNING_GAP
    }

    fn clearance(&self) -> f64 {
        self.clearance
    }

    fn uncertainty(&self) -> Uncertainty {
        self.obstacle.margin()
    }

    fn lasts_until(&self, t: f64) -> Option<f64> {
        self.obstacle.presence.lasts_until(t)
    }

    fn sag(&mut self, span: (f64, f64)) -> f64 {
        chord(self.obstacle, self.motion, span, &mut self.values).2
    }

    fn distance(&mut self, t: f64, most: f64) -> f64 {
        let (offset, ..) = chord(self.obstacle, self.motion, (t, t), &mut self.values);
        (self.obstacle.distance(offset) - self.obstacle.radius - self.radius).clamp(0.0, most)
    }

    /// Along a chord the distance of one piece is convex, and the obstacle's is no greater. So if that piece keeps to
    /// the line at both ends, the distance can only leave it downwards.
    fn is_straight(&mut self, span: (f64, f64), [first, last]: [f64; 2]) -> bool {
        let gap = first.min(last) - STRAIGHT + self.obstacle.radius + self.radius;
        let line = (gap, Uncertainty::over(span, (last - first).max(0.0)));
        let (from, to, _) = chord(self.obstacle, self.motion, span, &mut self.values);
        self.obstacle.piece_distance(from, to) - self.obstacle.radius - self.radius <= last + STRAIGHT / 2.0
            && reaches(self.obstacle, self.motion, span, line, &mut self.values).is_none()
    }
}
