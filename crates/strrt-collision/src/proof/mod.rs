//! The proof that a robot's motion is free.
//!
//! Two passes in single-precision lanes, `standing` and `moving`, clear most pairs of bodies with
//! spheres and catch deep contacts. What they leave open goes to `exact`.

mod always_touching;
mod block;
mod exact;
pub mod kernels;
mod moving;
mod separation;
mod spheres;
mod standing;
mod sweep;
#[cfg(test)]
mod tests;
mod window;

use std::cell::RefCell;
use std::fmt;

use spacetime_core::{Blocked, Contact, Motion, Validity};

pub(crate) use self::always_touching::always_touching;
use self::block::Block;
use self::exact::ExactScratch;
use self::spheres::Approach;
use self::standing::Fixtures;
use self::sweep::Sweep;
use self::window::Window;
use crate::earliest::earliest;
use crate::index::boxes::{Bounds, BoxIndex};
use crate::index::slabs::Slabs;
use crate::rigid::{Vector, single};
use crate::robot::RobotData;
use crate::robot::part::SelfPair;
use crate::shape::outline::Outline;
use crate::simd::*;
use crate::soundness::{UNSOUND, is_sound};
use crate::world::Body;
use crate::{Robot, World};

/// Between two knots the robot's points travel at most this share of its size. Only speed depends
/// on it: longer strides leave more to the exact test.
const STRIDE: f64 = 0.17;
/// A span with more strides than this for each of its knots is not judged, so that every check ends soon.
const MOST_STRIDES: f64 = 1e5;

/// Gaps in metres, beyond the clearance. The band between them is what lets a proof end.
#[derive(Clone, Copy)]
struct Margins {
    /// A motion called free never comes closer than this.
    proven: f64,
    /// A motion called blocked comes about this close, or closer.
    contact: f64,
}

/// For planning: 0.1 mm counts as contact.
const PLANNING: Margins = Margins { proven: 4e-5, contact: 1e-4 };
/// For judging a plan, whether made with [`PLANNING`] or elsewhere.
const JUDGING: Margins = Margins { proven: 1e-7, contact: 3e-6 };

/// Proves motions of one robot free in a [`World`], in continuous time.
///
/// A motion called free keeps more than the clearance from everything. One that comes within about
/// 0.1 mm of that is called blocked. The checker indexes the world as queries need it, and keeps that
/// index for later ones, from any thread. A motion with the wrong number of coordinates is blocked.
pub struct Checker {
    robot: Robot,
    /// The robot's own pairs, less those that the world allows.
    self_pairs: Vec<SelfPair>,
    bodies: Vec<Body>,
    /// Sorted pairs of a part of the robot and something that it may touch.
    allowed: Vec<(u32, Other)>,
    clearance: f64,
    settles_at: f64,
    /// Single precision works relative to this point, the robot's base.
    origin: Vector,
    /// A ball outside which nothing can touch the robot; infinite if a joint slides.
    reach: ([f32; 3], f32),
    fixtures: Fixtures,
    /// The bodies that are not fixtures.
    changing: Vec<u32>,
    blocks: Slabs<Block>,
    /// For each coordinate, how far one unit of it can move a point of the robot.
    levers: Vec<f64>,
    /// Metres between knots; and the seconds between those of the time grid, in which a robot at half
    /// its top speed goes that far.
    stride: f64,
    tick: f64,
    level: Level,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Other {
    Itself { pair: u32 },
    Body { body: u32, part: u32 },
}

#[derive(Clone, Copy, Debug)]
struct Hit {
    time: f64,
    /// The robot's part and what it touches; `None` for a motion that cannot be judged.
    pair: Option<(u32, Other)>,
}

impl Hit {
    fn unproven(time: f64) -> Self {
        Self { time, pair: None }
    }
}

/// A part, another body and a span that spheres could not decide.
struct Suspect {
    part: u32,
    other: Other,
    from: f64,
    to: f64,
    /// Lower is likelier to be a contact.
    rank: f32,
}

struct Pass<'a> {
    motion: Motion<'a>,
    /// About how many strides the motion is long. It only sets how many knots to use.
    strides: f64,
    margins: Margins,
    /// The gap that spheres must keep from other bodies.
    gap: f32,
}

/// Boxes around the robot's moving parts over one window.
#[derive(Default)]
struct OwnBoxes {
    parts: BoxIndex,
    entries: Vec<(Bounds, u32)>,
}

impl OwnBoxes {
    /// Boxes each part with `gap` to spare, and returns the box around them all.
    #[inline(always)]
    fn enclose<S: Simd>(
        &mut self,
        simd: S,
        robot: &RobotData,
        sweep: &Sweep,
        live: Mask,
        gap: f32,
    ) -> Bounds {
        let mut all = Bounds::EMPTY;
        self.entries.clear();
        // The parts furthest from the base come first: they are the likeliest to hit something.
        for index in (0..robot.parts.len()).rev() {
            if robot.parts[index].moves() {
                let bounds = sweep.parts[index].bounds(simd, live, gap);
                all = all.join(bounds);
                self.entries.push((bounds, index as u32));
            }
        }
        self.parts.refill(&self.entries);
        all
    }
}

/// Memory that a thread reuses, so that a check allocates nothing.
#[derive(Default)]
struct Scratch {
    sweep: Sweep,
    own: OwnBoxes,
    found: Vec<u32>,
    near: Vec<u32>,
    suspects: Vec<Suspect>,
    exact: ExactScratch,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Checker {
    pub(crate) fn new(world: &World, robot: &Robot) -> Self {
        let is_itself =
            |body: &&Body| matches!(body, Body::Robot(known) if known.robot.name() == robot.name());
        let bodies: Vec<_> = world.bodies.iter().filter(|body| !is_itself(body)).cloned().collect();
        let (standing, changing): (Vec<u32>, _) =
            (0..bodies.len() as u32).partition(|i| bodies[*i as usize].stands());
        let (data, origin) = (&*robot.0, robot.0.chain.base.origin);

        let mut levers = vec![0.0; data.chain.dimension];
        for lever in data.parts.iter().flat_map(|part| &part.levers) {
            let axis = &data.chain.axes[lever.axis];
            levers[axis.coordinate] =
                f64::max(levers[axis.coordinate], f64::from(lever.arm) * axis.multiplier.abs());
        }
        let stride = STRIDE * data.reach.max(1e-3);
        let top_speed: f64 =
            levers.iter().zip(&data.max_velocity).map(|(arm, v)| arm * v.unwrap_or(1.0)).sum();

        let (centre, radius) = data.workspace;
        let (self_pairs, allowed) = allowances(world, robot, &bodies);
        Self {
            robot: robot.clone(),
            self_pairs,
            allowed,
            clearance: world.clearance,
            settles_at: bodies.iter().map(Body::settles_at).fold(f64::NEG_INFINITY, f64::max),
            origin,
            reach: (
                single(centre - origin),
                if data.chain.slides() {
                    f32::INFINITY
                } else {
                    (1.001 * (radius + world.clearance) + 1e-3) as f32
                },
            ),
            fixtures: Fixtures::new(&bodies, &standing, origin),
            changing,
            bodies,
            blocks: Slabs::new(),
            levers,
            stride,
            tick: (2.0 * stride / top_speed.max(1e-9)).clamp(0.01, 1.0),
            level: Level::new(),
        }
    }

    /// The earliest contact of a motion, to within a microsecond, or `None` if it is proven free.
    ///
    /// This judges a finished plan, so only a gap of about 3 µm beyond the clearance counts as
    /// contact: whatever [`Validity::check`] passes, this passes too.
    pub fn first_contact(&self, motion: Motion<'_>) -> Option<Contact> {
        let find = |span: Motion<'_>| self.prove(span, JUDGING).err().map(|hit| (hit.time, hit));
        earliest(motion, find).map(|(_, hit)| self.describe(hit))
    }

    fn prove(&self, motion: Motion<'_>, margins: Margins) -> Result<(), Hit> {
        if !is_sound(motion, self.levers.len()) {
            return Err(Hit::unproven(motion.begin()));
        }
        let strides = self.travel(motion) / self.stride;
        if strides > MOST_STRIDES && strides > MOST_STRIDES * knots_of_span(motion) as f64 {
            return Err(Hit::unproven(motion.begin()));
        }
        let pass =
            Pass { motion, strides, margins, gap: ((self.clearance + margins.contact) as f32).next_up() };
        SCRATCH.with_borrow_mut(|scratch| {
            scratch.suspects.clear();
            self.standing_pass(&pass, scratch)?;
            self.moving_pass(&pass, scratch)?;
            scratch.suspects.sort_unstable_by(|a, b| a.rank.total_cmp(&b.rank));
            self.exact_pass(&pass, &scratch.suspects, &mut scratch.exact)
        })
    }

    /// Tests a part's spheres against an outline, and notes what stays open.
    #[inline(always)]
    fn sift<S: Simd>(
        &self,
        simd: S,
        (part, other, outline): (u32, Other, &Outline),
        approach: &Approach,
        (window, open): (&Window, Mask),
        suspects: &mut Vec<Suspect>,
    ) -> Result<(), Hit> {
        if self.allowed.binary_search(&(part, other)).is_ok() {
            return Ok(());
        }
        let own = &self.robot.0.parts[part as usize];
        match spheres::sift(simd, (&own.cover, own.radius), outline, approach, open) {
            Err(knot) => Err(Hit { time: window.times[knot], pair: Some((part, other)) }),
            Ok(left) => {
                for k in Bits(left.intervals) {
                    let rank = left.tangents.0[k] + left.tangents.0[k + 1];
                    suspects.push(Suspect {
                        part,
                        other,
                        from: window.times[k],
                        to: window.times[k + 1],
                        rank,
                    });
                }
                Ok(())
            }
        }
    }

    fn describe(&self, hit: Hit) -> Contact {
        let Some((part, other)) = hit.pair else {
            return Contact::new(self.robot.name(), UNSOUND, hit.time);
        };
        let other = match other {
            Other::Itself { pair } => self.robot.0.full_name(self.self_pairs[pair as usize].parts[1]),
            Other::Body { body, part } => self.bodies[body as usize].part_name(part as usize),
        };
        Contact::new(self.robot.0.full_name(part as usize), other, hit.time)
    }
}

/// The two ends of the span and the knots between them.
fn knots_of_span(motion: Motion<'_>) -> usize {
    2 + motion.times().iter().filter(|time| motion.begin() < **time && **time < motion.end()).count()
}

/// The robot's own pairs that the world does not allow, and the pairs with its bodies that it does.
fn allowances(world: &World, robot: &Robot, bodies: &[Body]) -> (Vec<SelfPair>, Vec<(u32, Other)>) {
    let (mut self_pairs, mut allowed) = (robot.0.self_pairs.clone(), Vec::new());
    let is_own = |name: &str, part: usize| name == robot.name() || name == robot.0.full_name(part);
    for (own, theirs) in world.allowed.iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
        if !own.starts_with(robot.name()) {
            continue;
        }
        self_pairs.retain(|pair| !(is_own(own, pair.parts[0]) && is_own(theirs, pair.parts[1])));
        for part in (0..robot.0.parts.len()).filter(|part| is_own(own, *part)) {
            for (body, index) in bodies.iter().zip(0..).filter(|(body, _)| theirs.starts_with(body.name())) {
                let named =
                    (0..body.part_count()).filter(|i| theirs == body.name() || *theirs == body.part_name(*i));
                allowed.extend(named.map(|i| (part as u32, Other::Body { body: index, part: i as u32 })));
            }
        }
    }
    allowed.sort_unstable();
    (self_pairs, allowed)
}

impl Validity for Checker {
    fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        self.prove(motion, PLANNING).map_err(|hit| Blocked::at(hit.time))
    }

    fn settles_at(&self) -> f64 {
        self.settles_at
    }

    fn blocked_until(&self, q: &[f64], t: f64) -> f64 {
        match self.prove(Motion::standing(q, t, t), PLANNING).err().and_then(|hit| hit.pair) {
            Some((_, Other::Itself { .. })) => f64::INFINITY,
            Some((_, Other::Body { body, .. })) => self.bodies[body as usize].rests_until(t),
            None => t,
        }
    }

    fn contact(&self, q: &[f64], t: f64) -> Option<Contact> {
        self.prove(Motion::standing(q, t, t), PLANNING).err().map(|hit| self.describe(hit))
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Checker({:?} among {} bodies)", self.robot.name(), self.bodies.len())
    }
}
