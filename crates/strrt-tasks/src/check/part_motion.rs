//! Where a plan takes a part.

use nalgebra::Isometry3;
use spacetime_core::Trajectory;

use crate::handling::history::{History, Spell, Track};

/// Where a plan takes an obstacle that a robot picks; see [`Cell::part_motions`](crate::Cell::part_motions).
#[derive(Clone, Debug)]
pub struct PartMotion {
    name: String,
    /// The first begins at minus infinity.
    stretches: Vec<Stretch>,
}

#[derive(Clone, Debug)]
struct Stretch {
    begin: f64,
    spell: Spell,
    /// The motion of the robot that holds the part, and when that robot is gone.
    holder: Option<(Trajectory, f64)>,
}

impl PartMotion {
    pub(super) fn new(history: &History, part: usize, tracks: &[Track<'_>]) -> Self {
        let known = &history.inventory.parts[part];
        let stretches = history.spans(part).enumerate().map(|(index, (spell, begin, _))| {
            let holder = (index % 2 == 1).then(|| &tracks[known.handlers[index - 1].0]);
            Stretch {
                begin,
                spell: spell.clone(),
                holder: holder.map(|track| (track.trajectory.clone(), track.gone_at)),
            }
        });
        Self { name: known.obstacle.name().to_owned(), stretches: stretches.collect() }
    }

    fn at(&self, t: f64) -> &Stretch {
        self.stretches.iter().rfind(|stretch| stretch.begin <= t).unwrap_or(&self.stretches[0])
    }

    /// The obstacle's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its pose at any time.
    pub fn pose(&self, t: f64) -> Isometry3<f64> {
        match (&self.at(t).spell, &self.at(t).holder) {
            (Spell::Lies(obstacle), _) => obstacle.pose(t),
            (Spell::Held(tool, origin), Some((trajectory, _))) => tool.pose(&trajectory.sample(t)) * origin,
            (Spell::Held(..), None) => unreachable!("every other spell is a held one"),
        }
    }

    /// Whether it exists at `t`. A part that is never released is gone with its robot.
    pub fn is_active(&self, t: f64) -> bool {
        match &self.at(t).spell {
            Spell::Lies(obstacle) => obstacle.is_active(t),
            Spell::Held(..) => self.at(t).holder.as_ref().is_some_and(|(_, gone_at)| t <= *gone_at),
        }
    }
}
