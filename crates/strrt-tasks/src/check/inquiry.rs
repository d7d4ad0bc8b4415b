//! What else one may ask of a plan, whether it is valid or not.

use spacetime_core::{Contact, Motion};
use strrt_collision::Distance;

use super::judge::Judge;
use super::part_motion::PartMotion;
use super::play::Play;
use super::verdict::begin;
use crate::cell::Cell;
use crate::error::{Error, Result};
use crate::robot_plan::RobotPlan;
use crate::stage::StageChecker;

impl Cell {
    /// How close a planned robot, with what it holds, comes to anything else. `None` if there is nothing else.
    /// Pairs that may touch are left out. It fails unless `plan` is one for this cell.
    pub fn least_distance(&self, plan: &[RobotPlan]) -> Result<Option<Distance>> {
        let all = self.ask(plan, |checker, span| Vec::from_iter(checker.least_distance(span)))?;
        Ok(all.into_iter().min_by(|a, b| a.metres().total_cmp(&b.metres())))
    }

    /// The contacts that `plan` has only because they are [allowed](crate::CellBuilder::allow_contact): the first
    /// of each two bodies that were found to need it, in the order of time. It fails as [`Cell::least_distance`] does.
    pub fn allowed_contacts(&self, plan: &[RobotPlan]) -> Result<Vec<Contact>> {
        let (mut all, mut first) = (self.ask(plan, StageChecker::allowed_contacts)?, Vec::<Contact>::new());
        all.sort_by(|a, b| a.time().total_cmp(&b.time()));
        for contact in all {
            let pairs = [[contact.body(), contact.other()], [contact.other(), contact.body()]];
            if !first.iter().any(|known| pairs.contains(&[known.body(), known.other()])) {
                first.push(contact);
            }
        }
        Ok(first)
    }

    /// Where `plan` takes each obstacle that a robot picks. It fails as [`Cell::least_distance`] does.
    pub fn part_motions(&self, plan: &[RobotPlan]) -> Result<Vec<PartMotion>> {
        let judges = self.matched(plan)?;
        let (history, tracks) = (self.history(&judges)?, Vec::from_iter(judges.iter().map(Judge::track)));
        Ok((0..self.inventory.parts.len()).map(|part| PartMotion::new(&history, part, &tracks)).collect())
    }

    fn matched<'a>(&'a self, plan: &'a [RobotPlan]) -> Result<Vec<Judge<'a>>> {
        self.judges(plan)?.map_err(|mismatch| Error::new(mismatch.to_string()))
    }

    fn ask<T>(
        &self,
        plan: &[RobotPlan],
        question: impl Fn(&StageChecker, Motion<'_>) -> Vec<T>,
    ) -> Result<Vec<T>> {
        let mut judges = self.matched(plan)?;
        let history = self.history(&judges)?;
        for judge in &mut judges {
            judge.trace_lines(&history);
        }
        let tracks = Vec::from_iter(judges.iter().map(Judge::track));
        let (play, mut answers) = (Play::new(self, &tracks, begin(&judges))?, Vec::new());
        for member in 0..tracks.len() {
            answers.extend(play.phases(member)?.iter().flat_map(|(checker, span)| question(checker, *span)));
        }
        Ok(answers)
    }
}
