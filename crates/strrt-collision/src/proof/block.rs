//! The space-time index: for one window of a fixed time grid, what sweeps where.
//!
//! A block boxes every body that changes. It works out a body's poses only when a robot first comes
//! near that box, and keeps them for every later query.

use std::cell::RefCell;
use std::sync::OnceLock;

use super::clearances::rounded_up;
use super::crowd::{Crowd, Member};
use super::extent::{obstacle_bounds, robot_bounds};
use super::samples::{Samples, VALUE_ROUNDING, sample};
use super::setting::Setting;
use super::sweep::{PartRows, Sweep};
use super::window::{INTERVALS, Window};
use crate::body::Body;
use crate::index::boxes::BoxIndex;
use crate::obstacle::ObstacleData;
use crate::rigid::{Rigid, Vector, single};
use crate::robot::RobotData;
use crate::simd::*;

thread_local! {
    static SWEEP: RefCell<Sweep> = RefCell::default();
}

pub struct Block {
    window: Window,
    /// Each of `visits` is in one of these two.
    pub index: BoxIndex,
    pub crowd: Crowd,
    pub visits: Vec<Visit>,
}

/// A body that exists at some time in a block.
pub struct Visit {
    pub body: u32,
    followed: OnceLock<Followed>,
}

type Turns = Vec<(AxesRows, Row)>;

pub struct Followed {
    pub tracks: Vec<Track>,
    /// The axes at each knot, and in each interval how far their turn moves the outline's points.
    pub turns: Turns,
    /// Numbers the tracks, unless there is just one.
    pub index: BoxIndex,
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
    /// Its swept balls include its margin.
    pub rows: PartRows,
}

pub enum Turning {
    Fixed([[f32; 3]; 3]),
    /// Numbers one of [`Followed::turns`].
    Moving(u32),
}

impl Block {
    pub fn new(setting: &Setting, times: [f64; LANES]) -> Self {
        let (window, origin) = (Window { times, live: (1 << INTERVALS) - 1 }, setting.origin);
        let (begin, end) = (times[0], times[INTERVALS]);
        let mut block = Self {
            window,
            index: BoxIndex::default(),
            crowd: Crowd::default(),
            visits: Vec::with_capacity(setting.changing.len()),
        };
        let mut entries = Vec::with_capacity(setting.changing.len());
        for &index in &setting.changing {
            let body = &setting.world.bodies[index as usize];
            if body.presence().within(begin, end).next().is_none() {
                continue;
            }

            let bounds = match body {
                Body::Obstacle(obstacle) => obstacle_bounds(&obstacle.0, begin, end, origin),
                Body::Robot(known) => {
                    robot_bounds(&known.robot.0, known.trajectory.motion().during(begin, end), origin)
                }
            };
            let bounds =
                bounds.grown(setting.clearances.widest(index) + rounded_up(body.uncertainty().margin(end)));
            if bounds.distance_squared(setting.reach.0) <= setting.reach.1.powi(2) && !bounds.is_empty() {
                entries.push((bounds, block.visits.len() as u32));
                block.visits.push(Visit { body: index, followed: OnceLock::new() });
            }
        }
        let obstacle = |visit: u32| match &setting.world.bodies[block.visits[visit as usize].body as usize] {
            Body::Obstacle(obstacle) => Some(&*obstacle.0),
            Body::Robot(_) => None,
        };
        let count = entries.iter().filter_map(|entry| obstacle(entry.1)).count();
        if Crowd::SIZES.contains(&count) && entries.len() <= usize::from(u16::MAX) {
            let mut members = Vec::with_capacity(count);
            dispatch!(setting.level, simd => for (_, visit) in &entries {
                if let Some(obstacle) = obstacle(*visit) {
                    members.push(block.member(simd, setting, obstacle, *visit));
                }
            });
            entries.retain(|entry| obstacle(entry.1).is_none());
            block.crowd = Crowd::new(&members);
        }
        block.index = BoxIndex::new(entries);
        block
    }

    /// An obstacle as a ball, whichever way it turns.
    #[inline(always)]
    fn member<S: Simd>(&self, simd: S, setting: &Setting, obstacle: &ObstacleData, visit: u32) -> Member {
        let (index, outline) = (self.visits[visit as usize].body, &obstacle.outline);
        let (offset, radius) = if obstacle.turns() {
            (Vector::ZERO, obstacle.lever() as f32 + outline.core.padding)
        } else {
            (obstacle.orientation(self.window.times[0]) * obstacle.centre, outline.radius)
        };
        let (places, sag, rounding) = self.path_of(simd, obstacle, setting.origin);
        let radius = radius + rounding + setting.clearances.widest(index);
        let mut rows = PartRows::new(places + Points::splat(simd, single(offset)), sag, radius);
        let body = &setting.world.bodies[index as usize];
        self.add_margin(body, &mut rows);
        let present = self.presence_of(body).0 & rows.meeting(simd, setting.reach);
        Member { visit, present, middle: rows.middle, swept: rows.swept }
    }

    /// Where an obstacle's path is at each knot, its sag in each interval, and a bound on the rounding of its points.
    #[inline(always)]
    fn path_of<S: Simd>(
        &self,
        simd: S,
        obstacle: &ObstacleData,
        origin: Vector,
    ) -> (Points<S>, Lanes<S>, f32) {
        let mut samples = [Samples::default(); 3];
        sample(simd, &self.window, obstacle.path.motion(), &origin.to_array(), &mut samples);
        let [x, y, z] = &samples;
        let size = x.size + y.size + z.size;
        (
            Points::load(simd, &[x.values, y.values, z.values]),
            Points::load(simd, &[x.strays, y.strays, z.strays]).norm_squared().sqrt(),
            VALUE_ROUNDING * size + 2e-6 * (size + 2.0 * obstacle.lever() as f32 + obstacle.outline.radius),
        )
    }

    /// The intervals in which a body exists at all, and those in which it exists throughout.
    #[inline]
    fn presence_of(&self, body: &Body) -> (Mask, Mask) {
        if body.presence().is_always() {
            return (self.window.live, self.window.live);
        }
        let (mut present, mut throughout) = (0, 0);
        for (k, ends) in self.window.times.windows(2).enumerate() {
            let span = body.presence().within(ends[0], ends[1]).next();
            present |= Mask::from(span.is_some()) << k;
            throughout |= Mask::from(span == Some((ends[0], ends[1]))) << k;
        }
        (present, throughout)
    }

    #[inline]
    fn add_margin(&self, body: &Body, rows: &mut PartRows) {
        if body.uncertainty().grows() {
            for (swept, margin) in
                rows.swept.0.iter_mut().zip(&self.window.margins(&body.uncertainty()).0[1..])
            {
                *swept += margin * (1.0 + f32::EPSILON);
            }
        }
    }

    #[inline]
    pub fn followed(&self, setting: &Setting, visit: u32) -> &Followed {
        let visit = &self.visits[visit as usize];
        visit.followed.get_or_init(|| self.follow(setting, visit.body))
    }

    #[inline(never)]
    fn follow(&self, setting: &Setting, index: u32) -> Followed {
        let (body, widest) = (&setting.world.bodies[index as usize], setting.clearances.widest(index));
        let uncertainty = body.uncertainty();
        let reach = (
            setting.reach.0,
            setting.reach.1 + widest + rounded_up(uncertainty.margin(self.window.times[INTERVALS])),
        );
        let mut turns = Vec::new();
        let mut tracks = match body {
            Body::Obstacle(obstacle) => {
                dispatch!(setting.level, simd => vec![self.follow_obstacle(simd, &obstacle.0, setting.origin, &mut turns)])
            }
            Body::Robot(known) => SWEEP.with_borrow_mut(|sweep| {
                sweep.fill(
                    setting.level,
                    &known.robot.0,
                    known.trajectory.motion(),
                    &self.window,
                    setting.origin,
                );
                sweep.place_from(setting.level, &known.robot.0, 0);
dispatch!(setting.level, simd => self.follow_robot(simd, &known.robot.0, sweep, reach, &mut turns))
            }),
        };
        tracks.retain(|track| setting.clearances.is_tested(index, track.part));
        let (present, throughout) = self.presence_of(body);
        for track in &mut tracks {
            (track.widest, track.present, track.throughout) = (widest, present, throughout);
            self.add_margin(body, &mut track.rows);
        }
        let mut entries = Vec::new();
        if tracks.len() > 1 {
            entries.reserve_exact(tracks.len());
            dispatch!(setting.level, simd => for (i, track) in tracks.iter().enumerate() {
                entries.push((track.rows.bounds(simd, self.window.live, 0.0).grown(widest), i as u32));
            });
        }
        Followed { tracks, turns, index: BoxIndex::new(entries) }
    }

    #[inline(always)]
    fn follow_obstacle<S: Simd>(
        &self,
        simd: S,
        obstacle: &ObstacleData,
        origin: Vector,
        turns: &mut Turns,
    ) -> Track {
        let (times, outline) = (&self.window.times, &obstacle.outline);
        let (places, mut sag, rounding) = self.path_of(simd, obstacle, origin);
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
            turns.reserve_exact(1);
            (axes, Turning::moving(axes, outline.arm, turns))
        } else {
            let columns = Rigid::rotation(obstacle.orientation(times[0])).single_axes();
            (Axes::splat(simd, &columns), Turning::Fixed(columns))
        };
        let centre = axes.transform(Points::splat(simd, single(obstacle.centre)), places);
        self.track(0, PartRows::new(centre, sag + rounding, outline.radius), turning, rounding)
    }

    #[inline(always)]
    fn follow_robot<S: Simd>(
        &self,
        simd: S,
        robot: &RobotData,
        sweep: &Sweep,
        reach: ([f32; 3], f32),
        turns: &mut Turns,
    ) -> Vec<Track> {
        let mut tracks = Vec::new();
        for (index, (part, rows)) in robot.parts.iter().zip(&sweep.parts).enumerate() {
            if self.window.live & rows.meeting(simd, reach) != 0 {
                if tracks.is_empty() {
                    tracks.reserve_exact(robot.parts.len() - index);
                    turns.reserve_exact(robot.parts.len() - index);
                }
                let turning = Turning::moving(
                    part.outline_axes(simd, &sweep.frames[part.frame].axes),
                    part.outline.arm,
                    turns,
                );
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
    fn moving<S: Simd>(axes: Axes<S>, arm: f32, turns: &mut Turns) -> Self {
        turns.push((axes.rows(), Row::of(axes.spin() * arm)));
        Self::Moving(turns.len() as u32 - 1)
    }
}
