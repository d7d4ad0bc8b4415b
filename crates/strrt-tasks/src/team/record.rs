//! The routes that the threads share, and the rule by which others replace them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use strrt_planner::Improvement;

use super::draft::Draft;
use super::members::{Legs, Routes, Team};
use super::setback::Setback;
use super::survey::Survey;
use crate::error::Result;

/// With this power of each arrival, a sum is ruled by the latest few.
const STEEPNESS: i32 = 8;
/// Earlier goals on the way count for this much beside a robot's last: they may let another go sooner.
const ON_THE_WAY: f64 = 1e-3;
/// What motion counts for beside time, so that of equally early routes the calmer is kept.
pub(super) const MOTION: f64 = 0.01;

/// Steps for each robot in the first round, which takes only gains.
const FIRST_ROUND: u64 = 10;

/// What a step is meant to lower.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// The arrivals at and near the last; those near it are what lets the last one fall next. A step
    /// is also taken if it makes them later by less than this many seconds, to leave a local optimum.
    Last { leeway: f64 },
    /// The sum of arrivals, with the last no later than it is.
    Sum,
}

#[derive(Default)]
pub(super) struct Record {
    has_plan: AtomicBool,
    /// Set once every robot meets its bound, or a thread has left.
    pub is_closed: AtomicBool,
    entries: Mutex<Entries>,
}

#[derive(Default)]
pub(super) struct Entries {
    /// What the search goes on from. It may be worse than the best.
    pub current: Routes,
    /// The earliest last arrival, and then the least sum.
    pub best: Routes,
    pub improvements: Vec<Improvement>,
    pub setback: Option<Setback>,
    /// For a team that is under way: the latest leg to each goal, while there is no plan.
    pub spare: Legs,
    /// Steps of improvement begun, on all threads.
    steps: u64,
}

impl Record {
    pub fn entries(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_plan(&self) -> bool {
        self.has_plan.load(Relaxed)
    }

    /// Begins a step: the routes to go on from, and how hot the search is, from 1 to 0. It runs in
    /// rounds of doubling length, as the budget may end at any time. Each cools down, and then
    /// finishes the best routes.
    pub fn begin_step(&self) -> (Routes, f64) {
        let mut entries = self.entries();
        let unit = FIRST_ROUND * entries.current.len() as u64;
        let step = unit + entries.steps;
        let round = unit << (step / unit).ilog2();
        let (done, cooling) = (step - round, if round == unit { 0 } else { round * 4 / 5 });
        entries.steps += 1;
        if done == cooling {
            entries.current = entries.best.clone();
        }
        (entries.current.clone(), cooling.saturating_sub(done) as f64 / cooling.max(1) as f64)
    }

    /// Takes complete `routes` if they are a gain. They were made from `old`, which is empty for
    /// routes made from nothing.
    pub fn offer(
        &self,
        (team, survey): (&Team<'_>, &Survey),
        (old, routes): (&Routes, Routes),
        aim: Aim,
        began: Instant,
    ) -> Result<()> {
        let mut entries = self.entries();
        let Some(routes) = merged(team, old, routes, &entries.current)? else { return Ok(()) };
        if self.has_plan()
            && (!is_gain(team, &routes, &entries.current, aim) || team.audit(&routes)?.is_some())
        {
            return Ok(());
        }
        let arrival = last(&routes);
        if !self.has_plan() || arrival < last(&entries.best) {
            entries.improvements.push(Improvement::new(began.elapsed().as_secs_f64(), arrival));
            entries.best.clone_from(&routes);
        } else if arrival == last(&entries.best) && sum(team, &routes) <= sum(team, &entries.best) {
            entries.best.clone_from(&routes);
        }
        let is_done =
            routes.iter().zip(&survey.bounds).all(|(route, bound)| survey.meets(route.arrival(), *bound));
        entries.current = routes;
        self.has_plan.store(true, Relaxed);
        self.is_closed.fetch_or(is_done, Relaxed);
        Ok(())
    }
}

fn last(routes: &Routes) -> f64 {
    routes.iter().map(|route| route.arrival()).fold(f64::NEG_INFINITY, f64::max)
}

/// In seconds since the earliest start.
fn arrivals<'a>(team: &'a Team<'_>, routes: &'a Routes) -> impl Iterator<Item = f64> {
    routes.iter().map(|route| route.arrival() - team.begin)
}

/// The mean of the robots' motions, as seconds of delay.
fn motion(routes: &Routes) -> f64 {
    MOTION * routes.iter().map(|route| route.motion()).sum::<f64>() / routes.len() as f64
}

fn sum(team: &Team<'_>, routes: &Routes) -> f64 {
    arrivals(team, routes).sum::<f64>() / team.len() as f64 + motion(routes)
}

fn is_gain(team: &Team<'_>, new: &Routes, old: &Routes, aim: Aim) -> bool {
    let mut changes = team.order.iter().copied().flatten().map(|i| new[*i].arrival() - old[*i].arrival());
    // In a fixed order no robot gives way to one that comes after it.
    if changes.find(|change| *change != 0.0).is_some_and(|change| change > 0.0) {
        return false;
    }
    let scale = (last(old) - team.begin).max(1e-9);
    let cost = |routes: &Routes, power: i32| {
        let powers = arrivals(team, routes).map(|arrival| (arrival / scale).powi(power));
        let legs = routes.iter().flat_map(|route| route.legs()).map(|leg| leg.end_time() - team.begin);
        let mean = (powers.sum::<f64>() / team.len() as f64).powf(1.0 / f64::from(power));
        scale * mean + ON_THE_WAY * legs.sum::<f64>() / team.stops.len() as f64 + motion(routes)
    };
    match aim {
        Aim::Last { leeway } if leeway > 0.0 => cost(new, STEEPNESS) < cost(old, STEEPNESS) + leeway,
        Aim::Last { .. } => {
            (last(new) < last(old) && last(new) - last(old) < motion(old) - motion(new))
                || (last(new) <= last(old) && cost(new, STEEPNESS) < cost(old, STEEPNESS))
        }
        Aim::Sum => last(new) <= last(old) && cost(new, 1) < cost(old, 1),
    }
}

/// `new` with what other threads have changed since `old`, if the two sets of changes agree.
fn merged(team: &Team<'_>, old: &Routes, mut new: Routes, current: &Routes) -> Result<Option<Routes>> {
    let (own, rest): (Vec<_>, Vec<_>) = (0..old.len()).partition(|&i| !Arc::ptr_eq(&old[i], &new[i]));
    let theirs: Vec<_> = rest.into_iter().filter(|&i| !Arc::ptr_eq(&old[i], &current[i])).collect();
    if theirs.is_empty() {
        return Ok(Some(new));
    }
    // What one robot does with a part shapes the others' legs.
    if team.has_parts() {
        return Ok(None);
    }
    theirs.iter().for_each(|&i| new[i] = current[i].clone());
    let draft = Draft::new(team, new, Vec::new(), 0.0);
    let tracks = draft.tracks();
    let changed = team.teammates(team.cell.vacant.clone(), &tracks, |other| theirs.contains(&other))?;
    for (member, track) in own.into_iter().map(|member| (member, &tracks[member])) {
        let keeps_waits = track.marks.iter().enumerate().all(|(stop, marks)| {
            let (earliest, latest) = draft.window((member, stop));
            (earliest..=latest).contains(&marks.arrives)
        });
        let motion =
            track.trajectory.motion().during(track.trajectory.start_time().max(team.begin), track.gone_at);
        if !keeps_waits || changed.open(track.robot, (member, 0))?.boxed().check(motion).is_err() {
            return Ok(None);
        }
    }
    Ok(Some(draft.routes))
}
