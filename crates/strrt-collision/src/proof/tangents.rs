//! What a link's spheres can decide about any other body over the intervals of a window.
//!
//! Two points whose relative chord has the length `L`, and which are `d₀` and `d₁` apart at its ends,
//! stay more than `g` apart along it if `√(d₀² − g²) + √(d₁² − g²) > L`. The same test holds for a
//! point and any set. Each root is called a knot's *tangent*.

use super::approach::{Approach, Moment, Sifted, Undecided};
use super::parting::part;
use super::window::{at_knots, knots_of};
use crate::Mesh;
use crate::rigid::{Vector, single};
use crate::shape::cover::Cover;
use crate::shape::outline::{Detail, Outline};
use crate::simd::*;

/// Things further off than this share of the chord are passed over, and count as just that far.
const HORIZON: f32 = 0.75;
/// A link that is this much smaller than a cover is first tested against it as one ball.
const SMALLER: f32 = 0.6;
/// The square of a typical relative chord, as a share of the bound's. Only the order of exact tests depends on it.
const BEND: f32 = 0.5;
/// Spheres that seem to overlap by this share of their radii leave no hope that a plane parts their bodies.
const HOPELESS: f32 = 0.5;

/// The intervals over which a point keeps `gap` from a set, given its squared distance at the knots.
#[inline(always)]
pub fn cleared<S: Simd>(distance_squared: Lanes<S>, gap: Lanes<S>, chord: Lanes<S>) -> Mask {
    let gap = gap * gap;
    spans(distance_squared - gap, next(distance_squared) - gap, chord)
}

/// The lanes in which two squared tangents span the chord.
#[inline(always)]
fn spans<S: Simd>(first: Lanes<S>, second: Lanes<S>, chord: Lanes<S>) -> Mask {
    let least = first.min(second);
    // 2√(ab) is at least twice the lesser; the factor covers rounding.
    less(splat(chord.simd, 0.0), least) & less(chord * chord * 1.0001, least.mul_add(2.0, first + second))
}

/// Tests the spheres of a link that lies within `radius` of its centre.
#[inline(never)]
pub fn sift<S: Simd>(
    simd: S,
    (cover, radius): (&Cover, f32),
    other: &Outline,
    approach: &Approach<'_>,
) -> Sifted {
    simd.vectorize(
        #[inline(always)]
        || {
            let (mut open, own) = (approach.open, Axes::load(simd, approach.axes));
            let chord = own.spin().mul_add(approach.arm, approach.chord.load(simd));
            let gaps = Row::of(at_knots(simd, approach.sag.load(simd) + approach.least.load(simd), open));
            if let Detail::Cover(spheres) = &other.detail
                && radius < SMALLER * other.radius
            {
                let tangents = ball_to_cover(simd, &approach.centre, gaps.load(simd) + radius, spheres);
                open &= !spans(tangents, next(tangents), chord);
                if open == 0 {
                    return Ok(Undecided::NOTHING);
                }
            }
            let axes = approach.facing.load(simd).relative(own).rows();
            let horizons = Row::of(at_knots(simd, chord, open).mul_add(HORIZON, 1e-6));
            let mut tangents = Row::default();
            for k in Bits(knots_of(open)) {
                let spheres = Spheres {
                    centres: Axes::lane(simd, &axes, k).transform(
                        Points::load(simd, &cover.centres),
                        Points::lane(simd, &approach.centre, k),
                    ),
                    outer: cover.outer.load(simd) + gaps.0[k],
                    inner: cover.inner.load(simd) + (approach.touch.0[k] - approach.doubt.0[k]),
                    horizon: horizons.0[k],
                };
                let tangent = match &other.detail {
                    Detail::Points(_) | Detail::Map(..) => unreachable!("these have tests of their own"),
                    Detail::Exact => {
                        spheres.against(other.core.distance_squared(spheres.centres), other.core.padding)
                    }
                    Detail::Cover(theirs) => spheres.against_cover(simd, theirs, cover.count),
                    Detail::Mesh(mesh) => spheres.against_mesh(simd, mesh),
                };
                let Some(tangent) = tangent else { return Err(Moment { interval: k, share: 0.0 }) };
                tangents.0[k] = tangent.reduce_min();
            }
            let tangents = tangents.load(simd);
            let mut intervals = open & !spans(tangents, next(tangents), chord);
            if intervals == 0 {
                return Ok(Undecided::NOTHING);
            }
            // Between its knots, a squared tangent runs like a parabola.
            let (bend, rise) = (chord.mul_add(chord * BEND, 1e-30), next(tangents) - tangents);
            let shares = ((bend - rise) / (bend + bend)).max(0.0).min(1.0);
            let least = shares.mul_add(shares.mul_add(bend, rise - bend), tangents);
            let (size, padding) = match &other.detail {
                Detail::Cover(theirs) => (cover.mean_radius + theirs.mean_radius, 0.0),
                _ => (cover.mean_radius, other.core.padding),
            };
            let reach = approach.sag.load(simd) + approach.least.load(simd) + (size + padding);
            let depths = (reach - approach.sag.load(simd) - reach.mul_add(reach, least).max(0.0).sqrt())
                / (size + 1e-30);
            let mut directions = [[0.0; 3]; LANES];
            if approach.is_in_world && !matches!(other.detail, Detail::Mesh(_)) {
                for k in Bits(intervals & less(depths, splat(simd, HOPELESS))) {
                    match part(simd, (cover, other), (approach, &axes), k) {
                        Ok(()) => intervals &= !(1 << k),
                        Err(direction) => directions[k] = direction,
                    }
                }
            }
            if intervals == 0 {
                return Ok(Undecided::NOTHING);
            }
            let (interval, depth) = greatest(choose(simd, intervals, depths, splat(simd, f32::MIN)));
            let deepest = Moment { interval, share: Row::of(shares).0[interval] };
            Ok(Undecided { intervals, deepest, depth, direction: directions[interval] })
        },
    )
}

/// The squared tangent from one ball at each knot to a cover.
#[inline(always)]
fn ball_to_cover<S: Simd>(simd: S, centre: &[Row; 3], radius: Lanes<S>, cover: &Cover) -> Lanes<S> {
    let (centre, mut tangents) = (Points::load(simd, centre), splat(simd, f32::MAX));
    for i in 0..cover.count.min(LANES) {
        let reach = radius + cover.outer.0[i];
        tangents =
            tangents.min((centre - Points::lane(simd, &cover.centres, i)).norm_squared() - reach * reach);
    }
    tangents
}

/// A link's spheres at one knot, one to a lane. Its tests return squared tangents, of which the
/// least counts, or `None` for a certain contact.
struct Spheres<S: Simd> {
    centres: Points<S>,
    outer: Lanes<S>,
    inner: Lanes<S>,
    horizon: f32,
}

impl<S: Simd> Spheres<S> {
    #[inline(always)]
    fn against(&self, distance_squared: Lanes<S>, padding: f32) -> Option<Lanes<S>> {
        let reach = self.outer + padding;
        let touches = less(distance_squared, signed_square(self.inner + padding)) != 0;
        if touches { None } else { Some(distance_squared - reach * reach) }
    }

    /// The spheres that are not beyond the horizon from something at this squared distance.
    #[inline(always)]
    fn near(&self, distance_squared: Lanes<S>, padding: f32) -> Mask {
        let reach = self.outer + (padding + self.horizon);
        !less(reach * reach, distance_squared) & EVERY_LANE
    }

    #[inline(always)]
    fn against_cover(&self, simd: S, other: &Cover, count: usize) -> Option<Lanes<S>> {
        let near = self.near(self.centres.box_distance_squared(other.core.half), other.core.padding)
            & ((1 << count) - 1);
        let (centres, outer) = (self.centres.rows(), Row::of(self.outer));
        let theirs = Points::load(simd, &other.centres);
        let mut tangents = splat(simd, self.horizon * self.horizon);
        for i in Bits(near) {
            let reach = other.outer.load(simd) + outer.0[i];
            tangents = tangents
                .min(reach.mul_add(-reach, (theirs - Points::lane(simd, &centres, i)).norm_squared()));
        }
        // Inner spheres meet only where outer ones do.
        for j in Bits(less(tangents, splat(simd, 0.0))) {
            let squares = (self.centres - Points::lane(simd, &other.centres, j)).norm_squared();
            if less(squares, signed_square(self.inner + other.inner.0[j])) != 0 {
                return None;
            }
        }
        Some(tangents)
    }

    #[inline(always)]
    fn against_mesh(&self, simd: S, mesh: &Mesh) -> Option<Lanes<S>> {
        let tree = mesh.tree();
        let (origin, mut tangents) = (tree.nodes[0].centre, splat(simd, self.horizon * self.horizon));
        // The tree is balanced and has fewer than 2³² triangles.
        let (mut stack, mut depth) = ([0; 34], 1);
        while depth > 0 {
            depth -= 1;
            let node = &tree.nodes[stack[depth] as usize];
            let offsets = self.centres - Points::splat(simd, single(node.centre - origin));
            if self.near(offsets.box_distance_squared(single(node.half)), 0.0) == 0 {
                continue;
            }
            for child in node.children.clone() {
                if node.is_leaf {
                    let [a, b, c] = mesh.corners(child);
                    let offsets = self.centres - Points::splat(simd, single(a - origin));
                    tangents = tangents.min(self.against(to_triangle(simd, offsets, b - a, c - a), 0.0)?);
                } else {
                    (stack[depth], depth) = (child, depth + 1);
                }
            }
        }
        Some(tangents)
    }
}

/// The squared distance from points to the triangle with corners at the origin, `b` and `c`.
#[inline(always)]
fn to_triangle<S: Simd>(simd: S, points: Points<S>, b: Vector, c: Vector) -> Lanes<S> {
    let across = b.cross(c);
    let normal = across.normalize_or_zero();
    let (mut to_edges, mut inwards) = (splat(simd, f32::MAX), splat(simd, f32::MAX));
    for (from, edge) in [(Vector::ZERO, b), (b, c - b), (c, -c)] {
        let (offsets, along) =
            (points - Points::splat(simd, single(from)), Points::splat(simd, single(edge)));
        let share = (offsets.dot(along) * (1.0 / edge.length_squared().max(1e-30)) as f32).max(0.0).min(1.0);
        to_edges = to_edges.min(along.scale_add(-share, offsets).norm_squared());
        inwards = inwards.min(offsets.dot(Points::splat(simd, single(normal.cross(edge)))));
    }
    let height = points.dot(Points::splat(simd, single(normal)));
    // Rounding can place a point over a sliver that it is far from; no point over one is further
    // from the edges than the inradius.
    let inradius_squared = across.length_squared() / b.length_squared().max(c.length_squared()).max(1e-30);
    let to_face = (height * height).max(to_edges.mul_add(0.9999, -inradius_squared as f32));
    inwards.simd_gt(0.0).select(to_face, to_edges)
}
