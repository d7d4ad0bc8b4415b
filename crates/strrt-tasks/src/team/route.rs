//! One robot's legs so far.

use std::sync::Arc;

use nalgebra::Isometry3;
use spacetime_core::{Space, Trajectory};

use crate::error::Result;
use crate::handling::arrival::Choice;
use crate::handling::visit::Visit;
use crate::job::Job;
use crate::pieces::{Knot, effort, joined};
use crate::work::Marks;

/// The motion from where one goal is left to where the next one is.
#[derive(Clone, Debug)]
pub(crate) struct Leg {
    /// Up to the goal, or to where its visit begins.
    pub way: Trajectory,
    pub visit: Option<(Arc<Choice>, Trajectory)>,
    pub marks: Marks,
    /// As [`effort`] counts it.
    pub motion: f64,
}

impl Leg {
    pub fn plain(way: Trajectory, dwell: f64, space: &Space) -> Self {
        Self { marks: Marks::plain(way.end_time(), dwell), motion: motion(&way, space), visit: None, way }
    }

    pub fn visiting(
        way: Trajectory,
        choice: Arc<Choice>,
        Visit { trajectory, marks }: Visit,
        space: &Space,
    ) -> Self {
        Self {
            motion: motion(&way, space) + motion(&trajectory, space),
            visit: Some((choice, trajectory)),
            marks,
            way,
        }
    }

    /// What is left of it at a time on its way.
    pub fn after(&self, t: f64, space: &Space) -> Result<Self> {
        let way = self.way.cut(t, f64::INFINITY)?;
        let left = motion(&way, space) + self.visit.as_ref().map_or(0.0, |visit| motion(&visit.1, space));
        Ok(Self { way, visit: self.visit.clone(), marks: self.marks, motion: left })
    }

    /// The record of a leg that has reached its goal, and is broken off at `t` if it is not over by then.
    pub fn over_by(&self, t: f64) -> Result<Self> {
        let last = self.visit.as_ref().map_or(&self.way, |visit| &visit.1);
        let marks = Marks { leaves: self.marks.leaves.min(t), ..self.marks };
        Ok(Self { way: last.cut(t, t)?, visit: None, marks, motion: self.motion })
    }

    pub fn pieces(&self) -> impl Iterator<Item = &Trajectory> {
        std::iter::once(&self.way).chain(self.visit.as_ref().map(|visit| &visit.1))
    }

    /// When its motion ends.
    pub fn end_time(&self) -> f64 {
        self.visit.as_ref().map_or(&self.way, |visit| &visit.1).end_time()
    }
}

fn motion(piece: &Trajectory, space: &Space) -> f64 {
    piece.positions().zip(piece.positions().skip(1)).map(|(a, b)| effort(space, a, b)).sum()
}

#[derive(Debug)]
pub(crate) struct Route {
    /// One for each goal reached, and its marks once more.
    legs: Vec<Arc<Leg>>,
    marks: Vec<Marks>,
    /// The legs with the dwells between them.
    trajectory: Trajectory,
    commitment: Option<Arc<Commitment>>,
}

/// What a robot that is under way can no longer change.
#[derive(Debug)]
pub(crate) struct Commitment {
    /// Its motion from a moment ago until it is free to leave. This stands in for its first legs.
    pub motion: Trajectory,
    /// One for each of those legs: where its part has come to lie or to be held, once that is past.
    pub seats: Vec<Option<Isometry3<f64>>>,
}

impl Route {
    /// At the start.
    pub fn new(job: &Job) -> Self {
        let start = job.problem.start();
        let trajectory = Trajectory::new([start.t()], [start.q()]).expect("a problem's start is finite");
        Self { legs: Vec::new(), marks: Vec::new(), trajectory, commitment: None }
    }

    /// At the end of a commitment, which covers `legs`.
    pub fn committed(legs: Vec<Arc<Leg>>, commitment: Commitment) -> Self {
        let (marks, trajectory) = (legs.iter().map(|leg| leg.marks).collect(), commitment.motion.clone());
        Self { legs, marks, trajectory, commitment: Some(Arc::new(commitment)) }
    }

    /// For each leg that is committed, as in [`Commitment::seats`].
    pub fn seats(&self) -> &[Option<Isometry3<f64>>] {
        self.commitment.as_ref().map_or(&[], |commitment| &commitment.seats)
    }

    /// How many legs are committed.
    pub fn fixed(&self) -> usize {
        self.seats().len()
    }

    /// The same commitment with other legs, which begin with those that it covers.
    pub fn with_legs(&self, job: &Job, legs: Vec<Arc<Leg>>) -> Result<Self> {
        if legs.is_empty() && self.commitment.is_none() {
            return Ok(Self::new(job));
        }
        let committed = self.commitment.iter().map(|commitment| &commitment.motion);
        let pieces = committed.chain(legs[self.fixed()..].iter().flat_map(|leg| leg.pieces()));
        let (trajectory, commitment) = (joined(pieces, job.problem.space())?, self.commitment.clone());
        Ok(Self { marks: legs.iter().map(|leg| leg.marks).collect(), legs, trajectory, commitment })
    }

    pub fn legs(&self) -> &[Arc<Leg>] {
        &self.legs
    }

    pub fn marks(&self) -> &[Marks] {
        &self.marks
    }

    pub fn trajectory(&self) -> &Trajectory {
        &self.trajectory
    }

    pub fn is_complete(&self, job: &Job) -> bool {
        self.legs.len() == job.stops.len()
    }

    /// When its latest leg ends.
    pub fn arrival(&self) -> f64 {
        self.trajectory.end_time()
    }

    pub fn motion(&self) -> f64 {
        self.legs.iter().map(|leg| leg.motion).sum()
    }

    /// When it reaches a goal, if it does.
    pub fn reaches(&self, stop: usize) -> Option<f64> {
        self.marks.get(stop).map(|marks| marks.arrives)
    }

    /// When the next leg begins.
    pub fn departs(&self) -> f64 {
        self.marks.last().map_or(self.arrival(), |marks| marks.leaves.max(self.arrival()))
    }

    pub fn departure(&self, job: &Job) -> Knot {
        if self.legs.len() == self.fixed() {
            Knot { t: self.departs(), ..job.end_of(&self.trajectory) }
        } else {
            Knot { t: self.departs(), ..Knot::last(&self.trajectory) }
        }
    }

    /// For a complete route: when the robot is gone; never, if it holds its goal.
    pub fn gone_at(&self, job: &Job) -> f64 {
        job.gone_at(self.marks.last().map_or(self.arrival(), |marks| marks.arrives), self.arrival())
    }
}
