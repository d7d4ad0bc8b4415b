//! Who has which part when. That must follow from the goals and their waits, whatever the plan.

use std::collections::BTreeMap;

use nalgebra::Isometry3;
use strrt_collision::{Obstacle, Payload};

use super::schedule::{Member, place};
use crate::error::{Error, Result, Within, unknown};
use crate::event::Action;
use crate::handling::inventory::{Inventory, Part};
use crate::job::{SpellId, StopId};
use crate::values::forbid;

/// What has become of a part, as far as the goals have been read.
struct Fate {
    part: Part,
    /// The goals whose poses are on it since it last changed hands.
    users: Vec<StopId>,
    /// The part that it was put on.
    lies_on: Option<usize>,
    /// When it comes to rest; minus infinity if it lies on something that never moves.
    stops_at: f64,
}

struct Ledger<'m, 'a> {
    members: &'m mut [Member<'a>],
    fates: Vec<Fate>,
    /// For each goal and each robot: how many of that robot's goals are done before it is reached.
    clocks: Vec<Vec<Vec<usize>>>,
}

/// Ties each goal to the parts that it handles or is on. `stops` has each goal after those that it waits for.
pub(super) fn link(
    members: &mut [Member<'_>],
    stops: &[StopId],
    obstacles: &[Obstacle],
) -> Result<Inventory> {
    let mut parts = BTreeMap::new();
    for &(member, stop) in stops {
        if let Some((action, name)) = members[member].job.stops[stop].work.hand_over() {
            let missing = || unknown("obstacle", name, obstacles.iter().map(Obstacle::name));
            let found = obstacles.iter().position(|obstacle| obstacle.name() == name).ok_or_else(missing);
            let index = found.within(format_args!("{}.{action}", place(&members[member], stop)))?;
            require_certain(&obstacles[index])
                .within(format_args!("{}.{action}", place(&members[member], stop)))?;
            parts.insert(index, &obstacles[index]);
        }
    }
    let fates = parts.values().map(|obstacle| Fate {
        part: Part { obstacle: (*obstacle).clone(), handlers: Vec::new() },
        users: Vec::new(),
        lies_on: None,
        stops_at: stops_at(obstacle),
    });
    let mut ledger = Ledger { clocks: vec![Vec::new(); members.len()], members, fates: fates.collect() };
    for &id in stops {
        ledger.enter(id).within(place(&ledger.members[id.0], id.1))?;
    }
    let others = obstacles.iter().enumerate().filter(|(index, _)| !parts.contains_key(index));
    let parts = ledger.fates.into_iter().map(|fate| fate.part).collect();
    Ok(Inventory { parts, others: others.map(|(_, obstacle)| obstacle.clone()).collect() })
}

/// Its margin would keep the hand away, and the pose would be a guess.
fn require_certain(obstacle: &Obstacle) -> Result<()> {
    let why = format!("`{}` has an `uncertainty`, so it is not known where to reach for it", obstacle.name());
    forbid(&[("", obstacle.uncertainty().is_some())], &why)
}

fn stops_at(obstacle: &Obstacle) -> f64 {
    if obstacle.stands() { f64::NEG_INFINITY } else { obstacle.motion().end_time() }
}

impl Ledger<'_, '_> {
    fn enter(&mut self, id @ (member, index): StopId) -> Result<()> {
        self.wind_clock(id);
        let stop = self.members[member].job.stops[index].clone();
        let Some(pose) = &stop.pose else { return Ok(()) };
        pose.carrier().map(require_certain).transpose().within("pose.on")?;
        let on = pose.carrier().and_then(|carrier| self.find(carrier.name()));
        let carrier_stops = on.map(|part| self.fates[part].stops_at).or(pose.carrier().map(stops_at));
        let carrier_stops = carrier_stops.unwrap_or(f64::NEG_INFINITY);
        let on = on.map(|part| self.use_as_carrier(part, id)).transpose().within("pose.on")?;
        if stop.work.is_straight {
            self.require_rest(id, carrier_stops > f64::NEG_INFINITY)?;
        }
        let mut ends = None;
        if let Some((action, part)) =
            stop.work.hand_over().and_then(|(action, name)| Some((action, self.find(name)?)))
        {
            let earliest = stop.goal.earliest().max(self.members[member].job.problem.start().t());
            if action == Action::Attach && pose.carrier().is_none() && self.fates[part].stops_at > earliest {
                let (name, end) = (self.fates[part].part.obstacle.name(), self.fates[part].stops_at);
                let error = Error::at(
                    "attach",
                    format!("`{name}` moves until t={end}, but the pose does not follow it"),
                );
                return Err(
                    error.hint("give the pose `on` the part, or a `window` that opens once it has stopped")
                );
            }
            ends = Some(self.hand_over(part, action, id, pose.link()).within(action)?);
            let lies_on = on.filter(|_| action == Action::Release).map(|spell| spell.0);
            (self.fates[part].lies_on, self.fates[part].stops_at) = (lies_on, carrier_stops);
        }
        let ties = &mut self.members[member].job.stops[index].ties;
        (ties.ends, ties.on, ties.follows) =
            (ends, on, stop.work.is_close() && carrier_stops > f64::NEG_INFINITY);
        Ok(())
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.fates.iter().position(|fate| fate.part.obstacle.name() == name)
    }

    fn label(&self, (member, stop): StopId) -> String {
        self.members[member].job.label(&self.members[member].name, stop)
    }

    fn wind_clock(&mut self, (member, index): StopId) {
        let mut clock = vec![0; if self.fates.is_empty() { 0 } else { self.members.len() }];
        let own = index.checked_sub(1).map(|before| (member, before));
        for (other, stop) in self.members[member].job.stops[index].after.iter().copied().chain(own) {
            for (i, (count, known)) in clock.iter_mut().zip(&self.clocks[other][stop]).enumerate() {
                *count = (*count).max(if i == other { stop + 1 } else { *known });
            }
        }
        self.clocks[member].push(clock);
    }

    fn require_order(&self, earlier: StopId, later: StopId, part: usize) -> Result<()> {
        if earlier == later || self.clocks[later.0][later.1][earlier.0] > earlier.1 {
            return Ok(());
        }
        let (name, other) = (self.fates[part].part.obstacle.name(), self.label(earlier));
        let error = Error::new(format!("{other} needs `{name}` too, and nothing says which comes first"));
        Err(error.hint("add an `after` to the later one"))
    }

    /// Makes a goal depend on the one that last handled a part, and gives the spell that it finds the part in.
    fn follow(&mut self, part: usize, id: StopId) -> Result<SpellId> {
        let handlers = &self.fates[part].part.handlers;
        let spell = (part, handlers.len());
        if let Some(&before) = handlers.last() {
            self.require_order(before, id, part)?;
            self.members[before.0].job.stops[before.1].ties.heirs.push(id);
            if before.0 != id.0 && !self.members[id.0].job.stops[id.1].after.contains(&before) {
                self.members[id.0].job.stops[id.1].after.push(before);
                self.members[before.0].job.stops[before.1].waiters.push(id);
            }
        }
        Ok(spell)
    }

    /// The goal since which a part is held.
    fn holder(&self, part: usize) -> Option<StopId> {
        let handlers = &self.fates[part].part.handlers;
        handlers.last().copied().filter(|_| handlers.len() % 2 == 1)
    }

    fn use_as_carrier(&mut self, part: usize, id: StopId) -> Result<SpellId> {
        let spell = self.follow(part, id)?;
        if let Some(holder) = self.holder(part) {
            let (name, since) = (self.fates[part].part.obstacle.name(), self.label(holder));
            return Err(Error::new(format!(
                "`{name}` is held since {since}; a pose can be on a part only while it lies"
            )));
        }
        self.fates[part].users.push(id);
        Ok(spell)
    }

    fn hand_over(&mut self, part: usize, action: Action, id: StopId, link: &str) -> Result<SpellId> {
        let (obstacle, spell) = (self.fates[part].part.obstacle.clone(), self.follow(part, id)?);
        let name = obstacle.name();
        match (action, self.holder(part)) {
            (Action::Attach, Some(holder)) => {
                return Err(Error::new(format!(
                    "`{name}` is held since {}, and not released",
                    self.label(holder)
                )));
            }
            (Action::Release, holder) if holder.is_none_or(|holder| holder.0 != id.0) => {
                return Err(Error::new(format!("{} does not hold `{name}` here", self.members[id.0].name)));
            }
            (Action::Release, _) => {}
            (Action::Attach, None) => {
                let payload = Payload::of_obstacle(&obstacle, link, Isometry3::identity());
                self.members[id.0]
                    .body
                    .urdf()?
                    .carrying(payload)
                    .map_err(|error| Error::from(error).moved_to(""))?;
                self.require_bare(part, id)?;
            }
        }
        self.fates[part].part.handlers.push(id);
        Ok(spell)
    }

    /// Fails unless all that was done on a part is over when `id` picks it, and no other part lies on it.
    fn require_bare(&mut self, part: usize, id: StopId) -> Result<()> {
        for user in std::mem::take(&mut self.fates[part].users) {
            self.require_order(user, id, part)?;
            let Some((rider, spell)) = self.members[user.0].job.stops[user.1].ties.ends else { continue };
            let fate = &self.fates[rider];
            if fate.lies_on == Some(part) {
                let names = [rider, part].map(|part| self.fates[part].part.obstacle.name());
                return Err(Error::new(format!(
                    "`{}` lies on `{}`, and would not come along",
                    names[0], names[1]
                )));
            }
            if let Some(taken) = fate.part.handlers.get(spell + 1).filter(|_| spell % 2 == 1) {
                self.require_order(*taken, id, part)?;
            }
        }
        Ok(())
    }

    /// A straight move is from rest to rest.
    fn require_rest(&self, (member, index): StopId, pose_moves: bool) -> Result<()> {
        let job = &self.members[member].job;
        forbid(&[("straight", pose_moves)], "cannot lead to a pose that moves; use an `approach`")?;
        let is_moving =
            index.checked_sub(1).map_or(!job.start().rests(), |before| job.stops[before].ties.follows);
        forbid(
            &[("straight", is_moving)],
            "must begin at rest, but the robot is moving then; put a goal in between",
        )
    }
}
