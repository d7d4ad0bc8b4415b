//! A robot in a world, and what follows from the two before any motion is known.

use std::ops::Range;

use super::clearances::{Clearances, Scope};
use crate::names::Names;
use crate::rigid::{Vector, single};
use crate::robot::RobotData;
use crate::robot::part::SelfPair;
use crate::shape::solid::Solid;
use crate::simd::Level;
use crate::{Robot, Uncertainty, World};

/// Between two knots the robot's points travel at most this share of its size. Only speed depends
/// on it: longer strides leave more to the exact test.
const STRIDE: f64 = 0.12;
/// How many strides a robot would go between knots of the time grid, were all its joints at full speed.
const STRIDES_IN_A_TICK: f64 = 2.8;
/// Along the chain, the parts of a cluster end within this share of the robot's size of each other.
const CLUSTER: f64 = 0.25;
/// The least and greatest seconds between the knots of the time grid.
const TICKS: (f64, f64) = (0.01, 1.0);

/// What a part of the robot is tested against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Other {
    Itself { pair: u32 },
    Body { body: u32, part: u32 },
}

/// A part of the robot, and what it is tested against.
pub type Pair = (u32, Other);

pub struct Setting {
    pub robot: Robot,
    pub world: World,
    pub clearances: Clearances,
    /// The robot's own pairs that are tested, and their clearance.
    pub self_pairs: Vec<SelfPair>,
    pub self_clearance: f64,
    /// Whether any margin counts.
    is_uncertain: bool,
    /// The parts that move, those furthest from the base first: they are the likeliest to hit something.
    pub moving_parts: Vec<u32>,
    /// Runs of those that stay close together.
    pub clusters: Vec<Range<usize>>,
    /// The bodies that are tested: those that never change, and the rest.
    pub standing: Vec<u32>,
    pub changing: Vec<u32>,
    pub settles_at: f64,
    /// Single precision works relative to this point, the robot's base.
    pub origin: Vector,
    /// A ball that holds the robot; infinite if a joint slides.
    pub reach: ([f32; 3], f32),
    /// For each coordinate, how many strides one unit of it can move a point of the robot by turning, and
    /// by sliding.
    pub levers: Vec<[f64; 2]>,
    /// Metres between knots, and the seconds between those of the time grid.
    pub stride: f64,
    pub tick: f64,
    pub level: Level,
}

impl Setting {
    pub fn new(world: &World, robot: &Robot, scope: Scope) -> Self {
        let (data, origin) = (&*robot.0, robot.0.chain.base.origin);
        let clearances = Clearances::new(world, data, scope);
        let (mut standing, mut changing, mut settles_at) = (Vec::new(), Vec::new(), f64::NEG_INFINITY);
        for (body, index) in world.bodies.iter().zip(0..).filter(|(_, i)| clearances.widest(*i) >= 0.0) {
            (if body.stands() { &mut standing } else { &mut changing }).push(index);
            settles_at = settles_at.max(body.settles_at());
        }

        let (stride, mut levers) = (STRIDE * data.reach.max(1e-3), vec![[0f64; 2]; data.chain.dimension]);
        for lever in data.parts.iter().flat_map(|part| &part.levers) {
            let axis = &data.chain.axes[lever.axis];
            let most = &mut levers[axis.coordinate][usize::from(axis.slides)];
            *most = most.max(f64::from(lever.arm) * axis.multiplier.abs() / stride);
        }
        let speeds = levers.iter().zip(&data.max_velocity).map(|([a, b], v)| (a + b) * v.unwrap_or(1.0));
        let tick = (STRIDES_IN_A_TICK / speeds.sum::<f64>()).clamp(TICKS.0, TICKS.1);

        let (centre, radius) = (data.workspace.0 - origin, data.workspace.1);
        let radius = if data.chain.slides() { f64::INFINITY } else { 1.001 * (radius + 1.0) - 1.0 };
        let moving_parts = Vec::from_iter(
            (0..data.parts.len() as u32).rev().filter(|part| data.parts[*part as usize].moves()),
        );
        Self {
            robot: robot.clone(),
            world: world.clone(),
            clearances,
            self_pairs: self_pairs(world, robot, scope),
            self_clearance: if let Scope::Itself(gap) = scope { gap } else { 0.0 },
            is_uncertain: !matches!(scope, Scope::Others(_))
                && changing.iter().any(|body| world.bodies[*body as usize].uncertainty().grows()),
            clusters: clusters(data, &moving_parts),
            moving_parts,
            standing,
            changing,
            settles_at,
            origin,
            reach: (single(centre), (radius + 1e-6 * centre.length()) as f32),
            levers,
            stride,
            tick,
            level: Level::new(),
        }
    }

    #[inline]
    pub fn clearance(&self, (own, other): Pair) -> f64 {
        match other {
            Other::Itself { .. } => self.self_clearance,
            Other::Body { body, part } => self.clearances.row(body, part)[own as usize],
        }
    }

    /// What the pair keeps on top of its clearance. A part that may rest on its support keeps nothing.
    #[inline]
    pub fn uncertainty(&self, pair: Pair) -> Uncertainty {
        match pair.1 {
            Other::Body { body, part } if self.is_uncertain && self.clearance(pair) >= 0.0 => {
                self.world.bodies[body as usize].uncertainty_of(part as usize)
            }
            _ => Uncertainty::NONE,
        }
    }

    #[inline]
    pub fn solids(&self, (own, other): Pair) -> [&[Solid]; 2] {
        let parts = &self.robot.0.parts;
        let theirs = match other {
            Other::Itself { pair } => &parts[self.self_pairs[pair as usize].parts[1]].solids,
            Other::Body { body, part } => self.world.bodies[body as usize].solids(part as usize),
        };
        [&parts[own as usize].solids, theirs]
    }

    pub fn names(&self, (own, other): Pair) -> (String, String) {
        let other = match other {
            Other::Itself { pair } => self.robot.0.full_name(self.self_pairs[pair as usize].parts[1]),
            Other::Body { body, part } => self.world.bodies[body as usize].part_name(part as usize),
        };
        (self.robot.0.full_name(own as usize), other)
    }
}

fn clusters(robot: &RobotData, parts: &[u32]) -> Vec<Range<usize>> {
    let mut clusters: Vec<Range<usize>> = Vec::with_capacity(parts.len());
    for (i, part) in parts.iter().map(|part| &robot.parts[*part as usize]).enumerate() {
        let is_close = |cluster: &&mut Range<usize>| {
            let first = &robot.parts[parts[cluster.start] as usize];
            let shared =
                first.levers.iter().rev().zip(part.levers.iter().rev()).take_while(|(a, b)| a.axis == b.axis);
            let is_one_branch = shared.count() + 1 >= part.levers.len();
            is_one_branch && f64::from((first.extent - part.extent).abs()) <= CLUSTER * robot.reach
        };
        match clusters.last_mut().filter(is_close) {
            Some(cluster) => cluster.end += 1,
            None => clusters.push(i..i + 1),
        }
    }
    clusters
}

fn self_pairs(world: &World, robot: &Robot, scope: Scope) -> Vec<SelfPair> {
    let is_named = |[a, b]: &[Names; 2], pair: &SelfPair| {
        let has = |names: &Names, side: usize| names.has_part(&robot.0, pair.parts[side]);
        (has(a, 0) && has(b, 1)) || (has(a, 1) && has(b, 0))
    };
    let mut pairs = robot.0.self_pairs.clone();
    match scope {
        Scope::Others(_) | Scope::Beyond(_) => pairs.clear(),
        Scope::Allowed(index) => pairs.retain(|pair| is_named(&world.allowed[index], pair)),
        Scope::All | Scope::Itself(_) => {
            world.allowed.iter().for_each(|sides| pairs.retain(|pair| !is_named(sides, pair)));
        }
    }
    pairs
}
