//! Whether a plan that is being carried out still meets its poses, when what they are on is predicted anew.

use spacetime_core::GoalSampler;
use strrt_collision::tool::{Line, Rigour};

use crate::handling::history::{History, Spell, Track};

/// The first time from `now` on at which a robot is not where a pose wants it.
pub(crate) fn first_miss(track: &Track<'_>, history: &History, now: f64) -> Option<f64> {
    let mut due = track.stops.iter().zip(track.marks).filter(|(_, marks)| marks.done >= now);
    due.find_map(|(stop, marks)| {
        let pose = history.pose_of(stop)?;
        // A tool that does not follow its pose need only meet it once.
        if marks.arrives < now && !stop.ties.follows && !stop.work.is_any() {
            return None;
        }
        let t = marks.arrives.max(now);
        let q = track.trajectory.sample(t);
        let part = stop.ties.ends.and_then(|ends| history.spell(ends));
        let is_gone = matches!(part, Some(Spell::Lies(part)) if !part.is_active(marks.done));
        if is_gone || (marks.arrives >= now && !pose.contains(&q, t)) {
            return Some(t);
        }
        let anchor = stop.ties.follows.then(|| pose.anchor(&q, t))?;
        let lines = [
            (stop.work.approach, marks.begins, marks.arrives),
            (Some([0.0; 3]), marks.arrives, marks.done),
            (stop.work.retreat, marks.done, marks.leaves),
        ];
        lines.into_iter().filter(|(_, _, to)| *to >= now).find_map(|(offset, from, to)| {
            let span = track.trajectory.motion().during(from.max(now), to);
            Line::new(&anchor, offset?).fault(pose.tool(), span, Rigour::JUDGING)
        })
    })
}
