//! The solids on the two sides of a pair, as trees of convex pieces to be walked together.

use crate::rigid::{Rigid, Vector};
use crate::shape::separation::{Bracket, Enough, bracket, nearest_points};
use crate::shape::solid::{Convex, Piece, Solid};
use crate::shape::tiling::Plot;
use crate::simd::Level;

/// Metres. How exactly [`Couple::distance`] measures.
const PRECISION: f64 = 1e-8;

/// A piece of one solid on each side.
pub type Pieces = [(usize, Piece); 2];

/// A ball in an exact piece of each side.
#[derive(Clone, Copy)]
pub struct Witness {
    pub pieces: Pieces,
    /// Their centres, each in its side's frame, and the sum of their radii.
    centres: [Vector; 2],
    padding: f64,
}

impl Witness {
    /// No less than the distance between the sides.
    pub fn distance(&self, [a, b]: &[Rigid; 2]) -> f64 {
        a.apply(self.centres[0]).distance(b.apply(self.centres[1])) - self.padding
    }

    /// With the balls of `other` that lie in the same pieces, so that they can slide there without leaving them.
    pub fn towards(&self, other: &Self) -> Self {
        let centre =
            |side: usize| if self.pieces[side] == other.pieces[side] { other } else { self }.centres[side];
        Self { centres: [0, 1].map(centre), ..*self }
    }

    /// How far the balls leave straight lines, beyond their sides' sag, as they slide to those of `other` while the
    /// sides go from one pair of poses to another.
    pub fn twist(&self, other: &Self, [from, to]: &[[Rigid; 2]; 2]) -> f64 {
        let of = |side: usize| (to[side].axes - from[side].axes) * (other.centres[side] - self.centres[side]);
        (of(0).length() + of(1).length()) / 4.0
    }
}

/// It clears two pieces that leave more than `gap` along a unit direction, from the second to the first, at both
/// pairs of the sides' poses.
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub direction: Vector,
    pub poses: [&'a [Rigid; 2]; 2],
    pub gap: f64,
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

    /// Queues the children of the looser piece, and returns that; `None` if both pieces are exact. It may leave out
    /// children that `plane` clears.
    pub fn split(&self, pieces: Pieces, plane: Plane<'_>, queue: &mut Vec<Pieces>) -> Option<Piece> {
        let [a, b] = self.convex(pieces);
        let side = usize::from(b.looseness() > a.looseness());
        let ((solid, piece), mut is_split) = (pieces[side], false);
        // Most of a patch's many children are cleared by one plane. These are its normal and offset in their frame.
        let mut limits = [None; 2];
        if side == 1 && matches!(piece, Piece::Patch(_)) {
            limits = plane.poses.map(|poses| {
                let [own, other] = self.placed(pieces, poses);
                let nearest = own.apply(a.support(self.level, own.unrotate(-plane.direction)));
                let offset = plane.direction.dot(nearest - other.origin) - a.padding - b.padding - plane.gap;
                Some((other.unrotate(plane.direction), offset))
            });
        }
        self.solids[side][solid].for_children(piece, |child| {
            let is_cleared = limits[0].is_some() && {
                let convex = self.solids[side][solid].convex(child);
                limits
                    .iter()
                    .flatten()
                    .all(|(normal, offset)| convex.support(self.level, *normal).dot(*normal) < *offset)
            };
            let mut pieces = pieces;
            (pieces[side].1, is_split) = (child, true);
            queue.extend((!is_cleared).then_some(pieces));
        });
        is_split.then_some(piece)
    }

    /// Convex sets that lie inside two whole solids, of which one at least is a mesh.
    pub fn kernels(&self, pieces: Pieces) -> Option<Pieces> {
        let inside = |side: usize| match pieces[side] {
            (solid, Piece::Node(0)) => Some((solid, Piece::Kernel(self.solids[side][solid].kernel?))),
            (_, Piece::Node(_) | Piece::Patch(_) | Piece::Plot(Plot { is_full: false, .. })) => None,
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
        if self.is_nested(poses) { 0.0 } else { self.nearest(poses, (most, PRECISION), None).0 }
    }

    /// Where two exact pieces are nearest.
    pub fn witness(&self, pieces: Pieces, poses: &[Rigid; 2]) -> Witness {
        let convex = self.convex(pieces);
        let points = nearest_points(self.level, &convex, &self.placed(pieces, poses));
        let centres = [0, 1].map(|side| self.solids[side][pieces[side].0].offset.apply(points[side]));
        Witness { pieces, centres, padding: convex[0].padding + convex[1].padding }
    }

    /// The distance between the surfaces to some precision, or `most` if that is less; and the exact pieces that are
    /// so near. `likely` pieces are tried first.
    pub fn nearest(
        &self,
        poses: &[Rigid; 2],
        (most, precision): (f64, f64),
        likely: Option<Pieces>,
    ) -> (f64, Option<Pieces>) {
        let (mut least, mut nearest, mut queue) = (most, None, Vec::from_iter(self.roots().chain(likely)));
        let mut guess = Vector::ZERO;
        while let Some(pieces) = queue.pop().filter(|_| least > 0.0) {
            let enough = Enough { above: least - precision, at_most: 0.0, within: PRECISION };
            let Bracket { lower, upper, direction: found } =
                bracket(self.level, &self.convex(pieces), &[self.placed(pieces, poses)], guess, enough);
            let direction = if nearest.is_some() { guess } else { found };
            let plane = Plane { direction, poses: [poses; 2], gap: least - precision };
            if lower < plane.gap && self.split(pieces, plane, &mut queue).is_none() && upper < least {
                (least, nearest, guess) = (upper, Some(pieces), found);
            }
        }
        (if least > PRECISION { least } else { 0.0 }, nearest)
    }
}
