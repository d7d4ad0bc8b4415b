//! Repair: an edit that is blocked keeps its times, and is bent out of each contact in turn.

use spacetime_core::{Blocked, Screened};

use crate::context::Context;
use crate::edges::lines::SLACK;
use crate::path::Path;
use crate::task::Task;

/// The most contacts that one span is bent out of.
const MOST_BENDS: usize = 8;
/// The most gap that a bend leaves, in the unit of [`Overlap::depth`](spacetime_core::Overlap::depth).
const MARGIN: f64 = 0.3;
/// A bend reaches on either side to a knot that is up to this share of the span away.
const WIDEST: f64 = 0.6;
/// A contact within this share of its piece from a knot moves that knot, and adds none.
const SNAP: f64 = 0.15;
/// Rounds in which the coordinates that have speed to spare make up for those that have not.
const ROUNDS: usize = 3;
/// A bend must take away this share of the depth.
const LEAST_GAIN: f64 = 0.8;

#[derive(Debug, Default)]
pub struct Repair {
    slope: Vec<f64>,
    /// For each coordinate: the most that the bend may move it down the slope, and what it does.
    moves: Vec<(f64, f64)>,
    scratch: Path,
}

impl Repair {
    /// Bends `path` between two times, of which the first is a knot's, until it passes the screen there.
    pub fn run(&mut self, cx: &mut Context<'_>, path: &mut Path, span: (f64, f64)) -> Option<Screened> {
        path.pieces().all(|(a, b)| a.t < b.t).then_some(())?;
        let mut bends = 0..MOST_BENDS;
        loop {
            match cx.call.validity.screen(path.motion().during(span.0, span.1)) {
                Ok(screened) => return Some(screened),
                Err(blocked) => bends
                    .next()
                    .filter(|_| cx.task.edges.joins_knots())
                    .and_then(|_| self.bend(cx, path, span, blocked))?,
            }
        }
    }

    fn bend(
        &mut self,
        cx: &mut Context<'_>,
        path: &mut Path,
        (from, to): (f64, f64),
        blocked: Blocked,
    ) -> Option<()> {
        self.slope.resize(cx.task.space.dimension(), 0.0);
        let (motion, side) = (path.motion().during(from, to), if cx.random.flip() { from } else { to });
        let overlap = cx.call.validity.way_out(motion, blocked, side, &mut self.slope)?;
        let to = path.times[path.times.partition_point(|t| *t <= to) - 1];
        (from < overlap.time && overlap.time < to).then_some(())?;
        let apex = self.knot_near(cx.task, path, overlap.time, (from, to))?;
        let [before, after] = [(); 2].map(|()| WIDEST * cx.random.unit() * (to - from));
        let first = path.times.partition_point(|t| *t < from.max(path.times[apex] - before)).min(apex - 1);
        let last = (path.times.partition_point(|t| *t <= to.min(path.times[apex] + after)) - 1).max(apex + 1);

        let gained =
            self.find_moves(cx.task, path, (first, apex, last), overlap.depth + MARGIN * cx.random.unit());
        (gained > LEAST_GAIN * overlap.depth).then_some(())?;
        for knot in first + 1..last {
            let share = share(path, knot, (first, apex, last));
            path.values_mut(knot).0.iter_mut().zip(&self.moves).for_each(|(q, (_, step))| *q += share * step);
        }
        // Under a speed limit, or one of the check's own, the coordinates' limits are not enough.
        (first..last)
            .all(|k| {
                cx.literal_time(
                    path.knot(k),
                    path.knot(k + 1),
                    (path.times[k + 1] - path.times[k]) * (1.0 + SLACK),
                    0.0,
                )
                .is_some()
            })
            .then_some(())
    }

    /// A knot strictly within a span that is close to `t`, or else a new one there.
    fn knot_near(&mut self, task: &Task, path: &mut Path, t: f64, (from, to): (f64, f64)) -> Option<usize> {
        let next = path.times.partition_point(|time| *time < t);
        let (before, after) = (t - path.times[next - 1], path.times[next] - t);
        let nearest = if before < after { next - 1 } else { next };
        if before.min(after) < SNAP * (before + after) && ![from, to].contains(&path.times[nearest]) {
            return Some(nearest);
        }
        (before.min(after) > task.edges.shortest_piece()).then_some(())?;
        self.scratch.clone_from(path);
        path.truncate(next);
        path.push_sample(&self.scratch, t);
        self.scratch.knots().skip(next).for_each(|knot| path.push(knot));
        Some(next)
    }

    /// Sets the least move of the apex, within the limits, that takes away `depth`. Returns how much it does.
    fn find_moves(&mut self, task: &Task, path: &Path, bend: (usize, usize, usize), depth: f64) -> f64 {
        let limits = task.space.max_velocity();
        self.moves.clear();
        self.moves.resize(limits.len(), (f64::INFINITY, 0.0));
        for knot in bend.0 + 1..=bend.2 {
            let (from, to, height) = (path.knot(knot - 1), path.knot(knot), share(path, knot, bend));
            let rise = height - share(path, knot - 1, bend);
            for (i, ((most, _), range)) in self.moves.iter_mut().zip(task.space.coordinates()).enumerate() {
                let sign = self.slope[i].signum();
                let spare = limits[i] * (to.t - from.t) - sign * rise.signum() * (to.q[i] - from.q[i]);
                let room = if sign > 0.0 { range.upper() - to.q[i] } else { to.q[i] - range.lower() };
                *most = most
                    .min(spare / rise.abs())
                    .min(if range.wraps() { f64::INFINITY } else { room / height.abs() })
                    .max(0.0);
            }
        }
        let mut gained = 0.0;
        for _ in 0..ROUNDS {
            let is_free = |i: &usize| self.moves[*i].1.abs() < self.moves[*i].0;
            let rate: f64 =
                (0..limits.len()).filter(is_free).map(|i| (self.slope[i] * limits[i]).powi(2)).sum();
            let push = if rate > 0.0 { (depth - gained) / rate } else { 0.0 };
            gained = 0.0;
            for (((most, step), slope), limit) in self.moves.iter_mut().zip(&self.slope).zip(limits) {
                *step = (*step + push * slope * limit * limit).max(-*most).min(*most);
                gained += *step * slope;
            }
        }
        gained
    }
}

/// The share of a bend that a knot takes: it rises evenly from the first knot to the apex, and falls to the last.
fn share(path: &Path, knot: usize, (first, apex, last): (usize, usize, usize)) -> f64 {
    let end = path.times[if knot <= apex { first } else { last }];
    (path.times[knot] - end) / (path.times[apex] - end)
}
