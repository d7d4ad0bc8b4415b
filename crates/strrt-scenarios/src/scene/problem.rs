//! The start, goal and limits of a robot to plan.

use spacetime_core::{Goal, Problem, Space, State};

use super::Body;
use super::document::{GoalDoc, RobotDoc};
use super::values::{self, needed};
use crate::error::{Error, Result, Within};

pub(super) const DEGREES: &str = "these values look like degrees, but angles are in radians";
/// Limits outside this range give times that a double cannot add up.
const LIMITS: std::ops::RangeInclusive<f64> = 1e-9..=1e12;

pub(super) fn load(doc: &RobotDoc, body: &Body, names: &[String]) -> Result<Problem> {
    if doc.start.is_none() && doc.goal.is_none() {
        return Err(Error::new(
            "needs `start` and `goal` to be planned, or a `trajectory` if its motion is known",
        ));
    }
    let (start, goal_doc) = (needed(doc.start.as_ref(), "start")?, needed(doc.goal.as_ref(), "goal")?);
    let space = space(doc, body, names)?;
    require_inside(start, body, names).within("start")?;
    let start = State::new(start.clone(), values::time(doc.start_time.unwrap_or(0.0)).within("start_time")?);
    let problem = Problem::new(space, start, goal(goal_doc, body, names).within("goal")?)?;
    Ok(match &doc.start_velocity {
        Some(velocity) => problem.with_start_velocity(velocity.clone())?,
        None => problem,
    })
}

fn space(doc: &RobotDoc, body: &Body, names: &[String]) -> Result<Space> {
    let mut builder = Space::builder(body.coordinates().iter().copied());
    if let Some(limits) = &doc.max_velocity {
        builder = builder.max_velocity(usable(limits.as_slice()).within("max_velocity")?);
    } else if let Body::Urdf(robot) = body {
        let limits = robot.max_velocity().iter().zip(names).map(|(limit, name)| {
            limit.ok_or_else(|| {
                Error::new(format!(
                    "the URDF gives joint `{name}` no velocity limit, or one of 0; \
                     give this robot `max_velocity`: one number, or one for each joint"
                ))
            })
        });
        builder = builder.max_velocity(limits.collect::<Result<Vec<_>>>()?);
    }
    if let Some(limit) = doc.max_speed {
        builder = builder.max_speed(usable(&[limit]).within("max_speed")?[0]);
    }
    if let Some(limits) = &doc.max_acceleration {
        builder = builder.max_acceleration(usable(limits.as_slice()).within("max_acceleration")?);
    }
    Ok(builder.build()?)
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

fn goal(doc: &GoalDoc, body: &Body, names: &[String]) -> Result<Goal> {
    let mut goal = match (&doc.configurations, &doc.region) {
        (Some(all), None) => {
            for (i, q) in all.iter().enumerate() {
                require_inside(q, body, names).within(format_args!("configurations[{i}]"))?;
            }
            Goal::configurations(all.clone())
        }
        (None, Some(region)) => {
            values::require_values(&region.lower, names.len()).within("region.lower")?;
            values::require_values(&region.upper, names.len()).within("region.upper")?;
            Goal::region(region.lower.clone(), region.upper.clone())
        }
        (Some(_), Some(_)) => return Err(Error::at("region", "give `configurations` or `region`, not both")),
        (None, None) => return Err(Error::new("needs the key `configurations` or `region`")),
    };
    if let Some(window) = &doc.window {
        let (earliest, latest) = values::span(window).within("window")?;
        goal = goal.window(earliest, latest);
    }
    Ok(goal.hold(doc.hold.unwrap_or(true)))
}

/// As [`Problem::new`] requires, but with the names of the joints in the message.
fn require_inside(q: &[f64], body: &Body, names: &[String]) -> Result<()> {
    values::require_length(q, names.len())
        .map_err(|error| error.hint(format_args!("they are {}", names.join(", "))))?;
    values::require_values(q, names.len())?;
    let ranges = body.coordinates();
    let Some(i) = (0..q.len()).find(|&i| !ranges[i].contains(q[i], 1e-7)) else { return Ok(()) };
    let why = format!(
        "{} is outside the limits of {}, {} to {}",
        q[i],
        names[i],
        ranges[i].lower(),
        ranges[i].upper()
    );
    let error = Error::at(format!("[{i}]"), why);
    Err(if body.looks_like_degrees(q) { error.hint(DEGREES) } else { error })
}
