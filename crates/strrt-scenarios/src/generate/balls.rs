//! The abstract experiments: a narrow passage in time, and moving clutter.

use serde_json::{Value, json};

use super::dice::{Dice, rounded};
use super::{Draft, witness};
use strrt_scene::Scene;
use strrt_tasks::error::{Error, Result};

/// How many searches may fail before the parameters are taken to be too hard.
const SEARCHES: usize = 20;
/// The edge of the cluttered cube. The robot crosses it at 1 m/s along each axis.
const SIDE: f64 = 10.0;
const ROBOT_RADIUS: f64 = 0.25;
/// The straight legs of each obstacle's path.
const LEGS: usize = 4;

/// Draws scenes until one has a plan, but not the straight one.
pub(super) fn first_solvable(dice: &mut Dice, draw: impl Fn(&mut Dice) -> Draft) -> Result<Draft> {
    let mut searches = 0;
    for _ in 0..100 * SEARCHES {
        let mut draft = draw(dice);
        let scene = Scene::parse(&draft.to_json(""), "")?;
        let (problem, validity) = (scene.problem()?, scene.validity()?);
        if validity.check(witness::straight_line(problem)?.motion()).is_ok() {
            continue;
        }
        draft.witness = witness::search(problem, validity, dice.seed())?;
        if draft.witness.is_some() {
            return Ok(draft);
        }
        searches += 1;
        if searches == SEARCHES {
            return Err(Error::new(format!(
                "none of {SEARCHES} scenes drawn was solved; ask for fewer obstacles"
            )));
        }
    }
    Err(Error::new("nothing blocked the straight line in any scene drawn; ask for more obstacles"))
}

/// Walls across the unit cube. Each opens three times, for 1.3 times as long as it takes to cross,
/// and is gone after 10 s.
pub(super) fn narrow(dice: &mut Dice, dimension: usize, walls: usize) -> Draft {
    let point = |first: f64, rest: f64| -> Vec<f64> {
        (0..dimension).map(|axis| if axis == 0 { first } else { rest }).collect()
    };
    let thickness = rounded(0.1 / walls as f64);
    let obstacles = (1..=walls).map(|wall| {
        let place = rounded(0.05 + 0.9 * (wall as f64 + dice.between(-0.2, 0.2)) / (walls + 1) as f64);
        let opens = [2.0, 4.0, 6.0].map(|time| dice.between(time - 0.4, time + 0.4));
        let shuts = opens.map(|time| rounded(time + 1.3 * thickness));
        json!({
            "name": format!("wall{wall}"),
            "shape": {"type": "box", "size": point(thickness, 3.0)},
            "position": point(place, 0.5),
            "active": [[null, opens[0]], [shuts[0], opens[1]], [shuts[1], opens[2]], [shuts[2], 10]],
        })
    });
    let robot = json!({
        "name": "ball",
        "ball": {"radius": 0, "lower": point(0.0, 0.0), "upper": point(1.0, 1.0)},
        "max_velocity": 1,
        "start": point(0.05, 0.1),
        "goal": {"configurations": [point(0.95, 0.9)]},
    });
    Draft { robots: vec![robot], obstacles: obstacles.collect(), witness: None }
}

/// From corner to corner of a cube, among spheres that wander through it.
pub(super) fn cluttered(dice: &mut Dice, dimension: usize, spheres: usize) -> Draft {
    let all = |value: f64| vec![value; dimension];
    let start = all(2.0 * ROBOT_RADIUS);
    let obstacles = (1..=spheres).map(|number| wanderer(dice, number, &start)).collect();
    let robot = json!({
        "name": "ball",
        "ball": {"radius": ROBOT_RADIUS, "lower": all(0.0), "upper": all(SIDE)},
        "max_velocity": 1,
        "start": start,
        "goal": {"configurations": [all(SIDE - 2.0 * ROBOT_RADIUS)], "hold": false},
    });
    Draft { robots: vec![robot], obstacles, witness: None }
}

fn wanderer(dice: &mut Dice, number: usize, start: &[f64]) -> Value {
    // A sphere of fixed radius fills ever less of the cube as dimensions are added. With this growth,
    // a hundred of them take roughly half of it in any dimension that is offered.
    let dimension = start.len() as f64;
    let (mean, spread) = (0.7 * (dimension - 1.0) - ROBOT_RADIUS, 0.075 * dimension);
    let radius = rounded(mean + dice.between(-spread, spread));
    let speed = dice.between(0.2, 0.6);
    let mut away_from = |other: &[f64], least: f64| loop {
        let point: Vec<_> = other.iter().map(|_| dice.between(0.0, SIDE)).collect();
        let distance = point.iter().zip(other).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
        if distance > least {
            return (point, distance);
        }
    };
    // The start is left alone for the first second.
    let (mut times, mut positions) = (vec![0.0], vec![away_from(start, radius + ROBOT_RADIUS + speed).0]);
    for leg in 0..LEGS {
        let (next, distance) = away_from(&positions[leg], 1.0);
        times.push(rounded(times[leg] + distance / speed));
        positions.push(next);
    }
    json!({
        "name": format!("sphere{number}"),
        "shape": {"type": "sphere", "radius": radius},
        "motion": {"times": times, "positions": positions},
    })
}
