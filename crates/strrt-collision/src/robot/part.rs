//! A link or a payload at its place in a chain.

use std::sync::Arc;

use spacetime_core::Coordinate;

use super::chain::{Chain, Lever};
use super::chart::Chart;
use crate::ShapeKind;
use crate::rigid::{Rigid, Vector, single};
use crate::shape::cover::{Cover, Skin};
use crate::shape::outline::Outline;
use crate::shape::solid::Solid;

use crate::simd::{Axes, AxesRows, Simd};

#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    pub frame: usize,
    /// Placed in that frame.
    pub solids: Vec<Solid>,
    /// A sphere in that frame that holds the part. The cover and the outline are centred on it.
    pub centre: Vector,
    pub single_centre: [f32; 3],
    pub radius: f32,
    /// With the axes of the frame.
    pub cover: Arc<Cover>,
    pub outline: Outline,
    /// The pose of the outline in the frame, where its axes are not the frame's own.
    pub outline_pose: Option<Rigid>,
    pub levers: Vec<Lever>,
    /// Balls in the base frame that hold the part while no joint slides.
    pub workspace: Vec<(Vector, f64)>,
    /// The length of the way from the base through every joint's origin to the part's furthest point, slides
    /// aside. The rounding of its place grows with this, however near the base the way ends.
    pub extent: f32,
    /// Whether it is left to another arm of the same machine, and so takes no part in any test.
    pub is_foreign: bool,
}

impl Part {
    /// `offset` is the pose in `frame` of the link that wears `skin`.
    pub fn new(name: String, chain: &Chain, frame: usize, offset: Rigid, skin: &Skin) -> Self {
        let centred = offset * Rigid::translation(skin.centre);
        let cover = Arc::new(Cover::new(skin, offset.axes));
        let solids: Vec<_> =
            skin.solids.iter().map(|s| Solid { offset: centred * s.offset, ..s.clone() }).collect();
        let (centre, radius) = (centred.origin, skin.radius as f32);
        let (outline, outline_pose) = match &solids[..] {
            [only]
                if !matches!(only.shape.kind(), ShapeKind::Mesh(_))
                    && only.offset.origin.distance(centre) < 1e-9 =>
            {
                (Outline::of_shape(&only.shape).0, Some(only.offset))
            }
            _ => (Outline::of_cover(cover.clone(), radius), None),
        };
        let balls = skin
            .spheres
            .iter()
            .map(|sphere| (centred.apply(sphere.centre), sphere.outer))
            .chain([(centre, 0.0)]);
        let (levers, workspace) = chain.levers(frame, balls.collect());
        let single_centre = single(centre);
        let way: f64 = chain.above(frame).map(|axis| chain.axes[axis].origin.origin.length()).sum();
        Self {
            name,
            frame,
            solids,
            centre,
            single_centre,
            radius,
            cover,
            outline,
            outline_pose,
            levers,
            workspace,
            extent: (way + centre.length()) as f32 + radius,
            is_foreign: false,
        }
    }

    /// The outline's axes, given those of the part's frame.
    #[inline(always)]
    pub fn outline_axes<S: Simd>(&self, simd: S, frame: &AxesRows) -> Axes<S> {
        match &self.outline_pose {
            Some(pose) => Axes::load(simd, frame).then(Axes::splat(simd, &pose.single_axes())),
            None => Axes::load(simd, frame),
        }
    }

    /// Whether any coordinate moves the part.
    pub fn moves(&self) -> bool {
        self.frame != 0
    }

    /// Whether it stands still, and is this robot's to answer for.
    pub fn is_fixed(&self) -> bool {
        !self.moves() && !self.is_foreign
    }
}

/// Two parts of one robot that must not touch.
#[derive(Clone, Copy, Debug)]
pub struct SelfPair {
    /// The smaller part first.
    pub parts: [usize; 2],
    /// How many of each part's levers lie below the frame that both hang from.
    pub levers: [usize; 2],
    /// That frame.
    pub base: usize,
    pub chart: Option<Chart>,
}

impl SelfPair {
    pub fn new(all: &[Part], a: usize, b: usize) -> Self {
        let parts = if all[a].radius <= all[b].radius { [a, b] } else { [b, a] };
        let [a, b] = parts.map(|i| &all[i].levers);
        let shared = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a.axis == b.axis).count();
        let levers = [a.len() - shared, b.len() - shared];
        Self { parts, levers, base: a.get(levers[0]).map_or(0, |lever| lever.axis + 1), chart: None }
    }

    /// Gives the pair a chart if it can have one, which takes up to a fraction of a millisecond.
    pub fn survey(&mut self, all: &[Part], chain: &Chain, ranges: &[Coordinate]) {
        let side = |i: usize| (&all[self.parts[i]].solids[..], &all[self.parts[i]].levers[..self.levers[i]]);
        self.chart = Chart::new(chain, ranges, [side(0), side(1)]);
    }
}
