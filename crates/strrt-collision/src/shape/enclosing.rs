//! Grows proposed spheres until they certainly hold a body, inside included.

use super::surface::Surface;
use crate::rigid::{Matrix, Vector};

type Ball = (Vector, f64);

/// Radii, no more than about `slack` above what the proposed centres need, with which the spheres hold the
/// surfaces and every point that `is_inside`.
pub fn enclosing_radii(
    proposed: &[Ball],
    surfaces: &[Surface<'_>],
    slack: f64,
    is_inside: &dyn Fn(Vector) -> bool,
) -> Vec<f64> {
    let mut radii = vec![0.0; proposed.len()];
    for surface in surfaces {
        hold_surface(proposed, surface, slack.max(1e-6), &mut radii);
    }
    let void = deepest_void(&Vec::from_iter(proposed.iter().zip(&radii).map(|(p, r)| (p.0, *r))), is_inside);
    radii.iter().map(|radius| (radius * radius + void).sqrt()).collect()
}

/// Splits each facet until one sphere can take a piece whole.
fn hold_surface(proposed: &[Ball], surface: &Surface<'_>, slack: f64, radii: &mut [f64]) {
    let (mut open, mut taker) = (Vec::new(), 0);
    for facet in surface.facets() {
        open.push(facet);
        while let Some([a, b, c]) = open.pop() {
            let squares = |i: usize| {
                let centre = proposed[i].0;
                Vector::new(
                    a.distance_squared(centre),
                    b.distance_squared(centre),
                    c.distance_squared(centre),
                )
            };
            let holds = |i: &usize| {
                let room = radii[*i] - surface.padding;
                squares(*i).max_element() <= room * room.abs()
            };
            // Neighbouring facets tend to lie in one sphere.
            if let Some(holder) = std::iter::once(taker).chain(0..proposed.len()).find(holds) {
                taker = holder;
                continue;
            }
            let (mut excess, mut unavoidable) = (f64::INFINITY, Vector::INFINITY);
            for (i, (_, radius)) in proposed.iter().enumerate() {
                let excesses = squares(i).map(f64::sqrt) + (surface.padding - radius);
                unavoidable = unavoidable.min(excesses);
                if excesses.max_element() < excess {
                    (excess, taker) = (excesses.max_element(), i);
                }
            }
            if excess <= unavoidable.max_element().max(0.0) + slack {
                radii[taker] = radii[taker].max(proposed[taker].1 + excess);
                continue;
            }
            let longest = Vector::new(a.distance_squared(b), b.distance_squared(c), c.distance_squared(a));
            let [a, b, c] = [[a, b, c], [b, c, a], [c, a, b]][longest.max_position()];
            open.extend([[a, a.midpoint(b), c], [a.midpoint(b), b, c]]);
        }
    }
}

/// What must be added to every squared radius so that balls which hold a body's surface hold its inside.
///
/// The least of `|x − centre|² − radius²` over the balls is at most zero on the surface. Within the body it
/// can peak only where it is the same for four balls.
fn deepest_void(balls: &[Ball], is_inside: &dyn Fn(Vector) -> bool) -> f64 {
    let power = |point: Vector, (centre, radius): &Ball| point.distance_squared(*centre) - radius * radius;
    let reach = balls.iter().map(|(centre, radius)| centre.length() + radius).fold(0.0, f64::max);
    let mut deepest = 0.0;
    for (i, first) in balls.iter().enumerate() {
        let plane = |ball: &Ball| (ball.0 - first.0, (power(first.0, ball) + first.1 * first.1) / 2.0);
        let planes = Vec::from_iter(balls[..i].iter().map(plane));
        for (j, k, l) in (0..i).flat_map(|j| (0..j).flat_map(move |k| (0..k).map(move |l| (j, k, l)))) {
            let [(a, p), (b, q), (c, r)] = [planes[j], planes[k], planes[l]];
            let adjugate = Matrix::from_cols(b.cross(c), c.cross(a), a.cross(b));
            let point = first.0 + adjugate * Vector::new(p, q, r) / a.dot(adjugate.x_axis);
            if point.length() <= reach
                && balls.iter().all(|ball| power(point, ball) > deepest)
                && is_inside(point)
            {
                deepest = balls.iter().map(|ball| power(point, ball)).fold(f64::INFINITY, f64::min);
            }
        }
    }
    deepest * (1.0 + 1e-6)
}
