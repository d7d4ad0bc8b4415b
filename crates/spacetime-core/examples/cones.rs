//! Prints where a slider can be, second by second, on its way to a goal with a deadline.

use spacetime_core::{Cone, Coordinate, Error, Space};

fn main() -> Result<(), Error> {
    let space = Space::builder([Coordinate::bounded(0.0, 10.0)]).max_velocity([2.0]).build()?;
    let (start, goal) = (Cone::of_start(&space, &[1.0], 0.0), Cone::of_goal(&space, &[7.0], 5.0));
    println!("earliest arrival: {} s", start.time_at(&[7.0]));
    for t in (0..=5).map(f64::from) {
        let (a, b) = (start.range_at(0, t), goal.range_at(0, t));
        println!("t = {t}: {} to {}", a.start().max(*b.start()), a.end().min(*b.end()));
    }
    Ok(())
}
