//! Which way leads out of a contact. Spheres give an estimate, which guides the search and proves nothing.

use std::cell::RefCell;

use spacetime_core::{Blocked, Overlap};

use super::clearances::rounded_up;
use super::pass::{Pass, pair_of};
use super::setting::{Other, Setting};
use super::standing::intervals;
use super::sweep::Sweep;
use super::window::{INTERVALS, Window};
use crate::body::Body;
use crate::rigid::{Rigid, Vector, single};
use crate::robot::chain::Lever;
use crate::robot::part::Part;
use crate::shape::core::Core;
use crate::simd::*;
use crate::soundness::is_sound;

/// A normal whose cosine with the first is below this belongs to the far side of the other body.
const FAR_SIDE: f32 = -0.3;

thread_local! {
    static FRAMES: RefCell<Vec<Rigid>> = RefCell::default();
}

/// At each knot, the sphere of a part that is deepest in a core.
struct Deepest {
    depth: Row,
    /// Its centre, and the way out; zero if the centre is inside.
    centre: [Row; 3],
    normal: [Row; 3],
}

/// See [`Validity::way_out`](spacetime_core::Validity::way_out).
pub fn way_out(
    pass: &Pass<'_>,
    blocked: Blocked,
    from: f64,
    slope: &mut [f64],
    sweep: &mut Sweep,
) -> Option<Overlap> {
    let (Pass { setting, motion, .. }, time, pair) = (pass, blocked.time()?, pair_of(blocked.cause()?));
    let (robot, (begin, end)) = (&*setting.robot.0, (motion.begin(), motion.end()));
    (slope.len() == setting.levers.len() && is_sound(*motion, slope.len()) && begin < end && end.is_finite())
        .then_some(())?;
    let part = robot.parts.get(pair.0 as usize)?;
    // The refusal has nearly always left the kinematics around its contact in the sweep.
    let is_at_hand = sweep.frames.len() == robot.chain.axes.len() + 1
        && (sweep.times[0]..=sweep.times[INTERVALS]).contains(&time);
    if !is_at_hand {
        let half = (end - begin) / intervals(pass).ok()? as f64 * INTERVALS as f64 / 2.0;
        let window = Window::even((time - half).max(begin), (time + half).min(end), 0, INTERVALS);
        sweep.fill(setting.level, robot, *motion, &window, setting.origin);
    }
    let times = sweep.times;

    let (core, axes, centre, levers) = match pair.1 {
        Other::Itself { pair } => {
            let pair = setting.self_pairs.get(pair as usize)?;
            let other = &robot.parts[pair.parts[1]];
            let (axes, centre) = dispatch!(setting.level, simd => {
                (other.outline_axes(simd, &sweep.frames[other.frame].axes).rows(), centre_of(simd, sweep, other).rows())
            });
            (
                other.outline.core,
                axes,
                centre,
                [part.levers.get(..pair.levers[0])?, &other.levers[..pair.levers[1]]],
            )
        }
        Other::Body { body, part: theirs } => {
            let body = setting
                .world
                .bodies
                .get(body as usize)
                .filter(|body| (theirs as usize) < body.part_count())?;
            let (axes, centre) = follow(setting, body, theirs as usize, time, &times);
            (body.outline(theirs as usize).core, axes, centre, [&part.levers[..], &[]])
        }
    };
    let core = Core {
        padding: core.padding + rounded_up(setting.clearance(pair) + setting.uncertainty(pair).margin(time)),
        ..core
    };
    let deepest = dispatch!(setting.level, simd => Deepest::new(simd, sweep, part, &core, (&axes, &centre)));
    let lane = deepest.near_side(times[1..INTERVALS].partition_point(|knot| *knot < time), from == begin)?;

    let (point, normal) = (at(&deepest.centre, lane), at(&deepest.normal, lane));
    slope.fill(0.0);
    for (levers, sign) in levers.into_iter().zip([1.0, -1.0]) {
        for Lever { axis: index, .. } in levers {
            let (axis, frame) = (&robot.chain.axes[*index], &sweep.frames[index + 1]);
            let z = at(&frame.axes[2], lane);
            let velocity = if axis.slides { z } else { z.cross(point - at(&frame.origin, lane)) };
            slope[axis.coordinate] += sign * axis.multiplier * velocity.dot(normal) / setting.stride;
        }
    }
    Some(Overlap::new(times[lane], f64::from(deepest.depth.0[lane].max(0.0)) / setting.stride))
}

#[inline(always)]
fn at(rows: &[Row; 3], lane: usize) -> Vector {
    Vector::new(rows[0].0[lane].into(), rows[1].0[lane].into(), rows[2].0[lane].into())
}

#[inline(always)]
fn centre_of<S: Simd>(simd: S, sweep: &Sweep, part: &Part) -> Points<S> {
    let frame = &sweep.frames[part.frame];
    Axes::load(simd, &frame.axes)
        .transform(Points::splat(simd, part.single_centre), Points::load(simd, &frame.origin))
}

/// The axes and the centre of a part's outline over a window, as if it went on as it does `now`.
fn follow(
    setting: &Setting,
    body: &Body,
    part: usize,
    now: f64,
    times: &[f64; LANES],
) -> (AxesRows, [Row; 3]) {
    let pose = |t: f64| match body {
        Body::Obstacle(obstacle) => obstacle.0.pose(t) * Rigid::translation(obstacle.0.centre),
        Body::Robot(known) => FRAMES.with_borrow_mut(|frames| {
            let part = &known.robot.0.parts[part];
            known.robot.0.chain.frames(&known.trajectory.sample(t), frames);
            frames[part.frame] * part.outline_pose.unwrap_or(Rigid::translation(part.centre))
        }),
    };
    let later = now + setting.tick;
    let (here, moves) = (pose(now), body.settles_at() > now);
    let velocity =
        single(if moves { (pose(later).origin - here.origin) / (later - now) } else { Vector::ZERO });
    let (centre, elapsed) = (single(here.origin - setting.origin), times.map(|t| (t - now) as f32));
    (
        here.single_axes().map(|column| column.map(Row::splat)),
        [0, 1, 2].map(|i| Row(elapsed.map(|t| centre[i] + t * velocity[i]))),
    )
}

impl Deepest {
    #[inline(always)]
    fn new<S: Simd>(
        simd: S,
        sweep: &Sweep,
        part: &Part,
        core: &Core,
        (axes, centre): (&AxesRows, &[Row; 3]),
    ) -> Self {
        let (facing, origin) = (Axes::load(simd, axes), Points::load(simd, centre));
        let turn = facing.relative(Axes::load(simd, &sweep.frames[part.frame].axes));
        let offset = facing.unrotate(centre_of(simd, sweep, part) - origin);
        let (cover, mut depth, mut best) = (&part.cover, splat(simd, f32::MIN), offset);
        for sphere in 0..cover.count.min(LANES) {
            let point = turn.transform(Points::lane(simd, &cover.centres, sphere), offset);
            let own = -core.distance_squared(point).sqrt() + (cover.outer.0[sphere] + core.padding);
            let is_deeper = own.simd_gt(depth);
            best = Points {
                x: is_deeper.select(point.x, best.x),
                y: is_deeper.select(point.y, best.y),
                z: is_deeper.select(point.z, best.z),
            };
            depth = depth.max(own);
        }
        let step = core.outside(best);
        let normal = facing.rotate(step) * (splat(simd, 1.0) / (step.norm_squared().sqrt() + 1e-20));
        Self { depth: Row::of(depth), centre: facing.transform(best, origin).rows(), normal: normal.rows() }
    }

    /// The deepest lane of the contact in `interval` that still lies on the side which one meets first, going forwards in
    /// time or backwards.
    fn near_side(&self, interval: usize, is_forward: bool) -> Option<usize> {
        let depth = &self.depth.0;
        let contact = interval + usize::from(depth[interval + 1] > depth[interval]);
        let first = (0..contact).rev().take_while(|k| depth[*k] > 0.0).last().unwrap_or(contact);
        let last = (contact + 1..LANES).take_while(|k| depth[*k] > 0.0).last().unwrap_or(contact);
        // A sphere may be inside at the first knot that it touches. The knot before then tells the side.
        let is_inside = |lane: usize| usize::from(at(&self.normal, lane) == Vector::ZERO);
        let (first, last) = (first.saturating_sub(is_inside(first)), (last + is_inside(last)).min(INTERVALS));
        let lanes = (first..=last).map(|k| if is_forward { k } else { first + last - k });
        let met = at(&self.normal, if is_forward { first } else { last });
        let is_near = |lane: &usize| {
            let normal = at(&self.normal, *lane);
            normal != Vector::ZERO && normal.dot(met) > FAR_SIDE.into()
        };
        lanes.take_while(is_near).max_by(|a, b| depth[*a].total_cmp(&depth[*b]))
    }
}
