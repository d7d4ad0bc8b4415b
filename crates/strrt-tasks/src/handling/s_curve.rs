//! Progress along a line under a jerk limit: a ramp to one rate, a cruise, and a ramp from it. Progress is counted
//! in whole lines.

use spacetime_core::Ramp;

use crate::pieces::ticks;

/// Halvings in the search for the greatest rate that a line has room for.
const HALVINGS: usize = 24;
/// A phase that is shorter than this share of the one beside it becomes part of that: a spline through inverse
/// kinematics would put all its errors there.
const SLIVER: f64 = 0.125;
/// An end whose rate is within this share of the cruise's gets no ramp.
const SAME_RATE: f64 = 0.02;
/// No piece takes more than this share of the time.
const LONGEST_PIECE: f64 = 0.1;

/// The limits on the rate of progress, its acceleration and its jerk.
pub(super) struct SCurve(pub [f64; 3]);

/// The end of a piece that lasts `seconds`.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub seconds: f64,
    pub progress: f64,
    pub rate: f64,
}

impl SCurve {
    fn ramp(&self, from: f64, to: f64) -> Ramp {
        Ramp::quickest(to - from, 0.0, self.0[1], self.0[2])
    }

    /// The greatest rate, from `least` up, for which ramps from these rates fit on the line.
    fn top(&self, least: f64, ends: &[f64]) -> f64 {
        let fits = |top: f64| ends.iter().map(|end| self.ramp(*end, top).way(*end)).sum::<f64>() <= 1.0;
        let (mut low, mut high) = (least, self.0[0].min((2.0 * self.0[1]).sqrt()).max(least));
        for _ in 0..HALVINGS {
            let middle = low.midpoint(high);
            *(if fits(middle) { &mut low } else { &mut high }) = middle;
        }
        low
    }

    /// The start, which takes no time, and pieces of at most about `1 / count` of the line. At one end the rate may
    /// be a share of the greatest possible.
    pub fn stages(&self, ends: [f64; 2], count: usize) -> Vec<Stage> {
        let ends = ends.map(|share| share * self.top(0.0, &[0.0]));
        let top = self.top(ends[0].max(ends[1]), &ends);
        let ends = ends.map(|end| if end > (1.0 - SAME_RATE) * top { top } else { end });
        let ramps = ends.map(|end| self.ramp(end, top));
        let mut cruise = ((1.0 - ramps[0].way(ends[0]) - ramps[1].way(ends[1])) / top).max(0.0);
        let longest = (LONGEST_PIECE * (ramps[0].duration() + cruise + ramps[1].duration()))
            .min(1.0 / (count as f64 * top));
        let mut phases = ramps.map(|Ramp { phases: [rise, hold, fall], .. }| {
            if hold < SLIVER * rise { [rise + hold, 0.0, fall + hold] } else { [rise, hold, fall] }
        });
        if let Some(ramp) = phases.iter_mut().find(|ramp| cruise < SLIVER * ramp[2]) {
            ramp[2] += std::mem::take(&mut cruise);
        }
        // A phase is a number of pieces, each of whole ticks.
        let cut = |seconds: f64| {
            let pieces = (seconds / longest).ceil();
            (pieces as usize, if pieces > 0.0 { ticks(seconds / pieces) } else { 0.0 })
        };
        let mut stages = vec![Stage { seconds: 0.0, progress: 0.0, rate: ends[0] }];
        let [first, [rise, hold, fall]] = phases;
        for (phases, to) in [(first, top), ([0.0, cruise, 0.0], top), ([fall, hold, rise], ends[1])] {
            let (cuts, Stage { progress, rate, .. }) = (phases.map(cut), stages[stages.len() - 1]);
            let ramp = Ramp::lasting(cuts.map(|(pieces, seconds)| pieces as f64 * seconds), to - rate, 0.0);
            let mut elapsed = 0.0;
            for seconds in cuts.into_iter().flat_map(|(pieces, seconds)| std::iter::repeat_n(seconds, pieces))
            {
                elapsed += seconds;
                let (way, rate) = ramp.after(elapsed, rate);
                stages.push(Stage {
                    seconds,
                    progress: progress + way,
                    rate: if elapsed < ramp.duration() { rate } else { to },
                });
            }
        }
        let whole = stages[stages.len() - 1].progress;
        stages
            .into_iter()
            .map(|stage| Stage { progress: stage.progress / whole, rate: stage.rate / whole, ..stage })
            .collect()
    }
}
