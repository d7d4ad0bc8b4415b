//! A span of a plan, and its replacement.

use spacetime_core::{Drive, Screened};

use super::corners;
use super::effort::Effort;
use super::repair::Repair;
use crate::context::Context;
use crate::path::{Path, Point};

/// The chance that a span runs from knot to knot, and that any other lies around a knot.
const KNOT_TO_KNOT_CHANCE: f64 = 0.25;
const AROUND_KNOT_CHANCE: f64 = 0.5;
/// A span's end moves to a knot that is within this share of its length, so as to leave no sliver.
const SNAP: f64 = 0.06;
/// An edit must save this share of a span's effort.
const LEAST_SAVING: f64 = 1e-6;

#[derive(Debug, Default)]
pub struct Draft {
    /// The span as it is, and as it would be.
    pub old: Path,
    pub new: Path,
    /// The whole plan with the edit.
    pub whole: Path,
    /// How many of the span's ends are not yet knots of the plan.
    cuts: usize,
    pub repair: Repair,
    pub scratch: Path,
    pub point: Point,
    pub envelope: Vec<[f64; 2]>,
}

/// Two times of a path, at least a share `shortest` of it apart unless they are knots.
pub fn pick_span(cx: &mut Context<'_>, path: &Path, shortest: f64) -> (f64, f64) {
    let span = pick_times(cx, path, shortest);
    if cx.task.space.drive().is_some() { corners::widen(cx, path, span) } else { span }
}

fn pick_times(cx: &mut Context<'_>, path: &Path, shortest: f64) -> (f64, f64) {
    let (begin, end, random) = (path.times[0], path.arrival(), &mut cx.random);
    if path.len() > 2 && random.chance(KNOT_TO_KNOT_CHANCE) {
        let first = random.index(path.len() - 2);
        let count = 2 + (random.unit().powi(2) * (path.len() - 2 - first) as f64) as usize;
        return (path.times[first], path.times[first + count]);
    }
    let length = (end - begin) * random.scale(shortest);
    let middle = if random.chance(AROUND_KNOT_CHANCE) {
        path.times[random.index(path.len())]
    } else {
        random.between(begin, end)
    };
    let from = middle - length * random.unit();
    let tolerance = (SNAP * length).max(2.0 * cx.task.edges.shortest_piece());
    (path.snap(from.max(begin), tolerance), path.snap((from + length).min(end), tolerance))
}

impl Draft {
    /// Makes `old` a span of `path`, unless that is empty.
    pub fn select(&mut self, path: &Path, (from, to): (f64, f64)) -> Option<()> {
        (from < to).then_some(())?;
        self.old.truncate(0);
        self.old.push_sample(path, from);
        path.knots().filter(|knot| from < knot.t && knot.t < to).for_each(|knot| self.old.push(knot));
        self.old.push_sample(path, to);
        self.cuts = [from, to].iter().filter(|t| !path.times.contains(t)).count();
        Some(())
    }

    /// The effort that `new` would save in `path`, if any.
    pub fn saving(&self, cx: &Context<'_>, effort: &Effort, path: &Path) -> Option<f64> {
        let duration = path.arrival() - path.times[0];
        let [old, new] = [&self.old, &self.new].map(|span| effort.measure(cx.task, span, duration));
        Some(old - new - effort.of_knots(self.cuts, duration)).filter(|saving| *saving > LEAST_SAVING * old)
    }

    /// Makes `whole` the plan with `new` in place of `old`, and what follows moved up to end at `arrival`,
    /// if `new` passes the screen.
    pub fn splice(&mut self, cx: &Context<'_>, path: &Path, arrival: f64) -> Option<Screened> {
        self.rises().then_some(())?;
        let screened = cx.call.validity.screen(self.new.motion()).ok()?;
        self.assemble(cx, path, arrival).map(|()| screened)
    }

    fn rises(&self) -> bool {
        self.new.pieces().all(|(a, b)| a.t < b.t)
    }

    /// As [`Draft::splice`], free or not.
    pub fn assemble(&mut self, cx: &Context<'_>, path: &Path, arrival: f64) -> Option<()> {
        let (from, to, shift) = (self.old.times[0], self.old.arrival(), path.arrival() - arrival);
        self.rises().then_some(())?;
        self.whole.truncate(0);
        path.knots()
            .take_while(|knot| knot.t < from)
            .chain(self.new.knots())
            .for_each(|knot| self.whole.push(knot));
        let rest = self.whole.len();
        path.knots().filter(|knot| knot.t > to).for_each(|knot| self.whole.push(knot.at(knot.t - shift)));
        let last = self.whole.len() - 1;
        if cx.task.space.drive().is_some() {
            let turns = self.new.last().q[Drive::YAW] - self.old.last().q[Drive::YAW];
            (rest..=last).for_each(|knot| self.whole.values_mut(knot).0[Drive::YAW] += turns);
        }
        self.whole.times[last] = arrival;
        Some(())
    }

    /// Takes `whole` for `path` if `new` is free, and so is what has moved up in time, until `moved_until`.
    pub fn commit(
        &mut self,
        cx: &Context<'_>,
        path: &mut Path,
        screened: Screened,
        moved_until: f64,
    ) -> Option<()> {
        let moved = self.whole.motion().during(self.new.arrival(), moved_until);
        let is_free = (moved_until <= moved.begin() || cx.sift(moved).is_ok())
            && (screened == Screened::Proven || cx.check(self.new.motion()).is_ok());
        is_free.then(|| std::mem::swap(path, &mut self.whole))
    }

    /// Replaces `old` by `new`, which takes as long, if that saves effort and is free. Returns the saving.
    pub fn commit_if_less(&mut self, cx: &Context<'_>, effort: &Effort, path: &mut Path) -> Option<f64> {
        let saving = self.saving(cx, effort, path)?;
        let screened = self.splice(cx, path, path.arrival())?;
        self.commit(cx, path, screened, f64::NEG_INFINITY).map(|()| saving)
    }
}
