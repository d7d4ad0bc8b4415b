//! `strrt bench` and `strrt report`. The first saves runs; all else is made from the saved runs.

pub mod command;
mod experiment;
mod ompl_log;
mod plot;
pub mod report;
mod runner;
mod setup;
mod statistics;
mod store;
mod table;
