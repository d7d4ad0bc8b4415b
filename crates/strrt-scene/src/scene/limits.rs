//! A robot's limits: the URDF's, then those of MoveIt's `joint_limits.yaml`, then the scene's own.

use spacetime_core::{Drive, Space};
use strrt_collision::{Joint, Robot};
use strrt_tasks::Body;
use strrt_tasks::error::{Error, Result, Within};

use super::document::{DriveType, RobotDoc};
use super::files::Files;
use super::forms::Numbers;
use super::limits_file::LimitsFile;
use super::values::{LIMITS, usable_limit};

/// The coordinates of a planar base.
const PLANAR: usize = 3;
/// The share by which a follower may pass its limit through rounding.
const ROUNDING: f64 = 1e-9;

/// A rate of change that has limits.
#[derive(Clone, Copy)]
enum Order {
    Velocity,
    Acceleration,
    Jerk,
}

impl Order {
    fn key(self) -> &'static str {
        match self {
            Self::Velocity => "max_velocity",
            Self::Acceleration => "max_acceleration",
            Self::Jerk => "max_jerk",
        }
    }

    /// The limit of the coordinate or joint `name`, by the URDF and the limits file.
    fn of(self, name: &str, joint: Option<&Joint>, file: Option<&LimitsFile>) -> Option<f64> {
        let said = file.and_then(|file| file.of(name));
        let (limit, scale) = match self {
            Self::Velocity => (
                said.map(|said| said.velocity)
                    .unwrap_or_default()
                    .over(joint.and_then(|joint| joint.max_velocity)),
                file.map(|file| file.velocity_scale),
            ),
            Self::Acceleration => {
                let urdf = joint.and_then(|joint| joint.max_acceleration);
                let speeding = said.map(|said| said.acceleration).unwrap_or_default().over(urdf);
                let both = speeding.into_iter().chain(said.and_then(|said| said.deceleration));
                (both.reduce(f64::min), file.map(|file| file.acceleration_scale))
            }
            Self::Jerk => (
                said.map(|said| said.jerk).unwrap_or_default().over(joint.and_then(|joint| joint.max_jerk)),
                None,
            ),
        };
        limit.map(|limit| limit.min(*LIMITS.end()) * scale.unwrap_or(1.0))
    }
}

pub(super) fn space(
    doc: &RobotDoc,
    body: &Body,
    file: Option<&LimitsFile>,
    files: &mut Files<'_>,
) -> Result<Space> {
    let names = body.joint_names();
    let mut ranges = body.coordinates().iter().zip(&names);
    if let Some((_, name)) = ranges.find(|(range, _)| !(range.upper() - range.lower()).is_finite()) {
        return Err(Error::new(format!(
            "joint `{name}` has no position limits; give this robot `position_limits: {{{name}: [LOWER, UPPER]}}`"
        )));
    }
    let velocity = limits(Order::Velocity, doc, body, file, files)?;
    let mut acceleration = limits(Order::Acceleration, doc, body, file, files)?;
    if let Body::Urdf(robot) = body {
        fill_gaps_of_urdf(robot, &velocity, &mut acceleration, files);
    }
    let complete = |limits: &[Option<f64>], order: Order| {
        let each = limits.iter().zip(&names).enumerate().map(|(i, (limit, name))| {
            limit.ok_or_else(|| match (doc.planar_base.is_some() && i < PLANAR, order) {
                (true, _) => Error::at("planar_base", format!("needs the key `{}`", order.key())),
                (_, Order::Velocity) => Error::new(format!(
                    "the URDF gives joint `{name}` no velocity limit, or one of 0; \
                     give this robot `max_velocity`: one number, or one for each joint"
                )),
                _ => Error::new(format!(
                    "joint `{name}` has no acceleration limit, though others have; \
                     give it one in `joint_limits`, or give this robot `max_acceleration`"
                )),
            })
        });
        each.collect::<Result<Vec<_>>>()
    };
    let mut builder = Space::builder(body.coordinates().iter().copied());
    if matches!(body, Body::Urdf(_)) || doc.max_velocity.is_some() {
        builder = builder.max_velocity(complete(&velocity, Order::Velocity)?);
    }
    if let Some(drive) = drive(doc, body)? {
        builder = builder.drive(drive);
    }
    if let Some(limit) = doc.max_speed {
        builder = builder.max_speed(usable_limit(limit).within("max_speed")?);
    }
    if acceleration.iter().any(Option::is_some) {
        builder = builder.max_acceleration(complete(&acceleration, Order::Acceleration)?);
    }
    let jerk = limits(Order::Jerk, doc, body, file, files)?;
    if jerk.iter().any(Option::is_some) {
        match acceleration.into_iter().collect::<Option<Vec<_>>>() {
            Some(acceleration) => {
                let each = jerk.iter().zip(acceleration).map(|(own, limit)| own.unwrap_or(Robot::unlimited_change(limit)));
                builder = builder.max_jerk(Vec::from_iter(each));
            }
            None if doc.max_jerk.is_some() => return Err(Error::at("max_jerk", "needs `max_acceleration`")),
            None if doc.planar_base.as_ref().is_some_and(|base| base.max_jerk.is_some()) => {
                return Err(Error::at("planar_base.max_jerk", "needs `max_acceleration`"));
            }
            None => files.warn(
                &doc.name,
                "its files limit jerk but not acceleration, so neither is kept; give this robot `max_acceleration`",
            ),
        }
    }
    Ok(builder.build()?)
}

/// The scene's word on the drive, or else the SRDF's.
fn drive(doc: &RobotDoc, body: &Body) -> Result<Option<Drive>> {
    let (Body::Urdf(robot), base) = (body, doc.planar_base.as_ref()) else { return Ok(None) };
    let drive = match base.and_then(|base| base.drive) {
        Some(DriveType::Holonomic) => None,
        Some(DriveType::Differential) => Some(Drive::differential()),
        None => robot.drive(),
    };
    match (drive, base.and_then(|base| base.reverse)) {
        (None, Some(_)) => Err(Error::at("planar_base.reverse", "is only for `drive: differential`")),
        (Some(drive), Some(false)) => Ok(Some(drive.forward_only())),
        _ => Ok(drive),
    }
}

/// The limit of each coordinate, where anything gives one.
fn limits(
    order: Order,
    doc: &RobotDoc,
    body: &Body,
    file: Option<&LimitsFile>,
    files: &mut Files<'_>,
) -> Result<Vec<Option<f64>>> {
    let base = doc.planar_base.as_ref();
    let (own, of_base) = match order {
        Order::Velocity => (&doc.max_velocity, base.and_then(|base| base.max_velocity.as_ref())),
        Order::Acceleration => (&doc.max_acceleration, base.and_then(|base| base.max_acceleration.as_ref())),
        Order::Jerk => (&doc.max_jerk, base.and_then(|base| base.max_jerk.as_ref())),
    };
    let Body::Urdf(robot) = body else {
        let mut limits = vec![None; body.coordinates().len()];
        return overrule(&mut limits, order.key(), own.as_ref(), None).map(|()| limits);
    };
    let of_joint = |joint: &Joint| order.of(&joint.name, Some(joint), file);
    let mut limits = robot.strictest(of_joint);
    for (limit, name) in limits.iter_mut().zip(robot.joint_names()).take(base.map_or(0, |_| PLANAR)) {
        *limit = order.of(name, None, file);
    }
    let drives = drive(doc, body)?.is_some();
    let of_base = of_base.map(|given| match *given.as_slice() {
        [forward, turning] if drives => vec![forward, forward, turning],
        _ => given.as_slice().to_vec(),
    });
    overrule(&mut limits, order.key(), own.as_ref(), of_base.as_deref())?;
    if let [Some(x), Some(y), ..] = limits[..]
        && drives
        && x != y
    {
        let doubt =
            format!("x gets {x} and y {y}, but a differential drive has one limit for both: the lesser");
        files.warn(format_args!("{} of {}", order.key(), doc.name), &doubt);
    }

    let of_followers = robot.strictest(|joint| joint.mimic.and_then(|_| of_joint(joint)));
    for (name, pair) in robot.joint_names().iter().zip(limits.iter().zip(of_followers)) {
        if let (Some(limit), Some(most)) = pair
            && *limit > most * (1.0 + ROUNDING)
        {
            let doubt = format!(
                "`{name}` gets {limit}, but a joint that follows it keeps its own limit only up to {most}"
            );
            files.warn(format_args!("{} of {}", order.key(), doc.name), &doubt);
        }
    }
    Ok(limits)
}

/// A URDF may limit the acceleration of only some joints, and means no limit for the others.
fn fill_gaps_of_urdf(
    robot: &Robot,
    velocity: &[Option<f64>],
    acceleration: &mut [Option<f64>],
    files: &mut Files<'_>,
) {
    if robot.max_acceleration().iter().all(Option::is_none) {
        return;
    }
    let mut names = Vec::new();
    for ((limit, velocity), name) in acceleration.iter_mut().zip(velocity).zip(robot.joint_names()) {
        if limit.is_none() {
            *limit = velocity.map(Robot::unlimited_change);
            names.push(format!("`{name}`"));
        }
    }
    if !names.is_empty() {
        let doubt = "the URDF limits the acceleration of some joints; these have no limit, and may change speed at once";
        files.warn(robot.name(), &format!("{doubt}: {}", names.join(", ")));
    }
}

/// Applies the scene's own limits. Where the base has its own, the robot's are for the other joints.
fn overrule(
    limits: &mut [Option<f64>],
    key: &str,
    own: Option<&Numbers>,
    of_base: Option<&[f64]>,
) -> Result<()> {
    let fill = |limits: &mut [Option<f64>], given: Option<&[f64]>| {
        let Some(given) = given else { return Ok(()) };
        let given = given.iter().map(|limit| usable_limit(*limit)).collect::<Result<Vec<_>>>()?;
        if given.len() != 1 && given.len() != limits.len() {
            return Err(Error::new(format!("has {} values, but needs 1 or {}", given.len(), limits.len())));
        }
        limits.iter_mut().zip(given.iter().cycle()).for_each(|(limit, given)| *limit = Some(*given));
        Ok(())
    };
    let (base, joints) = limits.split_at_mut(if of_base.is_some() { PLANAR } else { 0 });
    fill(base, of_base).within(format_args!("planar_base.{key}"))?;
    fill(joints, own.map(Numbers::as_slice)).within(key)
}
