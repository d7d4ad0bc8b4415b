//! Takes a robot's own points out of a scan.

use nalgebra::Isometry3;

use super::Robot;
use super::part::Part;
use crate::rigid::{Vector, corners};
use crate::shape::depth::is_within;
use crate::shape::{pose_of, size_of};
use crate::{Error, PointCloud};

impl PointCloud {
    /// The cloud without the points whose spheres come within `padding` of a link or payload of `robot` at `q`,
    /// when the cloud is at `pose` in the world. A padding above the clearance leaves the robot free there.
    ///
    /// Fails unless `q` has a finite value for each coordinate, and the padding is a length.
    pub fn without_robot(
        &self,
        pose: &Isometry3<f64>,
        robot: &Robot,
        q: &[f64],
        padding: f64,
    ) -> Result<Self, Error> {
        robot.require_length("q", q)?;
        if let Some(wild) = q.iter().find(|x| !x.is_finite()) {
            return Err(Error::value("q", format!("{wild} is not finite")));
        }
        let (pose, gap) = (pose_of("pose", pose)?, size_of("padding", padding)? + self.radius());
        let mut frames = Vec::new();
        robot.0.chain.frames(q, &mut frames);
        // Each part with its ball in the cloud's frame, and the way from that frame to its own.
        let parts = Vec::from_iter(robot.0.parts.iter().filter(|part| !part.is_foreign).map(|part| {
            let inward = frames[part.frame].inverse() * pose;
            (part, inward.inverse().apply(part.centre), 1.0001 * f64::from(part.radius) + gap, inward)
        }));
        let (low, high) =
            corners(parts.iter().flat_map(|(_, centre, radius, _)| [centre - radius, centre + radius]));
        let is_own = |point: Vector| {
            (point.cmpge(low) & point.cmple(high)).all()
                && parts.iter().any(|(part, centre, radius, inward)| {
                    point.distance_squared(*centre) <= radius * radius
                        && part.is_near(inward.apply(point), gap)
                })
        };
        Self::new(self.points().iter().copied().filter(|point| !is_own((*point).into())), self.radius())
    }
}

impl Part {
    /// Whether a point of its frame is within `gap` of it.
    fn is_near(&self, point: Vector, gap: f64) -> bool {
        let (cover, mut may_be) = (&self.cover, false);
        for i in 0..cover.count {
            let centre =
                self.centre + Vector::from_array(cover.centres.each_ref().map(|row| row.0[i].into()));
            let (beyond, rounding) = (point.distance(centre) - gap, 1e-6 * f64::from(self.radius));
            if beyond + rounding < f64::from(cover.inner.0[i]) {
                return true;
            }
            may_be |= beyond - rounding <= f64::from(cover.outer.0[i]);
        }
        may_be
            && self
                .solids
                .iter()
                .any(|solid| is_within(&solid.shape, solid.offset.inverse().apply(point), gap))
    }
}
