//! The pass that needs no clock: the robot against itself, and against what never changes.

use spacetime_core::Motion;

use super::spheres::{Approach, cleared};
use super::window::{INTERVALS, Window};
use super::{Checker, Hit, Other, Pass, Scratch};
use crate::index::boxes::{Bounds, BoxIndex};
use crate::rigid::{Rigid, Vector, single};
use crate::simd::*;
use crate::world::Body;

/// A part of a body that never changes, relative to the checker's origin.
#[derive(Debug)]
struct Fixture {
    body: u32,
    part: u32,
    axes: [[f32; 3]; 3],
    centre: [f32; 3],
    bounds: Bounds,
    rounding: f32,
}

#[derive(Debug, Default)]
pub struct Fixtures {
    all: Vec<Fixture>,
    index: BoxIndex,
}

impl Fixtures {
    /// `standing` are indices into `bodies`.
    pub fn new(bodies: &[Body], standing: &[u32], origin: Vector) -> Self {
        let (mut all, mut frames) = (Vec::with_capacity(standing.len()), Vec::new());
        for &body in standing {
            let mut place = |part: usize, pose: Rigid| {
                let (outline, centre) = (bodies[body as usize].outline(part), pose.origin - origin);
                let rounding = 2e-6 * (centre.length() + f64::from(outline.radius));
                let half = outline.half_extents(&pose) + rounding;
                let bounds = Bounds::around((centre - half).into(), (centre + half).into());
                let (axes, centre, rounding) = (pose.single_axes(), single(centre), rounding as f32);
                all.push(Fixture { body, part: part as u32, axes, centre, bounds, rounding });
            };
            match &bodies[body as usize] {
                Body::Obstacle(obstacle) => {
                    place(0, obstacle.0.pose(0.0) * Rigid::translation(obstacle.0.centre))
                }
                Body::Robot(known) => {
                    known.robot.0.chain.frames(known.trajectory.motion().knot(0), &mut frames);
                    for (i, part) in known.robot.0.parts.iter().enumerate() {
                        place(
                            i,
                            frames[part.frame] * part.outline_pose.unwrap_or(Rigid::translation(part.centre)),
                        );
                    }
                }
            }
        }
        Self { index: BoxIndex::new(all.iter().map(|fixture| fixture.bounds).zip(0..).collect()), all }
    }
}

impl Checker {
    pub(super) fn standing_pass(&self, pass: &Pass<'_>, scratch: &mut Scratch) -> Result<(), Hit> {
        if self.fixtures.all.is_empty() && self.self_pairs.is_empty() {
            return Ok(());
        }
        // Outside its knots the robot stands still, and one look at it is enough.
        let (motion, times) = (pass.motion, pass.motion.times());
        let begin = times[0].clamp(motion.begin(), motion.end());
        let end = times[times.len() - 1].clamp(begin, motion.end());
        let count = (pass.strides.ceil() as usize).max(1);
        for first in (0..count).step_by(INTERVALS) {
            let window = Window::even(begin, end, first, count);
            scratch.sweep.fill(self.level, &self.robot.0, motion, &window, self.origin);
            dispatch!(self.level, simd => {
                self.against_fixtures(simd, pass, &window, scratch)?;
                self.against_itself(simd, pass, &window, scratch)
            })?;
        }
        Ok(())
    }

    /// About how far the robot's fastest point goes.
    pub(super) fn travel(&self, motion: Motion<'_>) -> f64 {
        let (times, begin, end) = (motion.times(), motion.begin(), motion.end());
        let pieces = times.partition_point(|time| *time <= begin).max(1)..times.len();
        let length = |k: usize| {
            let steps = motion.knot(k - 1).iter().zip(motion.knot(k)).zip(&self.levers);
            let share = (times[k].min(end) - times[k - 1].max(begin)) / (times[k] - times[k - 1]);
            share * steps.map(|((a, b), lever)| (b - a).abs() * lever).sum::<f64>()
        };
        pieces.take_while(|k| times[k - 1] < end).map(length).sum()
    }

    #[inline(always)]
    fn against_fixtures<S: Simd>(
        &self,
        simd: S,
        pass: &Pass<'_>,
        window: &Window,
        scratch: &mut Scratch,
    ) -> Result<(), Hit> {
        if self.fixtures.all.is_empty() {
            return Ok(());
        }
        let Scratch { sweep, own, found, near, suspects, .. } = scratch;
        self.fixtures.index.find(
            simd,
            &own.enclose(simd, &self.robot.0, sweep, window.live, pass.gap),
            found,
        );
        for fixture in found.iter() {
            let fixture = &self.fixtures.all[*fixture as usize];
            let outline = self.bodies[fixture.body as usize].outline(fixture.part as usize);
            let (axes, at) = (Axes::splat(simd, &fixture.axes), Points::splat(simd, fixture.centre));
            own.parts.find(simd, &fixture.bounds, near);
            for &index in near.iter() {
                let (part, rows) = (&self.robot.0.parts[index as usize], &sweep.parts[index as usize]);
                let centre = axes.unrotate(Points::load(simd, &rows.centre) - at);
                let (gap, chord) =
                    (rows.sag.load(simd) + (pass.gap + fixture.rounding), rows.chord.load(simd));
                let reach = gap + (part.radius + outline.core.padding);
                let open = window.live & !cleared(outline.core.distance_squared(centre), reach, chord);
                if open == 0 {
                    continue;
                }
                let frame = Axes::load(simd, &sweep.frames[part.frame].axes);
                let approach = Approach {
                    axes: axes.relative(frame).rows(),
                    centre: centre.rows(),
                    gap: Row::of(gap),
                    chord: Row::of(frame.spin().mul_add(part.cover.arm, chord)),
                    touch: Row::splat(self.clearance as f32 - sweep.rounding - fixture.rounding),
                };
                let other = Other::Body { body: fixture.body, part: fixture.part };
                self.sift(simd, (index, other, outline), &approach, (window, open), suspects)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn against_itself<S: Simd>(
        &self,
        simd: S,
        pass: &Pass<'_>,
        window: &Window,
        scratch: &mut Scratch,
    ) -> Result<(), Hit> {
        let (robot, Scratch { sweep, suspects, .. }) = (&*self.robot.0, scratch);
        let margin = pass.margins.contact as f32;
        for (index, pair) in self.self_pairs.iter().enumerate() {
            let (rows, other_rows) = (&sweep.parts[pair.parts[0]], &sweep.parts[pair.parts[1]]);
            let open = window.live & !rows.far_from(simd, other_rows, margin);
            if open == 0 {
                continue;
            }
            let (part, other) = (&robot.parts[pair.parts[0]], &robot.parts[pair.parts[1]]);
            let (sag, chord) = sweep.relative_motion(simd, robot, pair);
            let axes = other.outline_axes(simd, &sweep.frames[other.frame].axes);
            let centre =
                axes.unrotate(Points::load(simd, &rows.centre) - Points::load(simd, &other_rows.centre));
            let reach = sag + (margin + part.radius + other.outline.core.padding);
            let open = open & !cleared(other.outline.core.distance_squared(centre), reach, chord);
            if open == 0 {
                continue;
            }
            let approach = Approach {
                axes: axes.relative(Axes::load(simd, &sweep.frames[part.frame].axes)).rows(),
                centre: centre.rows(),
                gap: Row::of(sag + margin),
                chord: Row::of(chord),
                touch: Row::splat(-2.0 * sweep.rounding),
            };
            let who = (pair.parts[0] as u32, Other::Itself { pair: index as u32 }, &other.outline);
            self.sift(simd, who, &approach, (window, open), suspects)?;
        }
        Ok(())
    }
}
