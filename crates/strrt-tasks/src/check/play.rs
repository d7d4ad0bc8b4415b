//! A plan played out: for each robot, the spans of time in which one set of rules and one load apply.

use spacetime_core::{Contact, Motion};

use crate::cell::Cell;
use crate::error::Result;
use crate::handling::history::{History, Track};
use crate::handling::surroundings::Surroundings;
use crate::stage::StageChecker;
use crate::work::Marks;

pub(crate) struct Play<'a> {
    tracks: &'a [Track<'a>],
    surroundings: Surroundings,
    /// From this time on every robot is there.
    begin: f64,
}

impl<'a> Play<'a> {
    /// `tracks` has one for each robot to plan, with all its marks.
    pub fn new(cell: &Cell, tracks: &'a [Track<'a>], begin: f64) -> Result<Self> {
        let (history, mut stage) =
            (History::new(&cell.inventory, &cell.schedule.stops, tracks)?, cell.without_parts.clone());
        history.add_lying(&mut stage)?;
        tracks
            .iter()
            .enumerate()
            .try_for_each(|(member, track)| history.add_robot(&mut stage, member, track))?;
        Ok(Self { tracks, surroundings: Surroundings { stage, history }, begin })
    }

    pub fn history(&self) -> &History {
        &self.surroundings.history
    }

    /// A robot's motion in consecutive spans, each with its checker.
    pub fn phases(&self, member: usize) -> Result<Vec<(StageChecker, Motion<'a>)>> {
        let (track, surroundings, history) =
            (&self.tracks[member], &self.surroundings, &self.surroundings.history);
        let (mut phases, mut since) = (Vec::new(), self.begin);
        let mut add = |checker, until: f64| {
            if since <= until.min(track.gone_at) && since < f64::INFINITY {
                phases.push((checker, track.trajectory.motion().during(since, until.min(track.gone_at))));
                since = until;
            }
        };
        for (index, (stop, marks)) in track.stops.iter().zip(track.marks).enumerate() {
            let Some(pose) = history.pose_of(stop).filter(|_| stop.work.is_close()) else { continue };
            let stays_close = index + 1 == track.stops.len() && stop.stays_close();
            let marks = Marks { leaves: if stays_close { f64::INFINITY } else { marks.leaves }, ..*marks };
            if marks.leaves < self.begin {
                continue;
            }
            let hand_over =
                stop.ties.ends.and_then(|ends| Some((ends, history.spell((ends.0, ends.1 + 1))?)));
            let waiver = surroundings.waiver(&pose, hand_over, &marks);
            add(surroundings.open(track.robot, (member, index))?, marks.begins);
            for (held, until) in [(index, marks.done), (index + 1, marks.leaves)] {
                let laden = history.laden(track.robot.body().urdf()?, (member, held), None)?;
                add(StageChecker::Solids(Box::new(waiver.checker(surroundings.world(), &laden)?)), until);
            }
        }
        add(surroundings.open(track.robot, (member, track.marks.len()))?, track.gone_at);
        Ok(phases)
    }

    /// A robot's first collision up to the time `until`.
    pub fn first_contact(&self, member: usize, until: f64) -> Result<Option<Contact>> {
        let phases = self.phases(member)?;
        let mut begun =
            phases.iter().enumerate().take_while(|(k, (_, span))| *k == 0 || span.begin() <= until);
        Ok(begun.find_map(|(_, (checker, span))| {
            checker.first_contact(span.during(span.begin(), span.end().min(until)))
        }))
    }
}
