//! The obstacles that a plan picks, as obstacles with a known motion.

use nalgebra::Isometry3;
use serde_json::{Value, json};
use strrt_collision::Obstacle;
use strrt_tasks::{PartMotion, RobotPlan};

use crate::scene::Scene;

/// How far a straight piece may be from the part's true pose, in metres and in radians.
const ERROR: f64 = 1e-4;
/// How often a piece may be halved.
const DEPTH: u32 = 8;

/// The keys of the page's obstacle that `plan` changes.
pub fn moved(
    scene: &Scene,
    plan: &[RobotPlan],
    obstacle: &Obstacle,
    part: &PartMotion,
) -> [(&'static str, Value); 3] {
    let changes = changes(scene, plan, obstacle);
    let mut times = changes[..1].to_vec();
    for ends in changes.windows(2) {
        refine(part, (ends[0], ends[1]), DEPTH, &mut times);
    }
    let poses = Vec::from_iter(times.iter().map(|t| part.pose(*t)));
    let positions = Vec::from_iter(poses.iter().map(|pose| pose.translation.vector.as_slice()));
    let rotations = Vec::from_iter(poses.iter().map(|pose| pose.rotation.coords.as_slice()));
    [
        ("motion", json!({"times": times, "positions": positions, "velocities": null})),
        ("rotations", json!(rotations)),
        ("active", json!(active(part, &changes))),
    ]
}

/// The times, in order, between which the part moves smoothly and neither comes nor goes.
fn changes(scene: &Scene, plan: &[RobotPlan], obstacle: &Obstacle) -> Vec<f64> {
    let mut times = obstacle.motion().times().to_vec();
    times.extend(obstacle.active_spans().iter().flat_map(|(from, to)| [*from, *to]));
    for robot in scene.robots() {
        times.extend(robot.trajectory().map(|known| known.end_time()));
        let (Some(problem), Some(part)) =
            (robot.problem(), plan.iter().find(|part| part.name() == robot.name()))
        else {
            continue;
        };
        times.extend(part.trajectory().times());
        times.extend(part.events().iter().map(|event| event.end()));
        times.push(part.trajectory().end_time() + problem.goal().stay());
    }
    times.retain(|t| t.is_finite());
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

/// Adds times after `from` and up to `to`, between which the part moves straight.
fn refine(part: &PartMotion, (from, to): (f64, f64), depth: u32, times: &mut Vec<f64>) {
    let (middle, ends) = (from.midpoint(to), [from, to].map(|t| part.pose(t)));
    // The middle alone would miss a motion that speeds up and slows down alike.
    let strays = |share: f64| {
        let drawn = ends[0].try_lerp_slerp(&ends[1], share, f64::EPSILON).unwrap_or(ends[0]);
        let error: Isometry3<f64> = drawn.inv_mul(&part.pose(from + share * (to - from)));
        error.translation.vector.norm().max(error.rotation.angle()) > ERROR
    };
    if depth > 0 && from < middle && middle < to && [0.25, 0.5, 0.75].into_iter().any(strays) {
        refine(part, (from, middle), depth - 1, times);
        refine(part, (middle, to), depth - 1, times);
    } else {
        times.push(to);
    }
}

fn active(part: &PartMotion, changes: &[f64]) -> Vec<(f64, f64)> {
    let ends = [&[f64::NEG_INFINITY], changes, &[f64::INFINITY]].concat();
    let mut spans = Vec::<(f64, f64)>::new();
    for (from, to) in ends.windows(2).map(|ends| (ends[0], ends[1])) {
        if part.is_active(from.midpoint(to).clamp(changes[0] - 1.0, changes[changes.len() - 1] + 1.0)) {
            let from = spans.pop_if(|last| last.1 == from).map_or(from, |last| last.0);
            spans.push((from, to));
        }
    }
    spans
}
