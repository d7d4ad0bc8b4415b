//! Cutting and joining trajectories.

use crate::error::Error;
use crate::trajectory::Trajectory;

/// Positions or velocities that differ by no more than this are the same, but for rounding.
const SEAM: f64 = 1e-9;

/// A time, a configuration, and a velocity that is zero on straight lines.
type Knot = (f64, Vec<f64>, Vec<f64>);

impl Trajectory {
    /// The part from `from` to `to`, on the same curve and the same clock. Times outside the trajectory
    /// count as its nearer end, so either may be infinite. Fails unless `from <= to`.
    ///
    /// ```
    /// use spacetime_core::Trajectory;
    ///
    /// let whole = Trajectory::new([0.0, 4.0], [[0.0], [8.0]])?;
    /// let (head, tail) = (whole.cut(0.0, 1.0)?, whole.cut(1.0, f64::INFINITY)?);
    /// assert_eq!((head.sample(9.0), tail.start_time()), (vec![2.0], 1.0));
    /// assert_eq!(head.join(&tail)?.sample(3.0), whole.sample(3.0));
    /// # Ok::<(), spacetime_core::Error>(())
    /// ```
    pub fn cut(&self, from: f64, to: f64) -> Result<Self, Error> {
        if from.is_nan() || to.is_nan() || from > to {
            return Err(Error::new("cut", format!("{from} to {to} is not a span of time")));
        }
        let [from, to] = [from, to].map(|t| t.clamp(self.start_time(), self.end_time()));
        let inner = self.times().iter().copied().filter(|t| from < *t && *t < to);
        let times = std::iter::once(from).chain(inner).chain((from < to).then_some(to));
        from_knots(times.map(|t| self.knot_at(t)).collect(), self.velocities().is_some())
    }

    /// This trajectory and then `next`, standing still in any time between them.
    ///
    /// Fails if `next` begins before this one ends, or the result would jump: in position, or for
    /// splines in velocity. Straight lines join a spline only if they stand still.
    pub fn join(&self, next: &Self) -> Result<Self, Error> {
        let refuse = |why: String| Err(Error::new("join", why));
        let (end, begin) = (self.knot_at(self.end_time()), next.knot_at(next.start_time()));
        let is_spline = self.velocities().is_some() || next.velocities().is_some();
        let moves_in_lines =
            |part: &Self| part.velocities().is_none() && part.positions().any(|q| q != part.motion().knot(0));
        let jump = |a: &[f64], b: &[f64]| (0..a.len()).find(|i| (a[*i] - b[*i]).abs() > SEAM);
        if end.1.len() != begin.1.len() {
            return refuse(format!("{} coordinates are followed by {}", end.1.len(), begin.1.len()));
        } else if begin.0 < end.0 {
            return refuse(format!(
                "the second part begins at {}, before the first ends at {}",
                begin.0, end.0
            ));
        } else if is_spline && (moves_in_lines(self) || moves_in_lines(next)) {
            return refuse("one part is a spline, and the other moves in straight lines".to_owned());
        } else if let Some(i) = jump(&end.1, &begin.1) {
            return refuse(format!("coordinate {i} jumps from {} to {}", end.1[i], begin.1[i]));
        }
        let rest = vec![0.0; end.2.len()];
        let between = if begin.0 > end.0 { &rest } else { &end.2 };
        for (before, after) in [(&end.2, between), (between, &begin.2)] {
            if let Some(i) = jump(before, after) {
                return refuse(format!(
                    "the velocity of coordinate {i} jumps from {} to {}",
                    before[i], after[i]
                ));
            }
        }
        let later = next.times().iter().filter(|t| **t > end.0).map(|t| next.knot_at(*t));
        from_knots(self.times().iter().map(|t| self.knot_at(*t)).chain(later).collect(), is_spline)
    }

    /// The state at a time within the trajectory; at a knot, to the bit.
    fn knot_at(&self, t: f64) -> Knot {
        let (motion, rest) = (self.motion(), || vec![0.0; self.dimension()]);
        let index = self.times().partition_point(|time| *time < t);
        if self.times()[index] == t {
            (t, motion.knot(index).to_vec(), motion.knot_velocity(index).map_or_else(rest, <[f64]>::to_vec))
        } else {
            (t, self.sample(t), if motion.is_linear() { rest() } else { self.sample_velocity(t) })
        }
    }
}

fn from_knots(knots: Vec<Knot>, is_spline: bool) -> Result<Trajectory, Error> {
    let lines =
        Trajectory::new(Vec::from_iter(knots.iter().map(|knot| knot.0)), knots.iter().map(|knot| &knot.1))?;
    if is_spline { lines.with_velocities(knots.iter().map(|knot| &knot.2)) } else { Ok(lines) }
}
