use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::LARGEST;
use super::hull_tree::HullTree;
use crate::Error;

/// Triangles in metres. Cloning is cheap, and clones share their preparation for collision tests.
#[derive(Clone)]
pub struct Mesh(Arc<Data>);

struct Data {
    vertices: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    tree: OnceLock<HullTree>,
}

impl Mesh {
    /// Merges equal vertices and drops unused ones. Fails if there is no triangle, an index has no
    /// vertex, or a vertex is not finite.
    pub fn new(vertices: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Self, Error> {
        if triangles.is_empty() {
            return Err(Error::value("mesh", "has no triangles"));
        }
        let mut data = Data { vertices: Vec::new(), triangles: triangles.to_vec(), tree: OnceLock::new() };
        let mut merged = HashMap::new();
        for index in data.triangles.as_flattened_mut() {
            let vertex = vertices.get(*index as usize).ok_or_else(|| {
                Error::value(
                    "mesh",
                    format!("a triangle uses vertex {index}, but there are {}", vertices.len()),
                )
            })?;
            if !vertex.iter().all(|x| x.abs() <= LARGEST) {
                return Err(Error::value("mesh", format!("vertex {vertex:?} is not within {LARGEST:e} m")));
            }
            // Adding zero turns −0 into 0.
            *index = *merged.entry(vertex.map(|x| (x + 0.0).to_bits())).or_insert_with(|| {
                data.vertices.push(*vertex);
                data.vertices.len() as u32 - 1
            });
        }
        Ok(Self(Arc::new(data)))
    }

    /// The distinct vertices.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.0.vertices
    }

    /// Each triangle, as three indices into [`Mesh::vertices`].
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.0.triangles
    }

    /// Whether the two are clones of one mesh.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    #[inline]
    pub(crate) fn tree(&self) -> &HullTree {
        self.0.tree.get_or_init(|| HullTree::new(&self.0.vertices, &self.0.triangles))
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mesh({} triangles)", self.0.triangles.len())
    }
}
