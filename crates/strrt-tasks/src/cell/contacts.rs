//! The pairs that a cell allows to touch.

use std::collections::BTreeSet;

use crate::body::Body;
use crate::error::{Error, Result, Within, unknown};
use crate::robot::CellRobot;

/// Fails unless each name stands for something that can touch.
pub(super) fn require_known<'a>(
    pairs: &[[String; 2]],
    robots: &[CellRobot],
    obstacles: impl Iterator<Item = &'a str>,
) -> Result<()> {
    if pairs.is_empty() {
        return Ok(());
    }
    let (mut known, mut bare): (BTreeSet<_>, _) = (obstacles.map(str::to_owned).collect(), BTreeSet::new());
    for robot in robots {
        known.insert(robot.name().to_owned());
        let Body::Urdf(body) = robot.body() else { continue };
        known.extend(body.payloads().iter().map(|payload| format!("{}/{}", robot.name(), payload.name)));
        for link in body.model().links() {
            let names = if link.collisions.is_empty() { &mut bare } else { &mut known };
            names.insert(format!("{}/{}", robot.name(), link.name));
        }
    }
    let require = |name: &String| match (known.contains(name), bare.contains(name)) {
        (true, _) => Ok(()),
        (_, true) => Err(Error::new(format!("`{name}` has no collision geometry, so it touches nothing"))),
        _ => Err(unknown("obstacle, robot or robot/link", name, known.iter().map(String::as_str))),
    };
    for (i, pair) in pairs.iter().enumerate() {
        for (side, name) in pair.iter().enumerate() {
            require(name).within(format_args!("allowed_contacts[{i}][{side}]"))?;
        }
    }
    Ok(())
}
