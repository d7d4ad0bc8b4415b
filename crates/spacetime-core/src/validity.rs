use std::fmt;
use std::sync::Arc;

use crate::Motion;

/// The answer for a motion that is not free.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blocked {
    time: Option<f64>,
}

impl Blocked {
    /// The motion is in contact at `time`, which need not be the first such time.
    pub fn at(time: f64) -> Self {
        Self { time: Some(time) }
    }

    /// The motion is in contact, but when is not known.
    pub fn somewhere() -> Self {
        Self { time: None }
    }

    /// A time of contact, if known.
    pub fn time(&self) -> Option<f64> {
        self.time
    }
}

/// Two bodies that touch, and when.
#[derive(Clone, Debug, PartialEq)]
pub struct Contact {
    body: String,
    other: String,
    time: f64,
}

impl Contact {
    /// `body`, a part of the robot, touches `other` at `time`.
    pub fn new(body: impl Into<String>, other: impl Into<String>, time: f64) -> Self {
        Self { body: body.into(), other: other.into(), time }
    }

    /// The part of the robot that was checked.
    pub fn body(&self) -> &str {
        &self.body
    }

    /// What it touches.
    pub fn other(&self) -> &str {
        &self.other
    }

    /// When.
    pub fn time(&self) -> f64 {
        self.time
    }
}

impl fmt::Display for Contact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} touches {} at t={:.4}", self.body, self.other, self.time)
    }
}

/// How a planner asks what is free. A plan is exactly as safe as these answers.
///
/// Limits are the planner's business; a check looks only for collisions. For a closure, see
/// [`StateCheck`](crate::StateCheck) and [`MotionCheck`](crate::MotionCheck).
pub trait Validity: Sync {
    /// Whether the motion is free throughout its span, both ends included. The span may be a single
    /// instant, and ends at infinity for a held goal ([`Motion::last_change`] cuts it short).
    fn check(&self, motion: Motion<'_>) -> Result<(), Blocked>;

    /// A time from which on the answers no longer depend on time: minus infinity if they never do,
    /// and infinity, the default, if none is known.
    fn settles_at(&self) -> f64 {
        f64::INFINITY
    }

    /// Whether `q` is free at `t`.
    fn is_free(&self, q: &[f64], t: f64) -> bool {
        self.check(Motion::standing(q, t, t)).is_ok()
    }

    /// For a `q` that is blocked at `t`: a time up to which it certainly stays blocked, infinite if
    /// for ever. `t` is always a correct answer; a later one sharpens a planner's lower bound.
    fn blocked_until(&self, q: &[f64], t: f64) -> f64 {
        let _ = q;
        if t >= self.settles_at() { f64::INFINITY } else { t }
    }

    /// What blocks `q` at `t`, if the check can name it.
    fn contact(&self, q: &[f64], t: f64) -> Option<Contact> {
        let _ = (q, t);
        None
    }
}

macro_rules! forward_validity {
    ($pointer:ty $(, $bound:path)?) => {
        impl<V: Validity $(+ $bound)? + ?Sized> Validity for $pointer {
            fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
                (**self).check(motion)
            }
            fn settles_at(&self) -> f64 {
                (**self).settles_at()
            }
            fn is_free(&self, q: &[f64], t: f64) -> bool {
                (**self).is_free(q, t)
            }
            fn blocked_until(&self, q: &[f64], t: f64) -> f64 {
                (**self).blocked_until(q, t)
            }
            fn contact(&self, q: &[f64], t: f64) -> Option<Contact> {
                (**self).contact(q, t)
            }
        }
    };
}

forward_validity!(&V);
forward_validity!(Box<V>);
forward_validity!(Arc<V>, Send);
