//! Routes in the making: which legs are missing, in what order they come, and when they must arrive.

use std::collections::BTreeMap;
use std::sync::Arc;

use spacetime_core::{Trajectory, Validity};

use super::members::{Routes, Team};
use super::route::Route;
use crate::error::Result;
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
    /// Goals that are to be reached later than they could be, as that stranded their robot.
    pub not_before: BTreeMap<StopId, f64>,
}

impl<'a> Draft<'a> {
    pub fn new(team: &'a Team<'a>, routes: Routes, order: Vec<usize>, grace: f64) -> Self {
        let (grace, deadlines) = (vec![grace; team.len()], vec![f64::INFINITY; team.len()]);
        Self { team, routes, order, grace, deadlines, not_before: BTreeMap::new() }
    }

    /// The first missing leg whose waits are known. As waits form no cycle, `None` means complete.
    pub fn next_leg(&self) -> Option<StopId> {
        let mut next = self.order.iter().map(|&member| (member, self.routes[member].legs().len()));
        next.find(|&(member, stop)| {
            let stop = self.team.job(member).stops.get(stop);
            stop.is_some_and(|stop| stop.after.iter().all(|waited| self.reaches(*waited).is_some()))
        })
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

    /// What is free for `member` among the others as they are planned now.
    pub fn validity(&self, member: usize) -> Result<Box<dyn Validity + Send>> {
        let others = self.routes.iter().enumerate().map(|(other, route)| {
            let job = self.team.job(other);
            let gone_at = match route.is_complete(job) {
                true => route.gone_at(job),
                false => route.departure(job).t() + self.grace[other],
            };
            (other, &**route, gone_at)
        });
        self.team.validity(member, others)
    }

    pub fn push(&mut self, member: usize, leg: Trajectory) -> Result<()> {
        let legs = self.routes[member].legs().iter().cloned().chain([leg]).collect();
        self.routes[member] = Arc::new(Route::of(self.team.job(member), legs)?);
        Ok(())
    }

    /// Drops the legs to this goal and the member's later ones, and with `waiters` all that wait for
    /// them. Each member that loses a leg joins the order, at its end.
    pub fn cut(&mut self, from: StopId, waiters: bool) -> Result<()> {
        let mut pending = vec![from];
        while let Some((member, stop)) = pending.pop() {
            let (job, legs) = (self.team.job(member), self.routes[member].legs());
            let Some(dropped) = job.stops.get(stop..legs.len()).filter(|dropped| !dropped.is_empty()) else {
                continue;
            };
            pending.extend(dropped.iter().filter(|_| waiters).flat_map(|stop| &stop.waiters));
            self.routes[member] = Arc::new(Route::of(job, legs[..stop].to_vec())?);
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

    /// Gives `member` the highest priority.
    pub fn promote(&mut self, member: usize) {
        self.order.retain(|other| *other != member);
        self.order.insert(0, member);
    }
}
