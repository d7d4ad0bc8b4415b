//! A limit on the speed of a link's origin.

use spacetime_core::Motion;

use super::kinematics::Tool;
use super::scan::{Bound, Rigour, Span, State, first_fault, moving_span};

/// The most by which any coordinate changes between the samples for [`LinkSpeed::least_time`].
const SAMPLED_STEP: f64 = 0.2;
const MOST_SAMPLES: f64 = 64.0;
/// What those samples may miss of the top speed.
const MISSED: f64 = 1.005;

/// A limit on the speed of a link's origin.
#[derive(Clone, Debug)]
pub struct LinkSpeed {
    /// The link.
    pub tool: Tool,
    /// In metres a second.
    pub limit: f64,
}

impl LinkSpeed {
    /// A time at which the link is too fast, with its speed then.
    pub fn fault(&self, motion: Motion<'_>, rigour: Rigour) -> Option<(f64, f64)> {
        let fault = first_fault(self, motion, moving_span(motion), rigour)?;
        Some((fault.time, fault.sample * self.limit))
    }

    /// An estimate of the seconds that a move at constant velocity needs; it errs on the long side.
    pub fn least_time(&self, from: &[f64], to: &[f64]) -> f64 {
        let step = Vec::from_iter(from.iter().zip(to).map(|(a, b)| b - a));
        let longest = step.iter().fold(0.0, |most, step| step.abs().max(most));
        let (count, mut q) = ((longest / SAMPLED_STEP).ceil().clamp(2.0, MOST_SAMPLES) as u32, from.to_vec());
        let speeds = (0..=count).map(|k| {
            let share = f64::from(k) / f64::from(count);
            q.iter_mut().zip(from.iter().zip(&step)).for_each(|(q, (from, step))| *q = from + share * step);
            self.tool.velocity(&q, &step).norm()
        });
        MISSED * speeds.fold(0.0, f64::max) / self.limit
    }
}

impl Bound for LinkSpeed {
    type Sample = f64;

    fn sample(&self, state: &State<'_>) -> f64 {
        self.tool.velocity(state.q, state.velocity).norm() / self.limit
    }

    fn value(&self, sample: &f64) -> f64 {
        *sample
    }

    fn between(&self, [a, b]: [&f64; 2], span: &Span<'_>) -> f64 {
        a.max(*b) + span.sag() * self.tool.bends(|i| span.extremes(i)).jerk / self.limit
    }
}
