//! A scene and its plan as a web page, or as a figure of space against time.

mod data;
mod figure;
mod kinematics;
mod looks;
mod output;
mod shapes;
mod subject;

pub use subject::View;
