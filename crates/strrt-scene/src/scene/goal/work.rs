//! What the tool does at a goal, and on the way there.

use strrt_tasks::Step;
use strrt_tasks::error::{Result, Within};

use super::document::GoalDoc;
use crate::scene::values::triple;

pub(crate) fn read(doc: &GoalDoc, mut step: Step) -> Result<Step> {
    step = doc
        .approach
        .as_deref()
        .map(triple)
        .transpose()
        .within("approach")?
        .into_iter()
        .fold(step, Step::approach);
    step = doc
        .retreat
        .as_deref()
        .map(triple)
        .transpose()
        .within("retreat")?
        .into_iter()
        .fold(step, Step::retreat);
    step = doc.attach.iter().fold(step, Step::attach);
    step = doc.release.iter().fold(step, Step::release);
    if let Some(upright) = &doc.upright {
        step = step.upright(&upright.link, triple(&upright.axis).within("upright.axis")?, upright.tolerance);
    }
    Ok(step.straight(doc.straight.unwrap_or(false)))
}
