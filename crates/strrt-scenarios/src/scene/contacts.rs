//! The pairs that a scene allows to touch.

use std::collections::BTreeSet;

use super::document::SceneDoc;
use super::{Body, SceneRobot};
use crate::error::{Error, Result, Within, unknown};

/// The pairs, once each name is known to stand for something that can touch.
pub(super) fn allowed<'a>(
    doc: &'a SceneDoc,
    robots: &[SceneRobot],
    obstacles: &[String],
) -> Result<Vec<(&'a str, &'a str)>> {
    let Some(pairs) = &doc.allowed_contacts else { return Ok(Vec::new()) };
    let (mut known, mut bare): (BTreeSet<_>, _) = (obstacles.iter().cloned().collect(), BTreeSet::new());
    for robot in robots {
        known.insert(robot.name().to_owned());
        let Body::Urdf(body) = robot.body() else { continue };
        known.extend(body.payloads().iter().map(|payload| format!("{}/{}", robot.name(), payload.name)));
        for link in body.model().links() {
            let names = if link.collisions.is_empty() { &mut bare } else { &mut known };
            names.insert(format!("{}/{}", robot.name(), link.name));
        }
    }
    let name = |name: &'a String| match (known.contains(name), bare.contains(name)) {
        (true, _) => Ok(name.as_str()),
        (_, true) => Err(Error::new(format!("`{name}` has no collision geometry, so it touches nothing"))),
        _ => Err(unknown("obstacle, robot or robot/link", name, known.iter().map(String::as_str))),
    };
    let pair = |pair: &'a Vec<String>| match &pair[..] {
        [a, b] => Ok((name(a).within("[0]")?, name(b).within("[1]")?)),
        _ => Err(Error::new(format!("has {} names, but needs 2", pair.len()))),
    };
    pairs
        .iter()
        .enumerate()
        .map(|(i, names)| pair(names).within(format_args!("allowed_contacts[{i}]")))
        .collect()
}
