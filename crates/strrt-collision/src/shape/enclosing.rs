//! Grows proposed spheres until they certainly hold a body, inside included.

use super::surface::Surface;
use crate::rigid::{Vector, single};
use crate::simd::*;

type Ball = (Vector, f64);

/// How much larger than needed a sphere may be, and what single precision may lose of it, as shares of the
/// body's size.
const SLACK: f64 = 1.0 / 60.0;
const ROUNDING: f64 = 4e-6;

/// Radii for sixteen or fewer proposed centres, with which the spheres hold the surfaces and every point that
/// `is_inside`. All lie within `size` of the origin.
pub fn enclosing_radii(
    proposed: &[Ball],
    surfaces: &[Surface<'_>],
    size: f64,
    is_inside: &dyn Fn(Vector) -> bool,
) -> Vec<f64> {
    let mut radii = Row::default();
    for surface in surfaces {
        hold_surface(proposed, surface, (SLACK * size).max(1e-6) as f32, &mut radii);
    }
    let radii =
        Vec::from_iter(radii.0[..proposed.len()].iter().map(|radius| f64::from(*radius) + ROUNDING * size));
    let void = deepest_void(&Vec::from_iter(proposed.iter().zip(&radii).map(|(p, r)| (p.0, *r))), is_inside);
    radii.iter().map(|radius| (radius * radius + void).sqrt()).collect()
}

/// Splits each facet until one sphere can take a piece whole.
fn hold_surface(proposed: &[Ball], surface: &Surface<'_>, slack: f32, radii: &mut Row) {
    let row = |of: &dyn Fn(&Ball) -> f64| {
        Row(std::array::from_fn(|i| of(&proposed[i.min(proposed.len() - 1)]) as f32))
    };
    let (centres, wanted) = ([0, 1, 2].map(|axis| row(&|ball| ball.0[axis])), row(&|ball| ball.1));
    let (mut open, padding, used) = (Vec::new(), surface.padding as f32, (1 << proposed.len()) - 1);
    dispatch!(Level::new(), simd => for facet in surface.facets() {
        let mut next = Some(facet);
        while let Some([a, b, c]) = next.take().or_else(|| open.pop()) {
            let mut squares = [splat(simd, 0.0); 3];
            for (squares, corner) in squares.iter_mut().zip([a, b, c]) {
                *squares = (Points::load(simd, &centres) - Points::splat(simd, single(corner))).norm_squared();
            }
            let furthest = squares[0].max(squares[1]).max(squares[2]);
            if less(furthest, signed_square(radii.load(simd) - padding)) & used != 0 {
                continue;
            }
            let (room, mut unavoidable) = (wanted.load(simd) - padding, 0f32);
            for squares in squares {
                unavoidable = unavoidable.max((squares.sqrt() - room).reduce_min());
            }
            let (taker, spare) = greatest(room - furthest.sqrt());
            if -spare <= unavoidable + slack {
                radii.0[taker] = radii.0[taker].max(Row::of(furthest).0[taker].sqrt() + padding);
                continue;
            }
            let longest = Vector::new(a.distance_squared(b), b.distance_squared(c), c.distance_squared(a));
            let [a, b, c] = [[a, b, c], [b, c, a], [c, a, b]][longest.max_position()];
            open.push([a, a.midpoint(b), c]);
            next = Some([a.midpoint(b), b, c]);
        }
    });
}

/// What must be added to every squared radius so that balls which hold a body's surface hold its inside.
///
/// The least of `|x − centre|² − radius²` over the balls is at most zero on the surface. Within the body it
/// can peak only where it is the same for four balls.
fn deepest_void(balls: &[Ball], is_inside: &dyn Fn(Vector) -> bool) -> f64 {
    /// What rounding may make of equal powers, as a share of the squared size.
    const PEAK: f64 = 1e-3;
    let power = |point: Vector, (centre, radius): &Ball| point.distance_squared(*centre) - radius * radius;
    let reach = balls.iter().map(|(centre, radius)| centre.length() + radius).fold(0.0, f64::max);
    let least_power =
        |point: Vector| balls.iter().map(|ball| power(point, ball)).fold(f64::INFINITY, f64::min);
    let mut deepest = 0.0;
    for (i, first) in balls.iter().enumerate() {
        let plane = |ball: &Ball| (ball.0 - first.0, (power(first.0, ball) + first.1 * first.1) / 2.0);
        let planes = Vec::from_iter(balls[..i].iter().map(plane));
        for (j, &(a, p)) in planes.iter().enumerate() {
            for (k, &(b, q)) in planes[..j].iter().enumerate() {
                let (across, blend) = (a.cross(b), a * q - b * p);
                for &(c, r) in &planes[..k] {
                    let point = first.0 + (across * r + c.cross(blend)) / c.dot(across);
                    // A peak is no nearer to any other ball than to its own four.
                    let height = power(point, first);
                    if height > deepest
                        && point.length_squared() <= reach * reach
                        && balls
                            .iter()
                            .all(|ball| power(point, ball) > deepest.max(height - PEAK * reach * reach))
                        && is_inside(point)
                    {
                        deepest = least_power(point);
                    }
                }
            }
        }
    }
    deepest * (1.0 + 1e-6)
}
