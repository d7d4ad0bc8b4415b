//! A mesh as a hierarchy of convex pieces: each node is the hull of the triangles below it.

use std::ops::Range;

use super::core::Core;
use crate::rigid::{Rigid, Vector, corners, single};
use crate::simd::*;

/// Nodes with more vertices than this stand in for them with their box.
const MOST_POINTS: usize = 1024;
/// A node with at most this many triangles has them as its children.
const LEAF_TRIANGLES: usize = 6;

#[derive(Debug)]
pub struct Node {
    pub centre: Vector,
    pub half: Vector,
    /// In `HullTree::points`; empty where the box serves.
    points: Range<u32>,
    pub children: Range<u32>,
    /// Whether `children` are triangles, not nodes.
    pub is_leaf: bool,
}

#[derive(Debug)]
pub struct HullTree {
    /// The root is first.
    pub nodes: Vec<Node>,
    /// The mesh's triangles, in the order of the leaves.
    pub triangles: Vec<[u32; 3]>,
    /// Vertices relative to their node's centre.
    points: Vec<[Row; 3]>,
}

impl HullTree {
    pub fn new(vertices: &[[f64; 3]], triangles: &[[u32; 3]]) -> Self {
        let at = |i: u32| Vector::from_array(vertices[i as usize]);
        let mut order: Vec<_> = triangles.iter().map(|t| (*t, at(t[0]) + at(t[1]) + at(t[2]))).collect();
        let (mut nodes, mut points) = (Vec::new(), Vec::new());
        let mut spans = Vec::from_iter(std::iter::once(0..order.len()));
        let (mut seen_by, mut own) = (vec![usize::MAX; vertices.len()], Vec::new());
        while let Some(span) = spans.get(nodes.len()).cloned() {
            own.clear();
            for &vertex in order[span.clone()].iter().flat_map(|(triangle, _)| triangle) {
                if std::mem::replace(&mut seen_by[vertex as usize], nodes.len()) != nodes.len() {
                    own.push(at(vertex));
                }
            }
            let (low, high) = corners(own.iter().copied());
            let (centre, first) = ((low + high) / 2.0, points.len() as u32);
            if own.len() <= MOST_POINTS {
                points.extend(own.chunks(LANES).map(|chunk| {
                    let lane = |i: usize| single(chunk[i % chunk.len()] - centre);
                    [0, 1, 2].map(|axis| Row(std::array::from_fn(|i| lane(i)[axis])))
                }));
            }
            let is_leaf = span.len() <= LEAF_TRIANGLES;
            let children = if is_leaf { span.clone() } else { spans.len()..spans.len() + 2 };
            if !is_leaf {
                let (low, high) = corners(order[span.clone()].iter().map(|(_, middle)| *middle));
                let (axis, half) = ((high - low).max_position(), span.len() / 2);
                order[span.clone()].select_nth_unstable_by(half, |a, b| a.1[axis].total_cmp(&b.1[axis]));
                spans.extend([span.start..span.start + half, span.start + half..span.end]);
            }
            let children = children.start as u32..children.end as u32;
            nodes.push(Node {
                centre,
                half: high - centre,
                points: first..points.len() as u32,
                children,
                is_leaf,
            });
        }
        Self { nodes, triangles: order.iter().map(|(triangle, _)| *triangle).collect(), points }
    }

    /// A point of the node that is furthest in `direction`, to within [`Node::rounding`].
    #[inline]
    pub fn support(&self, level: Level, node: &Node, direction: Vector) -> Vector {
        if node.points.is_empty() {
            return node.centre + node.half.copysign(direction);
        }
        let points = &self.points[node.points.start as usize..node.points.end as usize];
        let [x, y, z] = dispatch!(level, simd => furthest(simd, points, single(direction)));
        node.centre + Vector::new(x.into(), y.into(), z.into())
    }

    /// A vertex that seems to be within `gap` of a core once the mesh is at `pose`, and is so placed to within
    /// the root's [`Node::rounding`]. A mesh with too many vertices offers none.
    pub fn vertex_near(&self, level: Level, pose: &Rigid, core: &Core, gap: f32) -> Option<Vector> {
        let root = &self.nodes[0];
        let (axes, origin) = (pose.single_axes(), single(pose.apply(root.centre)));
        let (rows, lanes) = dispatch!(level, simd => {
            let (axes, origin) = (Axes::splat(simd, &axes), Points::splat(simd, origin));
            let limit = splat(simd, (core.padding + gap).powi(2));
            for rows in &self.points[..root.points.end as usize] {
                let lanes = less(core.distance_squared(axes.transform(Points::load(simd, rows), origin)), limit);
                if lanes != 0 {
                    return Some((rows, lanes));
                }
            }
            None
        })?;
        let vertex = rows.each_ref().map(|row| f64::from(row.0[lanes.trailing_zeros() as usize]));
        Some(pose.apply(root.centre + Vector::from_array(vertex)))
    }
}

impl Node {
    /// How far short of the true extent a single-precision support may fall.
    #[inline]
    pub fn rounding(&self) -> f64 {
        1e-6 * self.half.element_sum()
    }
}

#[inline(always)]
fn furthest<S: Simd>(simd: S, points: &[[Row; 3]], direction: [f32; 3]) -> [f32; 3] {
    let direction = Points::splat(simd, direction);
    let mut extent = Points::load(simd, &points[0]).dot(direction);
    let (mut row, mut best_row) = (splat(simd, 0.0), splat(simd, 0.0));
    for rows in &points[1..] {
        let along = Points::load(simd, rows).dot(direction);
        row += 1.0;
        best_row = along.simd_gt(extent).select(row, best_row);
        extent = extent.max(along);
    }
    let lane = greatest(extent).0;
    let [x, y, z] = &points[best_row.to_array()[lane] as usize];
    [x.0[lane], y.0[lane], z.0[lane]]
}
