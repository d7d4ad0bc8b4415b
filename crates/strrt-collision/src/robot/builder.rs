use std::sync::Arc;

use nalgebra::Isometry3;
use spacetime_core::{Coordinate, Problem};

use super::chain::{Chain, moved};
use super::part::Part;
use super::{Payload, Robot, RobotData, exemption, groups};
use crate::model::semantics::{PLANAR_JOINTS, Pairs};
use crate::rigid::{Matrix, Rigid, Vector};
use crate::shape::cover::{Skin, bounding_sphere};
use crate::shape::pose_of;
use crate::{Error, Joint, JointKind, RobotModel};

/// Metres or radians past a limit that are rounding in a file, and not worth a warning.
const ROUNDING: f64 = 1e-6;

/// A joint's least and greatest value, if it has them.
type Range = Option<(f64, f64)>;

/// Sets up a [`Robot`].
#[derive(Clone, Debug)]
#[must_use]
pub struct RobotBuilder {
    name: String,
    model: RobotModel,
    base: Isometry3<f64>,
    planar_base: Option<[Coordinate; 2]>,
    joints: Option<Vec<String>>,
    group: Option<String>,
    locked: Vec<(String, f64)>,
    limits: Vec<(String, f64, f64)>,
    payloads: Vec<Payload>,
}

impl Robot {
    /// Starts a robot at the origin whose coordinates are all of the model's movable joints.
    pub fn builder(name: impl Into<String>, model: &RobotModel) -> RobotBuilder {
        RobotBuilder::new(name.into(), model.clone())
    }
}

impl RobotBuilder {
    fn new(name: String, model: RobotModel) -> Self {
        let base = Isometry3::identity();
        Self {
            name,
            model,
            base,
            planar_base: None,
            joints: None,
            group: None,
            locked: Vec::new(),
            limits: Vec::new(),
            payloads: Vec::new(),
        }
    }

    /// Where the model's root stands.
    pub fn base(self, base: Isometry3<f64>) -> Self {
        Self { base, ..self }
    }

    /// Puts the model on a base that drives within these ranges of the base frame's x and
    /// y, and turns freely about its z. That adds the coordinates `base/x`, `base/y` and
    /// `base/theta` before all others. It is holonomic unless its space has a [`Drive`](spacetime_core::Drive).
    pub fn planar_base(self, x: (f64, f64), y: (f64, f64)) -> Self {
        Self { planar_base: Some([x, y].map(|(lower, upper)| Coordinate::bounded(lower, upper))), ..self }
    }

    /// The model's joints that are coordinates, in order. Default: each movable joint that is
    /// neither a mimic nor locked, in file order.
    pub fn joints(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { joints: Some(names.into_iter().map(Into::into).collect()), group: None, ..self }
    }

    /// In place of [`RobotBuilder::joints`]: those of a group of the SRDF that are not locked, in the
    /// order in which it lists them.
    pub fn group(self, name: impl Into<String>) -> Self {
        Self { group: Some(name.into()), joints: None, ..self }
    }

    /// Holds a joint at a value. Other joints that are not coordinates stay at 0, or at the nearest
    /// limit where 0 is outside. A measured value may be [a little](Problem::POSITION_TOLERANCE) past a limit.
    pub fn lock(mut self, joint: impl Into<String>, value: f64) -> Self {
        self.locked.push((joint.into(), value));
        self
    }

    /// Narrows the range of a joint to what it shares with `lower..=upper`. A continuous joint then
    /// no longer wraps. The sliding coordinates of a URDF's planar joint have no range without this.
    pub fn limit(mut self, joint: impl Into<String>, lower: f64, upper: f64) -> Self {
        self.limits.push((joint.into(), lower, upper));
        self
    }

    /// Adds a payload.
    pub fn carry(mut self, payload: Payload) -> Self {
        self.payloads.push(payload);
        self
    }

    /// The robot, or the first name or value that does not fit the model. A model's geometry is
    /// prepared only once, which takes milliseconds.
    pub fn build(self) -> Result<Robot, Error> {
        let ranges = self.ranges()?;
        let mut warnings = Vec::new();
        let locked = self.locked_values(&ranges, &mut warnings)?;
        let driven = self.driven(&locked)?;
        let (chain, links) = self.chain(&driven, &locked, &ranges)?;
        let parts = self.parts(&chain, &links)?;
        let mut self_pairs = exemption::tested(&self.model, &self.payloads, &parts, &Pairs::default());
        warnings.extend(
            self.group.as_ref().and_then(|group| groups::doubt_about_order(&self.model, group, &driven)),
        );
        warnings.extend(self.doubt_about_root());

        let (mut joint_names, mut coordinates) = (Vec::new(), Vec::new());
        if let Some([x, y]) = self.planar_base {
            joint_names.extend(PLANAR_JOINTS.map(String::from));
            coordinates.extend([x, y, Coordinate::wrapping()]);
        }
        for (joint, range) in driven.iter().filter_map(|link| Some((self.joint(*link)?, ranges[*link]))) {
            let (lower, upper) = range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
            // A full turn is no change only if it is none for every mimic, too.
            let mut axes = chain.axes.iter().filter(|axis| axis.coordinate == coordinates.len());
            let repeats = axes.all(|axis| !axis.slides && axis.multiplier.fract() == 0.0);
            let wraps = joint.kind == JointKind::Continuous && range.is_none() && repeats;
            coordinates.push(if wraps { Coordinate::wrapping() } else { Coordinate::bounded(lower, upper) });
            joint_names.push(joint.name.clone());
        }
        let max_velocity = self.model.strictest(&driven, coordinates.len(), |joint| joint.max_velocity);
        let max_acceleration =
            self.model.strictest(&driven, coordinates.len(), |joint| joint.max_acceleration);
        self_pairs.iter_mut().for_each(|pair| pair.survey(&parts, &chain, &coordinates));
        let balls: Vec<_> = parts.iter().flat_map(|part| part.workspace.iter().copied()).collect();
        let (centre, radius) = if balls.is_empty() { (Vector::ZERO, 0.0) } else { bounding_sphere(&balls) };
        let (workspace, reach) = ((chain.base.apply(centre), radius), centre.length() + radius);
        let Self { name, model, group, payloads, .. } = self;
        Ok(Robot(Arc::new(RobotData {
            name,
            model,
            joint_names,
            coordinates,
            max_velocity,
            max_acceleration,
            driven,
            group,
            parted: Pairs::default(),
            warnings,
            chain,
            links,
            payloads,
            parts,
            self_pairs,
            workspace,
            reach,
            arm: None,
        })))
    }

    fn doubt_about_root(&self) -> Option<String> {
        let srdf = self.model.0.srdf.as_ref()?;
        let root = srdf.mobile_root.as_ref().filter(|_| self.planar_base.is_none())?;
        let (kind, advice) = match (root.is_planar, srdf.differential.contains(&root.name)) {
            (true, true) => ("planar", "; `planar_base` lets it drive, with the SRDF's differential drive"),
            (true, false) => ("planar", "; `planar_base` lets it drive"),
            (false, _) => ("floating", ""),
        };
        Some(format!(
            "the SRDF's virtual joint `{}` is {kind}, but the root link stays at `base`{advice}",
            root.name
        ))
    }

    fn joint(&self, link: usize) -> Option<&Joint> {
        self.model.links()[link].joint.as_ref()
    }

    /// The link below the joint `name`, which must be one that can be set.
    fn settable(&self, what: &str, name: &str) -> Result<usize, Error> {
        let joints = || (0..self.model.links().len()).filter_map(|link| Some((link, self.joint(link)?)));
        let Some((link, joint)) = joints().find(|(_, joint)| joint.name == name) else {
            return Err(Error::unknown(what, "joint", name, joints().map(|(_, joint)| joint.name.as_str())));
        };
        match (joint.kind, joint.mimic.and_then(|mimic| self.joint(mimic.leader))) {
            (JointKind::Fixed, _) => Err(Error::value(what, format!("`{name}` is a fixed joint"))),
            (_, Some(leader)) => {
                Err(Error::value(what, format!("`{name}` mimics `{}`; name that", leader.name)))
            }
            _ => Ok(link),
        }
    }

    /// For each link, the range of its joint within all limits.
    fn ranges(&self) -> Result<Vec<Range>, Error> {
        let links = 0..self.model.links().len();
        let mut ranges: Vec<_> = links.map(|link| self.joint(link).and_then(|joint| joint.range)).collect();
        for (name, lower, upper) in &self.limits {
            let what = format!("position_limits.{name}");
            let range = &mut ranges[self.settable(&what, name)?];
            let (least, most) = range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
            if !(lower <= upper && *lower <= most && least <= *upper) {
                return Err(Error::value(
                    what,
                    format!("{lower} to {upper} leaves nothing of {least} to {most}"),
                ));
            }
            *range = Some((lower.max(least), upper.min(most)));
        }
        Ok(ranges)
    }

    /// For each link, the value at which its joint was locked.
    fn locked_values(&self, ranges: &[Range], warnings: &mut Vec<String>) -> Result<Vec<Option<f64>>, Error> {
        let mut values = vec![None; self.model.links().len()];
        for (name, value) in &self.locked {
            let what = format!("locked.{name}");
            let link = self.settable(&what, name)?;
            let (lower, upper) = ranges[link].unwrap_or((-1e7, 1e7));
            let range = Coordinate::bounded(lower, upper);
            if !range.contains(*value, Problem::POSITION_TOLERANCE) {
                return Err(Error::value(what, format!("{value} is outside the limits {lower} to {upper}")));
            }
            if !range.contains(*value, ROUNDING) {
                warnings
                    .push(format!("`{name}` is locked at {value}, just past its limits {lower} to {upper}"));
            }
            values[link] = Some(*value);
        }
        Ok(values)
    }

    /// The link below each of the model's coordinates.
    fn driven(&self, locked: &[Option<f64>]) -> Result<Vec<usize>, Error> {
        if let Some(group) = &self.group {
            let links = groups::joints(&self.model, group)?.iter().map(|name| self.settable("group", name));
            return links.filter(|link| !link.as_ref().is_ok_and(|link| locked[*link].is_some())).collect();
        }
        let Some(names) = &self.joints else {
            let is_free = |joint: &Joint| joint.kind != JointKind::Fixed && joint.mimic.is_none();
            let all = self.model.0.file_order.iter().copied();
            return Ok(all
                .filter(|&link| locked[link].is_none() && self.joint(link).is_some_and(is_free))
                .collect());
        };
        let mut driven = Vec::new();
        for (i, name) in names.iter().enumerate() {
            let what = format!("joints[{i}]");
            let link = self.settable(&what, name)?;
            if driven.contains(&link) || locked[link].is_some() {
                let why = if locked[link].is_some() { "is locked as well" } else { "is listed twice" };
                return Err(Error::value(what, format!("`{name}` {why}")));
            }
            driven.push(link);
        }
        Ok(driven)
    }

    fn chain(
        &self,
        driven: &[usize],
        locked: &[Option<f64>],
        ranges: &[Range],
    ) -> Result<(Chain, Vec<(usize, Rigid)>), Error> {
        let planar = if self.planar_base.is_some() { PLANAR_JOINTS.len() } else { 0 };
        let mut chain =
            Chain { base: pose_of("base", &self.base)?, axes: Vec::new(), dimension: planar + driven.len() };
        // Turns the joint's axis into z for the motion, and back after it.
        let mut hang = |(frame, pose): (usize, Rigid), axis: Vector, slides: bool, drive: Result<_, f64>| {
            let x = axis.any_orthonormal_vector();
            let to_axis = Rigid { axes: Matrix::from_cols(x, axis.cross(x), axis), origin: Vector::ZERO };
            match drive {
                Ok(drive) => (chain.push(frame, pose * to_axis, slides, drive), to_axis.inverse()),
                Err(value) => (frame, moved(pose * to_axis, slides, value) * to_axis.inverse()),
            }
        };
        let planar_axes = Vector::AXES.into_iter().enumerate().take(planar);
        let root = planar_axes
            .fold((0, Rigid::IDENTITY), |above, (i, axis)| hang(above, axis, i < 2, Ok((i, 1.0, 0.0))));
        let mut links: Vec<(usize, Rigid)> = Vec::new();
        for link in 0..self.model.links().len() {
            let Some(joint) = self.joint(link) else {
                links.push(root);
                continue;
            };
            let (frame, above) = links[joint.parent];
            let at_zero = (frame, above * pose_of(&joint.name, &joint.origin)?);
            let (leader, multiplier, offset) =
                joint.mimic.map_or((link, 1.0, 0.0), |m| (m.leader, m.multiplier, m.offset));
            let drive =
                driven.iter().position(|link| *link == leader).map(|i| (planar + i, multiplier, offset));
            let drive = drive.ok_or_else(|| {
                let (lower, upper) = ranges[leader].unwrap_or_default();
                multiplier * locked[leader].unwrap_or(0f64.max(lower).min(upper)) + offset
            });
            let axis = Vector::from_array(joint.axis.into_inner().into());
            let slides = joint.kind == JointKind::Prismatic;
            links.push(if joint.kind == JointKind::Fixed {
                at_zero
            } else {
                hang(at_zero, axis, slides, drive)
            });
        }
        Ok((chain, links))
    }

    fn parts(&self, chain: &Chain, poses: &[(usize, Rigid)]) -> Result<Vec<Part>, Error> {
        let links = self.model.links();
        let place =
            |name: &str, link: usize, skin| Part::new(name.into(), chain, poses[link].0, poses[link].1, skin);
        let skins =
            self.model.skins().iter().enumerate().filter_map(|(link, skin)| Some((link, skin.as_ref()?)));
        let mut parts: Vec<_> = skins.map(|(link, skin)| place(&links[link].name, link, skin)).collect();
        let names =
            || links.iter().map(|link| &*link.name).chain(self.payloads.iter().map(|payload| &*payload.name));
        for (i, payload) in self.payloads.iter().enumerate() {
            let what = |key: &str| format!("payloads[{i}].{key}");
            let Some(link) = links.iter().position(|link| link.name == payload.link) else {
                return Err(Error::unknown(what("link"), "link", &payload.link, names().take(links.len())));
            };
            if let Some(name) = payload.touches.iter().find(|name| !names().any(|known| known == *name)) {
                return Err(Error::unknown(what("touches"), "link or payload", name, names()));
            }
            if names().filter(|name| *name == payload.name).count() > 1 {
                return Err(Error::value(
                    what("name"),
                    format!("`{}` is taken by a link or payload", payload.name),
                ));
            }
            let skin =
                Skin::of_payload(&what("shape"), pose_of(&what("origin"), &payload.origin)?, &payload.shape)?;
            parts.push(Part::new(payload.name.clone(), chain, poses[link].0, poses[link].1, &skin));
        }
        Ok(parts)
    }
}

impl RobotModel {
    /// The prepared geometry of each link that has any.
    fn skins(&self) -> &[Option<Skin>] {
        self.0.skins.get_or_init(|| {
            let skin = |link: &crate::Link| {
                let shapes = link
                    .collisions
                    .iter()
                    .map(|geometry| ((&geometry.origin).into(), geometry.shape.clone()));
                (!link.collisions.is_empty()).then(|| Skin::new(shapes.collect()))
            };
            self.links().iter().map(skin).collect()
        })
    }
}
