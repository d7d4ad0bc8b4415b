//! A cloud as a tree of boxes, sixteen to a node. A box is divided only when a test first looks into it.

use std::sync::OnceLock;

use crate::index::boxes::Bounds;
use crate::simd::{LANES, Row};

/// A patch is cut until its cells would have about this many points, so that most fit in the lanes.
const POINTS_IN_A_CELL: usize = 10;
/// From this depth on, points are divided by count and not by place. So no tree is deeper than a [`Path`] can name.
const DEEPEST_CUT: u32 = 9;
const LANE_BITS: u32 = LANES.ilog2();
/// The most patches that a walk, depth first, has waiting.
pub const MOST_WAITING: usize = (u64::BITS / LANE_BITS) as usize * LANES;

/// A point in single precision, and its number in the cloud.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub place: [f32; 3],
    pub number: u32,
}

/// Up to sixteen points, or as many boxes around smaller patches, one to a lane.
pub struct Patch {
    pub count: usize,
    /// The points, or the boxes' least corners.
    pub low: [Row; 3],
    pub below: Below,
}

pub enum Below {
    Points([u32; LANES]),
    Patches(Box<Branch>),
}

pub struct Branch {
    /// The boxes' greatest corners.
    pub high: [Row; 3],
    depth: u32,
    /// Lane by lane, and where each lane's end.
    entries: Vec<Entry>,
    ends: [u32; LANES],
    children: [OnceLock<Box<Patch>>; LANES],
}

impl Patch {
    /// `bounds` holds the entries.
    pub fn new(entries: impl ExactSizeIterator<Item = Entry> + Clone, bounds: Bounds, depth: u32) -> Self {
        let (count, mut low) = (entries.len(), [Row::default(); 3]);
        if count <= LANES {
            let mut numbers = [0; LANES];
            for (lane, entry) in entries.enumerate() {
                numbers[lane] = entry.number;
                put(&mut low, lane, entry.place);
            }
            return Self { count, low, below: Below::Points(numbers) };
        }
        let cells = if depth < DEEPEST_CUT && bounds.low != bounds.high {
            let grid = Cells::new(bounds, count);
            Vec::from_iter(entries.clone().map(|entry| grid.cell_of(entry.place)))
        } else {
            Vec::from_iter((0..count).map(|i| (i * LANES / count) as u8))
        };
        let (entries, ends) = sorted(entries, &cells);
        let children = Default::default();
        let mut branch = Box::new(Branch { high: low, depth, entries, ends: [0; LANES], children });
        let (mut count, mut start) = (0, 0);
        for end in ends {
            if end > start {
                let bounds = bounds_of(&branch.entries[start as usize..end as usize]);
                put(&mut low, count, bounds.low);
                put(&mut branch.high, count, bounds.high);
                (branch.ends[count], count, start) = (end, count + 1, end);
            }
        }
        Self { count, low, below: Below::Patches(branch) }
    }

    /// The point in a lane, if this patch has points.
    #[inline]
    pub fn number(&self, lane: usize) -> Option<u32> {
        if let Below::Points(numbers) = &self.below { Some(numbers[lane]) } else { None }
    }

    #[inline]
    pub fn bounds(&self, lane: usize) -> Bounds {
        let high = if let Below::Patches(branch) = &self.below { &branch.high } else { &self.low };
        let corner = |[x, y, z]: &[Row; 3]| [x.0[lane], y.0[lane], z.0[lane]];
        Bounds { low: corner(&self.low), high: corner(high) }
    }

    /// The patch in a lane; this one, if it has points. `points` are the cloud's.
    #[inline]
    pub fn child(&self, lane: usize, points: &[[f64; 3]]) -> &Self {
        let Below::Patches(branch) = &self.below else { return self };
        branch.children[lane].get_or_init(|| branch.divide(lane, self.bounds(lane), points))
    }
}

impl Branch {
    #[inline(never)]
    fn divide(&self, lane: usize, bounds: Bounds, points: &[[f64; 3]]) -> Box<Patch> {
        let start = lane.checked_sub(1).map_or(0, |before| self.ends[before]);
        let (mut entries, mut distinct) =
            (&self.entries[start as usize..self.ends[lane] as usize], Vec::new());
        // Some sensors put every missing return at one place.
        if bounds.low == bounds.high {
            distinct.extend_from_slice(entries);
            distinct.dedup_by_key(|entry: &mut Entry| points[entry.number as usize]);
            entries = &distinct;
        }
        Box::new(Patch::new(entries.iter().copied(), bounds, self.depth + 1))
    }
}

/// A box, halved up to four times along whichever side is longest.
struct Cells {
    low: [f32; 3],
    /// For each axis: cells in a metre, the last cell, and what one cell adds to the number.
    scale: [f32; 3],
    last: [f32; 3],
    stride: [u8; 3],
}

impl Cells {
    fn new(Bounds { low, high }: Bounds, points: usize) -> Self {
        let (size, mut counts) = ([0, 1, 2].map(|axis| high[axis] - low[axis]), [1u8; 3]);
        for _ in 0..points.div_ceil(POINTS_IN_A_CELL).next_power_of_two().min(LANES).ilog2() {
            let side = |axis: usize| size[axis] / f32::from(counts[axis]);
            let longest = (1..3).fold(0, |best, axis| if side(axis) > side(best) { axis } else { best });
            counts[longest] *= 2;
        }
        let scale = [0, 1, 2].map(|axis| f32::from(counts[axis]) / size[axis].max(1e-30));
        let last = counts.map(|count| f32::from(count - 1));
        Self { low, scale, last, stride: [1, counts[0], counts[0] * counts[1]] }
    }

    #[inline]
    fn cell_of(&self, place: [f32; 3]) -> u8 {
        let along = |axis: usize| {
            let cell = (place[axis] - self.low[axis]) * self.scale[axis];
            (if cell < self.last[axis] { cell } else { self.last[axis] }) as u8 * self.stride[axis]
        };
        along(0) + along(1) + along(2)
    }
}

/// The entries cell by cell, and where each cell ends.
fn sorted(entries: impl Iterator<Item = Entry>, cells: &[u8]) -> (Vec<Entry>, [u32; LANES]) {
    let (mut next, mut start) = ([0; LANES], 0);
    cells.iter().for_each(|cell| next[usize::from(*cell) % LANES] += 1);
    for next in &mut next {
        (*next, start) = (start, start + *next);
    }
    let mut sorted = vec![Entry::default(); cells.len()];
    for (entry, cell) in entries.zip(cells) {
        let next = &mut next[usize::from(*cell) % LANES];
        sorted[*next as usize] = entry;
        *next += 1;
    }
    (sorted, next)
}

fn put(rows: &mut [Row; 3], lane: usize, point: [f32; 3]) {
    rows.iter_mut().zip(point).for_each(|(row, x)| row.0[lane] = x);
}

fn bounds_of(entries: &[Entry]) -> Bounds {
    entries.iter().fold(Bounds::EMPTY, |all, entry| all.join(Bounds { low: entry.place, high: entry.place }))
}

/// The way from the root to a patch: a one, and then the lane taken at each level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Path(u64);

impl Path {
    pub const ROOT: Self = Self(1);

    pub fn then(self, lane: usize) -> Self {
        Self(self.0 << LANE_BITS | lane as u64)
    }

    /// The path to the patch above, and this one's lane there.
    pub fn parent(self) -> Option<(Self, usize)> {
        (self.0 > 1).then_some((Self(self.0 >> LANE_BITS), self.0 as usize % LANES))
    }

    pub fn lanes(self) -> impl Iterator<Item = usize> {
        (0..self.0.ilog2() / LANE_BITS)
            .rev()
            .map(move |level| (self.0 >> (level * LANE_BITS)) as usize % LANES)
    }
}
