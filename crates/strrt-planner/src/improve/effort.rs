//! How much moving a path takes, in seconds of travel.

use crate::path::{Knot, Path};
use crate::task::Task;

/// The weights of several measures of a way's length.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// That of the slowest joint, which is the time that it needs.
    slowest: f64,
    /// That of all joints together, each by how far it moves the robot.
    swept: f64,
    /// That of each joint for itself, which shows wiggles.
    each: f64,
    /// See [`Edges::strain`](crate::edges::Edges::strain).
    strain: f64,
    /// What a knot costs, as a share of the plan's duration.
    knot: f64,
}

/// Less of it leaves time in hand, for later edits to gain.
const TIME_IN_HAND: Effort = Effort { slowest: 1.0, swept: 0.3, each: 0.2, strain: 0.02, knot: 0.001 };
/// What tells equally early plans apart.
const MOTION: Effort = Effort { slowest: 0.0, swept: 1.0, each: 0.15, strain: 0.04, knot: 0.001 };

impl Effort {
    pub fn of_time() -> Self {
        TIME_IN_HAND
    }

    pub fn of_motion() -> Self {
        MOTION
    }

    /// Of a path, or of a span of a plan that takes `duration`.
    pub fn measure(&self, task: &Task, path: &Path, duration: f64) -> f64 {
        let pieces = path.pieces().map(|(from, to)| self.of_piece(task, from, to));
        pieces.sum::<f64>() + self.of_knots(path.len(), duration)
    }

    pub fn of_knots(&self, count: usize, duration: f64) -> f64 {
        self.knot * duration * count as f64
    }

    /// No path between two states takes less.
    pub fn of_chord(&self, task: &Task, from: Knot<'_>, to: Knot<'_>) -> f64 {
        self.of_ways(task, |i| (to.q[i] - from.q[i]).abs())
    }

    fn of_piece(&self, task: &Task, from: Knot<'_>, to: Knot<'_>) -> f64 {
        self.of_ways(task, |i| task.edges.way(from, to, i))
            + self.slowest * task.straight_time(from.q, to.q)
            + self.strain * task.edges.strain(from, to)
    }

    fn of_ways(&self, task: &Task, way: impl Fn(usize) -> f64) -> f64 {
        let (mut squares, mut sum) = (0.0, 0.0);
        for (i, (limit, weight)) in task.space.max_velocity().iter().zip(&task.weights).enumerate() {
            let way = way(i) / limit;
            (squares, sum) = (squares + (weight * way).powi(2), sum + way);
        }
        self.swept * f64::sqrt(squares) + self.each * sum
    }
}
