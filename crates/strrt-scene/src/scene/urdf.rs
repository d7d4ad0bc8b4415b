//! A robot with a URDF, from its document.

use strrt_collision::{JointKind, Payload, Robot, RobotModel};
use strrt_tasks::Body;

use super::document::{PayloadDoc, RobotDoc};
use super::files::Files;
use super::limits::LimitsFile;
use super::obstacle;
use super::values::{self, forbid};
use strrt_tasks::error::{Error, Result, Within, unknown};

pub(super) fn load(
    doc: &RobotDoc,
    urdf: &str,
    limits: Option<&LimitsFile>,
    files: &mut Files,
) -> Result<Robot> {
    forbid(&[("max_speed", doc.max_speed.is_some())], "is only for a `ball`; use `max_velocity`")?;
    let model = files.model(urdf, doc.srdf.as_deref())?;
    let mut builder = Robot::builder(&doc.name, &model);
    if let Some(base) = &doc.base {
        let rpy = base.rpy.as_deref();
        let pose = values::pose(base.position.as_deref(), base.orientation.as_deref(), rpy);
        builder = builder.base(pose.within("base")?);
        files.doubt_angles(format_args!("base.rpy of {}", doc.name), rpy);
    }
    if let Some(base) = &doc.planar_base {
        let bounds = values::bounds(&base.lower, &base.upper, 2).within("planar_base")?;
        builder = builder.planar_base(bounds[0], bounds[1]);
    }
    if let Some(joints) = &doc.joints {
        forbid(&[("group", doc.group.is_some())], "give `joints` or `group`, not both")?;
        builder = builder.joints(joints);
    } else if let Some(name) = &doc.group {
        let group =
            from_srdf(&model, "group", name, model.group(name), model.group_names()).within("group")?;
        let is_locked =
            |joint: &String| doc.locked.as_ref().is_some_and(|locked| locked.0.contains_key(joint));
        builder = builder.joints(group.iter().filter(|joint| !is_locked(joint)));
    }
    for (joint, value) in doc.locked.iter().flat_map(|locked| &locked.0) {
        builder = builder.lock(joint, *value);
    }
    if let Some(limits) = limits {
        builder = limits.narrow(builder, &model);
    }
    for (joint, ends) in doc.position_limits.iter().flat_map(|limits| &limits.0) {
        values::require_values(ends, 2).within(format_args!("position_limits.{joint}"))?;
        builder = builder.limit(joint, ends[0], ends[1]);
    }
    for (i, carried) in doc.payloads.iter().flatten().enumerate() {
        builder = builder.carry(payload(carried, files).within(format_args!("payloads[{i}]"))?);
    }
    let robot = builder.build()?;
    if let Some(limits) = limits {
        limits.review(&model, robot.joint_names(), files).within("joint_limits")?;
    }
    Ok(robot)
}

fn payload(doc: &PayloadDoc, files: &mut Files) -> Result<Payload> {
    values::require_name(&doc.name).within("name")?;
    let mut payload = Payload::new(&doc.name, &doc.link, obstacle::shape(&doc.shape, files).within("shape")?);
    payload.origin = values::pose(doc.position.as_deref(), doc.orientation.as_deref(), doc.rpy.as_deref())?;
    payload.touches = doc.touches.clone().unwrap_or_default();
    files.doubt_angles(format_args!("rpy of {}", doc.name), doc.rpy.as_deref());
    Ok(payload)
}

/// The value that the SRDF's state `name` gives each coordinate, if it gives one.
pub(super) fn named_state(robot: &Robot, name: &str) -> Result<Vec<Option<f64>>> {
    let model = robot.model();
    let state = from_srdf(model, "state", name, model.named_state(name), model.state_names())?;
    let value = |joint: &String| state.iter().find(|(name, _)| name == joint).map(|(_, value)| *value);
    let values: Vec<_> = robot.joint_names().iter().map(value).collect();
    if values.iter().all(Option::is_none) {
        return Err(Error::new(format!(
            "`{name}` sets none of the joints {}",
            robot.joint_names().join(", ")
        )));
    }
    Ok(values)
}

fn from_srdf<'a, T>(
    model: &RobotModel,
    kind: &str,
    name: &str,
    found: Option<T>,
    known: impl Iterator<Item = &'a str>,
) -> Result<T> {
    found.ok_or_else(|| match model.has_srdf() {
        true => unknown(&format!("SRDF {kind}"), name, known),
        false => Error::new(format!("names a {kind} of the SRDF, but this robot has no `srdf`")),
    })
}

/// Whether `q` has an angle that is far outside its limits, and all would be inside as degrees.
pub(super) fn looks_like_degrees(body: &Body, q: &[f64]) -> bool {
    let Body::Urdf(robot) = body else { return false };
    let joints = robot.model().links().iter().filter_map(|link| link.joint.as_ref());
    let turns = |name: &String| joints.clone().any(|j| j.name == *name && j.kind != JointKind::Prismatic);
    let all = q.iter().zip(robot.coordinates()).zip(robot.joint_names());
    let mut angles = all.filter(|(_, name)| turns(name)).map(|(angle, _)| angle);
    angles.clone().any(|(angle, range)| !range.contains(*angle, std::f64::consts::PI))
        && angles.all(|(angle, range)| range.contains(angle.to_radians(), 0.1))
}
