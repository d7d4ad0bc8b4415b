//! Where the robots go when there is no way to their goals.

use std::sync::Arc;
use std::time::Instant;

use spacetime_core::{Goal, Problem, Trajectory};
use strrt_planner::Termination;

use super::commit::Course;
use super::options::ReplanOptions;
use crate::check::play::Play;
use crate::error::Result;
use crate::pieces::joined;
use crate::planners::PlanOptions;
use crate::stage::StageChecker;
use crate::team::{Routes, Team};

/// A robot steps aside for this many horizons if it can, so that it need not do so again at once.
const FORESIGHT: f64 = 2.0;
/// The iterations of the first search for a way aside, and of the last. Each round doubles them.
const ITERATIONS: (u64, u64) = (60, 60 << 10);
/// A contact's time is known to within this many seconds.
const RESOLUTION: f64 = 1e-5;

/// For each robot a motion that ends at rest, and stays free for as long as was found possible.
pub(super) struct Refuge<'a> {
    team: &'a Team<'a>,
    courses: &'a [Course<'a>],
    horizon: f64,
    pub routes: Routes,
    /// For each robot: until when it is free among the others. Minus infinity if it is hit before it stands.
    safe_until: Vec<f64>,
}

impl<'a> Refuge<'a> {
    /// Each robot keeps to its course for as long as it can stop safely, with no search.
    pub fn new(team: &'a Team<'a>, courses: &'a [Course<'a>], options: &ReplanOptions) -> Result<Self> {
        let route =
            |course: &Course<'_>| Ok(Arc::new(course.route(course.motion_until(course.harmless_until)?)));
        let routes = courses.iter().map(route).collect::<Result<_>>()?;
        let safe_until = vec![f64::NEG_INFINITY; courses.len()];
        let mut refuge = Self { team, courses, horizon: options.horizon, routes, safe_until };
        for (member, course) in courses.iter().enumerate() {
            let (checker, furthest) = (refuge.checker(member)?, refuge.routes[member].trajectory().clone());
            let hit = first_contact(&checker, &furthest, course.free_at()).min(furthest.end_time());
            refuge.routes[member] = Arc::new(course.route(course.motion_until(course.free_at())?));
            let stop = refuge.routes[member].trajectory().clone();
            for motion in [furthest, course.motion_until(course.free_at().midpoint(hit))?, stop] {
                if refuge.is_threatened(member) {
                    refuge.offer(member, &checker, motion);
                }
            }
        }
        Ok(refuge)
    }

    /// Whether a robot would be hit within the horizon.
    pub fn is_pressed(&self) -> bool {
        (0..self.courses.len()).any(|member| self.is_threatened(member))
    }

    fn is_threatened(&self, member: usize) -> bool {
        self.safe_until[member] < self.courses[member].free_at() + self.horizon
    }

    /// Seeks a way aside for each robot that needs one, and returns the iterations that that took.
    pub fn step_aside(&mut self, options: &PlanOptions, stop: &Termination) -> Result<u64> {
        let (began, mut iterations, mut size) = (Instant::now(), 0, ITERATIONS.0);
        while self.is_pressed() && size <= ITERATIONS.1 {
            for (member, course) in self.courses.iter().enumerate() {
                // Far ahead; and failing that, a little beyond the present threat.
                for share in [FORESIGHT, 0.0] {
                    if stop.is_met(iterations, false) || stop.is_interrupted(began) {
                        return Ok(iterations);
                    }
                    if self.is_threatened(member) {
                        let span = (share * self.horizon).max(FORESIGHT * self.threat_after(member, course)?);
                        let options = options.clone().threads(1).seed(options.seed.wrapping_add(iterations));
                        let stop = stop.remainder(began, iterations).or_iterations(size);
                        iterations += 1 + self.search(member, course.free_at() + span, &options, &stop)?;
                    }
                }
            }
            size *= 2;
        }
        Ok(iterations)
    }

    /// The seconds from the end of the commitment until a robot is hit, or stands if that is later.
    fn threat_after(&self, member: usize, course: &Course<'_>) -> Result<f64> {
        let motion = self.routes[member].trajectory();
        let hit = match self.safe_until[member] {
            f64::NEG_INFINITY => first_contact(&self.checker(member)?, motion, course.free_at()),
            hit => hit,
        };
        Ok(hit.min(course.free_at() + self.horizon).max(motion.end_time()) - course.free_at())
    }

    /// Any place will do, so long as the robot stands there at `t`.
    fn search(&mut self, member: usize, t: f64, options: &PlanOptions, stop: &Termination) -> Result<u64> {
        let (job, course) = (self.team.job(member), &self.courses[member]);
        let space = job.problem.space();
        let head = course.motion_until(course.free_at())?.cut(f64::NEG_INFINITY, course.free_at())?;
        let from = job.end_of(&head);
        let ranges =
            space.coordinates().iter().zip(&from.q).zip(space.max_velocity()).map(|((range, q), top)| {
                let reach = top * (t - from.t);
                if range.wraps() {
                    (q - reach, q + reach)
                } else {
                    (
                        (q - reach).clamp(range.lower(), range.upper()),
                        (q + reach).clamp(range.lower(), range.upper()),
                    )
                }
            });
        let (lower, upper): (Vec<_>, Vec<_>) = ranges.unzip();
        let problem = job.leg(&from, Goal::region(lower, upper).window(t, t).hold(false))?;
        let validity = job.constraints(self.routes[member].fixed()).over(self.checker(member)?.boxed());
        let outcome = options.build(problem, validity)?.solve(stop);
        if let Some(way) = outcome.trajectory() {
            self.offer(member, &self.checker(member)?, joined([&head, way], space)?);
        }
        Ok(outcome.iterations())
    }

    /// Takes `motion` if it keeps the robot safe for longer.
    fn offer(&mut self, member: usize, checker: &StageChecker, motion: Trajectory) {
        let (course, route) = (&self.courses[member], &self.routes[member]);
        let (job, from) = (self.team.job(member), course.free_at());
        let is_gone = route.is_complete(job) && route.gone_at(job) < f64::INFINITY;
        let hit = if is_gone { f64::INFINITY } else { first_contact(checker, &motion, from) };
        let (constraints, ahead) =
            (job.constraints(route.fixed()), motion.motion().during(from, motion.end_time().max(from)));
        let is_within_limits = || {
            let is_inside = |q: &[f64]| {
                let mut each = job.problem.space().coordinates().iter().zip(q);
                each.all(|(range, q)| range.contains(*q, Problem::POSITION_TOLERANCE))
            };
            motion.positions().all(is_inside)
                && constraints.tilts(ahead).or_else(|| constraints.speeds(ahead)).is_none()
        };
        if hit > self.safe_until[member].max(motion.end_time()) && is_within_limits() {
            (self.routes[member], self.safe_until[member]) = (Arc::new(course.route(motion)), hit);
        }
    }

    /// Among the others as they go now, who stay where they stop.
    fn checker(&self, member: usize) -> Result<StageChecker> {
        let tracks = self.team.tracks(&self.routes, |_| f64::INFINITY);
        let surroundings = self.team.surroundings(&tracks, |other| other != member)?;
        surroundings.open(self.team.members[member].0, (member, self.routes[member].fixed()))
    }

    /// Until when the motions are proven free, commitments included, and whether every robot stands by then.
    /// One that does not is left with its quickest stop.
    pub fn verdict(&mut self) -> Result<(f64, bool)> {
        let mut hits = self.first_contacts()?;
        let is_safe = |member: usize, hits: &[f64]| {
            self.safe_until[member] > f64::NEG_INFINITY && hits[member] > self.routes[member].arrival()
        };
        let doomed = Vec::from_iter((0..hits.len()).filter(|member| !is_safe(*member, &hits)));
        for &member in &doomed {
            let course = &self.courses[member];
            self.routes[member] = Arc::new(course.route(course.motion_until(course.free_at())?));
        }
        if !doomed.is_empty() {
            hits = self.first_contacts()?;
        }
        Ok((hits.into_iter().fold(f64::INFINITY, f64::min), doomed.is_empty()))
    }

    fn first_contacts(&self) -> Result<Vec<f64>> {
        let tracks = self.team.tracks(&self.routes, |_| f64::INFINITY);
        let play = Play::new(self.team.cell, &tracks, self.team.begin)?;
        let hit = |member| {
            Ok(play
                .first_contact(member, f64::INFINITY)?
                .map_or(f64::INFINITY, |contact| contact.time() - RESOLUTION))
        };
        (0..tracks.len()).map(hit).collect()
    }
}

/// Of a robot that stays where its motion ends; infinite if there is none.
fn first_contact(checker: &StageChecker, motion: &Trajectory, from: f64) -> f64 {
    checker
        .first_contact(motion.motion().during(from, f64::INFINITY))
        .map_or(f64::INFINITY, |contact| contact.time())
}
