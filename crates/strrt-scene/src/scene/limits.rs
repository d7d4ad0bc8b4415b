//! A robot's limits: the URDF's, then those of MoveIt's `joint_limits.yaml`, then the scene's own.

use std::path::PathBuf;

use serde::Deserialize;
use serde::de::IgnoredAny;
use spacetime_core::Space;
use strrt_collision::{JointKind, RobotBuilder, RobotModel};

use super::document::RobotDoc;
use super::files::Files;
use super::forms::{Named, Numbers};
use super::values::needed;
use crate::read::Source;
use strrt_tasks::Body;
use strrt_tasks::error::{Error, Result, Within};

/// Limits outside this range give times that a double cannot add up.
const LIMITS: std::ops::RangeInclusive<f64> = 1e-9..=1e12;
/// The coordinates of a planar base.
const PLANAR: usize = 3;

/// Other sections, such as `cartesian_limits`, are for other planners.
#[derive(Deserialize)]
#[serde(expecting = "MoveIt's limits, with the key `joint_limits`")]
struct LimitsDoc {
    joint_limits: Named<JointDoc>,
    default_velocity_scaling_factor: Option<f64>,
    default_acceleration_scaling_factor: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a joint's limits, such as `max_velocity`")]
#[expect(dead_code, reason = "keys that bound no motion are known, so that a misspelt one is refused")]
struct JointDoc {
    has_position_limits: Option<bool>,
    min_position: Option<f64>,
    max_position: Option<f64>,
    has_velocity_limits: Option<bool>,
    max_velocity: Option<f64>,
    has_acceleration_limits: Option<bool>,
    max_acceleration: Option<f64>,
    has_deceleration_limits: Option<bool>,
    max_deceleration: Option<f64>,
    has_jerk_limits: Option<bool>,
    max_jerk: Option<f64>,
    has_effort_limits: Option<IgnoredAny>,
    max_effort: Option<IgnoredAny>,
    angle_wraparound: Option<IgnoredAny>,
}

struct JointLimits {
    name: String,
    range: (f64, f64),
    velocity: Option<f64>,
    acceleration: Option<f64>,
    has_jerk: bool,
}

/// What a `joint_limits.yaml` says.
pub(super) struct LimitsFile {
    path: PathBuf,
    joints: Vec<JointLimits>,
    velocity_scale: f64,
    acceleration_scale: f64,
}

impl LimitsFile {
    pub fn load(name: &str, files: &mut Files) -> Result<Self> {
        let path = files.find(name)?;
        let read =
            |source: Source| Self::new(source.parse()?, path.clone()).map_err(|error| source.blame(error));
        Source::read(&path).and_then(read).map_err(|error| Error::new(error.to_string()))
    }

    fn new(doc: LimitsDoc, path: PathBuf) -> Result<Self> {
        let scale = |factor: Option<f64>, key: &str| match factor.unwrap_or(1.0) {
            factor if (1e-6..=1.0).contains(&factor) => Ok(factor),
            factor => Err(Error::at(key, format!("{factor} is not a factor above 0 and at most 1"))),
        };
        let joints = doc.joint_limits.0.iter();
        let joints = joints.map(|(name, doc)| joint(name, doc).within(format_args!("joint_limits.{name}")));
        Ok(Self {
            path,
            joints: joints.collect::<Result<_>>()?,
            velocity_scale: scale(doc.default_velocity_scaling_factor, "default_velocity_scaling_factor")?,
            acceleration_scale: scale(
                doc.default_acceleration_scaling_factor,
                "default_acceleration_scaling_factor",
            )?,
        })
    }

    /// Narrows the ranges of the model's joints.
    pub fn narrow(&self, mut builder: RobotBuilder, model: &RobotModel) -> RobotBuilder {
        let joints = model.links().iter().filter_map(|link| link.joint.as_ref());
        for joint in joints.filter(|joint| joint.kind != JointKind::Fixed && joint.mimic.is_none()) {
            if let Some(&JointLimits { range: (lower, upper), .. }) = self.of(&joint.name)
                && (lower.is_finite() || upper.is_finite())
            {
                builder = builder.limit(&joint.name, lower, upper);
            }
        }
        builder
    }

    /// Fails if the file is for another robot, and warns of what in it may surprise.
    pub fn review(&self, model: &RobotModel, coordinates: &[String], files: &mut Files) -> Result<()> {
        let path = self.path.display();
        if !coordinates.iter().any(|name| self.of(name).is_some()) {
            return Err(Error::new(format!("{path} names none of the joints {}", coordinates.join(", "))));
        }
        let known =
            model.links().iter().filter_map(|link| Some(&link.joint.as_ref()?.name)).chain(coordinates);
        for joint in self.joints.iter().filter(|joint| !known.clone().any(|name| *name == joint.name)) {
            files.warn(&path, &format!("the robot has no joint `{}`", joint.name));
        }
        if coordinates.iter().any(|name| self.of(name).is_some_and(|joint| joint.has_jerk)) {
            files.warn(&path, "jerk limits are not kept; a plan's acceleration may jump");
        }
        for (what, scale) in [("velocity", self.velocity_scale), ("acceleration", self.acceleration_scale)] {
            if scale < 1.0 {
                files.warn(
                    &path,
                    &format!("default_{what}_scaling_factor cuts the {what} limits to {scale} times"),
                );
            }
        }
        Ok(())
    }

    fn of(&self, joint: &str) -> Option<&JointLimits> {
        self.joints.iter().find(|limits| limits.name == joint)
    }
}

fn joint(name: &str, doc: &JointDoc) -> Result<JointLimits> {
    // As in MoveIt, a value counts unless its flag says otherwise.
    let limit = |flag: Option<bool>, value: Option<f64>, key: &str| match flag.unwrap_or(value.is_some()) {
        true => Ok(Some(usable(&[needed(value, key)?]).within(key)?[0])),
        false => Ok::<_, Error>(None),
    };
    let range = match doc.has_position_limits {
        Some(false) => (None, None),
        _ => (doc.min_position, doc.max_position),
    };
    let range = (range.0.unwrap_or(f64::NEG_INFINITY), range.1.unwrap_or(f64::INFINITY));
    if !(range.0..=f64::INFINITY).contains(&range.1) {
        return Err(Error::at("max_position", format!("{} to {} is not a range", range.0, range.1)));
    }
    let speeding = limit(doc.has_acceleration_limits, doc.max_acceleration, "max_acceleration")?;
    let braking = limit(doc.has_deceleration_limits, doc.max_deceleration.map(f64::abs), "max_deceleration")?;
    Ok(JointLimits {
        name: name.to_owned(),
        range,
        velocity: limit(doc.has_velocity_limits, doc.max_velocity, "max_velocity")?,
        acceleration: speeding.into_iter().chain(braking).reduce(f64::min),
        has_jerk: doc.has_jerk_limits.unwrap_or(doc.max_jerk.is_some()),
    })
}

pub(super) fn space(
    doc: &RobotDoc,
    body: &Body,
    names: &[String],
    file: Option<&LimitsFile>,
) -> Result<Space> {
    let mut ranges = body.coordinates().iter().zip(names);
    if let Some((_, name)) = ranges.find(|(range, _)| !(range.upper() - range.lower()).is_finite()) {
        return Err(Error::new(format!(
            "joint `{name}` has no position limits; give this robot `position_limits: {{{name}: [LOWER, UPPER]}}`"
        )));
    }
    let mut velocity = match body {
        Body::Urdf(robot) => robot.max_velocity().to_vec(),
        _ => vec![None; names.len()],
    };
    let mut acceleration = vec![None; names.len()];
    for (i, (name, file)) in names.iter().filter_map(|name| Some((name, file?))).enumerate() {
        let joint = file.of(name);
        velocity[i] = joint.and_then(|joint| joint.velocity).or(velocity[i]).map(|v| v * file.velocity_scale);
        acceleration[i] = joint.and_then(|joint| joint.acceleration).map(|a| a * file.acceleration_scale);
    }
    let base = doc.planar_base.as_ref();
    let of_base = base.and_then(|base| base.max_velocity.as_ref());
    overrule(&mut velocity, "max_velocity", doc.max_velocity.as_ref(), of_base)?;
    let of_base = base.and_then(|base| base.max_acceleration.as_ref());
    overrule(&mut acceleration, "max_acceleration", doc.max_acceleration.as_ref(), of_base)?;

    let complete = |limits: &[Option<f64>], what: &str| {
        let each = limits.iter().zip(names).enumerate().map(|(i, (limit, name))| {
            limit.ok_or_else(|| match (base.is_some() && i < PLANAR, what) {
                (true, _) => Error::at("planar_base", format!("needs the key `max_{what}`")),
                (_, "velocity") => Error::new(format!(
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
        builder = builder.max_velocity(complete(&velocity, "velocity")?);
    }
    if let Some(limit) = doc.max_speed {
        builder = builder.max_speed(usable(&[limit]).within("max_speed")?[0]);
    }
    if acceleration.iter().any(Option::is_some) {
        builder = builder.max_acceleration(complete(&acceleration, "acceleration")?);
    }
    Ok(builder.build()?)
}

/// Applies the scene's own limits. Where the base has its own, the robot's are for the other joints.
fn overrule(
    limits: &mut [Option<f64>],
    key: &str,
    own: Option<&Numbers>,
    of_base: Option<&Numbers>,
) -> Result<()> {
    let fill = |limits: &mut [Option<f64>], given: Option<&Numbers>| {
        let Some(given) = given else { return Ok(()) };
        let given = usable(given.as_slice())?;
        if given.len() != 1 && given.len() != limits.len() {
            return Err(Error::new(format!("has {} values, but needs 1 or {}", given.len(), limits.len())));
        }
        limits.iter_mut().zip(given.iter().cycle()).for_each(|(limit, given)| *limit = Some(*given));
        Ok(())
    };
    let (base, joints) = limits.split_at_mut(if of_base.is_some() { PLANAR } else { 0 });
    fill(base, of_base).within(format_args!("planar_base.{key}"))?;
    fill(joints, own).within(key)
}

fn usable(limits: &[f64]) -> Result<&[f64]> {
    match limits.iter().find(|limit| !LIMITS.contains(limit)) {
        Some(limit) => Err(Error::new(format!(
            "{limit:?} is not a limit from {:e} to {:e}",
            LIMITS.start(),
            LIMITS.end()
        ))),
        None => Ok(limits),
    }
}
