//! The blocked cells of a grid as a tree of rectangles.
//!
//! A *tile* is eight cells square, one to a bit. Each tile has the rectangle around its blocked cells, and so has each
//! square of four tiles, and so on up. A search thus starts at the squares of its own size, not at the root.

/// A tile is 2³ cells wide.
const TILE_BITS: u32 = 3;
const TILE: usize = 1 << TILE_BITS;

/// The least rectangle around some blocked cells, from the cell `low` up to but without `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plot {
    pub low: [u16; 2],
    pub high: [u16; 2],
    /// Whether all of its cells are blocked. If not, it has parts.
    pub is_full: bool,
}

impl Plot {
    const EMPTY: Self = Self { low: [u16::MAX; 2], high: [0; 2], is_full: true };

    #[inline]
    fn is_empty(&self) -> bool {
        self.high[0] == 0
    }

    fn area(&self) -> u32 {
        [0, 1].map(|i| u32::from(self.high[i].saturating_sub(self.low[i]))).iter().product()
    }

    fn of_tile(bits: u64, corner: [u16; 2]) -> Self {
        if bits == 0 {
            return Self::EMPTY;
        }
        let columns = bits.to_le_bytes().iter().fold(0, |all, row| all | row);
        let low = [columns.trailing_zeros(), bits.trailing_zeros() / 8];
        let high = [columns.ilog2() + 1, bits.ilog2() / 8 + 1];
        let is_full = (high[0] - low[0]) * (high[1] - low[1]) == bits.count_ones();
        Self::in_tile(corner, [low, high], is_full)
    }

    #[inline]
    fn in_tile([x, y]: [u16; 2], ends: [[u32; 2]; 2], is_full: bool) -> Self {
        let [low, high] = ends.map(|[right, up]| [x + right as u16, y + up as u16]);
        Self { low, high, is_full }
    }

    /// `parts` do not overlap.
    fn around(parts: [Self; 4]) -> Self {
        let all = parts.iter().fold(Self::EMPTY, |all, part| Self {
            low: [0, 1].map(|i| all.low[i].min(part.low[i])),
            high: [0, 1].map(|i| all.high[i].max(part.high[i])),
            is_full: all.is_full && part.is_full,
        });
        Self { is_full: all.is_full && parts.iter().map(Self::area).sum::<u32>() == all.area(), ..all }
    }
}

/// The plots of all squares of one size, row by row.
struct Layer {
    size: [usize; 2],
    plots: Vec<Plot>,
}

impl Layer {
    fn new(size: [usize; 2], plot: impl Fn([usize; 2]) -> Plot) -> Self {
        let mut plots = Vec::with_capacity(size[0] * size[1]);
        for y in 0..size[1] {
            plots.extend((0..size[0]).map(|x| plot([x, y])));
        }
        Self { size, plots }
    }

    #[inline]
    fn at(&self, [x, y]: [usize; 2]) -> Plot {
        if x < self.size[0] && y < self.size[1] { self.plots[y * self.size[0] + x] } else { Plot::EMPTY }
    }

    /// The square at `first` and the three after it.
    #[inline]
    fn four(&self, [x, y]: [usize; 2]) -> [Plot; 4] {
        [self.at([x, y]), self.at([x + 1, y]), self.at([x, y + 1]), self.at([x + 1, y + 1])]
    }
}

pub struct Tiling {
    tiles: Vec<u64>,
    /// From the tiles' plots up to a single one.
    layers: Vec<Layer>,
}

impl Tiling {
    /// `blocked` has the cells row by row. Neither side is zero or beyond [`u16::MAX`].
    pub fn new([width, height]: [usize; 2], blocked: &[bool]) -> Self {
        let size = [width, height].map(|cells| cells.div_ceil(TILE));
        let mut tiles = vec![0; size[0] * size[1]];
        for (y, row) in blocked.chunks_exact(width).enumerate() {
            let (whole, rest) = row.as_chunks::<TILE>();
            let last = std::array::from_fn(|x| rest.get(x) == Some(&true));
            for (tile, cells) in
                tiles[y / TILE * size[0]..][..size[0]].iter_mut().zip(whole.iter().chain([&last]))
            {
                // The product gathers the lowest bit of each byte in the highest byte.
                let bits = u64::from_le_bytes(cells.map(u8::from)).wrapping_mul(0x0102_0408_1020_4080) >> 56;
                *tile |= bits << (y % TILE * TILE);
            }
        }
        let of_tile =
            |[x, y]: [usize; 2]| Plot::of_tile(tiles[y * size[0] + x], [x, y].map(|k| (k * TILE) as u16));
        let mut layers = vec![Layer::new(size, of_tile)];
        while let Some(below) = layers.last().filter(|layer| layer.size != [1, 1]) {
            let size = below.size.map(|count| count.div_ceil(2));
            layers.push(Layer::new(size, |[x, y]| Plot::around(below.four([2 * x, 2 * y]))));
        }
        Self { tiles, layers }
    }

    #[inline]
    fn tile(&self, [x, y]: [usize; 2]) -> u64 {
        self.tiles[y / TILE * self.layers[0].size[0] + x / TILE]
    }

    /// The cell lies in the grid.
    #[inline]
    pub fn is_blocked(&self, [x, y]: [usize; 2]) -> bool {
        self.tile([x, y]) >> (y % TILE * TILE + x % TILE) & 1 == 1
    }

    /// The plot around all blocked cells, if there are any.
    #[inline]
    pub fn root(&self) -> Option<Plot> {
        Some(self.layers[self.layers.len() - 1].plots[0]).filter(|plot| !plot.is_empty())
    }

    /// Plots that hold every blocked cell from `first` to `last`, both included.
    #[inline]
    pub fn near(&self, first: [u16; 2], last: [u16; 2]) -> Plots {
        let span = usize::from(last[0].saturating_sub(first[0]).max(last[1].saturating_sub(first[1])));
        let layer = (span.max(TILE).next_power_of_two().ilog2() - TILE_BITS) as usize;
        let layer = layer.min(self.layers.len() - 1);
        let square = first.map(|cell| usize::from(cell) >> (layer as u32 + TILE_BITS));
        Plots::of(self.layers[layer].four(square))
    }

    /// The plots into which one that is not full divides.
    #[inline]
    pub fn parts(&self, plot: Plot) -> Plots {
        // The highest bit in which its first and last cells differ tells the least square that holds it.
        let differing = (plot.low[0] ^ (plot.high[0] - 1)) | (plot.low[1] ^ (plot.high[1] - 1));
        let (bits, low) = (u16::BITS - differing.leading_zeros(), plot.low.map(usize::from));
        if bits <= TILE_BITS {
            return Plots::Tile {
                bits: self.tile(low),
                corner: plot.low.map(|cell| cell >> TILE_BITS << TILE_BITS),
            };
        }
        Plots::of(self.layers[(bits - TILE_BITS - 1) as usize].four(low.map(|cell| cell >> bits << 1)))
    }
}

/// Plots that are not empty, and do not overlap.
pub enum Plots {
    Squares {
        plots: [Plot; 4],
        done: usize,
        flip: usize,
    },
    /// What is left of a tile.
    Tile {
        bits: u64,
        corner: [u16; 2],
    },
}

impl Plots {
    #[inline]
    fn of(plots: [Plot; 4]) -> Self {
        Self::Squares { plots, done: 0, flip: 0 }
    }

    /// The same, with the squares in about the order in which one meets them when going in `direction`.
    #[inline]
    pub fn along(mut self, [x, y]: [f64; 2]) -> Self {
        if let Self::Squares { flip, .. } = &mut self {
            *flip = usize::from(x < 0.0) + 2 * usize::from(y < 0.0);
        }
        self
    }
}

impl Iterator for Plots {
    type Item = Plot;

    #[inline]
    fn next(&mut self) -> Option<Plot> {
        match self {
            Self::Squares { plots, done, flip } => loop {
                let plot = *plots.get(*done ^ *flip)?;
                *done += 1;
                if !plot.is_empty() {
                    return Some(plot);
                }
            },
            Self::Tile { bits: 0, .. } => None,
            Self::Tile { bits, corner } => {
                // The first run of blocked cells, and as many rows above it as have that run too.
                let (x, y) = (bits.trailing_zeros() % 8, bits.trailing_zeros() / 8);
                let width = (*bits >> (8 * y + x)).trailing_ones().min(8 - x);
                let (mut run, mut top) = (((1 << width) - 1) << (8 * y + x), y);
                while run != 0 && *bits & run == run {
                    (*bits, run, top) = (*bits ^ run, run << 8, top + 1);
                }
                Some(Plot::in_tile(*corner, [[x, y], [x + width, top]], true))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn cells(tiling: &Tiling, plot: Plot) -> Vec<[u16; 2]> {
        if !plot.is_full {
            return tiling.parts(plot).along([-1.0, 1.0]).flat_map(|part| cells(tiling, part)).collect();
        }
        (plot.low[0]..plot.high[0]).flat_map(|x| (plot.low[1]..plot.high[1]).map(move |y| [x, y])).collect()
    }

    #[test]
    fn the_full_plots_are_the_blocked_cells_each_once() {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        let mut sizes = Vec::from_iter((0..100).map(|_| [(); 2].map(|()| random.random_range(1..70))));
        sizes.extend([[u16::MAX, 1], [2, u16::MAX], [8, 8], [64, 64]]);
        for (size, density) in sizes.into_iter().zip([0.5, 0.98, 0.002, 1.0, 0.0].into_iter().cycle()) {
            let all = Vec::from_iter((0..size[1]).flat_map(|y| (0..size[0]).map(move |x| [x, y])));
            let blocked = Vec::from_iter(all.iter().map(|_| random.random_bool(density)));
            let tiling = Tiling::new(size.map(usize::from), &blocked);
            assert!(
                all.iter().map(|cell| tiling.is_blocked(cell.map(usize::from))).eq(blocked.iter().copied())
            );
            let first = size.map(|side| random.random_range(0..side));
            let last = [0, 1].map(|i| random.random_range(first[i]..size[i]));
            let searches = [
                (Vec::from_iter(tiling.root()), [[0; 2], size]),
                (tiling.near(first, last).collect(), [first, last]),
            ];
            for (plots, [first, last]) in searches {
                let is_sought = |cell: &[u16; 2]| (0..2).all(|i| (first[i]..=last[i]).contains(&cell[i]));
                let mut found =
                    Vec::from_iter(plots.iter().flat_map(|plot| cells(&tiling, *plot)).filter(is_sought));
                found.sort_by_key(|[x, y]| [*y, *x]);
                let expected = all.iter().zip(&blocked).filter(|(cell, is)| **is && is_sought(cell));
                assert!(found.iter().eq(expected.map(|(cell, _)| cell)), "{size:?} at {density}");
            }
        }
    }
}
