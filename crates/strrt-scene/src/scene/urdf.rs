//! A robot with a URDF, from its document.

use strrt_collision::{JointKind, Payload, Robot};
use strrt_tasks::Body;

use super::document::{PayloadDoc, RobotDoc, ShapeType};
use super::files::Files;
use super::limits_file::LimitsFile;
use super::obstacle;
use super::values::{self, forbid};
use strrt_tasks::error::{Result, Within};

pub(super) const DEGREES: &str = "these values look like degrees, but angles are in radians";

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
        builder = builder.group(name);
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
        limits.review(&robot, files).within("joint_limits")?;
    }
    Ok(robot)
}

fn payload(doc: &PayloadDoc, files: &mut Files) -> Result<Payload> {
    values::require_name(&doc.name).within("name")?;
    forbid(
        &[("shape.solid", doc.shape.solid == Some(false))],
        "cannot be false: a payload's closed mesh is solid",
    )?;
    forbid(&[("shape.type", doc.shape.kind == ShapeType::Points)], "cannot be `points` for a payload")?;
    forbid(&[("shape.type", doc.shape.kind == ShapeType::Map)], "cannot be `map` for a payload")?;
    let mut payload = Payload::new(&doc.name, &doc.link, obstacle::shape(&doc.shape, files).within("shape")?);
    payload.origin = values::pose(doc.position.as_deref(), doc.orientation.as_deref(), doc.rpy.as_deref())?;
    payload.touches = doc.touches.clone().unwrap_or_default();
    files.doubt_angles(format_args!("rpy of {}", doc.name), doc.rpy.as_deref());
    Ok(payload)
}

/// Whether `q` has an angle that is far outside its limits, and all would be inside as degrees.
pub(super) fn looks_like_degrees(body: &Body, q: &[f64]) -> bool {
    let Body::Urdf(robot) = body else { return false };
    let joints = robot.model().joints();
    let turns = |name: &String| joints.clone().any(|j| j.name == *name && j.kind != JointKind::Prismatic);
    let all = q.iter().zip(robot.coordinates()).zip(robot.joint_names());
    let mut angles = all.filter(|(_, name)| turns(name)).map(|(angle, _)| angle);
    angles.clone().any(|(angle, range)| !range.contains(*angle, std::f64::consts::PI))
        && angles.all(|(angle, range)| range.contains(angle.to_radians(), 0.1))
}
