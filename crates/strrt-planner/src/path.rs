//! A trajectory under construction.

use spacetime_core::{Motion, Trajectory};

/// Less acceleration than this, worked out from a plan's positions, is rounding.
const NO_ACCELERATION: f64 = 1e-8;

/// A configuration at a time. `v` is empty unless the space limits acceleration, and `a` unless it
/// limits jerk.
#[derive(Clone, Copy, Debug)]
pub struct Knot<'a> {
    pub t: f64,
    pub q: &'a [f64],
    pub v: &'a [f64],
    pub a: &'a [f64],
}

impl Knot<'_> {
    pub fn at(self, t: f64) -> Self {
        Self { t, ..self }
    }

    /// One coordinate's position, velocity and acceleration; zero for what the knot does not have.
    #[inline]
    pub fn of(&self, coordinate: usize) -> [f64; 3] {
        [self.q, self.v, self.a].map(|values| values.get(coordinate).copied().unwrap_or(0.0))
    }

    pub fn is_resting(&self) -> bool {
        self.v.iter().chain(self.a).all(|rate| *rate == 0.0)
    }
}

/// A knot that owns its values.
#[derive(Clone, Debug, Default)]
pub struct Point {
    pub t: f64,
    pub q: Vec<f64>,
    pub v: Vec<f64>,
    pub a: Vec<f64>,
}

impl Point {
    #[inline]
    pub fn knot(&self) -> Knot<'_> {
        Knot { t: self.t, q: &self.q, v: &self.v, a: &self.a }
    }

    #[inline]
    pub fn set(&mut self, knot: Knot<'_>) {
        self.t = knot.t;
        knot.q.clone_into(&mut self.q);
        knot.v.clone_into(&mut self.v);
        knot.a.clone_into(&mut self.a);
    }
}

/// Knots of one shape, side by side. With rising times they are a trajectory whose pieces are
/// straight, or cubic where there are velocities.
#[derive(Debug, Default)]
pub struct Path {
    pub times: Vec<f64>,
    positions: Vec<f64>,
    velocities: Vec<f64>,
    accelerations: Vec<f64>,
    /// The lengths of a knot's `q`, `v` and `a`.
    shape: (usize, usize, usize),
}

impl Clone for Path {
    fn clone(&self) -> Self {
        let mut path = Self::default();
        path.clone_from(self);
        path
    }

    fn clone_from(&mut self, source: &Self) {
        self.times.clone_from(&source.times);
        self.positions.clone_from(&source.positions);
        self.velocities.clone_from(&source.velocities);
        self.accelerations.clone_from(&source.accelerations);
        self.shape = source.shape;
    }
}

impl Path {
    /// With room for `count` knots like this one.
    pub fn with_capacity(knot: Knot<'_>, count: usize) -> Self {
        let [times, positions, velocities] =
            [1, knot.q.len(), knot.v.len()].map(|width| Vec::with_capacity(width * count));
        let accelerations = Vec::with_capacity(count * knot.a.len());
        Self {
            times,
            positions,
            velocities,
            accelerations,
            shape: (knot.q.len(), knot.v.len(), knot.a.len()),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.times.len()
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.times.truncate(len);
        self.positions.truncate(len * self.shape.0);
        self.velocities.truncate(len * self.shape.1);
        self.accelerations.truncate(len * self.shape.2);
    }

    /// Makes `knot` the only one.
    #[inline]
    pub fn restart(&mut self, knot: Knot<'_>) {
        self.truncate(0);
        self.push(knot);
    }

    #[inline]
    pub fn push(&mut self, knot: Knot<'_>) {
        self.shape = (knot.q.len(), knot.v.len(), knot.a.len());
        self.times.push(knot.t);
        self.positions.extend_from_slice(knot.q);
        self.velocities.extend_from_slice(knot.v);
        if !knot.a.is_empty() {
            self.accelerations.extend_from_slice(knot.a);
        }
    }

    #[inline]
    pub fn knot(&self, i: usize) -> Knot<'_> {
        let (n, m, k) = self.shape;
        let a = if k > 0 { &self.accelerations[i * k..][..k] } else { &[] };
        Knot { t: self.times[i], q: &self.positions[i * n..][..n], v: &self.velocities[i * m..][..m], a }
    }

    /// The configuration and the velocity of a knot.
    #[inline]
    pub fn values_mut(&mut self, i: usize) -> (&mut [f64], &mut [f64]) {
        let (n, m, _) = self.shape;
        (&mut self.positions[i * n..][..n], &mut self.velocities[i * m..][..m])
    }

    /// Sets one coordinate of a knot: its position, and its velocity and acceleration if knots have them.
    #[inline]
    pub fn set(&mut self, knot: usize, coordinate: usize, values: [f64; 3]) {
        let index = knot * self.shape.0 + coordinate;
        for (all, value) in
            [&mut self.positions, &mut self.velocities, &mut self.accelerations].into_iter().zip(values)
        {
            all.get_mut(index).into_iter().for_each(|own| *own = value);
        }
    }

    pub fn knots(&self) -> impl DoubleEndedIterator<Item = Knot<'_>> + ExactSizeIterator {
        (0..self.len()).map(|i| self.knot(i))
    }

    /// Each knot with the one after it.
    pub fn pieces(&self) -> impl Iterator<Item = (Knot<'_>, Knot<'_>)> {
        self.knots().zip(self.knots().skip(1))
    }

    #[inline]
    pub fn last(&self) -> Knot<'_> {
        self.knot(self.len() - 1)
    }

    #[inline]
    pub fn arrival(&self) -> f64 {
        self.times[self.len() - 1]
    }

    #[inline]
    pub fn motion(&self) -> Motion<'_> {
        if self.velocities.is_empty() {
            Motion::linear(&self.times, &self.positions)
        } else {
            Motion::hermite(&self.times, &self.positions, &self.velocities)
        }
    }

    /// Appends the state of `source` at `t`, which lies within its times.
    pub fn push_sample(&mut self, source: &Self, t: f64) {
        let before = source.times.partition_point(|time| *time <= t).saturating_sub(1);
        self.push(source.knot(before).at(t));
        if source.times[before] < t && before + 1 < source.len() {
            let (q, v) = self.values_mut(self.len() - 1);
            source.motion().position(t, q);
            source.motion().velocity(t, v);
            let (from, to, own) =
                (source.knot(before), source.knot(before + 1), self.accelerations.len() - self.shape.2);
            for (a, next) in self.accelerations[own..].iter_mut().zip(to.a) {
                *a += (next - *a) * (t - from.t) / (to.t - from.t);
            }
        }
    }

    /// Becomes `source`, with a knot at each of `times` too, which rise and lie within its own.
    pub fn refine(&mut self, source: &Self, times: &[f64]) {
        let mut added = times.iter().peekable();
        self.truncate(0);
        for knot in source.knots() {
            while let Some(t) = added.next_if(|t| **t <= knot.t) {
                if *t < knot.t {
                    self.push_sample(source, *t);
                }
            }
            self.push(knot);
        }
    }

    pub fn remove(&mut self, knot: usize) {
        let (n, m, k) = self.shape;
        self.times.remove(knot);
        for (values, width) in
            [(&mut self.positions, n), (&mut self.velocities, m), (&mut self.accelerations, k)]
        {
            values.drain(knot * width..(knot + 1) * width);
        }
    }

    /// Becomes `plan`, which begins with the acceleration `first`; that is empty unless knots have one.
    pub fn follow(&mut self, plan: &Trajectory, first: &[f64]) {
        let (motion, mut a) = (plan.motion(), first.to_vec());
        self.truncate(0);
        for (k, &t) in plan.times().iter().enumerate() {
            if k > 0 {
                motion.acceleration(t, &mut a);
                a.iter_mut().filter(|a| a.abs() < NO_ACCELERATION).for_each(|a| *a = 0.0);
            }
            self.push(Knot { t, q: motion.knot(k), v: motion.knot_velocity(k).unwrap_or_default(), a: &a });
        }
    }

    /// `t`, or the time of a knot that is within `tolerance` of it.
    pub fn snap(&self, t: f64, tolerance: f64) -> f64 {
        let next = self.times[self.times.partition_point(|time| *time < t - tolerance).min(self.len() - 1)];
        if next <= t + tolerance { next } else { t }
    }

    pub fn trajectory(&self) -> Option<Trajectory> {
        let trajectory = Trajectory::new(self.times.clone(), self.knots().map(|knot| knot.q)).ok()?;
        if self.velocities.is_empty() {
            Some(trajectory)
        } else {
            trajectory.with_velocities(self.knots().map(|knot| knot.v)).ok()
        }
    }
}
