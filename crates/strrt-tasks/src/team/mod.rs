//! Prioritised planning for several robots, and for sequences of goals.
//!
//! The unit of work is a leg: one robot's way to its next goal, planned against all that is planned
//! so far. So of any two robots at any time, the one planned later was proven free of the other, and
//! a set of complete routes is safe as a whole, in whatever order its legs were planned or replanned. Only
//! parts can spoil that, by lying longer or elsewhere, so routes with parts are also checked as a whole.

mod blockers;
mod calming;
mod composite;
mod construct;
mod draft;
mod errand;
mod improve;
mod leg;
mod members;
mod record;
mod route;
mod search;
mod setback;
mod survey;
mod together;
mod visiting;
mod worker;

pub(crate) use construct::Earlier;
pub(crate) use members::{Legs, Routes, Team};
pub(crate) use route::{Commitment, Leg, Route};
pub(crate) use search::{plan, search};
