//! Whether a motion keeps more distance than it must, for a planner that has time to spare.

use spacetime_core::Motion;

use crate::leaving::Prover;

/// The most pairs that are looked for at each end of a way.
const MOST_PAIRS: usize = 64;

/// A test of the parts of `way` by `wider`. It leaves out the pairs that fail at both of the way's ends, such as an
/// arm's shoulder and the table that it stands on: they would hide all others.
pub(crate) fn keeps_clear<P: Prover>(wider: P, way: Motion<'_>) -> impl Fn(Motion<'_>) -> bool + use<P> {
    let [mut waived, at_end] = [way.begin(), way.end()].map(|t| {
        let mut pairs = Vec::new();
        while let Some((_, Some(pair))) =
            wider.any_hit(way.during(t, t), &pairs).filter(|_| pairs.len() < MOST_PAIRS)
        {
            pairs.push(pair);
        }
        pairs
    });
    waived.retain(|pair| at_end.contains(pair));
    move |motion| wider.any_hit(motion, &waived).is_none()
}
