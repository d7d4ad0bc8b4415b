//! One robot's legs so far.

use spacetime_core::{State, Trajectory};

use crate::error::Result;
use crate::job::Job;

#[derive(Debug)]
pub(super) struct Route {
    /// One for each goal reached. Each begins once the dwell at the goal before it is over.
    legs: Vec<Trajectory>,
    /// The legs with the dwells between them.
    trajectory: Trajectory,
}

impl Route {
    /// At the start.
    pub fn new(job: &Job) -> Self {
        let start = job.problem.start();
        let trajectory = Trajectory::new([start.t()], [start.q()]).expect("a problem's start is finite");
        Self { legs: Vec::new(), trajectory }
    }

    pub fn of(job: &Job, legs: Vec<Trajectory>) -> Result<Self> {
        match legs.is_empty() {
            true => Ok(Self::new(job)),
            false => Ok(Self { trajectory: joined(&legs, job)?, legs }),
        }
    }

    pub fn legs(&self) -> &[Trajectory] {
        &self.legs
    }

    pub fn trajectory(&self) -> &Trajectory {
        &self.trajectory
    }

    pub fn is_complete(&self, job: &Job) -> bool {
        self.legs.len() == job.stops.len()
    }

    /// When it reaches its latest goal.
    pub fn arrival(&self) -> f64 {
        self.trajectory.end_time()
    }

    /// When it reaches a goal, if it does.
    pub fn reaches(&self, stop: usize) -> Option<f64> {
        self.legs.get(stop).map(Trajectory::end_time)
    }

    /// Where and when the next leg begins.
    pub fn departure(&self, job: &Job) -> State {
        let dwell = self.legs.len().checked_sub(1).map_or(0.0, |stop| job.stops[stop].dwell);
        State::new(end_of(&self.trajectory), self.arrival() + dwell)
    }

    /// For a complete route: when the robot is gone; never, if it holds its goal.
    pub fn gone_at(&self, job: &Job) -> f64 {
        self.arrival() + job.problem.goal().stay()
    }
}

pub(super) fn end_of(trajectory: &Trajectory) -> &[f64] {
    trajectory.motion().knot(trajectory.times().len() - 1)
}

/// One piece after another, standing still in any gap. Each begins where the one before it ends.
pub(super) fn joined(pieces: &[Trajectory], job: &Job) -> Result<Trajectory> {
    let rest = vec![0.0; job.problem.space().dimension()];
    let (mut times, mut positions, mut velocities) = (Vec::new(), Vec::new(), Vec::new());
    for motion in pieces.iter().map(Trajectory::motion) {
        let repeats = usize::from(times.last() == Some(&motion.begin()));
        for (k, t) in motion.times().iter().enumerate().skip(repeats) {
            times.push(*t);
            positions.push(motion.knot(k));
            velocities.push(motion.knot_velocity(k).unwrap_or(&rest));
        }
    }
    let straight = Trajectory::new(times, positions)?;
    Ok(if job.problem.space().max_acceleration().is_some() {
        straight.with_velocities(velocities)?
    } else {
        straight
    })
}
