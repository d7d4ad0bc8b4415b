//! Forward kinematics for a whole window at once, with bounds on the motion between its knots.

use spacetime_core::Motion;

use super::window::Window;
use crate::index::boxes::Bounds;
use crate::rigid::{Vector, single};
use crate::robot::RobotData;
use crate::robot::chart::Chart;
use crate::robot::part::SelfPair;
use crate::simd::*;

/// What placing one frame may add to an error, for each metre from the origin.
const FRAME_ROUNDING: f32 = 3e-7;

#[derive(Clone, Default)]
pub struct FrameRows {
    pub axes: AxesRows,
    origin: [Row; 3],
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
    /// In each interval, how much sliding joints may lengthen a lever.
    stretch: Row,
    values: Vec<Row>,
    strays: Vec<Row>,
    zeros: Vec<f64>,
    cubics: Vec<[f64; 4]>,
    scratch: Vec<f64>,
}

impl Sweep {
    pub fn fill(
        &mut self,
        level: Level,
        robot: &RobotData,
        motion: Motion<'_>,
        window: &Window,
        origin: Vector,
    ) {
        let dimension = robot.chain.dimension;
        self.values.resize(dimension, Row::default());
        self.strays.resize(dimension, Row::default());
        self.zeros.resize(dimension, 0.0);
        self.scratch.resize(3 * dimension, 0.0);
        self.cubics.resize(dimension, [0.0; 4]);
        self.frames.resize_with(robot.chain.axes.len() + 1, Default::default);
        self.parts.resize_with(robot.parts.len(), Default::default);
        dispatch!(level, simd => {
            let scratch = (&mut self.cubics[..], &mut self.scratch[..]);
            window.sample(simd, motion, &self.zeros, scratch, (&mut self.values, &mut self.strays));
            self.move_frames(simd, robot, origin);
            self.move_parts(simd, robot);
        });
    }

    /// The same bounds as `Chain::sag`, for every interval at once.
    #[inline(always)]
    fn move_frames<S: Simd>(&mut self, simd: S, robot: &RobotData, origin: Vector) {
        let (chain, zero) = (&robot.chain, splat(simd, 0.0));
        let base = chain.base.origin - origin;
        self.frames[0].axes = Axes::splat(simd, &chain.base.single_axes()).rows();
        self.frames[0].origin = Points::splat(simd, single(base)).rows();
        let (mut stretch, mut slid, mut turn_error, mut slide_error) = (zero, zero, zero, zero);
        for (i, axis) in chain.axes.iter().enumerate() {
            let (multiplier, offset) = (axis.multiplier as f32, axis.offset as f32);
            let scaled = self.values[axis.coordinate].load(simd) * multiplier;
            let (value, stray) =
                (scaled + offset, self.strays[axis.coordinate].load(simd) * multiplier.abs());
            // Any lane may carry the rounding of the first, from which it was interpolated.
            let size = scaled.abs() + (self.values[axis.coordinate].0[0] * multiplier).abs() + offset.abs();
            let (error, step) = (size.mul_add(6e-7, 1.5e-6), (next(value) - value).abs());

            let above = &self.frames[axis.parent];
            let (turned, turning_weight) = (above.turned.load(simd), above.turning_weight.load(simd));
            let parent = Axes::load(simd, &above.axes);
            let mut at =
                parent.transform(Points::splat(simd, axis.single_origin), Points::load(simd, &above.origin));
            let mut axes = parent.then(Axes::splat(simd, &axis.single_axes));
            let own = if axis.slides { zero } else { step };
            let weight = (step * 0.125).mul_add(turned.mul_add(2.0, own), stray);
            if axis.slides {
                at = axes.z.scale_add(value, at);
                (slid, slide_error) = (slid + size, slide_error + error);
                if axis.stretches {
                    stretch += value.abs().max(next(value).abs()) + stray;
                }
            } else {
                let (sin, cos) = sin_cos(value);
                (axes.x, axes.y) =
                    (axes.x.scale_add(cos, axes.y * sin), axes.y.scale_add(cos, axes.x * -sin));
                turn_error += error;
            }
            let frame = &mut self.frames[i + 1];
            (frame.axes, frame.origin) = (axes.rows(), at.rows());
            (frame.step, frame.weight, frame.turned) =
                (Row::of(step), Row::of(weight), Row::of(turned + own));
            frame.turning_weight =
                Row::of(if axis.slides { turning_weight } else { turning_weight + weight });
        }
        self.stretch = Row::of(stretch);
        let extent = robot.parts.iter().fold(0.0, |most, part| part.extent.max(most));
        // Each frame's origin is rounded again, at a size that is at most the whole way to it.
        let (way, frames) = (slid + (extent + base.length() as f32), (chain.axes.len() + 4) as f32);
        let error = turn_error.mul_add(stretch + extent, way.mul_add(frames * FRAME_ROUNDING, slide_error));
        self.rounding = error.reduce_max();
    }

    #[inline(always)]
    fn move_parts<S: Simd>(&mut self, simd: S, robot: &RobotData) {
        for (part, rows) in robot.parts.iter().zip(&mut self.parts) {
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

    /// Those of the intervals `open` in which a chart shows its pair apart.
    #[inline(always)]
    pub fn charted<S: Simd>(&self, simd: S, chart: &Chart, open: Mask) -> Mask {
        let [a, b] = chart.coordinates;
        chart.free_of(simd, [self.range(simd, a), self.range(simd, b)], open)
    }

    /// In each interval, the least and the greatest value that a coordinate may take.
    #[inline(always)]
    fn range<S: Simd>(&self, simd: S, coordinate: usize) -> (Lanes<S>, Lanes<S>) {
        let (values, first) = (self.values[coordinate].load(simd), self.values[coordinate].0[0]);
        let size = values.abs().max(next(values).abs()) + (first.abs() + 1.0);
        let slack = size.mul_add(2e-6, self.strays[coordinate].load(simd));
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

    /// The intervals in which the two swept balls are more than `gap` apart.
    #[inline(always)]
    pub fn far_from<S: Simd>(&self, simd: S, other: &Self, gap: f32) -> Mask {
        let distance = (Points::load(simd, &self.middle) - Points::load(simd, &other.middle)).norm_squared();
        let reach = self.swept.load(simd) + other.swept.load(simd) + gap;
        less(reach * reach, distance)
    }
}
