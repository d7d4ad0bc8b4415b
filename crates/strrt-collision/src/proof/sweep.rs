//! Forward kinematics for a whole window at once, with bounds on the motion between its knots.

use std::ops::Range;

use spacetime_core::Motion;

use super::samples::{Samples, VALUE_ROUNDING, sample};
use super::window::Window;
use crate::index::boxes::Bounds;
use crate::rigid::{Vector, single};
use crate::robot::RobotData;
use crate::robot::chain::Chain;
use crate::robot::chart::Chart;
use crate::robot::part::SelfPair;
use crate::simd::*;

/// What placing one frame may add to an error, for each metre from the origin.
const FRAME_ROUNDING: f32 = 3e-7;
/// What scaling a joint's value and turning by it may add: a constant, and a share of the value.
const ANGLE_ROUNDING: (f32, f32) = (1.5e-6, 4e-7);

#[derive(Clone, Default)]
pub struct FrameRows {
    pub axes: AxesRows,
    pub origin: [Row; 3],
    /// In each interval, how far the frame's joint moves.
    step: Row,
    /// In each interval, the sag that this joint adds for each metre of lever.
    weight: Row,
    /// The sums of `step` and of `weight` over the turning joints from the base to here.
    turned: Row,
    turning_weight: Row,
}

#[derive(Clone, Default)]
pub struct PartRows {
    pub centre: [Row; 3],
    /// In each interval, how far any point of the part strays from its chord; rounding included.
    pub sag: Row,
    /// In each interval, the length of the centre's chord.
    pub chord: Row,
    /// In each interval, a ball that holds the part throughout.
    pub middle: [Row; 3],
    pub swept: Row,
}

/// A robot over one window, relative to some origin.
#[derive(Default)]
pub struct Sweep {
    pub frames: Vec<FrameRows>,
    pub parts: Vec<PartRows>,
    /// A bound on the error that single precision leaves in any point.
    pub rounding: f32,
    /// The times of the knots.
    pub times: [f64; LANES],
    /// In each interval, how much sliding joints may lengthen a lever.
    stretch: Row,
    samples: Vec<Samples>,
    /// The parts from this one on are placed.
    placed: usize,
}

impl Sweep {
    /// Places the frames. Parts are placed as they are asked for, since a refusal needs few of them.
    pub fn fill(
        &mut self,
        level: Level,
        robot: &RobotData,
        motion: Motion<'_>,
        window: &Window,
        origin: Vector,
    ) {
        self.samples.resize(robot.chain.dimension, Samples::default());
        (self.placed, self.times) = (robot.parts.len(), window.times);
        self.frames.resize_with(robot.chain.axes.len() + 1, Default::default);
        self.parts.resize_with(robot.parts.len(), Default::default);
        dispatch!(level, simd => {
            sample(simd, window, motion, &[], &mut self.samples);
            self.move_frames(simd, &robot.chain, origin);
            self.bound_frames(simd, robot, origin);
        });
    }

    /// Places the parts from `first` on.
    #[inline]
    pub fn place_from(&mut self, level: Level, robot: &RobotData, first: usize) {
        if first < self.placed {
            self.place(level, robot, first);
        }
    }

    #[inline(never)]
    fn place(&mut self, level: Level, robot: &RobotData, first: usize) {
        let parts = first..std::mem::replace(&mut self.placed, first);
        dispatch!(level, simd => self.move_parts(simd, robot, parts));
    }

    /// One coordinate of space at a time, so that a joint's numbers fit in the registers.
    #[inline(always)]
    fn move_frames<S: Simd>(&mut self, simd: S, chain: &Chain, origin: Vector) {
        self.frames[0].axes = Axes::splat(simd, &chain.base.single_axes()).rows();
        self.frames[0].origin = Points::splat(simd, single(chain.base.origin - origin)).rows();
        for (i, axis) in chain.axes.iter().enumerate() {
            let values = self.samples[axis.coordinate].values.load(simd);
            let value = values.mul_add(axis.multiplier as f32, axis.offset as f32);
            let (earlier, later) = self.frames.split_at_mut(i + 1);
            let (above, frame, [u, v, w]) = (&earlier[axis.parent], &mut later[0], axis.single_origin);
            let (sin, cos) = if axis.slides { (splat(simd, 0.0), splat(simd, 1.0)) } else { sin_cos(value) };
            for k in 0..3 {
                let [a, b, c] =
                    [above.axes[0][k].load(simd), above.axes[1][k].load(simd), above.axes[2][k].load(simd)];
                let at = a.mul_add(u, b.mul_add(v, c.mul_add(w, above.origin[k].load(simd))));
                let mut columns = [a; 3];
                if let Some(shuffle) = &axis.shuffle {
                    for (column, (from, sign)) in columns.iter_mut().zip(shuffle) {
                        *column = above.axes[(*from).min(2)][k].load(simd) * *sign;
                    }
                } else {
                    for (column, [x, y, z]) in columns.iter_mut().zip(axis.single_axes) {
                        *column = a.mul_add(x, b.mul_add(y, c * z));
                    }
                }
                let [x, y, z] = columns;
                frame.origin[k] = Row::of(if axis.slides { z.mul_add(value, at) } else { at });
                frame.axes[0][k] = Row::of(x.mul_add(cos, y * sin));
                frame.axes[1][k] = Row::of(y.mul_add(cos, -(x * sin)));
                frame.axes[2][k] = Row::of(z);
            }
        }
    }

    /// The same bounds as `Chain::sag`, for every interval at once; and the rounding.
    #[inline(always)]
    fn bound_frames<S: Simd>(&mut self, simd: S, robot: &RobotData, origin: Vector) {
        let (chain, mut stretch) = (&robot.chain, splat(simd, 0.0));
        let (mut slid, mut stretched, mut turn_error, mut slide_error) = (0.0, 0.0, 0.0, 0.0);
        for (i, axis) in chain.axes.iter().enumerate() {
            let (samples, gain) = (&self.samples[axis.coordinate], axis.multiplier.abs() as f32);
            let (values, stray) = (samples.values.load(simd), samples.strays.load(simd) * gain);
            let (step, size) =
                ((next(values) - values).abs() * gain, samples.size * gain + axis.offset.abs() as f32);
            let above = &self.frames[axis.parent];
            let (mut turned, mut turning_weight) = (above.turned.load(simd), above.turning_weight.load(simd));
            let (error, mut weight) = (
                (VALUE_ROUNDING + ANGLE_ROUNDING.1) * size + ANGLE_ROUNDING.0,
                (step * 0.25).mul_add(turned, stray),
            );
            if axis.slides {
                (slid, slide_error) = (slid + size, slide_error + error);
                if axis.stretches {
                    let value = values.mul_add(axis.multiplier as f32, axis.offset as f32).abs();
                    (stretch, stretched) = (stretch + value.max(next(value)) + stray, stretched + size);
                }
            } else {
                weight = (step * 0.125).mul_add(step, weight);
                (turned, turning_weight, turn_error) =
                    (turned + step, turning_weight + weight, turn_error + error);
            }
            let frame = &mut self.frames[i + 1];
            (frame.step, frame.weight) = (Row::of(step), Row::of(weight));
            (frame.turned, frame.turning_weight) = (Row::of(turned), Row::of(turning_weight));
        }
        self.stretch = Row::of(stretch);
        let extent =
            robot.parts.iter().fold(0.0, |most, part| if part.extent > most { part.extent } else { most });
        // Each frame's origin is rounded again, at a size that is at most the whole way to it.
        let way = slid + extent + (chain.base.origin - origin).length() as f32;
        let frames = (chain.axes.len() + 4) as f32;
        self.rounding = turn_error * (stretched + extent) + way * frames * FRAME_ROUNDING + slide_error;
    }

    #[inline(always)]
    fn move_parts<S: Simd>(&mut self, simd: S, robot: &RobotData, parts: Range<usize>) {
        for (part, rows) in robot.parts[parts.clone()].iter().zip(&mut self.parts[parts]) {
            let frame = &self.frames[part.frame];
            let local = Points::splat(simd, part.single_centre);
            let centre = Axes::load(simd, &frame.axes).transform(local, Points::load(simd, &frame.origin));
            let mut sag = self.stretch.load(simd).mul_add(frame.turning_weight.load(simd), self.rounding);
            for lever in &part.levers {
                sag = self.frames[lever.axis + 1].weight.load(simd).mul_add(lever.arm, sag);
            }
            *rows = PartRows::new(centre, sag, part.radius);
        }
    }

    /// In each interval, a ball that holds some parts throughout, with `gap` to spare.
    #[inline(always)]
    pub fn ball_around<S: Simd>(&self, simd: S, parts: &[u32], gap: f32) -> (Points<S>, Lanes<S>) {
        let [first, last] = [parts[0], parts[parts.len() - 1]].map(|part| &self.parts[part as usize]);
        let middle =
            (Points::load(simd, &first.middle) + Points::load(simd, &last.middle)) * splat(simd, 0.5);
        let mut radius = splat(simd, 0.0);
        for &part in parts {
            let rows = &self.parts[part as usize];
            let off = (Points::load(simd, &rows.middle) - middle).norm_squared().sqrt();
            radius = radius.max(off.mul_add(1.0001, rows.swept.load(simd)));
        }
        (middle, radius + gap)
    }

    /// Those of the intervals `open` in which a chart shows its pair apart.
    #[inline(always)]
    pub fn charted<S: Simd>(&self, simd: S, chart: &Chart, open: Mask) -> Mask {
        let [a, b] = chart.coordinates;
        chart.free_of(simd, [self.range(simd, a), self.range(simd, b)], open)
    }

    /// In each interval, the least and the greatest value that a coordinate may take.
    #[inline(always)]
    fn range<S: Simd>(&self, simd: S, coordinate: usize) -> (Lanes<S>, Lanes<S>) {
        let samples = &self.samples[coordinate];
        let (values, slack) =
            (samples.values.load(simd), samples.strays.load(simd) + 2.0 * VALUE_ROUNDING * samples.size);
        (values.min(next(values)) - slack, values.max(next(values)) + slack)
    }

    /// For two parts of the robot, as seen from the frame that both hang from: bounds in each
    /// interval on the sag between them and on the length of their relative chords.
    #[inline(always)]
    pub fn relative_motion<S: Simd>(
        &self,
        simd: S,
        robot: &RobotData,
        pair: &SelfPair,
    ) -> (Lanes<S>, Lanes<S>) {
        let (mut sag, mut chord) = (splat(simd, 4.0 * self.rounding), splat(simd, 0.0));
        for side in 0..2 {
            let part = &robot.parts[pair.parts[side]];
            sag = self.stretch.load(simd).mul_add(self.frames[part.frame].turning_weight.load(simd), sag);
            chord = self.stretch.load(simd).mul_add(self.frames[part.frame].turned.load(simd), chord);
            for lever in &part.levers[..pair.levers[side]] {
                let frame = &self.frames[lever.axis + 1];
                sag = frame.weight.load(simd).mul_add(lever.arm, sag);
                chord = frame.step.load(simd).mul_add(lever.arm, chord);
            }
        }
        (sag, chord)
    }
}

impl PartRows {
    /// For a body that lies within `radius` of `centre`.
    #[inline(always)]
    pub fn new<S: Simd>(centre: Points<S>, sag: Lanes<S>, radius: f32) -> Self {
        let steps = centre.steps();
        let chord = steps.norm_squared().sqrt();
        Self {
            centre: centre.rows(),
            sag: Row::of(sag),
            chord: Row::of(chord),
            middle: steps.scale_add(splat(sag.simd, 0.5), centre).rows(),
            swept: Row::of(chord.mul_add(0.5, sag + radius)),
        }
    }

    /// A box that holds the part, with `gap` to spare, throughout some intervals.
    #[inline(always)]
    pub fn bounds<S: Simd>(&self, simd: S, intervals: Mask, gap: f32) -> Bounds {
        Bounds::of_balls(simd, Points::load(simd, &self.middle), self.swept.load(simd) + gap, intervals)
    }

    /// The intervals in which the swept ball meets one that stands.
    #[inline(always)]
    pub fn meeting<S: Simd>(&self, simd: S, (centre, radius): ([f32; 3], f32)) -> Mask {
        let distance = (Points::load(simd, &self.middle) - Points::splat(simd, centre)).norm_squared();
        !less(signed_square(self.swept.load(simd) + radius), distance)
    }

    /// The intervals in which the two swept balls are more than `gap` apart.
    #[inline(always)]
    pub fn far_from<S: Simd>(&self, simd: S, other: &Self, gap: f32) -> Mask {
        let distance = (Points::load(simd, &self.middle) - Points::load(simd, &other.middle)).norm_squared();
        let reach = self.swept.load(simd) + other.swept.load(simd) + gap;
        less(reach * reach, distance)
    }
}
