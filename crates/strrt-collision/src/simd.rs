//! A thin layer over 16-lane vectors, so that the kernels read as geometry.
//!
//! Every function here must be inlined into a caller that `dispatch!` or `vectorize` has compiled
//! for the chosen instruction set; a closure or an iterator adaptor in between would lose it.

use std::f32::consts::{FRAC_1_PI, PI};
use std::ops::{Add, Mul, Sub};

pub use fearless_simd::Level;
use fearless_simd::f32x16;
pub use fearless_simd::prelude::*;

/// Runs `$body` with the best instruction set that `$level` has. On x86-64 that is AVX-512, AVX2 or
/// SSE2: each further one would add a third to the time that the kernels take to compile.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $body:expr) => {{
        let level: Level = $level;
        if let Some($simd) = level.as_avx512() {
            $simd.vectorize(
                #[inline(always)]
                || $body,
            )
        } else if let Some($simd) = level.as_avx2() {
            $simd.vectorize(
                #[inline(always)]
                || $body,
            )
        } else {
            let $simd = Level::baseline().as_sse2().expect("every x86-64 has SSE2");
            $simd.vectorize(
                #[inline(always)]
                || $body,
            )
        }
    }};
}
#[cfg(target_arch = "x86_64")]
pub(crate) use dispatch;
#[cfg(not(target_arch = "x86_64"))]
pub use fearless_simd::dispatch;

pub const LANES: usize = 16;

/// One number in each lane, in registers.
pub type Lanes<S> = f32x16<S>;

/// One bit for each lane.
pub type Mask = u32;

pub const EVERY_LANE: Mask = (1 << LANES) - 1;

/// One number in each lane, in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Row(pub [f32; LANES]);

impl Row {
    pub const fn splat(value: f32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn of<S: Simd>(lanes: Lanes<S>) -> Self {
        Self(lanes.to_array())
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Lanes<S> {
        Lanes::load_array_ref(simd, &self.0)
    }
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Lanes<S> {
    Lanes::splat(simd, value)
}

/// Each lane takes the value of the one after it; the last takes the first's.
#[inline(always)]
pub fn next<S: Simd>(lanes: Lanes<S>) -> Lanes<S> {
    lanes.rotate_elements_left::<1>()
}

/// Each lane takes the value of the one before it; the first takes the last's.
#[inline(always)]
pub fn previous<S: Simd>(lanes: Lanes<S>) -> Lanes<S> {
    lanes.rotate_elements_right::<1>()
}

/// The lanes in which `a < b`. A NaN sets no bit.
#[inline(always)]
pub fn less<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Mask {
    a.simd_lt(b).to_bitmask() as Mask
}

/// `set` in the lanes of `mask`, and `otherwise` in the rest.
#[inline(always)]
pub fn choose<S: Simd>(simd: S, mask: Mask, set: Lanes<S>, otherwise: Lanes<S>) -> Lanes<S> {
    <Lanes<S> as SimdBase<S>>::Mask::from_bitmask(simd, mask.into()).select(set, otherwise)
}

/// The square with the sign kept, to compare a squared distance with a length that may be negative.
#[inline(always)]
pub fn signed_square<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    x * x.abs()
}

/// The lane with the greatest value, and that value.
#[inline(always)]
pub fn greatest<S: Simd>(lanes: Lanes<S>) -> (usize, f32) {
    let most = lanes.reduce_max();
    ((!less(lanes, splat(lanes.simd, most))).trailing_zeros() as usize % LANES, most)
}

/// The indices of the set bits, lowest first.
pub struct Bits(pub Mask);

impl Iterator for Bits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then_some(self.0.trailing_zeros() as usize % LANES);
        self.0 &= self.0.wrapping_sub(1);
        lane
    }
}

/// Sine and cosine, each to within 5e-7 + 2e-7 |angle|.
#[inline(always)]
pub fn sin_cos<S: Simd>(angle: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let half_turns = (angle * FRAC_1_PI).round_ties_even();
    let x = half_turns.mul_add(-PI, angle);
    let half = half_turns * 0.5;
    let sign = (half - half.floor()).mul_add(-4.0, 1.0);
    let xx = x * x;
    let sin = xx.mul_add(-1.0 / 39_916_800.0, 1.0 / 362_880.0).mul_add(xx, -1.0 / 5040.0);
    let sin = sin.mul_add(xx, 1.0 / 120.0).mul_add(xx, -1.0 / 6.0).mul_add(xx, 1.0);
    let cos = xx.mul_add(1.0 / 479_001_600.0, -1.0 / 3_628_800.0).mul_add(xx, 1.0 / 40_320.0);
    let cos = cos.mul_add(xx, -1.0 / 720.0).mul_add(xx, 1.0 / 24.0).mul_add(xx, -0.5).mul_add(xx, 1.0);
    (sin * (x * sign), cos * sign)
}

/// A point or a direction in each lane.
#[derive(Clone, Copy)]
pub struct Points<S: Simd> {
    pub x: Lanes<S>,
    pub y: Lanes<S>,
    pub z: Lanes<S>,
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: &[Row; 3]) -> Self {
        Self { x: x.load(simd), y: y.load(simd), z: z.load(simd) }
    }

    #[inline(always)]
    pub fn splat(simd: S, [x, y, z]: [f32; 3]) -> Self {
        Self { x: splat(simd, x), y: splat(simd, y), z: splat(simd, z) }
    }

    /// One lane of `rows` in every lane.
    #[inline(always)]
    pub fn lane(simd: S, [x, y, z]: &[Row; 3], lane: usize) -> Self {
        Self::splat(simd, [x.0[lane], y.0[lane], z.0[lane]])
    }

    #[inline(always)]
    pub fn rows(self) -> [Row; 3] {
        [Row::of(self.x), Row::of(self.y), Row::of(self.z)]
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Lanes<S> {
        self.x.mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn norm_squared(self) -> Lanes<S> {
        self.dot(self)
    }

    /// `self × factor + base`.
    #[inline(always)]
    pub fn scale_add(self, factor: Lanes<S>, base: Self) -> Self {
        Self {
            x: self.x.mul_add(factor, base.x),
            y: self.y.mul_add(factor, base.y),
            z: self.z.mul_add(factor, base.z),
        }
    }

    /// From each lane's point to the next lane's.
    #[inline(always)]
    pub fn steps(self) -> Self {
        Self { x: next(self.x), y: next(self.y), z: next(self.z) } - self
    }

    #[inline(always)]
    pub fn previous(self) -> Self {
        Self { x: previous(self.x), y: previous(self.y), z: previous(self.z) }
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self { x: self.x.min(other.x), y: self.y.min(other.y), z: self.z.min(other.z) }
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self { x: self.x.max(other.x), y: self.y.max(other.y), z: self.z.max(other.z) }
    }

    /// `by` added to every coordinate.
    #[inline(always)]
    pub fn raised(self, by: Lanes<S>) -> Self {
        Self { x: self.x + by, y: self.y + by, z: self.z + by }
    }

    /// The step to each point from the nearest one of the box `low..=high`.
    #[inline(always)]
    pub fn outside(self, low: Self, high: Self) -> Self {
        self - self.max(low).min(high)
    }

    /// The squared distance to the box `−half..=half`; zero inside.
    #[inline(always)]
    pub fn box_distance_squared(self, [x, y, z]: [f32; 3]) -> Lanes<S> {
        let outside = Self {
            x: (self.x.abs() - x).max(0.0),
            y: (self.y.abs() - y).max(0.0),
            z: (self.z.abs() - z).max(0.0),
        };
        outside.norm_squared()
    }
}

impl<S: Simd> Add for Points<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<S: Simd> Sub for Points<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl<S: Simd> Mul<Lanes<S>> for Points<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Lanes<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}

/// The columns of a rotation matrix in each lane, in memory.
pub type AxesRows = [[Row; 3]; 3];

/// A rotation in each lane, as the images of the three axes.
#[derive(Clone, Copy)]
pub struct Axes<S: Simd> {
    pub x: Points<S>,
    pub y: Points<S>,
    pub z: Points<S>,
}

impl<S: Simd> Axes<S> {
    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: &AxesRows) -> Self {
        Self { x: Points::load(simd, x), y: Points::load(simd, y), z: Points::load(simd, z) }
    }

    #[inline(always)]
    pub fn splat(simd: S, [x, y, z]: &[[f32; 3]; 3]) -> Self {
        Self { x: Points::splat(simd, *x), y: Points::splat(simd, *y), z: Points::splat(simd, *z) }
    }

    /// One lane of `rows` in every lane.
    #[inline(always)]
    pub fn lane(simd: S, [x, y, z]: &AxesRows, lane: usize) -> Self {
        Self {
            x: Points::lane(simd, x, lane),
            y: Points::lane(simd, y, lane),
            z: Points::lane(simd, z, lane),
        }
    }

    #[inline(always)]
    pub fn rows(self) -> AxesRows {
        [self.x.rows(), self.y.rows(), self.z.rows()]
    }

    #[inline(always)]
    pub fn rotate(self, v: Points<S>) -> Points<S> {
        self.x.scale_add(v.x, self.y.scale_add(v.y, self.z * v.z))
    }

    #[inline(always)]
    pub fn transform(self, v: Points<S>, origin: Points<S>) -> Points<S> {
        self.x.scale_add(v.x, self.y.scale_add(v.y, self.z.scale_add(v.z, origin)))
    }

    #[inline(always)]
    pub fn unrotate(self, v: Points<S>) -> Points<S> {
        Points { x: self.x.dot(v), y: self.y.dot(v), z: self.z.dot(v) }
    }

    /// `self × other`.
    #[inline(always)]
    pub fn then(self, other: Self) -> Self {
        Self { x: self.rotate(other.x), y: self.rotate(other.y), z: self.rotate(other.z) }
    }

    /// `other` as seen from `self`.
    #[inline(always)]
    pub fn relative(self, other: Self) -> Self {
        Self { x: self.unrotate(other.x), y: self.unrotate(other.y), z: self.unrotate(other.z) }
    }

    /// How far the turn from each lane's rotation to the next lane's moves a unit vector, at most.
    #[inline(always)]
    pub fn spin(self) -> Lanes<S> {
        // The difference of two rotations has two equal singular values and a zero one.
        ((self.x.steps().norm_squared() + self.y.steps().norm_squared() + self.z.steps().norm_squared())
            * 0.5)
            .sqrt()
    }
}
