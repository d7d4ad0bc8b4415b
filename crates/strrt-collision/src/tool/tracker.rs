//! Keeps a tool on poses that are close to each other, by Newton's method. A redundant robot moves its
//! fastest joints most. Position limits are the caller's business.

use nalgebra::{Cholesky, Isometry3, Matrix6, U6, Vector3, Vector6};
use spacetime_core::{Drive, Space};

use super::kinematics::{Hold, Tool, angular, stacked};

const MOST_STEPS: usize = 10;
/// The most that one step may change a coordinate. A greater one could land in another posture.
const LONGEST_STEP: f64 = 0.7;
/// A step this short leaves an error of about its square.
const LAST_STEP: f64 = 1e-5;
/// What a robot with too few joints may fall short of a pose by: metres and radians.
const SHORTFALL: [f64; 2] = [2e-4, 2e-3];
/// Lets the normal equations be solved where the robot has fewer than six freedoms.
const DAMPING: f64 = 1e-10;

/// Keeps a tool on poses that are close to each other.
pub struct Tracker<'a> {
    tool: &'a Tool,
    hold: Hold,
    weights: Vec<f64>,
    /// The Jacobian at the last configuration, with only the rotations that the hold prescribes.
    columns: Vec<Vector6<f64>>,
    normal: Option<Cholesky<f64, U6>>,
    pose: Isometry3<f64>,
}

impl<'a> Tracker<'a> {
    /// For a robot with the velocity limits of `space`. A differential drive stays where it is, and only turns.
    pub fn new(tool: &'a Tool, hold: Hold, space: &Space) -> Self {
        let max_velocity = space.max_velocity();
        let limits = tool.axes().map(|axis| max_velocity[axis.coordinate]).filter(|limit| limit.is_finite());
        let top = limits.fold(f64::MIN_POSITIVE, f64::max);
        let mut weights =
            Vec::from_iter(max_velocity.iter().map(|limit| (limit / top).clamp(0.03, 1.0).powi(2)));
        if space.drive().is_some() {
            weights[..Drive::YAW].fill(0.0);
        }
        let columns = vec![Vector6::zeros(); max_velocity.len()];
        Self { tool, hold, weights, columns, normal: None, pose: Isometry3::identity() }
    }

    fn linearise(&mut self, q: &[f64]) {
        self.pose = self.tool.jacobian(q, &mut self.columns);
        for i in 0..q.len() {
            self.columns[i] = self.held(&self.columns[i]);
        }
        let terms = self
            .columns
            .iter()
            .zip(&self.weights)
            .map(|(column, weight)| column * *weight * column.transpose());
        self.normal = (terms.sum::<Matrix6<f64>>() + Matrix6::identity() * DAMPING).cholesky();
    }

    /// A twist without the rotations that are free.
    fn held(&self, twist: &Vector6<f64>) -> Vector6<f64> {
        let free = match self.hold {
            Hold::Full => return *twist,
            Hold::Axis(axis) => {
                *(self.pose.rotation * axis) * (self.pose.rotation * axis).dot(&angular(twist))
            }
            Hold::Nothing => angular(twist),
        };
        twist - stacked(Vector3::zeros(), free)
    }

    /// The least velocity that gives the tool a twist, where it last settled.
    pub fn velocity(&self, twist: &Vector6<f64>) -> impl Iterator<Item = f64> {
        let pull =
            self.normal.as_ref().map_or(Vector6::repeat(f64::NAN), |normal| normal.solve(&self.held(twist)));
        self.columns.iter().zip(&self.weights).map(move |(column, weight)| weight * column.dot(&pull))
    }

    /// Moves `q` until the tool is at `target`. False where it cannot get there in its present posture.
    pub fn settle(&mut self, q: &mut [f64], target: &Isometry3<f64>) -> bool {
        for _ in 0..MOST_STEPS {
            self.linearise(q);
            let shift = target.translation.vector - self.pose.translation.vector;
            let turn = self.hold.turn(&self.pose.rotation, &target.rotation);
            let mut longest = 0.0f64;
            for (q, step) in q.iter_mut().zip(self.velocity(&stacked(shift, turn))) {
                *q += step;
                longest = longest.max(if step.is_nan() { f64::INFINITY } else { step.abs() });
            }
            if !(LAST_STEP..=LONGEST_STEP).contains(&longest) {
                return longest < LAST_STEP && shift.norm() <= SHORTFALL[0] && turn.norm() <= SHORTFALL[1];
            }
        }
        false
    }
}
