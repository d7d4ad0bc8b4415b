//! Shapes that links carry.

use nalgebra::Isometry3;

use crate::Shape;

/// A shape that a link carries, such as a tool or a picked part.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Payload {
    /// Its name among the robot's links and payloads.
    pub name: String,
    /// The link that carries it.
    pub link: String,
    /// The shape.
    pub shape: Shape,
    /// Its pose in the link's frame.
    pub origin: Isometry3<f64>,
    /// The links and payloads that it may touch, besides those rigidly joined to its own link.
    pub touches: Vec<String>,
    pub(crate) held: Option<Held>,
}

impl Payload {
    /// `shape` at the origin of `link`, allowed to touch nothing that moves against that link.
    pub fn new(name: impl Into<String>, link: impl Into<String>, shape: Shape) -> Self {
        Self {
            name: name.into(),
            link: link.into(),
            shape,
            origin: Isometry3::identity(),
            touches: Vec::new(),
            held: None,
        }
    }
}

/// What a payload keeps of the obstacle that it was.
#[derive(Clone, Copy, Debug)]
pub struct Held {
    pub clearance: Option<f64>,
}
