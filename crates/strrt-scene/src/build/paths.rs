//! The places of a scene's document that name a file or a folder.

use crate::scene::document::{MotionDoc, SceneDoc};
use crate::scene::files::is_text;

/// Each path, but for URIs, which do not depend on where the scene is.
pub(super) fn of(doc: &mut SceneDoc) -> impl Iterator<Item = &mut String> {
    fn of_motion(motion: &mut Option<MotionDoc>) -> impl Iterator<Item = &mut Option<String>> {
        motion.iter_mut().flat_map(|motion| [&mut motion.file, &mut motion.plan])
    }
    let robots = doc.robots.iter_mut().flat_map(|robot| {
        let payloads = robot.payloads.iter_mut().flatten().map(|payload| &mut payload.shape.file);
        let own = [&mut robot.urdf, &mut robot.srdf, &mut robot.joint_limits];
        own.into_iter().chain(payloads).chain(of_motion(&mut robot.trajectory))
    });
    let obstacles = doc.obstacles.iter_mut().flatten();
    let obstacles =
        obstacles.flat_map(|obstacle| of_motion(&mut obstacle.motion).chain([&mut obstacle.shape.file]));
    let packages = doc.package_paths.iter_mut().flat_map(|paths| paths.0.values_mut());
    let moveit = doc.moveit_scene.iter_mut().map(|scene| &mut scene.file);
    robots
        .chain(obstacles)
        .flatten()
        .chain(packages)
        .chain(moveit)
        .filter(|name| !name.contains("://") && !is_text(name))
}
