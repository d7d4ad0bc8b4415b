//! What a robot must keep to on its way, beside its joints' limits and its distance from things.

use spacetime_core::{Blocked, Contact, Motion, Overlap, Screened, Validity};
use strrt_collision::tool::{LinkSpeed, Rigour, Upright};

#[derive(Clone, Debug, Default)]
pub(crate) struct Constraints {
    pub upright: Option<Upright>,
    pub link_speeds: Vec<LinkSpeed>,
}

impl Constraints {
    /// A time at which `motion` tilts too far.
    pub fn tilts(&self, motion: Motion<'_>) -> Option<f64> {
        self.upright.as_ref()?.fault(motion, Rigour::PLANNING)
    }

    /// A time at which a link is too fast.
    pub fn speeds(&self, motion: Motion<'_>) -> Option<f64> {
        self.link_speeds.iter().find_map(|speed| Some(speed.fault(motion, Rigour::PLANNING)?.0))
    }

    /// `collisions`, and these on top.
    pub fn over(self, collisions: Box<dyn Validity + Send>) -> Box<dyn Validity + Send> {
        match self.upright.is_none() && self.link_speeds.is_empty() {
            true => collisions,
            false => Box::new(Constrained { constraints: self, collisions }),
        }
    }
}

struct Constrained {
    constraints: Constraints,
    collisions: Box<dyn Validity + Send>,
}

impl Constrained {
    fn keeps(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        let fault = self.constraints.tilts(motion).or_else(|| self.constraints.speeds(motion));
        fault.map_or(Ok(()), |t| Err(Blocked::at(t)))
    }
}

/// The check for collisions comes first, as it also refuses a motion that is not this robot's.
impl Validity for Constrained {
    fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        self.collisions.check(motion).and_then(|()| self.keeps(motion))
    }

    fn screen(&self, motion: Motion<'_>) -> Result<Screened, Blocked> {
        self.collisions.screen(motion).and_then(|screened| self.keeps(motion).map(|()| screened))
    }

    fn levers(&self) -> Option<Vec<f64>> {
        self.collisions.levers()
    }

    fn way_out(&self, motion: Motion<'_>, blocked: Blocked, from: f64, slope: &mut [f64]) -> Option<Overlap> {
        self.collisions.way_out(motion, blocked, from, slope)
    }

    fn settles_at(&self) -> f64 {
        self.collisions.settles_at()
    }

    fn blocked_until(&self, q: &[f64], t: f64) -> f64 {
        let is_tilted =
            self.collisions.is_free(q, t) && self.constraints.tilts(Motion::standing(q, t, t)).is_some();
        if is_tilted { f64::INFINITY } else { self.collisions.blocked_until(q, t) }
    }

    fn contact(&self, q: &[f64], t: f64) -> Option<Contact> {
        self.collisions.contact(q, t)
    }

    fn project(&self, q: &mut [f64]) -> bool {
        self.constraints.upright.as_ref().is_none_or(|upright| upright.project(q))
    }

    fn least_time(&self, from: &[f64], to: &[f64]) -> f64 {
        self.constraints.link_speeds.iter().map(|speed| speed.least_time(from, to)).fold(0.0, f64::max)
    }
}
