//! Nearest neighbours within a cone: a k-d tree whose leaves are scanned in SIMD lanes.
//!
//! Coordinates are stored in seconds of travel and time relative to the start, both in single
//! precision. The answers only steer the search; each edge is checked exactly afterwards.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use spacetime_core::Space;

/// The default planner makes do with a neighbour that is this many times as far as the nearest.
const LOOSENESS: f32 = 2.0;

/// What rounding may add to a time: a share of the greatest value, which counts as at least these seconds.
const ROUNDING: (f32, f32) = (1e-6, 1e-3);
/// In place of a speed limit; its reciprocal and its square are finite.
const NO_LIMIT: f64 = 1e18;

const LANES: usize = 16;
const LEAF_ROWS: usize = 4;
const LEAF: usize = LEAF_ROWS * LANES;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Row([f32; LANES]);

/// Which nodes count as neighbours of a state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    /// Those that can reach it.
    Before,
    /// Those that it can reach.
    After,
    /// All, at the same distance in both directions of time.
    Either,
}

/// The distance `√Σ(weightᵢ Δqᵢ)² + time_weight |Δt|`.
#[derive(Clone, Debug)]
pub struct Metric {
    pub weights: Vec<f64>,
    pub time_weight: f64,
    /// A neighbour may be this many times as far as the true one, for a shorter search.
    pub looseness: f32,
}

impl Metric {
    /// Distance in seconds of travel, so that no coordinate's unit matters, with a weight on each. Under a
    /// speed limit all count alike.
    pub fn of_travel(space: &Space, weights: impl Iterator<Item = f64>, time_weight: f64) -> Self {
        let per_unit = |(weight, limit): (f64, &f64)| space.max_speed().map_or(weight / limit, f64::recip);
        Self {
            weights: weights.zip(space.max_velocity()).map(per_unit).collect(),
            time_weight,
            looseness: LOOSENESS,
        }
    }

    /// The paper's pseudometric.
    pub fn of(space: &Space) -> Self {
        Self {
            weights: vec![space.lambda(); space.dimension()],
            time_weight: 1.0 - space.lambda(),
            looseness: 1.0,
        }
    }
}

#[derive(Clone, Debug)]
struct Axis {
    /// From the coordinate to seconds of travel.
    scale: f64,
    offset: f64,
    /// Infinite unless the coordinate wraps.
    period: f32,
    weight: f32,
}

#[derive(Clone, Copy, Debug)]
enum Cell {
    /// The children are `below` and `below + 1`.
    Split {
        axis: u32,
        at: f32,
        below: u32,
    },
    Leaf {
        slot: u32,
        count: u32,
    },
}

#[derive(Clone, Debug)]
pub struct Neighbours {
    /// Time is the last.
    axes: Vec<Axis>,
    /// The greatest distance in configuration that one second allows.
    top_speed: f32,
    looseness: f32,
    pub level: Level,
    cells: Vec<Cell>,
    /// For each cell and axis, the least and greatest value.
    bounds: Vec<[f32; 2]>,
    /// For each slot, `LEAF_ROWS` groups of one row an axis; and for each of its lanes, the node.
    rows: Vec<Row>,
    nodes: Vec<u32>,
    /// For each node, its leaf.
    leaves: Vec<u32>,
    point: Vec<f32>,
    stack: Vec<(f32, u32)>,
    found: Vec<(f32, u32)>,
}

impl Neighbours {
    /// Under a speed limit, the metric's weights must be equal. Values are stored relative to `origin`.
    pub fn new(space: &Space, metric: &Metric, (origin, start_time): (&[f64], f64)) -> Self {
        let axis = |i: usize| {
            let (range, limit) = (space.coordinates()[i], space.max_velocity()[i]);
            let period = if range.wraps() { std::f64::consts::TAU / limit } else { f64::INFINITY };
            Axis {
                scale: 1.0 / limit,
                offset: origin[i],
                period: period as f32,
                weight: (metric.weights[i] * limit) as f32,
            }
        };
        let time =
            Axis { scale: 1.0, offset: start_time, period: f32::INFINITY, weight: metric.time_weight as f32 };
        let (cells, bounds, rows, nodes, leaves, point, stack, found) = Default::default();
        Self {
            axes: (0..space.dimension()).map(axis).chain([time]).collect(),
            top_speed: space.max_speed().map_or(NO_LIMIT, |speed| speed * metric.weights[0]) as f32,
            looseness: metric.looseness,
            level: Level::new(),
            cells,
            bounds,
            rows,
            nodes,
            leaves,
            point,
            stack,
            found,
        }
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.bounds.clear();
        self.rows.clear();
        self.nodes.clear();
    }

    fn set_point(&mut self, q: &[f64], t: f64) {
        self.point.clear();
        self.point.extend(self.axes.iter().zip(q.iter().chain([&t])).map(|(axis, value)| {
            let value = (value - axis.offset) * axis.scale;
            (if axis.period.is_finite() { value.rem_euclid(axis.period.into()) } else { value }) as f32
        }));
    }

    pub fn insert(&mut self, node: u32, q: &[f64], t: f64) {
        self.set_point(q, t);
        if self.cells.is_empty() {
            let slot = self.add_slot();
            self.add_leaf(slot);
        }
        let mut cell = 0;
        loop {
            match self.cells[cell] {
                Cell::Leaf { slot, count } if count as usize == LEAF => self.split(cell, slot),
                Cell::Leaf { .. } => return self.place(cell, node),
                Cell::Split { axis, at, below } => {
                    self.include(cell);
                    // Equal values go either way, or a run of them would grow a chain.
                    let (value, coin) = (
                        self.point[axis as usize],
                        node.wrapping_mul(0x9e37_79b9).rotate_left(below) & 1 == 0,
                    );
                    cell = below as usize + usize::from(value > at || (value == at && coin));
                }
            }
        }
    }

    pub fn remove(&mut self, node: u32) {
        let Cell::Leaf { slot, count } = &mut self.cells[self.leaves[node as usize] as usize] else { return };
        let (first, width) = (*slot as usize * LEAF, self.axes.len());
        let Some(entry) = (first..first + *count as usize).find(|entry| self.nodes[*entry] == node) else {
            return;
        };
        *count -= 1;
        let last = first + *count as usize;
        self.nodes[entry] = self.nodes[last];
        for axis in 0..width {
            self.rows[entry / LANES * width + axis].0[entry % LANES] =
                self.rows[last / LANES * width + axis].0[last % LANES];
        }
    }

    fn add_slot(&mut self) -> u32 {
        self.rows.resize(self.rows.len() + LEAF_ROWS * self.axes.len(), Row::default());
        self.nodes.resize(self.nodes.len() + LEAF, 0);
        (self.nodes.len() / LEAF - 1) as u32
    }

    fn add_leaf(&mut self, slot: u32) {
        self.cells.push(Cell::Leaf { slot, count: 0 });
        self.bounds.extend(self.axes.iter().map(|_| [f32::INFINITY, f32::NEG_INFINITY]));
    }

    fn include(&mut self, cell: usize) {
        for ([low, high], value) in self.bounds[cell * self.axes.len()..].iter_mut().zip(&self.point) {
            (*low, *high) =
                (if value < low { *value } else { *low }, if value > high { *value } else { *high });
        }
    }

    /// Puts the current point in a leaf that has room.
    fn place(&mut self, cell: usize, node: u32) {
        self.include(cell);
        if let Cell::Leaf { slot, count } = &mut self.cells[cell] {
            let entry = *slot as usize * LEAF + *count as usize;
            *count += 1;
            self.nodes[entry] = node;
            self.leaves.resize(self.leaves.len().max(node as usize + 1), 0);
            self.leaves[node as usize] = cell as u32;
            for (row, value) in self.rows[entry / LANES * self.axes.len()..].iter_mut().zip(&self.point) {
                row.0[entry % LANES] = *value;
            }
        }
    }

    /// Halves a full leaf along its widest axis.
    fn split(&mut self, cell: usize, slot: u32) {
        let (width, first) = (self.axes.len(), slot as usize * LEAF);
        let extent = |i: &usize| {
            (self.bounds[cell * width + i][1] - self.bounds[cell * width + i][0]) * self.axes[*i].weight
        };
        let axis = (0..width).max_by(|a, b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
        let rows = self.rows[first / LANES * width..][..LEAF_ROWS * width].to_vec();
        let value = |entry: usize, axis: usize| rows[entry / LANES * width + axis].0[entry % LANES];
        let mut order: [_; LEAF] = std::array::from_fn(|entry| (entry, self.nodes[first + entry]));
        order.select_nth_unstable_by(LEAF / 2, |a, b| value(a.0, axis).total_cmp(&value(b.0, axis)));

        let (below, pending, new_slot) = (self.cells.len(), self.point.clone(), self.add_slot());
        self.add_leaf(slot);
        self.add_leaf(new_slot);
        self.cells[cell] =
            Cell::Split { axis: axis as u32, at: value(order[LEAF / 2].0, axis), below: below as u32 };
        for (rank, (entry, node)) in order.into_iter().enumerate() {
            self.point.iter_mut().enumerate().for_each(|(axis, x)| *x = value(entry, axis));
            self.place(below + rank / (LEAF / 2), node);
        }
        self.point = pending;
    }

    #[inline]
    pub fn nearest(&mut self, q: &[f64], t: f64, side: Side) -> Option<u32> {
        self.nearest_k(q, t, side, 1).first().map(|(_, node)| *node)
    }

    /// Up to `count` neighbours with their distances, nearest first.
    pub fn nearest_k(&mut self, q: &[f64], t: f64, side: Side, count: usize) -> &[(f32, u32)] {
        self.set_point(q, t);
        self.found.clear();
        if !self.cells.is_empty() && count > 0 {
            dispatch!(self.level, simd => self.search(simd, side, count));
        }
        &self.found
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, side: Side, count: usize) {
        let width = self.axes.len();
        // States on the cone's surface must not be lost to rounding.
        let slack = ROUNDING.0 * self.point.iter().fold(ROUNDING.1, |most: f32, x| most.max(x.abs()));
        let mut worst = f32::INFINITY;
        self.stack.clear();
        self.stack.push((0.0, 0));
        while let Some((distance, cell)) = self.stack.pop() {
            if distance * self.looseness >= worst {
                continue;
            }
            match self.cells[cell as usize] {
                Cell::Split { below, .. } => {
                    let [a, b] =
                        [below, below + 1].map(|cell| (self.cell_distance(cell as usize, side, slack), cell));
                    self.stack.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
                }
                Cell::Leaf { slot, count: held } => {
                    for first in (0..held as usize).step_by(LANES) {
                        let entry = slot as usize * LEAF + first;
                        let distances = self.row_distances(
                            simd,
                            &self.rows[entry / LANES * width..][..width],
                            side,
                            slack,
                        );
                        let occupied = (1 << (held as usize - first).min(LANES)) - 1;
                        let mut closer = distances.simd_lt(worst).to_bitmask() & occupied;
                        let distances = distances.to_array();
                        while closer != 0 {
                            let lane = closer.trailing_zeros() as usize % LANES;
                            closer &= closer - 1;
                            if distances[lane] < worst {
                                worst =
                                    keep(&mut self.found, (distances[lane], self.nodes[entry + lane]), count);
                            }
                        }
                    }
                }
            }
        }
    }

    /// No node in the cell is nearer than this; infinite if none can be on the right side.
    #[inline(always)]
    fn cell_distance(&self, cell: usize, side: Side, slack: f32) -> f32 {
        let (last, bounds) = (self.axes.len() - 1, &self.bounds[cell * self.axes.len()..]);
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        let (mut travel, mut squared) = (0.0, 0.0);
        for ((axis, &x), &[low, high]) in self.axes[..last].iter().zip(&self.point).zip(bounds) {
            let (gap, round) =
                (larger(larger(low - x, x - high), 0.0), axis.period - larger(high - x, x - low));
            let gap = if round < gap { round } else { gap };
            (travel, squared) = (larger(travel, gap), squared + (gap * axis.weight).powi(2));
        }
        let (t, [low, high]) = (self.point[last], bounds[last]);
        let (least, most) = match side {
            Side::Before => (larger(t - high, travel), t - low),
            Side::After => (larger(low - t, travel), high - t),
            Side::Either => (larger(larger(low - t, t - high), 0.0), f32::INFINITY),
        };
        if least > most + slack { f32::INFINITY } else { squared.sqrt() + self.axes[last].weight * least }
    }

    #[inline(always)]
    fn row_distances<S: Simd>(&self, simd: S, rows: &[Row], side: Side, slack: f32) -> f32x16<S> {
        let last = rows.len() - 1;
        let (mut travel, mut squared) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 0.0));
        for ((axis, x), row) in self.axes[..last].iter().zip(&self.point).zip(rows) {
            let gap = (f32x16::load_array_ref(simd, &row.0) - *x).abs();
            let gap = gap.min(-gap + axis.period);
            let weighted = gap * axis.weight;
            (travel, squared) = (travel.max(gap), weighted.mul_add(weighted, squared));
        }
        let (later, length) =
            (f32x16::load_array_ref(simd, &rows[last].0) - self.point[last], squared.sqrt());
        let distance = later.abs().mul_add(self.axes[last].weight, length);
        let elapsed = match side {
            Side::Before => -later,
            Side::After => later,
            Side::Either => return distance,
        };
        let fits = travel.max(length * (1.0 / self.top_speed)).simd_le(elapsed + slack);
        fits.select(distance, f32x16::splat(simd, f32::INFINITY))
    }
}

/// Adds a neighbour to a sorted list of at most `count`, and returns the distance to beat.
#[inline]
fn keep(found: &mut Vec<(f32, u32)>, neighbour: (f32, u32), count: usize) -> f32 {
    found.truncate(count - 1);
    found.insert(found.partition_point(|other| other.0 <= neighbour.0), neighbour);
    found.get(count - 1).map_or(f32::INFINITY, |last| last.0)
}
