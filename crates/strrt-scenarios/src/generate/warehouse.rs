//! Carts with differential drives, which all move at once between places beside rows of shelves.

use std::f64::consts::PI;

use serde_json::json;
use strrt_planner::Termination;
use strrt_scene::{Plan, PlanOptions, Scene};
use strrt_tasks::error::{Error, Result};

use super::Draft;
use super::dice::{Dice, rounded};

/// Length, depth and height, in metres.
const SHELF: [f64; 3] = [4.0, 0.8, 2.0];
/// Wide enough for a cart to pass between two that stand.
const AISLE: f64 = 2.6;
/// Where carts stand: along a shelf from its middle, and off its face, where they have room to turn.
const ALONG: [f64; 3] = [-1.4, 0.0, 1.4];
const OFF: f64 = 0.5;
/// Each cart has a start and a goal of its own.
pub(super) const CARTS_PER_SHELF: usize = ALONG.len();
/// A floor is about square with this many times as many rows as columns.
const ROWS_PER_COLUMN: f64 = 2.0;
/// The budget for the plan that shows a warehouse to be solvable.
const ITERATIONS_PER_CART: u64 = 200_000;

pub(super) fn draw(dice: &mut Dice, carts: usize, shelves: usize) -> Draft {
    let columns = (shelves as f64 / ROWS_PER_COLUMN).sqrt().round() as usize;
    let (counts, pitch) = ([columns, shelves.div_ceil(columns)], [SHELF[0] + AISLE, SHELF[1] + AISLE]);
    let centres = Vec::from_iter((0..shelves).map(|k| {
        let cell = [k % columns, k / columns];
        [0, 1].map(|i| rounded(AISLE + SHELF[i] / 2.0 + pitch[i] * cell[i] as f64))
    }));
    let upper = [0, 1].map(|i| rounded(AISLE + pitch[i] * counts[i] as f64 - OFF));
    let mut places = Vec::from_iter(centres.iter().flat_map(|&[x, y]| {
        let side =
            move |sign: f64| ALONG.map(|along| [x + along, y + sign * (SHELF[1] / 2.0 + OFF)].map(rounded));
        [-1.0, 1.0].into_iter().flat_map(side)
    }));
    dice.shuffle(&mut places);
    let robots = places.chunks_exact(2).take(carts).zip(1..).map(|(ends, number)| {
        let [start, goal] = [ends[0], ends[1]].map(|[x, y]| [x, y, PI * dice.between(0.0, 1.0).round()]);
        json!({
            "name": format!("cart{number}"),
            "urdf": "robots/cart/cart.urdf",
            "planar_base": {
                "lower": [OFF, OFF],
                "upper": upper,
                "drive": "differential",
                "max_velocity": [1.5, 1.5],
                "max_acceleration": [1, 3],
            },
            "start": start,
            "goal": {"configurations": [goal]},
        })
    });
    let obstacles = centres.iter().zip(1..).map(|([x, y], number)| {
        json!({"name": format!("shelf{number}"), "shape": {"type": "box", "size": SHELF}, "position": [x, y, SHELF[2] / 2.0]})
    });
    Draft { robots: robots.collect(), obstacles: obstacles.collect(), witness: None }
}

/// A first plan within an iteration budget, so that the seed alone decides it.
pub(super) fn solve(scene: &Scene, seed: u64) -> Result<Plan> {
    let stop = Termination::iterations(ITERATIONS_PER_CART * scene.robots().len() as u64).or_first_solution();
    let plan = scene.plan(&PlanOptions::default().seed(seed).threads(1), &stop)?;
    match plan.arrival_time() {
        Some(_) => Ok(Plan::new(plan.robots().iter().cloned())),
        None => {
            Err(Error::new("no plan was found for the warehouse; ask for fewer agents or more obstacles"))
        }
    }
}
