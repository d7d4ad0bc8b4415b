//! From bytes to documents and tables, with errors that say where.

mod cloud;
mod leaves;
mod locate;
mod map;
mod moveit;
mod syntax;
mod table;
mod text;

pub(crate) use cloud::read_cloud;
pub(crate) use leaves::{Leaf, Leaves};
pub(crate) use map::MapFile;
pub(crate) use moveit::{Piece, read_moveit_scene};
pub(crate) use syntax::{Source, VERSION, require_version};
pub(crate) use table::{EVENT_COLUMNS, Table, as_text};
pub(crate) use text::read_text;
