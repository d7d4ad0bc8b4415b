//! Chooses the grasp, the posture and the time for a goal, by an estimate that takes in the next goals too.

use spacetime_core::{Space, Target, Validity};

use super::glide::stride;
use super::history::History;
use super::snag::{Snag, Trouble};
use super::station::{Posture, Station};
use crate::failure::ToolMove;
use crate::job::Job;
use crate::pieces::{Knot, effort, hop_time, least_time};
use crate::stage::is_walled_off;

/// How many later goals count.
const HORIZON: usize = 2;
/// A move that need not stop at its end takes about this share of the time from rest to rest.
const PASSING: f64 = 0.75;
/// Beside the time at the horizon: the weights of the time at which this goal is left, and of the motion.
const SOONER: f64 = 0.05;
const MOTION: f64 = 0.1;
/// The seconds that it costs to leave a later goal without a posture.
const DEAD_END: f64 = 1e4;
/// Searches from anywhere, for a pose that none from nearby has reached.
const FROM_ANYWHERE: usize = 24;
/// The most times at which a pose that moves is tried, and how many after the first that serves.
const MOST_TIMES: usize = 2000;
const LATER_TIMES: usize = 4;
/// The least and the greatest change of a coordinate from the best posture to a neighbour.
const NEIGHBOURS: (f64, f64) = (0.05, 1.0);
/// The speeds at which a line may be entered or left, as shares of the greatest.
const SPEEDS: [f64; 3] = [0.0, 0.5, 1.0];
/// The seconds that the greatest of them must gain.
const WORTH_IT: f64 = 0.01;

/// A posture, with its estimate in seconds and where the robot would go next.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub posture: Posture,
    pub cost: f64,
    next: Option<Vec<f64>>,
}

/// Where and when a robot is expected to be free to go on, and its motion until then.
#[derive(Clone)]
struct Progress {
    q: Vec<f64>,
    t: f64,
    motion: f64,
}

enum Later<'a> {
    /// With a posture that is known to serve, once one has been sought.
    Pose(Box<Station>, Option<Option<Posture>>),
    Configurations(&'a [Vec<f64>]),
}

pub(crate) struct Outlook<'a> {
    job: &'a Job,
    index: usize,
    station: &'a Station,
    from: &'a Knot,
    window: (f64, f64),
    /// What is free on the way.
    validity: &'a dyn Validity,
    later: Vec<Later<'a>>,
    random: &'a mut dyn FnMut() -> f64,
    /// The best first.
    pub candidates: Vec<Candidate>,
    snag: Option<Snag>,
}

impl Progress {
    fn go_to(&mut self, space: &Space, q: &[f64], share: f64) {
        self.t += share * hop_time(space, &self.q, q);
        self.motion += effort(space, &self.q, q);
        self.q.copy_from_slice(q);
    }

    fn work(&mut self, station: &Station, posture: &Posture, earliest: f64) {
        self.go_to(&station.space, &posture.entry, 1.0);
        self.t = if station.follows() { self.t.max(posture.t) } else { self.t };
        self.go_to(&station.space, &posture.q, PASSING);
        self.t = self.t.max(earliest) + station.stop.dwell;
        self.go_to(&station.space, &posture.exit, PASSING);
    }
}

/// A posture from `seed`, no sooner than `t`, and for a pose that moves no sooner than the robot can be there.
fn meet(
    station: &Station,
    (grasp, seed): (usize, Option<&[f64]>),
    from: &Progress,
    t: f64,
    random: &mut dyn FnMut() -> f64,
) -> Result<Posture, Snag> {
    let posture = station.posture((grasp, seed), &from.q, station.exists_from(t.max(from.t)), random)?;
    let there = from.t + PASSING * hop_time(&station.space, &from.q, &posture.entry);
    match station.follows() && there > posture.t {
        true => station.posture((grasp, Some(&posture.q)), &from.q, station.exists_from(there), random),
        false => Ok(posture),
    }
}

/// The first posture that turns up, trying later and later times if the pose moves.
fn first_posture(
    station: &Station,
    from: &Progress,
    (earliest, latest): (f64, f64),
    snag: &mut Option<Snag>,
    random: &mut dyn FnMut() -> f64,
) -> Option<Posture> {
    let (mut t, grasps) = (from.t.max(earliest), station.pose.grasps());
    let stops_at =
        station.pose.carrier().filter(|_| station.follows()).map_or(t, |carrier| carrier.motion().end_time());
    for _ in 0..MOST_TIMES {
        let (excess, is_last) = (station.pose.beyond_reach(t), t >= stops_at.min(latest));
        let tries = if excess > 0.0 { 0 } else { grasps + if is_last { FROM_ANYWHERE } else { 1 } };
        for k in 0..tries {
            match meet(station, (k % grasps, (k < grasps).then_some(&from.q)), from, t, random) {
                Ok(posture) => return Some(posture),
                Err(found) => found.note(snag),
            }
        }
        if is_last {
            break;
        }
        t = (t + stride(&station.pose.anchor(&from.q, t), t, 1.0, excess)).min(stops_at).min(latest);
    }
    None
}

impl<'a> Outlook<'a> {
    pub fn new(
        (job, index): (&'a Job, usize),
        (station, history): (&'a Station, &History),
        (from, window): (&'a Knot, (f64, f64)),
        validity: &'a dyn Validity,
        random: &'a mut dyn FnMut() -> f64,
    ) -> Self {
        let later =
            (index + 1..job.stops.len()).take(HORIZON).map_while(|k| match job.stops[k].goal.target() {
                Target::Configurations(all) => Some(Later::Configurations(all)),
                _ => Some(Later::Pose(Box::new(Station::new(job, k, history)?), None)),
            });
        let (later, candidates) = (later.collect(), Vec::new());
        Self { job, index, station, from, window, validity, later, random, candidates, snag: None }
    }

    fn start(&self) -> Progress {
        Progress { q: self.from.q.clone(), t: self.from.t, motion: 0.0 }
    }

    /// Tries each pose from where the robot is and from `known`, and then `tries` more: mostly near the best.
    pub fn search(&mut self, known: Option<&Posture>, tries: usize) {
        self.find_first(known);
        let (grasps, from) = (self.station.pose.grasps(), self.from);
        let t = self.candidates.first().map_or(self.window.0, |best| best.posture.t);
        for grasp in (0..grasps).filter(|_| grasps > 1 || known.is_some()) {
            self.attempt((grasp, Some(&from.q)), t);
        }
        if self.index > 0 {
            self.attempt((0, Some(self.job.problem.start().q())), t);
        }
        for _ in 0..tries {
            if (self.random)() < 0.2 || self.candidates.first().is_none_or(|best| best.cost >= DEAD_END) {
                self.attempt_anywhere(t);
            } else {
                self.attempt_neighbour();
            }
        }
        for _ in 0..FROM_ANYWHERE {
            if self.candidates.is_empty() {
                self.attempt_anywhere(t);
            }
        }
    }

    /// Tries a few postures that need have nothing to do with the best, and forgets the others if one serves.
    pub fn gamble(&mut self) {
        let (known, grasp) = (std::mem::take(&mut self.candidates), self.any_grasp());
        let Some(best) = known.first() else { return };
        let later = if self.station.follows() { 8.0 * (self.random)().powi(3) } else { 0.0 };
        let t = best.posture.t + later * stride(&best.posture.anchor, best.posture.t, 1.0, 0.0);
        if (self.random)() < 0.5 {
            self.attempt((grasp, Some(&best.posture.q)), t);
        }
        (0..2).for_each(|_| self.attempt((grasp, None), t));
        if self.candidates.is_empty() {
            self.candidates = known;
        }
    }

    /// The best that is left. After the first ones have failed, their neighbours are likely to, so `widen`
    /// first adds a few from anywhere and makes the best of those the next.
    pub fn take_best(&mut self, widen: bool) -> Option<Candidate> {
        if widen {
            let rest = self.candidates.clone();
            self.gamble();
            self.candidates.truncate(1);
            self.candidates.extend(rest);
        }
        let best = (!self.candidates.is_empty()).then(|| self.candidates.remove(0))?;
        self.candidates.retain(|other| other.posture.entry != best.posture.entry);
        Some(best)
    }

    /// Why no posture serves.
    pub fn snag(&self) -> Snag {
        self.snag.clone().unwrap_or(Trouble::NoPosture.during(ToolMove::Dwell))
    }

    fn find_first(&mut self, known: Option<&Posture>) {
        if let Some(known) = known {
            self.attempt((known.grasp, Some(&known.q)), known.t);
            if self.station.follows() {
                self.attempt((known.grasp, Some(&known.q)), self.window.0);
            }
        }
        if !self.candidates.is_empty() {
            return;
        }
        let (start, window) = (self.start(), self.window);
        let Some(mut posture) = first_posture(self.station, &start, window, &mut self.snag, self.random)
        else {
            return;
        };
        self.admit(posture.clone());
        // At the edge of its reach a robot is slow, so a little later may be sooner.
        for _ in (0..LATER_TIMES).filter(|_| self.station.follows()) {
            posture.t += stride(&posture.anchor, posture.t, 1.0, 0.0);
            self.attempt((posture.grasp, Some(&self.from.q)), posture.t);
        }
    }

    fn any_grasp(&mut self) -> usize {
        let grasps = self.station.pose.grasps();
        (((self.random)() * grasps as f64) as usize).min(grasps - 1)
    }

    fn attempt_anywhere(&mut self, t: f64) {
        let grasp = self.any_grasp();
        self.attempt((grasp, None), t);
    }

    fn attempt_neighbour(&mut self) {
        let best = self.candidates[0].posture.clone();
        let size = NEIGHBOURS.0 * (NEIGHBOURS.1 / NEIGHBOURS.0).powf((self.random)());
        let mut change = || size * (2.0 * (self.random)() - 1.0);
        let seed = Vec::from_iter(best.q.iter().map(|q| q + change()));
        let later = if self.station.follows() {
            2.0 * change() * stride(&best.anchor, best.t, 1.0, 0.0)
        } else {
            0.0
        };
        self.attempt((best.grasp, Some(&seed)), best.t + later);
    }

    fn attempt(&mut self, seed: (usize, Option<&[f64]>), t: f64) {
        match meet(self.station, seed, &self.start(), t, self.random) {
            Ok(posture) => self.admit(posture),
            Err(snag) => snag.note(&mut self.snag),
        }
    }

    /// Ranks a posture, unless something stands for ever where it begins.
    fn admit(&mut self, posture: Posture) {
        let (entry, t) = (&posture.entry, posture.t.max(self.from.t));
        if is_walled_off(self.validity, entry, t) {
            let blocked = Trouble::Blocked(self.validity.contact(entry, t), f64::INFINITY);
            return blocked.during(ToolMove::Approach).note(&mut self.snag);
        }
        let candidate = self.rated(posture);
        let place = self.candidates.partition_point(|other| other.cost <= candidate.cost);
        self.candidates.insert(place, candidate);
    }

    fn rated(&mut self, posture: Posture) -> Candidate {
        let (space, mut progress, mut next, mut penalty) = (&self.station.space, self.start(), None, 0.0);
        progress.work(self.station, &posture, self.window.0);
        let left = progress.t - self.from.t;
        for (later, stop) in self.later.iter_mut().zip(&self.job.stops[self.index + 1..]) {
            let window = (stop.goal.earliest(), stop.goal.latest());
            match later {
                Later::Configurations(all) => {
                    let time = |q: &&Vec<f64>| hop_time(space, &progress.q, q);
                    let Some(q) = all.iter().min_by(|a, b| time(a).total_cmp(&time(b))) else { break };
                    progress.go_to(space, q, 1.0);
                    progress.t = progress.t.max(window.0) + stop.dwell;
                    next.get_or_insert_with(|| q.clone());
                }
                Later::Pose(station, witness) => {
                    let witness = witness.get_or_insert_with(|| {
                        first_posture(station, &progress, window, &mut None, self.random)
                    });
                    let Some(witness) = witness else { break };
                    let near = (0..station.pose.grasps()).map(|grasp| (grasp, Some(&progress.q[..])));
                    let mut meet = |seed| meet(station, seed, &progress, witness.t, self.random).ok();
                    let time = |found: &Posture| hop_time(space, &progress.q, &found.entry);
                    let nearest = near.filter_map(&mut meet).min_by(|a, b| time(a).total_cmp(&time(b)));
                    let Some(found) = nearest.or_else(|| meet((witness.grasp, Some(&witness.q)))) else {
                        penalty = DEAD_END;
                        break;
                    };
                    progress.work(station, &found, window.0);
                    next.get_or_insert(found.entry);
                }
            }
        }
        Candidate {
            posture,
            cost: progress.t - self.from.t + SOONER * left + MOTION * progress.motion + penalty,
            next,
        }
    }

    /// The speeds for entering and leaving a candidate's lines that promise the least time.
    pub fn speeds(&self, Candidate { posture, next, .. }: &Candidate) -> [f64; 2] {
        let (station, from, mut best) = (self.station, self.from, [(f64::INFINITY, 0.0); 2]);
        let has_lines = station.stop.work.approach.or(station.stop.work.retreat).is_some();
        for speed in SPEEDS.into_iter().filter(|_| has_lines && station.space.max_acceleration().is_some()) {
            let Ok(visit) = station.visit(&posture.anchor, &posture.entry, posture.t, [speed; 2]) else {
                continue;
            };
            let (entry, exit, marks) =
                (Knot::of(&visit.trajectory, 0), Knot::last(&visit.trajectory), visit.marks);
            let there = from.t
                + least_time(&station.space, [&from.q, &entry.q], |i| (from.velocity[i], entry.velocity[i]));
            let there = if station.follows() { there.max(posture.t) } else { there };
            let onward = next
                .as_ref()
                .map(|next| least_time(&station.space, [&exit.q, next], |i| (exit.velocity[i], 0.0)));
            let times = [
                (there + marks.arrives - marks.begins).max(self.window.0),
                marks.leaves - marks.done + onward.unwrap_or(speed),
            ];
            for (side, (knot, sense)) in [(&entry, -1.0), (&exit, 1.0)].into_iter().enumerate() {
                let ranges = station.space.coordinates();
                let is_inside =
                    |rest: Knot| rest.q.iter().zip(ranges).all(|(q, range)| range.contains(*q, 0.0));
                let time = times[side] + WORTH_IT * speed;
                if time < best[side].0 && (speed == 0.0 || station.braked(knot, sense).is_none_or(is_inside))
                {
                    best[side] = (time, speed);
                }
            }
        }
        best.map(|(_, speed)| speed)
    }
}
