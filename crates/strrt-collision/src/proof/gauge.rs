//! Measures a pair's distance along a motion, for a robot that leaves a start inside the clearance.

use super::couple::{Couple, Witness};
use super::pass::{PLANNING, Pass};
use super::refinement::{ExactScratch, Refinement};
use super::setting::{Other, Pair};
use crate::Uncertainty;
use crate::leaving::{Gauge, PRECISION, STRAIGHT};
use crate::rigid::Vector;

pub struct PairGauge<'a> {
    pass: Pass<'a>,
    pair: Pair,
    scratch: ExactScratch,
    /// The nearest points where the walk stands, and at the last measurement.
    witness: Option<Witness>,
    latest: Option<Witness>,
}

impl<'a> PairGauge<'a> {
    pub fn new(pass: Pass<'a>, pair: Pair) -> Self {
        Self { pass, pair, scratch: ExactScratch::default(), witness: None, latest: None }
    }
}

impl Gauge for PairGauge<'_> {
    fn band(&self) -> f64 {
        PLANNING.contact
    }

    fn clearance(&self) -> f64 {
        self.pass.setting.clearance(self.pair)
    }

    fn uncertainty(&self) -> Uncertainty {
        self.pass.setting.uncertainty(self.pair)
    }

    fn lasts_until(&self, t: f64) -> Option<f64> {
        let Other::Body { body, .. } = self.pair.1 else { return None };
        self.pass.setting.world.bodies[body as usize].presence().lasts_until(t)
    }

    fn sag(&mut self, (from, to): (f64, f64)) -> f64 {
        self.scratch.placer.sag(&self.pass, self.pair, from, to)
    }

    fn distance(&mut self, t: f64, most: f64) -> f64 {
        let (setting, poses) = (self.pass.setting, self.scratch.placer.poses(&self.pass, self.pair, t));
        let couple = Couple { solids: setting.solids(self.pair), level: setting.level };
        // Surfaces that stay apart cannot come to lie within each other, so only the first measurement asks.
        if self.witness.is_none() && couple.is_nested(&poses) {
            return 0.0;
        }
        let likely = self.latest.or(self.witness).map(|witness| witness.pieces);
        let (distance, pieces) = couple.nearest(&poses, (most, PRECISION), likely);
        self.latest = pieces.map(|pieces| couple.witness(pieces, &poses));
        self.witness = self.witness.or(self.latest);
        distance
    }

    fn is_straight(&mut self, span: (f64, f64), [first, last]: [f64; 2]) -> bool {
        let (Some(from), Some(to), sag) = (self.witness, self.latest, self.sag(span)) else { return false };
        let poses = [span.0, span.1].map(|t| self.scratch.placer.poses(&self.pass, self.pair, t));
        let stays_below = |to: Witness| {
            let room = STRAIGHT - sag - from.twist(&to, &poses);
            from.distance(&poses[0]) <= first + room && to.distance(&poses[1]) <= last + room
        };
        // The distance of two points on straight lines is convex in time, and the pair's is no greater.
        if !(stays_below(from.towards(&to)) || stays_below(from)) {
            return false;
        }
        let mut refinement = Refinement::new(&self.pass, self.pair, Vector::ZERO, &mut self.scratch);
        refinement.clearance = first.min(last) - STRAIGHT;
        refinement.uncertainty = Uncertainty::over(span, (last - first).max(0.0));
        let is_straight = refinement.clear(span).is_ok();
        if is_straight {
            self.witness = self.latest;
        }
        is_straight
    }
}
