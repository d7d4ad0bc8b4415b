use crate::error::{Error, require_finite};
use crate::motion::Motion;

/// Configurations at rising times, joined by straight lines, or by cubic Hermite splines where there
/// are velocities. Before its first time and after its last it stands still. Values are literal: no
/// coordinate is wrapped between knots.
///
/// ```
/// use spacetime_core::Trajectory;
///
/// let trajectory = Trajectory::new([0.0, 2.0], [[0.0, 1.0], [4.0, 1.0]])?;
/// assert_eq!(trajectory.sample(0.5), [1.0, 1.0]);
/// assert_eq!(trajectory.sample(9.0), [4.0, 1.0]);
/// # Ok::<(), spacetime_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Trajectory {
    times: Vec<f64>,
    positions: Vec<f64>,
    /// Empty for straight lines.
    velocities: Vec<f64>,
}

impl Trajectory {
    /// Fails unless there is one position for each time, all of one length, every value is finite
    /// and the times rise strictly.
    pub fn new(
        times: impl Into<Vec<f64>>,
        positions: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Self, Error> {
        let times = times.into();
        if times.is_empty() {
            return Err(Error::new("times", "is empty"));
        }
        require_finite("times", &times, times.len())?;
        if let Some(i) = (1..times.len()).find(|&i| times[i] <= times[i - 1]) {
            let why = format!("{} is not after {}; times must rise", times[i], times[i - 1]);
            return Err(Error::new(format!("times[{i}]"), why));
        }
        let positions = flatten("positions", positions, times.len(), None)?;
        Ok(Self { times, positions, velocities: Vec::new() })
    }

    /// The same knots joined by cubic Hermite splines, with one velocity for each.
    pub fn with_velocities(
        self,
        velocities: impl IntoIterator<Item = impl AsRef<[f64]>>,
    ) -> Result<Self, Error> {
        let velocities = flatten("velocities", velocities, self.times.len(), Some(self.dimension()))?;
        Ok(Self { velocities, ..self })
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.positions.len() / self.times.len()
    }

    /// The times of the knots; there is at least one.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The time of the first knot.
    pub fn start_time(&self) -> f64 {
        self.times[0]
    }

    /// The time of the last knot.
    pub fn end_time(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// The configuration at each knot.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = &[f64]> + DoubleEndedIterator + Clone {
        self.positions.chunks_exact(self.dimension())
    }

    /// The velocity at each knot, if the trajectory is a spline.
    pub fn velocities(&self) -> Option<impl ExactSizeIterator<Item = &[f64]> + DoubleEndedIterator + Clone> {
        (!self.velocities.is_empty()).then(|| self.velocities.chunks_exact(self.dimension()))
    }

    /// The configuration at any time.
    pub fn sample(&self, t: f64) -> Vec<f64> {
        let mut q = vec![0.0; self.dimension()];
        self.motion().position(t, &mut q);
        q
    }

    /// The velocity at any time; at a corner, the one that leaves it.
    pub fn sample_velocity(&self, t: f64) -> Vec<f64> {
        let mut velocity = vec![0.0; self.dimension()];
        self.motion().velocity(t, &mut velocity);
        velocity
    }

    /// The acceleration at any time, as [`Motion::acceleration`] has it.
    pub fn sample_acceleration(&self, t: f64) -> Vec<f64> {
        let mut acceleration = vec![0.0; self.dimension()];
        self.motion().acceleration(t, &mut acceleration);
        acceleration
    }

    /// The whole trajectory, borrowed as a motion.
    #[inline]
    pub fn motion(&self) -> Motion<'_> {
        if self.velocities.is_empty() {
            Motion::linear(&self.times, &self.positions)
        } else {
            Motion::hermite(&self.times, &self.positions, &self.velocities)
        }
    }
}

fn flatten(
    what: &str,
    rows: impl IntoIterator<Item = impl AsRef<[f64]>>,
    expected: usize,
    mut dimension: Option<usize>,
) -> Result<Vec<f64>, Error> {
    let (mut flat, mut count) = (Vec::new(), 0);
    for row in rows {
        let row = row.as_ref();
        if row.is_empty() {
            return Err(Error::new(format!("{what}[{count}]"), "is empty"));
        }
        require_finite(format_args!("{what}[{count}]"), row, *dimension.get_or_insert(row.len()))?;
        flat.extend_from_slice(row);
        count += 1;
    }
    if count != expected {
        return Err(Error::new(what, format!("has {count} entries for {expected} times")));
    }
    Ok(flat)
}
