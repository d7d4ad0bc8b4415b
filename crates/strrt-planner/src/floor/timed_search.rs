//! A* over a lattice's nodes and times. A robot goes from rest to rest: to a neighbour, far along its way, or nowhere.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::f64::consts::PI;
use std::hash::BuildHasherDefault;

use spacetime_core::{Blocked, Motion};

use super::cost_to_go::CostToGo;
use super::lattice::{Footprint, Lattice, Place, heading, is_short};
use crate::cell::Cell;
use crate::context::Context;
use crate::goals::Goals;
use crate::path::{Path, Point};

/// In place of a node: where the robot starts, and the goal.
const START: u32 = u32::MAX;
const GOAL: u32 = u32::MAX - 1;
/// How close to the quickest an edge is made.
const PRECISION: f64 = 1e-2;
/// A way is of use while it may arrive this many times as late as the best plan, as it will be shortened.
const SLACK: f64 = 1.08;
/// A wait lasts at least this share of the time to full speed.
const WAIT_RAMPS: f64 = 0.5;
/// A robot with this many waits in hand does not make for its goal yet. It may wait for this share of them at once.
const EARLY: f64 = 4.0;
const LONG_WAIT: f64 = 0.5;
/// A long move that is blocked is tried again up to the contact, and for at most this share of its length.
const SHORTER: f64 = 0.7;

/// A state that the robot can be in: its knot in [`TimedSearch::knots`] has the same number.
struct Visit {
    before: u32,
    /// The node from which it follows the way to the goal: its own, or for the start one nearby.
    lead: u32,
}

/// A move that is yet to be tested. The least comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    rank: Rank,
    /// Of equals, the latest, which is furthest along.
    from: Reverse<u32>,
    to: u32,
    manner: Manner,
    /// The bits of the seconds to go after it.
    left: u32,
    /// Whether its rank rests on the edge's true duration.
    is_timed: bool,
    /// How many nodes it goes along the way to the goal; 0 for a wait, or a step to a neighbour.
    passes: u8,
}

/// The bits of two positive numbers of seconds: the arrival that a move promises; and, for those that would be there before
/// the goal opens, the way and the time that are still to be got through.
type Rank = (u32, u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Manner {
    Go,
    /// A base that could slide turns to face its way, which is narrow.
    Face,
    Wait,
    /// For a good part of the time until the goal opens.
    WaitLong,
}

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
    visits: Vec<Visit>,
    knots: Path,
    open: BinaryHeap<Reverse<Move>>,
    /// A node and a span of time, each as long as a wait.
    closed: HashSet<u64, BuildHasherDefault<Cell>>,
    end: Point,
}

/// What a search works on.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub lattice: &'a Lattice,
    pub robot: &'a Footprint,
}

pub fn place_of(q: &[f64]) -> Place {
    [q[0], q[1]]
}

impl TimedSearch {
    /// `goal` is at the earliest time worth trying.
    pub fn new(cx: &Context<'_>, ground: Ground<'_>, costs: CostToGo, goal: Point, weight: f64) -> Self {
        let (visits, knots, open, closed, end) = Default::default();
        let doors = ground.lattice.near(ground.robot, place_of(&cx.task.start.q));
        let ramps = WAIT_RAMPS * cx.task.edges.ramp_time();
        let wait = ground.lattice.step_time().max(ramps);
        Self { costs, goal, weight, wait, ramps, doors, visits, knots, open, closed, end }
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
        while let Some(Reverse(next)) = self.open.pop() {
            if self.aim(cx, goals, ground, next).is_none() || self.closed.contains(&self.key(cx, next.to)) {
                continue;
            }
            let Some(rank) = self.rank(cx, self.end.t, f32::from_bits(next.left).into()) else { continue };
            if !(next.is_timed || cx.task.edges.joins_knots())
                && self.open.peek().is_some_and(|best| best.0.rank < rank)
            {
                self.open.push(Reverse(Move { rank, is_timed: true, ..next }));
                return Progress::Searching;
            }
            let from = self.knots.knot(next.from.0 as usize);
            if let Err(blocked) = cx.check_edge(from, self.end.knot()) {
                self.make_do(cx, ground, next, blocked);
            } else if next.to != GOAL {
                self.visit(cx, ground, next.to, next.from.0);
            } else if goals.is_safe(cx, &self.end.q, self.end.t) && cx.admits(self.end.knot()) {
                self.visits.push(Visit { lead: GOAL, before: next.from.0 });
                self.knots.push(self.end.knot());
                return Progress::Found;
            }
            return Progress::Searching;
        }
        Progress::Exhausted
    }

    /// Learns from a move to `end` that is blocked, and adds what may work in its place.
    fn make_do(&mut self, cx: &Context<'_>, ground: Ground<'_>, failed: Move, blocked: Blocked) {
        let (number, from) = (failed.from.0, self.knots.knot(failed.from.0 as usize));
        let share = blocked.time().map_or(0.5, |t| (t - from.t) / (self.end.t - from.t));
        if from.q.len() == 2
            && failed.passes == 0
            && cx.sift(Motion::standing(&self.end.q, self.end.t, self.end.t)).is_err()
        {
            self.closed.insert(self.key(cx, failed.to));
        } else if failed.manner == Manner::Go
            && failed.to != GOAL
            && from.q.get(2).is_some_and(|yaw| *yaw == self.end.q[2])
        {
            self.open.push(Reverse(Move { manner: Manner::Face, is_timed: false, ..failed }));
        }
        if failed.manner == Manner::Go {
            self.add_leap(cx, ground, number, (f64::from(failed.passes) * share.min(SHORTER)) as usize);
        }
    }

    /// The way that was found. False if the limits do not allow it after all.
    pub fn write(&self, cx: &mut Context<'_>, path: &mut Path) -> bool {
        let before = |visit: &usize| (*visit > 0).then(|| self.visits[*visit].before as usize);
        let backwards = Vec::from_iter(std::iter::successors(Some(self.visits.len() - 1), before));
        path.restart(self.knots.knot(0));
        backwards
            .windows(2)
            .rev()
            .all(|pair| cx.append_edge(path, self.knots.knot(pair[1]), self.knots.knot(pair[0])))
    }

    /// Makes `end` the state at the end of a move.
    fn aim(&mut self, cx: &mut Context<'_>, goals: &Goals, ground: Ground<'_>, next: Move) -> Option<()> {
        let (task, from, end) = (cx.task, self.knots.knot(next.from.0 as usize), &mut self.end);
        end.set(task.resting(from.q, from.t));
        if next.manner >= Manner::Wait {
            let slack = self.goal.t - from.t - f64::from(f32::from_bits(next.left));
            end.t += if next.manner == Manner::Wait { self.wait } else { LONG_WAIT * slack };
            return Some(());
        } else if next.to == GOAL && task.goal_moves {
            return goals.meet(cx, from, task.goal.latest(), Some(&self.goal.q), end).then_some(());
        } else if next.to == GOAL {
            end.set(self.goal.knot());
        } else {
            let place = ground.lattice.place(ground.robot, next.to)?;
            end.q[..2].copy_from_slice(&place);
            if let Some(range) = task.space.coordinates().get(2) {
                end.q[3..].copy_from_slice(&ground.robot.posture[3..]);
                if next.manner == Manner::Face {
                    // Backwards is as narrow as forwards.
                    let turn =
                        (heading(place_of(from.q), place) - from.q[2] + PI / 2.0).rem_euclid(PI) - PI / 2.0;
                    end.q[2] += turn;
                    (turn.abs() > PRECISION && range.contains(end.q[2], 0.0)).then_some(())?;
                }
                task.edges.face(from.q, &mut end.q);
            }
        }
        let arrival = from.t + cx.least_time(from, end.knot(), f64::INFINITY, PRECISION)?;
        end.t = end.t.max(arrival + task.rounding(arrival));
        Some(())
    }

    /// Of `end`, at a node. Once the world has settled, a later time is of no more use than an earlier.
    fn key(&self, cx: &Context<'_>, node: u32) -> u64 {
        let (start, wait) = (cx.task.start.t, self.wait);
        let seconds = self.end.t.min(cx.task.settles_at.max(self.goal.t) + wait) - start;
        u64::from(node) << 32 | u64::from((seconds / wait + PRECISION) as u32)
    }

    /// For a robot that has this many seconds to go at `t`, unless that is too late.
    #[inline]
    fn rank(&self, cx: &Context<'_>, t: f64, left: f64) -> Option<Rank> {
        let (start, latest) = (cx.task.start.t, cx.task.goal.latest());
        let is_of_use = t - start + left <= SLACK * (cx.bound().min(latest) - start) && t <= latest;
        let promise = (t + self.weight * left).max(self.goal.t) - start;
        is_of_use
            .then(|| ((promise as f32).to_bits(), ((left + (self.goal.t - t).max(0.0)) as f32).to_bits()))
    }

    /// Takes `end`, and adds the moves from it.
    fn visit(
        &mut self,
        cx: &Context<'_>,
        ground @ Ground { lattice, robot }: Ground<'_>,
        node: u32,
        before: u32,
    ) {
        let (number, here) = (self.visits.len() as u32, place_of(&self.end.q));
        self.closed.insert(self.key(cx, node));
        self.knots.push(self.end.knot());
        let (lead, left) = if node == START {
            let doors = self.doors.clone().into_iter();
            let doors =
                doors.filter_map(|door| Some((door.0, self.add_move(cx, lattice, (number, 0), door)?)));
            doors.min_by(|a, b| a.1.total_cmp(&b.1)).expect("the cost of one is known")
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
            (node, self.costs.guessed(node).unwrap_or(f64::INFINITY))
        };
        self.visits.push(Visit { before, lead });
        if self.end.knot().is_resting() {
            let slack = self.goal.t - self.end.t - left;
            self.add(cx, (number, 0), (Manner::Wait, node), self.wait, left);
            if slack > EARLY * self.wait {
                self.add(cx, (number, 0), (Manner::WaitLong, node), LONG_WAIT * slack, left);
            }
        }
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
        let (lead, knot) = (self.visits[from as usize].lead, self.knots.knot(from as usize));
        let (seconds, way_on) = (lattice.cost(place_of(knot.q), self.costs.goal), self.costs.way_on(lead));
        let (count, last) = way_on.take(passes).fold((0, lead), |(count, _), node| (count + 1, node));
        if count < passes && self.goal.t - knot.t - seconds <= EARLY * self.wait {
            self.add(cx, (from, passes), (Manner::Go, GOAL), seconds, 0.0);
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
            (self.costs.guessed(to)?, lattice.cost(place_of(self.knots.knot(from.0 as usize).q), there));
        self.add(cx, from, (Manner::Go, to), seconds + self.ramps, left);
        Some(seconds + left)
    }

    #[inline]
    fn add(
        &mut self,
        cx: &Context<'_>,
        (from, passes): (u32, usize),
        (manner, to): (Manner, u32),
        seconds: f64,
        left: f64,
    ) {
        if let Some(rank) = self.rank(cx, self.knots.times[from as usize] + seconds, left) {
            let (left, from, passes) = ((left as f32).to_bits(), Reverse(from), passes as u8);
            self.open.push(Reverse(Move { rank, from, to, manner, left, is_timed: false, passes }));
        }
    }
}
