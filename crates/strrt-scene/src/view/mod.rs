//! A scene and its plan as a web page, or as a figure of space against time.

mod data;
mod events;
mod figure;
mod kinematics;
mod looks;
mod output;
mod parts;
mod shapes;
mod subject;
mod walls;

pub use subject::View;
