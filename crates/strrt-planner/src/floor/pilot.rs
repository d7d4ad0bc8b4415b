//! When one thread searches the floor, to which goal, and on which lattice.

use std::fmt;
use std::sync::Arc;

use super::cost_to_go::CostToGo;
use super::shared::Floor;
use super::timed_search::{Ground, Progress, TimedSearch, place_of};
use crate::context::Context;
use crate::goals::Goals;
use crate::path::{Path, Point};

/// The iterations that the trees have to themselves, unless the floor has served before.
const HEAD_START: u64 = 300;
/// From then on the floor gets this many iterations for each of theirs; or these, if it has served.
const SHARE: u64 = 1;
const SERVED_SHARE: u64 = 12;
/// The steps of a search that count as one iteration.
const STEPS: usize = 16;
/// A search gives up after this many iterations, which bounds its memory.
const PATIENCE: u64 = 1 << 17;
/// The next waits for this many calls, doubled for each that has ended.
const PAUSE: u64 = 4;
/// The range of weights on the way that is left: where a move takes as long as the lattice says; and where the robot
/// also has to speed up, stop or turn.
const WEIGHTS: (f64, f64) = (1.0, 1.3);
const STOPPING_WEIGHTS: (f64, f64) = (1.2, 2.0);
/// The weight in a call that is for any plan, as soon as can be.
const HASTY_WEIGHT: f64 = 2.0;

pub struct Pilot {
    floor: Arc<Floor>,
    level: usize,
    /// The lattices below this level have no way to the goal, whatever moves.
    least_level: usize,
    /// With the iterations that it has had.
    search: Option<(TimedSearch, u64)>,
    /// How many searches have ended, and how many calls are skipped before the next.
    ended: u32,
    pause: u64,
    pub path: Path,
}

impl Pilot {
    pub fn new(floor: Arc<Floor>) -> Self {
        Self {
            level: floor.first_level(),
            least_level: floor.first_level(),
            floor,
            search: None,
            ended: 0,
            pause: 0,
            path: Path::default(),
        }
    }

    /// The floor's turn after one of the trees' iterations, of which there have been `tries`. True if `path` is a
    /// first plan.
    pub fn seek_first(&mut self, cx: &mut Context<'_>, goals: &mut Goals, tries: u64) -> bool {
        let iterations = match self.floor.has_served() {
            true => SERVED_SHARE,
            false if tries >= HEAD_START => SHARE,
            false => return false,
        };
        let is_found = self.seek(cx, goals, iterations);
        if is_found {
            self.floor.note_first_plan(self.least_level);
        }
        is_found
    }

    /// Goes on for some iterations. True if `path` is a plan, which need not be the best.
    pub fn seek(&mut self, cx: &mut Context<'_>, goals: &mut Goals, iterations: u64) -> bool {
        if self.pause > 0 {
            self.pause -= 1;
            return false;
        }
        let floor = self.floor.clone();
        let Some((lattice, robot)) = floor.lattice(self.level) else {
            // No lattice is finer, but another goal or more patience may help.
            (self.level, self.least_level) = (floor.first_level(), floor.first_level());
            self.end();
            return false;
        };
        let ground = Ground { lattice, robot };
        if self.search.is_none() {
            self.search = self.begin(cx, goals, ground).map(|search| (search, 0));
        }
        let Some((search, spent)) = &mut self.search else { return false };
        let mut progress = Progress::Searching;
        for _ in 0..iterations {
            if progress == Progress::Searching && cx.next_iteration() {
                let end = (0..STEPS)
                    .map(|_| search.step(cx, goals, ground))
                    .find(|step| *step != Progress::Searching);
                (progress, *spent) = (end.unwrap_or(Progress::Searching), *spent + 1);
            }
        }
        let is_found = progress == Progress::Found && search.visits.write(cx, &mut self.path);
        if progress != Progress::Searching || *spent >= PATIENCE {
            self.end();
            // What the robot cannot get through may be too narrow for this lattice.
            if matches!(progress, Progress::WalledOff | Progress::Exhausted) && cx.bound() == f64::INFINITY {
                self.level += 1;
                self.least_level =
                    if progress == Progress::WalledOff { self.level } else { self.least_level };
            }
        }
        // The next lattice may know a passage that this one misses.
        if is_found && self.level == self.least_level {
            self.level += 1;
        }
        is_found
    }

    /// The first search is for the nearest goal, and later ones for any.
    fn begin(&self, cx: &mut Context<'_>, goals: &mut Goals, ground: Ground<'_>) -> Option<TimedSearch> {
        let (task, mut goal) = (cx.task, Point::default());
        if self.ended > 0 || !goals.nearest(cx, &task.start.q, task.start.t, &mut goal) {
            goal.t = goals.draw(cx, cx.bound(), goals.first_chance(), &mut goal)?.1;
        }
        let (from, to) = (place_of(&task.start.q), place_of(&goal.q));
        let costs = self.floor.take_costs(self.level, to);
        let costs = costs.unwrap_or_else(|| CostToGo::new(ground.lattice, ground.robot, to, from));
        let (least, most) = if task.edges.joins_knots() { WEIGHTS } else { STOPPING_WEIGHTS };
        let wants_any = cx.call.stop.first_solution && task.goal.latest() == f64::INFINITY;
        let weight = if wants_any { HASTY_WEIGHT } else { cx.random.between(least, most) };
        Some(TimedSearch::new(cx, ground, costs, goal, weight))
    }

    /// Searches differ little, so each comes after a longer pause.
    fn end(&mut self) {
        if let Some((search, _)) = self.search.take() {
            self.floor.keep_costs(self.level, search.costs);
        }
        self.ended += 1;
        self.pause = PAUSE << self.ended.min(u32::BITS);
    }
}

impl Drop for Pilot {
    fn drop(&mut self) {
        self.end();
    }
}

impl fmt::Debug for Pilot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pilot").field("level", &self.level).finish_non_exhaustive()
    }
}
