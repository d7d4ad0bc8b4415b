//! A scene, and how its document becomes a cell.

mod cloud;
mod configuration;
pub(crate) mod document;
mod ends;
pub(crate) mod files;
pub(crate) mod forms;
pub(crate) mod goal;
mod limits;
mod limits_file;
mod loaded;
mod loader;
mod map;
mod motion;
mod moveit;
mod obstacle;
mod points;
mod problem;
mod recipe;
mod recording;
mod robot;
pub(crate) mod rows;
mod self_filter;
mod urdf;
pub(crate) mod values;

pub use loaded::Scene;
pub use loader::SceneLoader;
pub use points::PointList;
pub(crate) use recipe::Recipe;
pub(crate) use self_filter::Moment;
