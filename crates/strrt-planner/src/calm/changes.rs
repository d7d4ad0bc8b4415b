//! The ways in which a span is redrawn to use spare time. Each makes [`Draft::new`] a finished curve.

use crate::context::Context;
use crate::edges::lines::SLACK;
use crate::improve::draft::Draft;
use crate::improve::timing::PRECISION;
use crate::path::{Path, Point};

/// The chance that a robot waits where a span begins or ends, if it can stand there, and not on its way.
const AT_AN_END_CHANCE: f64 = 0.5;
/// A move to or from a wait takes up to this many times as long as it must.
const LEISURE: f64 = 2.5;
/// The greatest bend, as a share of the plan's way, and the least as a share of that.
const BEND: f64 = 0.3;
const BEND_SPREAD: f64 = 0.03;
/// The chance that a bend includes each coordinate.
const BENT_CHANCE: f64 = 0.6;

/// A move to a place on the span's way, a wait there at rest, and a move to the span's end.
pub fn wait(cx: &mut Context<'_>, draft: &mut Draft) -> Option<()> {
    let (task, Draft { old, new, scratch, whole: eased, .. }) = (cx.task, draft);
    let (first, last, mut place) = (old.knot(0), old.last(), Point::default());
    match [first, last].into_iter().find(|end| end.is_resting() && cx.random.chance(AT_AN_END_CHANCE)) {
        Some(end) => place.set(end),
        None => {
            place.set(task.resting(first.q, first.t));
            old.motion().position(cx.random.between(first.t, last.t), &mut place.q);
            cx.project(&mut place.q, &mut [])?;
        }
    }
    let rest = place.knot();
    let [there, onward] = [(first, rest), (rest, last)].map(|(from, to)| {
        if from.q == to.q && from.is_resting() && to.is_resting() {
            return Some(0.0);
        }
        Some(cx.literal_time(from, to, last.t - first.t, PRECISION)? * cx.random.between(1.0, LEISURE))
    });
    let (arrives, leaves) = (rest.at(first.t + there?), rest.at(last.t - onward?));
    (leaves.t - arrives.t >= task.edges.shortest_piece()).then_some(())?;
    new.restart(first);
    for (from, to) in [(first, arrives), (leaves, last)] {
        if from.t > new.arrival() {
            new.push(from);
        }
        scratch.restart(from);
        (from.t == to.t || task.edges.join(scratch, from, to)).then_some(())?;
        let is_eased = scratch.len() > 2 && task.edges.ease(scratch, eased, u64::MAX);
        (if is_eased { &*eased } else { &*scratch }).knots().skip(1).for_each(|knot| new.push(knot));
    }
    Some(())
}

/// The span with one smooth bump added in a random direction. `way` is the plan's, in seconds of travel.
pub fn bend(cx: &mut Context<'_>, draft: &mut Draft, way: f64) -> Option<()> {
    let (task, Draft { old, new, .. }) = (cx.task, draft);
    let (begin, length) = (old.times[0], old.arrival() - old.times[0]);
    // A hat among straight lines, and else a cubic.
    let pieces = if task.edges.joins_knots() { 2 } else { 4 };
    let step = length / f64::from(pieces);
    (step > 8.0 * task.edges.shortest_piece()).then_some(())?;
    let knots = Vec::from_iter((0..=pieces).map(|k| old.snap(begin + step * f64::from(k), step / 4.0)));
    new.refine(old, &knots[1..knots.len() - 1]);
    let size =
        BEND * way.min(length) * cx.random.scale(BEND_SPREAD) / b_spline(&knots, knots[knots.len() / 2])[0];
    let sure = cx.random.weighted(&task.weights);
    for (i, (limit, weight)) in task.space.max_velocity().iter().zip(&task.weights).enumerate() {
        if i == sure || cx.random.chance(BENT_CHANCE * weight) {
            add(new, i, &knots, size * limit * cx.random.between(-1.0, 1.0));
        }
    }
    task.space.first_violation(&new.trajectory()?, SLACK).is_none().then_some(())
}

fn add(span: &mut Path, coordinate: usize, knots: &[f64], size: f64) {
    for knot in 1..span.len() - 1 {
        let (own, bump) = (span.knot(knot).of(coordinate), b_spline(knots, span.times[knot]));
        span.set(knot, coordinate, [0, 1, 2].map(|order| own[order] + size * bump[order]));
    }
}

/// A multiple of the B-spline on these knots, and its first two derivatives: a divided difference of truncated powers.
fn b_spline(knots: &[f64], t: f64) -> [f64; 3] {
    let (degree, mut sums) = (knots.len() as i32 - 2, [0.0; 3]);
    for knot in knots.iter().filter(|knot| **knot < t) {
        let mut term = (t - knot).powi(degree)
            / knots.iter().filter(|other| *other != knot).map(|other| other - knot).product::<f64>();
        for (sum, power) in sums.iter_mut().zip((0..=degree).rev()) {
            *sum += term;
            term *= f64::from(power) / (t - knot);
        }
    }
    sums
}
