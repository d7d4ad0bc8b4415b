//! Where each part is at any time, as follows from the robots' motions.

use std::sync::Arc;

use nalgebra::Isometry3;
use spacetime_core::Trajectory;
use strrt_collision::tool::Tool;
use strrt_collision::{Obstacle, Payload, PoseGoal, Robot};

use super::inventory::Inventory;
use crate::error::Result;
use crate::job::{SpellId, Stop, StopId};
use crate::robot::CellRobot;
use crate::stage::Stage;
use crate::work::Marks;

/// A robot's motion, as far as it is known.
#[derive(Clone, Copy)]
pub(crate) struct Track<'a> {
    pub robot: &'a CellRobot,
    pub stops: &'a [Stop],
    pub trajectory: &'a Trajectory,
    /// One for each goal reached.
    pub marks: &'a [Marks],
    /// For its first goals: the [seats](History::seat) that are past, and so no longer follow from any motion.
    pub seats: &'a [Option<Isometry3<f64>>],
    pub gone_at: f64,
}

/// A stretch of a part's history.
#[derive(Clone, Debug)]
pub(crate) enum Spell {
    /// It moves as this obstacle does, at any time.
    Lies(Obstacle),
    /// It is at this pose in the frame of a link.
    Held(Tool, Isometry3<f64>),
}

/// A part whose next hand-over is not planned yet stays as it is for ever.
#[derive(Clone, Debug)]
pub(crate) struct History {
    pub inventory: Arc<Inventory>,
    /// For each part, its spells with the times at which they begin.
    spells: Vec<Vec<(f64, Spell)>>,
}

impl History {
    /// `stops` has each goal after those that it waits for.
    pub fn new(inventory: &Arc<Inventory>, stops: &[StopId], tracks: &[Track<'_>]) -> Result<Self> {
        let first =
            inventory.parts.iter().map(|part| vec![(f64::NEG_INFINITY, Spell::Lies(part.obstacle.clone()))]);
        let mut history = Self { inventory: inventory.clone(), spells: first.collect() };
        for &(member, index) in stops.iter().take_while(|_| !inventory.parts.is_empty()) {
            let (track, stop) = (&tracks[member], &tracks[member].stops[index]);
            if let (Some(marks), Some(ends)) = (track.marks.get(index), stop.ties.ends)
                && let Some(pose) = history.pose_of(stop)
            {
                let found = || history.seat(ends, &pose, &track.trajectory.sample(marks.done), marks.done);
                let seat = track.seats.get(index).copied().flatten().or_else(found);
                let next = seat.map(|seat| history.seated(ends, &pose, seat)).transpose()?;
                history.spells[ends.0].extend(next.map(|next| (marks.done, next)));
            }
        }
        Ok(history)
    }

    pub fn spell(&self, (part, index): SpellId) -> Option<&Spell> {
        self.spells[part].get(index).map(|(_, spell)| spell)
    }

    /// Each spell of a part, from its first to its last instant.
    pub fn spans(&self, part: usize) -> impl Iterator<Item = (&Spell, f64, f64)> {
        let ends =
            self.spells[part].iter().skip(1).map(|(begin, _)| begin.next_down()).chain([f64::INFINITY]);
        self.spells[part].iter().zip(ends).map(|((begin, spell), end)| (spell, *begin, end))
    }

    /// A goal's pose, on its carrier as that lies by then. `None` if it has none, or that is not known yet.
    pub fn pose_of(&self, stop: &Stop) -> Option<PoseGoal> {
        match stop.ties.on.map(|on| self.spell(on)) {
            None => stop.pose.clone(),
            Some(Some(Spell::Lies(carrier))) => Some(stop.pose.as_ref()?.with_carrier(carrier)),
            Some(_) => None,
        }
    }

    /// The spell that follows `ends`, when a robot at `q` and `t` hands the part over at `pose`.
    pub fn handed_over(&self, ends: SpellId, pose: &PoseGoal, q: &[f64], t: f64) -> Result<Option<Spell>> {
        self.seat(ends, pose, q, t).map(|seat| self.seated(ends, pose, seat)).transpose()
    }

    /// Where that leaves the part: in the frame of the link that takes it, of what it is put on, or of the world.
    pub fn seat(&self, ends: SpellId, pose: &PoseGoal, q: &[f64], t: f64) -> Option<Isometry3<f64>> {
        Some(match (self.spell(ends)?, pose.carrier()) {
            (Spell::Lies(lying), _) => pose.tool().pose(q).inv_mul(&lying.pose(t)),
            (Spell::Held(tool, origin), None) => tool.pose(q) * origin,
            (Spell::Held(tool, origin), Some(carrier)) => carrier.pose(t).inv_mul(&(tool.pose(q) * origin)),
        })
    }

    fn seated(&self, ends: SpellId, pose: &PoseGoal, seat: Isometry3<f64>) -> Result<Spell> {
        let (part, always) = (&self.inventory.parts[ends.0].obstacle, f64::NEG_INFINITY);
        Ok(match (self.spell(ends), pose.carrier()) {
            (Some(Spell::Lies(_)), _) => Spell::Held(pose.tool().clone(), seat),
            (_, None) => Spell::Lies(part.resting_at(&seat, always)?),
            (_, Some(carrier)) => Spell::Lies(part.riding_on(carrier, &seat, always)?),
        })
    }

    pub fn payload(&self, part: usize, spell: &Spell) -> Option<Payload> {
        let Spell::Held(tool, origin) = spell else { return None };
        Some(Payload::of_obstacle(&self.inventory.parts[part].obstacle, tool.name(), *origin))
    }

    /// `robot` with the parts that it holds on its way to a goal, other than `but`.
    pub fn laden(&self, robot: &Robot, (member, stop): StopId, but: Option<usize>) -> Result<Robot> {
        let parts = self.inventory.parts.iter().enumerate().filter(|(part, _)| Some(*part) != but);
        let mut held = parts.filter_map(|(part, known)| {
            let last = known.handlers.iter().rposition(|handler| handler.0 == member && handler.1 < stop)?;
            self.payload(part, self.spell((part, last + 1))?)
        });
        Ok(held.try_fold(robot.clone(), |robot, payload| robot.carrying(payload))?)
    }

    /// The robot that holds the part of this name at `t`.
    pub fn holder(&self, name: &str, t: f64) -> Option<usize> {
        let part = self.inventory.parts.iter().position(|part| part.obstacle.name() == name)?;
        let index =
            self.spells[part].iter().rposition(|(begin, _)| *begin <= t).filter(|index| index % 2 == 1)?;
        Some(self.inventory.parts[part].handlers[index - 1].0)
    }

    /// Adds the parts for the times at which they lie.
    pub fn add_lying(&self, stage: &mut Stage) -> Result<()> {
        let Stage::Solids(world) = stage else { return Ok(()) };
        for (spell, from, to) in (0..self.spells.len()).flat_map(|part| self.spans(part)) {
            if let (Spell::Lies(obstacle), true) = (spell, from <= to) {
                world.add_obstacle(obstacle.during(from, to)?);
            }
        }
        Ok(())
    }

    /// Adds a robot, and the parts for the times at which it holds them.
    pub fn add_robot(&self, stage: &mut Stage, member: usize, track: &Track<'_>) -> Result<()> {
        stage.add(track.robot, track.trajectory.clone(), track.gone_at)?;
        let Stage::Solids(world) = stage else { return Ok(()) };
        for (part, known) in self.inventory.parts.iter().enumerate() {
            for ((spell, from, to), handler) in self.spans(part).skip(1).zip(&known.handlers) {
                let span = (from, to.min(track.gone_at));
                if let Some(payload) =
                    self.payload(part, spell).filter(|_| handler.0 == member && span.0 <= span.1)
                {
                    let (name, robot) = (known.obstacle.name(), track.robot.body().urdf()?);
                    world.add_carried(name, robot, payload, track.trajectory.clone(), span)?;
                }
            }
        }
        Ok(())
    }
}
