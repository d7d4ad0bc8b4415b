//! The pass that needs no clock: the robot against itself, and against what never changes.

use super::approach::{Approach, Facing};
use super::clearances::{UNTESTED, rounded_up, touching};
use super::fixtures::{Fixtures, GONE, Group};
use super::pass::{Hit, Pass};
use super::setting::Other;
use super::sifting::{Scratch, sift};
use super::tangents::cleared;
use super::window::{INTERVALS, Window};
use crate::simd::*;

/// A span that turns through more strides than this for each of its knots is not judged, so that every
/// check ends soon.
const MOST_TURNING: f64 = 1e5;
/// Sliding bends no path, so however far it goes, this many intervals for each knot are enough.
const MOST_SLIDING: f64 = 1e3;

/// Sifts the motion in `count` equal intervals.
pub fn standing_pass(
    pass: &Pass<'_>,
    fixtures: &Fixtures,
    count: usize,
    scratch: &mut Scratch,
) -> Result<(), Hit> {
    let setting = pass.setting;
    if fixtures.0.is_empty() && setting.self_pairs.is_empty() {
        return Ok(());
    }
    // Outside its knots the robot stands still, and one look at it is enough.
    let (motion, times) = (pass.motion, pass.motion.times());
    let begin = times[0].clamp(motion.begin(), motion.end());
    let end = times[times.len() - 1].clamp(begin, motion.end());
    for first in (0..count).step_by(INTERVALS) {
        let window = Window::even(begin, end, first, count);
        scratch.sweep.fill(setting.level, &setting.robot.0, motion, &window, setting.origin);
        sift_window(pass, fixtures, &window, scratch)?;
    }
    Ok(())
}

/// Sifts the window that the sweep was last filled for.
pub fn sift_window(
    pass: &Pass<'_>,
    fixtures: &Fixtures,
    window: &Window,
    scratch: &mut Scratch,
) -> Result<(), Hit> {
    for (group, bodies) in &fixtures.0 {
        dispatch!(pass.setting.level, simd => against_fixtures(simd, pass, (group, bodies), window, scratch))?;
    }
    if pass.setting.self_pairs.is_empty() {
        return Ok(());
    }
    scratch.sweep.place_from(pass.setting.level, &pass.setting.robot.0, 0);
    dispatch!(pass.setting.level, simd => against_itself(simd, pass, window, scratch))
}

/// How many intervals to cut the motion into: about one for each stride of the robot's fastest point.
pub fn intervals(pass: &Pass<'_>) -> Result<usize, Hit> {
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
    let count = (turning + sliding.min(MOST_SLIDING * pieces)) as usize + 1;
    // A window costs as much for two intervals as for fifteen.
    Ok(if count > INTERVALS { (count + INTERVALS / 2) / INTERVALS * INTERVALS } else { count })
}

#[inline(always)]
fn against_fixtures<S: Simd>(
    simd: S,
    pass: &Pass<'_>,
    (fixtures, bodies): (&Group, &[u32]),
    window: &Window,
    scratch: &mut Scratch,
) -> Result<(), Hit> {
    let (setting, Scratch { sweep, found, suspects, .. }) = (pass.setting, scratch);
    for &index in &setting.moving_parts {
        sweep.place_from(setting.level, &setting.robot.0, index as usize);
        let (part, rows) = (&setting.robot.0.parts[index as usize], &sweep.parts[index as usize]);
        fixtures.index.find(simd, &rows.bounds(simd, window.live, pass.gap), found);
        for fixture in found.iter() {
            let fixture = &fixtures.all[*fixture as usize];
            let offset = Points::load(simd, &rows.centre) - Points::splat(simd, fixture.centre);
            let centre = Axes::splat(simd, &fixture.axes).unrotate(offset);
            let sag = rows.sag.load(simd) + fixture.rounding;
            let reach = sag + (pass.gap + fixture.widest + part.radius + fixture.core.padding);
            let open =
                window.live & !cleared(fixture.core.distance_squared(centre), reach, rows.chord.load(simd));
            if open == 0 {
                continue;
            }
            let body = bodies[fixture.member as usize];
            let pair = (index, Other::Body { body, part: fixture.part });
            let clearance = if body == GONE { UNTESTED } else { setting.clearance(pair) };
            if clearance == UNTESTED {
                continue;
            }
            let approach = Approach {
                axes: &sweep.frames[part.frame].axes,
                facing: Facing::Fixed(&fixture.axes),
                centre: centre.rows(),
                sag: Row::of(sag),
                is_in_world: true,
                chord: rows.chord,
                arm: part.cover.arm,
                least: Row::splat(pass.gap + rounded_up(clearance)),
                touch: Row::splat(touching(clearance)),
                doubt: Row::splat(sweep.rounding + fixture.rounding),
                open,
                throughout: open,
            };
            let outline = setting.world.bodies[body as usize].outline(fixture.part as usize);
            sift(simd, pass, (pair, outline), (&approach, window), suspects)?;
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
        let mut open = window.live & !rows.far_from(simd, other_rows, margin);
        if let Some(chart) = pair.chart.as_ref().filter(|_| open != 0 && setting.self_clearance == 0.0) {
            open &= !sweep.charted(simd, chart, open);
        }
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
            axes: &sweep.frames[part.frame].axes,
            facing: Facing::Turning(&axes.rows()),
            centre: centre.rows(),
            sag: Row::of(sag),
            is_in_world: false,
            chord: Row::of(chord),
            arm: 0.0,
            least: Row::splat(margin),
            touch: Row::default(),
            doubt: Row::splat(2.0 * sweep.rounding),
            open,
            throughout: open,
        };
        let who = ((pair.parts[0] as u32, Other::Itself { pair: index as u32 }), &other.outline);
        sift(simd, pass, who, (&approach, window), suspects)?;
    }
    Ok(())
}
