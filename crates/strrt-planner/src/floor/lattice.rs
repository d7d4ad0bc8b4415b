//! Places on the floor and the straight moves between them, tested against the standing world as they are needed.

use std::f64::consts::FRAC_PI_2;
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};

use spacetime_core::{Motion, Space, Validity};

/// The sixteen moves, each opposite to the one eight on. Along them a way is at most 2.7% longer than a straight line.
#[rustfmt::skip]
const MOVES: [[i32; 2]; 16] = [
    [1, 0], [2, 1], [1, 1], [1, 2], [0, 1], [-1, 2], [-1, 1], [-2, 1],
    [-1, 0], [-2, -1], [-1, -1], [-1, -2], [0, -1], [1, -2], [1, -1], [2, -1],
];
/// Where a node may lie in its cell, in thirds of it. It takes the first that is free, and so finds narrow passages.
const SPOTS: [[i8; 2]; 9] = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [1, -1], [-1, 1]];
const THIRD: f64 = 1.0 / 3.0;
/// In place of a spot's number plus one.
const UNKNOWN: u8 = 0;
const BLOCKED: u8 = u8::MAX;
/// The share of a move's cost that is its length. Under a limit for each axis, many ways take equally long.
const LENGTH_SHARE: f64 = 0.05;

pub type Place = [f64; 2];

/// A robot as the lattice tests it.
pub struct Footprint {
    /// Knows only what stands for ever.
    pub standing: Box<dyn Validity + Send>,
    /// A configuration to travel in. Its third coordinate, if it has one, is its heading.
    pub posture: Vec<f64>,
    /// About half its width.
    pub radius: f64,
}

impl Footprint {
    fn fits(&self, place: Place) -> bool {
        let headings = if self.posture.len() > 2 { &[0.0, FRAC_PI_2][..] } else { &[0.0] };
        headings.iter().any(|heading| self.passes(&[place], *heading))
    }

    /// Whether it can go straight from one place to another, facing the way that it goes.
    pub fn sees(&self, from: Place, to: Place) -> bool {
        self.passes(&[from, to], if self.posture.len() > 2 { heading(from, to) } else { 0.0 })
    }

    fn passes(&self, places: &[Place], heading: f64) -> bool {
        let times = &[0.0, 1.0][..places.len()];
        if self.posture.len() == 2 {
            return self.standing.screen(Motion::linear(times, places.as_flattened())).is_ok();
        }
        let posed = places
            .iter()
            .flat_map(|[x, y]| [*x, *y, heading].into_iter().chain(self.posture[3..].iter().copied()));
        self.standing.screen(Motion::linear(times, &Vec::from_iter(posed))).is_ok()
    }
}

/// Whether a move goes to one of the eight cells that touch a node's.
pub fn is_short(way: usize) -> bool {
    way.is_multiple_of(2)
}

pub fn heading(from: Place, to: Place) -> f64 {
    (to[1] - from[1]).atan2(to[0] - from[0])
}

pub struct Lattice {
    origin: Place,
    pitch: [f64; 2],
    size: [i32; 2],
    /// The seconds for a unit along each axis, and along any line.
    slowness: [f64; 3],
    spots: Vec<AtomicU8>,
    /// For each node, a bit for each move that has been tested, and sixteen bits up for each that is free.
    moves: Vec<AtomicU32>,
}

impl Lattice {
    /// The cells along each axis that are at most `pitch` wide.
    pub fn size(space: &Space, pitch: f64) -> [f64; 2] {
        [0, 1].map(|i| {
            ((space.coordinates()[i].upper() - space.coordinates()[i].lower()) / pitch).ceil().max(1.0)
        })
    }

    pub fn new(space: &Space, pitch: f64) -> Self {
        let (ranges, size) = (space.coordinates(), Self::size(space, pitch));
        let count = (size[0] * size[1]) as usize;
        let seconds =
            |x: f64, y: f64| space.time_for([x, y].into_iter().chain((2..space.dimension()).map(|_| 0.0)));
        let (along_x, along_y) = (seconds(1.0, 0.0), seconds(0.0, 1.0));
        // The corner of the limits on the two axes is the quickest direction, unless the speed is limited too.
        let corner = (1.0 / along_x).hypot(1.0 / along_y);
        let along_any = seconds(1.0 / along_x, 1.0 / along_y) / corner;
        Self {
            origin: [0, 1].map(|i| ranges[i].lower()),
            pitch: [0, 1].map(|i| (ranges[i].upper() - ranges[i].lower()) / size[i]),
            size: size.map(|cells| cells as i32),
            slowness: [along_x, along_y, along_any],
            spots: Vec::from_iter((0..count).map(|_| AtomicU8::new(UNKNOWN))),
            moves: Vec::from_iter((0..count).map(|_| AtomicU32::new(0))),
        }
    }

    pub fn len(&self) -> usize {
        self.spots.len()
    }

    /// About the seconds that a straight move takes at full speed.
    #[inline]
    pub fn cost(&self, from: Place, to: Place) -> f64 {
        let ([x, y], [along_x, along_y, along_any]) = ([to[0] - from[0], to[1] - from[1]], self.slowness);
        let length = (x * x + y * y).sqrt() * along_any;
        let seconds = (x.abs() * along_x).max(y.abs() * along_y).max(length);
        seconds + LENGTH_SHARE * (length - seconds)
    }

    /// The seconds from a node to the next.
    pub fn step_time(&self) -> f64 {
        self.cost([0.0; 2], [self.pitch[0], 0.0]).max(self.cost([0.0; 2], [0.0, self.pitch[1]]))
    }

    fn node(&self, [x, y]: [i32; 2]) -> Option<u32> {
        ((0..self.size[0]).contains(&x) && (0..self.size[1]).contains(&y))
            .then(|| (y * self.size[0] + x) as u32)
    }

    #[inline]
    fn cell(&self, node: u32) -> [i32; 2] {
        [node as i32 % self.size[0], node as i32 / self.size[0]]
    }

    /// Where a node lies, unless its cell is blocked.
    #[inline]
    pub fn place(&self, robot: &Footprint, node: u32) -> Option<Place> {
        self.place_in(robot, node, self.cell(node))
    }

    #[inline]
    fn place_in(&self, robot: &Footprint, node: u32, cell: [i32; 2]) -> Option<Place> {
        let at = |spot: &[i8; 2]| {
            let along = |i: usize| {
                self.origin[i] + self.pitch[i] * (f64::from(cell[i]) + 0.5 + f64::from(spot[i]) * THIRD)
            };
            [along(0), along(1)]
        };
        let known = &self.spots[node as usize];
        if known.load(Relaxed) == UNKNOWN {
            known.store(
                SPOTS.iter().position(|spot| robot.fits(at(spot))).map_or(BLOCKED, |k| k as u8 + 1),
                Relaxed,
            );
        }
        SPOTS.get(usize::from(known.load(Relaxed)) - 1).map(at)
    }

    /// The nodes that are one move from `node`, each with that move and its place, if the move and the node are
    /// `wanted`. The move may be blocked.
    #[inline]
    pub fn around<'a>(
        &'a self,
        robot: &'a Footprint,
        node: u32,
        wanted: impl Fn(usize, u32) -> bool + 'a,
    ) -> impl Iterator<Item = (usize, u32, Place)> + 'a {
        let [x, y] = self.cell(node);
        MOVES.iter().enumerate().filter_map(move |(way, [dx, dy])| {
            let cell = [x + dx, y + dy];
            let other = self.node(cell).filter(|other| wanted(way, *other))?;
            Some((way, other, self.place_in(robot, other, cell)?))
        })
    }

    /// The nodes within two cells of a place from which it is in sight; or all of them, if it is in sight of none.
    pub fn near(&self, robot: &Footprint, place: Place) -> Vec<(u32, Place)> {
        let [x, y] =
            [0, 1].map(|i| (((place[i] - self.origin[i]) / self.pitch[i]) as i32).clamp(0, self.size[i] - 1));
        let cells = (-2..=2).flat_map(|dx| (-2..=2).filter_map(move |dy| self.node([x + dx, y + dy])));
        let free = cells.filter_map(|node| Some((node, self.place(robot, node)?)));
        let (seen, unseen): (Vec<_>, _) = free.partition(|(_, near)| robot.sees(*near, place));
        if seen.is_empty() { unseen } else { seen }
    }

    /// Whether the move `way` between two nodes is free.
    #[inline]
    pub fn is_open(&self, robot: &Footprint, way: usize, from: (u32, Place), to: (u32, Place)) -> bool {
        let known = self.moves[from.0 as usize].load(Relaxed) >> way;
        if known & 1 == 1 {
            return known >> MOVES.len() & 1 == 1;
        }
        let is_free = robot.sees(from.1, to.1);
        let bits = 1 | u32::from(is_free) << MOVES.len();
        self.moves[from.0 as usize].fetch_or(bits << way, Relaxed);
        self.moves[to.0 as usize].fetch_or(bits << ((way + MOVES.len() / 2) % MOVES.len()), Relaxed);
        is_free
    }
}
