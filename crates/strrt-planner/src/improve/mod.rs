//! Improves a plan by local edits: shortcuts, per-joint shortcuts, nudges and retiming.
//!
//! Each try edits one span. If that saves time, the rest of the plan moves up by as much as stays
//! free. If not, it is kept only for being shorter, which leaves time in hand for later tries.

mod edit;
mod timing;

use std::time::{Duration, Instant};

use self::edit::Edit;
use self::timing::{effort, retime};
use crate::context::Context;
use crate::goals::{Goals, sample};
use crate::path::{Path, Point};

/// How long calming may go on once a call is out of time.
const GRACE: Duration = Duration::from_millis(10);

/// The share of a plan's duration that an edit must shorten its way by for each knot that it adds.
const KNOT_COST: f64 = 1e-3;

/// The shortest span to edit, as a share of the plan's duration.
const COARSE: f64 = 0.07;
const FINE: f64 = 0.002;

#[derive(Debug, Default)]
pub struct Improver {
    /// The span being edited: as it is, and as it would be.
    old: Path,
    new: Path,
    /// Scratch for edits.
    line: Path,
    point: Point,
    /// The whole plan with the edit.
    whole: Path,
    /// The plan as it was when the goal last admitted it.
    admitted: Path,
}

impl Improver {
    /// Edits `path` until `patience` tries in a row gain next to nothing, offering each better plan.
    pub fn improve(&mut self, cx: &mut Context<'_>, goals: &Goals, path: &mut Path, patience: u64) {
        let (start, opens) = (cx.task.start.t, goals.opens());
        let (mut idle, mut mark) = (0, path.arrival());
        self.admitted.clone_from(path);
        self.try_edit(cx, Some(goals), path, Edit::None, (start, path.arrival()));
        while idle < patience && path.arrival() > opens && cx.next_iteration() {
            // Once coarse edits stop helping, what is left lies close to the corners.
            let span = pick_span(cx, path, if idle < 12 { COARSE } else { FINE });
            let edit = Edit::pick(cx, span.1 == path.arrival());
            self.try_edit(cx, Some(goals), path, edit, span);
            idle += 1;
            // A plan that is far behind the best must gain more to be worth going on with.
            let worthwhile = (0.002 * (mark - start)).max(0.04 * (mark - cx.bound()));
            if path.arrival() < cx.bound() - 1e-3 * (mark - start) || path.arrival() <= cx.good_enough {
                self.offer(cx, path);
            }
            if path.arrival() < mark - worthwhile {
                (idle, mark) = (0, path.arrival());
            }
        }
        self.offer(cx, path);
    }

    /// Offers `path` if it is the best, and takes back its latest edits if the goal does not admit it.
    fn offer(&mut self, cx: &mut Context<'_>, path: &mut Path) {
        if cx.offer(path) {
            self.admitted.clone_from(path);
        } else if path.arrival() <= cx.bound() {
            path.clone_from(&self.admitted);
        }
    }

    /// Takes detours and wiggles out of `path`, keeping its arrival.
    pub fn calm(&mut self, cx: &mut Context<'_>, path: &mut Path) {
        let (began, dimension) = (Instant::now(), cx.task.space.dimension());
        let (mut tries, mut idle) = (0, 0);
        while path.len() > 2
            && tries < 400
            && idle < 20 + 4 * dimension
            && !(began.elapsed() > GRACE && cx.is_interrupted())
        {
            let (edit, span) = match tries {
                0 => (Edit::Straight, (path.times[0], path.arrival())),
                joint if joint <= dimension.min(64) => {
                    (Edit::Joints(1 << (joint - 1)), (path.times[0], path.arrival()))
                }
                _ if cx.random.chance(0.5) => (Edit::Straight, pick_span(cx, path, COARSE)),
                _ => (Edit::Joints(1 << cx.random.index(dimension.min(64))), pick_span(cx, path, COARSE)),
            };
            (tries, idle) = (tries + 1, if self.try_edit(cx, None, path, edit, span) { 0 } else { idle + 1 });
        }
    }

    /// Applies an edit to a span of `path` if that is free and a gain. Without `goals` the arrival stays.
    fn try_edit(
        &mut self,
        cx: &mut Context<'_>,
        goals: Option<&Goals>,
        path: &mut Path,
        edit: Edit,
        (from, to): (f64, f64),
    ) -> bool {
        if to <= from {
            return false;
        }
        let (task, arrival) = (cx.task, path.arrival());
        self.old.truncate(0);
        self.old.push_sample(path, from);
        path.knots().filter(|knot| from < knot.t && knot.t < to).for_each(|knot| self.old.push(knot));
        self.old.push_sample(path, to);
        if let (Edit::Goal, Some(goals)) = (edit, goals) {
            return self.try_another_goal(cx, goals, path);
        }

        // Halving the way to an arrival that the goal has refused closes in on the first that it admits.
        let floor = goals.map_or(arrival, |goals| {
            let admitted = self.admitted.arrival();
            let refused =
                if cx.refused < admitted { (cx.refused + admitted) / 2.0 } else { f64::NEG_INFINITY };
            goals.opens().max(refused)
        });
        let room = arrival - floor;
        let Some(least) = self.propose(cx, edit) else { return false };
        let saving = (to - from - least).min(room);
        if saving > 1e-5 * (arrival - task.start.t) + task.edges.shortest_piece() {
            // Less than the whole saving may slip past something that moves.
            let is_fixed = from >= task.settles_at;
            let share = if is_fixed || cx.random.chance(0.85) { 1.0 } else { cx.random.scale(0.03) };
            let sooner = if saving * share == room { floor } else { arrival - saving * share };
            let end = if to == arrival { sooner } else { to - (arrival - sooner) };
            if retime(cx, &mut self.new, &mut self.line, end) && self.splice(cx, goals, path, sooner) {
                return true;
            } else if is_fixed || self.propose_again(cx, edit).is_none() {
                return false;
            }
        }
        let is_curve = !task.edges.joins_knots() && matches!(edit, Edit::Joints(_));
        let is_shorter = (is_curve || retime(cx, &mut self.new, &mut self.line, to)) && {
            let added = self.new.len() as f64 - self.old.len() as f64;
            let cuts = [from, to].iter().filter(|t| !path.times.contains(t)).count() as f64;
            effort(task, &self.new) + KNOT_COST * (arrival - task.start.t) * (added + cuts)
                < effort(task, &self.old) * (1.0 - 1e-6)
        };
        is_shorter && self.splice(cx, goals, path, arrival)
    }

    /// After a failed attempt to save time, makes the same edit again where that is cheap.
    fn propose_again(&mut self, cx: &mut Context<'_>, edit: Edit) -> Option<f64> {
        if matches!(edit, Edit::Straight | Edit::Joints(_)) { self.propose(cx, edit) } else { None }
    }

    /// Replaces the span `old` of `path` by `new` and moves what follows up to end at `arrival`, if all
    /// of that is free.
    fn splice(&mut self, cx: &mut Context<'_>, goals: Option<&Goals>, path: &mut Path, arrival: f64) -> bool {
        let (task, from, to) = (cx.task, self.old.times[0], self.old.arrival());
        let (shift, end) = (path.arrival() - arrival, self.new.arrival());
        if self.new.pieces().any(|(a, b)| b.t <= a.t) || cx.sift(self.new.motion()).is_err() {
            return false;
        }
        self.whole.truncate(0);
        path.knots()
            .take_while(|knot| knot.t < from)
            .chain(self.new.knots())
            .for_each(|knot| self.whole.push(knot));
        path.knots().filter(|knot| knot.t > to).for_each(|knot| self.whole.push(knot.at(knot.t - shift)));
        let last = self.whole.len() - 1;
        self.whole.times[last] = arrival;
        if let Some(goals) = goals.filter(|_| task.goal_moves && shift > 0.0) {
            return self.meet_again(cx, goals, path, end);
        }
        // What was proven after the world settled, and still lies there, needs no second proof.
        if shift > 0.0 && end < task.settles_at {
            let stays_until = path.arrival().min(arrival + task.goal.stay());
            if end < stays_until
                && cx.check(self.whole.motion().during(end, stays_until.min(task.settles_at))).is_err()
            {
                return false;
            }
        }
        std::mem::swap(path, &mut self.whole);
        true
    }

    /// Makes `whole`, which has moved up in time from `moved` on, end at a goal that moves, and takes it for
    /// `path` if that is free and sooner.
    fn meet_again(&mut self, cx: &mut Context<'_>, goals: &Goals, path: &mut Path, moved: f64) -> bool {
        let whole = &mut self.whole;
        whole.truncate(whole.len().saturating_sub(1 + cx.random.index(3)).max(1));
        let (from, goal) = (whole.last(), &mut self.point);
        let is_free = goals.meet(cx, from, path.arrival().next_down(), Some(path.last().q), goal)
            && cx.check_edge(from, goal.knot()).is_ok()
            && goals.is_safe(cx, &goal.q, goal.t)
            && (from.t <= moved || cx.check(whole.motion().during(moved, from.t)).is_ok());
        if is_free {
            cx.last_edge().knots().skip(1).for_each(|knot| whole.push(knot));
            std::mem::swap(path, whole);
        }
        is_free
    }

    /// Replaces the plan's tail, `old`, by one edge to another goal configuration.
    fn try_another_goal(&mut self, cx: &mut Context<'_>, goals: &Goals, path: &mut Path) -> bool {
        let (task, from, arrival) = (cx.task, self.old.knot(0), path.arrival());
        if task.goal_moves && cx.random.chance(0.5) {
            if !goals.meet(cx, from, arrival, Some(path.last().q), &mut self.point) {
                return false;
            }
        } else if task.goal_moves || cx.random.chance(0.3) {
            let when = arrival - (arrival - from.t.max(goals.opens())) * cx.random.scale(0.003);
            let near = if cx.random.chance(0.5) { from.q } else { path.last().q };
            let Some(q) = sample(cx, when, Some(near)) else { return false };
            task.arrive(&q, if task.goal_moves { when } else { goals.opens() }, &mut self.point);
        } else if !goals.nearest(cx, from.q, from.t, &mut self.point) {
            return false;
        }
        let Some(least) = cx.least_time(from, self.point.knot(), arrival - from.t, 1e-3) else {
            return false;
        };
        if !task.goal_moves {
            let earliest = self.point.t.max(from.t + least);
            self.point.t =
                if cx.random.chance(0.5) { earliest } else { cx.random.between(earliest, arrival) };
        }
        let goal = self.point.knot();
        if !(goal.t < arrival && cx.check_edge(from, goal).is_ok() && goals.is_safe(cx, goal.q, goal.t)) {
            return false;
        }
        path.truncate(path.times.partition_point(|t| *t < from.t));
        cx.last_edge().knots().for_each(|knot| path.push(knot));
        true
    }
}

/// Two times of a path, often those of knots, and never so near a knot as to leave a sliver.
fn pick_span(cx: &mut Context<'_>, path: &Path, shortest: f64) -> (f64, f64) {
    let (begin, end, random) = (path.times[0], path.arrival(), &mut cx.random);
    if path.len() > 2 && random.chance(0.25) {
        let first = random.index(path.len() - 2);
        let count = 2 + (random.unit().powi(2) * (path.len() - 2 - first) as f64) as usize;
        return (path.times[first], path.times[first + count]);
    }
    let length = (end - begin) * random.scale(shortest);
    let middle =
        if random.chance(0.5) { path.times[random.index(path.len())] } else { random.between(begin, end) };
    let from = middle - length * random.unit();
    let tolerance = (0.06 * length).max(2.0 * cx.task.edges.shortest_piece());
    (path.snap(from.max(begin), tolerance), path.snap((from + length).min(end), tolerance))
}
