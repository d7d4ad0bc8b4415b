//! The ways in which a span of a plan is redrawn.

use super::Improver;
use crate::context::Context;
use crate::path::{Knot, Path, Point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    /// The same way, to be retimed.
    None,
    /// One edge from end to end.
    Straight,
    /// Straight in the joints whose bits, modulo 64, are set; the others keep their way.
    Joints(u64),
    /// Two edges, through a point near the span's way.
    Nudge,
    /// One edge to another goal configuration, for a span that ends the plan.
    Goal,
}

/// A shortcut is halved at most this often to follow a path constraint.
const MOST_HALVINGS: u32 = 3;

impl Edit {
    pub fn pick(cx: &mut Context<'_>, ends_plan: bool) -> Self {
        let (task, random) = (cx.task, &mut cx.random);
        let has_choice = task.listed.as_ref().is_none_or(|all| all.len() > 1);
        let dimension = task.space.dimension().min(64);
        match random.unit() {
            _ if ends_plan && has_choice && random.chance(0.3) => Self::Goal,
            ..0.05 if task.edges.joins_knots() && !task.is_static() => Self::None,
            ..0.5 => Self::Straight,
            ..0.62 if dimension > 1 => {
                let chance = random.unit() * 0.45;
                Self::Joints((0..dimension).fold(1 << random.index(dimension), |bits, i| {
                    bits | u64::from(random.chance(chance)) << i
                }))
            }
            _ => Self::Nudge,
        }
    }
}

impl Improver {
    /// Makes `new` the span `old` with an edit, at the old times, and returns the least time it needs.
    /// Under acceleration limits, `new` holds only the states to be joined, or for
    /// [`Edit::Joints`] the finished curve.
    pub(super) fn propose(&mut self, cx: &mut Context<'_>, edit: Edit) -> Option<f64> {
        let (task, old, new) = (cx.task, &self.old, &mut self.new);
        let (first, last) = (old.knot(0), old.last());
        let duration = last.t - first.t;
        new.restart(first);
        match edit {
            Edit::None if task.edges.joins_knots() => new.clone_from(old),
            Edit::Straight if old.len() > 2 || !task.edges.joins_knots() || !task.is_static() => {
                let halvings = 1 + cx.random.index(MOST_HALVINGS as usize) as u32;
                follow_constraint(cx, new, &mut self.line, first, last, halvings)?;
            }
            Edit::Nudge => {
                let inner = old.len() > 2 && cx.random.chance(0.7);
                let t = if inner {
                    old.times[1 + cx.random.index(old.len() - 2)]
                } else {
                    first.t + duration * cx.random.between(0.2, 0.8)
                };
                new.push_sample(old, t);
                // How far to move it, as a share of the way that the span's time allows; and how far to draw
                // it towards the straight line first.
                let (size, pull) = (0.45 * cx.random.scale(0.12), 0.2 * cx.random.unit().powi(2));
                let ((q, v), share) = (new.values_mut(1), (t - first.t) / duration);
                for (i, (range, limit)) in
                    task.space.coordinates().iter().zip(task.space.max_velocity()).enumerate()
                {
                    q[i] += pull * (first.q[i] + share * (last.q[i] - first.q[i]) - q[i]);
                    q[i] += size * duration * limit * cx.random.between(-0.5, 0.5);
                    q[i] = if range.wraps() { q[i] } else { q[i].clamp(range.lower(), range.upper()) };
                    if let Some(v) = v.get_mut(i) {
                        *v = (*v + size * limit * cx.random.between(-1.0, 1.0)).clamp(-limit, *limit);
                    }
                }
                let excess = task.space.time_for(v.iter().copied()).max(1.0);
                v.iter_mut().for_each(|v| *v /= excess);
                cx.project(q, v)?;
                cx.restrain(q, v);
                new.push(last);
            }
            Edit::Joints(bits) if old.len() > 2 => {
                self.straighten(cx, bits)?;
                if !task.edges.joins_knots() {
                    return Some(duration);
                }
            }
            _ => return None,
        }
        let mut least = 0.0;
        for (from, to) in self.new.pieces() {
            least += cx.literal_time(from, to, duration * (1.0 + 1e-9) - least, 1e-3)?;
        }
        Some(least)
    }

    /// Makes `new` follow one edge from end to end in some joints, and `old` in the others.
    fn straighten(&mut self, cx: &Context<'_>, bits: u64) -> Option<()> {
        let (task, Self { old, new, line, point, whole, .. }) = (cx.task, self);
        let (first, last) = (old.knot(0), old.last());
        let is_chosen = |i: &usize| bits >> (i % 64) & 1 == 1;
        // The other joints must not hold that edge up, so they go along as they start.
        line.restart(first);
        point.set(last);
        for i in (0..first.q.len()).filter(|i| !is_chosen(i)) {
            let (_, v) = line.values_mut(0);
            v.get_mut(i).into_iter().chain(point.v.get_mut(i)).for_each(|v| *v = 0.0);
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
                line.motion().position(t, &mut point.q);
                line.motion().velocity(t, &mut point.v);
                let (q, v) = new.values_mut(new.len() - 1);
                for i in (0..q.len()).filter(is_chosen) {
                    q[i] = point.q[i];
                    v.get_mut(i).into_iter().for_each(|v| *v = point.v[i]);
                }
            }
        }
        let is_sound = |(a, b): (Knot<'_>, Knot<'_>)| {
            b.t - a.t >= task.edges.shortest_piece() / 2.0
                && task.space.time_for(b.v.iter().copied()) <= 1.0 + 1e-9
        };
        new.pieces().all(is_sound).then_some(())
    }
}

/// Appends `to` to `states`, which end at `from`. Where the middle of the edge between them breaks a path
/// constraint, its projection comes first.
fn follow_constraint(
    cx: &mut Context<'_>,
    states: &mut Path,
    edge: &mut Path,
    from: Knot<'_>,
    to: Knot<'_>,
    halvings: u32,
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
            follow_constraint(cx, states, edge, from, middle.knot(), halvings - 1)?;
            return follow_constraint(cx, states, edge, middle.knot(), to, halvings - 1);
        }
        states.truncate(last);
    }
    states.push(to);
    Some(())
}
