//! A process's first search takes twice as long as any later one, as its code has yet to be paged in. So the first
//! cell that is built runs a made-up search, which knows the robot's body and limits and nothing else of that cell.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use spacetime_core::{Goal, Space, State, Trajectory, Validity};
use strrt_collision::{BallObstacle, Obstacle, Shape, World};
use strrt_planner::Termination;

use crate::body::Body;
use crate::cell::Cell;
use crate::error::Result;
use crate::planners::PlanOptions;
use crate::robot::CellRobot;
use crate::step::Step;

const ITERATIONS: u64 = 4;
const BUDGET: Duration = Duration::from_micros(500);
/// The most moves that are drawn in search of one whose ends are free.
const DRAWS: usize = 8;
/// The seconds that the move takes, and the metres across what is in its way.
const TRAVEL: f64 = 0.4;
const SIZE: f64 = 0.02;

pub(crate) fn warm_up(robots: &[CellRobot]) {
    static IS_WARM: AtomicBool = AtomicBool::new(false);
    if let Some((robot, problem)) = robots.iter().find_map(|robot| Some((robot, robot.problem()?)))
        && !IS_WARM.swap(true, Relaxed)
    {
        // Nothing rests on its outcome.
        let _ = search(robot, problem.space());
    }
}

/// A short move past something that moves and, for a URDF robot, something that stands.
fn search(robot: &CellRobot, space: &Space) -> Result<()> {
    let [start, middle, goal] = draw_move(robot.body(), space);
    let steps = [Step::new(Goal::configuration(goal).hold(false))];
    let mover =
        CellRobot::planned(robot.name(), robot.body().clone(), space.clone(), State::new(start, 0.0), steps)?;
    let (cell, name) = (Cell::builder().robot(mover), |kind: &str| format!("{} {kind}", robot.name()));
    let passing = |place: &[f64]| {
        let shifted = |by: f64| Vec::from_iter(place.iter().map(|value| value + by));
        Trajectory::new([0.0, TRAVEL], [shifted(-SIZE), shifted(SIZE)])
    };
    let cell = match robot.body() {
        Body::Ball { .. } => cell.ball_obstacle(BallObstacle::sphere(name("ball"), SIZE, passing(&middle)?)?),
        Body::Urdf(body) => {
            let tip = body.link_poses(&middle).last().map_or([0.0; 3], |pose| pose.translation.vector.into());
            cell.obstacle(Obstacle::builder(name("box"), Shape::cuboid([SIZE; 3])?).position(tip).build()?)
                .obstacle(
                    Obstacle::builder(name("ball"), Shape::sphere(SIZE)?).motion(passing(&tip)?).build()?,
                )
        }
    };
    let stop = Termination::iterations(ITERATIONS).or_after(BUDGET).or_first_solution();
    cell.build()?.plan(&PlanOptions::default(), &stop).map(drop)
}

/// Its start, its middle and its end.
fn draw_move(body: &Body, space: &Space) -> [Vec<f64>; 3] {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut draw = || {
        let ranges = space.coordinates().iter().zip(space.max_velocity());
        let lines = Vec::from_iter(ranges.map(|(range, limit)| {
            let half = (TRAVEL * limit).min(range.upper() - range.lower()) / 2.0;
            let share: f64 = random.random();
            ((1.0 - share) * (range.lower() + half) + share * (range.upper() - half), half)
        }));
        [-1.0, 0.0, 1.0].map(|side| Vec::from_iter(lines.iter().map(|(middle, half)| middle + side * half)))
    };
    let Body::Urdf(robot) = body else { return draw() };
    let alone = World::new().checker(robot);
    let is_free = |[start, _, end]: &[Vec<f64>; 3]| alone.is_free(start, 0.0) && alone.is_free(end, 0.0);
    std::iter::repeat_with(&mut draw).take(DRAWS).find(is_free).unwrap_or_else(draw)
}
