//! Inverse kinematics: damped least squares on `k`'s Jacobian.
//!
//! `k`'s own solver refuses chains with fewer joints than constraints, moves a mimic apart from its
//! leader, and is undamped, so it often stalls at a joint limit.

use k::{JointType, NodeBuilder, SerialChain};
use nalgebra::{Isometry3, Matrix6, Quaternion, UnitQuaternion, Vector3, Vector6};

use super::grasp::Grasp;
use crate::rigid::Rigid;
use crate::tool::{Tool, stacked};

const MOST_STEPS: usize = 60;
/// Steps without a gain of a tenth, after which a search is taken to be in a local minimum.
const PATIENCE: usize = 6;

/// The share of each tolerance within which a search ends.
const INSIDE: f64 = 0.95;
/// A radian of error weighs as much as this many metres.
const RADIAN: f64 = 0.4;

/// For one thread: a `k` chain keeps its joint values inside.
pub struct Solver<'a> {
    tool: &'a Tool,
    arm: SerialChain<f64>,
}

impl<'a> Solver<'a> {
    pub fn new(tool: &'a Tool) -> Self {
        let (chain, offset) = (&tool.robot().0.chain, tool.offset());
        let z = k::Vector3::z_axis();
        let joints = tool.axes().map(|axis| match axis.slides {
            true => (axis.origin, JointType::Linear { axis: z }),
            false => (axis.origin, JointType::Rotational { axis: z }),
        });
        let all =
            [(chain.base, JointType::Fixed)].into_iter().chain(joints).chain([(offset, JointType::Fixed)]);
        let nodes: Vec<_> = all
            .map(|(origin, kind)| NodeBuilder::new().origin(to_k(&origin)).joint_type(kind).into_node())
            .collect();
        nodes.windows(2).for_each(|pair| pair[1].set_parent(&pair[0]));
        Self { tool, arm: SerialChain::new_unchecked(k::Chain::from_nodes(nodes)) }
    }

    /// Moves `q`, within its limits, until the link meets `grasp`, which is at `target`, or comes no closer.
    pub fn descend(&self, q: &mut [f64], grasp: &Grasp, target: &Isometry3<f64>) {
        let ranges = self.tool.robot().coordinates();
        let limited = |i: usize, value: f64| match ranges[i].wraps() {
            true => value,
            false => value.clamp(ranges[i].lower(), ranges[i].upper()),
        };
        q.iter_mut().enumerate().for_each(|(i, q)| *q = limited(i, *q));
        let (mut values, mut columns) = (Vec::new(), vec![Vector6::zeros(); q.len()]);
        let (mut best, mut stalled) = (f64::INFINITY, 0);
        for _ in 0..MOST_STEPS {
            values.clear();
            values.extend(self.tool.axes().map(|axis| axis.multiplier * q[axis.coordinate] + axis.offset));
            self.arm.set_joint_positions_unchecked(&values);
            let offsets = grasp.offsets(&from_k(&self.arm.end_transform()), target);
            if offsets.iter().all(|offset| offset.is_within(INSIDE)) {
                return;
            }
            let [(shift, by_shift), (turn, by_turn)] = offsets.map(|offset| offset.correction());
            let error = stack(shift, turn);
            (best, stalled) = if error.norm() < 0.9 * best { (error.norm(), 0) } else { (best, stalled + 1) };
            if stalled > PATIENCE {
                return;
            }
            columns.fill(Vector6::zeros());
            for (axis, column) in self.tool.axes().zip(k::jacobian(&self.arm).as_slice().chunks_exact(6)) {
                let (linear, angular) =
                    (Vector3::from_column_slice(&column[..3]), Vector3::from_column_slice(&column[3..]));
                columns[axis.coordinate] += stack(by_shift * linear, by_turn * angular) * axis.multiplier;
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

// `k` is built on an older nalgebra.
fn to_k(pose: &Rigid) -> k::Isometry3<f64> {
    let Isometry3 { rotation: r, translation: t } = pose.isometry();
    let rotation = k::UnitQuaternion::new_unchecked(k::nalgebra::Quaternion::new(r.w, r.i, r.j, r.k));
    k::Isometry3::from_parts(k::Translation3::new(t.x, t.y, t.z), rotation)
}

fn from_k(pose: &k::Isometry3<f64>) -> Isometry3<f64> {
    let (r, t) = (pose.rotation, pose.translation);
    Isometry3::from_parts(
        [t.x, t.y, t.z].into(),
        UnitQuaternion::new_unchecked(Quaternion::new(r.w, r.i, r.j, r.k)),
    )
}
