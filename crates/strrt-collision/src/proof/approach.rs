//! A link near another body over one window, and what spheres find out about the two.

use crate::simd::*;

/// A body's axes over a window.
#[derive(Clone, Copy)]
pub enum Facing<'a> {
    Fixed(&'a [[f32; 3]; 3]),
    Turning(&'a AxesRows),
}

impl Facing<'_> {
    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S) -> Axes<S> {
        match self {
            Self::Fixed(axes) => Axes::splat(simd, axes),
            Self::Turning(rows) => Axes::load(simd, rows),
        }
    }
}

pub struct Approach<'a> {
    /// At each knot: the axes of the link and of the other body, and the link's centre in that body's frame.
    pub axes: &'a AxesRows,
    pub facing: Facing<'a>,
    pub centre: [Row; 3],
    /// In each interval, the sum of both sags.
    pub sag: Row,
    /// Whether those are from lines in the world, and not in a frame that both bodies hang from.
    pub is_in_world: bool,
    /// In each interval, a bound on any relative chord, but for the turn of the link's points at `arm` from
    /// its centre.
    pub chord: Row,
    pub arm: f32,
    /// In each interval, the gap that spheres must keep, and the one below which inner spheres show a contact.
    pub least: Row,
    pub touch: Row,
    /// At each knot, how far the two may be from where they were placed; huge where one may not exist.
    pub doubt: Row,
    /// The intervals to test, and those throughout which the other body exists.
    pub open: Mask,
    pub throughout: Mask,
}

/// A share of the way through one interval of a window.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub interval: usize,
    pub share: f32,
}

/// What spheres leave open. All but `intervals` is an estimate, which guides the exact test.
#[derive(Clone, Copy)]
pub struct Undecided {
    pub intervals: Mask,
    /// When the outer spheres reach deepest, and how deep, as a share of their radius.
    pub deepest: Moment,
    pub depth: f32,
    /// From the other body towards the link then, in the world's axes; zero if not known.
    pub direction: [f32; 3],
}

impl Undecided {
    pub const NOTHING: Self = Self {
        intervals: 0,
        deepest: Moment { interval: 0, share: 0.0 },
        depth: f32::MIN,
        direction: [0.0; 3],
    };
}

/// `Err` is a moment with a certain contact.
pub type Sifted = Result<Undecided, Moment>;
