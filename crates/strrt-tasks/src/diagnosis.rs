//! What can be said of a goal that the planner cannot say, as it only draws samples and asks what is free.

use spacetime_core::{Goal, GoalSampler, Motion, Target, Validity};
use strrt_collision::PoseGoal;

use crate::failure::{Cause, Failure};
use crate::job::Job;

/// Solutions that must all be blocked before that is given as the reason for a failure.
const SOLUTIONS: usize = 30;

/// Evenly spread numbers in `0..1` that do not depend on the seed, so that a verdict does not.
fn dice() -> impl FnMut() -> f64 {
    let mut count = 0u64;
    move || {
        count += 1;
        let mixed = count.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 11) as f64 / (1u64 << 53) as f64
    }
}

fn window(goal: &Goal, start_time: f64) -> (f64, f64) {
    (goal.earliest().max(start_time).min(goal.latest()), goal.latest())
}

/// Why it is of no use to plan for `pose`. One that moves may be in reach too briefly for a short
/// search to notice, so only a proof rules it out.
pub(crate) fn out_of_reach(pose: &PoseGoal, goal: &Goal, start_time: f64) -> Option<Failure> {
    let failure = pose.find(window(goal, start_time), &mut dice()).err()?;
    (failure.is_proven() || !pose.moves())
        .then(|| Failure::new(Cause::OutOfReach, failure.is_proven(), failure.to_string()))
}

/// After a search that found no plan: whether the pose itself looks like the cause.
pub(crate) fn blocked(
    pose: &PoseGoal,
    goal: &Goal,
    start_time: f64,
    validity: &dyn Validity,
) -> Option<Failure> {
    let (mut random, mut contact) = (dice(), None);
    for _ in 0..SOLUTIONS {
        let (q, t) = match pose.find(window(goal, start_time), &mut random) {
            Ok(found) => found,
            Err(failure) => {
                return contact
                    .is_none()
                    .then(|| Failure::new(Cause::OutOfReach, false, failure.to_string()));
            }
        };
        let t = if pose.moves() { t } else { t.max(validity.settles_at()).min(goal.latest()) };
        let blocked = validity.check(Motion::standing(&q, t, t + goal.stay())).err()?;
        contact = contact.or(validity.contact(&q, blocked.time().unwrap_or(t)));
    }
    let (link, contact) = (pose.link(), contact?);
    let why =
        format!("all {SOLUTIONS} ways tried to put {link} at its goal pose are blocked, as where {contact}");
    Some(Failure::new(Cause::PoseBlocked(contact), false, why))
}

/// Whether the way to a goal from `from` cannot be upright, as one of its ends is not. That is proven for the
/// start, and for a goal that lists its configurations.
pub(crate) fn tilted(job: &Job, stop: usize, from: &[f64]) -> Option<Failure> {
    let upright = job.stops[stop].upright.as_ref()?;
    let at_goal = match job.stops[stop].goal.target() {
        Target::Configurations(all) => all.iter().map(|q| upright.tilt(q)).fold(f64::INFINITY, f64::min),
        _ => 0.0,
    };
    let ends = [(at_goal, "ends", true), (upright.tilt(from), "begins", stop == 0)];
    let (angle, end, is_proven) = ends.into_iter().find(|end| end.0 > upright.tolerance())?;
    let (link, limit) = (upright.tool().name(), upright.tolerance());
    let why = format!("{link} is tilted by {angle:.4} rad where the way {end}, but `upright` allows {limit}");
    Some(Failure::new(Cause::Tilt, is_proven, why))
}
