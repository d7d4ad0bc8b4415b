//! What a robot's start and goals decide about it.

use std::sync::Arc;

use spacetime_core::Coordinate;

use super::{Robot, RobotData, exemption};
use crate::Error;
use crate::files::listed;
use crate::proof::seen_apart;

impl Robot {
    /// This robot, for a task that starts at one of `ends` and has the others as goals.
    ///
    /// - Its ranges are narrowed to the URDF's soft limits, as MoveIt's are. A soft limit that one of
    ///   `ends` is past is left out, with a [warning](Robot::warnings).
    /// - Two links that were taken to always touch are tested if they are apart at one of `ends`.
    ///
    /// Fails unless each end has one value for each coordinate.
    pub fn between(&self, ends: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<Self, Error> {
        let ends = Vec::from_iter(ends);
        let ends = Vec::from_iter(ends.iter().map(AsRef::as_ref));
        ends.iter().enumerate().try_for_each(|(i, q)| self.require_length(&format!("ends[{i}]"), q))?;
        let mut data = RobotData::clone(&self.0);
        data.narrow_to_soft_limits(&ends);
        data.test_again(seen_apart(self, &ends));
        Ok(Self(Arc::new(data)))
    }

    /// Whether [`Robot::between`] can change anything.
    #[doc(hidden)]
    pub fn depends_on_ends(&self) -> bool {
        self.model().0.touching.iter().next().is_some()
            || self.0.driven_joints().any(|(_, joint)| joint.soft_range.is_some())
    }
}

impl RobotData {
    fn narrow_to_soft_limits(&mut self, ends: &[&[f64]]) {
        let soft = Vec::from_iter(self.driven_joints().filter_map(|(i, joint)| Some((i, joint.soft_range?))));
        for (i, (lower, upper)) in soft {
            let (name, hard) = (&self.joint_names[i], self.coordinates[i]);
            let (lower, upper) = (lower.max(hard.lower()), upper.min(hard.upper()));
            let mut values = ends.iter().map(|q| q[i].max(hard.lower()).min(hard.upper()));
            let (below, above) = (values.clone().find(|q| *q < lower), values.find(|q| *q > upper));
            for (value, limit) in [(below, lower), (above, upper)] {
                self.warnings.extend(value.map(|value| {
                    format!(
                        "a start or goal takes `{name}` to {value}, so its soft limit {limit} is not kept"
                    )
                }));
            }
            let (lower, upper) =
                (below.map_or(lower, |_| hard.lower()), above.map_or(upper, |_| hard.upper()));
            if lower <= upper {
                self.coordinates[i] = Coordinate::bounded(lower, upper);
            }
        }
    }

    fn test_again(&mut self, mut pairs: Vec<(usize, usize)>) {
        pairs.retain(|pair| !self.parted.contains(*pair));
        let name = |link: usize| &self.model.links()[link].name;
        let names = pairs.iter().map(|&(a, b)| format!("`{}` and `{}`", name(a), name(b)));
        let Some(names) = listed(names, "; ") else { return };
        self.warnings.push(format!(
            "these links are apart at the start or a goal, so they are tested after all: {names}"
        ));
        self.parted = self.parted.iter().chain(pairs).collect();
        self.self_pairs = exemption::tested(&self.model, &self.payloads, &self.parts, &self.parted);
        self.self_pairs.retain(|pair| !pair.parts.iter().any(|part| self.parts[*part].is_foreign));
        self.self_pairs.iter_mut().for_each(|pair| pair.survey(&self.parts, &self.chain, &self.coordinates));
    }
}
