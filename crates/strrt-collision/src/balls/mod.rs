//! Balls among spheres and axis-aligned boxes, in any number of dimensions, and discs on maps.

mod checker;
mod closed_form;
mod gauge;
mod inquiry;
#[cfg(test)]
mod map_tests;
mod obstacle;
mod seams;
mod slab;
#[cfg(test)]
mod tests;
mod world;

pub use checker::BallChecker;
pub use obstacle::BallObstacle;
pub use world::BallWorld;
