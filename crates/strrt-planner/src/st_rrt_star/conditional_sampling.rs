//! Conditional sampling: only states that lie in the start's cone and in a goal's.

use std::f64::consts::PI;

use spacetime_core::Cone;

use super::goal_expansion::{Apexes, BoundVariables};
use crate::path::Point;
use crate::random::Random;
use crate::task::Task;

/// Configurations to try before sampling the cones directly.
const TRIES: usize = 32;
/// The chance that a wrapping coordinate goes the long way round, where there is time.
const LONG_WAY_CHANCE: f64 = 0.25;
/// A sample outside round cones is drawn towards the straight line, keeping at least this share of its distance
/// each time, and lies on that line after this many rounds.
const LEAST_KEPT: f64 = 0.5;
const SHRINKS: usize = 24;

impl Apexes {
    /// The paper's equation 2: the latest time at which `q` can still reach a goal.
    pub fn max_valid_time(&self, task: &Task, q: &[f64]) -> f64 {
        self.0
            .iter()
            .map(|(goal, t)| Cone::of_goal(&task.space, goal, *t).time_at(q))
            .fold(f64::NEG_INFINITY, f64::max)
    }
}

impl BoundVariables {
    /// The goals of the old range of times or of the new one, by the batch probability.
    pub fn pick_batch(&self, random: &mut Random) -> Option<(&Apexes, bool)> {
        let is_old = self.new_goals.0.is_empty()
            || (!self.goals.0.is_empty() && random.chance(self.batch_probability));
        Some((if is_old { &self.goals } else { &self.new_goals }, is_old))
            .filter(|(goals, _)| !goals.0.is_empty())
    }

    /// Algorithm 5: a uniform configuration, then a uniform time among those that suit it. Only the
    /// box around the cones' intersection is sampled, as the rest would be refused anyway.
    pub fn sample_conditionally(&self, task: &Task, random: &mut Random, into: &mut Point) -> bool {
        let Some((goals, is_old)) = self.pick_batch(random) else { return false };
        let (space, start) = (&task.space, &task.start);
        for _ in 0..TRIES {
            for (i, (q, range)) in into.q.iter_mut().zip(space.coordinates()).enumerate() {
                let (low, high) =
                    goals.0.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), (goal, t)| {
                        let (middle, reach) =
                            ((start.q[i] + goal[i]) / 2.0, (t - start.t) * space.max_velocity()[i] / 2.0);
                        (low.min(middle - reach), high.max(middle + reach))
                    });
                let (low, high) =
                    if range.wraps() { (-PI, PI) } else { (low.max(range.lower()), high.min(range.upper())) };
                *q = random.between(low, high);
            }
            let earliest = Cone::of_start(space, &start.q, start.t).time_at(&into.q);
            let low = if is_old { earliest } else { earliest.max(self.goals.max_valid_time(task, &into.q)) };
            let high = goals.max_valid_time(task, &into.q);
            if low < high {
                into.t = random.between(low, high);
                return true;
            }
        }
        let (goal, t) = &goals.0[random.index(goals.0.len())];
        sample_cones(task, (&start.q, start.t), (goal, *t), random, into);
        true
    }

    /// With conditional sampling switched off: any configuration at any time before a goal.
    pub fn sample_uniformly(&self, task: &Task, random: &mut Random, into: &mut Point) -> bool {
        let Some((goals, is_old)) = self.pick_batch(random) else { return false };
        let last = |goals: &Apexes| goals.0.iter().map(|(_, t)| *t).fold(task.start.t, f64::max);
        for (q, range) in into.q.iter_mut().zip(task.space.coordinates()) {
            *q = random.between(range.lower(), range.upper());
        }
        into.t = random.between(if is_old { task.start.t } else { last(&self.goals) }, last(goals));
        true
    }
}

/// A uniform time, then a uniform configuration from the box in which the cones of `from` and `to`
/// meet at that time. No sample is refused, however thin the intersection.
pub fn sample_cones(
    task: &Task,
    from: (&[f64], f64),
    to: (&[f64], f64),
    random: &mut Random,
    into: &mut Point,
) {
    let (space, share) = (&task.space, random.unit());
    into.t = from.1 + share * (to.1 - from.1);
    let (start, goal) = (Cone::of_start(space, from.0, from.1), Cone::of_goal(space, to.0, to.1));
    let on_line = |i: usize| from.0[i] + share * space.coordinates()[i].difference(from.0[i], to.0[i]);
    for (i, range) in space.coordinates().iter().enumerate() {
        let (ahead, behind) = (start.range_at(i, into.t), goal.range_at(i, into.t));
        let mut turn = 0.0;
        if range.wraps() {
            // Now and then the long way round, where the time allows it.
            let short = range.difference(from.0[i], to.0[i]);
            let long = short - (2.0 * PI).copysign(short);
            let fits = long.abs() <= (to.1 - from.1) * space.max_velocity()[i];
            let step = if fits && random.chance(LONG_WAY_CHANCE) { long } else { short };
            turn = from.0[i] + step - to.0[i];
        }
        let (low, high) = (ahead.start().max(behind.start() + turn), ahead.end().min(behind.end() + turn));
        into.q[i] = random.between(low, high);
    }
    // Under a speed limit the cones are round, and the box's corners stick out.
    for round in 0..if space.max_speed().is_some() { SHRINKS } else { 0 } {
        if start.time_at(&into.q) <= into.t && into.t <= goal.time_at(&into.q) {
            break;
        }
        let kept = if round + 1 < SHRINKS { random.between(LEAST_KEPT, 1.0) } else { 0.0 };
        into.q.iter_mut().enumerate().for_each(|(i, q)| *q = on_line(i) + kept * (*q - on_line(i)));
    }
}
