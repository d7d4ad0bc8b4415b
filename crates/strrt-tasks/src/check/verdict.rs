//! The earliest fault of a whole plan.

use super::judge::Judge;
use super::violation::Violation;
use crate::cell::Cell;
use crate::error::Error;
use crate::robot_plan::RobotPlan;

impl Cell {
    /// The earliest thing wrong with `plan`, or `None` if it is valid.
    ///
    /// Collisions are sought in continuous time, from the earliest start of any robot, and for ever
    /// after the arrival at a held goal. The start, the goals and the limits have 1e-6 of slack. It
    /// fails where no robot has a goal.
    pub fn check(&self, plan: &[RobotPlan]) -> Result<Option<Violation>, Error> {
        let mut judges = Vec::new();
        for (robot, job) in self.members()? {
            match RobotPlan::find(plan, robot.name(), robot.joint_names())
                .and_then(|part| Judge::new(robot, job, part))
            {
                Ok(judge) => judges.push(judge),
                Err(message) => return Ok(Some(Violation::mismatch(Some(robot.name()), message))),
            }
        }
        // A wrong start comes before anything else, and spares a search from a time far off.
        if let Some(wrong) = self.stranger(plan).or_else(|| judges.iter().find_map(Judge::start)) {
            return Ok(Some(wrong));
        }
        // What follows a broken limit cannot be the earliest fault, and may be too wild to search.
        let limits = Vec::from_iter(judges.iter().map(Judge::limits));
        let until = limits.iter().flatten().filter_map(Violation::time).fold(f64::INFINITY, f64::min);
        let collisions = self.collisions(&judges, until)?;
        let timed = judges
            .iter()
            .zip(limits.into_iter().zip(collisions))
            .flat_map(|(judge, (limit, collision))| [limit, collision, judge.goals(&judges)]);
        Ok(timed.flatten().reduce(|first, next| if next.time() < first.time() { next } else { first }))
    }

    /// The first collision of each robot, up to the time `until`.
    fn collisions(&self, judges: &[Judge<'_>], until: f64) -> Result<Vec<Option<Violation>>, Error> {
        let mut stage = self.stage.clone();
        judges
            .iter()
            .try_for_each(|judge| stage.add(judge.robot, judge.trajectory.clone(), judge.gone_at()))?;
        let begin = judges.iter().map(Judge::begin).fold(f64::INFINITY, f64::min);
        let first = |judge: &Judge<'_>| {
            let motion = judge.trajectory.motion().during(begin, judge.gone_at().min(until));
            Ok(stage.checker(judge.robot)?.first_contact(motion).map(|contact| judge.collision(contact)))
        };
        judges.iter().map(first).collect()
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
