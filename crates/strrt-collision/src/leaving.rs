//! Leaving a start that is inside the clearance: a gap may stay short while it never shrinks.
//!
//! A pair's *gap* is its distance less any margin. It is measured at instants so close together that it provably
//! keeps to the straight line between them. So if no measurement falls below an earlier one, the gap does not.

use std::sync::Arc;

use spacetime_core::{Motion, Validity};

use crate::{Error, Uncertainty};

/// Metres. How closely a gap keeps to the line between two measurements.
pub const STRAIGHT: f64 = 1.5e-5;
/// Metres. How exactly a gap is measured.
pub const PRECISION: f64 = 1e-6;
/// Metres beyond the clearance at which it is regained: further than any dip that is tolerated.
const REGAINED: f64 = 2e-4;
/// A gap of no more metres than this is a contact, which cannot be left.
const TOUCHING: f64 = 1e-4;
/// The factor by which a step grows after one that was straight.
const GROWTH: f64 = 1.4;
/// The shares of a motion at which a quick look measures a gap.
const GLANCES: [f64; 5] = [1.0 / 64.0, 1.0 / 16.0, 0.25, 0.5, 1.0];
/// So that every check ends.
const MOST_STEPS: usize = 200_000;

/// In metres.
#[derive(Clone, Copy)]
struct Tolerance {
    /// How far a measurement may fall below an earlier one, and the last below the first.
    dip: f64,
    loss: f64,
    /// No gap need stay further beyond the clearance than this.
    enough: f64,
}

/// A plan's edges are checked one by one, so none may end worse than it began: dips must not add up.
const PLANNING: Tolerance = Tolerance { dip: STRAIGHT, loss: PRECISION, enough: 1e-4 };
/// A planned motion dips by up to five times [`STRAIGHT`].
const JUDGING: Tolerance = Tolerance { dip: 8e-5, loss: 8e-5, enough: 0.0 };

/// A state from which a robot may leave.
#[derive(Clone, Debug)]
pub struct Start {
    pub robot: String,
    pub q: Vec<f64>,
    pub time: f64,
}

impl Start {
    pub fn new(robot: &str, (q, time): (&[f64], f64), dimension: usize) -> Result<Self, Error> {
        if q.len() != dimension {
            return Err(Error::value("start", format!("has {} values, but needs {dimension}", q.len())));
        } else if let Some(wild) = q.iter().chain([&time]).find(|x| !x.is_finite()) {
            return Err(Error::value("start", format!("{wild} is not finite")));
        }
        Ok(Self { robot: robot.into(), q: q.into(), time })
    }

    /// Takes the place of the same robot's start, if there is one.
    pub fn replace_in(self, starts: &mut Vec<Arc<Self>>) {
        starts.retain(|start| start.robot != self.robot);
        starts.push(Arc::new(self));
    }
}

/// A time of contact, and the pair unless the motion cannot be judged.
pub type Hit<P> = (f64, Option<P>);

/// One pair along one motion.
pub trait Gauge {
    /// A gap up to this many metres beyond the clearance may be a contact to a planner.
    fn band(&self) -> f64;
    fn clearance(&self) -> f64;
    fn uncertainty(&self) -> Uncertainty;
    /// The end of the span in which the other body exists at `t`, if it does.
    fn lasts_until(&self, t: f64) -> Option<f64>;
    /// How far the two bodies together stray from straight lines.
    fn sag(&mut self, span: (f64, f64)) -> f64;
    /// The distance at `t`, or `most` if that is less.
    fn distance(&mut self, t: f64, most: f64) -> f64;
    /// Whether the distance stays within [`STRAIGHT`] of the line between its values at the ends of a span, whose
    /// sag is under half of that. The span begins where the last straight one ended, and its end was just measured.
    fn is_straight(&mut self, span: (f64, f64), distances: [f64; 2]) -> bool;
}

/// A checker's ordinary proof, with some pairs left out.
pub trait Prover: Validity {
    type Pair: Copy + PartialEq;

    /// Some contact, with the margins for planning.
    fn any_hit(&self, motion: Motion<'_>, waived: &[Self::Pair]) -> Option<Hit<Self::Pair>>;
    /// The first contact, with the margins for judging.
    fn first_hit(&self, motion: Motion<'_>, waived: &[Self::Pair]) -> Option<Hit<Self::Pair>>;
    fn gauge<'a>(&'a self, motion: Motion<'a>, pair: Self::Pair) -> impl Gauge;
}

/// The pairs that are inside their clearance at a start.
pub struct Leaving<P> {
    pairs: Vec<P>,
    /// For each, its gap then, and until when the other body stays.
    starts: Vec<(f64, Option<f64>)>,
}

impl<P: Copy + PartialEq> Leaving<P> {
    pub const NONE: Self = Self { pairs: Vec::new(), starts: Vec::new() };

    pub fn new(prover: &impl Prover<Pair = P>, Start { q, time, .. }: &Start) -> Self {
        let (motion, mut leaving) = (Motion::standing(q, *time, *time), Self::NONE);
        while let Some((_, Some(pair))) = prover.any_hit(motion, &leaving.pairs) {
            let mut gauge = prover.gauge(motion, pair);
            let gap = gap_at(&mut gauge, *time);
            if gap <= TOUCHING || gauge.clearance() <= 0.0 {
                break;
            }
            leaving.pairs.push(pair);
            leaving.starts.push((gap, gauge.lasts_until(*time)));
        }
        leaving
    }

    /// Whether a hit of the ordinary proof may be none.
    #[inline]
    pub fn may_excuse(&self, pair: Option<P>) -> bool {
        pair.is_some_and(|pair| self.pairs.contains(&pair))
    }

    /// Some contact or shrinking gap, for planning.
    #[inline]
    pub fn any_hit(&self, prover: &impl Prover<Pair = P>, motion: Motion<'_>) -> Option<Hit<P>> {
        let hit = prover.any_hit(motion, &[])?;
        if !self.may_excuse(hit.1) {
            return Some(hit);
        }
        let walk: Follow = |gauge, span, first| walk(gauge, span, first, PLANNING);
        self.plain_hit(prover, motion).or_else(|| self.hit_by(prover, motion, walk))
    }

    /// A contact or a shrinking gap that a few measurements show. They cost far less than following the gap.
    pub fn plain_hit(&self, prover: &impl Prover<Pair = P>, motion: Motion<'_>) -> Option<Hit<P>> {
        prover.any_hit(motion, &self.pairs).or_else(|| self.hit_by(prover, motion, glance))
    }

    fn hit_by(&self, prover: &impl Prover<Pair = P>, motion: Motion<'_>, follow: Follow) -> Option<Hit<P>> {
        match self.walks(prover, motion, follow).collect() {
            Ok(waivers) => in_stages(motion, waivers, |motion, waived| prover.any_hit(motion, waived)),
            Err(hit) => Some(hit),
        }
    }

    /// The first contact or shrinking gap, for judging.
    pub fn first_hit(&self, prover: &impl Prover<Pair = P>, motion: Motion<'_>) -> Option<Hit<P>> {
        let hit = prover.first_hit(motion, &[])?;
        if !self.may_excuse(hit.1) {
            return Some(hit);
        }
        let walks = Vec::from_iter(
            self.walks(prover, motion, |gauge, span, first| walk(gauge, span, first, JUDGING)),
        );
        let shrinks = walks.iter().filter_map(|walk| walk.err()).min_by(|a, b| a.0.total_cmp(&b.0));
        let waivers =
            walks.iter().zip(&self.pairs).map(|(walk, pair)| walk.unwrap_or((f64::INFINITY, *pair)));
        let before = motion.during(motion.begin(), shrinks.map_or(motion.end(), |hit| hit.0));
        in_stages(before, waivers.collect(), |motion, waived| prover.first_hit(motion, waived)).or(shrinks)
    }

    /// For each pair, the time from which it must keep its clearance; or when its gap has shrunk.
    fn walks(
        &self,
        prover: &impl Prover<Pair = P>,
        motion: Motion<'_>,
        follow: Follow,
    ) -> impl Iterator<Item = Result<(f64, P), Hit<P>>> {
        let (begin, end) = (motion.begin(), motion.last_change(prover.settles_at()));
        self.pairs.iter().zip(&self.starts).map(move |(&pair, &(least, stays))| {
            let mut gauge = prover.gauge(motion, pair);
            // A body that has vanished and come back is met anew.
            let Some(stays) = stays.filter(|stays| gauge.lasts_until(begin) == Some(*stays)) else {
                return Ok((begin, pair));
            };
            let first = gap_at(&mut gauge, begin);
            let gap = if first > gauge.clearance() + gauge.band() {
                Gap::RegainedAt(begin)
            } else if first < least.min(gauge.clearance()) - JUDGING.dip / 2.0 {
                Gap::ShrunkAt(begin)
            } else {
                follow(&mut gauge, (begin, end.min(stays)), first)
            };
            match gap {
                Gap::RegainedAt(time) => Ok((time, pair)),
                Gap::Short => Ok((stays.next_up(), pair)),
                Gap::ShrunkAt(time) => Err((time, Some(pair))),
                Gap::UnprovenAt(time) => Err((time, None)),
            }
        })
    }
}

/// Proves one span after another, each without the pairs that are waived until after it begins.
fn in_stages<P: Copy>(
    motion: Motion<'_>,
    mut waivers: Vec<(f64, P)>,
    prove: impl Fn(Motion<'_>, &[P]) -> Option<Hit<P>>,
) -> Option<Hit<P>> {
    waivers.sort_by(|a, b| a.0.total_cmp(&b.0));
    let ((times, pairs), mut from): ((Vec<_>, Vec<_>), _) = (waivers.into_iter().unzip(), motion.begin());
    while from <= motion.end() && from < f64::INFINITY {
        let ended = times.partition_point(|time| *time <= from);
        let to = times.get(ended).copied().unwrap_or(f64::INFINITY);
        if let Some(hit) = prove(motion.during(from, to.min(motion.end())), &pairs[ended..]) {
            return Some(hit);
        }
        from = to;
    }
    None
}

/// Follows a gap over a span, given its first value, until the clearance is regained.
type Follow = fn(&mut dyn Gauge, (f64, f64), f64) -> Gap;

/// What becomes of a gap.
enum Gap {
    RegainedAt(f64),
    Short,
    ShrunkAt(f64),
    UnprovenAt(f64),
}

/// The gap, exactly unless it is well beyond the clearance.
fn gap_at(gauge: &mut dyn Gauge, t: f64) -> f64 {
    let margin = gauge.uncertainty().margin(t);
    gauge.distance(t, 2.0 * (gauge.clearance().max(0.0) + REGAINED) + margin) - margin
}

/// A [`Follow`] that proves nothing, and finds only what [`walk`] would.
fn glance(gauge: &mut dyn Gauge, (begin, end): (f64, f64), mut best: f64) -> Gap {
    for t in GLANCES.into_iter().filter(|_| begin < end).map(|share| (begin + share * (end - begin)).min(end))
    {
        let gap = gap_at(gauge, t);
        if gap >= gauge.clearance() + 1.5 * REGAINED {
            return Gap::RegainedAt(t);
        } else if gap < best.min(gauge.clearance()) - JUDGING.dip {
            return Gap::ShrunkAt(t);
        }
        best = best.max(gap);
    }
    Gap::Short
}

/// The [`Follow`] that proves.
fn walk(gauge: &mut dyn Gauge, (begin, end): (f64, f64), first: f64, tolerance: Tolerance) -> Gap {
    let (clearance, uncertainty) = (gauge.clearance(), gauge.uncertainty());
    let falls_short = |gap: f64, of: f64, by: f64| gap < of.min(clearance + tolerance.enough) - by;
    let (mut from, mut gap, mut best, mut step) = (begin, first, first, end - begin);
    for _ in 0..MOST_STEPS {
        if gap >= clearance + REGAINED {
            return Gap::RegainedAt(from);
        } else if from == end {
            return if falls_short(gap, first, tolerance.loss) { Gap::ShrunkAt(end) } else { Gap::Short };
        }
        let to = if step < end - from { from + step } else { end };
        if to == from {
            break;
        }
        step = step.min(to - from) / 2.0;
        if gauge.sag((from, to)) + uncertainty.sag(from, to) > STRAIGHT / 2.0 {
            continue;
        }
        let next = gap_at(gauge, to);
        if falls_short(next, best, tolerance.dip) {
            return Gap::ShrunkAt(first_short(gauge, (from, to), |gap| {
                falls_short(gap, best, tolerance.dip)
            }));
        } else if gauge
            .is_straight((from, to), [gap + uncertainty.margin(from), next + uncertainty.margin(to)])
        {
            (step, from, gap, best) = (GROWTH * (to - from), to, next, best.max(next));
        }
    }
    Gap::UnprovenAt(from)
}

/// An early time at which the gap is short, as it is at the end of the span.
fn first_short(gauge: &mut dyn Gauge, (from, mut to): (f64, f64), is_short: impl Fn(f64) -> bool) -> f64 {
    while from < from.midpoint(to) && from.midpoint(to) < to && is_short(gap_at(gauge, from.midpoint(to))) {
        to = from.midpoint(to);
    }
    to
}
