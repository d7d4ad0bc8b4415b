//! How fast a tool can go along a line: the greatest speed at each knot that a pass forwards and one backwards
//! both allow. Progress is counted in whole lines.

use spacetime_core::Space;
use strrt_collision::tool::LinkSpeed;

use super::s_curve::{SCurve, Stage};
use crate::pieces::ticks;

/// The share of an acceleration limit that the bend of a line may take, which leaves the rest to change speed.
const BENDING: f64 = 0.8;

/// What a line asks of the coordinates at one of its evenly spaced knots.
pub(super) struct Demand {
    pub q: Vec<f64>,
    /// Their velocities for a unit of progress in each second, and for keeping up with the carrier.
    pub slope: Vec<f64>,
    pub drift: Vec<f64>,
}

pub(super) struct Pace<'a> {
    pub space: &'a Space,
    pub link_speeds: &'a [LinkSpeed],
    pub demands: &'a [Demand],
}

impl Pace<'_> {
    /// The start and the end of each piece, within the share `ease` of each speed limit, its square of each
    /// acceleration limit and its cube of each jerk limit. At each end the rate is a share of what would be possible
    /// there. `None` if the carrier alone is too fast.
    pub fn stages(&self, ease: f64, ends: [f64; 2]) -> Option<Vec<Stage>> {
        let tops =
            self.demands.iter().map(|demand| self.top_rate(demand, ease)).collect::<Option<Vec<_>>>()?;
        let (count, limits) = (tops.len() - 1, self.space.max_acceleration());
        if let Some((limits, jerks)) = limits.zip(self.space.max_jerk()) {
            // The bend of the line is left to a lesser `ease`.
            let strictest = |limits: &[f64]| {
                let each = self.demands.iter().flat_map(|demand| demand.slope.iter().zip(limits));
                each.map(|(slope, limit)| limit / slope.abs()).fold(f64::INFINITY, f64::min)
            };
            let top = tops.into_iter().fold(f64::INFINITY, f64::min);
            let limits = [top, strictest(limits) * ease.powi(2), strictest(jerks) * ease.powi(3)];
            return limits.iter().all(|limit| limit.is_normal()).then(|| SCurve(limits).stages(ends, count));
        }
        let rates = match limits {
            Some(limits) => self.rates(&tops, limits, ease, ends),
            None => tops,
        };
        let pieces = rates.windows(2).zip(1..).map(|(pair, k)| {
            let mean = if limits.is_some() { pair[0].midpoint(pair[1]) } else { pair[0].min(pair[1]) };
            Stage {
                seconds: ticks(1.0 / (count as f64 * mean)),
                progress: f64::from(k) / count as f64,
                rate: pair[1],
            }
        });
        Some([Stage { seconds: 0.0, progress: 0.0, rate: rates[0] }].into_iter().chain(pieces).collect())
    }

    /// The rate at each knot, where `limits` bound the accelerations.
    fn rates(&self, tops: &[f64], limits: &[f64], ease: f64, ends: [f64; 2]) -> Vec<f64> {
        let limits = Vec::from_iter(limits.iter().map(|limit| limit * ease * ease));
        let (mut squares, last) = (Vec::from_iter(tops.iter().map(|rate| rate * rate)), tops.len() - 1);
        for k in 0..last {
            let bends = self.bends(k, k + 1).zip(&limits).map(|(bend, limit)| BENDING * limit / bend.abs());
            let most = bends.fold(f64::INFINITY, f64::min);
            (squares[k], squares[k + 1]) = (squares[k].min(most), squares[k + 1].min(most));
        }
        for shares in [ends.map(f64::ceil), ends] {
            squares[0] *= shares[0] * shares[0];
            squares[last] *= shares[1] * shares[1];
            for (from, to) in (0..last).map(|k| (k, k + 1)).chain((0..last).rev().map(|k| (k + 1, k))) {
                squares[to] = squares[to].min(self.gained(from, to, squares[from], &limits));
            }
        }
        squares.into_iter().map(f64::sqrt).collect()
    }

    /// The greatest rate that keeps the speed limits at one knot.
    fn top_rate(&self, Demand { q, slope, drift }: &Demand, ease: f64) -> Option<f64> {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let within = |slope: &[f64], drift: &[f64], limit: f64| {
            let (a, b, room) =
                (dot(slope, slope), dot(slope, drift), (ease * limit).powi(2) - dot(drift, drift));
            (room > 0.0)
                .then(|| if limit.is_finite() { room / (b + (b * b + a * room).sqrt()) } else { limit })
        };
        let joints = (0..q.len()).map(|i| within(&slope[i..=i], &drift[i..=i], self.space.max_velocity()[i]));
        let whole = self.space.max_speed().map(|limit| within(slope, drift, limit));
        let links = self.link_speeds.iter().map(|LinkSpeed { tool, limit }| {
            within(tool.velocity(q, slope).as_slice(), tool.velocity(q, drift).as_slice(), *limit)
        });
        joints.chain(whole).chain(links).try_fold(f64::INFINITY, |least, rate| Some(least.min(rate?.abs())))
    }

    /// The change of each slope for a unit of progress, from one knot to a neighbour.
    fn bends(&self, from: usize, to: usize) -> impl Iterator<Item = f64> {
        let steps = (self.demands.len() - 1) as f64;
        self.demands[from].slope.iter().zip(&self.demands[to].slope).map(move |(a, b)| (b - a) * steps)
    }

    /// The greatest squared rate at a knot, from `square` at its neighbour. Slowing down is speeding up in reverse.
    fn gained(&self, from: usize, to: usize, square: f64, limits: &[f64]) -> f64 {
        let step = 1.0 / (self.demands.len() - 1) as f64;
        let each = self.bends(from, to).enumerate().flat_map(|(i, bend)| {
            let gains = [self.demands[from].slope[i], self.demands[to].slope[i] + 2.0 * bend * step];
            gains.map(|gain| (limits[i] - gain.signum() * bend * square).max(0.0) / gain.abs())
        });
        square + 2.0 * step * each.fold(f64::INFINITY, f64::min)
    }
}
