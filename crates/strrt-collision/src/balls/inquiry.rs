//! Questions about a ball's motion other than whether it is free.

use spacetime_core::{Contact, Motion};

use super::checker::{BallChecker, JUDGING};
use super::obstacle::BallObstacle;
use crate::distance::{Distance, Kept, least_distance};
use crate::soundness::UNSOUND;
use crate::spacious::keeps_clear;

impl BallChecker {
    /// How close the ball comes to an obstacle, in continuous time and to within [`Distance::TOLERANCE`].
    /// For one state, pass [`Motion::standing`].
    ///
    /// Clearances and margins play no part, but obstacles that it may touch are left out. `None` if none is left, or if the
    /// motion cannot be judged. This takes some tens of proofs.
    pub fn least_distance(&self, motion: Motion<'_>) -> Option<Distance> {
        least_distance(&|gap| {
            let checker = self.among(
                self.obstacles
                    .iter()
                    .map(|(obstacle, _)| (obstacle.clone().with_margin(None), gap))
                    .collect(),
            );
            match checker.prove(motion, JUDGING, &[]) {
                Ok(()) => Kept::Yes,
                Err((_, None)) => Kept::Unproven,
                Err((time, Some(index))) => {
                    let (body, other) = (self.name.clone(), self.obstacles[index as usize].0.name().into());
                    Kept::No(Distance { body, other, time, metres: self.gap(motion, index, time) })
                }
            }
        })
    }

    /// For each name given to [`BallWorld::allow_contact`](crate::BallWorld::allow_contact) that the motion
    /// really needs, the first contact that it allows, in the order of time.
    pub fn allowed_contacts(&self, motion: Motion<'_>) -> Vec<Contact> {
        let mut allowed = self.allowed.clone();
        allowed.sort_by(|a, b| a.0.name().cmp(b.0.name()));
        let groups = allowed.chunk_by(|a, b| a.0.name() == b.0.name());
        let contacts = groups.filter_map(|group| self.among(group.to_vec()).first_contact(motion));
        let mut contacts = Vec::from_iter(contacts.filter(|contact| contact.other() != UNSOUND));
        contacts.sort_by(|a, b| a.time().total_cmp(&b.time()));
        contacts
    }

    /// Tells whether a motion keeps this many metres more than the clearances from other bodies. Pairs that are closer
    /// at both ends of `way` are left out.
    #[doc(hidden)]
    pub fn keeps_clear(&self, metres: f64, way: Motion<'_>) -> impl Fn(Motion<'_>) -> bool + use<> {
        keeps_clear(
            self.among(
                self.obstacles.iter().map(|(obstacle, gap)| (obstacle.clone(), gap + metres)).collect(),
            ),
            way,
        )
    }

    fn among(&self, obstacles: Vec<(BallObstacle, f64)>) -> Self {
        Self::new(self.name.clone(), self.origin.len(), self.radius, obstacles, Vec::new())
    }
}
