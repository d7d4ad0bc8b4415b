//! The space-time index: for one window of a fixed time grid, what sweeps where.
//!
//! A block boxes every body that changes. It works out a body's poses only when a robot first comes
//! near that box, and keeps them for every later query.

use std::cell::RefCell;
use std::sync::OnceLock;

use super::setting::Setting;
use super::sweep::{PartRows, Sweep};
use super::window::{INTERVALS, Window};
use crate::body::Body;
use crate::index::boxes::{Bounds, BoxIndex};
use crate::obstacle::ObstacleData;
use crate::rigid::{Rigid, Vector, single};
use crate::robot::RobotData;
use crate::simd::*;

thread_local! {
    static SWEEP: RefCell<Sweep> = RefCell::default();
}

pub struct Block {
    window: Window,
    /// Numbers entries of `visits`.
    pub index: BoxIndex,
    pub visits: Vec<Visit>,
}

/// A body that exists at some time in a block.
pub struct Visit {
    pub body: u32,

    tracks: OnceLock<Vec<Track>>,
}

/// One part of a body over a block. Parts that stay out of the robot's reach have none.
pub struct Track {
    pub part: u32,
    /// The greatest clearance from its body.
    pub widest: f32,
    /// The intervals in which it exists at all, and those in which it exists throughout.
    pub present: Mask,
    pub throughout: Mask,
    pub rounding: f32,
    pub turning: Turning,
    pub rows: PartRows,
}

pub enum Turning {
    Fixed([[f32; 3]; 3]),
    /// The axes at each knot, and in each interval how far their turn moves the outline's points.
    Moving(Box<(AxesRows, Row)>),
}

impl Block {
    pub fn new(setting: &Setting, times: [f64; LANES]) -> Self {
        let (window, origin) = (Window { times, live: (1 << INTERVALS) - 1 }, setting.origin);
        let (begin, end) = (times[0], times[INTERVALS]);
        let mut block =
            Self { window, index: BoxIndex::default(), visits: Vec::with_capacity(setting.changing.len()) };
        let mut entries = Vec::with_capacity(setting.changing.len());
        for &index in &setting.changing {
            let body = &setting.world.bodies[index as usize];
            if body.presence().within(begin, end).next().is_none() {
                continue;
            }
            let visit = Visit { body: index, tracks: OnceLock::new() };
            let bounds = match body {
                Body::Obstacle(obstacle) => obstacle_bounds(&obstacle.0, begin, end, origin),
                Body::Robot(known) if !known.robot.0.chain.slides() => {
                    let (centre, radius) = known.robot.0.workspace;
                    Bounds::around((centre - origin - radius).into(), (centre - origin + radius).into())
                }
                Body::Robot(_) => {
                    let (tracks, mut all) = (block.tracks(setting, &visit), Bounds::EMPTY);
                    dispatch!(setting.level, simd => for track in tracks {
                        all = all.join(track.rows.bounds(simd, window.live, 0.0));
                    });
                    all
                }
            };
            let bounds = bounds.grown(setting.clearances.widest(index));
            if bounds.distance_squared(setting.reach.0) <= setting.reach.1.powi(2) && !bounds.is_empty() {
                entries.push((bounds, block.visits.len() as u32));
                block.visits.push(visit);
            }
        }
        block.index = BoxIndex::new(entries);
        block
    }

    #[inline]
    pub fn tracks<'a>(&self, setting: &Setting, visit: &'a Visit) -> &'a [Track] {
        visit.tracks.get_or_init(|| self.follow(setting, visit.body))
    }

    #[inline(never)]
    fn follow(&self, setting: &Setting, index: u32) -> Vec<Track> {
        let (body, widest) = (&setting.world.bodies[index as usize], setting.clearances.widest(index));
        let reach = (setting.reach.0, setting.reach.1 + widest);
        let mut tracks = match body {
            Body::Obstacle(obstacle) => {
                dispatch!(setting.level, simd => vec![self.follow_obstacle(simd, &obstacle.0, setting.origin)])
            }
            Body::Robot(known) => SWEEP.with_borrow_mut(|sweep| {
                sweep.fill(
                    setting.level,
                    &known.robot.0,
                    known.trajectory.motion(),
                    &self.window,
                    setting.origin,
                );
                dispatch!(setting.level, simd => self.follow_robot(simd, &known.robot.0, sweep, reach))
            }),
        };
        tracks.retain(|track| setting.clearances.is_tested(index, track.part));
        tracks.iter_mut().for_each(|track| track.widest = widest);
        if !body.presence().is_always() {
            let (mut present, mut throughout) = (0, 0);
            for (k, ends) in self.window.times.windows(2).enumerate() {
                let span = body.presence().within(ends[0], ends[1]).next();
                present |= Mask::from(span.is_some()) << k;
                throughout |= Mask::from(span == Some((ends[0], ends[1]))) << k;
            }
            tracks.iter_mut().for_each(|track| (track.present, track.throughout) = (present, throughout));
        }
        tracks
    }

    #[inline(always)]
    fn follow_obstacle<S: Simd>(&self, simd: S, obstacle: &ObstacleData, origin: Vector) -> Track {
        let (times, outline) = (&self.window.times, &obstacle.outline);
        let (mut places, mut strays) = ([Row::default(); 3], [Row::default(); 3]);
        self.window.sample(
            simd,
            obstacle.path.motion(),
            &origin.to_array(),
            (&mut [[0.0; 4]; 3], &mut [0.0; 9]),
            (&mut places, &mut strays),
        );
        let mut sag = Points::load(simd, &strays).norm_squared().sqrt();
        let (axes, turning) = if obstacle.turns() && obstacle.lever() > 0.0 {
            let (mut rows, mut turning_sag) = (AxesRows::default(), Row::default());
            for k in 0..LANES {
                let columns = Rigid::rotation(obstacle.orientation(times[k])).single_axes();
                for (row, value) in rows.as_flattened_mut().iter_mut().zip(columns.as_flattened()) {
                    row.0[k] = *value;
                }
                turning_sag.0[k] = obstacle.turning_sag(times[k], times[(k + 1).min(INTERVALS)]) as f32;
            }
            sag += turning_sag.load(simd);
            let axes = Axes::load(simd, &rows);
            (axes, Turning::moving(axes, outline.arm))
        } else {
            let columns = Rigid::rotation(obstacle.orientation(times[0])).single_axes();
            (Axes::splat(simd, &columns), Turning::Fixed(columns))
        };
        let centre =
            axes.transform(Points::splat(simd, single(obstacle.centre)), Points::load(simd, &places));
        let rounding =
            2e-6 * (centre.norm_squared().reduce_max().sqrt() + obstacle.lever() as f32 + outline.radius);
        self.track(0, PartRows::new(centre, sag + rounding, outline.radius), turning, rounding)
    }

    #[inline(always)]
    fn follow_robot<S: Simd>(
        &self,
        simd: S,
        robot: &RobotData,
        sweep: &Sweep,
        reach: ([f32; 3], f32),
    ) -> Vec<Track> {
        let mut tracks = Vec::new();
        for (index, (part, rows)) in robot.parts.iter().zip(&sweep.parts).enumerate() {
            let distance = (Points::load(simd, &rows.middle) - Points::splat(simd, reach.0)).norm_squared();
            if self.window.live & !less(signed_square(rows.swept.load(simd) + reach.1), distance) != 0 {
                let turning = Turning::moving(
                    part.outline_axes(simd, &sweep.frames[part.frame].axes),
                    part.outline.arm,
                );
                tracks.reserve_exact(robot.parts.len() - index);
                tracks.push(self.track(index, rows.clone(), turning, sweep.rounding));
            }
        }
        tracks
    }

    #[inline(always)]
    fn track(&self, part: usize, rows: PartRows, turning: Turning, rounding: f32) -> Track {
        let (all, part) = (self.window.live, part as u32);
        Track { part, widest: 0.0, present: all, throughout: all, rounding, turning, rows }
    }
}

impl Turning {
    #[inline(always)]
    fn moving<S: Simd>(axes: Axes<S>, arm: f32) -> Self {
        Self::Moving(Box::new((axes.rows(), Row::of(axes.spin() * arm))))
    }
}

fn obstacle_bounds(obstacle: &ObstacleData, begin: f64, end: f64, origin: Vector) -> Bounds {
    let (motion, [mut from, mut to, mut deviation]) = (obstacle.path.motion(), [[0.0; 3]; 3]);
    motion.position(begin, &mut from);
    motion.position(end, &mut to);
    motion.deviation(begin, end, &mut deviation);
    let (offset, half) = if obstacle.turns() || obstacle.lever() == 0.0 {
        (Vector::ZERO, Vector::splat(obstacle.lever() + f64::from(obstacle.outline.core.padding)))
    } else {
        let pose = Rigid::rotation(obstacle.orientation(begin));
        (pose.apply(obstacle.centre), obstacle.outline.half_extents(&pose))
    };
    let [from, to] = [from, to].map(|place| Vector::from_array(place) + offset - origin);
    let half = half * (1.0 + 1e-6) + Vector::from_array(deviation);
    Bounds::around((from.min(to) - half).into(), (from.max(to) + half).into())
}
