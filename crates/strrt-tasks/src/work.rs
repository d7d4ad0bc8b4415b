//! What a robot's tool does at a goal, beside getting there.

use nalgebra::Vector3;
use strrt_collision::tool::Line;

use crate::error::{Error, Result, Within};
use crate::event::Action;
use crate::values::forbid;

/// The lengths of an approach or a retreat, in metres. A shorter one is lost in its own tolerance.
const LENGTHS: std::ops::RangeInclusive<f64> = 2.0 * Line::DISTANCE..=100.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Work {
    /// The far ends of the two lines, from the pose, in the world's axes.
    pub approach: Option<[f64; 3]>,
    pub retreat: Option<[f64; 3]>,
    pub attach: Option<String>,
    pub release: Option<String>,
    pub is_straight: bool,
}

/// When a robot does what at one goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Marks {
    /// The approach begins.
    pub begins: f64,
    pub arrives: f64,
    /// The dwell is over, and a part changes hands.
    pub done: f64,
    /// The retreat is over.
    pub leaves: f64,
}

impl Marks {
    /// For a goal with no lines.
    pub fn plain(arrives: f64, dwell: f64) -> Self {
        Self { begins: arrives, arrives, done: arrives + dwell, leaves: arrives + dwell }
    }
}

impl Work {
    fn keys(&self) -> [(&'static str, bool); 5] {
        [
            ("approach", self.approach.is_some()),
            ("retreat", self.retreat.is_some()),
            ("attach", self.attach.is_some()),
            ("release", self.release.is_some()),
            ("straight", self.is_straight),
        ]
    }

    pub fn is_any(&self) -> bool {
        self.is_close() || self.is_straight
    }

    /// Whether the hand works close to things, and follows a pose that moves.
    pub fn is_close(&self) -> bool {
        self.approach.or(self.retreat).is_some() || self.hand_over().is_some()
    }

    /// What happens to which part at the end of the dwell.
    pub fn hand_over(&self) -> Option<(Action, &str)> {
        let attach = self.attach.as_deref().map(|part| (Action::Attach, part));
        attach.or(self.release.as_deref().map(|part| (Action::Release, part)))
    }

    pub fn validate(&self, has_pose: bool) -> Result<()> {
        if !has_pose {
            forbid(&self.keys(), "needs a `pose` for its goal")?;
        }
        let both = self.attach.is_some() && self.release.is_some();
        forbid(&[("release", both)], "give `attach` or `release`, not both; use a goal for each")?;
        for (key, offset) in [("approach", self.approach), ("retreat", self.retreat)] {
            offset.map(require_length).transpose().within(key)?;
        }
        Ok(())
    }
}

fn require_length(offset: [f64; 3]) -> Result<()> {
    let (length, least, most) = (Vector3::from(offset).norm(), LENGTHS.start(), LENGTHS.end());
    match LENGTHS.contains(&length) {
        true => Ok(()),
        false => Err(Error::new(format!("is {length} m long, but a line needs {least} to {most} m"))),
    }
}
