//! MoveIt's `joint_limits.yaml`, alone or within a ROS 2 parameter file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use strrt_collision::{JointKind, Robot, RobotBuilder, RobotModel};
use strrt_tasks::error::{Error, Result, Within, nearest};

use super::files::Files;
use super::values::usable_limit;
use crate::read::{Leaf, Leaves, Source};

const SECTION: &str = "joint_limits";
const SCALES: [&str; 2] = ["default_velocity_scaling_factor", "default_acceleration_scaling_factor"];
/// A joint's keys. Those that bound no motion are known too, so that a misspelt one is refused.
const KEYS: [&str; 19] = [
    "has_position_limits",
    "min_position",
    "max_position",
    "has_velocity_limits",
    "max_velocity",
    "has_acceleration_limits",
    "max_acceleration",
    "has_deceleration_limits",
    "max_deceleration",
    "has_jerk_limits",
    "max_jerk",
    "has_soft_limits",
    "soft_lower_limit",
    "soft_upper_limit",
    "has_effort_limits",
    "max_effort",
    "angle_wraparound",
    "k_position",
    "k_velocity",
];

/// What the file says of one rate of a joint.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Rate {
    #[default]
    Unsaid,
    /// A value whose flag is true.
    Replaces(f64),
    /// A value with no flag, which MoveIt would ignore.
    Narrows(f64),
}

impl Rate {
    /// The limit that holds, given the URDF's.
    pub fn over(self, urdf: Option<f64>) -> Option<f64> {
        match self {
            Self::Unsaid => urdf,
            Self::Replaces(limit) => Some(limit),
            Self::Narrows(limit) => Some(urdf.map_or(limit, |urdf| urdf.min(limit))),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct JointLimits {
    range: Option<(f64, f64)>,
    pub velocity: Rate,
    pub acceleration: Rate,
    pub deceleration: Option<f64>,
    pub jerk: Rate,
    /// The keys that have no flag, and the flags that are true with no value.
    unflagged: Vec<&'static str>,
    unfilled: Vec<&'static str>,
    /// Whether it has a jerk limit in name only: files often hold a 0 there.
    has_void_jerk: bool,
    has_soft_range: bool,
}

#[derive(Debug)]
pub(super) struct LimitsFile {
    path: PathBuf,
    joints: BTreeMap<String, JointLimits>,
    pub velocity_scale: f64,
    pub acceleration_scale: f64,
    has_cartesian_limits: bool,
}

/// Values by key, each with its place in the file.
#[derive(Default)]
struct Section<'a>(BTreeMap<&'a str, (&'a str, &'a Leaf)>);

impl<'a> Section<'a> {
    /// A parameter file may give the same limits to several nodes.
    fn insert(&mut self, key: &'a str, place: &'a str, value: &'a Leaf) -> Result<()> {
        match self.0.insert(key, (place, value)) {
            Some((other, earlier)) if other == place || earlier != value => {
                Err(Error::at(place, format!("is already given as {other}")))
            }
            _ => Ok(()),
        }
    }

    fn fault(&self, key: &str, why: impl Into<String>) -> Error {
        Error::at(self.0.get(key).map_or(key, |(place, _)| place), why)
    }

    fn number(&self, key: &str) -> Result<Option<f64>> {
        match self.0.get(key) {
            None | Some((_, Leaf::Empty)) => Ok(None),
            Some((_, Leaf::Number(number))) => Ok(Some(*number)),
            Some(_) => Err(self.fault(key, "is not a number; write one such as 0.5 or 1e-3, without quotes")),
        }
    }

    fn flag(&self, key: &str) -> Result<Option<bool>> {
        match self.0.get(key) {
            None | Some((_, Leaf::Empty)) => Ok(None),
            Some((_, Leaf::Flag(flag))) => Ok(Some(*flag)),
            Some(_) => Err(self.fault(key, "is not true or false")),
        }
    }

    fn scale(&self, key: &str) -> Result<f64> {
        match self.number(key)?.unwrap_or(1.0) {
            factor if (1e-6..=1.0).contains(&factor) => Ok(factor),
            factor => Err(self.fault(key, format!("{factor} is not a factor above 0 and at most 1"))),
        }
    }
}

impl JointLimits {
    fn new(keys: &Section<'_>) -> Result<Self> {
        let mut joint = Self::default();
        let lower = joint.value(keys, "has_position_limits", "min_position")?;
        let upper = joint.value(keys, "has_position_limits", "max_position")?;
        if lower.or(upper).is_some() {
            let (lower, upper) = (lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY));
            if !(lower..=f64::INFINITY).contains(&upper) {
                return Err(keys.fault("max_position", format!("{lower} to {upper} is not a range")));
            }
            joint.range = Some((lower, upper)).filter(|_| lower.is_finite() || upper.is_finite());
        }
        joint.unfilled.clear();
        joint.velocity = joint.rate(keys, "has_velocity_limits", "max_velocity")?;
        joint.acceleration = joint.rate(keys, "has_acceleration_limits", "max_acceleration")?;
        joint.deceleration = joint.rate(keys, "has_deceleration_limits", "max_deceleration")?.over(None);
        match keys.number("max_jerk")? {
            Some(limit) if usable_limit(limit).is_ok() => {
                joint.jerk = joint.rate(keys, "has_jerk_limits", "max_jerk")?
            }
            limit => joint.has_void_jerk = keys.flag("has_jerk_limits")?.unwrap_or(limit.is_some()),
        }
        let soft = keys.number("soft_lower_limit")?.or(keys.number("soft_upper_limit")?);
        joint.has_soft_range = keys.flag("has_soft_limits")?.unwrap_or(true) && soft.is_some();
        Ok(joint)
    }

    /// The value of `key`, unless its flag is false.
    fn value(&mut self, keys: &Section<'_>, flag: &str, key: &'static str) -> Result<Option<f64>> {
        let (flag, value) = (keys.flag(flag)?, keys.number(key)?);
        match (flag, value) {
            (None, Some(_)) => self.unflagged.push(key),
            (Some(true), None) => self.unfilled.push(key),
            _ => {}
        }
        Ok(value.filter(|_| flag != Some(false)))
    }

    fn rate(&mut self, keys: &Section<'_>, flag: &str, key: &'static str) -> Result<Rate> {
        let Some(limit) = self.value(keys, flag, key)? else { return Ok(Rate::Unsaid) };
        // Pilz's planner writes a deceleration as a negative number.
        let limit = if key == "max_deceleration" { limit.abs() } else { limit };
        let limit = usable_limit(limit).map_err(|error| keys.fault(key, error.why()))?;
        Ok(if self.unflagged.contains(&key) { Rate::Narrows(limit) } else { Rate::Replaces(limit) })
    }
}

/// What follows the last key `section` in a place; `None` if it is not under such a key.
fn under<'a>(section: &str, place: &'a str) -> Option<&'a str> {
    let starts = place.rmatch_indices(section).filter(|(at, _)| *at == 0 || place[..*at].ends_with('.'));
    let mut rests = starts.map(|(at, _)| &place[at + section.len()..]);
    rests.find_map(|rest| if rest.is_empty() { Some(rest) } else { rest.strip_prefix('.') })
}

impl LimitsFile {
    pub fn load(name: &str, files: &mut Files<'_>) -> Result<Arc<Self>> {
        let file = files.find(name)?;
        let read = |path: &Path| {
            let source = Source::read(path)?.with_angles();
            Self::new(&source.parse()?, path).map_err(|error| source.blame(error))
        };
        files.once(&file, (), read).map_err(|error| Error::new(error.to_string()))
    }

    fn new(Leaves(leaves): &Leaves, path: &Path) -> Result<Self> {
        let (mut joints, mut top) = (BTreeMap::<&str, Section<'_>>::new(), Section::default());
        for (place, value) in leaves {
            let key = place.rsplit('.').next().unwrap_or_default();
            match under(SECTION, place).map(|rest| (rest, rest.rsplit_once('.'))) {
                _ if SCALES.contains(&key) => top.insert(key, place, value)?,
                None => {}
                Some((_, Some((joint, _)))) if KEYS.contains(&key) => {
                    joints.entry(joint).or_default().insert(key, place, value)?;
                }
                Some(("", _)) if *value == Leaf::Empty => {}
                Some((joint, None)) if *value == Leaf::Empty => drop(joints.entry(joint).or_default()),
                Some((_, None)) => {
                    return Err(Error::at(place, "expected a joint's limits, such as `max_velocity`"));
                }
                Some(_) => {
                    let error = Error::at(place, format!("unknown key `{key}`"));
                    return Err(match nearest(key, KEYS) {
                        Some(meant) => error.hint(format_args!("did you mean `{meant}`?")),
                        None => error.hint(format_args!("known here: {}", KEYS.join(", "))),
                    });
                }
            }
        }
        if !leaves.iter().any(|(place, _)| under(SECTION, place).is_some()) {
            return Err(Error::new("needs the key `joint_limits`, at its top or among a node's parameters"));
        }
        let joints = joints.iter().map(|(name, keys)| Ok(((*name).to_owned(), JointLimits::new(keys)?)));
        Ok(Self {
            path: path.to_owned(),
            joints: joints.collect::<Result<_>>()?,
            velocity_scale: top.scale(SCALES[0])?,
            acceleration_scale: top.scale(SCALES[1])?,
            has_cartesian_limits: leaves.iter().any(|(place, _)| under("cartesian_limits", place).is_some()),
        })
    }

    pub fn of(&self, joint: &str) -> Option<&JointLimits> {
        self.joints.get(joint)
    }

    /// Narrows the ranges of the model's joints.
    pub fn narrow(&self, builder: RobotBuilder, model: &RobotModel) -> RobotBuilder {
        let free = model.joints().filter(|joint| joint.kind != JointKind::Fixed && joint.mimic.is_none());
        let ranges = free.filter_map(|joint| Some((&joint.name, self.of(&joint.name)?.range?)));
        ranges.fold(builder, |builder, (name, (lower, upper))| builder.limit(name, lower, upper))
    }

    /// Fails if the file is for another robot, and warns of what in it may surprise.
    pub fn review(&self, robot: &Robot, files: &mut Files<'_>) -> Result<()> {
        let (path, coordinates) = (self.path.display(), robot.joint_names());
        let joint = |name: &str| robot.model().joints().find(|joint| joint.name == name);
        let follows = |name: &str| joint(name).is_some_and(|joint| joint.mimic.is_some());
        let is_coordinate = |name: &str| coordinates.iter().any(|coordinate| coordinate == name);
        let used =
            Vec::from_iter(self.joints.iter().filter(|(name, _)| is_coordinate(name) || follows(name)));
        if used.is_empty() {
            return Err(Error::new(format!("{path} names none of the joints {}", coordinates.join(", "))));
        }
        for name in self.joints.keys().filter(|name| joint(name).is_none() && !is_coordinate(name)) {
            files.warn(&path, &format!("the robot has no joint `{name}`"));
        }
        for (what, scale) in [("velocity", self.velocity_scale), ("acceleration", self.acceleration_scale)] {
            if scale < 1.0 {
                let doubt = format!("default_{what}_scaling_factor cuts the {what} limits to {scale} times");
                files.warn(&path, &doubt);
            }
        }
        for (name, limits) in &used {
            for key in &limits.unfilled {
                let urdf = joint(name)
                    .and_then(|j| if *key == "max_velocity" { j.max_velocity } else { j.max_acceleration });
                let missing = Error::at(*name, format!("needs the key `{key}`, since its flag is true"));
                urdf.ok_or(missing)
                    .within(SECTION)
                    .map_err(|error| Error::new(format!("{path}: {error}")))?;
            }
        }
        let mut report = |what: &str, applies: &dyn Fn(&str, &JointLimits) -> bool| {
            let names = used.iter().filter(|(name, limits)| applies(name, limits));
            let names = Vec::from_iter(names.map(|(name, _)| format!("`{name}`")));
            if !names.is_empty() {
                files.warn(&path, &format!("{what}: {}", names.join(", ")));
            }
        };
        report(
            "MoveIt ignores a limit without its `has_…_limits` flag; the stricter of it and the URDF's is kept for",
            &|_, limits| !limits.unflagged.is_empty(),
        );
        report("a `has_…_limits` flag has no value, so the URDF's holds for", &|_, limits| {
            !limits.unfilled.is_empty()
        });
        report(
            "`max_jerk` is missing or not a positive limit, so only the URDF's holds for",
            &|_, limits| limits.has_void_jerk,
        );
        report(
            "soft limits are not kept from this file; give them as `position_limits` for",
            &|_, limits| limits.has_soft_range,
        );
        report(
            "position limits are not kept for a planar base, or for a joint that follows another",
            &|name, limits| limits.range.is_some() && (follows(name) || joint(name).is_none()),
        );
        if self.has_cartesian_limits {
            files.warn(&path, "`cartesian_limits` are not kept; `max_link_speed` limits the speed of a link");
        }
        Ok(())
    }
}
