/// A borrowed curve over a span of time: what a [`Validity`](crate::Validity) is asked about.
///
/// It is interpolated as a [`Trajectory`](crate::Trajectory) is, and stands still outside its knots.
/// Methods that fill a slice expect [`Motion::dimension`] values.
///
/// ```
/// use spacetime_core::Motion;
///
/// let motion = Motion::linear(&[0.0, 2.0], &[0.0, 0.0, 4.0, 2.0]);
/// let mut q = [0.0; 2];
/// motion.position(1.0, &mut q);
/// assert_eq!(q, [2.0, 1.0]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Motion<'a> {
    times: &'a [f64],
    positions: &'a [f64],
    /// Empty for straight lines.
    velocities: &'a [f64],
    dimension: usize,
    begin: f64,
    end: f64,
}

impl<'a> Motion<'a> {
    /// Straight lines between knots. `times` must rise; `positions` holds one configuration after
    /// another.
    ///
    /// # Panics
    /// Unless there is at least one time, and a whole number of positions for each.
    #[inline]
    pub fn linear(times: &'a [f64], positions: &'a [f64]) -> Self {
        assert!(
            !times.is_empty() && positions.len().is_multiple_of(times.len()),
            "one position for each time"
        );
        let (dimension, begin, end) = (positions.len() / times.len(), times[0], times[times.len() - 1]);
        Self { times, positions, velocities: &[], dimension, begin, end }
    }

    /// Cubic Hermite splines between knots, with `velocities` laid out as `positions` is.
    ///
    /// # Panics
    /// As [`Motion::linear`], or unless there are as many velocities as positions.
    #[inline]
    pub fn hermite(times: &'a [f64], positions: &'a [f64], velocities: &'a [f64]) -> Self {
        assert_eq!(positions.len(), velocities.len(), "one velocity for each position");
        Self { velocities, ..Self::linear(times, positions) }
    }

    /// Standing at `q` from `begin` to `end`, which may be infinite.
    #[inline]
    pub fn standing(q: &'a [f64], begin: f64, end: f64) -> Self {
        Self::linear(&[0.0], q).during(begin, end)
    }

    /// The same curve over another span, which may reach past its knots; `end` may be infinite.
    #[inline]
    #[must_use]
    pub fn during(self, begin: f64, end: f64) -> Self {
        Self { begin, end, ..self }
    }

    /// When the span begins.
    #[inline]
    pub fn begin(&self) -> f64 {
        self.begin
    }

    /// When the span ends.
    #[inline]
    pub fn end(&self) -> f64 {
        self.end
    }

    /// The number of coordinates.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The times of all the curve's knots, in the span or not.
    #[inline]
    pub fn times(&self) -> &'a [f64] {
        self.times
    }

    /// The configuration at a knot.
    ///
    /// # Panics
    /// If there is no such knot.
    #[inline]
    pub fn knot(&self, index: usize) -> &'a [f64] {
        &self.positions[index * self.dimension..][..self.dimension]
    }

    /// The velocity at a knot of a spline; `None` for straight lines, or if there is no such knot.
    #[inline]
    pub fn knot_velocity(&self, index: usize) -> Option<&'a [f64]> {
        self.velocities.get(index * self.dimension..(index + 1) * self.dimension)
    }

    /// Whether the knots are joined by straight lines.
    #[inline]
    pub fn is_linear(&self) -> bool {
        self.velocities.is_empty()
    }

    /// The end of the span, or the time from which both this motion and a world that settles at
    /// `settles_at` stand still, if that is sooner. A check need look no further.
    #[inline]
    pub fn last_change(&self, settles_at: f64) -> f64 {
        let stops = if let [_, .., last] = self.times { *last } else { f64::NEG_INFINITY };
        self.end.min(self.begin.max(stops).max(settles_at))
    }

    /// Writes the configuration at `t`.
    #[inline]
    pub fn position(&self, t: f64, q: &mut [f64]) {
        let passed = self.knots_until(t);
        if passed == 0 || passed == self.times.len() {
            return q.copy_from_slice(self.knot(passed.saturating_sub(1)));
        }
        let piece = passed - 1;
        let elapsed = t - self.times[piece];
        if self.is_linear() {
            let share = elapsed / (self.times[passed] - self.times[piece]);
            for ((q, a), b) in q.iter_mut().zip(self.knot(piece)).zip(self.knot(passed)) {
                *q = a + share * (b - a);
            }
        } else {
            for (q, [c0, c1, c2, c3]) in q.iter_mut().zip(self.cubics(piece)) {
                *q = c0 + elapsed * (c1 + elapsed * (c2 + elapsed * c3));
            }
        }
    }

    /// Writes the velocity at `t`; at a corner, the one that leaves it.
    pub fn velocity(&self, t: f64, velocity: &mut [f64]) {
        let passed = self.knots_until(t);
        if passed == 0 || passed == self.times.len() {
            return velocity.fill(0.0);
        }
        let elapsed = t - self.times[passed - 1];
        for (v, [_, c1, c2, c3]) in velocity.iter_mut().zip(self.cubics(passed - 1)) {
            *v = c1 + elapsed * (2.0 * c2 + elapsed * 3.0 * c3);
        }
    }

    /// Writes the acceleration at `t`; at a knot, that of the piece which leaves it. Straight lines have
    /// none, whatever their corners.
    pub fn acceleration(&self, t: f64, acceleration: &mut [f64]) {
        let passed = self.knots_until(t);
        if passed == 0 || passed == self.times.len() {
            return acceleration.fill(0.0);
        }
        let elapsed = t - self.times[passed - 1];
        for (a, [_, _, c2, c3]) in acceleration.iter_mut().zip(self.cubics(passed - 1)) {
            *a = 2.0 * c2 + 6.0 * c3 * elapsed;
        }
    }

    /// Writes, for each coordinate, a bound on how far the curve strays from its chord: the straight
    /// line at constant velocity between its positions at the finite times `from` and `to`.
    #[inline]
    pub fn deviation(&self, from: f64, to: f64, bound: &mut [f64]) {
        bound.fill(0.0);
        let (first, last) = (self.knots_until(from), self.times.partition_point(|time| *time < to));
        if to <= from || self.times.len() == 1 || (self.is_linear() && first >= last) {
            return;
        }
        // Between knots the curve leaves its own polygon by at most |q''| h² / 8.
        if !self.is_linear() {
            for piece in first.saturating_sub(1)..last.min(self.times.len() - 1) {
                let start = self.times[piece];
                let (a, b) = (from.max(start) - start, to.min(self.times[piece + 1]) - start);
                for (bound, [_, _, c2, c3]) in bound.iter_mut().zip(self.cubics(piece)) {
                    let half_acceleration = (c2 + 3.0 * c3 * a).abs().max((c2 + 3.0 * c3 * b).abs());
                    *bound = bound.max(half_acceleration * (b - a) * (b - a) / 4.0);
                }
            }
        }
        // That polygon is furthest from the chord at a knot.
        if first < last {
            for (i, bound) in bound.iter_mut().enumerate() {
                let start = self.coordinate(i, first, from);
                let slope = (self.coordinate(i, last, to) - start) / (to - from);
                let off = |k: usize| {
                    self.positions[k * self.dimension + i] - start - slope * (self.times[k] - from)
                };
                *bound += (first..last).map(|k| off(k).abs()).fold(0.0, f64::max);
            }
        }
    }

    /// How many knots lie at or before `t`.
    #[inline]
    fn knots_until(&self, t: f64) -> usize {
        self.times.partition_point(|time| *time <= t)
    }

    /// One coordinate at a time `t` that has `passed` knots before it.
    fn coordinate(&self, i: usize, passed: usize, t: f64) -> f64 {
        if passed == 0 || passed == self.times.len() {
            return self.knot(passed.saturating_sub(1))[i];
        }
        let ([c0, c1, c2, c3], elapsed) = (self.cubic(passed - 1, i), t - self.times[passed - 1]);
        c0 + elapsed * (c1 + elapsed * (c2 + elapsed * c3))
    }

    /// Each coordinate of a piece as a polynomial in the time since the piece began, constant first.
    #[inline]
    pub(crate) fn cubics(&self, piece: usize) -> impl Iterator<Item = [f64; 4]> {
        (0..self.dimension).map(move |i| self.cubic(piece, i))
    }

    #[inline]
    pub(crate) fn cubic(&self, piece: usize, i: usize) -> [f64; 4] {
        let (here, next) = (piece * self.dimension + i, (piece + 1) * self.dimension + i);
        let rate = 1.0 / (self.times[piece + 1] - self.times[piece]);
        let mean = (self.positions[next] - self.positions[here]) * rate;
        if self.is_linear() {
            return [self.positions[here], mean, 0.0, 0.0];
        }
        let (v0, v1) = (self.velocities[here], self.velocities[next]);
        [self.positions[here], v0, (3.0 * mean - 2.0 * v0 - v1) * rate, (v0 + v1 - 2.0 * mean) * rate * rate]
    }
}
