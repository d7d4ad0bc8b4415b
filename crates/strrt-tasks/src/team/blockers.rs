//! Finding out who is in the way of a leg.

use super::draft::Draft;
use super::errand::{Attempt, Effort};
use super::route::Leg;
use super::worker::Worker;
use crate::error::Result;
use crate::job::StopId;
use crate::pieces::joined;
use crate::stage::blocked_at;

/// A leg is searched for teammates in this many stretches.
const STRETCHES: usize = 12;

impl Worker<'_> {
    /// The next leg of a member if it had no teammates but their fixed links.
    pub fn plan_alone(&mut self, draft: &Draft<'_>, id: StopId, effort: Effort) -> Result<Attempt> {
        self.plan_leg(draft.errand_among(id, |_| false)?, None, effort)
    }

    /// Who is in the way of a leg that gives way to `rivals`, if there is such a leg. A robot may need room to step
    /// aside where its way alone would never take it.
    pub fn blockers_beside(
        &mut self,
        draft: &Draft<'_>,
        id: StopId,
        rivals: Vec<usize>,
        effort: Effort,
    ) -> Result<Option<Vec<(usize, f64)>>> {
        if rivals.is_empty() || rivals.len() + 1 == self.team.len() {
            return Ok(None);
        }
        let way = self.plan_leg(draft.errand_among(id, |other| rivals.contains(&other))?, None, effort)?;
        let blockers = way.ok().map(|way| self.blockers(draft, id, &way)).transpose()?;
        Ok(blockers.filter(|blockers| !blockers.is_empty()))
    }

    /// The teammates that a leg runs into, each with a time at which it does.
    pub fn blockers(
        &self,
        draft: &Draft<'_>,
        id @ (member, stop): StopId,
        leg: &Leg,
    ) -> Result<Vec<(usize, f64)>> {
        let (team, (robot, job), mut found) =
            (self.team, self.team.members[member], Vec::<(usize, f64)>::new());
        let teammates = team.teammates(team.cell.vacant.clone(), &draft.tracks(), |other| other != member)?;
        let (validity, way) =
            (teammates.open(robot, id)?.boxed(), joined(leg.pieces(), job.problem.space())?);
        let (begin, end) = (way.start_time(), way.end_time());
        let at = |k: usize| begin + (end - begin) * k as f64 / STRETCHES as f64;
        let stay = (end, end.max(leg.marks.arrives + job.stops[stop].goal.stay()));
        for (from, to) in (0..STRETCHES).map(|k| (at(k), at(k + 1))).chain([stay]) {
            let Some(t) = blocked_at(&*validity, way.motion().during(from, to)) else { continue };
            let culprit = validity.contact(&way.sample(t), t).and_then(|contact| {
                team.culprit(member, &contact).or_else(|| teammates.history.holder(contact.other(), t))
            });
            let is_new = |culprit: &usize| found.iter().all(|known| known.0 != *culprit);
            found.extend(culprit.filter(is_new).map(|other| (other, t)));
        }
        Ok(found)
    }
}
