//! The threads of a team's search, and the plan that comes of them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use strrt_planner::{Improvement, Status, Termination};

use super::construct::Earlier;
use super::members::{Legs, Routes, Team};
use super::record::{Aim, Record};
use super::survey::Survey;
use super::worker::Worker;
use crate::calm::before_calming;
use crate::cell::Cell;
use crate::error::{Error, Result};
use crate::failure::Failure;
use crate::floors::Floors;
use crate::planners::PlanOptions;
use crate::solution::Solution;

impl<'a> Worker<'a> {
    /// Searches until the call is over, by the conditions `later` once there is a plan, and returns the iterations done.
    fn run(
        &mut self,
        earlier: Option<Earlier>,
        later: &'a Termination,
        after_step: &mut dyn FnMut(),
    ) -> Result<u64> {
        struct CloseOnPanic<'a>(&'a AtomicBool);
        impl Drop for CloseOnPanic<'_> {
            fn drop(&mut self) {
                self.0.fetch_or(std::thread::panicking(), Relaxed);
            }
        }
        let (record, context) = (self.record, (self.team, self.survey));
        let _guard = CloseOnPanic(&record.is_closed);
        if let Some(routes) = self.construct(earlier)? {
            record.offer(context, (&Vec::new(), routes), Aim::Last { leeway: 0.0 }, self.began)?;
        }
        (self.has_failed, self.stop) = (true, later);
        loop {
            after_step();
            if self.is_over() {
                return Ok(self.iterations);
            }
            self.iterations += 1;
            let (old, heat) = record.begin_step();
            if let Some((routes, aim)) = self.improve(&old, heat)? {
                record.offer(context, (&old, routes), aim, self.began)?;
            }
        }
    }
}

/// As [`Cell::plan`], for several robots or several goals.
pub(crate) fn plan(
    cell: &Cell,
    options: &PlanOptions,
    stop: &Termination,
    on_plan: &mut dyn FnMut(Improvement),
) -> Result<Solution> {
    let (began, team) = (Instant::now(), Team::new(cell, Floors::new(cell)?)?);
    search(&team, None, (options, stop, began), on_plan).map(|found| found.solution)
}

/// What a search ends with.
pub(crate) struct Found {
    pub solution: Solution,
    /// Empty where there is no plan.
    pub routes: Routes,
    /// The legs that it found on the way.
    pub spare: Legs,
}

/// Searches in a call that began at `began`.
pub(crate) fn search(
    team: &Team<'_>,
    earlier: Option<&Earlier>,
    (options, stop, began): (&PlanOptions, &Termination, Instant),
    on_plan: &mut dyn FnMut(Improvement),
) -> Result<Found> {
    let record = Record::default();
    if !(1..=1024).contains(&options.threads) {
        return Err(Error::at("threads", format!("{} is not from 1 to 1024", options.threads)));
    }
    let survey = match Survey::new(team, options)? {
        Ok(survey) => survey,
        Err(failure) => {
            return Ok(Found {
                solution: Solution::refusal(failure, began),
                routes: Vec::new(),
                spare: Legs::new(),
            });
        }
    };
    let calms = options.calms(stop) && !team.is_under_way();
    let later = if calms { before_calming(stop, team.len()) } else { stop.clone() };
    let work = |stream: usize, after_step: &mut dyn FnMut()| {
        let seed = options.seed ^ (stream as u64).rotate_left(32);
        let mut worker = Worker {
            team,
            survey: &survey,
            options,
            record: &record,
            stop,
            began,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            iterations: 0,
            is_first: stream == 0,
            has_failed: false,
            alone: vec![f64::INFINITY; team.len()],
        };
        worker
            .run(earlier.cloned(), &later, after_step)
            .inspect_err(|_| record.is_closed.store(true, Relaxed))
    };
    let mut told = 0;
    let mut announce = || {
        let news = record.entries().improvements[told..].to_vec();
        told += news.len();
        news.into_iter().for_each(&mut *on_plan);
    };
    let iterations = std::thread::scope(|scope| {
        // A thread that the system refuses leaves its share to the others.
        let spawn =
            |stream| std::thread::Builder::new().spawn_scoped(scope, move || work(stream, &mut || {})).ok();
        let others: Vec<_> = (1..options.threads).filter_map(spawn).collect();
        let own = work(0, &mut announce);
        let others = others
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        others.chain([own]).sum::<Result<u64>>()
    })?;
    announce();

    let mut entries = std::mem::take(&mut *record.entries());
    if calms && !entries.best.is_empty() {
        entries.best = team.calm(entries.best, (options.seed, stop, began))?;
    }
    let (robots, seconds) = (team.plans(&entries.best), began.elapsed().as_secs_f64());
    let failure = match entries.setback {
        _ if !robots.is_empty() => None,
        Some(setback) => Some(setback.explain(team)?),
        None => Some(Failure::of_search(&Status::Timeout)),
    };
    let (lower_bound, iterations) = (Some(survey.lower_bound()), Some(iterations));
    let solution =
        Solution { robots, failure, lower_bound, seconds, iterations, improvements: entries.improvements };
    Ok(Found { solution, routes: entries.best, spare: entries.spare })
}
