//! The pose of a goal.

use strrt_collision::{Obstacle, PoseGoal, Robot};
use strrt_tasks::error::{Result, Within, unknown};

use super::document::PoseGoalDoc;
use crate::scene::files::Files;
use crate::scene::values::{self, forbid, needed};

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
    if let Some(metres) = doc.position_tolerance {
        builder = builder.position_tolerance(metres);
    }
    if let Some(radians) = doc.orientation_tolerance {
        builder = builder.orientation_tolerance(radians);
    }
    if let Some(name) = &doc.on {
        let carrier = obstacles.iter().find(|obstacle| obstacle.name() == name);
        let missing = || unknown("obstacle", name, obstacles.iter().map(Obstacle::name));
        builder = builder.on(carrier.ok_or_else(missing).within("on")?);
    }
    Ok(builder.build()?)
}
