//! A scene, and how its document becomes a cell.

pub(crate) mod document;
mod files;
pub(crate) mod forms;
pub(crate) mod goal;
mod limits;
mod loaded;
mod loader;
pub(crate) mod motion;
mod obstacle;
mod problem;
mod robot;
mod urdf;
pub(crate) mod values;

pub use loaded::Scene;
pub use loader::SceneLoader;
