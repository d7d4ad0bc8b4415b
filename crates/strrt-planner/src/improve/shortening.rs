//! Edits a plan for an earlier arrival.
//!
//! If an edit saves time, the rest of the plan moves up by as much as stays free. If not, it is kept only
//! for being shorter, which leaves time in hand for later tries.

use super::draft::{Draft, pick_span};
use super::edit::{Edit, Proposal, pick_joints};
use super::effort::Effort;
use crate::context::Context;
use crate::goals::Goals;
use crate::path::Path;

/// The shortest span to edit, as a share of the plan's duration: at first, and after this many vain tries,
/// when what is left lies close to the corners.
const COARSE: f64 = 0.07;
const FINE: f64 = 0.002;
const COARSE_TRIES: u64 = 12;
/// The chance that an edit is of the whole plan.
const WHOLE_PLAN_CHANCE: f64 = 0.1;
/// A gain is worthwhile from this share of the duration, or of the lag behind the best plan.
const WORTHWHILE: f64 = 0.002;
const WORTHWHILE_LAG: f64 = 0.04;
/// The least shares of the duration that are worth an offer, and an edit.
const WORTH_OFFERING: f64 = 1e-3;
const WORTH_SAVING: f64 = 1e-5;
/// Less than the whole saving may slip past something that moves: the chance to try, and the least share.
const PARTIAL_CHANCE: f64 = 0.15;
const LEAST_PART: f64 = 0.03;
/// The chance that a span at the plan's end goes to another goal, if there is one.
const OTHER_GOAL_CHANCE: f64 = 0.3;
/// The greatest chance for each further joint to be straightened.
const JOINT_CHANCE: f64 = 0.45;

/// How often each edit is tried, relative to the others.
struct Odds {
    retime: f64,
    straight: f64,
    joints: f64,
    nudge: f64,
    squeeze: f64,
}

const STANDING_ODDS: Odds = Odds { retime: 0.0, straight: 0.4, joints: 0.12, nudge: 0.2, squeeze: 0.5 };
const MOVING_ODDS: Odds = Odds { retime: 0.05, straight: 0.45, joints: 0.12, nudge: 0.38, squeeze: 0.3 };

#[derive(Debug, Default)]
pub struct Shortener {
    draft: Draft,
    /// The plan as it was when the goal last admitted it.
    admitted: Path,
}

fn pick_edit(cx: &mut Context<'_>) -> Edit {
    let Odds { retime, straight, joints, nudge, squeeze } =
        if cx.task.is_static() { STANDING_ODDS } else { MOVING_ODDS };
    let polygonal = f64::from(cx.task.edges.joins_knots());
    match cx.random.weighted(&[retime * polygonal, squeeze * polygonal, straight, joints, nudge]) {
        0 => Edit::Retime,
        1 => Edit::Squeeze,
        2 => Edit::Straight,
        3 => Edit::Joints(pick_joints(cx, JOINT_CHANCE), 1.0),
        _ => Edit::Nudge,
    }
}

impl Shortener {
    /// Edits `path` until `patience` tries in a row gain next to nothing, offering each better plan.
    pub fn shorten(&mut self, cx: &mut Context<'_>, goals: &Goals, path: &mut Path, patience: u64) {
        let (task, start) = (cx.task, cx.task.start.t);
        let has_other_goals = task.listed.as_ref().is_none_or(|all| all.len() > 1);
        let (mut idle, mut mark) = (0, path.arrival());
        self.admitted.clone_from(path);
        self.draft.select(path, (start, mark)).and_then(|()| self.try_edit(cx, goals, path, Edit::Retime));
        while idle < patience && path.arrival() > goals.opens() && cx.next_iteration() {
            let span = if cx.random.chance(WHOLE_PLAN_CHANCE) {
                (start, path.arrival())
            } else {
                pick_span(cx, path, if idle < COARSE_TRIES { COARSE } else { FINE })
            };
            self.draft.select(path, span).and_then(|()| {
                if has_other_goals && span.1 == path.arrival() && cx.random.chance(OTHER_GOAL_CHANCE) {
                    return self.draft.try_another_goal(cx, goals, path);
                }
                let edit = pick_edit(cx);
                self.try_edit(cx, goals, path, edit)
            });
            if path.arrival() < cx.bound() - WORTH_OFFERING * (mark - start)
                || path.arrival() <= cx.good_enough
            {
                self.offer(cx, path);
            }
            let worthwhile = (WORTHWHILE * (mark - start)).max(WORTHWHILE_LAG * (mark - cx.bound()));
            (idle, mark) =
                if path.arrival() < mark - worthwhile { (0, path.arrival()) } else { (idle + 1, mark) };
        }
        self.offer(cx, path);
    }

    /// Offers `path`, and takes back its latest edits if it is the best but is refused.
    fn offer(&mut self, cx: &mut Context<'_>, path: &mut Path) {
        if cx.offer(path) {
            self.admitted.clone_from(path);
        } else if path.arrival() <= cx.bound() {
            path.clone_from(&self.admitted);
        }
    }

    /// Applies an edit to the selected span of `path` if that is free and a gain.
    fn try_edit(&mut self, cx: &mut Context<'_>, goals: &Goals, path: &mut Path, edit: Edit) -> Option<()> {
        let (task, arrival, draft) = (cx.task, path.arrival(), &mut self.draft);
        let (from, to) = (draft.old.times[0], draft.old.arrival());
        let mut proposal = draft.propose(cx, edit)?;
        let floor = goals.opens().max(cx.floor_below(self.admitted.arrival()));
        let spare = if proposal == Proposal::States { to - from - draft.least_time(cx)? } else { 0.0 };
        let saving = spare.min(arrival - floor);
        if saving > WORTH_SAVING * (arrival - task.start.t) + task.edges.shortest_piece() {
            let is_settled = from >= task.settles_at;
            let share = if is_settled || !cx.random.chance(PARTIAL_CHANCE) {
                1.0
            } else {
                cx.random.scale(LEAST_PART)
            };
            let sooner = if saving * share == arrival - floor { floor } else { arrival - saving * share };
            if move_up(cx, goals, draft, path, sooner).is_some() {
                return Some(());
            }
            // At the old pace the same way may yet be free, if things move.
            (!is_settled && matches!(edit, Edit::Straight | Edit::Joints(..))).then_some(())?;
            proposal = draft.propose(cx, edit)?;
        }
        draft.finish(cx, proposal, to)?;
        draft.commit_if_less(cx, &Effort::of_time(), path).map(|_| ())
    }
}

/// Makes `path` go through the draft's new states and arrive at `sooner`, if that is free.
fn move_up(
    cx: &mut Context<'_>,
    goals: &Goals,
    draft: &mut Draft,
    path: &mut Path,
    sooner: f64,
) -> Option<()> {
    let (task, arrival, to) = (cx.task, path.arrival(), draft.old.arrival());
    draft.finish(cx, Proposal::States, if to == arrival { sooner } else { to - (arrival - sooner) })?;
    let (from, to) = (draft.new.times[0], draft.new.arrival());
    let screened = draft.repair.run(cx, &mut draft.new, (from, to))?;
    draft.assemble(cx, path, sooner)?;
    if task.goal_moves {
        return draft.meet_again(cx, goals, path, screened);
    }
    // What was proven after the world settled, and still lies there, needs no second proof.
    let moved_until = arrival.min(sooner + task.goal.stay()).min(task.settles_at);
    if moved_until > to {
        draft.repair.run(cx, &mut draft.whole, (to, moved_until))?;
    }
    draft.commit(cx, path, screened, moved_until)
}
