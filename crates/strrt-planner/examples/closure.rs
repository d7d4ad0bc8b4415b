//! Plans with a validity check of your own.

use spacetime_core::{Coordinate, Goal, Problem, Space, State, StateCheck};
use strrt_planner::{Planner, Settings, StRrtStar, Termination};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let space = Space::builder([Coordinate::bounded(0.0, 1.0); 2]).max_velocity([1.0]).build()?;
    let problem = Problem::new(space, State::new([0.0, 0.5], 0.0), Goal::configuration([1.0, 0.5]))?;
    // A wall across the middle that is gone after 3 s, looked at every 10 ms.
    let check = StateCheck::new(0.01, 3.0, |q, t| t >= 3.0 || (q[0] - 0.5).abs() > 0.1)?;

    let mut planner = StRrtStar::new(problem, check, Settings::default())?;
    let outcome = planner.solve(&Termination::iterations(5000));
    let plan = outcome.trajectory().ok_or("no plan")?;
    println!("arrives at {:.2} s; at 3 s it is at {:.2?}", plan.end_time(), plan.sample(3.0));
    Ok(())
}
