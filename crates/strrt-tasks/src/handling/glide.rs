//! The tool's motion along a line, as knots through inverse kinematics that are proven to keep to it.

use spacetime_core::{Limit, Space};
use strrt_collision::tool::{Anchor, Line, Rigour, Tool, Tracker};

use super::pace::{Demand, Pace};
use super::snag::Trouble;
use super::spline::make_smooth;
use crate::constraints::Constraints;
use crate::pieces::{Knot, SHORTEST_PIECE, through, ticks};

/// The most that the tool moves between knots, at first: metres and radians.
const STEP: [f64; 2] = [0.025, 0.1];
/// The same where only the postures matter.
const STRIDE: [f64; 2] = [0.05, 0.2];
const FEWEST_STEPS: usize = 4;
const MOST_STEPS: usize = 10_000;
/// The share of the speed limits that is tried first, and what is left of it after each miss.
const EASES: [f64; 9] = [0.99, 0.975, 0.95, 0.91, 0.85, 0.75, 0.6, 0.4, 0.2];
/// The share of a line's tolerance that is used. A judge finds the line's ends a little differently.
const ON_THE_LINE: f64 = 0.6;
/// How often the knots may be doubled to keep to the line.
const REFINEMENTS: usize = 4;

fn steps(extent: [f64; 2], step: [f64; 2]) -> usize {
    ((extent[0] / step[0]).max(extent[1] / step[1]).ceil() as usize).clamp(1, MOST_STEPS)
}

/// The seconds, signed as `sense`, in which an anchor moves by up to a stride, or by `metres` if that is more.
pub(super) fn stride(anchor: &Anchor, t: f64, sense: f64, metres: f64) -> f64 {
    let fits = |seconds: f64| {
        let [shift, turn] = anchor.travel(t, t + sense * seconds);
        shift <= metres.max(STRIDE[0]) && turn <= STRIDE[1]
    };
    let longer = std::iter::successors(Some(0.25), |seconds| Some(seconds * 2.0)).take(40);
    let shorter = std::iter::successors(Some(0.125), |seconds| Some(seconds / 2.0)).take(8);
    let found = longer.take_while(|seconds| fits(*seconds)).last();
    sense * found.or_else(|| shorter.into_iter().find(|seconds| fits(*seconds))).unwrap_or(SHORTEST_PIECE)
}

/// Where on the line the tool is to be at the end of a piece that lasts this long, and its rate of progress there.
struct Cue {
    seconds: f64,
    share: f64,
    rate: f64,
}

pub(super) struct Glide<'a> {
    pub tool: &'a Tool,
    pub line: Line,
    pub space: &'a Space,
    pub constraints: &'a Constraints,
}

impl Glide<'_> {
    fn tracker(&self) -> Tracker<'_> {
        Tracker::new(self.tool, self.line.anchor.hold, self.space)
    }

    /// Moves `q` to a share of the line at `t`, from close by.
    fn settle(&self, tracker: &mut Tracker<'_>, q: &mut [f64], share: f64, t: f64) -> Result<(), Trouble> {
        let metres = share * self.line.extent()[0];
        if !tracker.settle(q, &self.line.pose(share, t)) {
            return Err(Trouble::Reach(metres));
        }
        let outside = q.iter().zip(self.space.coordinates()).position(|(q, range)| !range.contains(*q, 0.0));
        outside.map_or(Ok(()), |i| Err(Trouble::Range(i, metres)))
    }

    /// The configuration at the far end, from one near the anchor, with time standing still at `t`.
    pub fn walk(&self, q: &[f64], t: f64) -> Result<Vec<f64>, Trouble> {
        let (mut tracker, mut q, count) = (self.tracker(), q.to_vec(), steps(self.line.extent(), STRIDE));
        (1..=count)
            .try_for_each(|k| self.settle(&mut tracker, &mut q, k as f64 / count as f64, t))
            .map(|()| q)
    }

    /// The configuration at the far end at the time `to`, from the one there at `from`.
    pub fn ride(&self, q: &[f64], from: f64, to: f64) -> Result<Vec<f64>, Trouble> {
        let (mut tracker, mut q, mut t) = (self.tracker(), q.to_vec(), from);
        for _ in 0..MOST_STEPS {
            if t == to {
                return Ok(q);
            }
            let next = t + stride(&self.line.anchor, t, (to - t).signum(), 0.0);
            t = if from < to { next.min(to) } else { next.max(to) };
            self.settle(&mut tracker, &mut q, 1.0, t)?;
        }
        Err(Trouble::Limits)
    }

    /// The state of a tool that is at the far end at `q` and `t`, and moves with it.
    pub fn keeping_up(&self, q: &[f64], t: f64) -> Result<Knot, Trouble> {
        let mut tracker = self.tracker();
        self.settle(&mut tracker, &mut q.to_vec(), 1.0, t)?;
        Ok(Knot { velocity: tracker.velocity(&self.line.drift(t)).collect(), ..Knot::resting(q, t) })
    }

    /// The knots, `start` included, that keep the tool at the anchor for at least this long.
    pub fn stay(&self, start: &Knot, seconds: f64) -> Result<Vec<Knot>, Trouble> {
        let fewest = if self.space.max_jerk().is_some() { FEWEST_STEPS } else { 1 };
        let first = steps(self.line.anchor.travel(start.t, start.t + seconds), STEP).max(fewest);
        for count in (0..=REFINEMENTS).map(|doublings| first << doublings) {
            let cues =
                (0..count).map(|_| Cue { seconds: ticks(seconds / count as f64), share: 0.0, rate: 0.0 });
            let knots = self.follow(start.clone(), cues)?;
            match self.flaw(&knots)? {
                None => return Ok(knots),
                Some(Flaw::Strays) => {}
                Some(Flaw::Hurries(_)) => break,
            }
        }
        Err(Trouble::Limits)
    }

    /// The quickest knots that were found from one end of the line, the share `from`, to the other. At each end
    /// the speed along the line is a share of the greatest possible. `start` has no speed along the line.
    pub fn along(&self, start: &Knot, from: f64, ends: [f64; 2]) -> Result<Vec<Knot>, Trouble> {
        let (first, mut eased) = (steps(self.line.extent(), STEP).max(FEWEST_STEPS), 0);
        for count in (0..=REFINEMENTS).map(|doublings| first << doublings) {
            let (sense, share) = (1.0 - 2.0 * from, |k: usize| (k as f64 / count as f64 - from).abs());
            let demands = self.demands(start, (0..=count).map(share), sense)?;
            let pace =
                Pace { space: self.space, link_speeds: &self.constraints.link_speeds, demands: &demands };
            while let Some(&ease) = EASES.get(eased) {
                let stages = pace.stages(ease, ends).ok_or(Trouble::Limits)?;
                let cues = stages[1..].iter().map(|stage| Cue {
                    seconds: stage.seconds,
                    share: (stage.progress - from).abs(),
                    rate: sense * stage.rate,
                });
                let mut start = start.clone();
                start
                    .velocity
                    .iter_mut()
                    .zip(&demands[0].slope)
                    .for_each(|(v, slope)| *v += slope * stages[0].rate);
                let knots = self.follow(start, cues)?;
                match self.flaw(&knots)? {
                    None => return Ok(knots),
                    Some(Flaw::Strays) => break,
                    Some(Flaw::Hurries(share)) => {
                        let enough =
                            EASES.iter().position(|next| *next <= ease * share).unwrap_or(EASES.len() - 1);
                        eased = enough.max(eased + 1);
                    }
                }
            }
        }
        Err(Trouble::Limits)
    }

    fn demands(
        &self,
        start: &Knot,
        shares: impl Iterator<Item = f64>,
        sense: f64,
    ) -> Result<Vec<Demand>, Trouble> {
        let (mut tracker, mut q, drift) = (self.tracker(), start.q.clone(), self.line.drift(start.t));
        let demand = |share| {
            self.settle(&mut tracker, &mut q, share, start.t)?;
            let slope = tracker.velocity(&(self.line.direction() * sense)).collect();
            Ok(Demand { q: q.clone(), slope, drift: tracker.velocity(&drift).collect() })
        };
        shares.map(demand).collect()
    }

    /// Each piece is as nearly a parabola as the line allows, so that a redundant robot does not jerk.
    fn follow(&self, start: Knot, cues: impl Iterator<Item = Cue>) -> Result<Vec<Knot>, Trouble> {
        let (mut tracker, mut knots) = (self.tracker(), vec![start]);
        for Cue { seconds, share, rate } in cues {
            let before = &knots[knots.len() - 1];
            let mut next = Knot { t: before.t + seconds, ..before.clone() };
            let twist = self.line.drift(next.t) + self.line.direction() * rate;
            let rounds = if self.space.max_acceleration().is_some() { 2 } else { 0 };
            for round in 0..=rounds {
                for i in (0..next.q.len()).filter(|_| round > 0) {
                    next.q[i] = before.q[i] + seconds * before.velocity[i].midpoint(next.velocity[i]);
                }
                self.settle(&mut tracker, &mut next.q, share, next.t)?;
                next.velocity.iter_mut().zip(tracker.velocity(&twist)).for_each(|(own, found)| *own = found);
            }
            knots.push(next);
        }
        if self.space.max_jerk().is_some() {
            make_smooth(&mut knots);
        }
        Ok(knots)
    }

    fn flaw(&self, knots: &[Knot]) -> Result<Option<Flaw>, Trouble> {
        let curve = through(knots, self.space).map_err(|_| Trouble::Limits)?;
        if let Some(excess) = self.space.first_violation(&curve, 0.0) {
            let share = excess.allowed / excess.value;
            return Ok(Some(match excess.limit {
                Limit::Position(_) => Flaw::Strays,
                Limit::Acceleration(_) => Flaw::Hurries(share.sqrt()),
                Limit::Jerk(_) => Flaw::Hurries(share.cbrt()),
                _ => Flaw::Hurries(share),
            }));
        }
        if self.line.fault(self.tool, curve.motion(), Rigour::PLANNING.scaled(ON_THE_LINE)).is_some() {
            return Ok(Some(Flaw::Strays));
        }
        Ok(self.constraints.speeds(curve.motion()).map(|_| Flaw::Hurries(1.0)))
    }
}

/// What another try can mend.
enum Flaw {
    /// It needs more knots.
    Strays,
    /// It needs to be slower: at most this share of its speed.
    Hurries(f64),
}
