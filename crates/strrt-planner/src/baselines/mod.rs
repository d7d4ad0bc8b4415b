//! The planners that the paper compares ST-RRT* with. Both need a fixed upper bound on time.

mod baseline;
mod region;
mod rrt_connect;
mod rrt_star;
mod settings;
#[cfg(test)]
mod tests;

pub use rrt_connect::RrtConnect;
pub use rrt_star::RrtStar;
pub use settings::BaselineSettings;
