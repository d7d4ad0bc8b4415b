//! Rust's values in the forms that a document holds.

use std::path::Path;

use crate::scene::forms::{Named, Numbers, Values};

/// A value for each coordinate of a robot: a list in their order, or [by name](JointValues::by_name).
#[derive(Clone, Debug)]
pub struct JointValues(pub(super) Values);

impl JointValues {
    /// Joint names with their values, in any order. Of a repeated name, the last holds.
    pub fn by_name(values: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Self {
        Self(Values::ByName(Named(values.into_iter().map(|(name, value)| (name.into(), value)).collect())))
    }
}

impl<T: Into<Vec<f64>>> From<T> for JointValues {
    fn from(values: T) -> Self {
        Self(Values::InOrder(values.into()))
    }
}

pub(super) fn numbers(values: impl Into<Vec<f64>>) -> Option<Numbers> {
    let values = values.into();
    Some(if let [all] = values[..] { Numbers::One(all) } else { Numbers::Each(values) })
}

pub(super) fn names(names: impl IntoIterator<Item = impl Into<String>>) -> Option<Vec<String>> {
    Some(names.into_iter().map(Into::into).collect())
}

pub(super) fn path(path: impl AsRef<Path>) -> String {
    path.as_ref().to_string_lossy().into_owned()
}

/// JSON has no infinity, so an open end is left out.
pub(super) fn span(from: f64, to: f64) -> Vec<Option<f64>> {
    vec![(from != f64::NEG_INFINITY).then_some(from), (to != f64::INFINITY).then_some(to)]
}
