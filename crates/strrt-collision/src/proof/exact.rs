//! Decides what spheres could not, on the true shapes and in double precision.
//!
//! Every point stays within a known sag of the straight line between its places at the two ends of
//! a span, so a plane that holds at both ends with that much to spare holds throughout. Where there
//! is none, the middle of the span tells whether to split the shapes or the span.

use spacetime_core::Motion;

use super::separation::are_apart;
use super::{Checker, Hit, Other, Pass, Suspect};
use crate::rigid::Rigid;
use crate::robot::RobotData;
use crate::robot::chain::Lever;
use crate::shape::solid::{Piece, Solid};
use crate::world::Body;

/// A suspect that takes more plane searches than this counts as a contact, so that every check ends.
/// Sliding along a surface at the contact margin takes a few thousand.
const MOST_SEARCHES: usize = 2_000_000;
const REMEMBERED: usize = 16;
/// In place of a body's number: the robot being checked.
const OWN: u32 = u32::MAX;

/// A piece of one solid on each side.
type Pieces = [(usize, Piece); 2];
type Instant = (f64, [Rigid; 2]);

#[derive(Default)]
pub struct ExactScratch {
    /// The latest forward kinematics, by body and time: suspects tend to share their instants.
    keys: Vec<(u32, f64)>,
    frames: [Vec<Rigid>; REMEMBERED],
    oldest: usize,
    values: Vec<f64>,
    /// Pieces that are yet to be looked at in this span, and those kept for its halves.
    queue: Vec<Pieces>,
    kept: Vec<Pieces>,
}

struct Refinement<'a> {
    checker: &'a Checker,
    pass: &'a Pass<'a>,
    suspect: &'a Suspect,
    solids: [&'a [Solid]; 2],
    clearance: f64,
    searches: usize,
    scratch: &'a mut ExactScratch,
}

impl Checker {
    pub(super) fn exact_pass(
        &self,
        pass: &Pass<'_>,
        suspects: &[Suspect],
        scratch: &mut ExactScratch,
    ) -> Result<(), Hit> {
        scratch.keys.clear();
        for suspect in suspects {
            let (parts, span) = (&self.robot.0.parts, (suspect.from, suspect.to));
            let (other, clearance, presence) = match suspect.other {
                Other::Itself { pair } => {
                    (&*parts[self.self_pairs[pair as usize].parts[1]].solids, 0.0, None)
                }
                Other::Body { body, part } => {
                    let body = &self.bodies[body as usize];
                    (body.solids(part as usize), self.clearance, Some(body.presence()))
                }
            };
            let solids = [&*parts[suspect.part as usize].solids, other];
            let mut refinement =
                Refinement { checker: self, pass, suspect, solids, clearance, searches: 0, scratch };
            match presence {
                Some(presence) => {
                    presence.within(span.0, span.1).try_for_each(|span| refinement.clear(span))?
                }
                None => refinement.clear(span)?,
            }
        }
        Ok(())
    }
}

impl Refinement<'_> {
    fn clear(&mut self, (from, to): (f64, f64)) -> Result<(), Hit> {
        self.scratch.kept.clear();
        for (i, a) in self.solids[0].iter().enumerate() {
            self.scratch
                .kept
                .extend(self.solids[1].iter().enumerate().map(|(j, b)| [(i, a.root()), (j, b.root())]));
        }
        let ends = [self.instant(from), self.instant(to)];
        self.refine([&ends[0], &ends[1]], 0)
    }

    /// Clears the pieces `kept[first..]` between two instants, and leaves them in place.
    fn refine(&mut self, [from, to]: [&Instant; 2], first: usize) -> Result<(), Hit> {
        let (margins, own_start) = (self.pass.margins, self.scratch.kept.len());
        let (half_way, tolerance) =
            (from.0 + (to.0 - from.0) / 2.0, (margins.contact - margins.proven) / 3.0);
        let (can_split, sag) = (from.0 < half_way && half_way < to.0, self.sag(from.0, to.0));
        // A lone instant needs the full margin, so that motions can leave a state that is called free.
        let swept_gap = sag + if can_split { margins.proven } else { margins.contact };
        let hit = Hit { time: half_way, pair: Some((self.suspect.part, self.suspect.other)) };
        let ExactScratch { queue, kept, .. } = &mut *self.scratch;
        queue.clear();
        queue.extend_from_slice(&kept[first..]);
        let mut middle = None;
        while let Some(pieces) = self.scratch.queue.pop() {
            if self.are_apart(pieces, [from, to], swept_gap, tolerance.max(0.1 * sag)) {
                continue;
            }
            let middle = &*middle.get_or_insert_with(|| self.instant(half_way));
            if self.searches > MOST_SEARCHES {
                return Err(hit);
            } else if can_split && self.are_apart(pieces, [middle], margins.contact - tolerance, tolerance) {
                self.scratch.kept.push(pieces);
            } else if self.kernels_touch(pieces, middle) || !self.split(pieces) {
                return Err(hit);
            }
        }
        if let Some(middle) = middle.filter(|_| self.scratch.kept.len() > own_start) {
            self.refine([from, &middle], own_start)?;
            self.refine([&middle, to], own_start)?;
        }
        self.scratch.kept.truncate(own_start);
        Ok(())
    }

    fn are_apart<const N: usize>(
        &mut self,
        pieces: Pieces,
        at: [&Instant; N],
        gap: f64,
        tolerance: f64,
    ) -> bool {
        self.searches += 1;
        let [a, b] = [&self.solids[0][pieces[0].0], &self.solids[1][pieces[1].0]];
        let mut poses = [[Rigid::IDENTITY; 2]; N];
        for (poses, (_, frames)) in poses.iter_mut().zip(at) {
            *poses = [frames[0] * a.offset, frames[1] * b.offset];
        }
        let convex = [a.convex(pieces[0].1), b.convex(pieces[1].1)];
        are_apart(self.checker.level, &convex, &poses, self.clearance + gap, tolerance)
    }

    /// Whether two whole solids certainly touch, judged by convex sets that lie inside them. It
    /// spares a walk down to the triangles of two links that plainly overlap.
    fn kernels_touch(&mut self, pieces: Pieces, at: &Instant) -> bool {
        let inside = |side: usize| match pieces[side] {
            (solid, Piece::Node(0)) => Some((solid, Piece::Kernel(self.solids[side][solid].kernel?))),
            (_, Piece::Node(_)) => None,
            exact => Some(exact),
        };
        let has_hull = pieces.iter().any(|(_, piece)| matches!(piece, Piece::Node(_)));
        let (Some(a), Some(b), true) = (inside(0), inside(1), has_hull) else { return false };
        !self.are_apart([a, b], [at], self.pass.margins.proven, self.pass.margins.proven)
    }

    /// Queues the children of the looser piece; false if both pieces are exact.
    fn split(&mut self, pieces: Pieces) -> bool {
        let looseness = |side: usize| self.solids[side][pieces[side].0].convex(pieces[side].1).looseness();
        let side = usize::from(looseness(1) > looseness(0));
        let (before, (solid, piece)) = (self.scratch.queue.len(), pieces[side]);
        self.scratch.queue.extend(self.solids[side][solid].children(piece).map(|child| {
            let mut pieces = pieces;
            pieces[side].1 = child;
            pieces
        }));
        self.scratch.queue.len() > before
    }

    /// The two frames at `t`: in the world, or for two parts of the robot in the frame they hang from.
    fn instant(&mut self, t: f64) -> Instant {
        let (checker, robot) = (self.checker, &*self.checker.robot.0);
        let frames = self.scratch.frames(OWN, robot, self.pass.motion, t);
        let own = frames[robot.parts[self.suspect.part as usize].frame];
        let poses = match self.suspect.other {
            Other::Itself { pair } => {
                let pair = &checker.self_pairs[pair as usize];
                let base = frames[pair.base].inverse();
                [base * own, base * frames[robot.parts[pair.parts[1]].frame]]
            }
            Other::Body { body, part } => match &checker.bodies[body as usize] {
                Body::Obstacle(obstacle) => [own, obstacle.0.pose(t)],
                Body::Robot(known) => {
                    let frames = self.scratch.frames(body, &known.robot.0, known.trajectory.motion(), t);
                    [own, frames[known.robot.0.parts[part as usize].frame]]
                }
            },
        };
        (t, poses)
    }

    /// The sum of both sides' sags, in the frame that [`Self::instant`] uses.
    fn sag(&mut self, from: f64, to: f64) -> f64 {
        let (checker, robot, motion) = (self.checker, &*self.checker.robot.0, self.pass.motion);
        let mut of = |robot: &RobotData, motion: Motion<'_>, levers: &[Lever]| {
            let (n, values) = (motion.dimension(), &mut self.scratch.values);
            values.resize(3 * n, 0.0);
            motion.position(from, &mut values[..n]);
            motion.position(to, &mut values[n..2 * n]);
            motion.deviation(from, to, &mut values[2 * n..]);
            robot.chain.sag(levers, &values[..n], &values[n..2 * n], &values[2 * n..])
        };
        match self.suspect.other {
            Other::Itself { pair } => {
                let pair = &checker.self_pairs[pair as usize];
                (0..2)
                    .map(|side| of(robot, motion, &robot.parts[pair.parts[side]].levers[..pair.levers[side]]))
                    .sum()
            }
            Other::Body { body, part } => {
                let theirs = match &checker.bodies[body as usize] {
                    Body::Obstacle(obstacle) => obstacle.0.sag(from, to),
                    Body::Robot(known) => of(
                        &known.robot.0,
                        known.trajectory.motion(),
                        &known.robot.0.parts[part as usize].levers,
                    ),
                };
                theirs + of(robot, motion, &robot.parts[self.suspect.part as usize].levers)
            }
        }
    }
}

impl ExactScratch {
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
