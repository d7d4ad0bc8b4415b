//! Known motions, written in the scene or in a CSV file.

use nalgebra::UnitQuaternion;
use spacetime_core::Trajectory;
use strrt_tasks::RobotPlan;

use super::document::MotionDoc;
use super::files::Files;
use super::values::{self, forbid, needed};
use crate::read::{Table, read_text};
use strrt_tasks::error::{Error, Result, Within};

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
    let path = files.find(file).within("file")?;
    let (motion, doubts) = read_text(&path)
        .and_then(|text| from_table(&text, names, turns))
        .map_err(|error| Error::at("file", error.in_file(Some(&path)).to_string()))?;
    doubts.iter().for_each(|doubt| files.warn(path.display(), doubt));
    Ok(motion)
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
    } = doc
    else {
        return Ok(load(doc, joints, false, files)?.trajectory);
    };
    let path = files.find(file).within("plan")?;
    let plan = files.plan(&path).map_err(|error| Error::at("plan", error.to_string()))?;
    let part = plan
        .solved()
        .and_then(|all| RobotPlan::find(all, name, joints))
        .map_err(|why| Error::at("plan", format!("{}: {why}", path.display())))?;
    Ok(part.trajectory().clone())
}

/// A trajectory of `dimension` coordinates from the keys of those names.
pub(crate) fn trajectory(
    times: &[f64],
    positions: &[Vec<f64>],
    velocities: Option<&[Vec<f64>]>,
    dimension: usize,
) -> Result<Trajectory> {
    for (i, t) in times.iter().enumerate() {
        values::time(*t).within(format_args!("times[{i}]"))?;
    }
    for (key, rows) in [("positions", positions), ("velocities", velocities.unwrap_or_default())] {
        for (i, row) in rows.iter().enumerate() {
            values::require_values(row, dimension).within(format_args!("{key}[{i}]"))?;
        }
    }
    let straight = Trajectory::new(times, positions)?;
    Ok(match velocities {
        Some(velocities) => straight.with_velocities(velocities)?,
        None => straight,
    })
}

fn inline(doc: &MotionDoc, dimension: usize, turns: bool) -> Result<KnownMotion> {
    forbid(
        &[("orientations", !turns && doc.orientations.is_some())],
        "is only for obstacles among URDF robots",
    )?;
    let (times, positions) =
        (needed(doc.times.as_ref(), "times")?, needed(doc.positions.as_ref(), "positions")?);
    let trajectory = trajectory(times, positions, doc.velocities.as_deref(), dimension)?;
    let orientations = doc.orientations.as_ref().map(|rows| {
        if rows.len() != times.len() {
            return Err(Error::new(format!("has {} entries for {} times", rows.len(), times.len())));
        }
        rows.iter()
            .enumerate()
            .map(|(i, row)| values::quaternion(row).within(format_args!("[{i}]")))
            .collect()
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
