//! Progressive goal region expansion: the paper's Algorithms 2 to 4.

use super::Settings;
use super::search::Search;
use crate::context::Context;
use crate::goals::Goals;
use crate::neighbours::Side;
use crate::path::Knot;
use crate::task::Task;
use crate::tree::NONE;

/// No range of goal times grows past this many times the least duration.
const WIDEST: f64 = 1e12;

/// The paper's `B`.
#[derive(Clone, Debug)]
pub struct BoundVariables {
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
        // The default's first batch aims at the lower bound itself, which is often reached.
        let time_range = if settings.is_paper { settings.range_factor } else { 1.0 };
        Self {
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
    pub fn update_goal_region(&mut self, task: &Task, settings: &Settings) {
        if (self.samples_in_batch as f64) < self.batch_size || self.new_time_range > WIDEST {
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
}

impl Search {
    /// Algorithm 4: roots a goal tree at a random goal state.
    pub(super) fn sample_goal(&mut self, cx: &mut Context<'_>, goals: &mut Goals) {
        let (task, bounds) = (cx.task, &self.bounds);
        let has_old_goal = !bounds.goals.0.is_empty();
        let is_old = bounds.batch_probability >= 1.0
            || (cx.random.chance(bounds.batch_probability)
                && !(has_old_goal && bounds.new_goals.0.is_empty()));
        let (is_bounded, latest) = (self.is_bounded(task), self.t_max.min(task.goal.latest()));
        let times = |earliest: f64| {
            // Ranges multiply the duration since the start, and need one even if the start is the goal.
            let duration = (earliest - task.start.t).max(task.diameter / 64.0);
            let [old, new] =
                [bounds.time_range, bounds.new_time_range].map(|range| task.start.t + duration * range);
            match (is_bounded, is_old || old >= latest) {
                (true, _) => (earliest, latest),
                (false, true) => (earliest, old.min(latest)),
                (false, false) => (old, new.min(latest)),
            }
        };
        // A goal that moves needs its time before its configuration, whose distance is then a guess.
        let (low, high) = times(goals.first_chance().max((task.start.t + task.diameter / 8.0).min(latest)));
        let is_first = !has_old_goal && bounds.total_samples == 0 && !self.settings.is_paper;
        let when = if is_first {
            goals.first_chance()
        } else {
            cx.random.between(if is_old { goals.opens() } else { low }, high)
        };
        let Some((reachable, opens)) = goals.draw(cx, latest, when, &mut self.sample) else { return };
        if !task.goal_moves {
            let (low, high) = times(if self.settings.is_paper { reachable } else { opens });
            let share = cx.random.unit();
            self.sample.t = if self.settings.is_paper || is_bounded {
                low + (high - low) * share
            } else {
                // Each doubling of the duration gets the same share, so a wide range does not starve early times.
                let origin = task.start.t - task.diameter / 64.0;
                origin + (low - origin) * ((high - origin) / (low - origin)).powf(share)
            };
        }
        let t = self.sample.t;
        // With a start at rest on the goal, a root at the start's own time could never be joined.
        if t >= reachable && t > task.start.t && t < self.t_max && goals.is_safe(cx, &self.sample.q, t) {
            let sample = std::mem::take(&mut self.sample);
            self.add_goal(task, sample.knot(), is_old);
            self.sample = sample;
        }
    }

    /// Roots a goal tree at a goal state that is known to be safe.
    pub(super) fn add_goal(&mut self, task: &Task, goal: Knot<'_>, is_old: bool) -> u32 {
        if is_old { &mut self.bounds.goals } else { &mut self.bounds.new_goals }.add(task, goal.q, goal.t);
        let nearest =
            if self.is_timeless { self.goal_trees.index.nearest(goal.q, goal.t, Side::Either) } else { None };
        let is_known = |root: &u32| self.goal_trees.knot(*root).q == goal.q;
        nearest.filter(is_known).unwrap_or_else(|| self.goal_trees.add(goal, NONE))
    }
}
