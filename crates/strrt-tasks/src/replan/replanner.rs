//! One call for each cycle of a control loop.

use std::sync::Arc;
use std::time::Instant;

use strrt_planner::{Status, Termination};

use super::changes::{lasting_legs, require_no_lost_part, require_same_robots, same_goals};
use super::commit::Course;
use super::cycle::{Cycle, CycleStatus};
use super::options::ReplanOptions;
use super::refuge::Refuge;
use crate::cell::Cell;
use crate::check::play::Play;
use crate::error::{Error, Result, Within};
use crate::failure::{Cause, Failure};
use crate::floors::Floors;
use crate::handling::history::History;
use crate::job::Job;
use crate::pieces::quickest_stop;
use crate::team::{self, Commitment, Earlier, Legs, Route, Routes, Team};
use crate::values;

/// The share of a cycle's budget that the search for the goals gets: when a robot must step aside if that fails;
/// and otherwise, which leaves some to finish the cycle.
const PRESSED_SHARE: f64 = 0.5;
const SHARE: f64 = 0.93;
/// Motions that differ by no more than this are the same.
const SAME: f64 = 1e-9;

/// Keeps a [`Cell`]'s plan up to date in a control loop. `strrt_scene::Replanner` is the same for scenes.
///
/// The robots are taken to follow what each cycle returns. In each cycle a motion stays as it was for the time of
/// the [commitment](ReplanOptions::commitment), and any new one goes on from there with no jump that the limits forbid.
/// The old plan is kept while it is free, until a better one is found.
///
/// ```
/// use spacetime_core::{Coordinate, Goal, Space, State};
/// use strrt_planner::Termination;
/// use strrt_tasks::{Body, Cell, CellRobot, CycleStatus, ReplanOptions, Replanner, Step};
///
/// let rail = [Coordinate::bounded(0.0, 4.0)];
/// let space = Space::builder(rail).max_velocity([1.0]).build()?;
/// let to = |goal: f64| {
///     let (start, steps) = (State::new([0.0], 0.0), [Step::new(Goal::configuration([goal]))]);
///     let cart = CellRobot::planned("cart", Body::ball(0.1, rail)?, space.clone(), start, steps)?;
///     Cell::builder().robot(cart).build()
/// };
/// let mut replanner = Replanner::new(to(4.0)?, ReplanOptions::default().commitment(0.0))?;
/// let budget = Termination::iterations(100);
/// assert_eq!(replanner.update(0.0, to(4.0)?, &budget)?.status, CycleStatus::Planned);
///
/// // After a second it is sent back.
/// let cycle = replanner.update(1.0, to(0.0)?, &budget)?;
/// assert!((cycle.arrival_time.unwrap() - 2.0).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Replanner {
    cell: Cell,
    options: ReplanOptions,
    /// What the robots follow, once there has been a cycle, and that cycle's time.
    routes: Option<(Routes, f64)>,
    /// Legs of a plan that is not complete yet.
    spare: Legs,
    /// What has been learnt of the walls, and their [layout](Floors::layout).
    floors: Option<(Floors, u64)>,
    cycles: u64,
}

/// What a cycle has decided.
struct Decision {
    routes: Routes,
    status: CycleStatus,
    proven_until: f64,
    failure: Option<Failure>,
    spare: Legs,
    iterations: u64,
}

impl Replanner {
    /// For robots that are at the starts of `cell`. Fails where no robot has a goal, or an option is out of range.
    pub fn new(cell: Cell, options: ReplanOptions) -> Result<Self> {
        options.validate()?;
        cell.members()?;
        Ok(Self { cell, options, routes: None, spare: Legs::new(), floors: None, cycles: 0 })
    }

    /// The cell of the latest cycle.
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// One cycle at the time `now`, in `cell` as it is known by then, until `budget` ends or no better plan can exist.
    ///
    /// - Obstacles and known robots may be any.
    /// - A robot's goals may change. Those at the head of its list that it has done stay done, and their parts stay
    ///   where it took them.
    /// - A robot whose start has changed is taken to be there, and no longer on its plan.
    ///
    /// It fails, and changes nothing, if time runs backwards, the robots to plan or their limits have changed, or a
    /// goal that has moved a part is dropped while the part is still given at its old place.
    pub fn update(&mut self, now: f64, cell: Cell, budget: &Termination) -> Result<Cycle> {
        self.update_since(Instant::now(), now, cell, budget)
    }

    /// For a call that began at `began`. Not part of the API.
    #[doc(hidden)]
    pub fn update_since(
        &mut self,
        began: Instant,
        now: f64,
        cell: Cell,
        budget: &Termination,
    ) -> Result<Cycle> {
        values::time(now).within("now")?;
        if let Some((_, before)) = self.routes.as_ref().filter(|(_, before)| now < *before) {
            return Err(Error::at("now", format!("{now} is before the last cycle's time, {before}")));
        }
        require_same_robots(&self.cell, &cell)?;
        let (mut courses, spare) = self.courses(&cell, now)?;
        let layout = Floors::layout(&cell);
        let floors = match self.floors.clone().filter(|(_, known)| *known == layout) {
            Some((floors, _)) => floors,
            None => Floors::new(&cell)?,
        };
        let (team, blocked) = loop {
            let committed = courses.iter().map(|course| course.committed().map(Arc::new));
            let team = Team::under_way(&cell, floors.clone(), now, committed.collect::<Result<_>>()?)?;
            match team.first_fault(&team.unplanned(), |_| f64::INFINITY)? {
                Some((member, _)) if courses[member].break_off()? => {}
                fault => break (team, fault),
            }
        };
        let decision = self.decide(&team, &courses, (blocked, spare), (budget, began))?;
        let Decision { routes, status, proven_until, failure, spare, iterations } = decision;
        let arrivals = routes.iter().map(|route| route.legs().last().map(|leg| leg.end_time()));
        let cycle = Cycle {
            status,
            robots: team.plans(&routes),
            arrival_time: arrivals.flatten().reduce(f64::max).filter(|_| failure.is_none()),
            proven_until,
            committed_until: courses.iter().map(|course| course.until).fold(f64::INFINITY, f64::min),
            is_new: courses.iter().zip(&routes).any(|(course, route)| differs(course, route)),
            failure,
            iterations,
            seconds: began.elapsed().as_secs_f64(),
        };
        (self.routes, self.spare, self.cycles) = (Some((routes, now)), spare, self.cycles + 1);
        (self.cell, self.floors) = (cell, Some((floors, layout)));
        Ok(cycle)
    }

    /// How each robot stands to its goals in `cell`, and the spare legs that are for those.
    fn courses<'a>(&self, cell: &'a Cell, now: f64) -> Result<(Vec<Course<'a>>, Legs)> {
        let (before, until) = (Team::new(&self.cell, Floors::default())?, now + self.options.commitment);
        let routes = self.routes.as_ref().map_or_else(|| before.unplanned(), |(routes, _)| routes.clone());
        let history = History::new(&self.cell.inventory, before.stops, &before.tracks(&routes, |_| 0.0))?;
        let (mut courses, mut spare) = (Vec::new(), self.spare.clone());
        for (member, ((robot, job), route)) in cell.members()?.into_iter().zip(&routes).enumerate() {
            let (old, start) = (before.job(member), job.start());
            let is_put = self.routes.is_none() || old.start() != start;
            let done_by = if is_put { now.min(start.t) } else { until };
            let done = route.marks().iter().take_while(|marks| marks.done <= done_by).count();
            let lasting = lasting_legs(route, [old, job], done_by).min(if is_put {
                done.min(job.stops.iter().take_while(|stop| !stop.is_held()).count())
            } else {
                usize::MAX
            });
            require_no_lost_part(&old.stops[lasting.min(done)..done], [&self.cell, cell], robot.name(), now)?;
            let seats = (0..lasting).map(|k| {
                let (stop, done) = (&old.stops[k], route.marks()[k].done);
                let seat = || {
                    history.seat(
                        stop.ties.ends?,
                        &history.pose_of(stop)?,
                        &route.trajectory().sample(done),
                        done,
                    )
                };
                route.seats().get(k).copied().flatten().or_else(|| (done <= now).then(seat)?)
            });
            courses.push(match is_put {
                true => {
                    // One that is moving cannot wait for the commitment to pass.
                    let until = if start.rests() { until } else { now }.max(start.t);
                    Course::new(job, &put(job, route, lasting)?, seats, (now, until))?
                }
                false => Course::new(job, route, seats, (now, until))?,
            });
            let same = same_goals([old, job]);
            spare.retain(|id, _| id.0 != member || id.1 < same);
        }
        Ok((courses, spare))
    }

    /// `blocked` is a member whose commitment is not free, and when.
    fn decide(
        &self,
        team: &Team<'_>,
        courses: &[Course<'_>],
        (blocked, mut spare): (Option<(usize, f64)>, Legs),
        (budget, began): (&Termination, Instant),
    ) -> Result<Decision> {
        let resumed =
            courses.iter().zip(team.unplanned()).map(|(course, route)| course.resumed(&route).map(Arc::new));
        let routes: Routes = resumed.collect::<Result<_>>()?;
        let is_complete =
            routes.iter().enumerate().all(|(member, route)| route.is_complete(team.job(member)));
        let serves = blocked.is_none() && is_complete && team.audit(&routes)?.is_none();
        if serves && routes.iter().all(|route| route.fixed() == route.legs().len()) {
            return Ok(Decision::planned(team, routes, 0));
        }
        let refuge = (!serves).then(|| Refuge::new(team, courses, &self.options)).transpose()?;
        let options = self.options.planning.clone().seed(self.seed());
        let (failure, mut iterations) = match blocked {
            Some(fault) => (Some(why_blocked(team, fault)?), 0),
            None => {
                for (member, route) in routes.iter().enumerate() {
                    let legs = route.legs().iter().enumerate().skip(route.fixed());
                    spare.extend(legs.map(|(stop, leg)| ((member, stop), leg.clone())));
                }
                let share =
                    if refuge.as_ref().is_some_and(Refuge::is_pressed) { PRESSED_SHARE } else { SHARE };
                let earlier = Earlier { routes, spare, serves };
                let found =
                    team::search(team, Some(&earlier), (&options, &budget.part(share), began), &mut |_| {})?;
                let iterations = found.solution.iterations.unwrap_or(0);
                if !found.routes.is_empty() || serves {
                    let routes = if found.routes.is_empty() { earlier.routes } else { found.routes };
                    return Ok(Decision::planned(team, routes, iterations));
                }
                spare = earlier.spare.into_iter().chain(found.spare).collect();
                (found.solution.failure, iterations)
            }
        };
        let mut refuge = refuge.expect("a plan that does not serve has a refuge");
        iterations += refuge.step_aside(&options, &budget.part(SHARE).remainder(began, iterations))?;
        let (proven_until, is_safe) = refuge.verdict()?;
        let status = if is_safe { CycleStatus::Safe } else { CycleStatus::Unproven };
        Ok(Decision { routes: refuge.routes, status, proven_until, failure, spare, iterations })
    }

    /// Another for each cycle, or a search that failed would fail again in the same way.
    fn seed(&self) -> u64 {
        self.options.planning.seed.wrapping_add(self.cycles.wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }
}

impl Decision {
    fn planned(team: &Team<'_>, routes: Routes, iterations: u64) -> Self {
        let is_over = |route: &Arc<Route>| route.departs() <= team.begin;
        let status = if routes.iter().all(is_over) { CycleStatus::Arrived } else { CycleStatus::Planned };
        let gone = routes.iter().enumerate().map(|(member, route)| route.gone_at(team.job(member)));
        let proven_until = gone.fold(f64::NEG_INFINITY, f64::max);
        Self { routes, status, proven_until, failure: None, spare: Legs::new(), iterations }
    }
}

/// The route of a robot that is put at its start, and brakes, with the first legs of `route` behind it.
fn put(job: &Job, route: &Route, legs: usize) -> Result<Route> {
    let start = job.start();
    let motion = quickest_stop(&start, job.problem.space())?;
    let legs = Vec::from_iter(route.legs()[..legs].iter().map(|leg| leg.over_by(start.t).map(Arc::new)));
    let legs = legs.into_iter().collect::<Result<Vec<_>>>()?;
    let seats = vec![None; legs.len()];
    Ok(Route::committed(legs, Commitment { motion, seats }))
}

fn why_blocked(team: &Team<'_>, (member, t): (usize, f64)) -> Result<Failure> {
    let routes = team.unplanned();
    let tracks = team.tracks(&routes, |_| 0.0);
    let contact = Play::new(team.cell, &tracks, team.begin)?.first_contact(member, f64::INFINITY)?;
    let why = contact.as_ref().map_or_else(|| format!("it misses its pose at t={t:.4}"), ToString::to_string);
    let failure = Failure::new(Cause::Search(Status::StartInCollision(contact)), false, why);
    let name = team.name(member);
    Ok(failure.after(format_args!("what {name} is committed to is no longer free: ")).at(name, None))
}

/// Two motions of cubic pieces are the same if they agree at the knots of both, and halfway between.
fn differs(course: &Course<'_>, route: &Route) -> bool {
    let motions = [&course.motion, route.trajectory()];
    let times = motions.iter().flat_map(|motion| {
        let times = motion.times();
        times.iter().copied().chain(times.windows(2).map(|ends| ends[0].midpoint(ends[1])))
    });
    times.filter(|t| *t >= course.until).any(|t| {
        let [old, new] = motions.map(|motion| motion.sample(t));
        old.iter().zip(new).any(|(old, new)| (old - new).abs() > SAME)
    })
}
