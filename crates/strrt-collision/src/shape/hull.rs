//! The convex hull of some points, known only by which of them is furthest in a direction.

use super::core::Core;
use crate::rigid::{Vector, single};
use crate::simd::*;

/// More points than this make a search slower than splitting the hull would be.
pub const MOST_POINTS: usize = 1024;
/// From this many rows of points on, a search passes over those that a ball shows to be of no use.
const MANY_ROWS: usize = 14;

#[derive(Clone, Debug, Default)]
pub struct Hull {
    rows: Vec<[Row; 3]>,
    /// For each row, one to a lane, a ball that holds it; none for few rows.
    balls: Vec<([Row; 3], Row)>,
}

impl Hull {
    /// At most [`MOST_POINTS`]. Searches are quickest if neighbours in the list are near each other.
    pub fn new(points: &[[f32; 3]]) -> Self {
        let rows = Vec::from_iter(points.chunks(LANES).map(transposed));
        let size = rows.iter().flatten().flat_map(|row| row.0).fold(0.0, |most, x| x.abs().max(most));
        let ball = |points: &[[f32; 3]]| {
            let centre =
                [0, 1, 2].map(|i| points.iter().map(|point| point[i]).sum::<f32>() / points.len() as f32);
            let square = |point: &[f32; 3]| (0..3).map(|i| (point[i] - centre[i]).powi(2)).sum::<f32>();
            // The spare covers the rounding of the products that the ball stands in for.
            (centre, points.iter().map(square).fold(0.0, f32::max).sqrt() + 1e-5 * size)
        };
        let balls = points.chunks(LANES * LANES).filter(|_| rows.len() >= MANY_ROWS).map(|points| {
            let (centres, radii): (Vec<_>, Vec<_>) = points.chunks(LANES).map(ball).unzip();
            (transposed(&centres), Row(std::array::from_fn(|i| radii.get(i).copied().unwrap_or(f32::MIN))))
        });
        Self { balls: balls.collect(), rows }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// A point that is furthest in a unit direction, but for rounding. The hull is not empty.
    #[inline]
    pub fn furthest(&self, level: Level, direction: Vector) -> Vector {
        let [x, y, z] = dispatch!(level, simd => {
            let direction = Points::splat(simd, single(direction));
            let (mut extent, mut best_row) = (splat(simd, f32::MIN), splat(simd, 0.0));
            self.for_rows(simd, direction, #[inline(always)] |row, rows| {
                let along = Points::load(simd, rows).dot(direction);
                best_row = along.simd_gt(extent).select(splat(simd, row as i32 as f32), best_row);
                extent = extent.max(along);
            });
            let lane = greatest(extent).0;
            let [x, y, z] = &self.rows[Row::of(best_row).0[lane] as i32 as usize];
            [x.0[lane], y.0[lane], z.0[lane]]
        });
        Vector::new(x.into(), y.into(), z.into())
    }

    /// Products of a direction, the same in every lane, with points; the greatest of all is among them.
    #[inline(always)]
    pub fn extents<S: Simd>(&self, simd: S, direction: Points<S>) -> Lanes<S> {
        let mut extents = splat(simd, f32::MIN);
        self.for_rows(
            simd,
            direction,
            #[inline(always)]
            |_, rows| extents = extents.max(Points::load(simd, rows).dot(direction)),
        );
        extents
    }

    /// Visits each row that may hold the furthest point.
    #[inline(always)]
    fn for_rows<S: Simd>(&self, simd: S, direction: Points<S>, mut visit: impl FnMut(usize, &[Row; 3])) {
        if self.balls.is_empty() {
            for (row, rows) in self.rows.iter().enumerate() {
                visit(row, rows);
            }
            return;
        }
        // The row with the furthest centre has a point that few other rows can beat.
        let (length, mut best) = (direction.norm_squared().sqrt(), (0, f32::MIN));
        for (group, (centres, _)) in self.balls.iter().enumerate() {
            let (lane, along) = greatest(Points::load(simd, centres).dot(direction));
            best = if along > best.1 { (group * LANES + lane, along) } else { best };
        }
        let reached = splat(simd, Points::load(simd, &self.rows[best.0]).dot(direction).reduce_max());
        let mut rows = 0u64;
        for (group, (centres, radii)) in self.balls.iter().enumerate() {
            let bounds = radii.load(simd).mul_add(length, Points::load(simd, centres).dot(direction));
            rows |= u64::from(!less(bounds, reached) & EVERY_LANE) << (group * LANES);
        }
        rows &= u64::MAX >> (u64::BITS as usize - self.rows.len());
        while rows != 0 {
            let row = rows.trailing_zeros() as usize;
            visit(row, &self.rows[row]);
            rows &= rows - 1;
        }
    }

    /// A point that seems to be within `gap` of a core, once turned by `axes` and moved to `origin`.
    pub fn point_near(
        &self,
        level: Level,
        (axes, origin): ([[f32; 3]; 3], [f32; 3]),
        core: &Core,
        gap: f32,
    ) -> Option<Vector> {
        let (rows, lanes) = dispatch!(level, simd => {
            let limit = splat(simd, (core.padding + gap).powi(2));
            for rows in &self.rows {
                let points = Axes::splat(simd, &axes).transform(Points::load(simd, rows), Points::splat(simd, origin));
                let lanes = less(core.distance_squared(points), limit);
                if lanes != 0 {
                    return Some((rows, lanes));
                }
            }
            None
        })?;
        Some(Vector::from_array(rows.each_ref().map(|row| f64::from(row.0[lanes.trailing_zeros() as usize]))))
    }
}

/// Sixteen points or fewer, one to a lane; the last fills the rest.
fn transposed(points: &[[f32; 3]]) -> [Row; 3] {
    let mut rows = [Row::default(); 3];
    for lane in 0..LANES {
        let [x, y, z] = points[lane.min(points.len() - 1)];
        (rows[0].0[lane], rows[1].0[lane], rows[2].0[lane]) = (x, y, z);
    }
    rows
}
