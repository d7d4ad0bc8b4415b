//! The gap that each part of a robot must keep from each part of each body.

use crate::World;
use crate::body::Body;
use crate::names::Names;
use crate::robot::RobotData;

/// The clearance of a pair that is not tested.
pub const UNTESTED: f64 = f64::NEG_INFINITY;

/// Which pairs a proof is about.
#[derive(Clone, Copy)]
pub enum Scope {
    /// All that the world does not allow to touch, with its clearances.
    All,
    /// Of those, the ones with other bodies, and all with this clearance.
    Others(f64),
    /// Of those, the ones with other bodies, with this much more than their clearances.
    Beyond(f64),
    /// As `Others`, for the robot's own.
    Itself(f64),
    /// Only those that this one of the world's allowed contacts takes out.
    Allowed(usize),
}

/// Parts of bodies that the rules treat alike share a row, which has a clearance for each of the robot's
/// parts. A negative clearance is a depth to which the two may overlap.
pub struct Clearances {
    width: usize,
    rows: Vec<f64>,
    /// Where the row of each part of each body begins.
    slots: Vec<u32>,
    /// For each body, its first slot and its greatest clearance.
    bodies: Vec<(u32, f32)>,
}

impl Clearances {
    pub fn new(world: &World, robot: &RobotData, scope: Scope) -> Self {
        let mut table = Self::by_nature(world, robot);
        for (sides, clearance) in &world.rules {
            table.set(world, robot, sides, *clearance);
        }
        match scope {
            Scope::Allowed(index) => table.keep_only(world, robot, &world.allowed[index]),
            _ => world.allowed.iter().for_each(|sides| table.set(world, robot, sides, UNTESTED)),
        }
        for clearance in table.rows.iter_mut().filter(|clearance| **clearance != UNTESTED) {
            *clearance = match scope {
                Scope::Others(gap) => gap,
                Scope::Beyond(more) => *clearance + more,
                Scope::Itself(_) => UNTESTED,
                Scope::All | Scope::Allowed(_) => *clearance,
            };
        }
        let mut last = (u32::MAX, UNTESTED);
        for (body, (first, widest)) in world.bodies.iter().zip(&mut table.bodies) {
            let mut most = UNTESTED;
            for &row in &table.slots[*first as usize..][..body.part_count()] {
                if row != last.0 {
                    last = (
                        row,
                        table.rows[row as usize..][..table.width].iter().fold(UNTESTED, |a, b| a.max(*b)),
                    );
                }
                most = most.max(last.1);
            }
            *widest = if most == UNTESTED { f32::NEG_INFINITY } else { rounded_up(most) };
        }
        table
    }

    /// The clearances before any rule that names things.
    fn by_nature(world: &World, robot: &RobotData) -> Self {
        let (width, count) = (robot.parts.len(), world.bodies.len());
        let (slots, bodies) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut table = Self { width, rows: Vec::with_capacity(4 * width), slots, bodies };
        let held = Vec::from_iter((0..width).filter_map(|part| Some((part, robot.held(part)?.clearance))));
        // The machines whose common links are there for all time.
        let mut machines: Vec<&RobotData> = Vec::new();
        for body in world.bodies.iter() {
            let other = if let Body::Robot(known) = body { Some(&*known.robot.0) } else { None };
            table.bodies.push((table.slots.len() as u32, 0.0));
            for part in 0..body.part_count() {
                let (start, theirs) = (table.rows.len(), body.own_clearance(part));
                table.rows.resize(start + width, theirs.unwrap_or(world.clearance));
                let row = &mut table.rows[start..];
                for &(own, clearance) in &held {
                    row[own] = clearance.map_or(row[own], |own| own.max(theirs.unwrap_or(0.0)));
                }
                if let Some(other) = other {
                    let is_repeat = other.is_common(part) && machines.iter().any(|m| m.shares_body(other));
                    if other.name == robot.name || other.parts[part].is_foreign || is_repeat {
                        row.fill(UNTESTED);
                    } else if robot.shares_body(other) {
                        // What an arm picks up is no part of the machine, and keeps its clearance.
                        for (own, clearance) in row.iter_mut().enumerate() {
                            let is_held = robot.held(own).is_some() || other.held(part).is_some();
                            let gap = if is_held { *clearance } else { 0.0 };
                            *clearance = if robot.skips(own, other, part) { UNTESTED } else { gap };
                        }
                    }
                }
                for (own, _) in held.iter().filter(|(own, _)| robot.parts[*own].name == body.name()) {
                    row[*own] = UNTESTED;
                }
                let row = table.settle_row();
                table.slots.push(row);
            }
            let shows_common = |other: &&RobotData| (0..other.parts.len()).any(|part| other.is_common(part));
            machines.extend(other.filter(shows_common).filter(|_| body.presence().is_always()));
        }
        table
    }

    /// Where the last row begins, once it is dropped if it repeats the one before.
    fn settle_row(&mut self) -> u32 {
        let start = self.rows.len() - self.width;
        if start > 0 && self.rows[start - self.width..start] == self.rows[start..] {
            self.rows.truncate(start);
        }
        (self.rows.len() - self.width) as u32
    }

    fn set(&mut self, world: &World, robot: &RobotData, [a, b]: &[Names; 2], clearance: f64) {
        for (own, theirs) in [(a, b), (b, a)] {
            let parts = Vec::from_iter((0..self.width).filter(|part| own.has_part(robot, *part)));
            // The last row that was changed, and what it became.
            let mut change = (u32::MAX, 0);
            for (index, body) in world.bodies.iter().enumerate().take_while(|_| !parts.is_empty()) {
                for part in (0..body.part_count()).filter(|part| body.is_among(*part, theirs)) {
                    let slot = self.bodies[index].0 as usize + part;
                    let (old, new) = (self.slots[slot] as usize, self.rows.len());
                    if change.0 != old as u32 {
                        self.rows.extend_from_within(old..old + self.width);
                        for own in &parts {
                            if self.rows[old + own] != UNTESTED {
                                self.rows[new + own] = clearance;
                            }
                        }
                        change = (old as u32, self.settle_row());
                    }
                    self.slots[slot] = change.1;
                }
            }
        }
    }

    fn keep_only(&mut self, world: &World, robot: &RobotData, [a, b]: &[Names; 2]) {
        let sides = Vec::from_iter((0..self.width).map(|own| [a, b].map(|side| side.has_part(robot, own))));
        let parts = world.bodies.iter().flat_map(|body| (0..body.part_count()).map(move |part| (body, part)));
        for (slot, (body, part)) in parts.enumerate() {
            let (in_a, in_b, old) =
                (body.is_among(part, a), body.is_among(part, b), self.slots[slot] as usize);
            for (own, side) in sides.iter().enumerate() {
                let is_named = (side[0] && in_b) || (side[1] && in_a);
                self.rows.push(if is_named { self.rows[old + own] } else { UNTESTED });
            }
            self.slots[slot] = self.settle_row();
        }
    }

    /// The clearance of each of the robot's parts from one part of a body.
    #[inline]
    pub fn row(&self, body: u32, part: u32) -> &[f64] {
        &self.rows[self.slots[(self.bodies[body as usize].0 + part) as usize] as usize..][..self.width]
    }

    /// No less than zero or any clearance from the body; minus infinity if none of its pairs is tested.
    #[inline]
    pub fn widest(&self, body: u32) -> f32 {
        self.bodies[body as usize].1
    }

    pub fn is_tested(&self, body: u32, part: u32) -> bool {
        self.row(body, part).iter().any(|clearance| *clearance != UNTESTED)
    }
}

/// The gap that spheres must keep for a clearance.
#[inline]
pub fn rounded_up(clearance: f64) -> f32 {
    clearance.max(0.0) as f32 * (1.0 + f32::EPSILON)
}

/// The gap below which spheres inside two bodies show a contact. For an overlap, it has the depth to spare.
#[inline]
pub fn touching(clearance: f64) -> f32 {
    (if clearance < 0.0 { 2.0 * clearance - 1e-4 } else { clearance }) as f32
}
