//! Proves one pair apart over one span, on the true shapes and in double precision.
//!
//! Every point stays within a known sag of the straight line between its places at the two ends of
//! a span, so a plane that holds at both ends with that much to spare holds throughout. Where there
//! is none, the middle of the span tells whether to split the shapes or the span.

use super::couple::{Couple, Pieces, Plane};
use super::pass::{Hit, Pass};
use super::placement::Placer;
use super::setting::Pair;
use crate::Uncertainty;
use crate::rigid::{Rigid, Vector};
use crate::shape::separation::{Bracket, Enough, bracket_growing};
use crate::shape::solid::Piece;

/// A search over a span may give up when the best plane is within this share of the sag of serving.
const SAG_TOLERANCE: f64 = 0.1;

type Instant = (f64, [Rigid; 2]);

#[derive(Default)]
pub struct ExactScratch {
    pub placer: Placer,
    /// The suspects, each by its depth and its number.
    pub order: Vec<(f32, u32)>,
    /// Pieces that are yet to be looked at in this span, and those kept for its halves.
    queue: Vec<Pieces>,
    kept: Vec<Pieces>,
}

pub struct Refinement<'a> {
    pass: &'a Pass<'a>,
    pair: Pair,
    pub couple: Couple<'a>,
    /// The pair must keep the sum of these.
    pub clearance: f64,
    pub uncertainty: Uncertainty,
    /// Added to the place of the robot's part.
    pub shift: Vector,
    /// The pieces that were last found to touch.
    pub touching: Option<Pieces>,
    /// Whether hulls came too close, so that one solid may lie within another.
    has_split: bool,
    pub searches: usize,
    /// The last plane that held, which the next search tries first.
    guess: Vector,
    scratch: &'a mut ExactScratch,
}

impl<'a> Refinement<'a> {
    pub fn new(pass: &'a Pass<'a>, pair: Pair, guess: Vector, scratch: &'a mut ExactScratch) -> Self {
        Self {
            pass,
            pair,
            couple: Couple { solids: pass.setting.solids(pair), level: pass.setting.level },
            clearance: pass.setting.clearance(pair).max(0.0),
            uncertainty: pass.setting.uncertainty(pair),
            shift: Vector::ZERO,
            touching: None,
            has_split: false,
            searches: 0,
            guess,
            scratch,
        }
    }

    pub fn clear(&mut self, (from, to): (f64, f64)) -> Result<(), Hit> {
        self.scratch.kept.clear();
        self.scratch.kept.extend(self.couple.roots());
        (self.has_split, self.touching) = (false, None);
        let ends = [self.instant(from), self.instant(to)];
        self.refine([&ends[0], &ends[1]], 0)?;
        if self.has_split { self.clear_inside(from) } else { Ok(()) }
    }

    /// While two surfaces stay apart, one instant tells whether either lies within the other.
    pub fn clear_inside(&mut self, time: f64) -> Result<(), Hit> {
        let (_, poses) = self.instant(time);
        if self.couple.is_nested(&poses) { Err(Hit { time, pair: Some(self.pair) }) } else { Ok(()) }
    }

    pub fn instant(&mut self, t: f64) -> Instant {
        let mut poses = self.scratch.placer.poses(self.pass, self.pair, t);
        poses[0].origin += self.shift;
        (t, poses)
    }

    /// Clears the pieces `kept[first..]` between two instants, and leaves them in place.
    fn refine(&mut self, [from, to]: [&Instant; 2], first: usize) -> Result<(), Hit> {
        let (margins, own_start) = (self.pass.margins, self.scratch.kept.len());
        let (half_way, tolerance) =
            (from.0 + (to.0 - from.0) / 2.0, (margins.contact - margins.proven) / 3.0);
        let (is_instant, can_split) = (from.0 == to.0, from.0 < half_way && half_way < to.0);
        let sag = if is_instant { 0.0 } else { self.scratch.placer.sag(self.pass, self.pair, from.0, to.0) };
        let sag = sag + self.uncertainty.sag(from.0, to.0);
        // A lone instant needs the full margin, so that motions can leave a state that is called free.
        let swept_gap = sag + if can_split { margins.proven } else { margins.contact };
        let ExactScratch { queue, kept, .. } = &mut *self.scratch;
        queue.clear();
        queue.extend_from_slice(&kept[first..]);
        let (ends, mut middle) = (&[from, to][..if is_instant { 1 } else { 2 }], None);
        while let Some(pieces) = self.scratch.queue.pop() {
            let mut found = self.search(pieces, ends, swept_gap, tolerance.max(SAG_TOLERANCE * sag));
            if found.lower > swept_gap {
                continue;
            } else if self.searches > margins.searches {
                return Err(Hit::unproven(half_way));
            }
            let gap = self.clearance + self.uncertainty.margin(to.0) + swept_gap;
            let plane = Plane { direction: found.direction, poses: [&from.1, &to.1], gap };
            let middle = &*middle.get_or_insert_with(|| self.instant(half_way));
            if can_split {
                found = self.search(pieces, &[middle], margins.contact - tolerance, tolerance);
            }
            if can_split && found.lower > margins.contact - tolerance {
                self.scratch.kept.push(pieces);
            } else if self.plainly_touch(pieces, middle) {
                return Err(self.hit(pieces, half_way));
            } else if let Some(split) = self.couple.split(pieces, plane, &mut self.scratch.queue) {
                self.has_split |= matches!(split, Piece::Node(_));
            } else {
                // Neither a search that stalled nor a span too short for the clock shows a contact.
                let is_close = found.upper <= 2.0 * margins.contact;
                return Err(if is_close { self.hit(pieces, half_way) } else { Hit::unproven(half_way) });
            }
        }
        if let Some(middle) = middle.filter(|_| self.scratch.kept.len() > own_start) {
            self.refine([from, &middle], own_start)?;
            self.refine([&middle, to], own_start)?;
        }
        self.scratch.kept.truncate(own_start);
        Ok(())
    }

    fn hit(&mut self, pieces: Pieces, time: f64) -> Hit {
        self.touching = Some(pieces);
        Hit { time, pair: Some(self.pair) }
    }

    /// Seeks a plane that leaves more than `gap` beyond the clearance at one or two instants, and may give
    /// up when none leaves `tolerance` more. The result is beyond the clearance too.
    fn search(&mut self, pieces: Pieces, at: &[&Instant], gap: f64, tolerance: f64) -> Bracket {
        self.searches += 1;
        let mut poses = [[Rigid::IDENTITY; 2]; 2];
        for (poses, (_, frames)) in poses.iter_mut().zip(at) {
            *poses = self.couple.placed(pieces, frames);
        }
        let [first, last] =
            [at[0], at[at.len() - 1]].map(|(t, _)| self.clearance + self.uncertainty.margin(*t));
        let above = first + gap;
        let enough = Enough { above, at_most: above + tolerance, within: 0.0 };
        let found = bracket_growing(
            self.couple.level,
            &self.couple.convex(pieces),
            (&poses[..at.len()], last - first),
            self.guess,
            enough,
        );
        self.guess = found.direction;
        Bracket { lower: found.lower - first, upper: found.upper - first, ..found }
    }

    /// Whether two whole solids certainly touch, judged by a mesh's vertices or by convex sets that lie inside
    /// them. It spares a walk down to the triangles of two that plainly overlap.
    fn plainly_touch(&mut self, pieces: Pieces, at: &Instant) -> bool {
        let (gap, clearance) = (self.pass.margins.proven, self.clearance + self.uncertainty.margin(at.0));
        self.couple.has_vertex_within(pieces, &at.1, clearance + self.pass.margins.contact)
            || self
                .couple
                .kernels(pieces)
                .is_some_and(|kernels| self.search(kernels, &[at], gap, gap).upper <= 2.0 * gap)
    }
}
