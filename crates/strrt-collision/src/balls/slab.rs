//! Every obstacle over one slab of time as a ball on a straight line, sixteen to a group.

use super::obstacle::BallObstacle;
use crate::chord::chord;
use crate::index::boxes::{Bounds, BoxIndex, arrange};
use crate::simd::*;

/// With fewer groups than this, an index saves less than it costs.
const INDEXED_GROUPS: usize = 32;

pub struct Slab {
    begin: f64,
    /// The obstacle in each lane of each group.
    members: Vec<u32>,
    /// For each group: the radius, then each coordinate's position at `begin` and its velocity.
    rows: Vec<Row>,
    /// Boxes around the groups, in the first three coordinates; empty for few groups.
    index: BoxIndex,
}

/// The robot over part of a slab, as a ball on a straight line. Places are relative to the slab's origin.
pub struct Probe<'a> {
    pub span: (f64, f64),
    pub from: &'a [f64],
    pub to: &'a [f64],
    pub radius: f64,
}

impl Slab {
    /// Each obstacle comes with its clearance.
    pub fn new(obstacles: &[(BallObstacle, f64)], origin: &[f64], begin: f64, end: f64) -> Self {
        let (n, mut lines) = (origin.len(), Vec::with_capacity(obstacles.len() * (2 * origin.len() + 1)));
        let (mut entries, mut deviation) = (Vec::with_capacity(obstacles.len()), vec![0.0; n]);
        for ((BallObstacle(obstacle), clearance), index) in obstacles.iter().zip(0..) {
            let (start, motion) = (lines.len(), obstacle.path.motion());
            lines.resize(start + 2 * n + 1, 0.0);
            if obstacle.presence.within(begin, end).next().is_none() {
                continue;
            }
            let (radius, ends) = lines[start..].split_at_mut(1);
            let (from, to) = ends.split_at_mut(n);
            chord(motion, (begin, end), [from, to, &mut deviation]);
            for i in 0..n {
                (from[i], to[i]) = (from[i] - origin[i], to[i] - origin[i]);
            }
            radius[0] = padded(
                obstacle.extent() + clearance + obstacle.margin().margin(end) + length(&deviation),
                from,
                to,
            );
            entries.push((bounds(from, to, radius[0]), index));
        }
        arrange(&mut entries);
        let mut rows = vec![Row::default(); entries.len().div_ceil(LANES) * (2 * n + 1)];
        for (slot, (_, index)) in entries.iter().enumerate() {
            let (line, lane) = (&lines[*index as usize * (2 * n + 1)..], slot % LANES);
            let group = &mut rows[slot / LANES * (2 * n + 1)..];
            group[0].0[lane] = line[0] as f32;
            for i in 0..n {
                group[1 + 2 * i].0[lane] = line[1 + i] as f32;
                group[2 + 2 * i].0[lane] = ((line[1 + n + i] - line[1 + i]) / (end - begin)) as f32;
            }
        }
        let groups = entries
            .chunks(LANES)
            .map(|group| group.iter().fold(Bounds::EMPTY, |all, entry| all.join(entry.0)));
        let index = if groups.len() > INDEXED_GROUPS {
            BoxIndex::new(groups.zip(0..).collect())
        } else {
            BoxIndex::default()
        };
        Self { begin, members: entries.iter().map(|entry| entry.1).collect(), rows, index }
    }

    /// Replaces `near` with the obstacles that the probe may touch. `groups` is scratch.
    #[inline(always)]
    pub fn find<S: Simd>(&self, simd: S, probe: &Probe<'_>, groups: &mut Vec<u32>, near: &mut Vec<u32>) {
        let radius = padded(probe.radius, probe.from, probe.to);
        if self.index.is_empty() {
            groups.clear();
            groups.extend(0..self.members.len().div_ceil(LANES) as u32);
        } else {
            self.index.find(simd, &bounds(probe.from, probe.to, radius), groups);
        }
        let (elapsed, duration) = ((probe.span.0 - self.begin) as f32, (probe.span.1 - probe.span.0) as f32);
        let (width, zero) = (2 * probe.from.len() + 1, splat(simd, 0.0));
        near.clear();
        for &group in groups.iter() {
            let (first, rows) = (group as usize * LANES, &self.rows[group as usize * width..][..width]);
            let (mut start, mut along, mut length) = (zero, zero, zero);
            for ((line, from), to) in rows[1..].chunks_exact(2).zip(probe.from).zip(probe.to) {
                let velocity = line[1].load(simd);
                let offset = velocity.mul_add(elapsed, line[0].load(simd) - *from as f32);
                let step = velocity.mul_add(duration, (from - to) as f32);
                (start, along, length) =
                    (offset.mul_add(offset, start), offset.mul_add(step, along), step.mul_add(step, length));
            }
            let share = (-along / (length + 1e-30)).max(0.0).min(1.0);
            // The terms cancel near a contact, and the factor on them covers what that loses.
            let rounding = (start + length) * (2e-7 * (width + 8) as f32);
            let closest = share.mul_add(share.mul_add(length, along + along), start) - rounding;
            let reach = rows[0].load(simd) + radius as f32;
            let occupied = (1 << (self.members.len() - first).min(LANES)) - 1;
            for lane in Bits(!less(reach * reach, closest) & occupied) {
                near.push(self.members[first + lane]);
            }
        }
    }
}

pub fn length(values: &[f64]) -> f64 {
    values.iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// A radius grown by what single precision may lose of it and of a line's ends.
#[inline]
fn padded(radius: f64, from: &[f64], to: &[f64]) -> f64 {
    radius + 1e-6 * (radius + from.iter().zip(to).map(|(a, b)| a.abs() + b.abs()).sum::<f64>())
}

#[inline]
fn bounds(from: &[f64], to: &[f64], radius: f64) -> Bounds {
    let ends =
        [0, 1, 2].map(|i| from.get(i).zip(to.get(i)).map_or((0.0, 0.0), |(a, b)| (a.min(*b), a.max(*b))));
    Bounds::around(ends.map(|end| end.0 - radius), ends.map(|end| end.1 + radius))
}
