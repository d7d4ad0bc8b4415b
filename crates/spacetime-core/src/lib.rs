//! The vocabulary of planning in space-time: states, a space with its limits, cones, goals,
//! trajectories, and [`Validity`], by which a planner asks what is free. No geometry, no files.
//!
//! Units are metres, radians and seconds. Times are on the caller's clock, and may be negative or
//! as large as Unix time stamps.
//!
//! ```
//! use spacetime_core::{Coordinate, Space, State};
//!
//! let space = Space::builder([Coordinate::bounded(-5.0, 5.0), Coordinate::wrapping()])
//!     .max_velocity([1.0, 0.5])
//!     .build()?;
//! // The slowest axis sets the time.
//! assert_eq!(space.travel_time(&[0.0, 0.0], &[1.0, 2.0]), 4.0);
//! // Nothing travels back in time.
//! let (early, late) = (State::new([0.0, 0.0], 0.0), State::new([1.0, 0.0], 3.0));
//! assert!(space.distance(&early, &late).is_finite());
//! assert!(space.distance(&late, &early).is_infinite());
//! # Ok::<(), spacetime_core::Error>(())
//! ```

mod closure;
mod cone;
mod drive;
mod error;
mod excess;
mod goal;
mod jerk;
mod limits;
mod motion;
mod problem;
mod ramp;
mod slide;
mod space;
mod splice;
mod state;
mod stop;
mod trajectory;
mod validity;

pub use closure::{MotionCheck, StateCheck};
pub use cone::Cone;
pub use drive::Drive;
pub use error::Error;
pub use goal::{Goal, GoalSampler, Target};
pub use limits::{Limit, LimitViolation};
pub use motion::Motion;
pub use problem::Problem;
#[doc(hidden)]
pub use ramp::Ramp;
pub use space::{Coordinate, Space, SpaceBuilder};
pub use state::State;
pub use trajectory::Trajectory;
pub use validity::{Blocked, Contact, Overlap, Screened, Validity};
