//! Picking things up: a payload for a robot that is already built.

use std::sync::Arc;

use nalgebra::Isometry3;

use super::part::{Part, SelfPair};
use super::payload::{Held, Payload};
use super::{Robot, RobotData};
use crate::rigid::Rigid;
use crate::shape::cover::Skin;
use crate::shape::pose_of;
use crate::{Error, Obstacle};

impl Payload {
    /// An obstacle that `link` holds at `origin`, with its name, its shape and its own clearance.
    ///
    /// A world's rules for that name apply to it, and it is not tested against bodies of that name.
    pub fn of_obstacle(obstacle: &Obstacle, link: impl Into<String>, origin: Isometry3<f64>) -> Self {
        let held = Some(Held { clearance: obstacle.clearance() });
        Self { origin, held, ..Self::new(obstacle.name(), link, obstacle.shape().clone()) }
    }
}

impl Robot {
    /// The same robot with one more payload, or the name or value that does not fit. This takes
    /// microseconds, but for a mesh's first use.
    pub fn carrying(&self, payload: Payload) -> Result<Self, Error> {
        let links = self.model().links().iter().map(|link| &*link.name);
        let names = links.chain(self.payloads().iter().map(|payload| &*payload.name));
        if let Some(name) = payload.touches.iter().find(|name| !names.clone().any(|known| known == *name)) {
            return Err(Error::unknown("payload.touches", "link or payload", name, names));
        }
        if names.clone().any(|name| name == payload.name) {
            let why = format!("`{}` is taken by a link or payload", payload.name);
            return Err(Error::value("payload.name", why));
        }
        let (part, mut robot) = (self.0.placed(&payload)?, (*self.0).clone());
        let centre = robot.chain.base.inverse().apply(robot.workspace.0);
        for (at, radius) in &part.workspace {
            robot.workspace.1 = robot.workspace.1.max(at.distance(centre) + radius);
            robot.reach = robot.reach.max(at.length() + radius);
        }
        let (new, frame) = (robot.parts.len(), part.frame);
        robot.parts.push(part);
        let is_tested = |other: &usize| {
            let other = &robot.parts[*other];
            other.frame != frame && !other.is_foreign && !payload.touches.contains(&other.name)
        };
        let pairs = (0..new).filter(is_tested).map(|other| SelfPair::new(&robot.parts, other, new));
        robot.self_pairs.splice(..0, pairs);
        robot.payloads.push(payload);
        Ok(Self(Arc::new(robot)))
    }
}

impl RobotData {
    /// The payload as a part of this robot.
    pub fn placed(&self, payload: &Payload) -> Result<Part, Error> {
        let links = self.model.links().iter().map(|link| &*link.name);
        let Some(link) = links.clone().position(|name| name == payload.link) else {
            return Err(Error::unknown("payload.link", "link", &payload.link, links));
        };
        if self.arm.as_ref().is_some_and(|arm| arm.is_foreign(link)) {
            let why = format!("`{}` is moved by another arm than `{}`", payload.link, self.name);
            return Err(Error::value("payload.link", why));
        }
        let ((frame, pose), origin) = (self.links[link], pose_of("payload.origin", &payload.origin)?);
        let skin = Skin::of_payload("payload.shape", Rigid::IDENTITY, &payload.shape)?;
        Ok(Part::new(payload.name.clone(), &self.chain, frame, pose * origin, &skin))
    }

    /// The robot with other parts, as a body for others to keep off.
    pub fn with_only(&self, parts: Vec<Part>) -> Self {
        let balls = parts.iter().flat_map(|part| &part.workspace);
        let centre = self.chain.base.inverse().apply(self.workspace.0);
        let radius = balls.map(|(at, radius)| at.distance(centre) + radius).fold(0.0, f64::max);
        Self { parts, self_pairs: Vec::new(), workspace: (self.workspace.0, radius), ..self.clone() }
    }

    /// The payload that a part is, if it is one.
    pub fn payload(&self, part: usize) -> Option<&Payload> {
        self.payloads.iter().find(|payload| payload.name == self.parts[part].name)
    }

    pub fn held(&self, part: usize) -> Option<Held> {
        self.payload(part)?.held
    }
}
