//! The page's table of shapes, in which each comes once.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use strrt_collision::{Mesh, Shape, ShapeKind};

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

/// Little-endian floats and indices in Base64; the indices take two bytes where that is enough.
fn packed(mesh: &Mesh) -> Value {
    let vertices: Vec<_> = mesh.vertices().iter().flatten().flat_map(|x| (*x as f32).to_le_bytes()).collect();
    let width = if mesh.vertices().len() <= 1 << 16 { 2 } else { 4 };
    let indices = mesh.triangles().iter().flatten();
    let indices: Vec<_> = indices.flat_map(|index| index.to_le_bytes().into_iter().take(width)).collect();
    json!({
        "type": "mesh",
        "vertices": STANDARD.encode(vertices),
        "indices": STANDARD.encode(indices),
        "indexBytes": width,
    })
}
