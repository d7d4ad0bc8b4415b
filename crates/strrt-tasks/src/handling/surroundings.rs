//! What a robot must keep off: with the full clearance on its way, and with less while it works at a goal.

use strrt_collision::tool::Tool;
use strrt_collision::{Checker, Obstacle, PoseGoal, Robot, World};

use super::history::{History, Spell};
use crate::error::Result;
use crate::job::{SpellId, StopId};
use crate::robot::CellRobot;
use crate::stage::{Stage, StageChecker};
use crate::work::Marks;

/// What a part is this close to when it changes hands, in metres, supports it.
const SUPPORTING: f64 = 1e-3;
/// How deep a part may rest in its support, in metres.
const RESTING: f64 = 5e-4;

/// The obstacles, the parts and the robots, at all times.
#[derive(Clone)]
pub(crate) struct Surroundings {
    pub stage: Stage,
    pub history: History,
}

/// What the hand needs no clearance from, between the start of an approach and the end of its retreat.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Waiver {
    link: String,
    near: Vec<String>,
    /// The part that changes hands, and what it may rest on.
    resting: Option<(String, Vec<String>)>,
}

impl Surroundings {
    /// With the full clearance, and with what the robot holds on its way to a goal.
    pub fn open(&self, robot: &CellRobot, id: StopId) -> Result<StageChecker> {
        match &self.stage {
            Stage::Solids(world) => {
                let laden = self.history.laden(robot.body().urdf()?, id, None)?;
                Ok(StageChecker::Solids(Box::new(world.checker(&laden))))
            }
            Stage::Balls(_) => self.stage.checker(robot),
        }
    }

    pub fn world(&self) -> &World {
        match &self.stage {
            Stage::Solids(world) => world,
            Stage::Balls(_) => unreachable!("a ball has no pose to work at"),
        }
    }

    /// For a visit to `pose`, at which the spell `ends` gives way to `next`.
    pub fn waiver(&self, pose: &PoseGoal, hand_over: Option<(SpellId, &Spell)>, marks: &Marks) -> Waiver {
        let (history, own) = (&self.history, hand_over.map(|(ends, _)| ends.0));
        // A part that another robot holds for any of that time keeps its clearance throughout.
        let lying = (0..history.inventory.parts.len()).filter(|part| Some(*part) != own).filter_map(|part| {
            let (spell, ..) =
                history.spans(part).find(|(_, from, to)| *from <= marks.begins && marks.leaves <= *to)?;
            if let Spell::Lies(obstacle) = spell { Some(obstacle) } else { None }
        });
        let things = history.inventory.others.iter().chain(lying);
        let is_carrier =
            |thing: &Obstacle| pose.carrier().is_some_and(|carrier| carrier.name() == thing.name());
        let name = |thing: &Obstacle| thing.name().to_owned();
        let part = hand_over.and_then(|(ends, next)| match (history.spell(ends)?, next) {
            (Spell::Lies(part), _) | (_, Spell::Lies(part)) => Some(part),
            _ => None,
        });
        let near = things
            .clone()
            .filter(|thing| thing.stands() || is_carrier(thing))
            .chain(part)
            .map(name)
            .collect();
        let supports = |part: &Obstacle| {
            things.filter(|thing| part.is_near(thing, marks.done, SUPPORTING)).map(name).collect()
        };
        Waiver { link: pose.link().to_owned(), near, resting: part.map(|part| (name(part), supports(part))) }
    }
}

impl Waiver {
    /// For a goal with no close work.
    pub fn none(pose: &PoseGoal) -> Self {
        Self { link: pose.link().to_owned(), near: Vec::new(), resting: None }
    }

    /// A checker for a robot that has what it holds as payloads.
    pub fn checker(&self, world: &World, laden: &Robot) -> Result<Checker> {
        let mut world = world.clone();
        world.set_pair_clearance(Tool::new(laden, &self.link)?.hand(), &self.near, 0.0)?;
        if let Some((part, supports)) = &self.resting {
            world.allow_resting([format!("{}/{part}", laden.name())], supports, RESTING)?;
        }
        Ok(world.checker(laden))
    }
}
