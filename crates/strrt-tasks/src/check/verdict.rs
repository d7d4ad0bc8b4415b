//! The earliest fault of a whole plan.

use super::judge::Judge;
use super::play::Play;
use super::violation::Violation;
use crate::cell::Cell;
use crate::error::Error;
use crate::handling::history::History;
use crate::robot_plan::RobotPlan;

impl Cell {
    /// The earliest thing wrong with `plan`, or `None` if it is valid.
    ///
    /// Collisions are sought in continuous time, from the earliest start of any robot, and for ever
    /// after the arrival at a held goal. The start, the goals and the limits have 1e-6 of slack. It
    /// fails where no robot has a goal.
    pub fn check(&self, plan: &[RobotPlan]) -> Result<Option<Violation>, Error> {
        let mut judges = match self.judges(plan)? {
            Ok(judges) => judges,
            Err(mismatch) => return Ok(Some(mismatch)),
        };
        // A wrong start comes before anything else, and spares a search from a time far off.
        if let Some(wrong) = self.stranger(plan).or_else(|| judges.iter().find_map(Judge::start)) {
            return Ok(Some(wrong));
        }
        // What follows a broken limit cannot be the earliest fault, and may be too wild to search.
        let limits = Vec::from_iter(judges.iter().map(Judge::limits));
        let until = limits.iter().flatten().filter_map(Violation::time).fold(f64::INFINITY, f64::min);
        let history = self.history(&judges)?;
        let lines = Vec::from_iter(judges.iter_mut().map(|judge| judge.trace_lines(&history)));
        let tracks = Vec::from_iter(judges.iter().map(Judge::track));
        let (play, mut faults) = (Play::new(self, &tracks, begin(&judges))?, Vec::new());
        for (member, ((judge, limit), line)) in judges.iter().zip(limits).zip(lines).enumerate() {
            let collision = play.first_contact(member, until)?.map(|contact| judge.collision(contact));
            faults.extend([limit, collision, judge.goals(&judges, &history), line, judge.constraints(until)]);
        }
        Ok(Violation::earliest(faults.into_iter().flatten()))
    }

    /// One for each robot to plan, unless `plan` is not one for this cell.
    pub(super) fn judges<'a>(
        &'a self,
        plan: &'a [RobotPlan],
    ) -> Result<Result<Vec<Judge<'a>>, Violation>, Error> {
        let mut judges = Vec::new();
        for (robot, job) in self.members()? {
            match RobotPlan::find(plan, robot.name(), robot.joint_names())
                .and_then(|part| Judge::new(robot, job, part))
            {
                Ok(judge) => judges.push(judge),
                Err(message) => return Ok(Err(Violation::mismatch(Some(robot.name()), message))),
            }
        }
        Ok(Ok(judges))
    }

    pub(super) fn history(&self, judges: &[Judge<'_>]) -> Result<History, Error> {
        History::new(&self.inventory, &self.schedule.stops, &Vec::from_iter(judges.iter().map(Judge::track)))
    }

    /// A robot of the plan that the scene does not ask to have planned.
    fn stranger(&self, plan: &[RobotPlan]) -> Option<Violation> {
        plan.iter().enumerate().find_map(|(i, part)| {
            let name = part.name();
            let why = match self.robots().iter().find(|robot| robot.name() == name) {
                None => "which is not in the scene",
                Some(robot) if robot.problem().is_none() => "whose trajectory the scene already gives",
                Some(_) if plan[..i].iter().any(|earlier| earlier.name() == name) => "twice",
                Some(_) => return None,
            };
            Some(Violation::mismatch(Some(name), format!("the plan moves {name}, {why}")))
        })
    }
}

/// From this time on every robot is there.
pub(super) fn begin(judges: &[Judge<'_>]) -> f64 {
    judges.iter().map(Judge::begin).fold(f64::INFINITY, f64::min)
}
