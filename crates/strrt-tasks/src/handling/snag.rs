//! Why a posture does not serve.

use spacetime_core::{Contact, Space};

use crate::failure::{Cause, Failure, ToolMove};
use crate::job::Stop;

#[derive(Clone, Debug)]
pub(crate) struct Snag {
    pub stage: ToolMove,
    pub trouble: Trouble,
}

/// Distances are in metres along the line: from the pose, or from where a straight move begins.
#[derive(Clone, Debug)]
pub(crate) enum Trouble {
    /// No configuration was found for the pose itself.
    NoPosture,
    /// The line leads out of reach, or through a singularity.
    Reach(f64),
    /// This coordinate leaves its range.
    Range(usize, f64),
    /// The limits do not let the tool keep up with its pose.
    Limits,
    /// The link is tilted by this angle, where the way before or after must be upright.
    Tilt(f64),
    /// The part or the carrier does not exist then.
    Absent,
    /// It would miss the goal's window.
    Late,
    /// A collision, which lasts at least this many seconds.
    Blocked(Option<Contact>, f64),
}

impl Trouble {
    pub fn during(self, stage: ToolMove) -> Snag {
        Snag { stage, trouble: self }
    }
}

impl Snag {
    /// Keeps the one that got further, as that says more.
    pub fn note(self, known: &mut Option<Self>) {
        let rank = |snag: &Self| match snag.trouble {
            Trouble::NoPosture => 0,
            Trouble::Late | Trouble::Absent => 1,
            Trouble::Reach(_) | Trouble::Tilt(_) => 2,
            Trouble::Range(..) | Trouble::Limits => 3,
            Trouble::Blocked(..) => 4,
        };
        if known.as_ref().is_none_or(|known| rank(known) < rank(&self)) {
            *known = Some(self);
        }
    }

    /// For how many seconds from now a visit that is as this one, but for its time, would fail too.
    pub fn lasts(&self) -> f64 {
        match self.trouble {
            Trouble::Blocked(_, seconds) => seconds,
            Trouble::Absent => 0.0,
            _ => f64::INFINITY,
        }
    }

    pub fn explain(&self, stop: &Stop, joints: &[String], space: &Space) -> Failure {
        let stage = self.stage;
        let place = |metres: f64| match stage {
            ToolMove::Approach => format!(" {:.0} mm from the pose", 1e3 * metres),
            ToolMove::Dwell => String::new(),
            _ => format!(" after {:.0} mm", 1e3 * metres),
        };
        let why = match &self.trouble {
            Trouble::NoPosture => {
                return Failure::new(Cause::OutOfReach, false, "no posture was found for the pose in time");
            }
            Trouble::Tilt(angle) => {
                let why = format!("the {stage} tilts by {angle:.4} rad, which an `upright` does not allow");
                return Failure::new(Cause::Tilt, false, why);
            }
            Trouble::Reach(metres) if space.drive().is_some() => format!(
                "the {stage} leaves the arm's reach{}; a differential drive stays in its place during it",
                place(*metres)
            ),
            Trouble::Reach(metres) => format!("the {stage} leaves the robot's reach{}", place(*metres)),
            Trouble::Range(i, metres) => {
                format!("the {stage} leaves {}'s range{}", joints[*i], place(*metres))
            }
            Trouble::Limits => format!("the {stage} cannot be followed within the robot's limits"),
            Trouble::Absent => format!("the part, or what the pose is on, does not exist during the {stage}"),
            Trouble::Late => format!("the {stage} cannot be made within the goal's window"),
            Trouble::Blocked(None, _) => format!("the {stage} cannot be proven free"),
            Trouble::Blocked(Some(contact), _) => {
                let missing = match stage {
                    ToolMove::Approach if stop.work.approach.is_none() => {
                        "; an `approach` lets the hand come close"
                    }
                    ToolMove::Retreat if stop.work.retreat.is_none() => {
                        "; a `retreat` lets the hand get clear"
                    }
                    _ => "",
                };
                format!("the {stage} is blocked: {contact}{missing}")
            }
        };
        Failure::new(Cause::ToolMove(stage), false, why)
    }
}
