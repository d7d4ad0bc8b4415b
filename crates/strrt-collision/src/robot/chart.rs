//! Where two parts that only one or two coordinates move against each other are certainly apart.
//!
//! Such neighbours, as around a wrist, are too close for spheres all the time. So their joints' ranges are cut
//! into cells, and each cell is proven once, when the robot is built.

use std::f64::consts::PI;

use spacetime_core::Coordinate;

use super::chain::{Chain, Lever, moved};
use crate::rigid::{Rigid, Vector};
use crate::shape::separation::{Enough, bracket};
use crate::shape::solid::Solid;
use crate::simd::*;

/// Cells along each coordinate, and along the side of the first squares that are tried.
const CELLS: usize = 16;
const FIRST_SIDE: usize = 4;
/// Metres that a free cell keeps: more than any proof asks for.
const GAP: f64 = 2e-4;
/// The share by which a chart reaches past each end of a range, for values that are a little outside.
const OVERHANG: f64 = 0.005;
/// Pairs with more couples of solids than this get no chart.
const MOST_COUPLES: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Chart {
    /// The same one twice, if only one matters.
    pub coordinates: [usize; 2],
    lower: [f32; 2],
    cells_per_unit: [f32; 2],
    /// For each cell of the first coordinate, a bit for each of the second's.
    free: [u16; CELLS],
}

/// One part of a pair: its solids, and its levers up to the frame that both hang from.
pub type Side<'a> = (&'a [Solid], &'a [Lever]);

impl Chart {
    /// `None` if more coordinates matter, or no cell is free.
    pub fn new(chain: &Chain, ranges: &[Coordinate], sides: [Side<'_>; 2]) -> Option<Self> {
        let mut driving = sides.iter().flat_map(|side| side.1).map(|lever| chain.axes[lever.axis].coordinate);
        let first = driving.next()?;
        let second = driving.find(|coordinate| *coordinate != first).unwrap_or(first);
        if driving.any(|other| other != first && other != second)
            || sides[0].0.len() * sides[1].0.len() > MOST_COUPLES
        {
            return None;
        }
        let spans = [first, second].map(|coordinate| {
            let (lower, upper) = (ranges[coordinate].lower(), ranges[coordinate].upper());
            let (lower, upper) = if (upper - lower).is_finite() { (lower, upper) } else { (-PI, PI) };
            let overhang = OVERHANG * (upper - lower) + GAP;
            ((lower - overhang) as f32, (CELLS as f64 / (upper - lower + 2.0 * overhang)) as f32)
        });
        let chart = Self {
            coordinates: [first, second],
            lower: spans.map(|span| span.0),
            cells_per_unit: spans.map(|span| span.1),
            free: [0; CELLS],
        };
        let values = [(); 3].map(|()| vec![0.0; chain.dimension]);
        let mut survey = Survey { chart, chain, sides, values, guess: Vector::ZERO, level: Level::new() };
        for column in (0..if first == second { 1 } else { CELLS }).step_by(FIRST_SIDE) {
            (0..CELLS).step_by(FIRST_SIDE).for_each(|row| survey.square([row, column], FIRST_SIDE));
        }
        Some(survey.chart).filter(|chart| chart.free != [0; CELLS])
    }

    /// Those of the lanes `open` in which both coordinates' ranges lie in free cells.
    #[inline(always)]
    pub fn free_of<S: Simd>(&self, simd: S, ranges: [(Lanes<S>, Lanes<S>); 2], mut open: Mask) -> Mask {
        /// Cells. What rounding may add to a place on the chart.
        const SLACK: f32 = 1e-4;
        let mut cells = [[Row::default(); 2]; 2];
        let mut whole = [[0.0; 2]; 2];
        for i in 0..2 {
            let low = (ranges[i].0 - self.lower[i]).mul_add(self.cells_per_unit[i], -SLACK);
            let high = (ranges[i].1 - self.lower[i]).mul_add(self.cells_per_unit[i], SLACK);
            open &= less(splat(simd, 0.0), low) & less(high, splat(simd, CELLS as f32));
            cells[i] = [Row::of(low), Row::of(high)];
            whole[i] = [low.reduce_min(), high.reduce_max()];
        }
        if open == 0 || self.is_free(whole) {
            return open;
        }
        let mut free = 0;
        for k in Bits(open) {
            free |= Mask::from(self.is_free([0, 1].map(|i| [0, 1].map(|end| cells[i][end].0[k])))) << k;
        }
        free
    }

    /// Whether as much of a rectangle as lies on the chart is free.
    #[inline(always)]
    fn is_free(&self, ranges: [[f32; 2]; 2]) -> bool {
        let [[top, bottom], [left, right]] =
            ranges.map(|ends| ends.map(|end| (end as i32).clamp(0, CELLS as i32 - 1)));
        let wanted = ((2u32 << right) - (1 << left)) as u16;
        let missing =
            (0..).zip(self.free).map(|(i, row)| if top <= i && i <= bottom { wanted & !row } else { 0 });
        missing.fold(0, |all, row| all | row) == 0
    }
}

struct Survey<'a> {
    chart: Chart,
    chain: &'a Chain,
    sides: [Side<'a>; 2],
    /// The least and the greatest corner of a square, and zeros.
    values: [Vec<f64>; 3],
    guess: Vector,
    level: Level,
}

impl Survey<'_> {
    /// Marks what is free of the square with this first cell.
    fn square(&mut self, first: [usize; 2], side: usize) {
        let Chart { coordinates: [a, b], lower, cells_per_unit, .. } = self.chart;
        let value = |i: usize, cells: f64| {
            f64::from(lower[i]) + (first[i] as f64 + cells) / f64::from(cells_per_unit[i])
        };
        let place = |u: f64, v: f64| [value(0, u * side as f64), value(1, v * side as f64)];
        for (values, [u, v]) in self.values.iter_mut().zip([place(0.0, 0.0), place(1.0, 1.0)]) {
            (values[b], values[a]) = (v, u);
        }
        // Each point keeps within the diagonal's sag of a blend of its places at the four corners.
        let [from, to, zeros] = &self.values;
        let sag: f64 = self.sides.iter().map(|(_, levers)| self.chain.sag(levers, from, to, zeros)).sum();
        if self.are_apart([place(0.0, 0.0), place(1.0, 1.0), place(0.0, 1.0), place(1.0, 0.0)], sag + GAP) {
            let bits = if a == b { u16::MAX } else { ((1 << side) - 1) << first[1] };
            self.chart.free[first[0]..][..side].iter_mut().for_each(|row| *row |= bits);
        } else if side > 1 && self.are_apart([place(0.5, 0.5)], GAP) {
            let half = side / 2;
            for [u, v] in
                [[0, 0], [half, 0], [half, half], [0, half]].into_iter().take(if a == b { 2 } else { 4 })
            {
                self.square([first[0] + u, first[1] + v], half);
            }
        }
    }

    /// Whether one plane leaves `gap` between each two solids at all of these values of the coordinates.
    fn are_apart<const N: usize>(&mut self, places: [[f64; 2]; N], gap: f64) -> bool {
        let pose = |levers: &[Lever], place: [f64; 2]| {
            levers.iter().rev().map(|lever| &self.chain.axes[lever.axis]).fold(
                Rigid::IDENTITY,
                |pose, axis| {
                    let value = place[usize::from(axis.coordinate != self.chart.coordinates[0])];
                    moved(pose * axis.origin, axis.slides, axis.multiplier * value + axis.offset)
                },
            )
        };
        let frames = places.map(|place| self.sides.map(|(_, levers)| pose(levers, place)));
        let [(own, _), (other, _)] = self.sides;
        own.iter().flat_map(|a| other.iter().map(move |b| [a, b])).all(|solids| {
            let poses = frames.map(|[a, b]| [a * solids[0].offset, b * solids[1].offset]);
            let enough = Enough { above: gap, at_most: 1.1 * gap, within: 0.0 };
            let found = bracket(
                self.level,
                &solids.map(|solid| solid.convex(solid.root())),
                &poses,
                self.guess,
                enough,
            );
            self.guess = if found.lower > gap { found.direction } else { self.guess };
            found.lower > gap
        })
    }
}
