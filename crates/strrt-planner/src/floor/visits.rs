//! The states that a search of the floor has got to, and for how long the robot can stay at each.

use std::collections::HashMap;
use std::hash::BuildHasherDefault;

use spacetime_core::Motion;

use crate::cell::Cell;
use crate::context::Context;
use crate::path::{Knot, Path};

/// A stay ends this share of a wait before a contact.
const MARGIN: f64 = 0.25;
/// In a world that never settles, a stay lasts for at most this many waits.
const LONGEST: f64 = 256.0;

struct Visit {
    /// The visit from which it came, and when it left there.
    before: (u32, f64),
    /// The last one before it at the same node.
    sibling: Option<u32>,
    /// Standing there is proven free until this time, once that has been asked.
    safe_until: Option<f64>,
}

pub struct Visits {
    /// The seconds of a wait.
    wait: f64,
    all: Vec<Visit>,
    knots: Path,
    latest: HashMap<u64, u32, BuildHasherDefault<Cell>>,
}

impl Visits {
    pub fn new(wait: f64) -> Self {
        let (all, knots, latest) = Default::default();
        Self { wait, all, knots, latest }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    #[inline]
    pub fn knot(&self, visit: u32) -> Knot<'_> {
        self.knots.knot(visit as usize)
    }

    pub fn add(&mut self, node: u32, knot: Knot<'_>, before: (u32, f64)) -> u32 {
        let visit = self.all.len() as u32;
        self.all.push(Visit { before, sibling: self.latest.insert(node.into(), visit), safe_until: None });
        self.knots.push(knot);
        visit
    }

    /// The end of a visit's safe interval.
    pub fn safe_until(&mut self, cx: &Context<'_>, visit: u32) -> f64 {
        let (knot, wait) = (self.knots.knot(visit as usize), self.wait);
        *self.all[visit as usize].safe_until.get_or_insert_with(|| {
            let mut until = match cx.task.settles_at {
                _ if !knot.is_resting() => knot.t,
                f64::INFINITY => knot.t + LONGEST * wait,
                _ => f64::INFINITY,
            };
            // A check names any time of contact, which need not be the first.
            while until > knot.t
                && let Err(blocked) = cx.sift(Motion::standing(knot.q, knot.t, until))
            {
                until = (blocked.time().unwrap_or(knot.t).min(until) - MARGIN * wait).next_down();
            }
            until.max(knot.t)
        })
    }

    /// If a visit to `node` can stay until `t`, or comes less than a wait later: until when it can stay.
    pub fn covering(&mut self, cx: &Context<'_>, node: u32, t: f64) -> Option<f64> {
        let mut next = self.latest.get(&node.into()).copied();
        while let Some(visit) = next {
            if self.knot(visit).t <= t + self.wait && self.safe_until(cx, visit) >= t {
                return self.all[visit as usize].safe_until;
            }
            next = self.all[visit as usize].sibling;
        }
        None
    }

    /// Writes the way to the last visit. False if the limits do not allow it after all.
    pub fn write(&self, cx: &mut Context<'_>, path: &mut Path) -> bool {
        let before = |visit: &u32| (*visit > 0).then(|| self.all[*visit as usize].before.0);
        let backwards = Vec::from_iter(std::iter::successors(Some(self.all.len() as u32 - 1), before));
        path.restart(self.knot(0));
        backwards.iter().rev().skip(1).all(|&visit| {
            let (before, leaves) = self.all[visit as usize].before;
            if leaves > self.knot(before).t {
                // A joint that wraps may be whole turns from the visit's.
                let (q, rest) = (path.last().q.to_vec(), self.knot(before));
                path.push(Knot { t: leaves, q: &q, ..rest });
            }
            cx.append_edge(path, self.knot(before).at(leaves), self.knot(visit))
        })
    }
}
