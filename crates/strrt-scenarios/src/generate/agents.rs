//! Gives each agent of a layout a task, and plans them in order.

use std::path::Path;

use serde_json::json;
use spacetime_core::{Goal, Motion, Problem, Space, State, Trajectory, Validity};
use strrt_collision::{Checker, Obstacle, Robot, Shape, World};

use super::dice::Dice;
use super::layouts::Layout;
use super::{Draft, witness};
use strrt_scene::{Body, Scene};
use strrt_tasks::error::Result;

/// How many configurations are drawn for one start or goal, and how many tasks for one agent.
const DRAWS: usize = 2_000;
/// How many searches may fail for one agent.
const SEARCHES: usize = 6;
/// A joint with time to spare can often dodge for nothing. The last agent should take this much
/// longer than on the straight line.
const DELAY: f64 = 1.05;
/// How many tasks with less delay are passed over before one is taken.
const EASY_TASKS: usize = 20;
/// No earlier agent comes to a start before this time, in seconds.
const HEAD_START: f64 = 0.5;

/// The scene in which all agents but the last move as they were planned, unless one is left
/// with no room. `folder` has the robot files.
pub(super) fn plan_in_order(dice: &mut Dice, layout: Layout, folder: &Path) -> Result<Option<Draft>> {
    let (robots, mut world) = load(&layout, folder)?;
    let mut draft =
        Draft { robots: layout.agents.clone(), obstacles: layout.obstacles.clone(), witness: None };
    for (i, robot) in robots.iter().enumerate() {
        let (earlier, later) = (&robots[..i], &robots[i + 1..]);
        let mut surroundings = world.clone();
        for other in later {
            reserve(other, &layout)?.into_iter().for_each(|room| surroundings.add_obstacle(room));
        }
        let agent = Agent { layout: &layout, robot, world: &surroundings };
        let blockers = if later.is_empty() { earlier } else { &[] };
        let Some(trajectory) = agent.find_task(dice, blockers)? else { return Ok(None) };
        let positions: Vec<_> = trajectory.positions().collect();
        let entry = &mut draft.robots[i];
        if later.is_empty() {
            entry["start"] = json!(positions.first());
            entry["goal"] = json!({"configurations": [positions.last()]});
            draft.witness = Some(trajectory);
        } else {
            entry["trajectory"] = json!({"times": trajectory.times(), "positions": positions});
            world.add_robot(robot.clone(), trajectory)?;
        }
    }
    Ok(Some(draft))
}

/// The agents and a world of the obstacles, read as the finished scene will be.
fn load(layout: &Layout, folder: &Path) -> Result<(Vec<Robot>, World)> {
    let mut robots = layout.agents.clone();
    for robot in &mut robots {
        robot["trajectory"] = json!({"times": [0], "positions": [layout.rest]});
    }
    let draft = Draft { robots, obstacles: layout.obstacles.clone(), witness: None };
    let scene = Scene::parse(&draft.to_json(""), folder)?;
    let mut world = World::new();
    scene.obstacles().iter().for_each(|obstacle| world.add_obstacle(obstacle.clone()));
    let robots = scene.robots().iter().map(|robot| match robot.body() {
        Body::Urdf(robot) => robot.clone(),
        _ => unreachable!("every layout is of URDF robots"),
    });
    Ok((robots.collect(), world))
}

/// The room kept for an agent that is yet to be planned, where it has parts that cannot step aside.
fn reserve(robot: &Robot, layout: &Layout) -> Result<Option<Obstacle>> {
    let Some((radius, height)) = layout.rooted else { return Ok(None) };
    let foot = robot.link_poses(layout.rest)[0].translation;
    let room = Obstacle::builder(format!("room for {}", robot.name()), Shape::cylinder(radius, height)?);
    Ok(Some(room.position([foot.x, foot.y, foot.z + height / 2.0]).build()?))
}

struct Agent<'a> {
    layout: &'a Layout,
    robot: &'a Robot,
    world: &'a World,
}

impl Agent<'_> {
    /// Draws tasks until one is solved. If there are `blockers`, one of them must be in its straight way.
    fn find_task(&self, dice: &mut Dice, blockers: &[Robot]) -> Result<Option<Trajectory>> {
        let limits: Vec<_> = self.robot.max_velocity().iter().flatten().copied().collect();
        let space = Space::builder(self.robot.coordinates().iter().copied()).max_velocity(limits).build()?;
        let checker = self.world.checker(self.robot);
        let (mut failures, mut easy) = (0, Vec::new());
        for _ in 0..DRAWS {
            let Some((start, goal)) = self.draw_task(dice, &checker) else { break };
            if !(self.layout.is_a_journey)(&start, &goal) {
                continue;
            }
            let problem = Problem::new(space.clone(), State::new(start, 0.0), Goal::configuration(goal))?;
            let straight = witness::straight_line(&problem)?;
            let contact = checker.first_contact(straight.motion());
            let met = contact.as_ref().and_then(|contact| contact.other().split('/').next());
            if !blockers.is_empty() && !blockers.iter().any(|robot| Some(robot.name()) == met) {
                continue;
            }
            match witness::search(&problem, &checker, dice.seed())? {
                Some(found) if blockers.is_empty() || found.end_time() > DELAY * straight.end_time() => {
                    return Ok(Some(found));
                }
                Some(found) => easy.push(found),
                None => failures += 1,
            }
            if failures == SEARCHES || easy.len() == EASY_TASKS {
                break;
            }
        }
        Ok(easy.pop())
    }

    /// A start that is free at first, and a goal that is free in the end.
    fn draw_task(&self, dice: &mut Dice, checker: &Checker) -> Option<(Vec<f64>, Vec<f64>)> {
        let settled = checker.settles_at().max(0.0);
        Some((self.draw(dice, checker, 0.0, HEAD_START)?, self.draw(dice, checker, settled, f64::INFINITY)?))
    }

    fn draw(&self, dice: &mut Dice, checker: &Checker, from: f64, to: f64) -> Option<Vec<f64>> {
        let tool = self.robot.model().links().iter().position(|link| link.name == self.layout.tool)?;
        let ranges = self.robot.coordinates();
        let mut configurations = (0..DRAWS).map(|_| {
            ranges.iter().map(|range| dice.between(range.lower(), range.upper())).collect::<Vec<_>>()
        });
        configurations.find(|q| {
            let poses = self.robot.link_poses(q);
            (self.layout.suits)(poses[0].inv_mul(&poses[tool]).translation.vector)
                && checker.check(Motion::standing(q, from, to)).is_ok()
        })
    }
}
