//! Edits a plan for the least motion at the same arrival: no detour, wiggle or pulse that gains no time.

use super::draft::{Draft, pick_span};
use super::edit::{Edit, pick_joints};
use super::effort::Effort;
use crate::context::Context;
use crate::path::Path;

/// The shortest span to edit, as a share of the plan's duration.
const SHORTEST_SPAN: f64 = 0.07;
/// An edit is worthwhile if it saves this share of the motion.
const WORTHWHILE: f64 = 1e-3;
/// The least share of the way to a straight line that joints are drawn.
const LEAST_PULL: f64 = 0.1;
/// How often each edit is tried, relative to the others.
const STRAIGHT_ODDS: f64 = 0.3;
const JOINTS_ODDS: f64 = 0.3;
const PULL_ODDS: f64 = 0.2;
const NUDGE_ODDS: f64 = 0.2;
/// The most pieces that one gentle curve replaces.
const MOST_EASED: usize = 6;
/// A piece is a pulse if one that is this many times as long lies on either side.
const PULSE: f64 = 4.0;

#[derive(Debug, Default)]
pub struct Smoother {
    draft: Draft,
}

impl Smoother {
    /// Edits `path` until `patience` tries in a row gain next to nothing, or `goes_on` says no more. Returns
    /// the motion that is left.
    pub fn smooth(
        &mut self,
        cx: &mut Context<'_>,
        path: &mut Path,
        patience: u64,
        goes_on: &mut dyn FnMut(&Context<'_>) -> bool,
    ) -> f64 {
        let whole = (path.times[0], path.arrival());
        let joints = (0..cx.task.space.dimension().min(64)).map(|joint| Edit::Joints(1 << joint, 1.0));
        let mut opening = std::iter::once(Edit::Straight).chain(joints);
        let (worthwhile, mut idle) = (WORTHWHILE * motion(cx, path), 0);
        while path.len() > 2 && idle < patience && goes_on(cx) {
            let (edit, span) = match opening.next() {
                Some(edit) => (edit, whole),
                None => (pick_edit(cx), pick_span(cx, path, SHORTEST_SPAN)),
            };
            let saving = self.try_edit(cx, path, edit, span);
            idle = if saving.is_some_and(|saving| saving > worthwhile) { 0 } else { idle + 1 };
        }
        motion(cx, path)
    }

    /// Spreads each change of velocity over as much time as is free, from the plan's start to its end.
    pub fn ease(
        &mut self,
        cx: &mut Context<'_>,
        path: &mut Path,
        goes_on: &mut dyn FnMut(&Context<'_>) -> bool,
    ) {
        if cx.task.edges.joins_knots()
            || self.try_edit(cx, path, Edit::Ease(u64::MAX), (path.times[0], path.arrival())).is_some()
                && path.len() == 2
        {
            return;
        }
        let mut knot = 0;
        while knot + 2 < path.len() && goes_on(cx) {
            let knots = path.len();
            for last in (knot + 2..knots.min(knot + MOST_EASED + 1)).rev() {
                if path.len() == knots {
                    self.try_edit(cx, path, Edit::Ease(u64::MAX), (path.times[knot], path.times[last]));
                }
            }
            knot += usize::from(path.len() == knots);
        }
        // What is left of pulses lies beside a joint at full speed, which allows only an even spread.
        let mut piece = 0;
        while piece + 1 < path.len() && goes_on(cx) {
            let times = &path.times;
            let (begin, end) = (times[piece], times[piece + 1]);
            let before = if piece > 0 { begin - times[piece - 1] } else { f64::INFINITY };
            let mut reach = times.get(piece + 2).map_or(before, |next| before.min(next - end));
            let (whole, tolerance) = ((times[0], path.arrival()), 2.0 * cx.task.edges.shortest_piece());
            while reach.is_finite() && reach > PULSE * (end - begin) {
                let [from, to] = [(begin - reach).max(whole.0), (end + reach).min(whole.1)]
                    .map(|t| path.snap(t, tolerance));
                reach = if self.try_edit(cx, path, Edit::Ease(u64::MAX), (from, to)).is_some() {
                    0.0
                } else {
                    reach / 2.0
                };
            }
            piece += 1;
        }
    }

    fn try_edit(
        &mut self,
        cx: &mut Context<'_>,
        path: &mut Path,
        edit: Edit,
        span: (f64, f64),
    ) -> Option<f64> {
        self.draft.select(path, span)?;
        let proposal = self.draft.propose(cx, edit)?;
        self.draft.finish(cx, proposal, span.1)?;
        self.draft.commit_if_less(cx, &Effort::of_motion(), path)
    }
}

pub fn motion(cx: &Context<'_>, path: &Path) -> f64 {
    Effort::of_motion().measure(cx.task, path, path.arrival() - path.times[0])
}

fn pick_edit(cx: &mut Context<'_>) -> Edit {
    match cx.random.weighted(&[STRAIGHT_ODDS, JOINTS_ODDS, PULL_ODDS, NUDGE_ODDS]) {
        0 => Edit::Straight,
        1 => Edit::Joints(pick_joints(cx, 0.0), 1.0),
        2 => Edit::Joints(pick_joints(cx, 1.0), cx.random.scale(LEAST_PULL)),
        _ => Edit::Nudge,
    }
}
