//! Known motions, written in the scene or in a CSV file.

use nalgebra::UnitQuaternion;
use spacetime_core::Trajectory;
use strrt_tasks::RobotPlan;

use super::document::MotionDoc;
use super::files::Files;
use super::rows::Rows;
use super::values::{self, forbid, needed};
use crate::plan::Plan;
use crate::read::{Table, read_text};
use strrt_tasks::error::{Error, Result, Within};

#[derive(Clone)]
pub(super) struct KnownMotion {
    pub trajectory: Trajectory,
    pub orientations: Option<Vec<UnitQuaternion<f64>>>,
}

/// The motion of the coordinates `names`; with orientations only for a thing that `turns`.
pub(super) fn load(doc: &MotionDoc, names: &[String], turns: bool, files: &mut Files) -> Result<KnownMotion> {
    forbid(&[("plan", doc.plan.is_some())], "is only for a robot's `trajectory`, and stands alone there")?;
    let Some(file) = &doc.file else {
        return inline(doc, names.len(), turns);
    };
    let rows = [
        ("times", doc.times.is_some()),
        ("positions", doc.positions.is_some()),
        ("velocities", doc.velocities.is_some()),
        ("orientations", doc.orientations.is_some()),
    ];
    forbid(&rows, "cannot stand beside `file`, which gives the whole motion")?;
    let file = files.find(file).within("file")?;
    let read = files
        .once(&file, (names, turns), |path| from_table(&read_text(path)?, names, turns))
        .map_err(|error| Error::at("file", error.in_file(Some(&file.path)).to_string()))?;
    let (motion, doubts) = &*read;
    doubts.iter().for_each(|doubt| files.warn(file.path.display(), doubt));
    Ok(motion.clone())
}

/// The known motion of the robot `name`, which may be its part of an earlier plan.
pub(super) fn of_robot(
    doc: &MotionDoc,
    name: &str,
    joints: &[String],
    files: &mut Files,
) -> Result<Trajectory> {
    let MotionDoc {
        plan: Some(file),
        times: None,
        positions: None,
        velocities: None,
        orientations: None,
        file: None,
        unwrap: None,
    } = doc
    else {
        return Ok(load(doc, joints, false, files)?.trajectory);
    };
    let file = files.find(file).within("plan")?;
    let plan = files
        .once(&file, (), |path| Plan::load(path))
        .map_err(|error| Error::at("plan", error.to_string()))?;
    let part = plan
        .solved()
        .and_then(|all| RobotPlan::find(all, name, joints))
        .map_err(|why| Error::at("plan", format!("{}: {why}", file.path.display())))?;
    Ok(part.trajectory().clone())
}

fn inline(doc: &MotionDoc, dimension: usize, turns: bool) -> Result<KnownMotion> {
    forbid(
        &[("orientations", !turns && doc.orientations.is_some())],
        "is only for obstacles among URDF robots",
    )?;
    let (times, positions) =
        (needed(doc.times.as_ref(), "times")?, needed(doc.positions.as_ref(), "positions")?);
    let (velocities, orientations) = (doc.velocities.as_deref(), doc.orientations.as_deref());
    let rows = Rows { times, positions, velocities, orientations };
    let trajectory = rows.trajectory(dimension)?;
    let orientations = orientations.map(|all| {
        rows.distinct().map(|i| values::quaternion(&all[i]).within(format_args!("[{i}]"))).collect()
    });
    Ok(KnownMotion { trajectory, orientations: orientations.transpose().within("orientations")? })
}

fn from_table(text: &str, names: &[String], turns: bool) -> Result<(KnownMotion, Vec<String>)> {
    let mut table = Table::parse(text)?;
    let (mut doc, mut doubts) = (MotionDoc::default(), Vec::new());
    doc.positions = Some(table.required(names)?);
    doc.velocities =
        table.optional(&names.iter().map(|name| format!("{name}_velocity")).collect::<Vec<_>>())?;
    if turns {
        doc.orientations = table.optional(&["qx", "qy", "qz", "qw"])?;
    }
    if turns && doc.orientations.is_none() {
        let angles = table.optional(&["roll", "pitch", "yaw"])?;
        doubts.extend(angles.iter().flatten().find_map(|rpy| values::doubt_about_angles(rpy)));
        let quaternion = |rpy: &Vec<f64>| {
            UnitQuaternion::from_euler_angles(rpy[0], rpy[1], rpy[2]).coords.as_slice().to_vec()
        };
        doc.orientations = angles.map(|rows| rows.iter().map(quaternion).collect());
    }
    doc.times = Some(table.times()?);
    let unused = table.finish()?;
    if !unused.is_empty() {
        doubts.push(format!("these columns are not used: {}", unused.join(", ")));
    }
    let motion = inline(&doc, names.len(), turns).map_err(|error| {
        let row = error.place().split(['[', ']']).nth(1).and_then(|index| index.parse().ok());
        Error::new(error.why()).on_line(row.and_then(|row| table.line(row)))
    })?;
    Ok((motion, doubts))
}
