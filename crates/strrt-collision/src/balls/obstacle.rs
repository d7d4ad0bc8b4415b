use std::sync::Arc;

use spacetime_core::Trajectory;

use crate::presence::Presence;
use crate::shape::{LARGEST, size_of};
use crate::{Error, OccupancyMap, Uncertainty};

/// A sphere, an axis-aligned box or a map on a known trajectory, which has a single knot if it stands.
/// Cloning is cheap.
#[derive(Clone, Debug)]
pub struct BallObstacle(pub(super) Arc<Data>);

#[derive(Clone, Debug)]
pub(super) struct Data {
    name: String,
    /// Half the extents of a box; empty for all else.
    pub half: Vec<f64>,
    /// The radius of a sphere; zero for all else.
    pub radius: f64,
    pub map: Option<OccupancyMap>,
    pub path: Trajectory,
    pub presence: Presence,
    clearance: Option<f64>,
    uncertainty: Option<Uncertainty>,
}

impl Data {
    #[inline]
    pub fn margin(&self) -> Uncertainty {
        self.uncertainty.unwrap_or(Uncertainty::NONE)
    }
}

impl BallObstacle {
    /// A sphere whose centre follows `path`.
    pub fn sphere(name: impl Into<String>, radius: f64, path: Trajectory) -> Result<Self, Error> {
        Self::new(name.into(), Vec::new(), size_of("radius", radius)?, path)
    }

    /// A box with these full extents whose centre follows `path`.
    pub fn cuboid(
        name: impl Into<String>,
        size: impl Into<Vec<f64>>,
        path: Trajectory,
    ) -> Result<Self, Error> {
        let size = size.into();
        if size.len() != path.dimension() {
            return Err(Error::value(
                "size",
                format!("has {} values, but needs {}", size.len(), path.dimension()),
            ));
        }
        let half = size.into_iter().map(|extent| Ok(size_of("size", extent)? / 2.0));
        Self::new(name.into(), half.collect::<Result<_, Error>>()?, 0.0, path)
    }

    /// The blocked cells of a map whose frame follows `path`, which has two dimensions.
    pub fn map(name: impl Into<String>, map: OccupancyMap, path: Trajectory) -> Result<Self, Error> {
        if path.dimension() != 2 {
            let why = format!("a map is for balls in 2 dimensions, not in {}", path.dimension());
            return Err(Error::value("type", why));
        }
        let mut obstacle = Self::new(name.into(), Vec::new(), 0.0, path)?;
        Arc::make_mut(&mut obstacle.0).map = Some(map);
        Ok(obstacle)
    }

    fn new(name: String, half: Vec<f64>, radius: f64, path: Trajectory) -> Result<Self, Error> {
        if let Some(far) = path.positions().flatten().find(|x| x.abs() > LARGEST) {
            return Err(Error::value("position", format!("{far} is not within {LARGEST:e} m of the origin")));
        }
        Ok(Self(Arc::new(Data {
            name,
            half,
            radius,
            map: None,
            path,
            presence: Presence::always(),
            clearance: None,
            uncertainty: None,
        })))
    }

    /// The same obstacle, existing only in these spans of time; an infinite end is open.
    pub fn active(mut self, spans: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        Arc::make_mut(&mut self.0).presence = Presence::new(spans)?;
        Ok(self)
    }

    /// The same obstacle with a least gap of its own, in place of the world's clearance.
    pub fn with_clearance(mut self, clearance: f64) -> Result<Self, Error> {
        Arc::make_mut(&mut self.0).clearance = Some(size_of("clearance", clearance)?);
        Ok(self)
    }

    /// The same obstacle with a margin that balls keep on top of the clearance.
    #[must_use]
    pub fn with_uncertainty(self, uncertainty: Uncertainty) -> Self {
        self.with_margin(Some(uncertainty))
    }

    pub(super) fn with_margin(mut self, uncertainty: Option<Uncertainty>) -> Self {
        if self.0.uncertainty != uncertainty {
            Arc::make_mut(&mut self.0).uncertainty = uncertainty;
        }
        self
    }

    /// Its uncertainty, if it has one.
    pub fn uncertainty(&self) -> Option<Uncertainty> {
        self.0.uncertainty
    }

    /// Its own clearance, if it has one.
    pub fn clearance(&self) -> Option<f64> {
        self.0.clearance
    }

    /// Its name in the scene.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its radius, if it is a sphere.
    pub fn radius(&self) -> Option<f64> {
        (self.0.half.is_empty() && self.0.map.is_none()).then_some(self.0.radius)
    }

    /// Its full extents, if it is a box.
    pub fn size(&self) -> Option<Vec<f64>> {
        (!self.0.half.is_empty()).then(|| self.0.half.iter().map(|half| 2.0 * half).collect())
    }

    /// Its cells, if it is a map.
    pub fn cells(&self) -> Option<&OccupancyMap> {
        self.0.map.as_ref()
    }

    /// Its centre over time.
    pub fn motion(&self) -> &Trajectory {
        &self.0.path
    }

    /// The spans of time in which it exists, in order.
    pub fn active_spans(&self) -> &[(f64, f64)] {
        self.0.presence.spans()
    }
}
