//! The index of what never changes.

use std::sync::{Arc, Weak};

use super::setting::Setting;
use crate::body::Body;
use crate::index::boxes::{Bounds, BoxIndex};
use crate::obstacle::ObstacleData;
use crate::rigid::{Rigid, Vector, single};
use crate::shape::core::Core;

/// An index of this many obstacles is kept for later checkers. Fewer take microseconds.
const WORTH_KEEPING: usize = 128;
/// A kept index serves until more than this share of the obstacles has come or gone.
const MOST_CHANGE: f64 = 0.25;
/// In place of a body's number: it has left the world.
pub const GONE: u32 = u32::MAX;

/// A part of a body that never changes, relative to the checker's origin.
pub struct Fixture {
    /// Its body's place among those of its group.
    pub member: u32,
    pub part: u32,
    pub axes: [[f32; 3]; 3],
    pub centre: [f32; 3],
    pub core: Core,
    /// The greatest clearance from its body.
    pub widest: f32,
    pub rounding: f32,
}

pub struct Group {
    pub all: Vec<Fixture>,
    pub index: BoxIndex,
}

/// Groups that are not empty, each with the numbers that its bodies have in this world.
pub struct Fixtures(pub Vec<(Arc<Group>, Vec<u32>)>);

/// A group of obstacles, and what it was made from.
struct Kept {
    group: Arc<Group>,
    origin: Vector,
    /// While a weak pointer lives, no other obstacle can have its address.
    obstacles: Vec<Weak<ObstacleData>>,
}

impl Fixtures {
    pub fn new(setting: &Setting) -> Self {
        let mut fixtures = Self(Vec::with_capacity(2));
        fixtures.add(setting, setting.standing.clone());
        fixtures
    }

    /// As [`Fixtures::new`], but what the robot's last checker has indexed is not indexed again.
    pub fn renewed(setting: &Setting) -> Self {
        if setting.standing.len() < WORTH_KEEPING {
            return Self::new(setting);
        }
        let (memo, name) = (&setting.world.memo, setting.robot.name());
        let (obstacles, mut rest): (Vec<_>, Vec<_>) =
            setting.standing.iter().partition(|body| obstacle(setting, **body).is_some());
        let found = memo.get::<Kept>(name).and_then(|kept| Some((kept.members(setting, &obstacles)?, kept)));
        let ((members, new), kept) = found.unwrap_or_else(|| {
            let weak = obstacles.iter().filter_map(|body| obstacle(setting, *body)).map(Arc::downgrade);
            let group = Arc::new(Group::new(setting, &obstacles));
            let kept = Arc::new(Kept { group, origin: setting.origin, obstacles: weak.collect() });
            memo.set(name, kept.clone());
            ((obstacles.clone(), &[]), kept)
        });
        rest.extend(new);
        let mut fixtures = Self(vec![(kept.group.clone(), members)]);
        fixtures.add(setting, rest);
        fixtures
    }

    fn add(&mut self, setting: &Setting, bodies: Vec<u32>) {
        if !bodies.is_empty() {
            self.0.push((Arc::new(Group::new(setting, &bodies)), bodies));
        }
    }
}

fn obstacle(setting: &Setting, body: u32) -> Option<&Arc<ObstacleData>> {
    if let Body::Obstacle(obstacle) = &setting.world.bodies[body as usize] { Some(&obstacle.0) } else { None }
}

impl Kept {
    /// The number that each of its obstacles has now, and those of `bodies` that it lacks; `None` if too much
    /// has changed. A world keeps its bodies in the order in which they came.
    fn members<'a>(&self, setting: &Setting, mut bodies: &'a [u32]) -> Option<(Vec<u32>, &'a [u32])> {
        let (mut members, mut gone) = (Vec::with_capacity(self.obstacles.len()), 0);
        for (kept, fixture) in self.obstacles.iter().zip(&self.group.all) {
            let is_same = |body: &&u32| {
                obstacle(setting, **body).is_some_and(|now| Arc::as_ptr(now) == kept.as_ptr())
                    && setting.clearances.widest(**body) == fixture.widest
            };
            members.push(bodies.first().filter(is_same).copied().unwrap_or(GONE));
            if members.last() == Some(&GONE) { gone += 1 } else { bodies = &bodies[1..] }
        }
        let serves = (gone + bodies.len()) as f64 <= MOST_CHANGE * members.len() as f64;
        (serves && self.origin == setting.origin).then_some((members, bodies))
    }
}

impl Group {
    /// Each obstacle among `bodies` becomes one fixture, in order.
    fn new(setting: &Setting, bodies: &[u32]) -> Self {
        let (mut all, mut frames) = (Vec::with_capacity(bodies.len()), Vec::new());
        let mut entries = Vec::with_capacity(bodies.len());
        for (&index, member) in bodies.iter().zip(0..) {
            let (body, widest) = (&setting.world.bodies[index as usize], setting.clearances.widest(index));
            let mut place = |part: usize, pose: Rigid| {
                let (outline, centre) = (body.outline(part), pose.origin - setting.origin);
                let rounding = 2e-6 * (centre.length() + f64::from(outline.radius));
                let half = outline.half_extents(&pose) + rounding + f64::from(widest);
                let bounds = Bounds::around((centre - half).into(), (centre + half).into());
                entries.push((bounds, all.len() as u32));
                let (axes, centre, rounding) = (pose.single_axes(), single(centre), rounding as f32);
                all.push(Fixture {
                    member,
                    part: part as u32,
                    axes,
                    centre,
                    core: outline.core,
                    widest,
                    rounding,
                });
            };
            match body {
                Body::Obstacle(obstacle) => {
                    place(0, obstacle.0.pose(0.0) * Rigid::translation(obstacle.0.centre))
                }
                Body::Robot(known) => {
                    known.robot.0.chain.frames(known.trajectory.motion().knot(0), &mut frames);
                    let parts = known.robot.0.parts.iter().enumerate();
                    for (i, part) in parts.filter(|(i, _)| setting.clearances.is_tested(index, *i as u32)) {
                        place(
                            i,
                            frames[part.frame] * part.outline_pose.unwrap_or(Rigid::translation(part.centre)),
                        );
                    }
                }
            }
        }
        Self { index: BoxIndex::new(entries), all }
    }
}
