//! A limit on the tilt of an axis of a link.

use std::f64::consts::PI;

use nalgebra::{Matrix3, UnitVector3, Vector3, Vector6};
use spacetime_core::Motion;

use super::kinematics::{Tool, angular, swing};
use super::scan::{Bound, Rigour, Span, State, first_fault, moving_span};
use crate::Error;

/// A projected configuration uses at most this share of the tolerance, which leaves the rest to its edges.
const PROJECTED: f64 = 0.5;
const MOST_STEPS: usize = 12;
const DAMPING: f64 = 1e-3;
/// The least tolerance, in radians. Below it a pose's own tolerance is too coarse.
const TIGHTEST: f64 = 1e-4;

/// An axis of a link stays within an angle of the world's z.
#[derive(Clone, Debug)]
pub struct Upright {
    tool: Tool,
    axis: UnitVector3<f64>,
    tolerance: f64,
    /// The distance from z of a unit vector at the tolerance. Unlike the angle, it is convex.
    chord: f64,
}

/// Links are told apart by their names.
impl PartialEq for Upright {
    fn eq(&self, other: &Self) -> bool {
        (self.tool.name(), self.axis, self.tolerance) == (other.tool.name(), other.axis, other.tolerance)
    }
}

impl Upright {
    /// Fails unless `axis` is a direction and `tolerance` an angle.
    pub fn new(tool: Tool, axis: [f64; 3], tolerance: f64) -> Result<Self, Error> {
        let unit = UnitVector3::try_new(axis.into(), 1e-9).filter(|axis| (axis.norm() - 1.0).abs() < 1e-9);
        let axis = unit.ok_or_else(|| Error::value("axis", format!("{axis:?} is not a direction")))?;
        if !(TIGHTEST..=PI).contains(&tolerance) {
            let why = format!("{tolerance} is not an angle in radians from {TIGHTEST} to π");
            return Err(Error::value("tolerance", why));
        }
        Ok(Self { tool, axis, tolerance, chord: 2.0 * (tolerance / 2.0).sin() })
    }

    /// The link.
    pub fn tool(&self) -> &Tool {
        &self.tool
    }

    /// In radians.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The angle between the axis and the world's z.
    pub fn tilt(&self, q: &[f64]) -> f64 {
        swing(&(self.tool.pose(q).rotation * self.axis), &Vector3::z()).norm()
    }

    /// A time at which it tilts too far.
    pub fn fault(&self, motion: Motion<'_>, rigour: Rigour) -> Option<f64> {
        first_fault(self, motion, moving_span(motion), rigour).map(|fault| fault.time)
    }

    /// Moves `q` as little as it can until it is well within the tolerance; false if it cannot.
    pub fn project(&self, q: &mut [f64]) -> bool {
        let (ranges, aim) = (self.tool.robot().coordinates(), PROJECTED * self.tolerance);
        let mut columns = vec![Vector6::zeros(); q.len()];
        for _ in 0..MOST_STEPS {
            let axis = self.tool.jacobian(q, &mut columns).rotation * self.axis;
            let error = swing(&axis, &Vector3::z());
            if error.norm() <= aim {
                return true;
            }
            let tilting = |column: &Vector6<f64>| angular(column) - *axis * axis.dot(&angular(column));
            let outer = |column: &Vector6<f64>| tilting(column) * tilting(column).transpose();
            let normal = columns.iter().map(outer).sum::<Matrix3<f64>>() + Matrix3::identity() * DAMPING;
            let Some(inverse) = normal.try_inverse() else { return false };
            let pull = inverse * error.cap_magnitude((error.norm() - 0.9 * aim).min(1.0));
            for ((q, column), range) in q.iter_mut().zip(&columns).zip(ranges) {
                *q += tilting(column).dot(&pull);
                *q = if range.wraps() { *q } else { q.clamp(range.lower(), range.upper()) };
            }
        }
        false
    }
}

impl Bound for Upright {
    type Sample = f64;

    fn sample(&self, state: &State<'_>) -> f64 {
        (*(self.tool.pose(state.q).rotation * self.axis) - Vector3::z()).norm() / self.chord
    }

    fn value(&self, sample: &f64) -> f64 {
        *sample
    }

    fn between(&self, [a, b]: [&f64; 2], span: &Span<'_>) -> f64 {
        let sag = span.sag() * self.tool.bends(|i| span.extremes(i)).turning;
        (a.max(*b) + sag / self.chord).min(2.0 / self.chord)
    }
}
