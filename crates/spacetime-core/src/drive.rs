//! A base on wheels that cannot slide, and the states that it can be in.

use crate::error::Error;
use crate::space::Space;

/// The share of its limits by which a measured state may slide, or both drive and turn.
const NOISE: f64 = 1e-3;
/// Less than this share is rounding, and is left as it is.
const ROUNDING: f64 = 1e-8;

/// A differential drive: coordinates 0, 1 and 2 are the x, y and yaw of a base that moves only along its
/// own x axis. The limits of x and y hold for its motion in any direction, and so for its forward speed.
///
/// ```
/// use spacetime_core::{Coordinate, Drive, Limit, Space, Trajectory};
///
/// let floor = Coordinate::bounded(-5.0, 5.0);
/// let space = Space::builder([floor, floor, Coordinate::wrapping()]).max_velocity([1.0]);
/// let space = space.drive(Drive::differential()).build()?;
/// let sideways = Trajectory::new([0.0, 2.0], [[0.0, 0.0, 0.0], [0.0, 1.0, 0.0]])?;
/// assert_eq!(space.first_violation(&sideways, 1e-6).unwrap().limit, Limit::Slide);
/// # Ok::<(), spacetime_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Drive {
    reverses: bool,
}

impl Drive {
    /// How many coordinates the base has.
    pub const COORDINATES: usize = 3;
    /// The index of its yaw.
    pub const YAW: usize = 2;

    /// One that drives forwards and backwards.
    pub fn differential() -> Self {
        Self { reverses: true }
    }

    /// The same, but never backwards.
    #[must_use]
    pub fn forward_only(self) -> Self {
        Self { reverses: false }
    }

    /// Whether it may drive backwards.
    pub fn reverses(self) -> bool {
        self.reverses
    }
}

/// The parts of the vector in the first two values that point along `yaw`, and to its left.
pub(crate) fn along(yaw: f64, vector: &[f64]) -> [f64; 2] {
    let (sin, cos) = yaw.sin_cos();
    [cos * vector[0] + sin * vector[1], cos * vector[1] - sin * vector[0]]
}

impl Space {
    /// As [`Space::time_for`], with a drive.
    #[inline(never)]
    pub(crate) fn driving_time(&self, mut steps: impl Iterator<Item = f64>) -> f64 {
        let ([x, y], limits) = ([(); 2].map(|()| steps.next().unwrap_or(0.0)), self.max_velocity());
        let others = steps.zip(&limits[Drive::YAW..]).map(|(step, limit)| step.abs() / limit);
        others.fold((x * x + y * y).sqrt() / limits[0], f64::max)
    }

    /// Takes the noise out of the velocity and acceleration of a drive, so that it either drives straight or
    /// turns on the spot. Fails, naming the one at fault by `names`, if there is more than noise.
    pub(crate) fn put_on_wheels(
        &self,
        q: &[f64],
        rates: [&mut [f64]; 2],
        names: [&str; 2],
    ) -> Result<(), Error> {
        let (Some(drive), Some(accelerations)) = (self.drive(), self.max_acceleration()) else {
            return Ok(());
        };
        let (yaw, limits) = (q[Drive::YAW], [self.max_velocity(), accelerations]);
        let shares = [0, 1].map(|k| {
            let [forward, left] = along(yaw, rates[k]).map(|rate| rate / limits[k][0]);
            [forward, left, rates[k][Drive::YAW] / limits[k][Drive::YAW]]
        });
        let most = |i: usize| shares[0][i].abs().max(shares[1][i].abs());
        let drives = most(0) >= most(Drive::YAW);
        for (k, ([forward, left, turn], rate)) in shares.into_iter().zip(rates).enumerate() {
            let refuse = |why: &str| Err(Error::new(names[k], why));
            let other = if drives { turn } else { forward };
            let backwards = if k == 0 && !drive.reverses { -forward } else { 0.0 };
            if left.abs() > NOISE {
                return refuse("is partly sideways, but a differential drive moves only along its heading");
            } else if other.abs() > NOISE {
                return refuse("turns while it drives, but a differential drive's plan does one at a time");
            } else if backwards > NOISE {
                return refuse("is backwards, but this drive may not reverse");
            } else if left.abs().max(other.abs()).max(backwards) > ROUNDING {
                let forward = if drives && backwards <= 0.0 { forward * limits[k][0] } else { 0.0 };
                (rate[0], rate[1]) = (forward * yaw.cos(), forward * yaw.sin());
                rate[Drive::YAW] *= f64::from(!drives);
            }
        }
        Ok(())
    }
}
