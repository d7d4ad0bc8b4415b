//! The connected pieces of a mesh, and which of them enclose a volume.

/// How the triangles of one connected piece meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Closure {
    /// Some edge borders a hole.
    Open,
    /// Every edge is passed as often one way as the other, so that windings can be counted.
    Oriented,
    /// Every edge has an even number of triangles, but they do not agree on the outside.
    Unoriented,
}

#[derive(Debug)]
pub struct Shells {
    /// One vertex of each piece. A piece that crosses no surface is on the same side of it as this vertex.
    pub seeds: Vec<u32>,
    /// For each vertex, the closure of its piece.
    pub closures: Vec<Closure>,
    pub are_all_closed: bool,
    pub is_any_closed: bool,
}

impl Shells {
    /// Every one of the `count` vertices is in use.
    pub fn new(count: usize, triangles: &[[u32; 3]]) -> Self {
        let mut parents = Vec::from_iter(0..count as u32);
        for triangle in triangles {
            let roots = triangle.map(|vertex| root(&mut parents, vertex));
            let least = roots[0].min(roots[1]).min(roots[2]);
            roots.iter().for_each(|root| parents[*root as usize] = least);
        }
        // Edges that pair up cancel in these sums. Others do so once in 2⁶⁴ meshes, which only adds contacts.
        let mut sums = vec![(0u64, 0u64); count];
        for &[a, b, c] in triangles {
            let (signed, unsigned) = &mut sums[root(&mut parents, a) as usize];
            for (from, to) in [(a, b), (b, c), (c, a)].into_iter().filter(|(from, to)| from != to) {
                let key = scrambled(u64::from(from.min(to)) << 32 | u64::from(from.max(to)));
                *signed = signed.wrapping_add(if from < to { key } else { key.wrapping_neg() });
                *unsigned ^= key;
            }
        }
        let seeds = Vec::from_iter((0..count as u32).filter(|vertex| parents[*vertex as usize] == *vertex));
        let closures =
            Vec::from_iter((0..count as u32).map(|v| match sums[root(&mut parents, v) as usize] {
                (0, _) => Closure::Oriented,
                (_, 0) => Closure::Unoriented,
                _ => Closure::Open,
            }));
        let closed = seeds.iter().filter(|seed| closures[**seed as usize] != Closure::Open).count();
        Self { are_all_closed: closed == seeds.len(), is_any_closed: closed > 0, seeds, closures }
    }
}

fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        parents[vertex as usize] = parents[parents[vertex as usize] as usize];
        vertex = parents[vertex as usize];
    }
    vertex
}

/// A one-to-one map under which similar numbers look unrelated.
#[inline]
pub fn scrambled(key: u64) -> u64 {
    let key = (key ^ key >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let key = (key ^ key >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    key ^ key >> 32
}
