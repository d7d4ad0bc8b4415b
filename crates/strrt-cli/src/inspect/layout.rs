//! Where a starter scene puts its start, its goal and its suggested obstacles, so that it plans.

use std::f64::consts::{E, PI};

use strrt::{Checker, Motion, Obstacle, Robot, Shape, Trajectory, Validity, World};

use crate::answer::Result;
use crate::console;

pub const CLEARANCE: f64 = 0.01;
pub const TABLE_SIZE: [f64; 3] = [2.0, 2.0, 0.1];
pub const LOAD_RADIUS: f64 = 0.1;
pub const LOAD_TIMES: [f64; 2] = [0.0, 4.0];
/// Configurations tried for the start, and again for the goal.
const TRIES: usize = 2000;
/// The try from which a start may lie anywhere.
const WIDEST_TRY: f64 = 200.0;
/// The share of the way to a sampled configuration at which the first goal lies, and its fall with each try.
const FIRST_SHARE: f64 = 0.5;
const SHRINKING: f64 = 0.99;
/// Metres by which an obstacle is moved out of the robot's way, in turn.
const SHIFTS: [f64; 12] = [0.0, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 5.0, 20.0, 1000.0];

pub struct Layout {
    pub start: Vec<f64>,
    pub goal: Vec<f64>,
    pub table: [f64; 3],
    pub load: [[f64; 3]; 2],
}

impl Layout {
    /// A free start near the rest pose, and a goal with a straight way to it that the obstacles leave free.
    pub fn new(robot: &Robot, ranges: &[(f64, f64)]) -> Result<Self> {
        // Zero, unless that is at a limit or beyond.
        let rest = |&(lower, upper): &(f64, f64)| {
            if lower < 0.0 && 0.0 < upper { 0.0 } else { lower.midpoint(upper) }
        };
        // Some files write "no limit" as a huge one.
        let near = |range: &(f64, f64)| (range.0.max(rest(range) - PI), range.1.min(rest(range) + PI));
        let (rest, ranges) =
            (Vec::from_iter(ranges.iter().map(rest)), &Vec::from_iter(ranges.iter().map(near)));
        let mut world = World::new();
        world.set_clearance(CLEARANCE)?;
        let Some(start) = free_start(&world.checker(robot), &rest, ranges) else {
            return Ok(Self { start: rest.clone(), goal: rest, table: table_at(0.0), load: load_at(0.0) });
        };
        let (table, load) = (Shape::cuboid(TABLE_SIZE)?, Shape::sphere(LOAD_RADIUS)?);
        let lowered = add_clear(&mut world, robot, &start, |shift| {
            Ok(Obstacle::builder("table", table.clone()).position(table_at(shift)).build()?)
        })?;
        let moved = add_clear(&mut world, robot, &start, |shift| {
            Ok(Obstacle::builder("load", load.clone())
                .motion(Trajectory::new(LOAD_TIMES, load_at(shift))?)
                .build()?)
        })?;
        // The robot can always wait for the load to pass.
        let (checker, times) = (world.checker(robot), [LOAD_TIMES[1], LOAD_TIMES[1] + 1.0]);
        let mut narrowing =
            (1..TRIES).map(|k| stray(&start, ranges, k, FIRST_SHARE * SHRINKING.powi(k as i32)));
        let is_free = |checker: &Checker, q: &[f64]| {
            checker.check(Motion::linear(&times, &[&start[..], q].concat())).is_ok()
        };
        // A goal at which two overlapping links part would have them tested at the start.
        let stays_free =
            |q: &Vec<f64>| robot.between([&start, q]).is_ok_and(|robot| is_free(&world.checker(&robot), q));
        let goal = narrowing.find(|q| is_free(&checker, q) && stays_free(q));
        Ok(Self {
            goal: goal.unwrap_or_else(|| start.clone()),
            start,
            table: table_at(lowered),
            load: load_at(moved),
        })
    }
}

/// Unshifted, its top is level with the robot's root.
fn table_at(shift: f64) -> [f64; 3] {
    [0.0, 0.0, rounded(-TABLE_SIZE[2] / 2.0 - shift)]
}

fn load_at(shift: f64) -> [[f64; 3]; 2] {
    [-1.0, 1.0].map(|y| [rounded(0.5 + shift), y, 0.5])
}

/// Adds the obstacle of the least shift that keeps clear of the robot at `start`, and returns that shift.
fn add_clear(
    world: &mut World,
    robot: &Robot,
    start: &[f64],
    obstacle: impl Fn(f64) -> Result<Obstacle>,
) -> Result<f64> {
    for shift in SHIFTS {
        let mut tried = world.clone();
        tried.add_obstacle(obstacle(shift)?);
        if tried.checker(robot).check(Motion::standing(start, LOAD_TIMES[0], LOAD_TIMES[1])).is_ok() {
            *world = tried;
            return Ok(shift);
        }
    }
    Ok(0.0)
}

fn free_start(checker: &Checker, rest: &[f64], ranges: &[(f64, f64)]) -> Option<Vec<f64>> {
    let mut widening = (0..TRIES).map(|k| stray(rest, ranges, k, (k as f64 / WIDEST_TRY).min(1.0)));
    let start = widening.find(|q| checker.is_free(q, 0.0));
    if start.is_none() {
        let contact =
            checker.contact(rest, 0.0).map(|c| format!("; at rest, {} touches {}", c.body(), c.other()));
        console::warn(format_args!(
            "no configuration was found that is free of self-collision{}. \
             Name the links that may touch in an SRDF, or in the scene's `allowed_contacts`",
            contact.unwrap_or_default()
        ));
    }
    start
}

/// `share` of the way from `q` to the `k`th of a sequence that fills the ranges, in round numbers.
fn stray(q: &[f64], ranges: &[(f64, f64)], k: usize, share: f64) -> Vec<f64> {
    let each = q.iter().zip(ranges).enumerate().map(|(i, (from, &(lower, upper)))| {
        let to = lower + (upper - lower) * (k as f64 * (i as f64 + E).sqrt()).fract();
        rounded(from + share * (to - from)).clamp(lower, upper)
    });
    each.collect()
}

/// To a thousandth, and never −0.
fn rounded(value: f64) -> f64 {
    (value * 1e3).round() / 1e3 + 0.0
}
