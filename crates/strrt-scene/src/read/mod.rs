//! From bytes to documents and tables, with errors that say where.

mod locate;
mod syntax;
mod table;
mod text;

pub(crate) use syntax::{Source, VERSION, require_version};
pub(crate) use table::Table;
pub(crate) use text::read_text;
