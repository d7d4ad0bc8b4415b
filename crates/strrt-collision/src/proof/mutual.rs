//! Several robots as one, for a search in their joint space.

use std::sync::Arc;

use spacetime_core::Trajectory;

use super::checker::Checker;
use super::clearances::{Clearances, Scope};
use crate::rigid::Rigid;
use crate::robot::chain::{Chain, Lever};
use crate::robot::part::{Part, SelfPair};
use crate::robot::{Robot, RobotData};
use crate::world::World;

impl World {
    /// A checker over the coordinates of all `robots`, one after another, that tests only the moving parts of
    /// different robots against each other. It keeps the least clearance that any such pair has in this world,
    /// so it can guide a search but is no proof for the others.
    ///
    /// # Panics
    /// If there is no robot.
    #[doc(hidden)]
    pub fn mutual_checker(&self, robots: &[Robot]) -> Checker {
        let (mut all, mut firsts) = (robots[0].0.with_only(Vec::new()), Vec::new());
        all.chain = Chain { base: Rigid::translation(all.chain.base.origin), axes: Vec::new(), dimension: 0 };
        all.max_velocity.clear();
        for robot in robots {
            firsts.push(all.parts.len());
            adopt(&mut all, &robot.0);
        }
        let mut least = f64::INFINITY;
        for (j, other) in robots.iter().enumerate() {
            let mut beside = Self { bodies: Arc::default(), ..self.clone() };
            let still = Trajectory::new([0.0], [vec![0.0; other.0.chain.dimension]]);
            if !still.is_ok_and(|still| beside.add_robot(other.clone(), still).is_ok()) {
                continue;
            }
            for (i, robot) in robots[..j].iter().enumerate() {
                let clearances = Clearances::new(&beside, &robot.0, Scope::All);
                for (b, theirs) in moving(&other.0).enumerate() {
                    for (a, own) in moving(&robot.0).enumerate() {
                        let clearance = clearances.row(0, theirs as u32)[own];
                        if clearance >= 0.0 {
                            all.self_pairs.push(SelfPair::new(&all.parts, firsts[i] + a, firsts[j] + b));
                            least = least.min(clearance);
                        }
                    }
                }
            }
        }
        // The outermost parts are the likeliest to meet.
        all.self_pairs.reverse();
        Checker::new(
            &Self::new(),
            &Robot(Arc::new(all)),
            Scope::Itself(if least.is_finite() { least } else { 0.0 }),
        )
    }
}

fn moving(robot: &RobotData) -> impl Iterator<Item = usize> {
    (0..robot.parts.len()).filter(|part| robot.parts[*part].moves())
}

/// Hangs a robot's chain and moving parts from the base of `all`.
fn adopt(all: &mut RobotData, robot: &RobotData) {
    let (axes, coordinates) = (all.chain.axes.len(), all.chain.dimension);
    let base = all.chain.base.inverse() * robot.chain.base;
    for axis in &robot.chain.axes {
        let (parent, origin) =
            if axis.parent == 0 { (0, base * axis.origin) } else { (axes + axis.parent, axis.origin) };
        all.chain.push(
            parent,
            origin,
            axis.slides,
            (coordinates + axis.coordinate, axis.multiplier, axis.offset),
        );
    }
    all.parts.extend(moving(robot).map(|index| {
        let part = &robot.parts[index];
        Part {
            name: robot.full_name(index),
            frame: axes + part.frame,
            levers: part.levers.iter().map(|lever| Lever { axis: axes + lever.axis, ..*lever }).collect(),
            extent: part.extent + base.origin.length() as f32,
            ..part.clone()
        }
    }));
    all.chain.dimension += robot.chain.dimension;
    all.max_velocity.extend(&robot.max_velocity);
    all.reach = all.reach.max(robot.reach);
}
