//! SRDF: exempt pairs of links, groups of joints, named states, and how joints are driven.

mod groups;
mod joints;
mod pairs;
mod reader;
mod states;

use super::xml::{Warnings, Xml};
use crate::model::semantics::Semantics;
use crate::{Error, Link};

pub(crate) fn read(xml: &Xml, links: &[Link], warnings: &mut Warnings) -> Result<Semantics, Error> {
    let mut reader = reader::Reader::new(xml, links, warnings)?;
    let (disabled, enabled) = reader.exempt_and_enabled()?;
    let (groups, mobile_root) = (reader.groups()?, reader.mobile_root());
    let states = reader.states(mobile_root.as_ref())?;
    Ok(Semantics {
        disabled,
        enabled,
        groups,
        joined_states: states::joined(&states),
        states,
        passive: reader.passive()?,
        differential: reader.differential(),
        mobile_root,
    })
}
