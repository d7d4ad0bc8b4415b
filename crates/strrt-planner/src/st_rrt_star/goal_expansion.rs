//! Progressive goal region expansion: the paper's Algorithms 2 to 4.

use super::settings::Settings;
use super::variant::GoalTimes;
use crate::context::Context;
use crate::goals::Goals;
use crate::path::Point;
use crate::task::Task;

/// No range of goal times grows past this many times the least duration.
const WIDEST: f64 = 1e12;
/// Ranges multiply the duration since the start, and need one even if the start is the goal: this share of
/// the time to cross the space.
pub const LEAST_DURATION: f64 = 1.0 / 64.0;
/// The share of that time which a goal of unknown distance is taken to need.
const GUESSED_DURATION: f64 = 0.125;
/// The default first tries the lower bound itself, which is often reached.
const FIRST_RANGE: f64 = 1.0;

/// The paper's `B`.
#[derive(Clone, Debug)]
pub struct BoundVariables {
    goal_times: GoalTimes,
    /// Multiples of the least duration since the start.
    pub time_range: f64,
    pub new_time_range: f64,
    batch_size: f64,
    samples_in_batch: u64,
    total_samples: u64,
    /// The chance to sample the old range of times, not the new one.
    pub batch_probability: f64,
    pub goals: Apexes,
    pub new_goals: Apexes,
}

/// Goal states, less those whose cone lies within another's.
#[derive(Clone, Debug, Default)]
pub struct Apexes(pub Vec<(Vec<f64>, f64)>);

impl Apexes {
    /// Bounds the work in each sample when goals come from a region or a sampler.
    const MOST: usize = 64;

    pub fn add(&mut self, task: &Task, q: &[f64], t: f64) {
        let holds = |(outer, late): (&[f64], f64), (inner, early): (&[f64], f64)| {
            task.space.travel_time(inner, outer) <= late - early
        };
        if !self.0.iter().any(|apex| holds((&apex.0, apex.1), (q, t))) {
            self.0.retain(|apex| !holds((q, t), (&apex.0, apex.1)));
            self.0.drain(..self.0.len().saturating_sub(Self::MOST));
            self.0.push((q.to_vec(), t));
        }
    }
}

impl BoundVariables {
    /// Algorithm 2.
    pub fn new(settings: &Settings) -> Self {
        let goal_times = settings.variant.goal_times;
        let time_range = match goal_times {
            GoalTimes::Uniform => settings.range_factor,
            GoalTimes::EarlyFirst => FIRST_RANGE,
        };
        Self {
            goal_times,
            time_range,
            new_time_range: time_range,
            batch_size: settings.initial_batch_size as f64,
            samples_in_batch: 0,
            total_samples: 0,
            batch_probability: 1.0,
            goals: Apexes::default(),
            new_goals: Apexes::default(),
        }
    }

    /// Counts a sample whether or not a tree could use it, so that the range grows even while every
    /// extension is trapped.
    pub fn count_sample(&mut self) {
        self.samples_in_batch += 1;
        self.total_samples += 1;
    }

    /// Algorithm 3, for unbounded time.
    pub fn update_goal_region(&mut self, task: &Task, settings: &Settings, t_max: f64) {
        if (self.samples_in_batch as f64) < self.batch_size
            || self.fixed_bound(task, t_max).is_some()
            || self.new_time_range > WIDEST
        {
            return;
        }
        let Settings { range_factor, sample_ratio, weighted_batches, .. } = *settings;
        self.time_range = self.new_time_range;
        self.new_time_range *= range_factor;
        self.batch_size = (range_factor - 1.0) * self.total_samples as f64 / sample_ratio;
        self.batch_probability = if weighted_batches { 1.0 - sample_ratio } else { 1.0 } / range_factor;
        self.samples_in_batch = 0;
        self.merge_batches(task);
    }

    /// Makes the new goals old ones.
    pub fn merge_batches(&mut self, task: &Task) {
        for (q, t) in self.new_goals.0.drain(..) {
            self.goals.add(task, &q, t);
        }
    }

    /// Whether a range of times that is being sampled has no goal yet.
    pub fn lacks_goal(&self) -> bool {
        self.new_goals.0.is_empty() && (self.goals.0.is_empty() || self.batch_probability < 1.0)
    }

    pub fn forget_goals(&mut self) {
        (self.goals, self.new_goals) = Default::default();
    }

    /// The time up to which goal times are drawn, if it is fixed.
    fn fixed_bound(&self, task: &Task, t_max: f64) -> Option<f64> {
        let latest = t_max.min(task.goal.latest());
        (if self.goal_times == GoalTimes::Uniform { latest } else { t_max }).is_finite().then_some(latest)
    }

    /// The old or the new range of times for a goal that can be reached at `earliest`.
    fn times(&self, task: &Task, t_max: f64, is_old: bool, earliest: f64) -> (f64, f64) {
        let (latest, duration) =
            (task.goal.latest(), (earliest - task.start.t).max(LEAST_DURATION * task.diameter));
        let [old, new] = [self.time_range, self.new_time_range].map(|range| task.start.t + duration * range);
        match self.fixed_bound(task, t_max) {
            Some(bound) => (earliest, bound),
            None if is_old || old >= latest => (earliest, old.min(latest)),
            None => (old, new.min(latest)),
        }
    }

    /// Algorithm 4: writes a random goal state that is safe, and tells whether it is of the old range.
    pub fn sample_goal(
        &self,
        cx: &mut Context<'_>,
        goals: &mut Goals,
        t_max: f64,
        into: &mut Point,
    ) -> Option<bool> {
        let (task, has_old_goal) = (cx.task, !self.goals.0.is_empty());
        let is_old = self.batch_probability >= 1.0
            || (cx.random.chance(self.batch_probability) && !(has_old_goal && self.new_goals.0.is_empty()));
        let latest = t_max.min(task.goal.latest());
        // A goal that moves needs its time before its configuration, whose distance is then a guess.
        let guess = goals.first_chance().max((task.start.t + GUESSED_DURATION * task.diameter).min(latest));
        let (low, high) = self.times(task, t_max, is_old, guess);
        let when = match self.goal_times {
            GoalTimes::EarlyFirst if self.total_samples == 0 => goals.first_chance(),
            _ => cx.random.between(if is_old { goals.opens() } else { low }, high),
        };
        let (reachable, opens) = goals.draw(cx, latest, when, into)?;
        if !task.goal_moves {
            let earliest = if self.goal_times == GoalTimes::Uniform { reachable } else { opens };
            let (low, high) = self.times(task, t_max, is_old, earliest);
            let origin = task.start.t - LEAST_DURATION * task.diameter;
            into.t = match self.goal_times {
                GoalTimes::EarlyFirst if t_max == f64::INFINITY && low < high => {
                    origin + (high - origin) * cx.random.scale((low - origin) / (high - origin))
                }
                _ => cx.random.between(low, high),
            };
        }
        // With a start at rest on the goal, a root at the start's own time could never be joined.
        let t = into.t;
        (t >= reachable && t > task.start.t && t < t_max && goals.is_safe(cx, &into.q, t)).then_some(is_old)
    }
}
