//! The cubic spline through knots whose acceleration is continuous, and zero at both ends.

use crate::pieces::Knot;

/// Sets the velocities of the inner knots, of which there are at least two. The ends fix more than a spline has
/// freedom for, so the knot next to each also moves.
pub(super) fn make_smooth(knots: &mut [Knot]) {
    let (last, spans) = (knots.len() - 1, Vec::from_iter(knots.windows(2).map(|pair| pair[1].t - pair[0].t)));
    // How far a knot moves for a unit of its acceleration.
    let give = |k: usize| match k {
        1 => spans[0].powi(2) / 6.0,
        k if k + 1 == last => spans[k].powi(2) / 6.0,
        _ => 0.0,
    };
    let (mut accelerations, mut uppers) = (vec![0.0; last + 1], vec![0.0; last + 1]);
    for i in 0..knots[0].q.len() {
        knots[1].q[i] = knots[0].q[i] + knots[0].velocity[i] * spans[0];
        knots[last - 1].q[i] = knots[last].q[i] - knots[last].velocity[i] * spans[last - 1];
        let mean = |knots: &[Knot], piece: usize| (knots[piece + 1].q[i] - knots[piece].q[i]) / spans[piece];
        // Equal velocities on both sides of each knot are a tridiagonal system.
        for k in 1..last {
            let (before, after) = (spans[k - 1], spans[k]);
            let lower = before / 6.0 - give(k - 1) / before;
            let pivot =
                (before + after) / 3.0 + give(k) * (1.0 / before + 1.0 / after) - lower * uppers[k - 1];
            uppers[k] = (after / 6.0 - give(k + 1) / after) / pivot;
            accelerations[k] = (mean(knots, k) - mean(knots, k - 1) - lower * accelerations[k - 1]) / pivot;
        }
        for k in (1..last).rev() {
            accelerations[k] -= uppers[k] * accelerations[k + 1];
            knots[k].q[i] += give(k) * accelerations[k];
            knots[k].velocity[i] =
                mean(knots, k) - spans[k] * (2.0 * accelerations[k] + accelerations[k + 1]) / 6.0;
        }
    }
}
