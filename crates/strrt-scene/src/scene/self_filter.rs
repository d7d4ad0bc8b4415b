//! The removal of what a point cloud shows of the robots themselves.

use spacetime_core::State;
use strrt_collision::{Obstacle, Robot, Shape, ShapeKind};
use strrt_tasks::error::{Error, Result, Within, unknown};
use strrt_tasks::{Body, CellRobot, RobotPlan};

use super::configuration::Partial;
use super::document::{ObstacleDoc, RobotDoc};
use super::files::Files;
use super::forms::{Named, Values};

/// Added to the padding, so that what is left is past the gap that counts as contact. In metres.
const CONTACT_GAP: f64 = 1e-3;

/// When a new cloud was taken, in a control loop.
#[derive(Clone, Debug)]
pub(crate) struct Moment {
    pub time: f64,
    /// What each robot follows for as long as it keeps this start.
    pub under_way: Vec<(State, RobotPlan)>,
}

/// The shape of `obstacle` less the points that are on the `robots`. The configurations in which they were
/// seen are written into the document, so that a later change of a start does not move the hole.
pub(super) fn without_robots(
    doc: &mut ObstacleDoc,
    obstacle: &Obstacle,
    robots: &[(&RobotDoc, &CellRobot)],
    (clearance, moment): (f64, Option<&Moment>),
    files: &mut Files<'_>,
) -> Result<Option<Shape>> {
    let (Some(filter), ShapeKind::Points(cloud)) = (&mut doc.shape.self_filter, obstacle.shape().kind())
    else {
        return Ok(None);
    };
    if doc.motion.is_some() {
        return Err(Error::new("is only for a cloud that stands, but this one has a `motion`"));
    }
    let padding = filter.padding.or(doc.clearance).unwrap_or(clearance);
    Shape::sphere(padding).map_err(|error| Error::from(error).moved_to("padding"))?;
    let seen = filter.configurations.get_or_insert_with(|| whereabouts(robots, moment));
    let (seen, pose) = (sightings(seen, robots, files)?, obstacle.pose(0.0));
    let bodies =
        Vec::from_iter(seen.iter().map(|(doc, _, q)| {
            (&doc.urdf, &doc.base, &doc.joints, &doc.group, &doc.locked, &doc.payloads, q)
        }));
    let made = files.remember((cloud.points().as_ptr(), cloud.radius(), pose, padding, bodies), || {
        let rest = seen.iter().try_fold(cloud.clone(), |rest, (_, body, q)| {
            rest.without_robot(&pose, body, q, padding + CONTACT_GAP)
        });
        // The whole cloud is kept alive, so that no other gets its address.
        Ok((Shape::points(rest?), cloud.clone()))
    })?;
    Ok(Some(made.0.clone()))
}

/// Each robot that the cloud shows, and its configuration then.
fn sightings<'a>(
    Named(seen): &Named<Values>,
    robots: &[(&'a RobotDoc, &'a CellRobot)],
    files: &mut Files<'_>,
) -> Result<Vec<(&'a RobotDoc, &'a Robot, Vec<f64>)>> {
    let mut sighting = |name: &str, given: &Values| {
        let names = robots.iter().map(|(_, robot)| robot.name());
        let found = robots.iter().find(|(_, robot)| robot.name() == name);
        let &(doc, robot) = found.ok_or_else(|| unknown("robot", name, names))?;
        let Body::Urdf(body) = robot.body() else { return Err(Error::new("is no URDF robot")) };
        Ok((doc, body, Partial::new(robot.body(), None, files)?.completed(Some(given), files)?))
    };
    seen.iter()
        .map(|(name, given)| sighting(name, given).within(format_args!("configurations.{name}")))
        .collect()
}

/// Where each robot is at `moment`, or else when the first of those to plan starts.
fn whereabouts(robots: &[(&RobotDoc, &CellRobot)], moment: Option<&Moment>) -> Named<Values> {
    let starts = robots.iter().filter_map(|(_, robot)| Some(robot.problem()?.start().t()));
    let time = moment.map(|moment| moment.time).or(starts.reduce(f64::min)).unwrap_or(0.0);
    let each = robots.iter().filter_map(|(_, robot)| {
        let q = match robot.problem().map(|problem| problem.start()) {
            Some(start) => {
                let mut under_way = moment.iter().flat_map(|moment| &moment.under_way);
                let own = under_way.find(|(from, plan)| plan.name() == robot.name() && from == start);
                own.map_or_else(|| start.q().to_vec(), |(_, plan)| plan.trajectory().sample(time))
            }
            None => robot.trajectory()?.sample(time),
        };
        let by_name = Named(robot.joint_names().iter().cloned().zip(q).collect());
        Some((robot.name().to_owned(), Values::ByName(by_name)))
    });
    Named(each.collect())
}
