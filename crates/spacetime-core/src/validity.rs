use std::fmt;
use std::sync::Arc;

use crate::motion::Motion;

/// The answer for a motion that is not free.
#[derive(Clone, Copy, Debug)]
pub struct Blocked {
    time: Option<f64>,
    is_unproven: bool,
    cause: Option<u64>,
}

/// The [cause](Blocked::cause) is a check's own note, and does not count.
impl PartialEq for Blocked {
    fn eq(&self, other: &Self) -> bool {
        (self.time, self.is_unproven) == (other.time, other.is_unproven)
    }
}

impl Blocked {
    /// The motion is in contact at `time`, which need not be the first such time.
    pub fn at(time: f64) -> Self {
        Self { time: Some(time), is_unproven: false, cause: None }
    }

    /// The motion is in contact, but when is not known.
    pub fn somewhere() -> Self {
        Self { time: None, is_unproven: false, cause: None }
    }

    /// The check could not judge the motion, say for a limit on its work. No plan may use the motion,
    /// but neither a lower bound nor a proof that there is no plan may rest on this answer.
    pub fn unproven() -> Self {
        Self { time: None, is_unproven: true, cause: None }
    }

    /// Whether the motion may be free after all: see [`Blocked::unproven`].
    pub fn is_unproven(&self) -> bool {
        self.is_unproven
    }

    /// A time of contact, if known.
    pub fn time(&self) -> Option<f64> {
        self.time
    }

    /// With a number by which the check will know, in [`Validity::way_out`], what was in contact.
    #[must_use]
    pub fn with_cause(self, cause: u64) -> Self {
        Self { cause: Some(cause), ..self }
    }

    /// See [`Blocked::with_cause`].
    pub fn cause(&self) -> Option<u64> {
        self.cause
    }
}

/// Where a blocked motion goes deepest into what blocks it: see [`Validity::way_out`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overlap {
    /// When.
    pub time: f64,
    /// How deep, in a unit of length that is about as long as the robot is thick.
    pub depth: f64,
}

impl Overlap {
    /// One that is `depth` deep at `time`.
    pub fn new(time: f64, depth: f64) -> Self {
        Self { time, depth }
    }
}

/// What [`Validity::screen`] knows of a motion in which it found no contact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Screened {
    /// The motion is free, as surely as if [`Validity::check`] had said so.
    Proven,
    /// It is likely to be free. Only [`Validity::check`] can tell.
    Likely,
}

/// Two bodies that touch, or come within the clearance of each other, and when.
#[derive(Clone, Debug, PartialEq)]
pub struct Contact {
    body: String,
    other: String,
    time: f64,
    /// The gap, and the clearance that it falls short of.
    shortfall: Option<(f64, f64)>,
}

impl Contact {
    /// `body`, a part of the robot, touches `other` at `time`.
    pub fn new(body: impl Into<String>, other: impl Into<String>, time: f64) -> Self {
        Self { body: body.into(), other: other.into(), time, shortfall: None }
    }

    /// The bodies do not touch: they are `gap` metres apart, where they must keep `clearance`.
    #[must_use]
    pub fn with_gap(self, gap: f64, clearance: f64) -> Self {
        Self { shortfall: Some((gap, clearance)), ..self }
    }

    /// The distance between the bodies, if they are known to be apart.
    pub fn gap(&self) -> Option<f64> {
        self.shortfall.map(|(gap, _)| gap)
    }

    /// The clearance that [`Contact::gap`] falls short of.
    pub fn clearance(&self) -> Option<f64> {
        self.shortfall.map(|(_, clearance)| clearance)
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
        let Self { body, other, time, shortfall } = self;
        let Some((gap, clearance)) = *shortfall else {
            return write!(f, "{body} touches {other} at t={time:.4}");
        };
        // A planner's margin can refuse a gap that is a hair more than the clearance.
        let [gap, clearance] = [gap, clearance].map(|metres| (metres * 1e6).round() / 1e6);
        let relation = if gap > clearance { "too close to" } else { "within" };
        write!(f, "{body} is {gap} m from {other}, {relation} the clearance of {clearance}, at t={time:.4}")
    }
}

/// How a planner asks what is free. A plan is exactly as safe as these answers.
///
/// The limits of the [`Space`](crate::Space) are the planner's business; a check looks for collisions,
/// and for any constraints of its own. For a closure, see
/// [`StateCheck`](crate::StateCheck) and [`MotionCheck`](crate::MotionCheck).
pub trait Validity: Sync {
    /// Whether the motion is free throughout its span, both ends included. The span may be a single
    /// instant, and ends at infinity for a held goal ([`Motion::last_change`] cuts it short).
    fn check(&self, motion: Motion<'_>) -> Result<(), Blocked>;

    /// A quick look at a motion, for a planner that proves only the edges of a candidate plan. `Err`
    /// means that [`Validity::check`] would refuse it too. The default is that check itself.
    fn screen(&self, motion: Motion<'_>) -> Result<Screened, Blocked> {
        self.check(motion).map(|()| Screened::Proven)
    }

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

    /// Moves `q` onto the configurations that a path constraint allows, such as those with a tool
    /// upright, or returns false. A planner applies it to the configurations that it makes up, and
    /// drops those that leave its space. It only guides: [`Validity::check`] must enforce the constraint.
    fn project(&self, q: &mut [f64]) -> bool {
        let _ = q;
        true
    }

    /// The seconds that the straight move between two literal configurations needs at constant velocity
    /// under limits of the check's own, such as a tool's speed. A planner makes no move quicker. It
    /// only guides: [`Validity::check`] must enforce those limits, and pass a move that takes this long.
    fn least_time(&self, from: &[f64], to: &[f64]) -> f64 {
        let _ = (from, to);
        0.0
    }

    /// For each coordinate, about how far one unit of it moves the robot, in any one unit of length.
    /// It only guides: a planner dodges with the coordinates that matter, and judges nearness by them.
    fn levers(&self) -> Option<Vec<f64>> {
        None
    }

    /// For a motion that this check has just refused with `blocked`: how deep that contact is, on the side
    /// that one meets coming from the time `from`, which is one of the motion's ends. It writes to `slope` how much
    /// of that depth a unit of each coordinate takes away. It only guides: a planner bends its next try that way.
    fn way_out(&self, motion: Motion<'_>, blocked: Blocked, from: f64, slope: &mut [f64]) -> Option<Overlap> {
        let _ = (motion, blocked, from, slope);
        None
    }
}

macro_rules! forward_validity {
    ($pointer:ty $(, $bound:path)?) => {
        impl<V: Validity $(+ $bound)? + ?Sized> Validity for $pointer {
            fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
                (**self).check(motion)
            }
            fn screen(&self, motion: Motion<'_>) -> Result<Screened, Blocked> {
                (**self).screen(motion)
            }
            fn project(&self, q: &mut [f64]) -> bool {
                (**self).project(q)
            }
            fn least_time(&self, from: &[f64], to: &[f64]) -> f64 {
                (**self).least_time(from, to)
            }
            fn levers(&self) -> Option<Vec<f64>> {
                (**self).levers()
            }
            fn way_out(&self, motion: Motion<'_>, why: Blocked, from: f64, to: &mut [f64]) -> Option<Overlap> {
                (**self).way_out(motion, why, from, to)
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
