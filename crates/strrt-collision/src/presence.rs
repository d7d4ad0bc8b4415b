use crate::Error;

/// The spans of time in which something exists: closed, apart from each other and in order.
#[derive(Clone, Debug)]
pub struct Presence(Vec<(f64, f64)>);

impl Presence {
    pub fn until(end: f64) -> Self {
        Self(vec![(f64::NEG_INFINITY, end)])
    }

    pub fn always() -> Self {
        Self::until(f64::INFINITY)
    }

    /// The spans may overlap and come in any order.
    pub fn new(spans: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        let mut spans: Vec<_> = spans.into_iter().collect();
        for (i, &(from, to)) in spans.iter().enumerate() {
            if let Some(far) = [from, to].into_iter().find(|t| t.is_finite() && t.abs() > 1e30) {
                return Err(Error::value(
                    format!("active[{i}]"),
                    format!("{far:e} is too large a time; leave that end open"),
                ));
            }
            if !(from <= to && from < f64::INFINITY && to > f64::NEG_INFINITY) {
                return Err(Error::value(
                    format!("active[{i}]"),
                    format!("{from} to {to} is not a span of time"),
                ));
            }
        }
        spans.sort_by(|a, b| a.0.total_cmp(&b.0));
        spans.dedup_by(|later, kept| {
            let joins = later.0 <= kept.1;
            kept.1 = if joins { kept.1.max(later.1) } else { kept.1 };
            joins
        });
        Ok(Self(spans))
    }

    /// What is left of it between two times.
    pub fn during(&self, from: f64, to: f64) -> Result<Self, Error> {
        Self::new([(from, to)])?;
        Ok(Self(self.within(from, to).collect()))
    }

    pub fn spans(&self) -> &[(f64, f64)] {
        &self.0
    }

    #[inline]
    pub fn is_always(&self) -> bool {
        self.0 == ALWAYS
    }

    /// The parts of `from..=to` in which it exists.
    #[inline]
    pub fn within(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
        within(&self.0, from, to)
    }

    /// The end of the span that holds `t`, if one does.
    pub fn lasts_until(&self, t: f64) -> Option<f64> {
        self.within(t, f64::INFINITY).next().filter(|span| span.0 == t).map(|span| span.1)
    }

    /// The time from which something with this presence that stops moving at `stops` never changes.
    pub fn settles_at(&self, stops: f64) -> f64 {
        match self.0.last() {
            Some(&(from, f64::INFINITY)) => from.max(stops),
            Some(&(_, to)) => to.next_up(),
            None => f64::NEG_INFINITY,
        }
    }
}

pub const ALWAYS: [(f64, f64); 1] = [(f64::NEG_INFINITY, f64::INFINITY)];

/// The parts of `from..=to` that lie in some spans, which are apart and in order.
#[inline]
pub fn within(spans: &[(f64, f64)], from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let later = &spans[spans.partition_point(|span| span.1 < from)..];
    later.iter().take_while(move |span| span.0 <= to).map(move |span| (span.0.max(from), span.1.min(to)))
}

/// When a trajectory stops; minus infinity if it is a single place.
pub fn stops_at(trajectory: &spacetime_core::Trajectory) -> f64 {
    if trajectory.times().len() > 1 { trajectory.end_time() } else { f64::NEG_INFINITY }
}

/// The time up to which a motion stays as it is at `t`; `differ` compares two knots beyond position.
pub fn rests_until(motion: spacetime_core::Motion<'_>, t: f64, differ: impl Fn(usize, usize) -> bool) -> f64 {
    let times = motion.times();
    let first = times.partition_point(|time| *time <= t).max(1);
    let moves = |k: &usize| !motion.is_linear() || motion.knot(k - 1) != motion.knot(*k) || differ(k - 1, *k);
    (first..times.len()).find(moves).map_or(f64::INFINITY, |k| times[k - 1].max(t))
}
