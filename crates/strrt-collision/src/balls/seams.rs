//! A point may slide along a box, but not between two that abut.
//!
//! Near a point on its surface, a box fills some of the orthants about that point. The point is in a seam if
//! the boxes together leave no orthant free, or only ones that meet in nothing but edges and corners.

use spacetime_core::Motion;

use super::closed_form::{FLAT, chord, reaches, split};
use super::obstacle::Data;
use crate::Uncertainty;

/// Metres. A point this near a face is on it: twice the overlap that counts as touching, and some rounding.
pub const SEAM: f64 = 4e-9;
/// Where faces are opposed along more axes than this, the orthants are not counted and the point is held.
const MOST_AXES: usize = 16;

/// The faces of one box that a point is on: each an axis, and whether the box lies on its positive side.
type Faces = Vec<(usize, bool)>;

/// A time in the span at which the point is in a seam of these obstacles, and the number of one of them.
pub fn first_seam(
    obstacles: &[(&Data, u32)],
    motion: Motion<'_>,
    span: (f64, f64),
    values: &mut [f64],
) -> Option<(f64, u32)> {
    if obstacles.len() < 2 {
        return None;
    }
    // On a line, a sphere is a box.
    let boxes = obstacles
        .iter()
        .copied()
        .filter(|(obstacle, _)| !obstacle.half.is_empty() || motion.dimension() == 1);
    let is_touched = |(obstacle, _): &(&Data, u32)| {
        let mut spans = obstacle.presence.within(span.0, span.1);
        let gap = obstacle.radius + SEAM * (motion.dimension() as f64).sqrt();
        spans.any(|span| reaches(obstacle, motion, span, (gap, Uncertainty::NONE), values).is_some())
    };
    let touched = Vec::from_iter(boxes.filter(is_touched));
    if touched.len() < 2 {
        return None;
    }
    let mut lines = Vec::new();
    for (obstacle, _) in &touched {
        let (start, end, sag) = chord(obstacle, motion, span, values);
        lines.push(Vec::from_iter(start.iter().zip(end).map(|(start, end)| (*start, end - start))));
        if let Some(split) = split(obstacle, motion, span).filter(|_| sag > FLAT) {
            return first_seam(&touched, motion, (span.0, split), values)
                .or_else(|| first_seam(&touched, motion, (split, span.1), values));
        }
    }
    along_lines(&touched, &lines, span)
}

/// `lines` has, for each obstacle and axis, where the point starts as seen from it and how far it goes.
fn along_lines(
    obstacles: &[(&Data, u32)],
    lines: &[Vec<(f64, f64)>],
    (from, to): (f64, f64),
) -> Option<(f64, u32)> {
    let half = |obstacle: &Data, axis: usize| obstacle.half.get(axis).copied().unwrap_or(obstacle.radius);
    let share_of = |time: f64| if to > from { (time - from) / (to - from) } else { 0.5 };
    // The faces that the point is on change only at these shares of the span.
    let mut events = vec![0.0, 1.0];
    for ((obstacle, _), line) in obstacles.iter().zip(lines) {
        events.extend(
            obstacle.presence.within(from, to).flat_map(|(a, b)| [a, b].map(share_of)).filter(|_| to > from),
        );
        for (axis, (start, step)) in line.iter().enumerate() {
            let levels =
                [-SEAM, SEAM].map(|off| half(obstacle, axis) + off).into_iter().flat_map(|x| [x, -x]);
            events.extend(
                levels.map(|level| (level - start) / step).filter(|share| (0.0..1.0).contains(share)),
            );
        }
    }
    events.sort_by(f64::total_cmp);
    events.dedup();
    events.windows(2).map(|ends| ends[0].midpoint(ends[1])).find_map(|share| {
        let faces = |(&(obstacle, index), line): (&(&Data, u32), &Vec<(f64, f64)>)| {
            // The very instant at which an obstacle appears or vanishes does not count.
            let mut spans = obstacle.presence.within(from, to).filter(|(a, b)| to == from || a < b);
            spans.find(|(a, b)| (share_of(*a)..=share_of(*b)).contains(&share))?;
            obstacle.presence.spans().iter().find(|(a, b)| to > from || (*a < from && to < *b))?;
            let mut faces = Faces::new();
            for (axis, (start, step)) in line.iter().enumerate() {
                let (at, half) = (start + share * step, half(obstacle, axis));
                if at.abs() > half + SEAM {
                    return None;
                }
                faces.extend((at.abs() >= half - SEAM).then_some((axis, at < 0.0)));
            }
            Some((faces, index))
        };
        let (boxes, numbers): (Vec<_>, Vec<_>) = obstacles.iter().zip(lines).filter_map(faces).unzip();
        is_held(boxes).then(|| ((from + share * (to - from)).min(to), numbers[0]))
    })
}

fn is_held(mut boxes: Vec<Faces>) -> bool {
    // A face that none opposes can be stepped away from, which is a way out of its box.
    loop {
        let (all, before) = (boxes.concat(), boxes.len());
        boxes.retain(|faces| faces.iter().all(|(axis, side)| all.contains(&(*axis, !side))));
        if boxes.len() == before {
            break;
        }
    }
    let mut axes = Vec::from_iter(boxes.iter().flatten().map(|(axis, _)| *axis));
    axes.sort_unstable();
    axes.dedup();
    if axes.len() > MOST_AXES {
        return true;
    }
    let is_filled = |orthant: usize| {
        let is_positive = |axis: usize| orthant >> axes.partition_point(|other| *other < axis) & 1 == 1;
        boxes.iter().any(|faces| faces.iter().all(|(axis, side)| is_positive(*axis) == *side))
    };
    let mut is_free = Vec::from_iter((0..1 << axes.len()).map(|orthant| !is_filled(orthant)));
    let Some(first) = is_free.iter().position(|is_free| *is_free) else { return true };
    let mut open = vec![first];
    while let Some(orthant) = open.pop() {
        if std::mem::take(&mut is_free[orthant]) {
            open.extend((0..axes.len()).map(|axis| orthant ^ 1 << axis));
        }
    }
    is_free.contains(&true)
}
