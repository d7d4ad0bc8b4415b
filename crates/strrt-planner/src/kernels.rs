//! Single kernels, for this workspace's micro-benchmarks. Not part of the API.

use spacetime_core::{Space, State};

use crate::neighbours::{Metric, Neighbours, Side};

/// About what the default planner uses among things that move.
const TIME_WEIGHT: f64 = 0.25;

/// The default planner's search for the nearest of `states` that can reach a query.
pub fn nearest(
    space: &Space,
    states: &[State],
    is_scalar: bool,
) -> impl FnMut(&State) -> Option<u32> + use<> {
    let mut index = Neighbours::new(
        space,
        &Metric::of_travel(space, std::iter::repeat(1.0), TIME_WEIGHT),
        (&vec![0.0; space.dimension()], 0.0),
    );
    if is_scalar {
        index.level = fearless_simd::Level::fallback();
    }
    states.iter().zip(0..).for_each(|(state, node)| index.insert(node, state.q(), state.t()));
    move |query| index.nearest(query.q(), query.t(), Side::Before)
}
