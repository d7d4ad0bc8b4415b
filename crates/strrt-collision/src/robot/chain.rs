//! A flat kinematic chain: only the joints that move, each about or along its own z.

use crate::rigid::{Matrix, Rigid, Vector, single};

#[derive(Clone, Debug)]
pub struct Axis {
    /// The frame above. Frame 0 is the base; axis `i` moves frame `i + 1`.
    pub parent: usize,
    pub origin: Rigid,
    pub single_axes: [[f32; 3]; 3],
    pub single_origin: [f32; 3],
    /// Set if, in single precision, each of `single_axes` is one of the frame above: which, and its sign.
    pub shuffle: Option<[(usize, f32); 3]>,
    pub slides: bool,
    /// Whether it slides below a turning joint, and so lengthens that joint's lever.
    pub stretches: bool,
    /// The joint's value is `multiplier × q[coordinate] + offset`.
    pub coordinate: usize,
    pub multiplier: f64,
    pub offset: f64,
}

#[derive(Clone, Debug)]
pub struct Chain {
    pub base: Rigid,
    /// Parents come first.
    pub axes: Vec<Axis>,
    pub dimension: usize,
}

/// How far a part can be from the axis of a joint above it while no joint slides. One for a sliding
/// joint. In both cases, how fast the part moves as the joint does.
#[derive(Clone, Copy, Debug)]
pub struct Lever {
    pub axis: usize,
    pub arm: f32,
}

impl Chain {
    /// Adds a joint at `origin` in the frame `parent`, and returns the new frame.
    pub fn push(&mut self, parent: usize, origin: Rigid, slides: bool, drive: (usize, f64, f64)) -> usize {
        let (coordinate, multiplier, offset) = drive;
        let stretches = slides && self.above(parent).any(|axis| !self.axes[axis].slides);
        let (single_axes, single_origin) = (origin.single_axes(), single(origin.origin));
        self.axes.push(Axis {
            parent,
            origin,
            single_axes,
            single_origin,
            shuffle: shuffle(origin.axes),
            slides,
            stretches,
            coordinate,
            multiplier,
            offset,
        });
        self.axes.len()
    }

    pub fn slides(&self) -> bool {
        self.axes.iter().any(|axis| axis.slides)
    }

    /// The axes that move a frame, nearest first.
    pub fn above(&self, frame: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(frame.checked_sub(1), |axis| self.axes[*axis].parent.checked_sub(1))
    }

    /// Replaces `frames` with the world pose of every frame at `q`.
    pub fn frames(&self, q: &[f64], frames: &mut Vec<Rigid>) {
        frames.clear();
        frames.push(self.base);
        for axis in &self.axes {
            let value = axis.multiplier * q[axis.coordinate] + axis.offset;
            frames.push(moved(frames[axis.parent] * axis.origin, axis.slides, value));
        }
    }

    /// The levers of some balls fixed to `frame`, nearest joint first, and balls in the base frame
    /// that hold them while no joint slides.
    pub fn levers(&self, frame: usize, mut balls: Vec<(Vector, f64)>) -> (Vec<Lever>, Vec<(Vector, f64)>) {
        let mut levers = Vec::new();
        for index in self.above(frame) {
            let axis = &self.axes[index];
            let mut arm = if axis.slides { 1.0 } else { 0.0 };
            for (centre, radius) in &mut balls {
                if !axis.slides {
                    (*centre, *radius) = (Vector::Z * centre.z, *radius + centre.truncate().length());
                    arm = radius.max(arm);
                }
                *centre = axis.origin.apply(*centre);
            }
            levers.push(Lever { axis: index, arm: (arm as f32).next_up() });
        }
        (levers, balls)
    }

    /// How far any point of a part strays from the straight line between its two places, as the
    /// coordinates go from `from` to `to` and stray from their own line by `deviation`. The places
    /// are as seen from the frame above the last of `levers`.
    pub fn sag(&self, levers: &[Lever], from: &[f64], to: &[f64], deviation: &[f64]) -> f64 {
        let of = |lever: &Lever| {
            let axis = &self.axes[lever.axis];
            let (i, gain) = (axis.coordinate, axis.multiplier.abs());
            (axis, gain * (to[i] - from[i]).abs(), gain * deviation[i])
        };
        let stretch = levers.iter().map(of).filter(|(axis, ..)| axis.stretches).map(|(axis, _, stray)| {
            let value = |q: &[f64]| (axis.multiplier * q[axis.coordinate] + axis.offset).abs();
            value(from).max(value(to)) + stray
        });
        let stretch: f64 = stretch.sum();
        // A curve leaves its chord by at most an eighth of its second derivative, and the second
        // derivative by two joints, the upper one turning, is at most the lower one's lever.
        let (mut turned, mut sag) = (0.0, 0.0);
        for lever in levers.iter().rev() {
            let (axis, step, stray) = of(lever);
            let (own, stretch) = if axis.slides { (0.0, 0.0) } else { (step, stretch) };
            sag += (f64::from(lever.arm) + stretch) * (step * (own + 2.0 * turned) / 8.0 + stray);
            turned += own;
        }
        sag
    }
}

fn shuffle(axes: Matrix) -> Option<[(usize, f32); 3]> {
    /// Far less than single precision resolves.
    const NEGLIGIBLE: f64 = 1e-8;
    let along = |column: Vector| {
        let axis = column.abs().max_position();
        (column.abs() - Vector::AXES[axis])
            .abs()
            .cmplt(Vector::splat(NEGLIGIBLE))
            .all()
            .then(|| (axis, column[axis].signum() as f32))
    };
    Some([along(axes.x_axis)?, along(axes.y_axis)?, along(axes.z_axis)?])
}

/// `pose` slid along or turned about its own z.
#[inline]
pub fn moved(pose: Rigid, slides: bool, value: f64) -> Rigid {
    let Matrix { x_axis: x, y_axis: y, z_axis: z } = pose.axes;
    if slides {
        return Rigid { origin: pose.origin + z * value, ..pose };
    }
    let (sin, cos) = value.sin_cos();
    Rigid { axes: Matrix::from_cols(x * cos + y * sin, y * cos - x * sin, z), ..pose }
}
