//! A robot's events in the plan file.

use strrt_tasks::error::{Error, Result, Within};
use strrt_tasks::{Action, Event};

use super::document::{ActionDoc, EventDoc};
use crate::scene::values::{require_name, time};

pub(super) fn read(doc: EventDoc) -> Result<Event> {
    require_name(&doc.part).within("part")?;
    let (begin, end) = (time(doc.begin).within("begin")?, time(doc.end).within("end")?);
    if end < begin {
        return Err(Error::at("end", format!("is {end}, before `begin` at {begin}")));
    }
    let action = match doc.action {
        ActionDoc::Attach => Action::Attach,
        ActionDoc::Release => Action::Release,
    };
    Ok(Event::new(action, doc.part, begin, end))
}

pub(super) fn write(event: &Event) -> EventDoc {
    let action = if event.action() == Action::Attach { ActionDoc::Attach } else { ActionDoc::Release };
    EventDoc { action, part: event.part().to_owned(), begin: event.begin(), end: event.end() }
}
