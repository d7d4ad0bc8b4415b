//! One file for each subcommand: its `Args` and its `run`.

pub mod check;
pub mod export;
pub mod inspect;
pub mod plan;
pub mod scenario;
pub mod view;
