//! The first complete set of routes.

use rand::RngExt;
use spacetime_core::Motion;

use super::draft::Draft;
use super::errand::{Effort, Errand, Intent};
use super::members::{Legs, Routes};
use super::setback::Setback;
use super::together::Conflicts;
use super::worker::Worker;
use crate::error::Result;
use crate::job::StopId;
use crate::stage::blocked_at;

/// Before any failure. A first plan should be quick, and only good enough to leave room for the rest.
const FIRST: Effort = Effort { polish: 40, search: 200, intent: Intent::Explore };
/// The search for a robot that may need its floor, which the trees have to fail on first.
const FLOOR_SEARCH: u64 = 1000;
/// Once the floor guides it, this many iterations for each node nearly always find a way if there is one. So a failure
/// adds only this share to them, and calls for another order.
const SEARCH_PER_NODE: f64 = 0.5;
const MOST_GUIDED_SEARCH: f64 = 2000.0;
const GUIDED_GROWTH: f64 = 0.15;
/// How often a leg may fail before the first try starts over: where the floor guides it, and elsewhere.
const GUIDED_FAILURES: u64 = 12;
const FAILURES: u64 = 4;
/// How often a robot that is stuck gives way to one that it has met before, and has others make room for that.
const YIELDING: f64 = 0.5;
/// A fixed order is a priority, so each robot gets about its best before the next is planned.
const PRIORITY_POLISH: u64 = 5000;
/// How often robots that keep blocking each other are planned at once; at most how many, at first; and the
/// iterations that the first such search gets.
const JOINTLY: f64 = 0.85;
const TOGETHER: usize = 4;
const JOINT_SEARCH: u64 = 3000;
/// That search is costly, and less likely to help the more robots it leaves out. Its chance falls with the square of its
/// share of the team, down to this.
const LEAST_SHARE: f64 = 0.08;
/// A robot that is not planned yet stands for about this share of a leg's duration; longer among walls, where
/// it has fewer ways out.
const GRACE: f64 = 0.15;
const WALLED_GRACE: f64 = 0.4;
/// After a failure, each pose in turn, from the last, is chosen anew with this chance.
const RECONSIDERED: f64 = 0.4;

/// What is left of the plan of a team that is under way.
#[derive(Clone)]
pub(crate) struct Earlier {
    pub routes: Routes,
    /// Whether they are complete, and known to be free.
    pub serves: bool,
    pub spare: Legs,
}

impl Worker<'_> {
    /// Tries orders until all routes are complete. `None` if the search ends first, or another thread
    /// gets there. The first try keeps as much of an `earlier` plan as still serves.
    pub fn construct(&mut self, mut earlier: Option<Earlier>) -> Result<Option<Routes>> {
        if let Some(earlier) = earlier.take_if(|earlier| earlier.serves) {
            return Ok(Some(earlier.routes));
        }
        let (team, mut conflicts, mut joint_tries) = (self.team, Conflicts::default(), 0);
        for attempt in 0u64.. {
            if self.is_over() || self.record.has_plan() {
                break;
            }
            let is_guess = attempt == 0 && self.is_first;
            let grace = self.survey.leg_time * if is_guess { self.usual_grace() } else { self.grace_share() };
            let (routes, mut spare) = earlier
                .take()
                .map_or_else(|| (team.unplanned(), Legs::new()), |earlier| (earlier.routes, earlier.spare));
            let mut draft = Draft::new(team, routes, self.first_order(is_guess), grace);
            let mut failures = vec![0; team.len()];
            while !(self.is_over() || self.record.has_plan()) || draft.next_leg().is_none() {
                self.iterations += 1;
                let Some(id) = draft.next_leg() else {
                    let Some((member, t)) = team.audit(&draft.routes)? else { return Ok(Some(draft.routes)) };
                    draft.cut_at(member, t, true)?;
                    draft.demote(member);
                    self.has_failed = true;
                    continue;
                };
                let effort = self.first_effort(id.0, attempt + failures[id.0]);
                let former = spare.remove(&id);
                let intent = if former.is_some() { Intent::Mend } else { effort.intent };
                match self.plan_leg(draft.errand(id)?, former.as_deref(), Effort { intent, ..effort })? {
                    Ok(leg) => {
                        draft.push(id.0, leg)?;
                        self.record.entries().spare.insert(id, draft.routes[id.0].legs()[id.1].clone());
                    }
                    Err(_) if self.is_over() => self.note(Setback::unfinished(id)),
                    Err(_) => {
                        (self.has_failed, failures[id.0]) = (true, failures[id.0] + 1);
                        let is_guided = team.floors.serves(id.0);
                        let allowed = attempt + if is_guided { GUIDED_FAILURES } else { FAILURES };
                        let allowed = allowed * team.job(id.0).stops.len() as u64;
                        let blockers = self.diagnose(&draft, id, &conflicts, effort)?;
                        blockers.iter().for_each(|blocker| conflicts.add(id.0, blocker.0));
                        let group = conflicts.tangle(id.0, TOGETHER + attempt as usize);
                        let share = (group.len() as f64 / team.len() as f64).powi(2).max(LEAST_SHARE);
                        if team.order.is_none()
                            && group.len() > 1
                            && !blockers.is_empty()
                            && self.random.random_bool(JOINTLY * share)
                        {
                            joint_tries += 1;
                            let effort = Effort { search: JOINT_SEARCH * joint_tries, polish: 0, ..effort };
                            if self.plan_together(&mut draft, id, &group, effort)? {
                                continue;
                            }
                        }
                        if !self.make_way(&mut draft, id, blockers)? || failures[id.0] > allowed {
                            break;
                        }
                    }
                }
            }
            draft.next_leg().into_iter().for_each(|id| self.note(Setback::unfinished(id)));
        }
        Ok(None)
    }

    pub fn grace_share(&mut self) -> f64 {
        self.usual_grace() * 4f64.powf(self.random.random_range(-1.5..1.0))
    }

    fn usual_grace(&self) -> f64 {
        if self.team.floors.has_any() { WALLED_GRACE } else { GRACE }
    }

    /// For a leg that has had this many `setbacks`.
    fn first_effort(&self, member: usize, setbacks: u64) -> Effort {
        let floor = self.team.floors.of(member);
        let guide = floor.filter(|floor| floor.has_served());
        // Where the robots are in each other's way, most legs are dropped again.
        let polish = match (self.team.order, self.has_failed || guide.is_some()) {
            (Some(_), _) => PRIORITY_POLISH,
            (None, false) => FIRST.polish,
            (None, true) => 0,
        };
        let search = match guide {
            Some(floor) => {
                let search = (SEARCH_PER_NODE * floor.nodes() as f64).min(MOST_GUIDED_SEARCH);
                (search * (1.0 + GUIDED_GROWTH * setbacks as f64)) as u64
            }
            None => floor.map_or(FIRST.search, |_| FLOOR_SEARCH) * (1 + setbacks),
        };
        Effort { polish, search, ..FIRST }
    }

    /// Robots that cannot wait come first, and then those with the longest way: the others can give way
    /// to them without delaying the last arrival.
    fn first_order(&mut self, is_guess: bool) -> Vec<usize> {
        if let Some(order) = self.team.order {
            return order.to_vec();
        }
        let starts = self.team.unplanned();
        let keys = (0..self.team.len()).map(|member| {
            let job = self.team.job(member);
            let is_pressed = !starts[member].departure(job).rests()
                || job.stops.iter().any(|stop| stop.goal.latest().is_finite());
            match is_guess {
                true => (is_pressed, self.survey.bounds[member]),
                false => (is_pressed && self.random.random(), self.random.random()),
            }
        });
        let (keys, mut order): (Vec<(bool, f64)>, Vec<_>) = (keys.collect(), (0..self.team.len()).collect());
        order.sort_by(|a, b| keys[*b].0.cmp(&keys[*a].0).then(keys[*b].1.total_cmp(&keys[*a].1)));
        order
    }

    /// Notes why a leg was not found, and gives the teammates that are in its way, each with a time.
    fn diagnose(
        &mut self,
        draft: &Draft<'_>,
        id: StopId,
        conflicts: &Conflicts,
        effort: Effort,
    ) -> Result<Vec<(usize, f64)>> {
        let rivals = conflicts
            .rivals(id.0)
            .filter(|_| self.team.order.is_none() && self.random.random_bool(YIELDING))
            .collect();
        if let Some(blockers) = self.blockers_beside(draft, id, rivals, effort)? {
            return Ok(blockers);
        }
        let alone = self.plan_alone(draft, id, effort)?;
        let blockers = alone.as_ref().map_or(Ok(Vec::new()), |way| self.blockers(draft, id, way))?;

        if alone.is_ok() || !self.is_over() {
            self.note(Setback::blocked(id, &draft.routes, alone.err(), &blockers));
        }
        Ok(blockers)
    }

    /// Undoes what may have kept a leg from being found. False if nothing is left but to start afresh.
    fn make_way(&mut self, draft: &mut Draft<'_>, id: StopId, blockers: Vec<(usize, f64)>) -> Result<bool> {
        let may_reorder = self.team.order.is_none() && !blockers.is_empty();
        if (!may_reorder || self.random.random_bool(0.3)) && self.arrive_later(draft, id)? {
            return Ok(true);
        }
        if may_reorder {
            for (blocker, t) in blockers {
                draft.cut_at(blocker, t, true)?;
                // One that is not planned yet is in the way by standing there.
                draft.grace[blocker] = self.survey.leg_time * self.grace_share();
            }
            draft.promote(id.0);
            draft.grace[id.0] *= 2.0;
        }
        Ok(may_reorder || self.reconsider(draft, id)?)
    }

    /// For a leg that no teammate holds up: drops an earlier one, so that its grasp and posture are chosen anew.
    /// The robot also lets the others go first, as one of them may take a part out of its way.
    fn reconsider(&mut self, draft: &mut Draft<'_>, (member, stop): StopId) -> Result<bool> {
        let stops = &self.team.job(member).stops;
        let mut poses = (0..=stop).rev().filter(|k| stops[*k].pose.is_some());
        let first = poses.clone().next_back();
        let Some(chosen) = poses.find(|_| self.random.random_bool(RECONSIDERED)).or(first) else {
            return Ok(false);
        };
        draft.cut((member, chosen), true)?;
        if self.team.order.is_none() && self.team.has_parts() {
            draft.demote(member);
        }
        Ok(true)
    }

    /// For a robot that found no way on from a goal where it cannot stay: drops the leg to that goal,
    /// and has it arrive after what drove it off. So it tries each span in which that goal is free.
    pub fn arrive_later(&mut self, draft: &mut Draft<'_>, (member, stop): StopId) -> Result<bool> {
        draft.not_before.remove(&(member, stop));
        if stop <= draft.routes[member].fixed() {
            return Ok(false);
        }
        let before = (member, stop - 1);
        let Errand { from, validity, .. } = draft.errand((member, stop))?;
        let Some(mut driven_off) = blocked_at(&*validity, Motion::standing(&from.q, from.t, f64::INFINITY))
        else {
            return Ok(false);
        };
        // A check names any time of contact; an earlier one leaves more spans to try.
        for _ in 0..8 {
            let sooner = Motion::standing(&from.q, from.t, from.t + 0.9 * (driven_off - from.t));
            let Some(t) = blocked_at(&*validity, sooner) else { break };
            driven_off = t;
        }
        draft.cut(before, true)?;
        draft.not_before.insert(before, driven_off);
        Ok(true)
    }
}
