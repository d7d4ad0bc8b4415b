//! The end of a call: among plans that arrive as early as the best, it seeks the one with the least motion.

use std::time::Instant;

use super::restart::{Restart, luby};
use super::settings::Settings;
use crate::context::Context;
use crate::goals::Goals;
use crate::improve::effort::Effort;
use crate::improve::smoothing::{Smoother, motion};
use crate::path::Path;

/// The tries that any plan gets, and one more for this many iterations of the call.
const LEAST_TRIES: u64 = 12;
const ITERATIONS_PER_TRY: u64 = 4;
/// The most for a first plan, if the call ends at that.
const FIRST_TRIES: u64 = 32;
/// The most tries, which a plan gets that has met the lower bound with budget to spare.
const MOST_TRIES: u64 = 6000;
/// Smoothing ends after this many vain tries in a row: for each way found; and for the best of them,
/// one for this many of all the tries.
const ROUGH_PATIENCE: u64 = 30;
const TRIES_PER_PATIENCE: u64 = 32;
/// Other ways are sought while at least this many tries are left, and the motion is this many times that of
/// a straight line.
const FINAL_TRIES: u64 = 1000;
const DETOUR: f64 = 1.1;
/// The iterations of a search of unit size for another way, and the most such searches.
const SEARCH: u64 = 100;
const MOST_SEARCHES: u64 = 24;

#[derive(Debug, Default)]
pub struct LeastMotion {
    smoother: Smoother,
    path: Path,
    /// The arrival of the plan that was last smoothed, and how many tries that was given.
    done: Option<(f64, u64)>,
}

impl LeastMotion {
    pub fn run(
        &mut self,
        cx: &mut Context<'_>,
        settings: &Settings,
        goals: &mut Goals,
        restart: &mut Option<Restart>,
    ) {
        let (stop, began) = (cx.call.stop, Instant::now());
        let unspent = if cx.bound() > cx.good_enough { 0 } else { stop.iterations - cx.iterations };
        let earned = LEAST_TRIES + cx.iterations / ITERATIONS_PER_TRY;
        let tries =
            if stop.first_solution { earned.min(FIRST_TRIES) } else { earned.max(unspent).min(MOST_TRIES) };
        if self.done.is_some_and(|(arrival, given)| arrival == cx.bound() && given >= tries) {
            return;
        }
        self.done = Some((cx.bound(), tries));
        let is_in_time = |cx: &Context<'_>| !cx.is_interrupted() || began.elapsed() < stop.reserve();
        let left = std::cell::Cell::new(tries);
        let mut spend = |cx: &Context<'_>| left.replace(left.get().saturating_sub(1)) > 0 && is_in_time(cx);

        let (smoother, best) = (&mut self.smoother, &mut self.path);
        cx.call.best.copy_to(best);
        let mut least = smoother.smooth(cx, best, ROUGH_PATIENCE, &mut spend);
        let straight = Effort::of_motion().of_chord(cx.task, best.knot(0), best.last());
        for round in 1..=if settings.sprints { MOST_SEARCHES } else { 0 } {
            if left.get() < FINAL_TRIES
                || least <= DETOUR * straight
                || best.len() <= 2
                || began.elapsed() > stop.reserve() / 2 && cx.is_late()
            {
                break;
            }
            let restart = restart.get_or_insert_with(|| Restart::new(cx, settings, goals));
            restart.aim_like(cx, best);
            let is_found =
                restart.run(cx, goals, SEARCH * luby(round), |cx| left.get() > FINAL_TRIES && spend(cx));
            let other = &mut restart.search.path;
            if is_found
                && other.arrival() <= best.arrival()
                && smoother.smooth(cx, other, ROUGH_PATIENCE, &mut spend) < least
            {
                best.clone_from(other);
                least = motion(cx, best);
            }
        }
        smoother.smooth(cx, best, tries / TRIES_PER_PATIENCE, &mut spend);
        cx.offer(best);
        smoother.ease(cx, best, &mut |cx| !cx.is_interrupted() || began.elapsed() < 2 * stop.reserve());
        cx.offer(best);
    }
}
