//! From bytes to documents and tables, with errors that say where.

mod leaves;
mod locate;
mod syntax;
mod table;
mod text;

pub(crate) use leaves::{Leaf, Leaves};
pub(crate) use syntax::{Source, VERSION, require_version};
pub(crate) use table::{EVENT_COLUMNS, Table, as_text};
pub(crate) use text::read_text;
