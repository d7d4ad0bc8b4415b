//! Where the two sides of a pair are, and how far they stray from straight lines, in double precision.

use spacetime_core::Motion;

use super::pass::Pass;
use super::setting::{Other, Pair};
use crate::body::Body;
use crate::chord::chord;
use crate::rigid::Rigid;
use crate::robot::RobotData;
use crate::robot::chain::Lever;

const REMEMBERED: usize = 16;
/// In place of a body's number: the robot being checked.
const OWN: u32 = u32::MAX;

#[derive(Default)]
pub struct Placer {
    /// The latest forward kinematics, by body and time: suspects tend to share their instants.
    keys: Vec<(u32, f64)>,
    frames: [Vec<Rigid>; REMEMBERED],
    oldest: usize,
    values: Vec<f64>,
}

impl Placer {
    /// Must be called before each new motion.
    pub fn forget(&mut self) {
        self.keys.clear();
    }

    /// The two frames at `t`: in the world, or for two parts of the robot in the frame they hang from.
    pub fn poses(&mut self, pass: &Pass<'_>, (own, other): Pair, t: f64) -> [Rigid; 2] {
        let (setting, robot) = (pass.setting, &*pass.setting.robot.0);
        let frames = self.frames(OWN, robot, pass.motion, t);
        let own = frames[robot.parts[own as usize].frame];
        match other {
            Other::Itself { pair } => {
                let pair = &setting.self_pairs[pair as usize];
                let base = frames[pair.base].inverse();
                [base * own, base * frames[robot.parts[pair.parts[1]].frame]]
            }
            Other::Body { body, part } => match &setting.world.bodies[body as usize] {
                Body::Obstacle(obstacle) => [own, obstacle.0.pose(t)],
                Body::Robot(known) => {
                    let frames = self.frames(body, &known.robot.0, known.trajectory.motion(), t);
                    [own, frames[known.robot.0.parts[part as usize].frame]]
                }
            },
        }
    }

    /// The sum of both sides' sags, in the frame that [`Self::poses`] uses.
    pub fn sag(&mut self, pass: &Pass<'_>, (own, other): Pair, from: f64, to: f64) -> f64 {
        let (setting, robot, motion) = (pass.setting, &*pass.setting.robot.0, pass.motion);
        let mut of = |robot: &RobotData, motion: Motion<'_>, levers: &[&[Lever]]| -> f64 {
            let (n, values) = (motion.dimension(), &mut self.values);
            values.resize(3 * n, 0.0);
            let (start, rest) = values.split_at_mut(n);
            let (end, strays) = rest.split_at_mut(n);
            chord(motion, (from, to), [start, end, strays]);
            levers.iter().map(|levers| robot.chain.sag(levers, start, end, strays)).sum()
        };
        match other {
            Other::Itself { pair } => {
                let pair = &setting.self_pairs[pair as usize];
                of(
                    robot,
                    motion,
                    &[0, 1].map(|side| &robot.parts[pair.parts[side]].levers[..pair.levers[side]]),
                )
            }
            Other::Body { body, part } => {
                let theirs = match &setting.world.bodies[body as usize] {
                    Body::Obstacle(obstacle) => obstacle.0.sag(from, to),
                    Body::Robot(known) => {
                        let robot = &known.robot.0;
                        of(robot, known.trajectory.motion(), &[&robot.parts[part as usize].levers])
                    }
                };
                theirs + of(robot, motion, &[&robot.parts[own as usize].levers])
            }
        }
    }

    fn frames(&mut self, who: u32, robot: &RobotData, motion: Motion<'_>, t: f64) -> &[Rigid] {
        if let Some(slot) = self.keys.iter().position(|key| *key == (who, t)) {
            return &self.frames[slot];
        }
        if self.keys.len() < REMEMBERED {
            self.oldest = self.keys.len();
            self.keys.push((who, t));
        }
        let slot = self.oldest;
        (self.keys[slot], self.oldest) = ((who, t), (slot + 1) % REMEMBERED);
        self.values.resize(motion.dimension(), 0.0);
        motion.position(t, &mut self.values);
        robot.chain.frames(&self.values, &mut self.frames[slot]);
        &self.frames[slot]
    }
}
