//! The limit on the Euclidean speed, along cubic pieces.

use spacetime_core::Ramp;

use super::axis::Axis;
use crate::edges::blend::SHORTEST_PIECE;
use crate::edges::lines::SLACK;

/// A piece that is still in doubt after this many halvings counts as too fast.
const MOST_HALVINGS: usize = 8;

/// Whether the pieces that end at `times` keep `limit`; `state` gives a coordinate's way, velocity and
/// acceleration. A first edge that begins too fast, or bound to become so, may only shed that excess.
pub fn keeps_speed(
    axes: &[Axis],
    (limit, is_first): (f64, bool),
    times: impl Iterator<Item = f64>,
    state: impl Fn(usize, f64) -> [f64; 3],
) -> bool {
    let (mut begin, mut allowed) = (0.0, if is_first { f64::INFINITY } else { limit * limit });
    times.into_iter().all(|end| {
        // The squared speed is a quartic; these are its Bernstein coefficients.
        let (mut quartic, mut inherited) = ([0.0; 5], 0.0);
        for (i, axis) in axes.iter().enumerate() {
            let ([_, first, a], [_, last, _]) = (state(i, begin), state(i, end));
            let middle = first + a * (end - begin) / 2.0;
            let terms = [
                first * first,
                first * middle,
                (2.0 * middle * middle + first * last) / 3.0,
                middle * last,
                last * last,
            ];
            quartic.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
            let coming = first + Ramp::coasting(a, axis.max_jerk) + a * SHORTEST_PIECE / 4.0;
            inherited += f64::max(first * first, coming * coming);
        }
        (begin, allowed) = (end, allowed.min(inherited.max(limit * limit)));
        stays_below(quartic, allowed * (1.0 + SLACK), MOST_HALVINGS)
    })
}

fn stays_below(mut quartic: [f64; 5], limit: f64, halvings: usize) -> bool {
    if quartic.iter().all(|value| *value <= limit) {
        return true;
    } else if halvings == 0 || quartic[0].max(quartic[4]) > limit {
        return false;
    }
    // De Casteljau's scheme leaves the second half in place.
    let first = std::array::from_fn(|round| {
        let value = quartic[0];
        (0..4 - round).for_each(|k| quartic[k] = quartic[k].midpoint(quartic[k + 1]));
        value
    });
    [first, quartic].into_iter().all(|half| stays_below(half, limit, halvings - 1))
}
