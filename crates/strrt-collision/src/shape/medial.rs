//! Picks a few spheres that hug a body. Only speed depends on how well they do.

use std::f64::consts::TAU;

use super::surface::Surface;
use crate::rigid::{Vector, single};
use crate::simd::*;

/// Points on the surface that the spheres must reach.
const SAMPLES: usize = 256;
const ROWS: usize = SAMPLES / LANES;
/// Steps of the search for the least growth.
const BISECTIONS: usize = 7;

/// A set of samples.
type Set = [u64; SAMPLES / 64];

/// Of the balls that fit inside the body, the 16 or fewer that reach all of it when grown least.
/// Returns their centres and grown radii. `size` is the radius of the body about the origin.
pub fn hugging_spheres(surfaces: &[Surface<'_>], size: f64) -> Vec<(Vector, f64)> {
    let samples = samples(surfaces);
    let (mut points, mut owners) = ([[Row::default(); 3]; ROWS], [Row::default(); ROWS]);
    for (i, sample) in samples.iter().enumerate() {
        owners[i / LANES].0[i % LANES] = sample.surface as f32;
        for (row, x) in points[i / LANES].iter_mut().zip(single(sample.point)) {
            row.0[i % LANES] = x;
        }
    }
    let (mut balls, mut too_little, mut enough, mut chosen) = (Vec::new(), 0.0, size, Vec::new());
    dispatch!(Level::new(), simd => {
        for sample in &samples {
            balls.extend(inscribed(simd, sample, (&points, &owners), size));
        }
        let mut sets = vec![Set::default(); balls.len()];
        for _ in 0..BISECTIONS {
            let growth = too_little + (enough - too_little) * if too_little == 0.0 { 0.3 } else { 0.45 };
            for (set, (centre, radius)) in sets.iter_mut().zip(&balls) {
                *set = reached(simd, &points, *centre, radius + growth);
            }
            match greedy_cover(&sets) {
                Some(cover) => (enough, chosen) = (growth, cover),
                None => too_little = growth,
            }
        }
    });
    if chosen.is_empty() {
        return vec![(Vector::ZERO, size)];
    }
    chosen.into_iter().map(|i| (balls[i].0, balls[i].1 + enough)).collect()
}

struct Sample {
    point: Vector,
    /// Outwards; zero where the surface has no inside; `None` at a corner.
    normal: Option<Vector>,
    /// Which surface it lies on.
    surface: usize,
}

/// Exactly [`SAMPLES`] points: a quarter on corners, the rest spread by area.
fn samples(surfaces: &[Surface<'_>]) -> Vec<Sample> {
    let mut total = 0.0;
    let mut facets = Vec::new();
    for (index, surface) in surfaces.iter().enumerate() {
        for (facet, [a, b, c]) in surface.facets().enumerate() {
            let padded = TAU * surface.padding * (2.0 * surface.padding + a.distance(b));
            total += (b - a).cross(c - a).length() / 2.0 + padded;
            facets.push((total, index as u32, facet as u32));
        }
    }
    let sample = |i: usize| {
        // Multiples of the plastic number's inverse powers spread evenly over the unit square.
        let (u, v) = ((0.754_877_666 * i as f64).fract(), (0.569_840_291 * i as f64).fract());
        let by_area = facets.partition_point(|facet| facet.0 < total * (i as f64 + 0.5) / SAMPLES as f64);
        let (_, surface, facet) = facets[by_area.min(facets.len() - 1)];
        let (surface, [a, b, c]) = (surface as usize, surfaces[surface as usize].facet(facet as usize));
        let Surface { padding, outward, .. } = surfaces[surface];
        if padding > 0.0 {
            let along = (u - 0.5) * (2.0 * padding + a.distance(b));
            let axis = (a - b).normalize_or(Vector::Z);
            let core = along.clamp(-a.distance(c), a.distance(c));
            let (rise, (x, y)) = ((along - core) / padding, axis.any_orthonormal_pair());
            let (sin, cos) = (TAU * v).sin_cos();
            let normal = axis * rise + (x * cos + y * sin) * (1.0 - rise * rise).max(0.0).sqrt();
            return Sample { point: c + axis * core + normal * padding, normal: Some(normal), surface };
        }
        if i.is_multiple_of(4) {
            return Sample { point: [a, b, c][i / 4 % 3], normal: None, surface };
        }
        let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
        let normal = (b - a).cross(c - a).normalize_or_zero() * outward;
        Sample { point: a + (b - a) * u + (c - a) * v, normal: Some(normal), surface }
    };
    (0..SAMPLES).map(sample).collect()
}

/// The largest ball that touches the surface at `at` from inside and holds no other sample of it.
#[inline(always)]
fn inscribed<S: Simd>(
    simd: S,
    at: &Sample,
    (points, owners): (&[[Row; 3]; ROWS], &[Row; ROWS]),
    size: f64,
) -> Option<(Vector, f64)> {
    let normal = at.normal?;
    let (point, outwards) = (Points::splat(simd, single(at.point)), Points::splat(simd, single(normal)));
    let mut radii = splat(simd, f32::INFINITY);
    for (points, owners) in points.iter().zip(owners) {
        let steps = point - Points::load(simd, points);
        let inwards = steps.dot(outwards) * 2.0;
        let counts = inwards.simd_gt(0.0) & owners.load(simd).simd_eq(at.surface as f32);
        radii = counts.select(radii.min(steps.norm_squared() / inwards), radii);
    }
    let radius = Some(f64::from(radii.reduce_min())).filter(|radius| *radius < size).unwrap_or(0.0);
    Some((at.point - normal * radius, radius))
}

#[inline(always)]
fn reached<S: Simd>(simd: S, points: &[[Row; 3]; ROWS], centre: Vector, radius: f64) -> Set {
    let (centre, square) = (Points::splat(simd, single(centre)), splat(simd, (radius * radius) as f32));
    let mut set = Set::default();
    for (row, points) in points.iter().enumerate() {
        let within = less((Points::load(simd, points) - centre).norm_squared(), square);
        set[row * LANES / 64] |= u64::from(within) << (row * LANES % 64);
    }
    set
}

/// Inlined, to count bits with the caller's instruction set.
#[inline(always)]
fn greedy_cover(sets: &[Set]) -> Option<Vec<usize>> {
    let (mut missing, mut chosen): (Set, _) = ([u64::MAX; SAMPLES / 64], Vec::new());
    while missing != Set::default() {
        let mut best = (0, 0);
        for (index, set) in sets.iter().enumerate() {
            let mut gain = 0;
            for word in 0..set.len() {
                gain += (set[word] & missing[word]).count_ones();
            }
            best = if gain >= best.0 { (gain, index) } else { best };
        }
        if best.0 == 0 || chosen.len() == LANES {
            return None;
        }
        missing.iter_mut().zip(sets[best.1]).for_each(|(missing, covered)| *missing &= !covered);
        chosen.push(best.1);
    }
    Some(chosen)
}
