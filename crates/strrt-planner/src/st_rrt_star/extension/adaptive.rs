//! The default's Extend and Connect: each tree learns its own step, most steps run at full speed to keep
//! time in hand, and a connection is one edge.

use super::Extension;
use super::departure::Departures;
use super::goal_connection::{GoalConnection, JOIN_PRECISION};
use super::guided::Guide;
use super::stepping::{Stepper, try_edge};
use super::tuning::{Phase, Tuning};
use crate::context::Context;
use crate::goals::Goals;
use crate::neighbours::Metric;
use crate::path::Point;
use crate::st_rrt_star::conditional_sampling::sample_cones;
use crate::st_rrt_star::settings::Settings;
use crate::st_rrt_star::trees::{Trees, Which};
use crate::task::Task;
use crate::tree::Link;

/// The share of turns that simply alternate, so that neither tree starves.
const ALTERNATING: f64 = 0.05;
/// Guided steps find easy ways fast. As the trees grow their share falls towards this, if it is more, and is halfway
/// there at this many nodes. The rest is left to samples, which find any way.
const LEAST_GUIDED: f64 = 0.77;
const GUIDED_NODES: f64 = 1700.0;
/// The shortest step towards a sample, as a share of the longest.
const SAMPLED_SPREAD: f64 = 0.56;
/// The weight of time in the length of a step that keeps its sample's time.
const WAITING_WEIGHT: f64 = 0.14;
/// The shares of steps towards a sample that end at rest, which is easy to join, and at any velocity and
/// acceleration, as completeness asks.
const RESTING_ENDS: f64 = 0.5;
const RANDOM_ENDS: f64 = 0.05;
/// A connection needs this share of the time to full speed in hand, for changes of velocity.
const RAMP_SHARE: f64 = 0.65;
/// The chance that a connection is tried however long it is.
const LONG_SHOTS: f64 = 0.05;
/// A blocked connection slides on from its new node, unless the contact is this many times as close to the other end.
const FAR_CONTACT: f64 = 3.9;
/// The most steps in a connection that follows a path constraint.
const MOST_STEPS: usize = 32;

#[derive(Debug)]
pub struct AdaptiveSteps {
    stepper: Stepper,
    guide: Option<Guide>,
    goal_connection: GoalConnection,
    departures: Departures,
    conditional_sampling: bool,
    ramp_time: f64,
    /// What the stepper and the guide are tuned for.
    phase: Phase,
    threads: usize,
    turn: Which,
    sample: Point,
}

impl AdaptiveSteps {
    pub fn new(task: &Task, settings: &Settings, goals: &Goals) -> Self {
        let phase = Phase::of(task, f64::INFINITY, 0);
        let stepper = Stepper::new(task, goals, phase.tuning());
        Self {
            guide: settings.guided_steps.then(|| Guide::new(task, &stepper, settings.threads)),
            stepper,
            goal_connection: GoalConnection::default(),
            departures: Departures::new(task.start.t),
            conditional_sampling: settings.conditional_sampling,
            ramp_time: task.edges.ramp_time(),
            phase,
            threads: settings.threads,
            turn: Which::Start,
            sample: task.start.clone(),
        }
    }

    fn sample_state(&mut self, cx: &mut Context<'_>, trees: &Trees, which: Which) -> Option<()> {
        let (task, random, sample) = (cx.task, &mut cx.random, &mut self.sample);
        if self.conditional_sampling {
            let (goals, _) = trees.bounds.pick_batch(random)?;
            let (goal, t) = &goals.0[random.index(goals.0.len())];
            sample_cones(task, (&task.start.q, task.start.t), (goal, *t), random, sample);
            if task.is_static() {
                // Where nothing moves, the time that admits the most parents is the best.
                sample.t = match which {
                    Which::Start => t - task.space.travel_time(&sample.q, goal),
                    Which::Goal => task.start.t + task.space.travel_time(&task.start.q, &sample.q),
                };
            }
        } else {
            trees.bounds.sample_uniformly(task, random, sample).then_some(())?;
        }
        cx.project(&mut sample.q, &mut []).map(|_| ())
    }

    fn step_towards_sample(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        which: Which,
        near: u32,
    ) -> Option<u32> {
        let (space, random, stride) = (&cx.task.space, &mut cx.random, self.stepper.stride(which));
        let (Stepper { tuning, target, .. }, from, sample) =
            (&mut self.stepper, trees.of(which).knot(near), &self.sample);
        let reach = tuning.sampled_step * stride * random.scale(SAMPLED_SPREAD);
        let travel = space.travel_time(from.q, &sample.q);
        let elapsed = if random.chance(tuning.sampled_haste) { 0.0 } else { (sample.t - from.t).abs() };
        let share = (reach / travel.max(WAITING_WEIGHT * elapsed)).min(1.0);
        let duration = share * elapsed.max(travel);
        let pace = if random.chance(RESTING_ENDS) { 0.0 } else { which.sign() * random.unit() };
        let is_random = random.chance(RANDOM_ENDS);
        for (i, (range, limit)) in space.coordinates().iter().zip(space.max_velocity()).enumerate() {
            let step = share * range.difference(from.q[i], sample.q[i]);
            target.q[i] = from.q[i] + step;
            if let Some(v) = target.v.get_mut(i) {
                *v = if is_random {
                    random.between(-limit, *limit)
                } else {
                    pace * step / duration.max(f64::MIN_POSITIVE)
                };
            }
        }
        for (a, limit) in target.a.iter_mut().zip(space.max_acceleration().unwrap_or_default()) {
            *a = if is_random { limit * random.between(-1.0, 1.0) * random.unit() } else { 0.0 };
        }
        self.stepper.step(cx, trees, which, near, duration).ok()
    }

    /// Adds a late departure from which a node of the goal trees can be reached in time.
    fn depart_for(&mut self, cx: &mut Context<'_>, trees: &mut Trees, node: u32) {
        let knot = trees.goal.knot(node);
        let travel = cx.task.space.travel_time(&cx.task.start.q, knot.q) + self.ramp_time;
        let t = knot.t - travel * (1.0 + self.stepper.tuning.departure_slack * cx.random.unit());
        self.departures.add(cx, trees, t);
    }

    /// Tries one edge between `new` and the other tree, and up to `slides` more from beside what blocks it. A tree that is too far off for that to be likely
    /// steps towards `new`, and goes on for as long as it has a path constraint to follow.
    fn connect_trees(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        which: Which,
        new: u32,
        slides: usize,
    ) -> Option<u32> {
        let (space, other) = (&cx.task.space, which.other());
        self.sample.set(trees.of(which).knot(new));
        let mut near = trees.nearest(other, self.sample.knot(), RAMP_SHARE * self.ramp_time)?;
        for steps in 0..MOST_STEPS {
            let (from, mut to) = which.order(self.sample.knot(), trees.of(other).knot(near));
            if trees.is_timeless {
                to.t = from.t + cx.least_time(from, to, f64::INFINITY, JOIN_PRECISION)?;
            }
            let (travel, tuning) = (space.travel_time(from.q, to.q), &self.stepper.tuning);
            let length = travel.max(tuning.connection_time * (to.t - from.t));
            let is_close =
                length < tuning.connection * self.stepper.stride(other) || cx.random.chance(LONG_SHOTS);
            let follows = if is_close { tuning.follows_blocked } else { tuning.follows_far };
            match is_close.then(|| try_edge(cx, trees, from, to)) {
                Some(Ok(is_proven)) => {
                    let ((node, linked), arrives) = (which.order(new, near), to.t);
                    return Some(trees.goal.link(linked, Link { node, arrives, is_proven }));
                }
                Some(Err(blocked)) if slides > 0 => {
                    let is_far = blocked.time().is_some_and(|t| {
                        let (a, b) = which.order(t - from.t, to.t - t);
                        a > FAR_CONTACT * b
                    });
                    let (side, end) = if is_far { (other, near) } else { (which, new) };
                    if let Ok(next) = self.stepper.deflect(cx, trees, side, end, blocked) {
                        return self.connect_trees(cx, trees, side, next, slides - 1);
                    }
                }
                _ => {}
            }
            (steps > 0 || self.stepper.was_projected || cx.random.chance(follows)).then_some(())?;
            near = self.step_towards_sample(cx, trees, other, near)?;
            let is_nearer = space.travel_time(trees.of(other).knot(near).q, &self.sample.q) < travel;
            (self.stepper.was_projected && is_nearer).then_some(())?;
        }
        None
    }
}

impl Extension for AdaptiveSteps {
    fn metric(&self, task: &Task) -> Metric {
        let Tuning { metric_power, time_weight, .. } = self.stepper.tuning;
        Metric::of_travel(
            &task.space,
            task.weights.iter().map(|weight| weight.powf(metric_power)),
            time_weight,
        )
    }

    fn can_ignore_time(&self) -> bool {
        true
    }

    /// Favours the tree that is the more hemmed in.
    fn swap(&mut self, cx: &mut Context<'_>, trees: &Trees, goals: &Goals) -> Which {
        let phase = Phase::of(cx.task, trees.t_max, trees.start.branches() + trees.goal.branches());
        if std::mem::replace(&mut self.phase, phase) != phase {
            self.stepper = Stepper::new(cx.task, goals, phase.tuning());
            self.guide = self.guide.as_ref().map(|_| Guide::new(cx.task, &self.stepper, self.threads));
        }
        let (stepper, Tuning { balance, room_power, .. }) = (&self.stepper, self.stepper.tuning);
        let room = (stepper.room(Which::Goal) / stepper.room(Which::Start)).powf(room_power);
        self.turn = if cx.random.chance(ALTERNATING) {
            self.turn.other()
        } else if (1 + trees.start.branches()) as f64 <= balance * room * (1 + trees.goal.branches()) as f64 {
            Which::Start
        } else {
            Which::Goal
        };
        self.turn
    }

    fn extend(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        goals: &Goals,
        which: Which,
    ) -> Option<u32> {
        let guided = self.stepper.tuning.guided;
        let share =
            guided.min(LEAST_GUIDED + (guided - LEAST_GUIDED) / (1.0 + trees.len() as f64 / GUIDED_NODES));
        if let Some(guide) = self.guide.as_mut().filter(|_| cx.random.chance(share)) {
            return guide.extend(cx, trees, &mut self.stepper, goals, which);
        }
        self.sample_state(cx, trees, which)?;
        let near = trees.nearest(which, self.sample.knot(), 0.0)?;
        self.step_towards_sample(cx, trees, which, near)
    }

    fn connect(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        goals: &Goals,
        which: Which,
        new: u32,
    ) -> Option<u32> {
        if which == Which::Goal && !cx.task.is_static() && cx.random.chance(self.stepper.tuning.departures) {
            self.depart_for(cx, trees, new);
        }
        self.connect_trees(cx, trees, which, new, self.stepper.tuning.slides).or_else(|| {
            let tuning = &self.stepper.tuning;
            (which == Which::Start && cx.random.chance(tuning.goal_connections)).then_some(())?;
            let is_close = goals.travel_time(cx.task, trees.start.knot(new).q)
                < tuning.goal_connection * self.stepper.stride(which);
            (is_close || cx.random.chance(LONG_SHOTS)).then(|| self.connect_to_goal(cx, trees, goals, new))?
        })
    }

    fn connect_to_goal(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        goals: &Goals,
        node: u32,
    ) -> Option<u32> {
        self.goal_connection.connect(cx, trees, goals, node, self.stepper.tuning.spare_roots)
    }
}
