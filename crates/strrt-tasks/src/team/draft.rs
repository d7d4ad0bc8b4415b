//! Routes in the making: which legs are missing, in what order they come, and when they must arrive.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::errand::Errand;
use super::members::{Routes, Team};
use super::route::Leg;
use crate::error::Result;
use crate::handling::history::Track;
use crate::job::StopId;

pub(super) struct Draft<'a> {
    team: &'a Team<'a>,
    pub routes: Routes,
    /// The members to complete, by priority.
    pub order: Vec<usize>,
    /// For how many seconds a member with legs missing is taken to stand where it is. It cannot stand
    /// for ever, since its place may be another's goal, and it needs some time to get away.
    pub grace: Vec<f64>,
    /// The latest arrival that is of use, for each member.
    pub deadlines: Vec<f64>,
    /// Goals that are to be reached later than they could be, as their robot found no way on.
    pub not_before: BTreeMap<StopId, f64>,
}

impl<'a> Draft<'a> {
    pub fn new(team: &'a Team<'a>, routes: Routes, order: Vec<usize>, grace: f64) -> Self {
        let (grace, deadlines) = (vec![grace; team.len()], vec![f64::INFINITY; team.len()]);
        Self { team, routes, order, grace, deadlines, not_before: BTreeMap::new() }
    }

    /// The first missing leg whose waits are known. As waits form no cycle, `None` means complete.
    pub fn next_leg(&self) -> Option<StopId> {
        self.order.iter().find_map(|member| self.next_leg_of(*member))
    }

    /// A member's first missing leg, if its waits are known.
    pub fn next_leg_of(&self, member: usize) -> Option<StopId> {
        let index = self.routes[member].legs().len();
        let waits = &self.team.job(member).stops.get(index)?.after;
        waits.iter().all(|waited| self.reaches(*waited).is_some()).then_some((member, index))
    }

    fn reaches(&self, (member, stop): StopId) -> Option<f64> {
        self.routes[member].reaches(stop)
    }

    /// When a goal may be reached: in its window, after those it waits for are done, and in time for
    /// those that wait for it.
    pub fn window(&self, id: StopId) -> (f64, f64) {
        let stop = self.team.job(id.0).stops.get(id.1).expect("a goal of this member");
        let done = stop.after.iter().filter_map(|&(member, index)| {
            Some(self.reaches((member, index))? + self.team.job(member).stops[index].dwell)
        });
        let due = stop.waiters.iter().filter_map(|waiter| Some(self.reaches(*waiter)? - stop.dwell));
        let earliest = done.chain(self.not_before.get(&id).copied()).fold(stop.goal.earliest(), f64::max);
        (earliest, due.fold(stop.goal.latest(), f64::min))
    }

    pub fn tracks(&self) -> Vec<Track<'_>> {
        self.team.tracks(&self.routes, |member| self.grace[member])
    }

    /// A member's next leg, among the others as they are planned now.
    pub fn errand(&self, id: StopId) -> Result<Errand<'a>> {
        Ok(Errand { due: self.deadlines[id.0], ..self.errand_among(id, |other| other != id.0)? })
    }

    /// A member's next leg, among those of the others that are `shown`, and the fixed links of all.
    pub fn errand_among(&self, id: StopId, shown: impl Fn(usize) -> bool) -> Result<Errand<'a>> {
        let ((robot, job), surroundings) =
            (self.team.members[id.0], self.team.surroundings(&self.tracks(), shown)?);
        let validity = job.constraints(id.1).over(surroundings.open(robot, id)?.boxed());
        let (from, window) = (self.routes[id.0].departure(job), self.window(id));
        Ok(Errand { id, robot, job, from, window, due: f64::INFINITY, surroundings, validity, rival: None })
    }

    pub fn push(&mut self, member: usize, leg: Leg) -> Result<()> {
        let legs = self.routes[member].legs().iter().cloned().chain([Arc::new(leg)]).collect();
        self.routes[member] = Arc::new(self.routes[member].with_legs(self.team.job(member), legs)?);
        Ok(())
    }

    /// Drops the legs to this goal and the member's later ones, those that need their parts, and with
    /// `waiters` all that wait for them. Each member that loses a leg joins the order, at its end.
    /// Committed legs stay.
    pub fn cut(&mut self, from: StopId, waiters: bool) -> Result<()> {
        let mut pending = vec![from];
        while let Some((member, stop)) = pending.pop() {
            let (job, legs) = (self.team.job(member), self.routes[member].legs());
            let stop = stop.max(self.routes[member].fixed());
            let Some(dropped) = job.stops.get(stop..legs.len()).filter(|dropped| !dropped.is_empty()) else {
                continue;
            };
            pending.extend(dropped.iter().filter(|_| waiters).flat_map(|stop| &stop.waiters));
            pending.extend(dropped.iter().flat_map(|stop| &stop.ties.heirs));
            self.routes[member] = Arc::new(self.routes[member].with_legs(job, legs[..stop].to_vec())?);
            if !self.order.contains(&member) {
                self.order.push(member);
            }
        }
        Ok(())
    }

    /// Drops the legs of `member` that end after `t`, or else its last, which holds it in place.
    pub fn cut_at(&mut self, member: usize, t: f64, waiters: bool) -> Result<()> {
        let legs = self.routes[member].legs();
        let stop = legs.partition_point(|leg| leg.end_time() < t).min(legs.len().saturating_sub(1));
        self.cut((member, stop), waiters)
    }

    /// Gives `member` the lowest priority.
    pub fn demote(&mut self, member: usize) {
        self.order.retain(|other| *other != member);
        self.order.push(member);
    }

    /// Gives `member` the highest priority.
    pub fn promote(&mut self, member: usize) {
        self.order.retain(|other| *other != member);
        self.order.insert(0, member);
    }
}
