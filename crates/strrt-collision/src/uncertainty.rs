use crate::Error;
use crate::shape::size_of;

/// Seconds. Neither the time of a sighting nor the time to reach the cap may be greater.
const LONGEST: f64 = 1e15;

/// How far a body may be from its prediction: a margin that grows from when it was last seen, up to a cap.
///
/// Robots keep this margin on top of their clearance, at every instant.
///
/// ```
/// use strrt_collision::{Obstacle, Shape, Uncertainty};
///
/// // Seen at t = 2, and it strays by at most 0.5 m/s, and 0.3 m in all.
/// let uncertainty = Uncertainty::new(2.0, 0.5, 0.3)?;
/// assert_eq!([1.0, 2.5, 9.0].map(|t| uncertainty.margin(t)), [0.0, 0.25, 0.3]);
/// let person = Obstacle::builder("person", Shape::capsule(0.3, 1.2)?).uncertainty(uncertainty).build()?;
/// # Ok::<(), strrt_collision::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uncertainty {
    seen_at: f64,
    rate: f64,
    cap: f64,
}

impl Uncertainty {
    pub(crate) const NONE: Self = Self { seen_at: 0.0, rate: 0.0, cap: 0.0 };

    /// A margin that is zero until `seen_at`, and then grows by `rate` metres a second up to `cap` metres.
    /// Fails unless all three are finite, and neither the rate nor the cap is negative.
    pub fn new(seen_at: f64, rate: f64, cap: f64) -> Result<Self, Error> {
        let cap = size_of("uncertainty.cap", cap)?;
        if !(-LONGEST..=LONGEST).contains(&seen_at) {
            return Err(Error::value("uncertainty.seen_at", format!("{seen_at} is not a time")));
        } else if !(0.0..=LONGEST).contains(&rate) {
            return Err(Error::value("uncertainty.rate", format!("{rate} is not a speed of 0 or more")));
        } else if rate > 0.0 && cap > rate * LONGEST {
            return Err(Error::value("uncertainty.rate", format!("{rate:e} is too low to reach the cap")));
        }
        Ok(Self { seen_at, rate, cap })
    }

    /// A margin that grows evenly from nothing to `cap` over a span that is no instant.
    pub(crate) fn over((from, to): (f64, f64), cap: f64) -> Self {
        Self { seen_at: from, rate: cap / (to - from), cap }
    }

    /// When the body was last seen.
    pub fn seen_at(&self) -> f64 {
        self.seen_at
    }

    /// How fast the margin grows, in metres a second.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The greatest margin, in metres.
    pub fn cap(&self) -> f64 {
        self.cap
    }

    /// The margin at `t`, in metres.
    #[inline]
    pub fn margin(&self, t: f64) -> f64 {
        let grown = self.rate * (t - self.seen_at);
        if grown > 0.0 { grown.min(self.cap) } else { 0.0 }
    }

    #[inline]
    pub(crate) fn grows(&self) -> bool {
        self.rate > 0.0 && self.cap > 0.0
    }

    /// The time from which the margin stays as it is; minus infinity if it always does.
    pub(crate) fn settles_at(&self) -> f64 {
        if self.grows() { (self.seen_at + self.cap / self.rate).next_up() } else { f64::NEG_INFINITY }
    }

    /// How far the margin strays from the straight line between its values at `from` and `to`.
    #[inline]
    pub(crate) fn sag(&self, from: f64, to: f64) -> f64 {
        if !self.grows() {
            return 0.0;
        }
        let (first, growth) = (self.margin(from), self.margin(to) - self.margin(from));
        // Counted from the sighting, the corners are exact at any time of day.
        let (from, to) = (from - self.seen_at, to - self.seen_at);
        let corners = [(0.0, 0.0), (self.cap / self.rate, self.cap)].into_iter();
        let stray = |(t, margin): (f64, f64)| (margin - first - growth * (t - from) / (to - from)).abs();
        corners.filter(|(t, _)| from < *t && *t < to).map(stray).fold(0.0, f64::max)
    }
}
