//! Trajectories as pieces of a longer one.

use spacetime_core::{Space, State, Trajectory};

use crate::error::Result;

/// Less acceleration than this is rounding.
const NO_ACCELERATION: f64 = 1e-8;
/// Durations are multiples of this, so that they are the same when added to a Unix time.
const TICK: f64 = 1.0 / (1 << 20) as f64;
/// No piece is shorter, in seconds: a file's rounding would swamp its acceleration.
pub(crate) const SHORTEST_PIECE: f64 = 1.0 / 1024.0;

/// A duration that a piece may have, no less than `seconds`.
pub(crate) fn ticks(seconds: f64) -> f64 {
    (seconds.max(SHORTEST_PIECE) / TICK).ceil() * TICK
}

/// Where, when and how fast a piece begins or ends.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Knot {
    pub t: f64,
    pub q: Vec<f64>,
    /// It counts only under acceleration limits.
    pub velocity: Vec<f64>,
    /// Empty for none. Under jerk limits only a start or a cut has one: all other pieces meet without.
    pub acceleration: Vec<f64>,
}

impl Knot {
    pub fn resting(q: &[f64], t: f64) -> Self {
        Self { t, q: q.to_vec(), velocity: vec![0.0; q.len()], acceleration: Vec::new() }
    }

    pub fn of(trajectory: &Trajectory, index: usize) -> Self {
        let motion = trajectory.motion();
        let resting = Self::resting(motion.knot(index), motion.times()[index]);
        Self { velocity: motion.knot_velocity(index).map_or(resting.velocity, <[f64]>::to_vec), ..resting }
    }

    pub fn last(trajectory: &Trajectory) -> Self {
        Self::of(trajectory, trajectory.times().len() - 1)
    }

    /// The end of a trajectory that may have been cut short, and so need not end without acceleration.
    pub fn cut_off(trajectory: &Trajectory, space: &Space) -> Self {
        let (end, count) = (Self::last(trajectory), trajectory.times().len());
        let (Some(limits), Some(_), 2..) = (space.max_acceleration(), space.max_jerk(), count) else {
            return end;
        };
        let before = Self::of(trajectory, count - 2);
        let seconds = end.t - before.t;
        let acceleration = limits.iter().enumerate().map(|(i, limit)| {
            let mean = (end.q[i] - before.q[i]) / seconds;
            let found = (2.0 * before.velocity[i] + 4.0 * end.velocity[i] - 6.0 * mean) / seconds;
            if found.abs() < NO_ACCELERATION { 0.0 } else { found.clamp(-limit, *limit) }
        });
        Self { acceleration: acceleration.collect(), ..end }
    }

    pub fn state(&self) -> State {
        State::new(self.q.clone(), self.t)
    }

    pub fn rests(&self) -> bool {
        self.velocity.iter().chain(&self.acceleration).all(|rate| *rate == 0.0)
    }
}

/// Splines under acceleration limits, and straight lines without.
pub(crate) fn through(knots: &[Knot], space: &Space) -> Result<Trajectory> {
    let times = Vec::from_iter(knots.iter().map(|knot| knot.t));
    let straight = Trajectory::new(times, knots.iter().map(|knot| &knot.q))?;
    Ok(match space.max_acceleration() {
        Some(_) => straight.with_velocities(knots.iter().map(|knot| &knot.velocity))?,
        None => straight,
    })
}

pub(crate) fn knots(trajectory: &Trajectory) -> impl Iterator<Item = Knot> {
    (0..trajectory.times().len()).map(|index| Knot::of(trajectory, index))
}

/// One piece after another, standing still in any gap. Each begins where the one before it ends.
pub(crate) fn joined<'a>(
    pieces: impl IntoIterator<Item = &'a Trajectory>,
    space: &Space,
) -> Result<Trajectory> {
    let mut all = Vec::from_iter(pieces.into_iter().flat_map(knots));
    all.dedup_by(|next, before| next.t == before.t);
    through(&all, space)
}

/// `piece`, moved so that it begins exactly at `q` and `t`.
pub(crate) fn moved(piece: &Trajectory, q: &[f64], t: f64, space: &Space) -> Result<Trajectory> {
    let (first, mut all) = (Knot::of(piece, 0), Vec::from_iter(knots(piece)));
    for knot in &mut all {
        knot.t = t + (knot.t - first.t);
        knot.q.iter_mut().zip(q.iter().zip(&first.q)).for_each(|(own, (new, old))| *own += new - old);
    }
    all[0].q.copy_from_slice(q);
    through(&all, space)
}

/// How much motion a straight move is: its length, with each coordinate counted in seconds at top speed.
pub(crate) fn effort(space: &Space, from: &[f64], to: &[f64]) -> f64 {
    let top = space.max_speed().unwrap_or(f64::INFINITY);
    let seconds =
        from.iter().zip(to).zip(space.max_velocity()).map(|((a, b), limit)| (b - a) / limit.min(top));
    seconds.map(|time| time * time).sum::<f64>().sqrt()
}

/// No move between two configurations, with these velocities, is quicker.
pub(crate) fn least_time(
    space: &Space,
    [from, to]: [&[f64]; 2],
    velocities: impl Fn(usize) -> (f64, f64),
) -> f64 {
    let axes = space.max_acceleration().unwrap_or_default().iter().enumerate().map(|(i, limit)| {
        let step = space.coordinates()[i].difference(from[i], to[i]);
        strrt_planner::axis_time(step, velocities(i), space.max_velocity()[i], *limit)
    });
    axes.fold(space.travel_time(from, to), f64::max)
}

/// As [`least_time`], from rest to rest.
pub(crate) fn hop_time(space: &Space, from: &[f64], to: &[f64]) -> f64 {
    least_time(space, [from, to], |_| (0.0, 0.0))
}

/// The motion that comes to rest soonest, whatever is in its way.
pub(crate) fn quickest_stop(from: &Knot, space: &Space) -> Result<Trajectory> {
    let none = vec![0.0; from.q.len()];
    let acceleration = if from.acceleration.is_empty() { &none } else { &from.acceleration };
    Ok(space.quickest_stop(&from.state(), &from.velocity, acceleration)?)
}
