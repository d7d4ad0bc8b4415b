//! The solids on the two sides of a pair, as trees of convex pieces to be walked together.

use crate::rigid::{Rigid, Vector};
use crate::shape::separation::{Bracket, Enough, bracket, nearest_points};
use crate::shape::solid::{Convex, Piece, Solid};
use crate::simd::Level;

/// Metres. How exactly [`Couple::distance`] measures.
const PRECISION: f64 = 1e-8;

/// A piece of one solid on each side.
pub type Pieces = [(usize, Piece); 2];

/// A ball in each side, as its centre in that side's frame, and the sum of their radii.
#[derive(Clone, Copy)]
pub struct Witness([Vector; 2], f64);

impl Witness {
    /// No less than the distance between the sides.
    pub fn distance(&self, [a, b]: &[Rigid; 2]) -> f64 {
        a.apply(self.0[0]).distance(b.apply(self.0[1])) - self.1
    }
}

#[derive(Clone, Copy)]
pub struct Couple<'a> {
    pub solids: [&'a [Solid]; 2],
    pub level: Level,
}

impl<'a> Couple<'a> {
    /// Each whole solid of one side with each of the other.
    pub fn roots(&self) -> impl Iterator<Item = Pieces> + use<'a> {
        let [a, b] = self.solids.map(|solids| {
            solids
                .iter()
                .enumerate()
                .filter(|(_, solid)| !solid.is_empty())
                .map(|(i, solid)| (i, solid.root()))
        });
        a.flat_map(move |a| b.clone().map(move |b| [a, b]))
    }

    #[inline]
    pub fn convex(&self, [(i, a), (j, b)]: Pieces) -> [Convex<'a>; 2] {
        [self.solids[0][i].convex(a), self.solids[1][j].convex(b)]
    }

    /// The poses of the pieces' solids, given those of the two sides.
    #[inline]
    pub fn placed(&self, [(i, _), (j, _)]: Pieces, [a, b]: &[Rigid; 2]) -> [Rigid; 2] {
        [*a * self.solids[0][i].offset, *b * self.solids[1][j].offset]
    }

    /// Queues the children of the looser piece, and returns that; `None` if both pieces are exact.
    pub fn split(&self, pieces: Pieces, queue: &mut Vec<Pieces>) -> Option<Piece> {
        let [a, b] = self.convex(pieces);
        let side = usize::from(b.looseness() > a.looseness());
        let (before, (solid, piece)) = (queue.len(), pieces[side]);
        self.solids[side][solid].for_children(piece, |child| {
            let mut pieces = pieces;
            pieces[side].1 = child;
            queue.push(pieces);
        });
        (queue.len() > before).then_some(piece)
    }

    /// Convex sets that lie inside two whole solids, of which one at least is a mesh.
    pub fn kernels(&self, pieces: Pieces) -> Option<Pieces> {
        let inside = |side: usize| match pieces[side] {
            (solid, Piece::Node(0)) => Some((solid, Piece::Kernel(self.solids[side][solid].kernel?))),
            (_, Piece::Node(_) | Piece::Patch(_)) => None,
            exact => Some(exact),
        };
        pieces.iter().find(|(_, piece)| matches!(piece, Piece::Node(_)))?;
        Some([inside(0)?, inside(1)?])
    }

    /// For a whole mesh and a primitive, whether a vertex of the one is found within `gap` of the other.
    pub fn has_vertex_within(&self, pieces: Pieces, poses: &[Rigid; 2], gap: f64) -> bool {
        let side = match pieces.map(|(_, piece)| piece) {
            [Piece::Node(0), Piece::Primitive] => 0,
            [Piece::Primitive, Piece::Node(0)] => 1,
            _ => return false,
        };
        let ([mesh, other], poses) =
            ([side, 1 - side].map(|i| &self.solids[i][pieces[i].0]), self.placed(pieces, poses));
        mesh.has_vertex_within(self.level, &(poses[1 - side].inverse() * poses[side]), &other.shape, gap)
    }

    /// Whether a solid mesh on one side holds a piece of the other.
    pub fn is_nested(&self, [at_a, at_b]: &[Rigid; 2]) -> bool {
        let holds = |a: &Solid, at_a, b: &Solid, at_b| a.is_filled() && a.surrounds(at_a, b, at_b);
        let [own, other] = self.solids;
        own.iter().any(|a| other.iter().any(|b| holds(a, at_a, b, at_b) || holds(b, at_b, a, at_a)))
    }

    /// The distance between the sides, or `most` if that is less; zero if they overlap.
    pub fn distance(&self, poses: &[Rigid; 2], most: f64) -> f64 {
        self.nearest(poses, most).0
    }

    /// Where two exact pieces are nearest.
    pub fn witness(&self, pieces: Pieces, poses: &[Rigid; 2]) -> Witness {
        let convex = self.convex(pieces);
        let points = nearest_points(self.level, &convex, &self.placed(pieces, poses));
        let points = [0, 1].map(|side| self.solids[side][pieces[side].0].offset.apply(points[side]));
        Witness(points, convex[0].padding + convex[1].padding)
    }

    /// As [`Couple::distance`], with the exact pieces that are so near.
    pub fn nearest(&self, poses: &[Rigid; 2], most: f64) -> (f64, Option<Pieces>) {
        let mut nearest = None;
        let (mut least, mut queue) =
            (if self.is_nested(poses) { 0.0 } else { most }, Vec::from_iter(self.roots()));
        while let Some(pieces) = queue.pop().filter(|_| least > 0.0) {
            let enough = Enough { above: least, at_most: 0.0, within: PRECISION };
            let Bracket { lower, upper, .. } = bracket(
                self.level,
                &self.convex(pieces),
                &[self.placed(pieces, poses)],
                Vector::ZERO,
                enough,
            );
            if lower < least - PRECISION && self.split(pieces, &mut queue).is_none() && upper < least {
                (least, nearest) = (upper, Some(pieces));
            }
        }
        (if least > PRECISION { least } else { 0.0 }, nearest)
    }
}
