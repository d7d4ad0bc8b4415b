//! One motion on its way through the proof.

use spacetime_core::Motion;

use super::setting::{Pair, Setting};

/// Gaps in metres, beyond the clearance. The band between them is what lets a proof end.
#[derive(Clone, Copy)]
pub struct Margins {
    /// A motion called free never comes closer than this.
    pub proven: f64,
    /// A motion called blocked comes about this close, or closer.
    pub contact: f64,
}

/// For planning: 0.1 mm counts as contact.
pub const PLANNING: Margins = Margins { proven: 4e-5, contact: 1e-4 };
/// For judging a plan, whether made with [`PLANNING`] or elsewhere.
pub const JUDGING: Margins = Margins { proven: 1e-7, contact: 3e-6 };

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
}

/// A pair and a span that spheres could not decide.
pub struct Suspect {
    pub pair: Pair,
    pub from: f64,
    pub to: f64,
    /// Lower is likelier to be a contact.
    pub rank: f32,
    /// The surfaces are apart, but the part may lie within a solid mesh.
    pub is_only_inside: bool,
}

pub struct Pass<'a> {
    pub setting: &'a Setting,
    pub motion: Motion<'a>,
    pub margins: Margins,
    /// The gap that spheres must keep beyond the clearance.
    pub gap: f32,
}

impl<'a> Pass<'a> {
    pub fn new(setting: &'a Setting, motion: Motion<'a>, margins: Margins) -> Self {
        Self { setting, motion, margins, gap: (margins.contact as f32).next_up() }
    }
}
