//! The least distance along a motion, found by proving it with one clearance after another.

use std::fmt;

/// The first clearance to try, in metres; the factor to the next; and the last.
const FIRST_TRY: f64 = 0.05;
const GROWTH: f64 = 4.0;
const LAST_TRY: f64 = 1e9;

/// The two bodies that come closest during a motion, how close, and when.
#[derive(Clone, Debug, PartialEq)]
pub struct Distance {
    pub(crate) body: String,
    pub(crate) other: String,
    pub(crate) time: f64,
    pub(crate) metres: f64,
}

impl Distance {
    /// The bodies are never closer than [`Distance::metres`] by more than this many metres.
    pub const TOLERANCE: f64 = 1e-5;

    /// The part of the robot that was checked.
    pub fn body(&self) -> &str {
        &self.body
    }

    /// What it comes closest to.
    pub fn other(&self) -> &str {
        &self.other
    }

    /// A time at which they are that close.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Their distance then; zero if they touch or overlap.
    pub fn metres(&self) -> f64 {
        self.metres
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is {:.5} m from {} at t={:.4}", self.body, self.metres, self.other, self.time)
    }
}

/// The answer to whether a motion keeps some gap.
pub(crate) enum Kept {
    Yes,
    /// Two bodies that come that close, give or take less than half the tolerance.
    No(Distance),
    Unproven,
}

/// `None` if there is nothing to come close to, or no proof.
pub(crate) fn least_distance(keeps: &dyn Fn(f64) -> Kept) -> Option<Distance> {
    let (mut kept, mut gap) = (0.0, FIRST_TRY);
    let mut nearest = loop {
        match keeps(gap) {
            Kept::Yes if gap < LAST_TRY => (kept, gap) = (gap, GROWTH * gap),
            Kept::No(found) => break found,
            _ => return None,
        }
    };
    // The nearest so far is often the nearest of all, which one proof shows. Bisection bounds the rest.
    let mut bisects = false;
    while nearest.metres - Distance::TOLERANCE > kept {
        let below = nearest.metres - Distance::TOLERANCE;
        let gap = if bisects { kept.midpoint(below) } else { below };
        match keeps(gap) {
            Kept::Yes => kept = gap,
            Kept::No(found) if found.metres < nearest.metres => nearest = found,
            _ => return None,
        }
        bisects = !bisects;
    }
    Some(nearest)
}
