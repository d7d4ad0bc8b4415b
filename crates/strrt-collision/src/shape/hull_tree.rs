//! A mesh as a hierarchy of convex pieces: each node is the hull of the triangles below it.

use std::ops::Range;
use std::sync::OnceLock;

use super::hull::{Hull, MOST_POINTS};
use crate::rigid::{Vector, corners, single};

/// A node with at most this many triangles has them as its children.
const LEAF_TRIANGLES: usize = 6;
/// So many nodes, the largest, get their hulls at once. The others do when a test first reaches them.
const PREPARED_NODES: usize = 511;
/// A node with too many vertices stands in for them with the boxes of the nodes so many levels below.
const BOXED_LEVELS: usize = 6;

#[derive(Debug)]
pub struct Node {
    pub centre: Vector,
    pub half: Vector,
    triangles: Range<u32>,
    pub children: Range<u32>,
    /// Whether `children` are triangles, not nodes.
    pub is_leaf: bool,
    hull: OnceLock<Box<NodeHull>>,
}

#[derive(Debug)]
pub struct NodeHull {
    /// Relative to the node's centre.
    pub hull: Hull,
    /// Whether its points are vertices of the mesh.
    pub is_exact: bool,
}

#[derive(Debug)]
pub struct HullTree {
    /// The root is first.
    pub nodes: Vec<Node>,
    /// The mesh's triangles, in the order of the leaves.
    pub triangles: Vec<[u32; 3]>,
}

impl HullTree {
    pub fn new(vertices: &[[f64; 3]], triangles: &[[u32; 3]]) -> Self {
        let at = |i: u32| Vector::from_array(vertices[i as usize]);
        let middle = |[a, b, c]: &[u32; 3]| single(at(*a) + at(*b) + at(*c) - 3.0 * at(0));
        let mut order = Vec::from_iter(triangles.iter().map(middle).zip(0u32..));
        let unsized_node = |triangles: Range<u32>| Node {
            centre: Vector::ZERO,
            half: Vector::ZERO,
            is_leaf: triangles.len() <= LEAF_TRIANGLES,
            children: triangles.clone(),
            triangles,
            hull: OnceLock::new(),
        };
        let (mut nodes, mut index) = (vec![unsized_node(0..order.len() as u32)], 0);
        while let Some(&Node { triangles: Range { start, end }, is_leaf, .. }) = nodes.get(index) {
            if !is_leaf {
                let (split, first) =
                    (start + halve(&mut order[start as usize..end as usize]), nodes.len() as u32);
                nodes[index].children = first..first + 2;
                nodes.extend([start..split, split..end].map(unsized_node));
            }
            index += 1;
        }
        let triangles = Vec::from_iter(order.iter().map(|(_, triangle)| triangles[*triangle as usize]));
        for index in (0..nodes.len()).rev() {
            let children = nodes[index].children.start as usize..nodes[index].children.end as usize;
            let (low, high) = if nodes[index].is_leaf {
                corners(triangles[children].as_flattened().iter().map(|vertex| at(*vertex)))
            } else {
                corners(
                    nodes[children]
                        .iter()
                        .flat_map(|child| [child.centre - child.half, child.centre + child.half]),
                )
            };
            (nodes[index].centre, nodes[index].half) = ((low + high) / 2.0, (high - low) / 2.0);
        }
        let tree = Self { nodes, triangles };
        for node in tree.nodes.iter().take(PREPARED_NODES) {
            tree.hull(node, vertices);
        }
        tree
    }

    /// `vertices` are those that the tree was made from.
    #[inline]
    pub fn hull<'a>(&self, node: &'a Node, vertices: &[[f64; 3]]) -> &'a NodeHull {
        node.hull.get_or_init(|| self.wrap(node, vertices))
    }

    #[inline(never)]
    fn wrap(&self, node: &Node, vertices: &[[f64; 3]]) -> Box<NodeHull> {
        let relative = |point: Vector| single(point - node.centre);
        if let Some(own) = self.vertices_of(node) {
            let points = own.iter().map(|vertex| relative(Vector::from_array(vertices[*vertex as usize])));
            return Box::new(NodeHull { hull: Hull::new(&Vec::from_iter(points)), is_exact: true });
        }
        let mut below = vec![node];
        for _ in 0..BOXED_LEVELS {
            if below.iter().any(|node| node.is_leaf) {
                break;
            }
            below = below
                .iter()
                .flat_map(|node| node.children.clone())
                .map(|i| &self.nodes[i as usize])
                .collect();
        }
        let corner = |node: &Node, i: usize| {
            node.centre
                + node.half * Vector::from_array([1, 2, 4].map(|bit| if i & bit == 0 { -1.0 } else { 1.0 }))
        };
        let points = below.iter().flat_map(|node| (0..8).map(move |i| relative(corner(node, i))));
        Box::new(NodeHull { hull: Hull::new(&Vec::from_iter(points)), is_exact: false })
    }

    /// The node's vertices in the order of the leaves, unless they are too many for a hull.
    pub fn vertices_of(&self, node: &Node) -> Option<Vec<u32>> {
        let all = self.triangles[node.triangles.start as usize..node.triangles.end as usize].as_flattened();
        let most = all.len().min(MOST_POINTS + 1);
        let (mut seen, mut own) = (vec![u32::MAX; (2 * most).next_power_of_two()], Vec::with_capacity(most));
        for &vertex in all {
            let mut slot = (vertex.wrapping_mul(0x9e37_79b9) >> 16) as usize & (seen.len() - 1);
            while seen[slot] != vertex && seen[slot] != u32::MAX {
                slot = (slot + 1) & (seen.len() - 1);
            }
            if std::mem::replace(&mut seen[slot], vertex) != vertex {
                own.push(vertex);
            }
            if own.len() > MOST_POINTS {
                return None;
            }
        }
        Some(own)
    }
}

impl Node {
    /// How far short of the true extent a single-precision support may fall.
    #[inline]
    pub fn rounding(&self) -> f64 {
        1e-6 * self.half.element_sum()
    }
}

/// Puts first the half of the places that lie lower along their longest side, and returns how many those are.
pub fn halve(places: &mut [([f32; 3], u32)]) -> u32 {
    /// So many places are enough to tell the longest side.
    const SAMPLES: usize = 32;
    let samples = places.iter().step_by(places.len() / SAMPLES + 1);
    let (low, high) = corners(samples.map(|(place, _)| Vector::from_array(place.map(f64::from))));
    let (axis, half) = ((high - low).max_position() % 3, places.len() / 2);
    places.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    half as u32
}
