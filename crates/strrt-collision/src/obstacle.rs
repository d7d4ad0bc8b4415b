use std::sync::Arc;

use nalgebra::{Isometry3, UnitQuaternion};
use spacetime_core::Trajectory;

use crate::presence::{Presence, rests_until};
use crate::rigid::{Rigid, Rotation, Vector, turn};
use crate::shape::outline::Outline;
use crate::shape::solid::Solid;
use crate::shape::{LARGEST, pose_of, size_of};
use crate::{Error, Shape, Uncertainty};

/// A rigid body that stands, moves, turns, appears or vanishes. Cloning is cheap.
///
/// ```
/// use spacetime_core::Trajectory;
/// use strrt_collision::{Obstacle, Shape};
///
/// let path = Trajectory::new([0.0, 2.0], [[0.0, -1.0, 0.5], [0.0, 1.0, 0.5]])?;
/// let load = Obstacle::builder("load", Shape::sphere(0.1)?).motion(path).active([(0.0, 2.5)]).build()?;
/// assert_eq!(load.pose(1.5).translation.y, 0.5);
/// assert!(!load.is_active(3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Obstacle(pub(crate) Arc<ObstacleData>);

#[derive(Clone, Debug)]
pub(crate) struct ObstacleData {
    pub name: String,
    /// Its offset is a translation, which is zero unless the obstacle rides on one that turns.
    pub solid: Solid,
    pub outline: Outline,
    /// Where the outline's origin lies in the frame that follows the path.
    pub centre: Vector,
    pub path: Trajectory,
    /// One for the whole path, or one for each of its knots.
    orientations: Vec<Rotation>,
    pub presence: Presence,
    clearance: Option<f64>,
    pub uncertainty: Option<Uncertainty>,
}

/// Sets up an [`Obstacle`].
#[derive(Clone, Debug)]
#[must_use]
pub struct ObstacleBuilder {
    name: String,
    shape: Shape,
    position: [f64; 3],
    orientation: UnitQuaternion<f64>,
    motion: Option<Trajectory>,
    orientations: Option<Vec<UnitQuaternion<f64>>>,
    active: Option<Vec<(f64, f64)>>,
    clearance: Option<f64>,
    uncertainty: Option<Uncertainty>,
}

impl ObstacleBuilder {
    /// Where it stands.
    pub fn position(self, position: [f64; 3]) -> Self {
        Self { position, ..self }
    }

    /// How it is turned.
    pub fn orientation(self, orientation: UnitQuaternion<f64>) -> Self {
        Self { orientation, ..self }
    }

    /// Its position over time, in three coordinates. Replaces the fixed position.
    pub fn motion(self, motion: Trajectory) -> Self {
        Self { motion: Some(motion), ..self }
    }

    /// Its orientation at each time of the motion, joined by the shortest slerp. Replaces the fixed
    /// orientation.
    pub fn orientations(self, orientations: impl IntoIterator<Item = UnitQuaternion<f64>>) -> Self {
        Self { orientations: Some(orientations.into_iter().collect()), ..self }
    }

    /// The spans of time in which it exists, ends included; an infinite end is open. Default: always.
    pub fn active(self, spans: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { active: Some(spans.into_iter().collect()), ..self }
    }

    /// The least gap that robots keep from it, in place of the world's clearance.
    pub fn clearance(self, clearance: f64) -> Self {
        Self { clearance: Some(clearance), ..self }
    }

    /// How far it may be from where it is predicted. Robots keep that margin on top of the clearance.
    pub fn uncertainty(self, uncertainty: Uncertainty) -> Self {
        Self { uncertainty: Some(uncertainty), ..self }
    }

    /// The obstacle, or the first value that does not fit.
    pub fn build(self) -> Result<Obstacle, Error> {
        let what = if self.motion.is_some() { "motion.positions" } else { "position" };
        let standing =
            || Trajectory::new([0.0], [self.position]).map_err(|error| Error::value(what, error.why()));
        let path = self.motion.clone().map_or_else(standing, Ok)?;
        if path.dimension() != 3 {
            return Err(Error::value(what, format!("have {} coordinates, but need 3", path.dimension())));
        }
        if let Some(far) = path.positions().flatten().find(|x| x.abs() > LARGEST) {
            return Err(Error::value(what, format!("{far} is not within {LARGEST:e} m of the origin")));
        }
        let mut orientations: Vec<_> =
            self.orientations.as_deref().unwrap_or(&[self.orientation]).iter().map(turn).collect();
        if self.orientations.is_some() && orientations.len() != path.times().len() {
            let why = format!("has {} entries for {} times", orientations.len(), path.times().len());
            return Err(Error::value("motion.orientations", why));
        }
        if !orientations.iter().all(|orientation| orientation.is_finite()) {
            return Err(Error::value("orientation", "is not finite"));
        }
        if orientations.iter().all(|orientation| *orientation == orientations[0]) {
            orientations.truncate(1);
        }
        let presence = self.active.map_or(Ok(Presence::always()), Presence::new)?;
        let clearance = self.clearance.map(|clearance| size_of("clearance", clearance)).transpose()?;
        let (outline, centre) = Outline::of_shape(&self.shape);
        let solid = Solid { offset: Rigid::IDENTITY, shape: self.shape, kernel: None };
        Ok(Obstacle(Arc::new(ObstacleData {
            name: self.name,
            solid,
            outline,
            centre,
            path,
            orientations,
            presence,
            clearance,
            uncertainty: self.uncertainty,
        })))
    }
}

impl Obstacle {
    /// Starts an obstacle that stands at the origin for ever.
    pub fn builder(name: impl Into<String>, shape: Shape) -> ObstacleBuilder {
        let (position, orientation) = ([0.0; 3], UnitQuaternion::identity());
        ObstacleBuilder {
            name: name.into(),
            shape,
            position,
            orientation,
            motion: None,
            orientations: None,
            active: None,
            clearance: None,
            uncertainty: None,
        }
    }

    /// Its name in the scene.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its shape.
    pub fn shape(&self) -> &Shape {
        &self.0.solid.shape
    }

    /// Its position over time; a single knot if it stands. For one that [rides](Obstacle::riding_on) on
    /// something that turns, this is the point that both turn about.
    pub fn motion(&self) -> &Trajectory {
        &self.0.path
    }

    /// Its pose at any time.
    pub fn pose(&self, t: f64) -> Isometry3<f64> {
        (self.0.pose(t) * self.0.solid.offset).isometry()
    }

    /// The spans of time in which it exists, in order.
    pub fn active_spans(&self) -> &[(f64, f64)] {
        self.0.presence.spans()
    }

    /// Whether it exists at `t`.
    pub fn is_active(&self, t: f64) -> bool {
        self.0.presence.lasts_until(t).is_some()
    }

    /// Its own clearance, if it has one.
    pub fn clearance(&self) -> Option<f64> {
        self.0.clearance
    }

    /// Its uncertainty, if it has one.
    #[inline]
    pub fn uncertainty(&self) -> Option<Uncertainty> {
        self.0.uncertainty
    }

    /// Whether it never moves or turns. It may still appear and vanish.
    pub fn stands(&self) -> bool {
        let path = &self.0.path;
        !self.0.turns()
            && path.positions().all(|position| position == path.motion().knot(0))
            && path.velocities().into_iter().flatten().flatten().all(|velocity| *velocity == 0.0)
    }

    /// The same obstacle, gone before `from` and after `to`; an infinite end is open.
    pub fn during(&self, from: f64, to: f64) -> Result<Self, Error> {
        let presence = self.0.presence.during(from, to)?;
        Ok(Self(Arc::new(ObstacleData { presence, ..(*self.0).clone() })))
    }

    /// The same name, shape and clearance, standing at `pose` from the time `from` on.
    pub fn resting_at(&self, pose: &Isometry3<f64>, from: f64) -> Result<Self, Error> {
        let position = pose_of("pose", pose)?.origin.to_array();
        self.restarted(from).position(position).orientation(pose.rotation).build()
    }

    /// The same name, shape and clearance, fixed at `offset` in the frame of `carrier` from the time `from` on.
    /// It is as uncertain as its carrier.
    pub fn riding_on(&self, carrier: &Self, offset: &Isometry3<f64>, from: f64) -> Result<Self, Error> {
        let (carrier, offset) = (&*carrier.0, carrier.0.solid.offset * pose_of("offset", offset)?);
        let turned = |orientation: &Rotation| (Rigid::rotation(*orientation) * offset).isometry().rotation;
        let builder = ObstacleBuilder { uncertainty: carrier.uncertainty, ..self.restarted(from) };
        if !carrier.turns() {
            let (path, shift) = (&carrier.path, carrier.orientations[0] * offset.origin);
            let shifted = path.positions().map(|position| (Vector::from_slice(position) + shift).to_array());
            let moved = Trajectory::new(path.times(), shifted)
                .and_then(|moved| match path.velocities() {
                    Some(velocities) => moved.with_velocities(velocities),
                    None => Ok(moved),
                })
                .map_err(|error| Error::value("offset", error.why()))?;
            return builder.motion(moved).orientation(turned(&carrier.orientations[0])).build();
        }
        let builder = builder.motion(carrier.path.clone());
        let mut rider = builder.orientations(carrier.orientations.iter().map(turned)).build()?;
        let (data, shift) = (Arc::make_mut(&mut rider.0), offset.unrotate(offset.origin));
        (data.solid.offset, data.centre) = (Rigid::translation(shift), data.centre + shift);
        Ok(rider)
    }

    fn restarted(&self, from: f64) -> ObstacleBuilder {
        let builder = Self::builder(self.name(), self.shape().clone()).active([(from, f64::INFINITY)]);
        ObstacleBuilder { clearance: self.0.clearance, ..builder }
    }
}

impl ObstacleData {
    pub fn turns(&self) -> bool {
        self.orientations.len() > 1
    }

    pub fn pose(&self, t: f64) -> Rigid {
        let mut position = [0.0; 3];
        self.path.motion().position(t, &mut position);
        Rigid { origin: Vector::from_array(position), ..Rigid::rotation(self.orientation(t)) }
    }

    pub fn orientation(&self, t: f64) -> Rotation {
        let times = &self.path.times()[..self.orientations.len()];
        let passed = times.partition_point(|time| *time <= t);
        let piece = passed.saturating_sub(1);
        let rate = self.angular_velocity(passed);
        if rate == Vector::ZERO {
            return self.orientations[piece];
        }
        Rotation::from_scaled_axis(rate * (t - times[piece])) * self.orientations[piece]
    }

    /// In the world frame, at a time with `passed` knots at or before it.
    fn angular_velocity(&self, passed: usize) -> Vector {
        let (Some(from), Some(to)) =
            (self.orientations.get(passed.wrapping_sub(1)), self.orientations.get(passed))
        else {
            return Vector::ZERO;
        };
        if from == to {
            return Vector::ZERO;
        }
        let step = *to * from.conjugate();
        let step = if step.w < 0.0 { -step } else { step };
        let angle = 2.0 * step.xyz().length().atan2(step.w);
        step.xyz().normalize_or_zero() * (angle / (self.path.times()[passed] - self.path.times()[passed - 1]))
    }

    /// How far turning alone takes any point from the straight line between its places at `from`
    /// and `to`.
    pub fn turning_sag(&self, from: f64, to: f64) -> f64 {
        self.lever() * self.unit_turning_sag(from, to)
    }

    /// The same for a point one metre from the origin.
    pub fn unit_turning_sag(&self, from: f64, to: f64) -> f64 {
        if !self.turns() || to <= from {
            return 0.0;
        }
        let times = self.path.times();
        let first = times.partition_point(|time| *time <= from);
        let mut rate = self.angular_velocity(first);
        let (mut fastest, mut kinks) = (rate.length(), 0.0);
        for (k, time) in times.iter().enumerate().skip(first).take_while(|(_, time)| **time < to) {
            let next = self.angular_velocity(k + 1);
            kinks += next.distance(rate) * (time - from) * (to - time) / (to - from);
            (rate, fastest) = (next, fastest.max(next.length()));
        }
        (kinks + (fastest * (to - from)).powi(2) / 8.0).min(2.0)
    }

    /// The distance from the shape's origin to its furthest point, padding aside.
    pub fn lever(&self) -> f64 {
        (self.centre.length() + f64::from(self.outline.arm)) * (1.0 + 1e-6)
    }

    /// How far any point strays from the straight line between its places at `from` and `to`.
    pub fn sag(&self, from: f64, to: f64) -> f64 {
        let mut deviation = [0.0; 3];
        self.path.motion().deviation(from, to, &mut deviation);
        Vector::from_array(deviation).length() + self.turning_sag(from, to)
    }

    pub fn rests_until(&self, t: f64) -> f64 {
        rests_until(self.path.motion(), t, |a, b| {
            self.orientations.get(a) != self.orientations.get(b) && self.turns()
        })
    }
}
