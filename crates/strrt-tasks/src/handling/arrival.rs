//! The goal that a planner is given for a visit: the state in which it begins, at the times when it is free.

use std::sync::{Arc, Mutex, PoisonError};

use spacetime_core::{GoalSampler, Motion, Validity};
use strrt_collision::{Checker, Robot};

use super::history::Spell;
use super::snag::{Snag, Trouble};
use super::station::{Posture, Station};
use super::surroundings::{Surroundings, Waiver};
use super::visit::Visit;
use crate::error::Result;
use crate::failure::ToolMove;
use crate::job::StopId;
use crate::pieces::Knot;
use crate::work::Marks;

/// How a goal is visited.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub posture: Posture,
    /// As for [`Station::visit`].
    pub speeds: [f64; 2],
}

/// A station for one robot, among all that is planned.
pub(crate) struct Site {
    pub station: Station,
    pub surroundings: Surroundings,
    pub robot: Robot,
    pub id: StopId,
    /// When the pose may be reached.
    pub window: (f64, f64),
}

/// The checkers for a visit: before and after its part changes hands, and with the full clearance after that.
struct Checkers {
    waiver: Waiver,
    before: Checker,
    after: Checker,
    onward: Checker,
}

#[derive(Clone)]
pub(crate) struct Arrival {
    site: Arc<Site>,
    pub choice: Arc<Choice>,
    /// The visit at the posture's own time.
    pub model: Arc<Visit>,
    /// The last ones made, if they serve at any time.
    checkers: Arc<Mutex<Option<Arc<Checkers>>>>,
}

/// `Ok` if `motion` is free. The contact is named only at its own time, which is cheap.
pub(crate) fn require_free(
    validity: &dyn Validity,
    motion: Motion<'_>,
    stage: ToolMove,
) -> std::result::Result<(), Snag> {
    let Err(blocked) = validity.check(motion) else { return Ok(()) };
    let (t, mut q) = (blocked.time().unwrap_or(motion.begin()), vec![0.0; motion.dimension()]);
    motion.position(t, &mut q);
    let contact = validity.contact(&q, t);
    let lasts = if contact.is_some() { validity.blocked_until(&q, t) - t } else { 0.0 };
    Err(Trouble::Blocked(contact, lasts).during(stage))
}

impl Arrival {
    pub fn new(site: &Arc<Site>, mut choice: Choice) -> std::result::Result<Self, Snag> {
        // The part that the pose is on may have been put down a little differently since the choice was made.
        if site.station.stop.ties.on.is_some() {
            let Posture { anchor, q, t, .. } = &mut choice.posture;
            let hold = std::mem::replace(anchor, site.station.pose.anchor(q, *t)).hold;
            anchor.hold = hold;
        }
        let Posture { anchor, entry, t, .. } = &choice.posture;
        let model = site.station.visit(
            anchor,
            entry,
            if site.station.follows() { *t } else { 0.0 },
            choice.speeds,
        )?;
        Ok(Self {
            site: site.clone(),
            choice: Arc::new(choice),
            model: Arc::new(model),
            checkers: Arc::default(),
        })
    }

    /// The seconds from the start of the approach to the pose; about that, for one that moves.
    pub fn lead(&self) -> f64 {
        self.model.marks.arrives - self.model.marks.begins
    }

    /// Where a visit that begins at `t` does so.
    pub fn entry(&self, t: f64) -> std::result::Result<Vec<f64>, Snag> {
        let (station, posture) = (&self.site.station, &self.choice.posture);
        let t = if station.follows() { t } else { posture.t };
        let line = station.line(&posture.anchor, station.stop.work.approach);
        line.ride(&posture.entry, posture.t, t).map_err(|trouble| trouble.during(ToolMove::Approach))
    }

    fn visit(&self, q: &[f64], t: f64) -> std::result::Result<Visit, Snag> {
        match self.site.station.follows() {
            true => self.site.station.visit(&self.choice.posture.anchor, q, t, self.choice.speeds),
            false => self.site.station.repeated(&self.model, q, t),
        }
    }

    /// The visit that begins at `q` and `t`, if it is proven free and on time.
    pub fn proven(&self, q: &[f64], t: f64) -> std::result::Result<Visit, Snag> {
        let visit = self.visit(q, t)?;
        self.prove(&visit).map(|()| visit)
    }

    fn prove(&self, Visit { trajectory, marks }: &Visit) -> std::result::Result<(), Snag> {
        let (Site { station, surroundings, window, .. }, motion) = (&*self.site, trajectory.motion());
        let (stop, end) = (&station.stop, trajectory.end_time());
        if marks.arrives > window.1 {
            return Err(Trouble::Late.during(ToolMove::Approach));
        }
        let part = stop.ties.ends.and_then(|ends| surroundings.history.spell(ends));
        let is_gone = matches!(part, Some(Spell::Lies(part)) if !part.is_active(marks.done));
        if marks.arrives < window.0 || is_gone || station.exists_from(marks.arrives) > marks.arrives {
            return Err(Trouble::Absent.during(ToolMove::Dwell));
        }
        if !station.pose.contains(&trajectory.sample(marks.arrives), marks.arrives) {
            return Err(Trouble::NoPosture.during(ToolMove::Dwell));
        }
        let gone_at = if station.is_last { end.max(marks.arrives + stop.goal.stay()) } else { marks.leaves };
        let stays_close = station.is_last && stop.stays_close();
        let marks = &Marks { leaves: if stays_close { f64::INFINITY } else { marks.leaves }, ..*marks };
        let checkers = self.checkers(&trajectory.sample(marks.done), marks);
        let checkers = checkers.map_err(|_| Trouble::Blocked(None, f64::INFINITY).during(ToolMove::Dwell))?;
        require_free(&checkers.before, motion.during(marks.arrives, marks.done), ToolMove::Dwell)?;
        require_free(&checkers.before, motion.during(marks.begins, marks.arrives), ToolMove::Approach)?;
        require_free(
            &checkers.after,
            motion.during(marks.done, marks.leaves.min(gone_at)),
            ToolMove::Retreat,
        )?;
        if stays_close {
            return Ok(());
        }
        require_free(&checkers.onward, motion.during(marks.leaves, gone_at), ToolMove::Retreat)?;
        // A robot that leaves fast must have room to stop, or it may find no way on.
        match station.braked(&Knot::last(trajectory), 1.0).filter(|_| self.choice.speeds[1] > 0.0) {
            Some(rest) => {
                require_free(&checkers.onward, Motion::standing(&rest.q, rest.t, rest.t), ToolMove::Retreat)
            }
            None => Ok(()),
        }
    }

    /// For a visit with these marks, which is at `q` when its dwell ends.
    fn checkers(&self, q: &[f64], marks: &Marks) -> Result<Arc<Checkers>> {
        let Site { station, surroundings, robot, id, .. } = &*self.site;
        let (history, ends) = (&surroundings.history, station.stop.ties.ends);
        let next =
            ends.map(|ends| history.handed_over(ends, &station.pose, q, marks.done)).transpose()?.flatten();
        let hand_over = ends.zip(next.as_ref());
        let waiver = match station.stop.work.is_close() {
            true => surroundings.waiver(&station.pose, hand_over, marks),
            false => Waiver::none(&station.pose),
        };
        let mut known = self.checkers.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(checkers) = known.as_ref().filter(|known| known.waiver == waiver) {
            return Ok(checkers.clone());
        }
        let before = waiver.checker(surroundings.world(), &history.laden(robot, *id, None)?)?;
        let (mut world, mut laden) =
            (surroundings.world().clone(), history.laden(robot, *id, ends.map(|ends| ends.0))?);
        if let Some(((part, _), next)) = hand_over {
            world.remove(history.inventory.parts[part].obstacle.name());
            match next {
                Spell::Lies(lying) => world.add_obstacle(lying.clone()),
                held => {
                    laden = history
                        .payload(part, held)
                        .into_iter()
                        .try_fold(laden, |all, more| all.carrying(more))?
                }
            }
        }
        let (after, onward) = (waiver.checker(&world, &laden)?, world.checker(&laden));
        let checkers = Arc::new(Checkers { waiver, before, after, onward });
        let part_moves =
            matches!(ends.and_then(|ends| history.spell(ends)), Some(Spell::Lies(part)) if !part.stands());
        *known = (!station.follows() && !part_moves).then(|| checkers.clone());
        Ok(checkers)
    }
}

impl GoalSampler for Arrival {
    fn sample(&self, t: f64, _: Option<&[f64]>, _: &mut dyn FnMut() -> f64) -> Option<Vec<f64>> {
        self.entry(t).ok()
    }

    fn contains(&self, q: &[f64], t: f64) -> bool {
        let ranges = self.site.station.space.coordinates();
        let matches =
            |entry: Vec<f64>| (0..q.len()).all(|i| ranges[i].difference(entry[i], q[i]).abs() <= 1e-9);
        self.entry(t).is_ok_and(matches)
    }

    fn moves(&self) -> bool {
        self.site.station.follows()
    }

    fn configurations(&self) -> Option<Vec<Vec<f64>>> {
        (!self.moves()).then(|| vec![self.choice.posture.entry.clone()])
    }

    fn velocity(&self, q: &[f64], t: f64, velocity: &mut [f64]) {
        let (station, choice) = (&self.site.station, &*self.choice);
        let own = self.moves().then(|| station.approach(&choice.posture.anchor, q, t, choice.speeds[0]));
        let first = own.and_then(|knots| knots.ok()?.into_iter().next());
        velocity.copy_from_slice(&first.unwrap_or_else(|| Knot::of(&self.model.trajectory, 0)).velocity);
    }

    fn admits(&self, q: &[f64], t: f64) -> bool {
        self.proven(q, t).is_ok()
    }
}
