//! A moving point against one obstacle, straight piece by straight piece.

use spacetime_core::Motion;

use super::obstacle::Data;
use super::slab::length;
use crate::Uncertainty;
use crate::shape::map::Rectangle;

/// A curve that strays less than this many metres from its chord is decided by that chord.
pub const FLAT: f64 = 1e-10;

pub fn fifths(values: &mut [f64]) -> [&mut [f64]; 5] {
    let (length, mut rest) = (values.len() / 5, values);
    [(); 5].map(|()| rest.split_off_mut(..length).unwrap_or_default())
}

/// A time in the span at which the point is within a gap and a margin of the obstacle's core, if there is one.
/// `values` has room for five configurations.
pub fn reaches(
    obstacle: &Data,
    motion: Motion<'_>,
    (from, to): (f64, f64),
    gap: (f64, Uncertainty),
    values: &mut [f64],
) -> Option<f64> {
    let (start, end, sag) = chord(obstacle, motion, (from, to), values);
    let (sag, [first, last]) = (sag + gap.1.sag(from, to), [from, to].map(|t| gap.0 + gap.1.margin(t)));
    let within = |by: f64| {
        let convex = |half: &[f64], start: &[f64], end: &[f64]| {
            let share = within(half, start, end, last + by)?;
            if first == last {
                Some(share)
            } else {
                within_growing(half, start, end, [first + by, last + by])
            }
        };
        let Some(map) = &obstacle.map else { return convex(&obstacle.half, start, end) };
        let line = [start, end].map(|point| map.in_grid([point[0], point[1]]));
        map.find_along(line, last + by, &|Rectangle { centre, half }| {
            let [start, end] = line.map(|[x, y]| [x - centre[0], y - centre[1]]);
            convex(&half, &start, &end)
        })
    };
    let time_at = |share: f64| (from + share * (to - from)).min(to);
    let share = within(sag)?;
    if sag <= FLAT {
        return Some(time_at(share));
    } else if let Some(share) = within(-sag) {
        return Some(time_at(share));
    }
    let Some(split) = split(obstacle, motion, (from, to)) else { return Some(time_at(share)) };
    reaches(obstacle, motion, (from, split), gap, values)
        .or_else(|| reaches(obstacle, motion, (split, to), gap, values))
}

/// The point as seen from the obstacle at both ends of a span, and how far it strays from the line between.
#[inline]
pub fn chord<'a>(
    obstacle: &Data,
    motion: Motion<'_>,
    (from, to): (f64, f64),
    values: &'a mut [f64],
) -> (&'a [f64], &'a [f64], f64) {
    let [start, end, first, last, strays] = fifths(values);
    crate::chord::chord(motion, (from, to), [start, end, strays]);
    let sag = length(strays);
    crate::chord::chord(obstacle.path.motion(), (from, to), [first, last, strays]);
    for (own, other) in [(&mut *start, first), (&mut *end, last)] {
        own.iter_mut().zip(other).for_each(|(own, other)| *own -= *other);
    }
    (start, end, sag + length(strays))
}

/// Where to cut a span, unless it is too short for the clock. A knot is the best place: between knots,
/// straight lines are decided at once.
pub fn split(obstacle: &Data, motion: Motion<'_>, (from, to): (f64, f64)) -> Option<f64> {
    let middle_knot = |curve: Motion<'_>| {
        let times = curve.times();
        let (first, last) =
            (times.partition_point(|time| *time <= from), times.partition_point(|time| *time < to));
        (first < last).then(|| times[(first + last) / 2])
    };
    let split =
        middle_knot(obstacle.path.motion()).or_else(|| middle_knot(motion)).unwrap_or(from.midpoint(to));
    (from < split && split < to).then_some(split)
}

impl Data {
    /// The radius of a ball about its place that holds it.
    #[inline]
    pub fn extent(&self) -> f64 {
        let Some(map) = &self.map else { return self.radius + length(&self.half) };
        let (centre, half) = map.extent(0.0);
        centre.length() + half.length()
    }

    /// The distance of its core from a point that is given relative to its place.
    pub fn distance(&self, point: &[f64]) -> f64 {
        let Some(map) = &self.map else { return distance(&self.half, point) };
        map.nearest(map.in_grid([point[0], point[1]])).map_or(f64::INFINITY, |nearest| nearest.1)
    }

    /// The distance from `to` of the convex piece of its core that is nearest to `from`.
    pub fn piece_distance(&self, from: &[f64], to: &[f64]) -> f64 {
        let Some(map) = &self.map else { return distance(&self.half, to) };
        let [from, to] = [from, to].map(|point| map.in_grid([point[0], point[1]]));
        map.nearest(from).map_or(f64::INFINITY, |(piece, _)| piece.distance(to))
    }
}

/// The distance from a point to a box about the origin with the half extents `half`, or to the origin.
fn distance(half: &[f64], point: &[f64]) -> f64 {
    let outside = point.iter().zip(half.iter().chain(std::iter::repeat(&0.0)));
    outside.map(|(x, half)| (x.abs() - half).max(0.0).powi(2)).sum::<f64>().sqrt()
}

/// A share of the way from `from` to `to` at which the signed distance to the shape is below `gap`,
/// if there is one. The shape is a box with the half extents `half`, or a point if that is empty.
fn within(half: &[f64], from: &[f64], to: &[f64], gap: f64) -> Option<f64> {
    let line = || from.iter().zip(to).map(|(a, b)| (*a, b - a));
    if half.is_empty() {
        let (along, length) =
            line().fold((0.0, 0.0), |(along, length), (a, step)| (along - a * step, length + step * step));
        let share = if length > 0.0 { f64::clamp(along / length, 0.0, 1.0) } else { 0.0 };
        let squared: f64 = line().map(|(a, step)| (a + share * step).powi(2)).sum();
        return (squared < gap * gap.abs()).then_some(share);
    }
    // The box grown with square corners holds the one with round corners; shrunk, they are the same.
    let (mut enter, mut leave) = (0.0, 1.0);
    for ((a, step), half) in line().zip(half) {
        let half = half + gap;
        if half <= 0.0 || (step == 0.0 && a.abs() >= half) {
            return None;
        } else if step != 0.0 {
            let (first, second) = ((-half - a) / step, (half - a) / step);
            (enter, leave) = (f64::max(enter, first.min(second)), f64::min(leave, first.max(second)));
        }
    }
    // The distance is convex along the line, so its slope leads to the closest point.
    for _ in 0..64 {
        if enter > leave {
            break;
        }
        let share = (enter + leave) / 2.0;
        let (mut squared, mut slope) = (0.0, 0.0);
        for ((a, step), half) in line().zip(half) {
            let at = a + share * step;
            let outside = (at.abs() - half).max(0.0);
            (squared, slope) = (squared + outside * outside, slope + outside.copysign(at) * step);
        }
        if gap <= 0.0 || squared < gap * gap {
            return Some(share);
        } else if squared - slope.abs() * (leave - enter) >= gap * gap {
            break;
        }
        *(if slope > 0.0 { &mut leave } else { &mut enter }) = share;
    }
    None
}

/// As [`within`], for a gap that grows evenly along the way.
fn within_growing(half: &[f64], from: &[f64], to: &[f64], [first, last]: [f64; 2]) -> Option<f64> {
    // The signed distance less the gap is convex along the line, so its slope leads to its least value.
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..64 {
        let (share, mut squared, mut outward, mut inside) =
            (f64::midpoint(low, high), 0.0, 0.0, (f64::MIN, 0.0));
        for ((a, b), half) in from.iter().zip(to).zip(half.iter().chain(std::iter::repeat(&0.0))) {
            let at = a + share * (b - a);
            let (beyond, rate) = (at.abs() - half, at.signum() * (b - a));
            (squared, outward) = (squared + beyond.max(0.0).powi(2), outward + beyond.max(0.0) * rate);
            inside = if beyond > inside.0 { (beyond, rate) } else { inside };
        }
        let (distance, rate) =
            if squared > 0.0 { (squared.sqrt(), outward / squared.sqrt()) } else { inside };
        let (spare, slope) = (distance - first - share * (last - first), rate - (last - first));
        if spare < 0.0 {
            return Some(share);
        } else if spare >= slope.abs() * (high - low) {
            break;
        }
        *(if slope > 0.0 { &mut high } else { &mut low }) = share;
    }
    None
}
