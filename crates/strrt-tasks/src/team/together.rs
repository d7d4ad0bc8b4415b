//! Robots that must each give way to the other: their next legs are sought at once, in their joint space.

use std::collections::BTreeMap;

use rand::RngExt;
use spacetime_core::{Goal, Problem, State, Target, Trajectory};

use super::composite::Composite;
use super::draft::Draft;
use super::errand::{Effort, Errand};
use super::route::Leg;
use super::worker::Worker;
use crate::error::Result;
use crate::job::StopId;
use crate::pieces::joined;
use crate::stage::is_walled_off;

/// Draws of one configuration for each goal, and the tries for each that is not a list.
const DRAWS: usize = 4;
const TRIES: usize = 50;

/// How often each two members have been in each other's way.
#[derive(Default)]
pub(super) struct Conflicts(BTreeMap<[usize; 2], u64>);

impl Conflicts {
    pub fn add(&mut self, a: usize, b: usize) {
        *self.0.entry([a.min(b), a.max(b)]).or_default() += 1;
    }

    /// Those that have met `member`.
    pub fn rivals(&self, member: usize) -> impl Iterator<Item = usize> {
        self.0.keys().filter(move |pair| pair.contains(&member)).map(move |[a, b]| a + b - member)
    }

    /// `member` and those that are most often in the way of it or of each other, up to `most` in all. It is
    /// alone unless some have met twice: one meeting may be mended by a change of order.
    pub fn tangle(&self, member: usize, most: usize) -> Vec<usize> {
        let (mut group, mut least) = (vec![member], 2);
        while group.len() < most {
            let crossing = self
                .0
                .iter()
                .filter(|([a, b], count)| group.contains(a) != group.contains(b) && **count >= least);
            let Some(([a, b], _)) = crossing.max_by_key(|(_, count)| **count) else { break };
            group.push(if group.contains(a) { *b } else { *a });
            least = 1;
        }
        group
    }
}

impl Worker<'_> {
    /// Plans the leg `id` together with the legs that `group` make at that time. False if that finds none;
    /// their legs are dropped in any case.
    pub fn plan_together(
        &mut self,
        draft: &mut Draft<'_>,
        id: StopId,
        group: &[usize],
        effort: Effort,
    ) -> Result<bool> {
        let departs = draft.routes[id.0].departs();
        for &other in group.iter().filter(|other| **other != id.0) {
            draft.cut_at(other, departs, true)?;
        }
        let is_plain = |(member, stop): &StopId| !self.team.job(*member).stops[*stop].work.is_any();
        let ids =
            Vec::from_iter(group.iter().filter_map(|member| draft.next_leg_of(*member)).filter(is_plain));
        if ids.len() < 2 {
            return Ok(false);
        }
        // From their departures on, they are in the search and not around it.
        let grace = draft.grace.clone();
        ids.iter().for_each(|id| draft.grace[id.0] = 0.0);
        let errands = ids.iter().map(|id| draft.errand(*id)).collect::<Result<Vec<_>>>();
        draft.grace = grace;
        let errands = errands?;
        let Some(legs) = self.joint_legs(&errands, effort)? else { return Ok(false) };
        ids.into_iter().zip(legs).try_for_each(|(id, leg)| draft.push(id.0, leg)).map(|()| true)
    }

    /// They set out together, once the last is free to, and arrive together.
    fn joint_legs(&mut self, errands: &[Errand<'_>], effort: Effort) -> Result<Option<Vec<Leg>>> {
        let composite = Composite::new(errands, &self.team.cell.vacant)?;
        let Some(problem) = self.joint_problem(errands, &composite) else { return Ok(None) };
        let mut planner = self.planner(problem, &composite)?;
        let Ok(found) = self.search(&mut *planner, effort) else { return Ok(None) };
        let mut legs = Vec::new();
        for (errand, share) in errands.iter().zip(composite.split(found.motion())?) {
            let (from, space) = (&errand.from, errand.job.problem.space());
            let wait =
                (from.t < share.start_time()).then(|| Trajectory::new([from.t], [&from.q])).transpose()?;
            let way = joined(wait.iter().chain([&share]), space)?;
            if errand
                .validity
                .check(way.motion().during(from.t, way.end_time() + errand.stop().goal.stay()))
                .is_err()
            {
                return Ok(None);
            }
            legs.push(Leg::plain(way, errand.stop().dwell, space));
        }
        Ok(Some(legs))
    }

    fn joint_problem(&mut self, errands: &[Errand<'_>], composite: &Composite<'_>) -> Option<Problem> {
        let most =
            |value: fn(&Errand<'_>) -> f64| errands.iter().map(value).fold(f64::NEG_INFINITY, f64::max);
        let begins = most(|errand| errand.from.t);
        if errands.iter().any(|errand| errand.from.t < begins && !errand.from.rests()) {
            return None;
        }
        let draws = (0..DRAWS)
            .filter_map(|_| errands.iter().map(|errand| self.draw_goal(errand)).collect::<Option<Vec<_>>>());
        let mut ends = Vec::from_iter(draws.map(|each| each.concat()));
        ends.dedup();
        let goal = Goal::configurations(ends)
            .window(most(|errand| errand.window.0), -most(|errand| -errand.window.1));
        let goal = goal.dwell(-most(|errand| -errand.stop().goal.stay()));
        let start = State::new(
            Vec::from_iter(errands.iter().flat_map(|errand| errand.from.q.iter().copied())),
            begins,
        );
        let problem = Problem::new(composite.space()?, start, goal).ok()?;
        if errands.iter().all(|errand| errand.from.rests()) {
            return Some(problem);
        }
        let velocity = errands.iter().flat_map(|errand| errand.from.velocity.iter().copied());
        let problem = problem.with_start_velocity(Vec::from_iter(velocity)).ok()?;
        if problem.space().max_jerk().is_none() {
            return Some(problem);
        }
        let acceleration = errands.iter().flat_map(|Errand { from, .. }| {
            (0..from.q.len()).map(|i| from.acceleration.get(i).copied().unwrap_or(0.0))
        });
        problem.with_start_acceleration(Vec::from_iter(acceleration)).ok()
    }

    /// A configuration that meets the goal at any time, and that nothing blocks for good.
    fn draw_goal(&mut self, errand: &Errand<'_>) -> Option<Vec<f64>> {
        let (goal, space, t) = (errand.goal(), errand.job.problem.space(), errand.from.t);
        let mut random = || self.random.random::<f64>();
        let mut draw = |k: usize| match goal.target() {
            Target::Configurations(all) => all.get((random() * all.len() as f64) as usize).cloned(),
            Target::Region { lower, upper } => {
                let ranges = space.coordinates().iter().zip(lower.iter().zip(upper));
                let each = ranges.map(|(range, (low, high))| {
                    let (low, high) = if range.wraps() {
                        (*low, *high)
                    } else {
                        (low.max(range.lower()), high.min(range.upper()))
                    };
                    low + (high - low) * random()
                });
                Some(each.collect())
            }
            Target::Sampled(sampler) if !sampler.moves() => {
                sampler.sample(t, (k == 0).then_some(&errand.from.q), &mut random)
            }
            _ => None,
        };
        (0..TRIES).filter_map(&mut draw).find(|q| !is_walled_off(&*errand.validity, q, t))
    }
}
