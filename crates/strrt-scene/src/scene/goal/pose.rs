//! The pose of a goal.

use strrt_collision::{Axis, Obstacle, PoseGoal, Robot};
use strrt_tasks::error::{Error, Result, Within, unknown};

use super::document::{AxisDoc, PoseGoalDoc};
use crate::scene::files::Files;
use crate::scene::forms::Numbers;
use crate::scene::values::{self, forbid, needed};

/// Any one of several.
pub(crate) fn read_all(
    docs: &[PoseGoalDoc],
    robot: &Robot,
    start: &[f64],
    obstacles: &[Obstacle],
    files: &mut Files,
) -> Result<PoseGoal> {
    let mut all = None::<PoseGoal>;
    for (i, doc) in docs.iter().enumerate() {
        let pose = read(doc, robot, start, obstacles, files);
        let joined = pose.and_then(|pose| Ok(all.take().map_or(Ok(pose.clone()), |all| all.or(pose))?));
        all = Some(joined.within(format_args!("[{i}]"))?);
    }
    all.ok_or_else(|| Error::new("is empty"))
}

pub(crate) fn read(
    doc: &PoseGoalDoc,
    robot: &Robot,
    start: &[f64],
    obstacles: &[Obstacle],
    files: &mut Files,
) -> Result<PoseGoal> {
    let position = match &doc.on {
        Some(_) => doc.position.as_deref(),
        None => Some(needed(doc.position.as_deref(), "position")?),
    };
    let pose = values::pose(position, doc.orientation.as_deref(), doc.rpy.as_deref())?;
    files.doubt_angles(format_args!("rpy of the goal of {}", doc.link), doc.rpy.as_deref());
    let mut builder = PoseGoal::builder(robot, &doc.link, pose.translation.into()).near(start);
    if doc.orientation.is_some() || doc.rpy.is_some() {
        builder = builder.orientation(pose.rotation);
    } else {
        let given = [("orientation_tolerance", doc.orientation_tolerance.is_some())];
        forbid(&given, "needs an `orientation` or `rpy` to apply to")?;
    }
    builder = match &doc.position_tolerance {
        Some(Numbers::One(metres)) => builder.position_tolerance(*metres),
        Some(Numbers::Each(each)) => {
            builder.position_tolerances(values::triple(each).within("position_tolerance")?)
        }
        None => builder,
    };
    builder = match &doc.orientation_tolerance {
        Some(Numbers::One(radians)) => builder.orientation_tolerance(*radians),
        Some(Numbers::Each(each)) => {
            builder.orientation_tolerances(values::triple(each).within("orientation_tolerance")?)
        }
        None => builder,
    };
    builder = match doc.free_axis {
        Some(AxisDoc::X) => builder.free_axis(Axis::X),
        Some(AxisDoc::Y) => builder.free_axis(Axis::Y),
        Some(AxisDoc::Z) => builder.free_axis(Axis::Z),
        None => builder,
    };
    if let Some(name) = &doc.on {
        let carrier = obstacles.iter().find(|obstacle| obstacle.name() == name);
        let missing = || unknown("obstacle", name, obstacles.iter().map(Obstacle::name));
        builder = builder.on(carrier.ok_or_else(missing).within("on")?);
    }
    Ok(builder.build()?)
}
