//! What calming lowers: a plan's motion, its pulses, its unevenness and its nearness to other things, all in seconds
//! of travel.

use std::ops::Range;

use super::Crowding;
use crate::edges::easing::Cubic;
use crate::improve::effort::Effort;
use crate::path::{Knot, Path};
use crate::random::Random;
use crate::task::Task;

/// A plan has time to spare if it takes this many times as long as its way needs.
const SLACK: f64 = 1.3;
/// Knots and pulses are priced by the plan's duration, up to this many times what its way needs.
const LONGEST: f64 = 2.0;
/// What a change from no acceleration to the limit costs, as a share of that time.
const PULSE: f64 = 0.01;
/// A robot moves evenly if its mean speed, waits aside, is this share of its greatest. A cubic has two thirds.
const EVEN: f64 = 0.55;
/// What each unit that is lacking there costs, as a share of the motion at first.
const UNEVENNESS: f64 = 1.5;
/// Nearness is judged in this many equal cells of time. Grazing in one costs this share of the motion at first.
const CELLS: usize = 32;
const GRAZING: f64 = 0.15;
/// The motion may grow to this many times what it was.
const MOST_MOTION: f64 = 1.35;
/// The shares of the motion that a change must save to be made, and to be worth going on for.
const LEAST_SAVING: f64 = 1e-5;
const WORTHWHILE: f64 = 3e-3;

#[derive(Clone, Copy, Default)]
pub struct Rating {
    /// All but the nearness.
    own: f64,
    unevenness: f64,
    cells: [f64; CELLS],
}

impl Rating {
    fn total(&self) -> f64 {
        self.own + self.cells.iter().sum::<f64>()
    }
}

pub struct Unrest<'a> {
    /// `None` for a plan with no time to spare.
    crowding: Option<Crowding<'a>>,
    /// The plan's start time, and the length of a cell.
    grid: (f64, f64),
    /// Of the plan at first: the seconds that its way takes at full speed, and its motion.
    way: f64,
    motion: f64,
    /// See [`LONGEST`].
    seconds: f64,
    present: Rating,
}

impl<'a> Unrest<'a> {
    pub fn new(task: &Task, path: &Path, crowding: Crowding<'a>) -> Self {
        let (begin, end) = (path.times[0], path.arrival());
        let way = path.pieces().map(|(from, to)| task.straight_time(from.q, to.q)).sum::<f64>();
        let needed = way + task.edges.ramp_time();
        let crowding = (way > 0.0 && end - begin > SLACK * needed).then_some(crowding);
        let seconds = (end - begin).min(LONGEST * needed);
        let (grid, motion) =
            ((begin, (end - begin) / CELLS as f64), Effort::of_motion().measure(task, path, seconds));
        let mut unrest = Self { crowding, grid, way, motion, seconds, present: Rating::default() };
        unrest.present = unrest.measure(task, path, motion);
        unrest.present.cells = std::array::from_fn(|cell| unrest.of_cell(path, cell));
        unrest
    }

    pub fn has_slack(&self) -> bool {
        self.crowding.is_some()
    }

    pub fn is_uneven(&self) -> bool {
        self.present.unevenness > 0.0
    }

    pub fn way(&self) -> f64 {
        self.way
    }

    /// A time at which the plan is near something, the nearer the likelier.
    pub fn crowded_time(&self, random: &mut Random) -> Option<f64> {
        let cells = Some(&self.present.cells).filter(|cells| cells.iter().any(|cost| *cost > 0.0))?;
        Some(self.grid.0 + self.grid.1 * (random.weighted(cells) as f64 + random.unit()))
    }

    /// The rating of the plan with a span changed, as if that kept well clear, if that is a gain.
    pub fn rate(&self, task: &Task, path: &Path, span: (f64, f64)) -> Option<Rating> {
        let motion = Effort::of_motion().measure(task, path, self.seconds);
        let mut rating = self.measure(task, path, motion);
        rating.cells[self.cells(span)].fill(0.0);
        (motion <= MOST_MOTION * self.motion && self.is_gain(&rating)).then_some(rating)
    }

    /// Completes that rating, if it stays a gain.
    pub fn add_crowding(&self, rating: &mut Rating, path: &Path, span: (f64, f64)) -> Option<()> {
        self.cells(span).try_for_each(|cell| {
            rating.cells[cell] = self.of_cell(path, cell);
            self.is_gain(rating).then_some(())
        })
    }

    /// Makes `rating` that of the plan, and tells whether it gained enough to go on for.
    pub fn accept(&mut self, rating: Rating) -> bool {
        std::mem::replace(&mut self.present, rating).total() - rating.total() > WORTHWHILE * self.motion
    }

    fn is_gain(&self, rating: &Rating) -> bool {
        rating.total() < self.present.total() - LEAST_SAVING * self.motion
    }

    fn cells(&self, (from, to): (f64, f64)) -> Range<usize> {
        let [from, to] = [from, to].map(|t| (t - self.grid.0) / self.grid.1);
        (from as usize).min(CELLS)..(to.ceil() as usize).min(CELLS)
    }

    fn of_cell(&self, path: &Path, cell: usize) -> f64 {
        let [from, to] = [cell, cell + 1].map(|k| (self.grid.0 + self.grid.1 * k as f64).min(path.arrival()));
        let crowding = self.crowding.map_or(0.0, |of| of(path.motion().during(from, to)));
        GRAZING * self.motion * crowding
    }

    fn measure(&self, task: &Task, path: &Path, motion: f64) -> Rating {
        let (mut moving, mut top) = (0.0, 0.0f64);
        for (from, to) in path.pieces().filter(|(from, to)| from.q != to.q && self.has_slack()) {
            (moving, top) = (moving + (to.t - from.t), top.max(top_speed(task, from, to)));
        }
        let lack = if top > 0.0 { (EVEN - self.way / (moving * top)).max(0.0) } else { 0.0 };
        let unevenness = UNEVENNESS * self.motion * lack;
        Rating {
            own: motion + PULSE * self.seconds * pulses(task, path) + unevenness,
            unevenness,
            ..self.present
        }
    }
}

/// About the greatest share of the velocity limits in a piece.
fn top_speed(task: &Task, from: Knot<'_>, to: Knot<'_>) -> f64 {
    let middle = (0..from.v.len()).map(|i| Cubic::new(from, to, i).at((to.t - from.t) / 2.0).1);
    let mean = task.straight_time(from.q, to.q) / (to.t - from.t);
    mean.max(task.space.time_for(middle)).max(task.space.time_for(to.v.iter().copied()))
}

/// The sum of all changes of acceleration, as shares of the limits.
fn pulses(task: &Task, path: &Path) -> f64 {
    let of_coordinate = |(i, limit): (usize, &f64)| {
        let accelerations =
            path.pieces().flat_map(|(from, to)| Cubic::new(from, to, i).accelerations).chain([0.0]);
        accelerations.fold((0.0, 0.0), |(last, sum), a| (a, sum + f64::abs(a - last))).1 / limit
    };
    task.space.max_acceleration().unwrap_or_default().iter().enumerate().map(of_coordinate).sum()
}
