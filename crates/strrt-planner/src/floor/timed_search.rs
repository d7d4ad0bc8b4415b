//! A* over a lattice's nodes and their safe intervals. A robot goes from rest to rest, to a neighbour or far along its
//! way, and may wait before it leaves.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::PI;

use spacetime_core::Blocked;

use super::cost_to_go::CostToGo;
use super::lattice::{Footprint, Lattice, Place, heading, is_short};
use super::visits::Visits;
use crate::context::Context;
use crate::goals::Goals;
use crate::path::Point;

/// In place of a node: where the robot starts, and the goal.
const START: u32 = u32::MAX;
const GOAL: u32 = u32::MAX - 1;
/// How close to the quickest an edge is made.
const PRECISION: f64 = 1e-2;
/// A way is of use while it may arrive this many times as late as the best plan, as it will be shortened.
const SLACK: f64 = 1.08;
/// A wait lasts at least this share of the time to full speed.
const WAIT_RAMPS: f64 = 0.5;
/// A move that is still blocked after this many waits is put off for as long as the check says.
const PASSING: f64 = 2.5;
/// A long move that is blocked is tried again up to the contact, and for at most this share of its length.
const SHORTER: f64 = 0.7;

/// A move that is yet to be tested. The least comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    rank: Rank,
    /// Of equals, the latest, which is furthest along.
    from: Reverse<u32>,
    to: u32,
    /// The bits of the seconds for which it waits first.
    delay: u32,
    /// Whether a base that could slide turns to face its way, which is narrow.
    faces: bool,
    /// The bits of the seconds to go after it.
    left: u32,
    /// Whether its rank rests on the edge's true duration.
    is_timed: bool,
    /// How many nodes it goes along the way to the goal; 0 for a step to a neighbour.
    passes: u8,
}

/// The bits of two positive numbers of seconds: the arrival that a move promises; and, for those that would be there before
/// the goal opens, the way and the time that are still to be got through.
type Rank = (u32, u32);

#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    Searching,
    Found,
    /// The standing world leaves no way along the lattice.
    WalledOff,
    Exhausted,
}

pub struct TimedSearch {
    pub costs: CostToGo,
    goal: Point,
    /// The way that is left counts this many times.
    weight: f64,
    /// The seconds of a wait.
    wait: f64,
    /// The least that a move loses in speeding up and stopping.
    ramps: f64,
    /// The nodes next to the start.
    doors: Vec<(u32, Place)>,
    pub visits: Visits,
    /// For each visit, the node from which it follows the way to the goal: its own, or for the start one nearby.
    leads: Vec<u32>,
    open: BinaryHeap<Reverse<Move>>,
    /// When the move at hand leaves, and where it ends.
    leaves: f64,
    end: Point,
}

/// What a search works on.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub lattice: &'a Lattice,
    pub robot: &'a Footprint,
}

/// Of seconds that are not negative, in their order.
fn bits(seconds: f64) -> u32 {
    (seconds as f32).to_bits()
}

fn seconds(bits: u32) -> f64 {
    f32::from_bits(bits).into()
}

pub fn place_of(q: &[f64]) -> Place {
    [q[0], q[1]]
}

impl TimedSearch {
    /// `goal` is at the earliest time worth trying.
    pub fn new(cx: &Context<'_>, ground: Ground<'_>, costs: CostToGo, goal: Point, weight: f64) -> Self {
        let (leads, open, leaves, end) = Default::default();
        let doors = ground.lattice.near(ground.robot, place_of(&cx.task.start.q));
        let ramps = WAIT_RAMPS * cx.task.edges.ramp_time();
        let wait = ground.lattice.step_time().max(ramps);
        Self { costs, goal, weight, wait, ramps, doors, visits: Visits::new(wait), leads, open, leaves, end }
    }

    /// Settles one node's cost to go while the start's is not known, and afterwards tests one move.
    pub fn step(&mut self, cx: &mut Context<'_>, goals: &Goals, ground: Ground<'_>) -> Progress {
        if self.visits.is_empty() {
            if self.doors.iter().all(|(node, _)| self.costs.known(*node).is_none()) {
                let goes_on = !self.doors.is_empty() && self.costs.advance(ground.lattice, ground.robot);
                return if goes_on { Progress::Searching } else { Progress::WalledOff };
            }
            self.end.set(cx.task.start.knot());
            self.visit(cx, ground, START, 0);
        }
        let Some(Reverse(next)) = self.open.pop() else { return Progress::Exhausted };
        if self.aim(cx, goals, ground, next).is_none() {
            return Progress::Searching;
        }
        let Some(rank) = self.rank(cx, self.end.t, seconds(next.left)) else { return Progress::Searching };
        if let Some(until) = self.visits.covering(cx, next.to, self.end.t) {
            self.put_off(cx, next, until - self.end.t + self.wait);
        } else if !next.is_timed
            && !cx.task.edges.joins_knots()
            && self.open.peek().is_some_and(|best| best.0.rank < rank)
        {
            self.open.push(Reverse(Move { rank, is_timed: true, ..next }));
        } else if let Err(blocked) =
            cx.check_edge(self.visits.knot(next.from.0).at(self.leaves), self.end.knot())
        {
            self.make_do(cx, ground, next, blocked);
        } else if next.to == GOAL && goals.is_safe(cx, &self.end.q, self.end.t) && cx.admits(self.end.knot())
        {
            self.visits.add(GOAL, self.end.knot(), (next.from.0, self.leaves));
            return Progress::Found;
        } else {
            // For the next safe interval.
            self.put_off(cx, next, self.wait);
            if next.to != GOAL {
                self.visit(cx, ground, next.to, next.from.0);
            }
        }
        Progress::Searching
    }

    /// Adds the move at hand again, for this many seconds later. A long one is left to the short ones along it.
    fn put_off(&mut self, cx: &Context<'_>, tried: Move, by: f64) {
        let is_of_use = self.leaves < cx.task.settles_at.max(self.goal.t) && by.is_finite();
        if is_of_use
            && (tried.passes == 0 || tried.to == GOAL)
            && let Some(rank) = self.rank(cx, self.end.t + by, seconds(tried.left))
        {
            let delay = bits(self.leaves + by - self.visits.knot(tried.from.0).t).max(tried.delay + 1);
            self.open.push(Reverse(Move { rank, delay, is_timed: true, ..tried }));
        }
    }

    /// Adds what may work in place of the move at hand, which is blocked.
    fn make_do(&mut self, cx: &Context<'_>, ground: Ground<'_>, failed: Move, blocked: Blocked) {
        let (from, t) = (self.visits.knot(failed.from.0), blocked.time().unwrap_or(self.leaves));
        let is_first_try = failed.delay == 0 && !failed.faces;
        if is_first_try && failed.to != GOAL && from.q.get(2).is_some_and(|yaw| *yaw == self.end.q[2]) {
            self.open.push(Reverse(Move { faces: true, is_timed: false, ..failed }));
        }
        if failed.passes == 0 || failed.to == GOAL {
            cx.last_edge().motion().position(t, &mut self.end.q);
            // Asking costs several tries, and most things soon pass.
            let asks = seconds(failed.delay) > PASSING * self.wait;
            let lasts = if asks { cx.call.validity.blocked_until(&self.end.q, t) - t } else { 0.0 };
            self.put_off(cx, failed, lasts.max(self.wait));
        }
        if is_first_try {
            let share = ((t - self.leaves) / (self.end.t - self.leaves)).min(SHORTER);
            self.add_leap(cx, ground, failed.from.0, (f64::from(failed.passes) * share) as usize);
        }
    }

    /// Makes `next` the move at hand, if the robot can stay until it leaves.
    fn aim(&mut self, cx: &mut Context<'_>, goals: &Goals, ground: Ground<'_>, next: Move) -> Option<()> {
        self.leaves = self.visits.knot(next.from.0).t + seconds(next.delay);
        (next.delay == 0 || self.leaves <= self.visits.safe_until(cx, next.from.0)).then_some(())?;
        let (task, from, end) = (cx.task, self.visits.knot(next.from.0).at(self.leaves), &mut self.end);
        end.set(task.resting(from.q, from.t));
        if next.to == GOAL && task.goal_moves {
            return goals.meet(cx, from, task.goal.latest(), Some(&self.goal.q), end).then_some(());
        } else if next.to == GOAL {
            end.set(self.goal.knot());
        } else {
            let place = ground.lattice.place(ground.robot, next.to)?;
            end.q[..2].copy_from_slice(&place);
            if let Some(range) = task.space.coordinates().get(2) {
                end.q[3..].copy_from_slice(&ground.robot.posture[3..]);
                if next.faces {
                    // Backwards is as narrow as forwards.
                    let turn =
                        (heading(place_of(from.q), place) - from.q[2] + PI / 2.0).rem_euclid(PI) - PI / 2.0;
                    end.q[2] += turn;
                    (turn.abs() > PRECISION && range.contains(end.q[2], 0.0)).then_some(())?;
                }
                task.edges.face(from.q, &mut end.q);
            }
        }
        let duration = cx.least_time(from, end.knot(), f64::INFINITY, PRECISION)?;
        let (duration, opens) = (duration + task.rounding(from.t + duration), end.t);
        // It sets out for a goal that is not open yet just in time, or not from here.
        if opens - duration > self.leaves + self.wait {
            self.leaves = (opens - duration).min(self.visits.safe_until(cx, next.from.0));
            (opens - duration - self.leaves < self.wait).then_some(())?;
        }
        self.end.t = opens.max(self.leaves + duration);
        Some(())
    }

    /// For a robot that has this many seconds to go at `t`, unless that is too late.
    #[inline]
    fn rank(&self, cx: &Context<'_>, t: f64, left: f64) -> Option<Rank> {
        let (start, latest) = (cx.task.start.t, cx.task.goal.latest());
        let is_of_use = t - start + left <= SLACK * (cx.bound().min(latest) - start) && t <= latest;
        let promise = (t + self.weight * left).max(self.goal.t) - start;
        is_of_use.then(|| (bits(promise), bits(left + (self.goal.t - t).max(0.0))))
    }

    /// Takes `end`, and adds the moves from it.
    fn visit(
        &mut self,
        cx: &Context<'_>,
        ground @ Ground { lattice, robot }: Ground<'_>,
        node: u32,
        before: u32,
    ) {
        let (number, here) =
            (self.visits.add(node, self.end.knot(), (before, self.leaves)), place_of(&self.end.q));
        let lead = if node == START {
            let doors = self.doors.clone().into_iter();
            let doors =
                doors.filter_map(|door| Some((door.0, self.add_move(cx, lattice, (number, 0), door)?)));
            doors.min_by(|a, b| a.1.total_cmp(&b.1)).expect("the cost of one is known").0
        } else {
            // Its neighbours have a cost once it is settled.
            while self.costs.known(node).is_none()
                && !cx.is_interrupted()
                && self.costs.advance(lattice, robot)
            {}
            let ahead = self.costs.way_on(node).next();
            for (way, other, there) in
                lattice.around(robot, node, |way, other| is_short(way) || Some(other) == ahead)
            {
                if lattice.is_open(robot, way, (node, here), (other, there)) {
                    self.add_move(cx, lattice, (number, 0), (other, there));
                }
            }
            node
        };
        self.leads.push(lead);
        let sight = self.costs.sight(lattice, robot, lead);
        self.add_leap(cx, ground, number, sight);
    }

    /// Adds the straight move from a visit to the node that is `passes` along its way, or to the goal.
    fn add_leap(
        &mut self,
        cx: &Context<'_>,
        Ground { lattice, robot }: Ground<'_>,
        from: u32,
        passes: usize,
    ) -> Option<()> {
        let (lead, knot) = (self.leads[from as usize], self.visits.knot(from));
        let (seconds, way_on) = (lattice.cost(place_of(knot.q), self.costs.goal), self.costs.way_on(lead));
        let (count, last) = way_on.take(passes).fold((0, lead), |(count, _), node| (count + 1, node));
        if count < passes {
            self.add(cx, (from, passes), GOAL, seconds, 0.0);
        } else if count > 1 {
            self.add_move(cx, lattice, (from, count), (last, lattice.place(robot, last)?));
        }
        Some(())
    }

    /// Adds a move to a node, and tells the seconds to the goal by way of it.
    fn add_move(
        &mut self,
        cx: &Context<'_>,
        lattice: &Lattice,
        from: (u32, usize),
        (to, there): (u32, Place),
    ) -> Option<f64> {
        let (left, seconds) =
            (self.costs.guessed(to)?, lattice.cost(place_of(self.visits.knot(from.0).q), there));
        self.add(cx, from, to, seconds + self.ramps, left);
        Some(seconds + left)
    }

    #[inline]
    fn add(&mut self, cx: &Context<'_>, (from, passes): (u32, usize), to: u32, seconds: f64, left: f64) {
        if let Some(rank) = self.rank(cx, self.visits.knot(from).t + seconds, left) {
            let (left, from, passes) = (bits(left), Reverse(from), passes as u8);
            self.open.push(Reverse(Move {
                rank,
                from,
                to,
                delay: 0,
                faces: false,
                left,
                is_timed: false,
                passes,
            }));
        }
    }
}
