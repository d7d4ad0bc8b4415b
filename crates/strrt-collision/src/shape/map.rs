use std::fmt;
use std::sync::Arc;

use super::length::LARGEST;
use super::tiling::{Plot, Plots, Tiling};
use crate::Error;
use crate::rigid::{Matrix, Vector};

/// The finest resolution, in metres: ten times the gap that a planner treats as contact.
const FINEST: f64 = 1e-3;
/// Metres by which a search is widened, for more than rounding can lose.
const ROUNDING: f64 = 1e-6;

/// A floor as a grid of square cells, of which some are blocked. All outside the grid is free.
/// Cloning is cheap, and clones share their index.
///
/// ```
/// use strrt_collision::{Obstacle, OccupancyMap, Shape};
///
/// let map = OccupancyMap::new([3, 2], 0.05, [-1.0, 0.0, 0.0], &[true, true, true, false, false, true])?;
/// assert!(map.is_blocked([2, 1]));
/// let walls = Obstacle::builder("walls", Shape::map(map, 2.0)?).build()?;
/// # Ok::<(), strrt_collision::Error>(())
/// ```
#[derive(Clone)]
pub struct OccupancyMap(Arc<Data>);

struct Data {
    size: [usize; 2],
    resolution: f64,
    origin: [f64; 3],
    /// The grid's axes in the map's frame.
    axes: Matrix,
    tiling: Tiling,
}

/// In metres, from the grid's corner and along its axes.
#[derive(Clone, Copy)]
pub(crate) struct Rectangle {
    pub centre: [f64; 2],
    pub half: [f64; 2],
}

impl Rectangle {
    /// Zero inside.
    #[inline]
    pub fn distance(&self, point: [f64; 2]) -> f64 {
        let [x, y] = [0, 1].map(|i| ((point[i] - self.centre[i]).abs() - self.half[i]).max(0.0));
        (x * x + y * y).sqrt()
    }

    /// The centre and the half extents of the box that stands on it.
    #[inline]
    pub fn raised(&self, height: f64) -> (Vector, Vector) {
        let [centre, half] = [self.centre, self.half].map(|[x, y]| Vector::new(x, y, height / 2.0));
        (centre, half)
    }
}

impl OccupancyMap {
    /// The most cells that a map may have.
    pub const MOST_CELLS: usize = 100_000_000;
    /// The most cells along one side.
    pub const LONGEST_SIDE: usize = u16::MAX as usize;

    /// A grid of `size` columns and rows, whose cells are `resolution` metres wide, from 1 mm up.
    ///
    /// As in ROS's `OccupancyGrid`, `blocked` has the cells row by row, with x rising in a row and y from row to row;
    /// and `origin` is the x and y of the first cell's outer corner, and the grid's yaw about that.
    pub fn new(size: [usize; 2], resolution: f64, origin: [f64; 3], blocked: &[bool]) -> Result<Self, Error> {
        Self::require_size(size)?;
        if blocked.len() != size[0] * size[1] {
            let why = format!("has {} cells, but needs {} × {}", blocked.len(), size[0], size[1]);
            return Err(Error::value("blocked", why));
        }
        let coarsest = LARGEST / size[0].max(size[1]) as f64;
        if !(FINEST..=coarsest).contains(&resolution) {
            let why = format!("{resolution} is not from {FINEST} to {coarsest:.0} m a cell");
            return Err(Error::value("resolution", why));
        }
        if !origin.iter().all(|x| x.abs() <= LARGEST) {
            return Err(Error::value("origin", format!("{origin:?} is not within {LARGEST:e} of zero")));
        }
        let (axes, tiling) = (Matrix::from_rotation_z(origin[2]), Tiling::new(size, blocked));
        Ok(Self(Arc::new(Data { size, resolution, origin, axes, tiling })))
    }

    /// Fails unless a map may have this many columns and rows.
    pub fn require_size([columns, rows]: [usize; 2]) -> Result<(), Error> {
        let fits = |side: usize| (1..=Self::LONGEST_SIDE).contains(&side);
        if fits(columns) && fits(rows) && columns * rows <= Self::MOST_CELLS {
            return Ok(());
        }
        let (side, most) = (Self::LONGEST_SIDE, Self::MOST_CELLS);
        let why = format!(
            "is {columns} × {rows} cells, but a map has 1 to {side} a side, and at most {most} in all"
        );
        Err(Error::value("size", why))
    }

    /// Its columns and rows.
    pub fn size(&self) -> [usize; 2] {
        self.0.size
    }

    /// The side of a cell, in metres.
    pub fn resolution(&self) -> f64 {
        self.0.resolution
    }

    /// The x and y of the first cell's outer corner, and the grid's yaw.
    pub fn origin(&self) -> [f64; 3] {
        self.0.origin
    }

    /// Whether the cell in this column and row is blocked. None outside the grid is.
    pub fn is_blocked(&self, cell: [usize; 2]) -> bool {
        cell[0] < self.0.size[0] && cell[1] < self.0.size[1] && self.0.tiling.is_blocked(cell)
    }

    /// Whether the two are clones of one map.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    #[inline]
    pub(crate) fn tiling(&self) -> &Tiling {
        &self.0.tiling
    }

    /// The grid's axes in the map's frame.
    #[inline]
    pub(crate) fn axes(&self) -> &Matrix {
        &self.0.axes
    }

    /// A point of the map's frame in the grid's.
    #[inline]
    pub(crate) fn in_grid(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (x, y, Vector { x: cos, y: sin, .. }) =
            (x - self.0.origin[0], y - self.0.origin[1], self.0.axes.x_axis);
        [cos * x + sin * y, cos * y - sin * x]
    }

    /// A point of the grid's frame in the map's.
    #[inline]
    pub(crate) fn in_frame(&self, point: Vector) -> Vector {
        self.0.axes * point + Vector::new(self.0.origin[0], self.0.origin[1], 0.0)
    }

    #[inline]
    pub(crate) fn rectangle(&self, Plot { low, high, .. }: Plot) -> Rectangle {
        let ([low, high], step) = ([low, high].map(|cell| cell.map(f64::from)), self.0.resolution / 2.0);
        Rectangle {
            centre: [0, 1].map(|i| (low[i] + high[i]) * step),
            half: [0, 1].map(|i| (high[i] - low[i]) * step),
        }
    }

    /// The box that stands on a plot: its centre in the map's frame, and its half extents along the grid's axes.
    #[inline]
    pub(crate) fn wall(&self, plot: Plot, height: f64) -> (Vector, Vector) {
        let (centre, half) = self.rectangle(plot).raised(height);
        (self.in_frame(centre), half)
    }

    /// The centre and the half extents of a box along the map's axes that holds every wall.
    pub(crate) fn extent(&self, height: f64) -> (Vector, Vector) {
        let (centre, half) = self.0.tiling.root().map(|root| self.wall(root, height)).unwrap_or_default();
        (centre, self.0.axes.abs() * half)
    }

    /// Plots that hold every blocked cell that meets a rectangle of the grid's frame.
    #[inline]
    pub(crate) fn near(&self, low: [f64; 2], high: [f64; 2]) -> Plots {
        // A cast stops at the ends of its range, and makes the first cell of a NaN.
        let cell = |x: f64| (x / self.0.resolution) as u16;
        let last = high.map(|x| if x.is_nan() { u16::MAX } else { cell(x + ROUNDING) });
        self.0.tiling.near(low.map(|x| cell(x - ROUNDING)), last)
    }

    /// The first answer that `test` gives for a rectangle of blocked cells. It is put to all that come within `gap` of
    /// a line in the grid's frame, in about the line's order.
    #[inline]
    pub(crate) fn find_along<T>(
        &self,
        [from, to]: [[f64; 2]; 2],
        gap: f64,
        test: &impl Fn(Rectangle) -> Option<T>,
    ) -> Option<T> {
        let gap = gap.max(0.0) + ROUNDING;
        let (low, high) =
            ([0, 1].map(|i| from[i].min(to[i]) - gap), [0, 1].map(|i| from[i].max(to[i]) + gap));
        let strip = Strip {
            middle: [0, 1].map(|i| (from[i] + to[i]) / 2.0),
            step: [0, 1].map(|i| (to[i] - from[i]) / 2.0),
            gap,
        };
        self.find_among(self.near(low, high), &strip, test)
    }

    fn find_among<T>(
        &self,
        plots: Plots,
        strip: &Strip,
        test: &impl Fn(Rectangle) -> Option<T>,
    ) -> Option<T> {
        plots.along(strip.step).find_map(|plot| {
            let rectangle = Some(self.rectangle(plot)).filter(|rectangle| !strip.misses(rectangle))?;
            if plot.is_full {
                test(rectangle)
            } else {
                self.find_among(self.0.tiling.parts(plot), strip, test)
            }
        })
    }

    /// The rectangle of blocked cells that is nearest to a point of the grid's frame, and its distance.
    pub(crate) fn nearest(&self, point: [f64; 2]) -> Option<(Rectangle, f64)> {
        let mut nearest = None;
        self.approach(self.0.tiling.root()?, point, &mut nearest);
        nearest
    }

    fn approach(&self, plot: Plot, point: [f64; 2], nearest: &mut Option<(Rectangle, f64)>) {
        let rectangle = self.rectangle(plot);
        let distance = rectangle.distance(point);
        if nearest.is_some_and(|(_, least)| least <= distance) {
            return;
        } else if plot.is_full {
            return *nearest = Some((rectangle, distance));
        }
        for part in self.0.tiling.parts(plot).along([0, 1].map(|i| rectangle.centre[i] - point[i])) {
            self.approach(part, point, nearest);
        }
    }
}

/// All within `gap` of the line from `middle − step` to `middle + step`.
struct Strip {
    middle: [f64; 2],
    step: [f64; 2],
    gap: f64,
}

impl Strip {
    /// Whether the two are plainly apart: along the grid's axes, or across the line.
    #[inline]
    fn misses(&self, Rectangle { centre, half }: &Rectangle) -> bool {
        let ([x, y], [along, up]) = ([0, 1].map(|i| centre[i] - self.middle[i]), self.step);
        let [beside, above] =
            [x.abs() - half[0] - along.abs(), y.abs() - half[1] - up.abs()].map(|apart| apart.max(0.0));
        let across = ((x * up - y * along).abs() - half[0] * up.abs() - half[1] * along.abs()).max(0.0);
        let square = self.gap * self.gap;
        beside * beside + above * above > square || across * across > square * (along * along + up * up)
    }
}

impl fmt::Debug for OccupancyMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Data { size: [columns, rows], resolution, .. } = *self.0;
        write!(f, "OccupancyMap({columns} × {rows} cells of {resolution} m)")
    }
}
