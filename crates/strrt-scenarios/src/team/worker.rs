//! The threads of a team's search, and the plan that comes of them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use strrt_planner::{Improvement, Status, Termination};

use super::Team;
use super::failure::Failure;
use super::record::{Aim, Record};
use super::survey::Survey;
use crate::error::{Error, Result};
use crate::{Plan, PlanOptions, PlanStatus, RobotPlan, Scene};

/// What one thread works with.
pub(super) struct Worker<'a> {
    pub team: &'a Team<'a>,
    pub survey: &'a Survey,
    pub options: &'a PlanOptions,
    pub record: &'a Record,
    stop: &'a Termination,
    began: Instant,
    pub random: Xoshiro256PlusPlus,
    /// Those of the legs' searches, and one for each leg and step, so that every loop ends.
    pub iterations: u64,
    /// Whether this is the calling thread.
    pub is_first: bool,
    /// Whether the obvious choices have been tried.
    pub has_failed: bool,
}

impl Worker<'_> {
    pub fn is_over(&self) -> bool {
        self.stop.is_met(self.iterations, self.record.has_plan())
            || self.stop.is_interrupted(self.began)
            || self.record.is_closed.load(Relaxed)
    }

    /// At most `count` of the iterations that are left, in the time that is left.
    pub fn share(&self, count: u64) -> Termination {
        self.stop.remainder(self.began, self.iterations).or_iterations(count)
    }

    /// Keeps the latest failure, unless it says less than the one before.
    pub fn note(&self, failure: Failure) {
        let known = &mut self.record.entries().failure;
        if failure.is_telling() || !known.as_ref().is_some_and(Failure::is_telling) {
            *known = Some(failure);
        }
    }

    /// Searches until the call is over, and returns the iterations done.
    fn run(&mut self, after_step: &mut dyn FnMut()) -> Result<u64> {
        struct CloseOnPanic<'a>(&'a AtomicBool);
        impl Drop for CloseOnPanic<'_> {
            fn drop(&mut self) {
                self.0.fetch_or(std::thread::panicking(), Relaxed);
            }
        }
        let (record, context) = (self.record, (self.team, self.survey));
        let _guard = CloseOnPanic(&record.is_closed);
        if let Some(routes) = self.construct()? {
            record.offer(context, (&Vec::new(), routes), Aim::Last { leeway: 0.0 }, self.began)?;
        }
        self.has_failed = true;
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

/// As [`Scene::plan`], for several robots or several goals.
pub(crate) fn plan(
    scene: &Scene,
    options: &PlanOptions,
    stop: &Termination,
    on_plan: &mut dyn FnMut(Improvement),
) -> Result<Plan> {
    let (began, team, record) = (Instant::now(), Team::new(scene)?, Record::default());
    if !(1..=1024).contains(&options.threads) {
        return Err(Error::at("threads", format!("{} is not from 1 to 1024", options.threads)));
    }
    let survey = match Survey::new(scene, &team, options)? {
        Ok(survey) => survey,
        Err((status, reason)) => return Ok(scene.refusal(status, reason, began)),
    };
    let work = |stream: usize, after_step: &mut dyn FnMut()| {
        let seed = options.seed ^ (stream as u64).rotate_left(32);
        let mut worker = Worker {
            team: &team,
            survey: &survey,
            options,
            record: &record,
            stop,
            began,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            iterations: 0,
            is_first: stream == 0,
            has_failed: false,
        };
        worker.run(after_step).inspect_err(|_| record.is_closed.store(true, Relaxed))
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

    let entries = std::mem::take(&mut *record.entries());
    let robots = team.members.iter().zip(&entries.best).map(|((robot, _), route)| {
        let part = RobotPlan::new(robot.name(), robot.joint_names(), route.trajectory().clone());
        part.with_goal_times(route.legs().iter().map(|leg| leg.end_time()).filter(|_| route.legs().len() > 1))
    });
    let mut plan = Plan::new(robots);
    plan.planning_seconds = Some(began.elapsed().as_secs_f64());
    if plan.status != PlanStatus::Solved {
        plan.reason =
            Some(entries.failure.map_or(Ok(Status::Timeout.to_string()), |failure| failure.describe(&team))?);
    }
    Ok(Plan {
        lower_bound: Some(survey.lower_bound().min(plan.arrival_time.unwrap_or(f64::INFINITY))),
        load_seconds: Some(scene.load_seconds()),
        iterations: Some(iterations),
        improvements: entries.improvements,
        ..plan
    })
}
