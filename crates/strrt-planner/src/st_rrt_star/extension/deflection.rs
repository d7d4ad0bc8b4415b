//! Deflection: a blocked step is bent just far enough to pass what it has hit.
//!
//! Each contact bounds the step's velocity by a plane. The next try is the velocity nearest the first that keeps
//! all those planes and the limits.

use spacetime_core::Blocked;

use super::tuning::Tuning;
use crate::context::Context;
use crate::path::Point;
use crate::st_rrt_star::trees::{Trees, Which};

/// Rounds over the planes in the search for that velocity.
const ROUNDS: usize = 3;
/// It gives up if a contact would keep this share of its depth and margin.
const MOST_LEFT: f64 = 0.5;
/// Keeps a push finite where nearly every coordinate is at a limit.
const LEAST_SHARE: f64 = 0.05;

/// Velocities are shares of the limits, away from the step's node.
#[derive(Debug, Default)]
pub struct Deflection {
    /// The nearest velocity is `wanted`, plus each plane's normal by its push, within `ranges`.
    wanted: Vec<f64>,
    ranges: Vec<(f64, f64)>,
    normals: Vec<f64>,
    planes: Vec<Plane>,
    /// The seconds that the first try took.
    duration: f64,
}

#[derive(Clone, Copy, Debug)]
struct Plane {
    /// The least product of its normal with a velocity, and by how much the try that made it fell short.
    least: f64,
    lack: f64,
    push: f64,
}

impl Deflection {
    /// Before the first try of a step.
    pub fn forget(&mut self) {
        self.planes.clear();
    }

    /// The direction that leads away from the last contact, if one is known.
    pub fn normal(&self) -> Option<&[f64]> {
        self.normals.chunks(self.wanted.len().max(1)).nth(self.planes.len().checked_sub(1)?)
    }

    /// Writes the end of the next try after the last edge was blocked, and returns its duration.
    pub fn bend(
        &mut self,
        cx: &Context<'_>,
        tuning: &Tuning,
        (trees, which): (&Trees, Which),
        blocked: Blocked,
        stride: f64,
        target: &mut Point,
    ) -> Option<f64> {
        let (task, edge, n) = (cx.task, cx.last_edge(), target.q.len());
        let (limits, (node, end)) = (task.space.max_velocity(), which.order(edge.knot(0), edge.last()));
        self.normals.resize((self.planes.len() + 1) * n, 0.0);
        let normal = &mut self.normals[self.planes.len() * n..];
        let overlap = cx.call.validity.way_out(edge.motion(), blocked, node.t, normal)?;
        let elapsed = (overlap.time - node.t).abs();
        normal.iter_mut().zip(limits).for_each(|(slope, limit)| *slope *= limit);
        let slope = normal.iter().map(|x| x * x).sum::<f64>().sqrt();
        let lack = (overlap.depth + tuning.margin).min(overlap.depth + tuning.margin_rate * elapsed * slope)
            / (slope * elapsed);
        (lack.is_finite() && lack > 0.0).then_some(())?;
        normal.iter_mut().for_each(|x| *x /= slope);

        edge.motion().position(overlap.time, &mut target.q);
        let tried = |i: usize| (target.q[i] - node.q[i]) / (elapsed * limits[i]);
        let least = lack + (0..n).map(|i| normal[i] * tried(i)).sum::<f64>();
        if self.planes.is_empty() {
            self.wanted.clear();
            self.wanted.extend((0..n).map(tried));
            self.duration = (end.t - node.t).abs();
        }
        self.planes.push(Plane { least, lack, push: 0.0 });
        let duration = (tuning.overshoot * elapsed + tuning.onward * stride).min(self.duration);
        (duration > tuning.shortest_deflection * stride).then_some(())?;
        let aim = trees.aim(task, which, node.q);
        let left = trees.time_to_aim(task, which, aim, node.t) - duration;
        // A step beyond the limits is slowed down afterwards, for which a search under a bound has no time.
        let fastest = if trees.t_max.is_finite() { 1.0 } else { tuning.fastest };
        self.ranges.clear();
        self.ranges.extend(task.space.coordinates().iter().enumerate().map(|(i, range)| {
            let (q, reach) = (node.q[i], limits[i] * left);
            let (way, most) = (
                range.difference(q, aim[i]),
                if range.wraps() {
                    (f64::NEG_INFINITY, f64::INFINITY)
                } else {
                    (range.lower() - q, range.upper() - q)
                },
            );
            let share = |step: f64| (step / (duration * limits[i])).clamp(-fastest, fastest);
            (share(most.0.max(way - reach)), share(most.1.min(way + reach)))
        }));
        self.settle().then_some(())?;
        for (i, (q, range)) in target.q.iter_mut().zip(task.space.coordinates()).enumerate() {
            *q = node.q[i] + self.velocity(i) * limits[i] * duration;
            *q = if range.wraps() { *q } else { q.clamp(range.lower(), range.upper()) };
        }
        edge.motion().velocity(node.t + which.sign() * duration, &mut target.v);
        edge.motion().acceleration(node.t + which.sign() * duration, &mut target.a);
        Some(duration)
    }

    fn velocity(&self, i: usize) -> f64 {
        self.wanted[i].max(self.ranges[i].0).min(self.ranges[i].1)
    }

    /// Hildreth's method: each plane in turn pushes as hard as it must. False if the newest is not kept.
    fn settle(&mut self) -> bool {
        let (n, mut left) = (self.wanted.len(), 0.0);
        for round in 0..=ROUNDS {
            for k in 0..self.planes.len() {
                let normal = &self.normals[k * n..][..n];
                left = self.planes[k].least - (0..n).map(|i| normal[i] * self.velocity(i)).sum::<f64>();
                if round == ROUNDS {
                    continue;
                }
                // Only the coordinates that are not held at a limit give way.
                let gives = |i: &usize| {
                    if normal[*i] * left > 0.0 {
                        self.wanted[*i] < self.ranges[*i].1
                    } else {
                        self.wanted[*i] > self.ranges[*i].0
                    }
                };
                let share = (0..n).filter(gives).map(|i| normal[i] * normal[i]).sum::<f64>();
                let push = (left / share.max(LEAST_SHARE)).max(-self.planes[k].push);
                self.planes[k].push += push;
                self.wanted.iter_mut().zip(normal).for_each(|(wanted, normal)| *wanted += push * normal);
            }
        }
        self.planes.last().is_some_and(|newest| left < MOST_LEFT * newest.lack)
    }
}
