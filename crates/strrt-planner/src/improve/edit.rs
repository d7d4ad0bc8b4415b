//! The ways in which a span of a plan is redrawn.

use super::corners;
use super::draft::Draft;
use super::timing::{PRECISION, apportion, retime, squeeze};
use crate::context::Context;
use crate::edges::lines::SLACK;
use crate::path::{Knot, Path, Point};

/// A shortcut is halved at most this often to follow a path constraint.
const MOST_HALVINGS: usize = 3;
/// The chance that a nudge moves a knot, and does not add one.
const KNOT_NUDGE_CHANCE: f64 = 0.7;
/// The largest nudge, as a share of the way that the span's time allows, and the least as a share of that.
const NUDGE: f64 = 0.45;
const NUDGE_SPREAD: f64 = 0.12;
/// The most that a nudge draws its point towards the straight line.
const NUDGE_PULL: f64 = 0.2;
/// The least share of the time that a straight line would save which a squeeze aims for.
const SQUEEZE_SPREAD: f64 = 0.2;
/// The chances that a squeeze begins with a nudge, and that it keeps the span's pacing.
const NUDGED_SQUEEZE_CHANCE: f64 = 0.3;
const PACED_SQUEEZE_CHANCE: f64 = 0.3;
/// Otherwise it spares the joints that move the robot most: the greatest power of their weights.
const SQUEEZE_POWER: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    /// The same way, to be retimed.
    Retime,
    /// One edge from end to end.
    Straight,
    /// A share of the way to that edge in the joints whose bits, modulo 64, are set.
    Joints(u64, f64),
    /// Two edges, through a point near the span's way.
    Nudge,
    /// As near the same way as can be in less time: only the joints that hold it up cut their corners.
    Squeeze,
    /// The gentlest curve from end to end, in each of these joints whose limits allow that.
    Ease(u64),
    /// For a drive: the same corners but for one, which is moved or dropped.
    Corner,
}

/// What an edit has made of [`Draft::new`].
#[derive(Clone, Copy, PartialEq)]
pub enum Proposal {
    /// States that are yet to be joined by edges.
    States,
    /// A finished curve at the old times.
    Curve,
}

impl Draft {
    /// Makes `new` the span `old` with an edit.
    pub fn propose(&mut self, cx: &mut Context<'_>, edit: Edit) -> Option<Proposal> {
        let drives = cx.task.space.drive().is_some();
        let edit = if drives { corners::suited(cx, edit) } else { edit };
        let (edges, first, last) = (&cx.task.edges, self.old.knot(0), self.old.last());
        // A single line is straight already, though in a world that moves it may be slow.
        let can_bend = self.old.len() > 2 || !edges.joins_knots();
        self.new.restart(first);
        match edit {
            Edit::Retime if edges.joins_knots() => self.new.clone_from(&self.old),
            Edit::Straight if can_bend || !cx.task.is_static() => {
                let halvings = 1 + cx.random.index(MOST_HALVINGS);
                follow_constraint(cx, &mut self.new, &mut self.scratch, (first, last), halvings)?;
            }
            Edit::Nudge => self.nudge(cx)?,
            Edit::Corner => self.move_corner(cx)?,
            Edit::Squeeze if edges.joins_knots() && can_bend => self.squeeze(cx)?,
            Edit::Joints(bits, share) if self.old.len() > 2 => {
                self.straighten(cx, bits, share)?;
                return Some(if cx.task.edges.joins_knots() { Proposal::States } else { Proposal::Curve });
            }
            Edit::Ease(joints) if self.old.len() > 2 => {
                return edges.ease(&self.old, &mut self.new, joints).then_some(Proposal::Curve);
            }
            _ => return None,
        }
        if drives {
            self.unwind(cx);
        }
        Some(Proposal::States)
    }

    /// The least time for the states of `new`, unless that is more than `old` takes.
    pub fn least_time(&self, cx: &Context<'_>) -> Option<f64> {
        let longest = (self.old.arrival() - self.old.times[0]) * (1.0 + SLACK);
        self.new
            .pieces()
            .try_fold(0.0, |sum, (from, to)| Some(sum + cx.literal_time(from, to, longest - sum, PRECISION)?))
    }

    /// Makes a proposal a curve that ends at `end`.
    pub fn finish(&mut self, cx: &Context<'_>, proposal: Proposal, end: f64) -> Option<()> {
        (proposal == Proposal::Curve || retime(cx, &mut self.new, &mut self.scratch, end)).then_some(())
    }

    fn nudge(&mut self, cx: &mut Context<'_>) -> Option<()> {
        let (task, random, Self { old, new, point, .. }) = (cx.task, &mut cx.random, self);
        let (first, last, duration) = (old.knot(0), old.last(), old.arrival() - old.times[0]);
        let t = if old.len() > 2 && random.chance(KNOT_NUDGE_CHANCE) {
            old.times[1 + random.index(old.len() - 2)]
        } else {
            first.t + duration * (1.0 + random.unit() + random.unit()) / 4.0
        };
        new.push_sample(old, t);
        let (size, pull) = (NUDGE * random.scale(NUDGE_SPREAD), NUDGE_PULL * random.unit().powi(2));
        let ((q, v), share) = (new.values_mut(1), (t - first.t) / duration);
        for (i, (range, limit)) in task.space.coordinates().iter().zip(task.space.max_velocity()).enumerate()
        {
            q[i] += pull * (first.q[i] + share * (last.q[i] - first.q[i]) - q[i]);
            q[i] += size * duration * limit * random.between(-0.5, 0.5);
            q[i] = if range.wraps() { q[i] } else { q[i].clamp(range.lower(), range.upper()) };
            if let Some(v) = v.get_mut(i) {
                *v = (*v + size * limit * random.between(-1.0, 1.0)).clamp(-limit, *limit);
            }
        }
        let excess = task.space.time_for(v.iter().copied()).max(1.0);
        v.iter_mut().for_each(|v| *v /= excess);
        cx.project(q, v)?;
        cx.restrain(q, v);
        if task.space.drive().is_some() {
            point.set(new.last());
            task.edges.aim(first, point, 1.0, &mut cx.random);
            new.truncate(1);
            new.push(point.knot());
        }
        new.push(last);
        Some(())
    }

    fn squeeze(&mut self, cx: &mut Context<'_>) -> Option<()> {
        let (task, duration) = (cx.task, self.old.arrival() - self.old.times[0]);
        let most = duration - task.straight_time(self.old.knot(0).q, self.old.last().q);
        if cx.random.chance(NUDGED_SQUEEZE_CHANCE) {
            self.nudge(cx)?;
        } else {
            self.new.clone_from(&self.old);
        }
        // Half of the draws go the whole way, or the plan would only ever approach its bound.
        let saving = most * (2.0 * cx.random.scale(SQUEEZE_SPREAD / 2.0)).min(1.0);
        let (is_paced, power) = (cx.random.chance(PACED_SQUEEZE_CHANCE), SQUEEZE_POWER * cx.random.unit());
        self.point.q.clear();
        self.point.q.extend(task.weights.iter().map(|weight| weight.powf(power)));
        let weights = &self.point.q;
        apportion(&mut self.new, duration - saving, |span, piece| {
            let (from, to) = (span.knot(piece), span.knot(piece + 1));
            let steps = from.q.iter().zip(to.q).zip(weights).map(|((a, b), weight)| (b - a) * weight);
            if is_paced { to.t - from.t } else { task.space.time_for(steps) + task.edges.shortest_piece() }
        });
        squeeze(task, &mut self.new, &mut self.envelope);
        (1..self.new.len() - 1)
            .try_for_each(|knot| cx.project(self.new.values_mut(knot).0, &mut []).map(|_| ()))
    }

    /// Makes `new` go a share of the way from `old` to one edge from end to end, in some joints.
    fn straighten(&mut self, cx: &Context<'_>, bits: u64, share: f64) -> Option<()> {
        let (task, Self { old, new, scratch: line, point, whole, .. }) = (cx.task, self);
        let (first, last) = (old.knot(0), old.last());
        let is_chosen = |i: &usize| bits >> (i % 64) & 1 == 1;
        // The other joints must not hold that edge up, so they go along as they start.
        line.restart(first);
        point.set(last);
        for i in (0..first.q.len()).filter(|i| !is_chosen(i)) {
            line.set(0, i, [first.q[i], 0.0, 0.0]);
            point.v.get_mut(i).into_iter().chain(point.a.get_mut(i)).for_each(|rate| *rate = 0.0);
            point.q[i] = first.q[i];
        }
        whole.clone_from(line);
        task.edges.join(line, whole.knot(0), point.knot()).then_some(())?;

        whole.times.clone_from(&old.times);
        whole.times.extend_from_slice(&line.times);
        whole.times.sort_by(f64::total_cmp);
        whole.times.dedup();
        new.truncate(0);
        for &t in &whole.times {
            new.push_sample(old, t);
            if first.t < t && t < last.t {
                let knot = new.len() - 1;
                new.push_sample(line, t);
                for i in (0..first.q.len()).filter(is_chosen) {
                    let (own, straight) = (new.knot(knot).of(i), new.last().of(i));
                    new.set(knot, i, [0, 1, 2].map(|k| straight[k] + (1.0 - share) * (own[k] - straight[k])));
                }
                new.truncate(knot + 1);
            }
        }
        let is_sound = |(a, b): (Knot<'_>, Knot<'_>)| {
            b.t - a.t >= task.edges.shortest_piece() / 2.0
                && task.space.time_for(b.v.iter().copied()) <= 1.0 + SLACK
        };
        new.pieces().all(is_sound).then_some(())
    }
}

/// Some joints at random, as [`Edit::Joints`] names them: one, and each other with a chance of at most `most`.
pub fn pick_joints(cx: &mut Context<'_>, most: f64) -> u64 {
    let (dimension, random) = (cx.task.space.dimension().min(64), &mut cx.random);
    let chance = random.unit() * most;
    (0..dimension).fold(1 << random.index(dimension), |bits, i| bits | u64::from(random.chance(chance)) << i)
}

/// Appends `to` to `states`, which end at `from`. Where the middle of the edge between them breaks a path
/// constraint, its projection comes first.
fn follow_constraint(
    cx: &mut Context<'_>,
    states: &mut Path,
    edge: &mut Path,
    (from, to): (Knot<'_>, Knot<'_>),
    halvings: usize,
) -> Option<()> {
    edge.restart(from);
    if halvings > 0 && cx.task.edges.join(edge, from, to) {
        states.push_sample(edge, (from.t + to.t) / 2.0);
        let last = states.len() - 1;
        let (q, v) = states.values_mut(last);
        if cx.project(q, v)? {
            let mut middle = Point::default();
            middle.set(states.last());
            states.truncate(last);
            follow_constraint(cx, states, edge, (from, middle.knot()), halvings - 1)?;
            return follow_constraint(cx, states, edge, (middle.knot(), to), halvings - 1);
        }
        states.truncate(last);
    }
    states.push(to);
    Some(())
}
