//! The page's table of shapes, in which each comes once.

use std::collections::{HashMap, HashSet};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use strrt_collision::{Mesh, PointCloud, Shape, ShapeKind};

/// The page draws no more of a cloud than this.
const MOST_POINTS: usize = 40_000;

#[derive(Default)]
pub struct Shapes {
    table: Vec<Value>,
    /// By content, so that two models that read the same file share its mesh.
    indices: HashMap<String, usize>,
}

impl Shapes {
    /// The index of `shape` in the table.
    pub fn add(&mut self, shape: &Shape) -> usize {
        self.insert(match shape.kind() {
            ShapeKind::Sphere { radius } => json!({"type": "sphere", "radius": radius}),
            ShapeKind::Cuboid { size } => json!({"type": "box", "size": size}),
            ShapeKind::Cylinder { radius, length } => {
                json!({"type": "cylinder", "radius": radius, "length": length})
            }
            ShapeKind::Capsule { radius, length } => {
                json!({"type": "capsule", "radius": radius, "length": length})
            }
            ShapeKind::Mesh(mesh) => packed(mesh),
            ShapeKind::Points(cloud) => thinned(cloud),
            ShapeKind::Map { map, height } => super::walls::of(map, *height),
            _ => json!({"type": "sphere", "radius": 0}),
        })
    }

    /// The index of a shape as the page reads it.
    pub fn insert(&mut self, entry: Value) -> usize {
        *self.indices.entry(entry.to_string()).or_insert_with(|| {
            self.table.push(entry);
            self.table.len() - 1
        })
    }

    pub fn into_table(self) -> Vec<Value> {
        self.table
    }
}

fn floats(points: &[[f64; 3]]) -> String {
    STANDARD.encode(Vec::from_iter(points.iter().flatten().flat_map(|x| (*x as f32).to_le_bytes())))
}

/// A large cloud keeps one point in each cell of a grid, so that its sparse parts stay.
fn thinned(cloud: &PointCloud) -> Value {
    const FINEST_CELL: f64 = 1e-3;
    let (mut points, mut cell) = (cloud.points().to_vec(), cloud.radius().max(FINEST_CELL));
    while points.len() > MOST_POINTS {
        let mut taken = HashSet::new();
        cell *= std::f64::consts::SQRT_2;
        points.retain(|point| taken.insert(point.map(|x| (x / cell).floor() as i64)));
    }
    json!({"type": "points", "points": floats(&points), "radius": cloud.radius().max(cell / 2.0)})
}

/// Little-endian floats and indices in Base64; the indices take two bytes where that is enough.
fn packed(mesh: &Mesh) -> Value {
    let width = if mesh.vertices().len() <= 1 << 16 { 2 } else { 4 };
    let indices = mesh.triangles().iter().flatten();
    let indices: Vec<_> = indices.flat_map(|index| index.to_le_bytes().into_iter().take(width)).collect();
    json!({
        "type": "mesh",
        "vertices": floats(mesh.vertices()),
        "indices": STANDARD.encode(indices),
        "indexBytes": width,
    })
}
