//! An R-tree of boxes whose nodes are tested sixteen children at a time.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RStarInsertionStrategy, RTree, RTreeNode, RTreeParams};

use crate::simd::*;

/// Up to this many boxes, scanning them all is cheaper than building and walking a tree.
const SCANNED: usize = 32 * LANES;

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub low: [f32; 3],
    pub high: [f32; 3],
}

impl Bounds {
    pub const EMPTY: Self = Self { low: [f32::INFINITY; 3], high: [f32::NEG_INFINITY; 3] };

    /// The box around `low..=high`, rounded outwards.
    pub fn around(low: [f64; 3], high: [f64; 3]) -> Self {
        // The bound keeps the tree's volumes finite.
        let single = |x: f64, otherwise: f32| if x.abs() < 1e12 { x as f32 } else { otherwise };
        Self { low: low.map(|x| single(x, -1e12).next_down()), high: high.map(|x| single(x, 1e12).next_up()) }
    }

    /// The box around a ball in each of the lanes of `mask`.
    #[inline(always)]
    pub fn of_balls<S: Simd>(simd: S, centres: Points<S>, radii: Lanes<S>, mask: Mask) -> Self {
        let radii = choose(simd, mask, radii, splat(simd, f32::NEG_INFINITY));
        let (low, high) = (centres.raised(-radii), centres.raised(radii));
        Self {
            low: [low.x.reduce_min(), low.y.reduce_min(), low.z.reduce_min()],
            high: [high.x.reduce_max(), high.y.reduce_max(), high.z.reduce_max()],
        }
    }

    /// The box with `gap` to spare on every side.
    #[inline]
    pub fn grown(self, gap: f32) -> Self {
        if gap == 0.0 || self.is_empty() {
            return self;
        }
        Self { low: self.low.map(|x| (x - gap).next_down()), high: self.high.map(|x| (x + gap).next_up()) }
    }

    pub fn is_empty(&self) -> bool {
        self.low[0] > self.high[0]
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..3).all(|i| self.low[i] <= other.high[i] && other.low[i] <= self.high[i])
    }

    pub fn distance_squared(&self, point: [f32; 3]) -> f32 {
        (0..3).map(|i| (self.low[i] - point[i]).max(point[i] - self.high[i]).max(0.0).powi(2)).sum()
    }

    #[inline]
    pub fn join(self, other: Self) -> Self {
        let mut joined = self;
        for i in 0..3 {
            joined.low[i] = if other.low[i] < self.low[i] { other.low[i] } else { self.low[i] };
            joined.high[i] = if other.high[i] > self.high[i] { other.high[i] } else { self.high[i] };
        }
        joined
    }
}

#[derive(Debug, Default)]
struct Node {
    occupied: Mask,
    low: [Row; 3],
    high: [Row; 3],
    /// The caller's numbers in a leaf, and nodes elsewhere.
    children: [u32; LANES],
}

#[derive(Debug, Default)]
pub struct BoxIndex {
    /// Level by level, the leaves first.
    nodes: Vec<Node>,
    leaves: usize,
    /// Nodes from here on have no parent.
    roots: usize,
}

impl BoxIndex {
    pub fn new(mut entries: Vec<(Bounds, u32)>) -> Self {
        let mut index = Self::default();
        loop {
            let is_top = entries.len() <= SCANNED;
            arrange(&mut entries);
            index.roots = index.nodes.len();
            index.nodes.resize_with(index.roots + entries.len().div_ceil(LANES), Node::default);
            index.nodes[index.roots..]
                .iter_mut()
                .zip(entries.chunks(LANES))
                .for_each(|(node, entries)| node.fill(entries));
            if index.roots == 0 {
                index.leaves = index.nodes.len();
            }
            if is_top {
                return index;
            }
            let joined =
                entries.chunks(LANES).map(|chunk| chunk.iter().fold(Bounds::EMPTY, |all, e| all.join(e.0)));
            entries = joined.zip(index.roots as u32..).collect();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Replaces `found` with the numbers of the boxes that meet `query`.
    #[inline(always)]
    pub fn find<S: Simd>(&self, simd: S, query: &Bounds, found: &mut Vec<u32>) {
        let (low, high) = (Points::splat(simd, query.low), Points::splat(simd, query.high));
        found.clear();
        // Fewer and longer runs of bits spare mispredicted branches.
        for nodes in self.nodes[self.roots..].chunks(u64::BITS as usize / LANES) {
            let mut bits = 0;
            for (i, node) in nodes.iter().enumerate() {
                bits |= u64::from(node.meeting(simd, low, high)) << (i * LANES);
            }
            while bits != 0 {
                let bit = bits.trailing_zeros() as usize;
                found.push(nodes[bit / LANES].children[bit % LANES]);
                bits &= bits - 1;
            }
        }
        let mut are_nodes = self.roots > 0;
        while are_nodes && !found.is_empty() {
            let level = found.len();
            are_nodes = found[0] as usize >= self.leaves;
            for i in 0..level {
                let node = &self.nodes[found[i] as usize];
                for lane in Bits(node.meeting(simd, low, high)) {
                    found.push(node.children[lane]);
                }
            }
            found.drain(..level);
        }
    }
}

impl Node {
    #[inline(always)]
    fn fill(&mut self, entries: &[(Bounds, u32)]) {
        self.occupied = (1 << entries.len()) - 1;
        for (lane, (bounds, child)) in (0..LANES).zip(entries) {
            self.children[lane] = *child;
            for axis in 0..3 {
                (self.low[axis].0[lane], self.high[axis].0[lane]) = (bounds.low[axis], bounds.high[axis]);
            }
        }
    }

    #[inline(always)]
    fn meeting<S: Simd>(&self, simd: S, low: Points<S>, high: Points<S>) -> Mask {
        let (below, above) = (low - Points::load(simd, &self.high), Points::load(simd, &self.low) - high);
        let gap = below.x.max(below.y).max(below.z).max(above.x.max(above.y).max(above.z));
        !less(splat(simd, 0.0), gap) & self.occupied
    }
}

/// Reorders many entries so that each run of sixteen lies close together. Leaves few as they are.
pub fn arrange(entries: &mut Vec<(Bounds, u32)>) {
    struct Wide;
    impl RTreeParams for Wide {
        const MIN_SIZE: usize = 2;
        const MAX_SIZE: usize = 8;
        const REINSERTION_COUNT: usize = 1;
        type DefaultInsertionStrategy = RStarInsertionStrategy;
    }
    type Entry = GeomWithData<Rectangle<[f32; 3]>, (Bounds, u32)>;
    fn depth_first(nodes: &[RTreeNode<Entry>], entries: &mut Vec<(Bounds, u32)>) {
        for node in nodes {
            match node {
                RTreeNode::Leaf(entry) => entries.push(entry.data),
                RTreeNode::Parent(parent) => depth_first(parent.children(), entries),
            }
        }
    }
    if entries.len() > SCANNED {
        let all = entries
            .drain(..)
            .map(|entry| Entry::new(Rectangle::from_corners(entry.0.low, entry.0.high), entry));
        depth_first(RTree::<Entry, Wide>::bulk_load_with_params(all.collect()).root().children(), entries);
    }
}
