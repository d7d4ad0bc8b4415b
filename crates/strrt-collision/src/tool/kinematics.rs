//! Where a link is, how it moves with the coordinates, and how sharply its path can bend.

use nalgebra::{Isometry3, UnitQuaternion, UnitVector3, Vector3, Vector6};

use crate::rigid::{Rigid, Vector};
use crate::robot::chain::{Axis, moved};
use crate::{Error, Robot};

/// A link that the robot's coordinates move.
#[derive(Clone, Debug)]
pub struct Tool {
    robot: Robot,
    link: usize,
    /// The joints that move it, from the base down. With each comes a bound on its distance from the
    /// link's origin while no joint slides.
    joints: Vec<(usize, f64)>,
}

/// How much of a tool's orientation is prescribed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hold {
    /// All of it.
    Full,
    /// The direction of this axis of the link.
    Axis(UnitVector3<f64>),
    /// None of it.
    Nothing,
}

/// Bounds on the magnitudes of one coordinate's derivatives over a span, and its least and greatest value.
#[derive(Clone, Copy, Default)]
pub(super) struct Extremes {
    pub range: [f64; 2],
    pub velocity: f64,
    pub acceleration: f64,
    pub jerk: f64,
}

/// Bounds on the magnitudes of a tool's derivatives over a span.
pub(super) struct Bends {
    /// The second and the third derivative of its origin.
    pub acceleration: f64,
    pub jerk: f64,
    /// The second derivative of any unit vector that is fixed to it.
    pub turning: f64,
}

impl Hold {
    /// The least rotation vector, in the world's frame, after which `from` counts as `to`.
    pub fn turn(&self, from: &UnitQuaternion<f64>, to: &UnitQuaternion<f64>) -> Vector3<f64> {
        match self {
            Self::Full => rotation_vector(&(to * from.inverse())),
            Self::Axis(axis) => swing(&(from * axis), &(to * axis)),
            Self::Nothing => Vector3::zeros(),
        }
    }
}

/// As nalgebra's `scaled_axis`, but accurate for the least angles too.
pub(crate) fn rotation_vector(rotation: &UnitQuaternion<f64>) -> Vector3<f64> {
    let (sine, side) = (rotation.imag().norm(), 1f64.copysign(rotation.w));
    if sine > 0.0 {
        rotation.imag() * (2.0 * side * sine.atan2(rotation.w.abs()) / sine)
    } else {
        Vector3::zeros()
    }
}

/// The least rotation vector that takes one unit vector to another.
pub(crate) fn swing(from: &Vector3<f64>, to: &Vector3<f64>) -> Vector3<f64> {
    let normal = from.cross(to);
    let any_normal = || from.cross(&Vector3::ith(from.iamin(), 1.0)).normalize();
    normal.try_normalize(1e-14).unwrap_or_else(any_normal) * normal.norm().atan2(from.dot(to))
}

fn vector(v: Vector) -> Vector3<f64> {
    v.to_array().into()
}

impl Tool {
    /// Fails unless the robot has this link and moves it.
    pub fn new(robot: &Robot, link: &str) -> Result<Self, Error> {
        let names = || robot.model().links().iter().map(|link| link.name.as_str());
        let index = names().position(|name| name == link);
        let index = index.ok_or_else(|| Error::unknown("link", "link", link, names()))?;
        let (chain, (frame, offset)) = (&robot.0.chain, robot.0.links[index]);
        if frame == 0 {
            return Err(Error::value("link", format!("no coordinate of the robot moves `{link}`")));
        }
        let (mut joints, mut arm) = (Vec::new(), offset.origin.length());
        for axis in chain.above(frame) {
            joints.push((axis, arm));
            arm += chain.axes[axis].origin.origin.length();
        }
        joints.reverse();
        Ok(Self { robot: robot.clone(), link: index, joints })
    }

    /// Its robot.
    pub fn robot(&self) -> &Robot {
        &self.robot
    }

    /// The link's name.
    pub fn name(&self) -> &str {
        &self.robot.model().links()[self.link].name
    }

    /// The links and payloads that are rigid with it, as `robot/name`.
    pub fn hand(&self) -> Vec<String> {
        let (robot, frame) = (&*self.robot.0, self.robot.0.links[self.link].0);
        let parts = (0..robot.parts.len()).filter(|part| robot.parts[*part].frame == frame);
        parts.map(|part| robot.full_name(part)).collect()
    }

    /// The joints that move it, from the base down.
    pub(crate) fn axes(&self) -> impl DoubleEndedIterator<Item = &Axis> {
        self.joints.iter().map(|(axis, _)| &self.robot.0.chain.axes[*axis])
    }

    /// Its pose in the frame of the last of [`Tool::axes`].
    pub(crate) fn offset(&self) -> Rigid {
        self.robot.0.links[self.link].1
    }

    /// Its pose at `q`; `visit` sees each joint's frame on the way.
    fn place(&self, q: &[f64], mut visit: impl FnMut(&Axis, &Rigid)) -> Rigid {
        let last = self.axes().fold(self.robot.0.chain.base, |above, axis| {
            let frame =
                moved(above * axis.origin, axis.slides, axis.multiplier * q[axis.coordinate] + axis.offset);
            visit(axis, &frame);
            frame
        });
        last * self.offset()
    }

    /// Its pose in the world at `q`.
    pub fn pose(&self, q: &[f64]) -> Isometry3<f64> {
        self.place(q, |_, _| {}).isometry()
    }

    /// Its pose, and in `columns` its linear and angular velocity for a unit velocity of each coordinate.
    pub(crate) fn jacobian(&self, q: &[f64], columns: &mut [Vector6<f64>]) -> Isometry3<f64> {
        columns.fill(Vector6::zeros());
        let base = self.robot.0.chain.base.origin;
        let pose = self.place(q, |axis, frame| {
            let (z, column) = (frame.axes.z_axis * axis.multiplier, &mut columns[axis.coordinate]);
            *column += match axis.slides {
                true => stacked(vector(z), Vector3::zeros()),
                false => stacked(vector((frame.origin - base).cross(z)), vector(z)),
            };
        });
        let arm = vector(pose.origin - base);
        for column in columns {
            *column += stacked(angular(column).cross(&arm), Vector3::zeros());
        }
        pose.isometry()
    }

    /// The velocity of its origin.
    pub fn velocity(&self, q: &[f64], velocity: &[f64]) -> Vector3<f64> {
        let (base, mut linear, mut spin) = (self.robot.0.chain.base.origin, Vector::ZERO, Vector::ZERO);
        let pose = self.place(q, |axis, frame| {
            let z = frame.axes.z_axis * (axis.multiplier * velocity[axis.coordinate]);
            linear += if axis.slides { z } else { (frame.origin - base).cross(z) };
            spin += if axis.slides { Vector::ZERO } else { z };
        });
        vector(linear + spin.cross(pose.origin - base))
    }

    /// A derivative of the origin by several joints is zero unless all but the lowest turn, and then at
    /// most the lowest one's lever.
    pub(super) fn bends(&self, extremes: impl Fn(usize) -> Extremes) -> Bends {
        let slides = self.axes().filter(|axis| axis.slides && axis.stretches).map(|axis| {
            let [low, high] =
                extremes(axis.coordinate).range.map(|q| (axis.multiplier * q + axis.offset).abs());
            low.max(high)
        });
        let stretch: f64 = slides.sum();
        let (mut spin, mut spin_up, mut acceleration, mut jerk) = (0.0, 0.0, 0.0, 0.0);
        for (axis, (_, arm)) in self.axes().zip(&self.joints) {
            let own = extremes(axis.coordinate);
            let [v, a, j] =
                [own.velocity, own.acceleration, own.jerk].map(|rate| rate * axis.multiplier.abs());
            let (lever, turns) = if axis.slides { (1.0, 0.0) } else { (arm + stretch, 1.0) };
            acceleration += lever * (a + v * (2.0 * spin + turns * v));
            (spin, spin_up) = (spin + turns * v, spin_up + turns * a);
            jerk += lever * (j + 3.0 * (spin * a + spin_up * v + spin * spin * v));
        }
        Bends { acceleration, jerk, turning: spin_up + spin * spin }
    }
}

pub(crate) fn stacked(linear: Vector3<f64>, angular: Vector3<f64>) -> Vector6<f64> {
    Vector6::new(linear.x, linear.y, linear.z, angular.x, angular.y, angular.z)
}

pub(crate) fn angular(twist: &Vector6<f64>) -> Vector3<f64> {
    twist.fixed_rows::<3>(3).into_owned()
}
