//! ST-RRT*, as published and as improved.

mod conditional_sampling;
mod exchange;
mod extension;
mod goal_expansion;
mod least_motion;
mod pruning;
mod restart;
mod rewiring;
mod search;
mod settings;
mod solution;
#[cfg(test)]
mod tests;
mod trees;
mod variant;
mod worker;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

pub use settings::Settings;
use spacetime_core::{Problem, Trajectory, Validity};

use self::exchange::Exchange;
use self::worker::Worker;
use crate::context::{Call, Context};
use crate::error::Error;
use crate::floor::{Floor, Pilot};
use crate::goals::Goals;
use crate::incumbent::Incumbent;
use crate::outcome::{Improvement, Outcome, Status};
use crate::planner::{Planner, Sealed, TreeNode};
use crate::random::Random;
use crate::task::Task;
use crate::termination::Termination;

/// Space-time RRT*: finds the earliest arrival, given time, with no bound on it.
///
/// See the [crate documentation](crate) for an example.
#[derive(Debug)]
pub struct StRrtStar<V> {
    task: Task,
    validity: V,
    settings: Settings,
    best: Incumbent,
    /// One for each thread, from the first call on; the first is the calling thread's.
    workers: Vec<Worker>,
    /// Why no plan can exist, with a lower bound.
    refusal: Option<(Status, f64)>,
    /// Until the first call.
    given: Given,
    seconds: f64,
    iterations: u64,
}

/// What the caller knows beside the problem.
#[derive(Debug, Default)]
struct Given {
    plan: Option<Trajectory>,
    floor: Option<Arc<Floor>>,
}

impl<V: Validity> StRrtStar<V> {
    /// Fails if a setting is out of range, or the goal is to be held in a world that never settles.
    /// Nothing is checked for collision before the first call to [`Planner::solve`].
    pub fn new(problem: Problem, validity: V, settings: Settings) -> Result<Self, Error> {
        settings.validate()?;
        let (task, best) = (Task::new(&problem, &validity)?, Incumbent::new());
        Ok(Self {
            task,
            validity,
            settings,
            best,
            workers: Vec::new(),
            refusal: None,
            given: Given::default(),
            seconds: 0.0,
            iterations: 0,
        })
    }
}

impl<V: Validity> Sealed for StRrtStar<V> {}

impl<V: Validity> Planner for StRrtStar<V> {
    fn solve_with(
        &mut self,
        stop: &Termination,
        on_plan: &mut dyn FnMut(&Improvement, &Trajectory),
    ) -> Outcome {
        let (task, validity, best) = (&self.task, &self.validity, &self.best);
        let call = Call {
            task,
            validity,
            best,
            stop,
            began: Instant::now(),
            seconds_before: self.seconds,
            abandoned: false.into(),
        };
        self.refusal.take_if(|(status, _)| *status == Status::Timeout);
        if self.refusal.is_none() {
            match run(&call, &self.settings, (&mut self.workers, &mut self.given), on_plan) {
                Ok(iterations) => self.iterations += iterations,
                Err(refusal) => self.refusal = Some(refusal),
            }
        }
        self.seconds = call.seconds();
        let bounds = self.workers.iter().map(|worker| worker.goals.lower_bound());
        let (failure, lower_bound) =
            self.refusal.clone().unwrap_or((Status::Timeout, bounds.fold(task.start.t, f64::max)));
        best.outcome(task, failure, lower_bound, self.iterations)
    }

    fn go_on_from(&mut self, plan: &Trajectory) {
        self.given.plan = Some(plan.clone());
    }

    fn use_floor(&mut self, floor: Arc<Floor>) {
        self.given.floor = self.settings.guided_steps.then_some(floor);
    }

    /// The main search's trees on the calling thread.
    fn trees(&self) -> Vec<TreeNode> {
        let mut nodes = Vec::new();
        if let Some(worker) = self.workers.first() {
            worker.main.trees.start.export(&mut nodes);
            worker.main.trees.goal.export(&mut nodes);
        }
        nodes
    }
}

/// Runs one call on all its threads, and returns the iterations done.
fn run(
    call: &Call<'_>,
    settings: &Settings,
    (workers, given): (&mut Vec<Worker>, &mut Given),
    on_plan: &mut dyn FnMut(&Improvement, &Trajectory),
) -> Result<u64, (Status, f64)> {
    let random =
        workers.first().map_or_else(|| Random::new(settings.seed, 0), |worker| worker.random.clone());
    let mut cx = Context::new(call, random, Some(on_plan));
    if workers.is_empty() {
        let goals = Goals::new(&mut cx)?;
        workers.push(Worker::new(&cx, settings, goals, cx.random.clone()));
        workers[0].pilot = given.floor.take().map(Pilot::new);
        given.plan.take().into_iter().for_each(|plan| workers[0].try_given(&mut cx, &plan));
        workers[0].try_directly(&mut cx);
    }
    cx.good_enough = workers[0].goals.good_enough(&cx);
    let threads = if cx.is_over() { 1 } else { settings.threads };
    for stream in workers.len()..threads {
        workers.push(workers[0].partner(&cx, Random::new(settings.seed, stream)));
    }

    let exchange = (threads > 1 && settings.variant.defers_rewiring).then(Exchange::default);
    let exchange = exchange.as_ref();
    let (own, others) = workers[..threads].split_at_mut(1);
    let iterations = std::thread::scope(|scope| {
        // A thread that the system refuses leaves its share to the others.
        let spawned = others.iter_mut().filter_map(|worker| {
            let work = move || work(worker, &mut Context::new(call, worker.random.clone(), None), exchange);
            std::thread::Builder::new().spawn_scoped(scope, work).ok()
        });
        let spawned: Vec<_> = spawned.collect();
        let own = work(&mut own[0], &mut cx, exchange);
        let join = |thread: std::thread::ScopedJoinHandle<'_, u64>| {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        own + spawned.into_iter().map(join).sum::<u64>()
    });
    cx.announce();
    workers[0].finish(&mut cx);
    cx.announce();
    Ok(iterations)
}

fn work(worker: &mut Worker, cx: &mut Context<'_>, exchange: Option<&Exchange>) -> u64 {
    struct AbandonOnPanic<'a>(&'a AtomicBool);
    impl Drop for AbandonOnPanic<'_> {
        fn drop(&mut self) {
            self.0.fetch_or(std::thread::panicking(), Ordering::Relaxed);
        }
    }
    let _guard = AbandonOnPanic(&cx.call.abandoned);
    worker.run(cx, exchange);
    worker.random = cx.random.clone();
    cx.iterations
}
