//! What a cell of robots must do, as plain values: sequences of goals, teams, pick and place, and the judging of a plan.
//! It knows no file format; `strrt-scene` reads and writes those.
//!
//! ```
//! use spacetime_core::{Coordinate, Goal, Space, State};
//! use strrt_planner::Termination;
//! use strrt_tasks::{Body, Cell, CellRobot, PlanOptions, Step};
//!
//! // Two discs change places.
//! let floor = [Coordinate::bounded(0.0, 4.0); 2];
//! let space = Space::builder(floor).max_speed(1.0).build()?;
//! let disc = |name: &str, from: [f64; 2], to: [f64; 2]| {
//!     let (start, steps) = (State::new(from, 0.0), [Step::new(Goal::configuration(to))]);
//!     CellRobot::planned(name, Body::ball(0.3, floor)?, space.clone(), start, steps)
//! };
//! let (west, east) = ([1.0, 2.0], [3.0, 2.0]);
//! let cell = Cell::builder().robot(disc("a", west, east)?).robot(disc("b", east, west)?).build()?;
//!
//! let solution = cell.plan(&PlanOptions::default(), &Termination::iterations(20_000))?;
//! assert_eq!(cell.check(&solution.robots)?, None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod body;
mod calm;
mod cell;
mod check;
mod constraints;
mod diagnosis;
#[doc(hidden)]
pub mod error;
mod event;
mod failure;
mod floors;
mod handling;
mod job;
mod pieces;
mod planners;
mod replan;
mod robot;
mod robot_plan;
mod solution;
mod solve;
mod stage;
mod step;
mod team;
#[doc(hidden)]
pub mod values;
mod warm_up;
mod work;

pub use body::Body;
pub use cell::{Cell, CellBuilder};
pub use check::{PartMotion, Violation, ViolationKind};
pub use error::Error;
pub use event::{Action, Event};
pub use failure::{Cause, Failure, ToolMove};
pub use planners::{PlanOptions, PlannerKind};
pub use replan::{Cycle, CycleStatus, ReplanOptions, Replanner};
pub use robot::CellRobot;
pub use robot_plan::RobotPlan;
pub use solution::{PlanStatus, Solution};
pub use step::Step;
