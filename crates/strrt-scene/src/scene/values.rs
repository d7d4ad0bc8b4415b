//! Checks on single values. Each error is placed at the value itself; the caller adds the key.

use nalgebra::{Isometry3, Quaternion, UnitQuaternion};

use strrt_tasks::error::{Error, Result, Within};
pub(crate) use strrt_tasks::values::{forbid, require_name, time};

/// The largest coordinate or velocity; beyond it a double no longer resolves a contact.
const MAX_VALUE: f64 = 1e7;

/// Limits outside this range give times that a double cannot add up.
pub(crate) const LIMITS: std::ops::RangeInclusive<f64> = 1e-9..=1e12;

pub(crate) fn usable_limit(limit: f64) -> Result<f64> {
    if !LIMITS.contains(&limit) {
        return Err(Error::new(format!(
            "{limit:?} is not a limit from {:e} to {:e}",
            LIMITS.start(),
            LIMITS.end()
        )));
    }
    Ok(limit)
}

pub(crate) fn require_length(values: &[f64], length: usize) -> Result<()> {
    if values.len() != length {
        return Err(Error::new(format!("has {} values, but needs {length}", values.len())));
    }
    Ok(())
}

/// `length` coordinates or velocities.
pub(crate) fn require_values(values: &[f64], length: usize) -> Result<()> {
    require_length(values, length)?;
    match values.iter().position(|value| !(-MAX_VALUE..=MAX_VALUE).contains(value)) {
        Some(i) => {
            Err(Error::at(format!("[{i}]"), format!("{:?} is not a number within ±{MAX_VALUE:e}", values[i])))
        }
        None => Ok(()),
    }
}

pub(crate) fn triple(values: &[f64]) -> Result<[f64; 3]> {
    require_values(values, 3)?;
    Ok([values[0], values[1], values[2]])
}

/// `[from, to]`, with an infinity for each open end.
pub(crate) fn span(ends: &[Option<f64>]) -> Result<(f64, f64)> {
    let &[from, to] = ends else {
        return Err(Error::new(format!("has {} values, but needs 2: from and to", ends.len())));
    };
    let end = |given: Option<f64>, open: f64| given.filter(|t| *t != open).map_or(Ok(open), time);
    let (from, to) = (end(from, f64::NEG_INFINITY).within("[0]")?, end(to, f64::INFINITY).within("[1]")?);
    if from > to {
        return Err(Error::new(format!("ends at {to}, before it begins at {from}")));
    }
    Ok((from, to))
}

pub(crate) fn quaternion(values: &[f64]) -> Result<UnitQuaternion<f64>> {
    require_values(values, 4).map_err(|error| error.hint("a quaternion is [x, y, z, w]"))?;
    UnitQuaternion::try_new(Quaternion::new(values[3], values[0], values[1], values[2]), 1e-9)
        .ok_or_else(|| Error::new("a zero quaternion is no rotation; the identity is [0, 0, 0, 1]"))
}

/// The rotation that the keys `orientation` and `rpy` give.
pub(crate) fn rotation(orientation: Option<&[f64]>, rpy: Option<&[f64]>) -> Result<UnitQuaternion<f64>> {
    match (orientation, rpy) {
        (Some(_), Some(_)) => Err(Error::at("rpy", "give `orientation` or `rpy`, not both")),
        (Some(values), None) => quaternion(values).within("orientation"),
        (None, Some(values)) => {
            let [roll, pitch, yaw] = triple(values).within("rpy")?;
            Ok(UnitQuaternion::from_euler_angles(roll, pitch, yaw))
        }
        (None, None) => Ok(UnitQuaternion::identity()),
    }
}

/// The pose that the keys `position`, `orientation` and `rpy` give.
pub(crate) fn pose(
    position: Option<&[f64]>,
    orientation: Option<&[f64]>,
    rpy: Option<&[f64]>,
) -> Result<Isometry3<f64>> {
    let position = position.map_or(Ok([0.0; 3]), triple).within("position")?;
    Ok(Isometry3::from_parts(position.into(), rotation(orientation, rpy)?))
}

/// The ranges that the keys `lower` and `upper` give.
pub(crate) fn bounds(lower: &[f64], upper: &[f64], length: usize) -> Result<Vec<(f64, f64)>> {
    require_values(lower, length).within("lower")?;
    require_values(upper, length).within("upper")?;
    if let Some(i) = (0..length).find(|&i| lower[i] > upper[i]) {
        return Err(Error::at(
            format!("upper[{i}]"),
            format!("{} is below the lower bound {}", upper[i], lower[i]),
        ));
    }
    Ok(lower.iter().copied().zip(upper.iter().copied()).collect())
}

/// A doubt about angles of more than a full turn, which are seldom meant.
pub(crate) fn doubt_about_angles(angles: &[f64]) -> Option<String> {
    let angle = angles.iter().find(|angle| angle.abs() > 6.3)?;
    Some(format!("{angle} is read as radians, but looks like degrees"))
}

pub(crate) fn needed<T>(value: Option<T>, key: &str) -> Result<T> {
    value.ok_or_else(|| Error::new(format!("needs the key `{key}`")))
}
