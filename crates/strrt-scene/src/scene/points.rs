//! The points that a document holds, which may be millions.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Points that every edit of a scene shares. Public for the Python package; not part of the API.
#[derive(Clone)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline, description = ""))]
pub struct PointList(Arc<Vec<[f64; 3]>>);

impl PointList {
    /// Leaves out the points that are not finite, which is how a sensor marks its gaps.
    pub fn new(mut points: Vec<[f64; 3]>) -> Self {
        points.retain(|point| point.iter().all(|x| x.is_finite()));
        Self(Arc::new(points))
    }

    pub(crate) fn as_slice(&self) -> &[[f64; 3]] {
        &self.0
    }
}

/// Tells lists apart for as long as they are alive, without reading them.
impl fmt::Debug for PointList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} points at {:p}", self.0.len(), self.0)
    }
}

impl Serialize for PointList {
    fn serialize<S: Serializer>(&self, writer: S) -> Result<S::Ok, S::Error> {
        self.as_slice().serialize(writer)
    }
}

impl<'de> Deserialize<'de> for PointList {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        Vec::deserialize(reader).map(Self::new)
    }
}
