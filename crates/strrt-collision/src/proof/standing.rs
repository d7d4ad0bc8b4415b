//! The pass that needs no clock: the robot against itself, and against what never changes.

use super::clearances::{UNTESTED, rounded_up, touching};
use super::pass::{Hit, Pass};
use super::setting::{Other, Setting};
use super::sifting::{Scratch, sift};
use super::spheres::{Approach, cleared};
use super::window::{INTERVALS, Window};
use crate::body::Body;
use crate::index::boxes::{Bounds, BoxIndex};
use crate::rigid::{Rigid, single};
use crate::simd::*;

/// A span that turns through more strides than this for each of its knots is not judged, so that every
/// check ends soon.
const MOST_TURNING: f64 = 1e5;
/// Sliding bends no path, so however far it goes, this many intervals for each knot are enough.
const MOST_SLIDING: f64 = 1e3;

/// A part of a body that never changes, relative to the checker's origin.
#[derive(Debug)]
struct Fixture {
    body: u32,
    part: u32,
    axes: [[f32; 3]; 3],
    centre: [f32; 3],
    /// With the clearance to spare.
    bounds: Bounds,
    rounding: f32,
}

#[derive(Debug, Default)]
pub struct Fixtures {
    all: Vec<Fixture>,
    index: BoxIndex,
}

impl Fixtures {
    pub fn new(setting: &Setting) -> Self {
        let (bodies, standing, origin) = (&setting.world.bodies, &setting.standing, setting.origin);
        let (mut all, mut frames) = (Vec::with_capacity(standing.len()), Vec::new());
        for &body in standing {
            let mut place = |part: usize, pose: Rigid| {
                if !setting.clearances.is_tested(body, part as u32) {
                    return;
                }
                let (outline, centre) = (bodies[body as usize].outline(part), pose.origin - origin);
                let rounding = 2e-6 * (centre.length() + f64::from(outline.radius));
                let half =
                    outline.half_extents(&pose) + rounding + f64::from(setting.clearances.widest(body));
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

pub fn standing_pass(pass: &Pass<'_>, fixtures: &Fixtures, scratch: &mut Scratch) -> Result<(), Hit> {
    let (setting, count) = (pass.setting, intervals(pass)?);
    if fixtures.all.is_empty() && setting.self_pairs.is_empty() {
        return Ok(());
    }
    // Outside its knots the robot stands still, and one look at it is enough.
    let (motion, times) = (pass.motion, pass.motion.times());
    let begin = times[0].clamp(motion.begin(), motion.end());
    let end = times[times.len() - 1].clamp(begin, motion.end());
    for first in (0..count).step_by(INTERVALS) {
        let window = Window::even(begin, end, first, count);
        scratch.sweep.fill(setting.level, &setting.robot.0, motion, &window, setting.origin);
        dispatch!(setting.level, simd => {
            against_fixtures(simd, pass, fixtures, &window, scratch)?;
            against_itself(simd, pass, &window, scratch)
        })?;
    }
    Ok(())
}

/// How many intervals to cut the motion into: about one for each stride of the robot's fastest point.
fn intervals(pass: &Pass<'_>) -> Result<usize, Hit> {
    let (motion, times, begin, end) =
        (pass.motion, pass.motion.times(), pass.motion.begin(), pass.motion.end());
    let (mut turning, mut sliding, mut pieces) = (0.0, 0.0, 1.0);
    for k in
        (times.partition_point(|time| *time <= begin).max(1)..times.len()).take_while(|k| times[k - 1] < end)
    {
        let share = (times[k].min(end) - times[k - 1].max(begin)) / (times[k] - times[k - 1]);
        for ((a, b), [turns, slides]) in
            motion.knot(k - 1).iter().zip(motion.knot(k)).zip(&pass.setting.levers)
        {
            let step = share * (b - a).abs();
            (turning, sliding) = (turning + step * turns, sliding + step * slides);
        }
        pieces += 1.0;
    }
    if turning > MOST_TURNING * pieces {
        return Err(Hit::unproven(begin));
    }
    Ok((turning + sliding.min(MOST_SLIDING * pieces)) as usize + 1)
}

#[inline(always)]
fn against_fixtures<S: Simd>(
    simd: S,
    pass: &Pass<'_>,
    fixtures: &Fixtures,
    window: &Window,
    scratch: &mut Scratch,
) -> Result<(), Hit> {
    if fixtures.all.is_empty() {
        return Ok(());
    }
    let setting = pass.setting;
    let Scratch { sweep, own, found, near, suspects, .. } = scratch;
    fixtures.index.find(simd, &own.enclose(simd, &setting.robot.0, sweep, window.live, pass.gap), found);
    for fixture in found.iter() {
        let fixture = &fixtures.all[*fixture as usize];
        let outline = setting.world.bodies[fixture.body as usize].outline(fixture.part as usize);
        let (axes, at) = (Axes::splat(simd, &fixture.axes), Points::splat(simd, fixture.centre));
        own.parts.find(simd, &fixture.bounds, near);
        let clearances = setting.clearances.row(fixture.body, fixture.part);
        for &index in near.iter() {
            let clearance = clearances[index as usize];
            if clearance == UNTESTED {
                continue;
            }
            let (part, rows) = (&setting.robot.0.parts[index as usize], &sweep.parts[index as usize]);
            let centre = axes.unrotate(Points::load(simd, &rows.centre) - at);
            let (gap, chord) = (
                rows.sag.load(simd) + (pass.gap + rounded_up(clearance) + fixture.rounding),
                rows.chord.load(simd),
            );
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
                touch: Row::splat(touching(clearance) - sweep.rounding - fixture.rounding),
            };
            let other = Other::Body { body: fixture.body, part: fixture.part };
            sift(simd, pass, ((index, other), outline), &approach, (window, open), suspects)?;
        }
    }
    Ok(())
}

#[inline(always)]
fn against_itself<S: Simd>(
    simd: S,
    pass: &Pass<'_>,
    window: &Window,
    scratch: &mut Scratch,
) -> Result<(), Hit> {
    let setting = pass.setting;
    let (robot, Scratch { sweep, suspects, .. }) = (&*setting.robot.0, scratch);
    let margin = pass.gap + rounded_up(setting.self_clearance);
    for (index, pair) in setting.self_pairs.iter().enumerate() {
        let (rows, other_rows) = (&sweep.parts[pair.parts[0]], &sweep.parts[pair.parts[1]]);
        let open = window.live & !rows.far_from(simd, other_rows, margin);
        if open == 0 {
            continue;
        }
        let (part, other) = (&robot.parts[pair.parts[0]], &robot.parts[pair.parts[1]]);
        let (sag, chord) = sweep.relative_motion(simd, robot, pair);
        let axes = other.outline_axes(simd, &sweep.frames[other.frame].axes);
        let centre = axes.unrotate(Points::load(simd, &rows.centre) - Points::load(simd, &other_rows.centre));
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
        let who = ((pair.parts[0] as u32, Other::Itself { pair: index as u32 }), &other.outline);
        sift(simd, pass, who, &approach, (window, open), suspects)?;
    }
    Ok(())
}
