//! Picks a few spheres that hug a body. Only speed depends on how well they do.

use super::surface::Surface;
use crate::rigid::Vector;
use crate::simd::LANES;

/// Points on the surface that the spheres must reach.
const SAMPLES: usize = 256;

/// Of the balls that fit inside the body, the 16 or fewer that reach all of it when grown least.
/// Returns their centres and grown radii. `size` is the radius of the body.
pub fn hugging_spheres(surfaces: &[Surface], size: f64) -> Vec<(Vector, f64)> {
    let samples = samples(surfaces);
    let balls: Vec<_> = samples.iter().filter_map(|sample| inscribed(sample, &samples, size)).collect();
    let excess = |&(centre, radius): &(Vector, f64)| -> [f32; SAMPLES] {
        std::array::from_fn(|i| (samples[i].point.distance_squared(centre) as f32).sqrt() - radius as f32)
    };
    let excesses: Vec<_> = balls.iter().map(excess).collect();
    let (mut too_little, mut enough, mut chosen) = (0.0, size, Vec::new());
    for _ in 0..9 {
        let growth = too_little + (enough - too_little) * if too_little == 0.0 { 0.25 } else { 0.5 };
        match greedy_cover(&excesses, growth as f32) {
            Some(cover) => (enough, chosen) = (growth, cover),
            None => too_little = growth,
        }
    }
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
fn samples(surfaces: &[Surface]) -> Vec<Sample> {
    let mut total = 0.0;
    let mut facets = Vec::new();
    for (index, surface) in surfaces.iter().enumerate() {
        for &[a, b, c] in &surface.facets {
            let padded = std::f64::consts::TAU * surface.padding * (2.0 * surface.padding + a.distance(b));
            total += (b - a).cross(c - a).length() / 2.0 + padded;
            facets.push((total, index, [a, b, c]));
        }
    }
    let sample = |i: usize| {
        // Multiples of the plastic number's inverse powers spread evenly over the unit square.
        let (u, v) = ((0.754_877_666 * i as f64).fract(), (0.569_840_291 * i as f64).fract());
        let by_area = facets.partition_point(|facet| facet.0 < total * (i as f64 + 0.5) / SAMPLES as f64);
        let (_, surface, [a, b, c]) = facets[by_area.min(facets.len() - 1)];
        let Surface { padding, is_closed, .. } = surfaces[surface];
        if padding > 0.0 {
            let along = (u - 0.5) * (2.0 * padding + a.distance(b));
            let axis = (a - b).normalize_or(Vector::Z);
            let core = along.clamp(-a.distance(c), a.distance(c));
            let (rise, (x, y)) = ((along - core) / padding, axis.any_orthonormal_pair());
            let (sin, cos) = (std::f64::consts::TAU * v).sin_cos();
            let normal = axis * rise + (x * cos + y * sin) * (1.0 - rise * rise).max(0.0).sqrt();
            return Sample { point: c + axis * core + normal * padding, normal: Some(normal), surface };
        }
        if i.is_multiple_of(4) {
            return Sample { point: [a, b, c][i / 4 % 3], normal: None, surface };
        }
        let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
        let normal = if is_closed { (b - a).cross(c - a).normalize_or_zero() } else { Vector::ZERO };
        Sample { point: a + (b - a) * u + (c - a) * v, normal: Some(normal), surface }
    };
    (0..SAMPLES).map(sample).collect()
}

/// The largest ball that touches the surface at `at` from inside and holds no other sample of it.
fn inscribed(at: &Sample, samples: &[Sample], size: f64) -> Option<(Vector, f64)> {
    let normal = at.normal?;
    let mut radius = size;
    for other in samples.iter().filter(|other| other.surface == at.surface) {
        let step = at.point - other.point;
        let (squared, inwards) = (step.length_squared(), 2.0 * normal.dot(step));
        if squared < radius * inwards {
            radius = squared / inwards;
        }
    }
    let radius = if radius < size { radius } else { 0.0 };
    Some((at.point - normal * radius, radius))
}

fn greedy_cover(excesses: &[[f32; SAMPLES]], growth: f32) -> Option<Vec<usize>> {
    type Set = [u64; SAMPLES / 64];
    let word =
        |chunk: &[f32]| chunk.iter().enumerate().fold(0, |word, (i, e)| word | u64::from(*e <= growth) << i);
    let sets: Vec<Set> =
        excesses.iter().map(|row| std::array::from_fn(|w| word(&row[w * 64..][..64]))).collect();
    let (mut missing, mut chosen): (Set, _) = ([u64::MAX; SAMPLES / 64], Vec::new());
    while missing.iter().any(|word| *word != 0) {
        if chosen.len() == LANES {
            return None;
        }
        let gain = |i: &usize| sets[*i].iter().zip(missing).map(|(a, b)| (a & b).count_ones()).sum::<u32>();
        let best = (0..sets.len()).max_by_key(gain)?;
        missing.iter_mut().zip(sets[best]).for_each(|(missing, covered)| *missing &= !covered);
        chosen.push(best);
    }
    Some(chosen)
}
