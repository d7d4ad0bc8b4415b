//! Edits for a differential drive. Its way is a polygon at whose corners it stands, so it gains by moving
//! or dropping a corner, and seldom by an edit that begins in the middle of a side.

use spacetime_core::Drive;

use super::draft::Draft;
use super::edit::Edit;
use crate::context::Context;
use crate::path::{Knot, Path};

/// The chance that an end of a span moves out to a corner.
const CORNER_END_CHANCE: f64 = 0.85;
/// The chance that a nudge is of a corner.
const CORNER_NUDGE_CHANCE: f64 = 0.5;
/// The chance that a corner is dropped, and that it moves only along one of its sides.
const DROP_CHANCE: f64 = 0.25;
const ALONG_SIDE_CHANCE: f64 = 0.4;
/// The furthest that it moves, as a share of its shorter side, and the least as a share of that.
const SHIFT: f64 = 1.0;
const SHIFT_SPREAD: f64 = 0.02;

fn place(knot: Knot<'_>) -> [f64; 2] {
    [knot.q[0], knot.q[1]]
}

fn stands(knot: Knot<'_>) -> bool {
    knot.v.iter().take(Drive::YAW).all(|v| *v == 0.0)
}

/// A span that most likely begins where the base comes to a corner, and ends where it leaves one.
pub fn widen(cx: &mut Context<'_>, path: &Path, (mut from, mut to): (f64, f64)) -> (f64, f64) {
    let goes_on =
        |k: usize, next: usize| !stands(path.knot(k)) || place(path.knot(k)) == place(path.knot(next));
    if cx.random.chance(CORNER_END_CHANCE) {
        let before = path.times.partition_point(|t| *t <= from);
        from = path.times[(1..before).rfind(|&k| !goes_on(k, k - 1)).unwrap_or(0)];
    }
    if cx.random.chance(CORNER_END_CHANCE) {
        let (after, last) = (path.times.partition_point(|t| *t < to), path.len() - 1);
        to = path.times[(after..last).find(|&k| !goes_on(k, k + 1)).unwrap_or(last)];
    }
    (from, to)
}

/// What takes the place of an edit that would make the base slide.
pub fn suited(cx: &mut Context<'_>, edit: Edit) -> Edit {
    match edit {
        Edit::Joints(bits, share) if bits >> Drive::COORDINATES != 0 => {
            Edit::Joints(bits >> Drive::COORDINATES << Drive::COORDINATES, share)
        }
        Edit::Joints(..) | Edit::Squeeze => Edit::Corner,
        Edit::Nudge if cx.random.chance(CORNER_NUDGE_CHANCE) => Edit::Corner,
        other => other,
    }
}

impl Draft {
    /// Gives `new`, which has the span's first state, its corners and its last, with one corner moved or dropped.
    pub(super) fn move_corner(&mut self, cx: &mut Context<'_>) -> Option<()> {
        let (task, random, Self { old, new, scratch: corners, point, .. }) = (cx.task, &mut cx.random, self);
        corners.restart(old.knot(0));
        for knot in old.knots().filter(|knot| stands(*knot) && place(*knot) != place(old.last())) {
            if place(knot) != place(corners.last()) {
                corners.push(knot);
            }
        }
        let count = corners.len() - 1;
        let chosen = 1 + random.index((count > 0).then_some(count)?);
        corners.push(old.last());
        let [before, here, after] = [chosen - 1, chosen, chosen + 1].map(|k| place(corners.knot(k)));
        let sides = [before, after].map(|end| [end[0] - here[0], end[1] - here[1]]);
        let lengths = sides.map(|[x, y]| x.hypot(y));
        let (size, side) = (SHIFT * random.scale(SHIFT_SPREAD), usize::from(random.flip()));
        let shift = if random.chance(ALONG_SIDE_CHANCE) {
            let share = size * random.between(-1.0, 1.0);
            sides[side].map(|way| share * way)
        } else {
            [(); 2].map(|()| size * lengths[0].min(lengths[1]) * random.between(-1.0, 1.0))
        };
        let is_dropped = random.chance(DROP_CHANCE);
        for k in (1..=count).filter(|k| !(is_dropped && *k == chosen)) {
            point.set(corners.knot(k));
            for (i, range) in
                task.space.coordinates().iter().enumerate().take(Drive::YAW).filter(|_| k == chosen)
            {
                point.q[i] = (point.q[i] + shift[i]).clamp(range.lower(), range.upper());
            }
            point.v.iter_mut().take(Drive::COORDINATES).for_each(|v| *v = 0.0);
            point.a.iter_mut().take(Drive::COORDINATES).for_each(|a| *a = 0.0);
            task.edges.face(new.last().q, &mut point.q);
            new.push(point.knot());
        }
        new.push(old.last());
        Some(())
    }

    /// Lets the last state of `new` be reached with the least turning, though that be whole turns off.
    pub(super) fn unwind(&mut self, cx: &Context<'_>) {
        let last = self.new.len() - 1;
        self.point.set(self.new.knot(last - 1));
        cx.task.edges.wind(&self.point.q, self.new.values_mut(last).0);
    }
}
