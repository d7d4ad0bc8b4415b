//! Checks on single values, shared with the crates above. Each error is placed at the value itself.

use crate::error::{Error, Result};

/// The largest time: far past any Unix time in seconds, and short of one in milliseconds.
const MAX_TIME: f64 = 1e11;

/// `t`, if it can be a time in seconds.
pub fn time(t: f64) -> Result<f64> {
    if t.abs() <= MAX_TIME {
        Ok(t)
    } else {
        Err(Error::new(format!("{t:?} is not a time in seconds within ±{MAX_TIME:e}")))
    }
}

/// Fails for a name that cannot be shown.
pub fn require_name(name: &str) -> Result<()> {
    if name.trim().is_empty() {
        return Err(Error::new("is empty"));
    }
    if name.contains(char::is_control) {
        return Err(Error::new(format!("{name:?} holds a control character")));
    }
    Ok(())
}

/// Fails at the first of these keys that is given.
pub fn forbid(keys: &[(&str, bool)], why: &str) -> Result<()> {
    keys.iter().find(|(_, given)| *given).map_or(Ok(()), |(key, _)| Err(Error::at(*key, why)))
}

/// The names of a ball's coordinates, or of an obstacle's position.
pub fn axis_names(dimension: usize) -> Vec<String> {
    match ["x", "y", "z"].get(..dimension) {
        Some(names) => names.iter().map(|name| (*name).to_owned()).collect(),
        None => (1..=dimension).map(|axis| format!("x{axis}")).collect(),
    }
}
