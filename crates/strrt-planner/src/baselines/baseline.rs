//! What the baselines share.

use std::time::Instant;

use spacetime_core::{Problem, Validity};

use super::region::Region;
use super::settings::BaselineSettings;
use crate::context::{Call, Context, OnPlan};
use crate::error::Error;
use crate::incumbent::Incumbent;
use crate::outcome::{Outcome, Status};
use crate::random::Random;
use crate::task::Task;
use crate::termination::Termination;

/// All of a baseline but its trees: the problem, the clock and the best plan.
#[derive(Debug)]
pub struct Baseline<V> {
    pub task: Task,
    validity: V,
    pub settings: BaselineSettings,
    best: Incumbent,
    random: Random,
    /// From the first call on. `Err` is why there is nothing to search, with a lower bound.
    region: Option<Result<Region, (Status, f64)>>,
    seconds: f64,
    iterations: u64,
}

impl<V: Validity> Baseline<V> {
    pub fn new(problem: &Problem, validity: V, settings: BaselineSettings) -> Result<Self, Error> {
        settings.validate(problem)?;
        Ok(Self {
            task: Task::new(problem, &validity)?,
            random: Random::new(settings.seed, 0),
            best: Incumbent::new(),
            region: None,
            seconds: 0.0,
            iterations: 0,
            validity,
            settings,
        })
    }

    /// One call, in which `search` runs unless the answer is known without it.
    pub fn solve(
        &mut self,
        stop: &Termination,
        on_plan: OnPlan<'_>,
        search: impl FnOnce(&mut Context<'_>, &mut Region),
    ) -> Outcome {
        let (task, validity, best) = (&self.task, &self.validity, &self.best);
        let (began, abandoned) = (Instant::now(), false.into());
        let call = Call { task, validity, best, stop, began, seconds_before: self.seconds, abandoned };
        let mut cx = Context::new(&call, self.random.clone(), Some(on_plan));
        self.region.take_if(|region| matches!(region, Err((Status::Timeout, _))));
        let (failure, lower_bound) =
            match self.region.get_or_insert_with(|| Region::new(&mut cx, &self.settings)) {
                Ok(region) => {
                    cx.good_enough = region.goals.good_enough(&cx);
                    search(&mut cx, region);
                    (Status::Timeout, region.goals.lower_bound())
                }
                Err(refusal) => refusal.clone(),
            };
        cx.announce();
        self.iterations += cx.iterations;
        (self.random, self.seconds) = (cx.random.clone(), call.seconds());
        best.outcome(task, failure, lower_bound, self.iterations)
    }
}
