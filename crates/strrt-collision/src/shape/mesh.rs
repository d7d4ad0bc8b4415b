use std::fmt;
use std::sync::{Arc, OnceLock};

use super::hull_tree::{HullTree, Node, NodeHull};
use super::length::LARGEST;
use super::shells::{Closure, Shells, scrambled};
use super::sphere::Fit;
use crate::Error;
use crate::rigid::Vector;

/// Triangles in metres. Cloning is cheap, and clones share their preparation for collision tests.
#[derive(Clone)]
pub struct Mesh {
    data: Arc<Data>,
    is_solid: bool,
}

struct Data {
    vertices: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    tree: OnceLock<HullTree>,
    shells: OnceLock<Shells>,
    fit: OnceLock<Fit>,
}

impl Mesh {
    /// Merges equal vertices and drops unused ones. Fails if there is no triangle, an index has no
    /// vertex, or a vertex is not finite.
    pub fn new(vertices: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Self, Error> {
        if triangles.is_empty() {
            return Err(Error::value("mesh", "has no triangles"));
        }
        let (mut triangles, mut welder) = (triangles.to_vec(), Welder::default());
        for index in triangles.as_flattened_mut() {
            let vertex = vertices.get(*index as usize).ok_or_else(|| {
                Error::value(
                    "mesh",
                    format!("a triangle uses vertex {index}, but there are {}", vertices.len()),
                )
            })?;
            if !vertex.iter().all(|x| x.abs() <= LARGEST) {
                return Err(Error::value("mesh", format!("vertex {vertex:?} is not within {LARGEST:e} m")));
            }
            *index = welder.index_of(*vertex);
        }
        let (tree, shells, fit) = Default::default();
        let data = Data { vertices: welder.vertices, triangles, tree, shells, fit };
        Ok(Self { data: Arc::new(data), is_solid: false })
    }

    /// The same mesh with its inside: as an obstacle, it is then touched by whatever lies wholly within it.
    /// The closed meshes of links and payloads always count as solid. Fails unless it [is closed](Mesh::is_closed).
    pub fn solid(self) -> Result<Self, Error> {
        let Shells { seeds, closures, .. } = self.shells();
        if let Some(seed) = seeds.iter().find(|seed| closures[**seed as usize] == Closure::Open) {
            let vertex = self.vertices()[*seed as usize];
            let why = format!("needs a closed mesh, but the surface that holds vertex {vertex:?} has a hole");
            return Err(Error::value("solid", why));
        }
        Ok(self.filled())
    }

    /// Whether what lies wholly inside it touches it: see [`Mesh::solid`].
    pub fn is_solid(&self) -> bool {
        self.is_solid
    }

    /// Whether it has no holes: an even number of triangles meet at each edge.
    pub fn is_closed(&self) -> bool {
        self.shells().are_all_closed
    }

    /// The distinct vertices.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.data.vertices
    }

    /// Each triangle, as three indices into [`Mesh::vertices`].
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.data.triangles
    }

    /// Whether the two are clones of one mesh.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.data, &other.data)
    }

    /// The mesh with the inside of each closed piece that it has.
    pub(crate) fn filled(self) -> Self {
        Self { is_solid: self.shells().is_any_closed, ..self }
    }

    #[inline]
    pub(crate) fn tree(&self) -> &HullTree {
        self.data.tree.get_or_init(|| HullTree::new(self.vertices(), self.triangles()))
    }

    #[inline]
    pub(crate) fn hull<'a>(&self, node: &'a Node) -> &'a NodeHull {
        self.tree().hull(node, self.vertices())
    }

    pub(crate) fn shells(&self) -> &Shells {
        self.data.shells.get_or_init(|| Shells::new(self.vertices().len(), self.triangles()))
    }

    /// The spheres of the filled mesh, which `make` finds the first time.
    pub(crate) fn fit(&self, make: impl FnOnce() -> Fit) -> &Fit {
        self.data.fit.get_or_init(make)
    }

    #[inline]
    pub(crate) fn vertex(&self, index: u32) -> Vector {
        Vector::from_array(self.vertices()[index as usize])
    }

    /// The corners of a triangle, numbered as in the tree.
    #[inline]
    pub(crate) fn corners(&self, triangle: u32) -> [Vector; 3] {
        let [a, b, c] = self.tree().triangles[triangle as usize];
        [self.vertex(a), self.vertex(b), self.vertex(c)]
    }
}

/// Numbers distinct vertices in a hash table with linear probing, which is never more than half full.
#[derive(Default)]
struct Welder {
    vertices: Vec<[f64; 3]>,
    slots: Vec<u32>,
}

impl Welder {
    const EMPTY: u32 = u32::MAX;

    fn index_of(&mut self, vertex: [f64; 3]) -> u32 {
        if 2 * self.vertices.len() >= self.slots.len() {
            self.slots = vec![Self::EMPTY; (4 * self.slots.len()).max(256)];
            for (index, vertex) in self.vertices.iter().enumerate() {
                let slot = self.slot_of(*vertex);
                self.slots[slot] = index as u32;
            }
        }
        let slot = self.slot_of(vertex);
        if self.slots[slot] == Self::EMPTY {
            self.slots[slot] = self.vertices.len() as u32;
            self.vertices.push(vertex);
        }
        self.slots[slot]
    }

    #[inline]
    fn slot_of(&self, vertex: [f64; 3]) -> usize {
        // Adding zero turns −0 into 0.
        let hash = vertex.iter().fold(0, |hash, x| scrambled(hash ^ (x + 0.0).to_bits()));
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        while self.vertices.get(self.slots[slot] as usize).is_some_and(|held| *held != vertex) {
            slot = (slot + 1) & mask;
        }
        slot
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mesh({} triangles)", self.triangles().len())
    }
}
