//! Inverse kinematics: damped least squares on the tool's Jacobian.

use nalgebra::{Isometry3, Matrix6, Vector3, Vector6};

use super::grasp::Grasp;
use crate::rigid::Rigid;
use crate::tool::{Tool, angular, stacked};

const MOST_STEPS: usize = 60;
/// Steps without a gain of a tenth, after which a search is taken to be in a local minimum.
const PATIENCE: usize = 6;

/// The share of each tolerance within which a search ends.
const INSIDE: f64 = 0.95;
/// A radian of error weighs as much as this many metres.
const RADIAN: f64 = 0.4;

/// Moves `q`, within its limits, until the link meets `grasp`, which is at `target`, or comes no closer.
pub fn descend(tool: &Tool, q: &mut [f64], grasp: &Grasp, target: &Isometry3<f64>) {
    let ranges = tool.robot().coordinates();
    let limited = |i: usize, value: f64| match ranges[i].wraps() {
        true => value,
        false => value.clamp(ranges[i].lower(), ranges[i].upper()),
    };
    q.iter_mut().enumerate().for_each(|(i, q)| *q = limited(i, *q));
    let mut columns = vec![Vector6::zeros(); q.len()];
    let (mut best, mut stalled) = (f64::INFINITY, 0);
    for _ in 0..MOST_STEPS {
        let offsets = grasp.offsets(&tool.jacobian(q, &mut columns), target);
        if offsets.iter().all(|offset| offset.is_within(INSIDE)) {
            return;
        }
        let [(shift, by_shift), (turn, by_turn)] = offsets.map(|offset| offset.correction());
        let error = stack(shift, turn);
        (best, stalled) = if error.norm() < 0.9 * best { (error.norm(), 0) } else { (best, stalled + 1) };
        if stalled > PATIENCE {
            return;
        }
        for column in &mut columns {
            *column = stack(by_shift * column.xyz(), by_turn * angular(column));
        }
        // A joint that is pressed against its limit leaves the work to the others.
        let pull = loop {
            let Some(pull) = damped_pull(&columns, &error) else { return };
            let is_pressed = |i: &usize| {
                let wanted = q[*i] + columns[*i].dot(&pull);
                wanted != q[*i] && limited(*i, wanted) == q[*i]
            };
            let Some(pressed) = (0..q.len()).find(is_pressed) else { break pull };
            columns[pressed] = Vector6::zeros();
        };
        q.iter_mut().enumerate().for_each(|(i, q)| *q = limited(i, *q + columns[i].dot(&pull)));
    }
}

/// By how much `grasp`, at `target`, is further from the first joint than the chain laid out straight.
pub fn beyond_reach(tool: &Tool, grasp: &Grasp, target: &Isometry3<f64>) -> f64 {
    let robot = &tool.robot().0;
    let slides = tool.axes().filter(|axis| axis.slides).map(|axis| {
        let range = robot.coordinates[axis.coordinate];
        let [a, b] = [range.lower(), range.upper()].map(|q| (axis.multiplier * q + axis.offset).abs());
        if range.wraps() { f64::INFINITY } else { a.max(b) }
    });
    let links = tool.axes().skip(1).map(|axis| axis.origin.origin.length());
    let length = slides.chain(links).sum::<f64>() + tool.offset().origin.length();
    let first = tool.axes().take(1).fold(robot.chain.base, |base, axis| base * axis.origin).origin;
    first.distance(Rigid::from(target).origin) - length - grasp.position.widest()
}

fn stack(linear: Vector3<f64>, angular: Vector3<f64>) -> Vector6<f64> {
    stacked(linear, angular * RADIAN)
}

/// `(J Jᵀ + λ I)⁻¹ error`. The damping λ shrinks with the error: short steps far off, Newton's nearby.
fn damped_pull(columns: &[Vector6<f64>], error: &Vector6<f64>) -> Option<Vector6<f64>> {
    let damping = Matrix6::identity() * (0.2 * error.norm_squared().min(error.norm()) + 1e-9);
    let normal = columns.iter().fold(damping, |sum, column| sum + column * column.transpose());
    Some(normal.cholesky()?.solve(error)).filter(|pull| pull.iter().all(|value| value.is_finite()))
}
