//! Calms a finished plan: the same ends at the same times, with no pulse that gains nothing. A robot with time to
//! spare also moves evenly or waits at rest, and keeps its distance.

mod changes;
mod unrest;

use std::time::Instant;

use spacetime_core::{Motion, Problem, Trajectory, Validity};

use self::unrest::Unrest;
use crate::context::{Call, Context};
use crate::improve::draft::{Draft, pick_span};
use crate::improve::edit::{Edit, pick_joints};
use crate::incumbent::{Incumbent, LIMIT_SLACK};
use crate::path::Path;
use crate::random::Random;
use crate::task::Task;
use crate::termination::Termination;

/// The most tries; and the vain ones in a row that end them, without time to spare and with it.
const MOST_TRIES: usize = 1500;
const PATIENCE: [usize; 2] = [80, 250];
/// The shortest span to change, as a share of the plan's duration.
const SHORTEST_SPAN: f64 = 0.05;
/// The chances that a span is stretched to the plan's start, and to its end.
const TO_AN_END_CHANCE: f64 = 0.25;
/// How often each change is tried, relative to the others, where it could help.
const EASE_ODDS: f64 = 0.3;
const STRAIGHT_ODDS: f64 = 0.1;
const WAIT_ODDS: f64 = 0.4;
const BEND_ODDS: f64 = 0.4;

/// How near a motion comes to other things: from 0 if it keeps well clear to 1 if it grazes them.
pub type Crowding<'a> = &'a dyn Fn(Motion<'_>) -> f64;

#[derive(Clone, Copy)]
enum Change {
    Edit(Edit),
    Wait,
    Bend,
}

/// A calmer plan than `plan`, which solves `problem` and is free, if one is found before `stop` interrupts. It
/// keeps the limits, and every part of it that is new has passed `validity`.
pub fn calm(
    problem: &Problem,
    plan: &Trajectory,
    (validity, crowding): (&dyn Validity, Crowding<'_>),
    (seed, stop): (u64, &Termination),
) -> Option<Trajectory> {
    let (task, best) = (&Task::new(problem, validity).ok()?, &Incumbent::new());
    let (began, abandoned) = (Instant::now(), false.into());
    let call = Call { task, validity, best, stop, began, seconds_before: 0.0, abandoned };
    let (cx, mut path) = (&mut Context::new(&call, Random::new(seed, 0), None), Path::default());
    path.follow(plan, &task.start.a);
    let mut unrest = Unrest::new(task, &path, crowding);
    let (mut draft, mut idle, mut has_changed) = (Draft::default(), 0, false);
    let joints = (0..task.space.dimension().min(64)).map(|joint| 1 << joint);
    let mut opening = std::iter::once(u64::MAX).chain(joints).filter(|_| !task.edges.joins_knots());
    for _ in 0..MOST_TRIES {
        if idle >= PATIENCE[usize::from(unrest.has_slack())] || cx.is_interrupted() {
            break;
        }
        let whole = (path.times[0], path.arrival());
        let opening = opening.next().map(|joints| (Change::Edit(Edit::Ease(joints)), whole));
        let Some((change, span)) = opening.or_else(|| pick_change(cx, &path, &unrest)) else { break };
        let is_worthwhile = try_change(cx, &mut draft, (&mut path, &mut unrest), change, span);
        has_changed |= is_worthwhile.is_some();
        idle = if is_worthwhile == Some(true) { 0 } else { idle + 1 };
    }
    path.trajectory().filter(|calm| has_changed && problem.first_violation(calm, LIMIT_SLACK).is_none())
}

/// `None` if nothing is left to gain.
fn pick_change(cx: &mut Context<'_>, path: &Path, unrest: &Unrest<'_>) -> Option<(Change, (f64, f64))> {
    let (crowded, is_curved) =
        (unrest.crowded_time(&mut cx.random), !cx.task.edges.joins_knots() && path.len() > 2);
    let may_wait = crowded.is_some() || unrest.is_uneven();
    let odds = [
        (EASE_ODDS, is_curved),
        (STRAIGHT_ODDS, may_wait),
        (WAIT_ODDS, may_wait),
        (BEND_ODDS, crowded.is_some()),
    ];
    (is_curved || may_wait).then_some(())?;
    let change = match cx.random.weighted(&odds.map(|(odds, helps)| odds * f64::from(helps))) {
        0 if cx.random.flip() => Change::Edit(Edit::Ease(u64::MAX)),
        0 => Change::Edit(Edit::Ease(pick_joints(cx, 1.0))),
        1 => Change::Edit(Edit::Straight),
        2 => Change::Wait,
        _ => Change::Bend,
    };
    let (begin, end, mut span) = (path.times[0], path.arrival(), pick_span(cx, path, SHORTEST_SPAN));
    if let (Change::Bend, Some(t)) = (change, crowded) {
        let [before, after] = [(); 2].map(|()| (end - begin) * cx.random.scale(SHORTEST_SPAN));
        let snap = |t: f64| {
            path.snap(t.clamp(begin, end), before.min(after) / 4.0 + 2.0 * cx.task.edges.shortest_piece())
        };
        span = (snap(t - before), snap(t + after));
    }
    let [to_start, to_end] = [(); 2].map(|()| cx.random.chance(TO_AN_END_CHANCE));
    Some((change, (if to_start { begin } else { span.0 }, if to_end { end } else { span.1 })))
}

/// Changes a span if that is calmer and free, and tells whether it gained enough to go on for.
fn try_change(
    cx: &mut Context<'_>,
    draft: &mut Draft,
    (path, unrest): (&mut Path, &mut Unrest<'_>),
    change: Change,
    span: (f64, f64),
) -> Option<bool> {
    draft.select(path, span)?;
    match change {
        Change::Wait => changes::wait(cx, draft)?,
        Change::Bend => changes::bend(cx, draft, unrest.way())?,
        Change::Edit(edit) => {
            let proposal = draft.propose(cx, edit)?;
            draft.finish(cx, proposal, span.1)?;
        }
    }
    draft.assemble(cx, path, path.arrival())?;
    // A drive may have gained a whole turn, and what follows the plan begins where it ended.
    (draft.whole.last().q == path.last().q).then_some(())?;
    let mut rating = unrest.rate(cx.task, &draft.whole, span)?;
    let screened = cx.call.validity.screen(draft.new.motion()).ok()?;
    unrest.add_crowding(&mut rating, &draft.whole, span)?;
    draft.commit(cx, path, screened, f64::NEG_INFINITY)?;
    Some(unrest.accept(rating))
}
