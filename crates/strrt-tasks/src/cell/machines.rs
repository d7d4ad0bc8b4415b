//! Robots that are arms of one machine.

use std::collections::BTreeMap;

use strrt_collision::Robot;

use crate::error::{Error, Result, Within};
use crate::robot::CellRobot;

/// Leaves each arm only its own links, and tells it of the others.
pub(super) fn join(robots: &mut [CellRobot]) -> Result<()> {
    let mut machines = BTreeMap::<String, Vec<usize>>::new();
    for (index, name) in robots.iter().enumerate().filter_map(|(index, robot)| Some((index, robot.arm_of()?)))
    {
        machines.entry(name.to_owned()).or_default().push(index);
    }
    for (name, indices) in machines {
        let place = format!("robots[{}].body", indices[indices.len() - 1]);
        if indices.len() == 1 {
            return Err(Error::at(place, format!("no other robot has the body `{name}`")));
        }
        let bodies = indices.iter().map(|index| robots[*index].body().urdf().cloned());
        let arms = Robot::arms_of_one_body(&bodies.collect::<Result<Vec<_>>>()?);
        let arms = arms.map_err(|error| Error::from(error).moved_to("")).within(place)?;
        indices.into_iter().zip(arms).for_each(|(index, arm)| robots[index].replace_body(arm));
    }
    Ok(())
}
