//! The lengths and poses that the proof can resolve.

use crate::Error;
use crate::rigid::Rigid;

/// The largest length or distance from the origin, in metres: beyond it, a double no longer resolves
/// the contact margin with room to spare.
pub(crate) const LARGEST: f64 = 1e7;

pub(crate) fn size_of(what: &str, value: f64) -> Result<f64, Error> {
    if (0.0..=LARGEST).contains(&value) {
        Ok(value)
    } else {
        Err(Error::value(what, format!("{value} is not a length from 0 to {LARGEST:e} m")))
    }
}

/// `pose`, if it is finite and within [`LARGEST`] of the origin.
pub(crate) fn pose_of(what: &str, pose: &nalgebra::Isometry3<f64>) -> Result<Rigid, Error> {
    let rigid = Rigid::from(pose);
    if rigid.axes.is_finite() && rigid.origin.length() <= LARGEST {
        Ok(rigid)
    } else {
        Err(Error::value(what, format!("is not a finite pose within {LARGEST:e} m of the origin")))
    }
}
