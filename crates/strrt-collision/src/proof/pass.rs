//! One motion on its way through the proof.

use spacetime_core::{Blocked, Motion};

use super::setting::{Other, Pair, Setting};

/// Gaps in metres, beyond the clearance. The band between them is what lets a proof end.
#[derive(Clone, Copy)]
pub struct Margins {
    /// A motion called free never comes closer than this.
    pub proven: f64,
    /// A motion called blocked comes about this close, or closer.
    pub contact: f64,
    /// A pair that takes more plane searches than this over one interval stays unproven.
    pub searches: usize,
}

/// So that every check ends. Sliding along a surface at the contact margin takes a few thousand.
const MOST_SEARCHES: usize = 2_000_000;

/// For planning: 0.1 mm counts as contact.
pub const PLANNING: Margins = Margins { proven: 4e-5, contact: 1e-4, searches: MOST_SEARCHES };
/// For judging a plan, whether made with [`PLANNING`] or elsewhere.
pub const JUDGING: Margins = Margins { proven: 1e-7, contact: 3e-6, searches: MOST_SEARCHES };
/// For a short hunt after a contact that is too close for [`PLANNING`] to pass.
pub const PROBING: Margins = Margins { proven: 1e-5, contact: 2e-5, searches: 48 };

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub time: f64,
    /// What touches; `None` for a motion that cannot be judged.
    pub pair: Option<Pair>,
}

impl Hit {
    pub fn unproven(time: f64) -> Self {
        Self { time, pair: None }
    }

    pub fn blocked(self) -> Blocked {
        self.pair.map_or(Blocked::unproven(), |pair| {
            cause_of(pair).into_iter().fold(Blocked::at(self.time), Blocked::with_cause)
        })
    }
}

/// In a cause, in place of a body: the robot itself.
const ITSELF: u32 = u32::MAX;

/// A pair as one number, if it fits.
fn cause_of((own, other): Pair) -> Option<u64> {
    let (body, part) = match other {
        Other::Itself { pair } => (ITSELF, pair),
        Other::Body { body, part } => (body, part),
    };
    ((own | part) >> 16 == 0).then(|| u64::from(body) << 32 | u64::from(part << 16 | own))
}

/// The reverse of [`cause_of`].
pub fn pair_of(cause: u64) -> Pair {
    let (body, part) = ((cause >> 32) as u32, cause as u32 >> 16);
    (
        u32::from(cause as u16),
        if body == ITSELF { Other::Itself { pair: part } } else { Other::Body { body, part } },
    )
}

pub struct Pass<'a> {
    pub setting: &'a Setting,
    pub motion: Motion<'a>,
    pub margins: Margins,
    /// The gap that spheres must keep beyond the clearance.
    pub gap: f32,
    /// Pairs that are left out.
    pub waived: &'a [Pair],
}

impl<'a> Pass<'a> {
    pub fn new(setting: &'a Setting, motion: Motion<'a>, margins: Margins) -> Self {
        Self { setting, motion, margins, gap: (margins.contact as f32).next_up(), waived: &[] }
    }
}
