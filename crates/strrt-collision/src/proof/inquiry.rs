//! Questions about a motion other than whether it is free, answered by proofs about other pairs or gaps.

use std::sync::Arc;

use spacetime_core::{Contact, Motion};

use super::checker::Checker;
use super::clearances::Scope;
use super::couple::Couple;
use super::pass::{Hit, JUDGING, Pass};
use super::placement::Placer;
use super::setting::Other;
use crate::body::{Body, KnownRobot};
use crate::distance::{Distance, Kept, least_distance};
use crate::rigid::Rigid;
use crate::robot::RobotData;
use crate::robot::chain::Chain;
use crate::robot::part::Part;
use crate::simd::Level;
use crate::soundness::is_sound;
use crate::spacious::keeps_clear;
use crate::{Obstacle, Robot, ShapeKind, World};

impl Checker {
    /// How close the robot's moving links and payloads come to an obstacle or another robot, in continuous
    /// time and to within [`Distance::TOLERANCE`]. For one state, pass [`Motion::standing`].
    ///
    /// Clearances and margins play no part, but pairs that may touch are left out. `None` if no pair is left, or if the
    /// motion cannot be judged. This takes some tens of proofs.
    pub fn least_distance(&self, motion: Motion<'_>) -> Option<Distance> {
        self.nearest(motion, Scope::Others)
    }

    /// As [`Checker::least_distance`], for the pairs of the robot's own links and payloads that are tested.
    pub fn least_self_distance(&self, motion: Motion<'_>) -> Option<Distance> {
        self.nearest(motion, Scope::Itself)
    }

    fn nearest(&self, motion: Motion<'_>, scope: fn(f64) -> Scope) -> Option<Distance> {
        least_distance(&|gap| {
            let checker = self.within(scope(gap));
            match checker.prove(motion, JUDGING, &[]) {
                Ok(()) => Kept::Yes,
                Err(Hit { pair: None, .. }) => Kept::Unproven,
                Err(Hit { pair: Some(pair), time }) => {
                    let (body, other) = checker.setting.names(pair);
                    Kept::No(Distance { body, other, time, metres: checker.gap(motion, pair, time) })
                }
            }
        })
    }

    /// For each pair given to [`World::allow_contact`] that the motion really needs, the first contact that
    /// it allows, in the order of time.
    pub fn allowed_contacts(&self, motion: Motion<'_>) -> Vec<Contact> {
        let first = |index: usize| {
            let checker = self.within(Scope::Allowed(index));
            checker
                .first_hit(motion)
                .filter(|hit| hit.pair.is_some())
                .map(|hit| checker.describe(motion, hit))
        };
        let mut contacts = Vec::from_iter((0..self.setting.world.allowed.len()).filter_map(first));
        contacts.sort_by(|a, b| a.time().total_cmp(&b.time()));
        contacts.dedup();
        contacts
    }

    /// The closed obstacle meshes that are not [solid](crate::Mesh::solid) and have a moving link wholly inside
    /// them during a free motion: each with such a link, and the first time. The proof counts that as free.
    pub fn enclosures(&self, motion: Motion<'_>) -> Vec<Contact> {
        let (setting, mut placer) = (&self.setting, Placer::default());
        if !is_sound(motion, setting.levers.len()) {
            return Vec::new();
        }
        let (pass, parts) = (Pass::new(setting, motion, JUDGING), &setting.robot.0.parts);
        let enclosure = |(body, index): (&Body, u32)| {
            let Body::Obstacle(obstacle) = body else { return None };
            let (solid, other) = (&obstacle.0.solid, Other::Body { body: index, part: 0 });
            if solid.is_filled() || !matches!(solid.shape.kind(), ShapeKind::Mesh(_)) {
                return None;
            }
            // A free motion crosses no surface, so a link is inside from when the motion or the mesh begins.
            let times = body.presence().within(motion.begin(), motion.end()).map(|span| span.0);
            let pairs = (0..parts.len() as u32).map(|part| (part, other));
            let pairs =
                pairs.filter(|pair| parts[pair.0 as usize].moves() && setting.clearance(*pair) >= 0.0);
            let (time, pair) =
                times.flat_map(|t| pairs.clone().map(move |pair| (t, pair))).find(|&(t, pair)| {
                    let [own, theirs] = placer.poses(&pass, pair, t);
                    parts[pair.0 as usize].solids.iter().any(|link| solid.surrounds(&theirs, link, &own))
                })?;
            let (link, mesh) = setting.names(pair);
            Some(Contact::new(link, mesh, time))
        };
        setting.world.bodies.iter().zip(0..).filter_map(enclosure).collect()
    }

    /// Tells whether a motion keeps this many metres more than the clearances from other bodies. Pairs that are closer
    /// at both ends of `way` are left out.
    #[doc(hidden)]
    pub fn keeps_clear(&self, metres: f64, way: Motion<'_>) -> impl Fn(Motion<'_>) -> bool + use<> {
        keeps_clear(self.within(Scope::Beyond(metres)), way)
    }

    fn within(&self, scope: Scope) -> Self {
        Self::new(&self.setting.world, &self.setting.robot, scope)
    }
}

impl World {
    /// What runs through the links of `robot` that none of its coordinates move, between two times: the first
    /// contact with each known robot's moving links, and the first with any moving obstacle.
    ///
    /// No plan can change these contacts, so a robot's checker leaves them out. Clearances play no part.
    pub fn fixed_link_contacts(&self, robot: &Robot, (from, to): (f64, f64)) -> Vec<Contact> {
        // The fixed links ride on a joint that stays at zero, so that the proof takes them in.
        let mut chain = Chain { base: robot.0.chain.base, axes: Vec::new(), dimension: 1 };
        let frame = chain.push(0, Rigid::IDENTITY, true, (0, 0.0, 0.0));
        let parts = robot.0.parts.iter().filter(|part| part.is_fixed());
        let parts = parts.map(|part| Part { frame, ..part.clone() }).collect();
        let stand = Robot(Arc::new(RobotData { chain, ..robot.0.with_only(parts) }));

        let (mut groups, mut obstacles) = (Vec::new(), Vec::new());
        for body in self.bodies.iter() {
            match body {
                Body::Obstacle(obstacle) => obstacles.extend((!obstacle.stands()).then(|| body.clone())),
                Body::Robot(known) => {
                    let moving = known.robot.0.parts.iter().filter(|part| part.moves()).cloned().collect();
                    let robot = Robot(Arc::new(known.robot.0.with_only(moving)));
                    groups.push(vec![Body::Robot(Arc::new(KnownRobot { robot, ..(**known).clone() }))]);
                }
            }
        }
        let first = |bodies: Vec<Body>| {
            let world = Self { bodies: Arc::new(bodies), ..self.clone() };
            let (checker, motion) =
                (Checker::new(&world, &stand, Scope::Others(0.0)), Motion::standing(&[0.0], from, to));
            checker
                .first_hit(motion)
                .filter(|hit| hit.pair.is_some())
                .map(|hit| checker.describe(motion, hit))
        };
        groups.into_iter().chain([obstacles]).filter_map(first).collect()
    }
}

impl Obstacle {
    /// Whether both exist at `t`, and are no more than `gap` apart then.
    #[doc(hidden)]
    pub fn is_near(&self, other: &Self, t: f64, gap: f64) -> bool {
        let solids = [self, other].map(|obstacle| std::slice::from_ref(&obstacle.0.solid));
        let (couple, poses) = (Couple { solids, level: Level::new() }, [self.0.pose(t), other.0.pose(t)]);
        self.is_active(t) && other.is_active(t) && couple.distance(&poses, gap + Distance::TOLERANCE) <= gap
    }
}
