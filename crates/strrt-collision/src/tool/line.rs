//! A straight line for a tool, which may ride on an obstacle, and the proof that the tool keeps to it.

use nalgebra::{Isometry3, Translation3, UnitQuaternion, Vector3, Vector6};
use spacetime_core::Motion;

use super::kinematics::{Hold, Tool, rotation_vector, stacked};
use super::scan::{Bound, Rigour, Span, State, first_fault};
use crate::Obstacle;

/// Half the span over which a carrier's velocity is measured, in seconds. Unix times hold it exactly.
const MOMENT: f64 = 1.0 / 256.0;
/// A tool this close to the far end has finished the line, in metres.
const FINISHED: f64 = 1e-6;

/// A pose that stands, or rides on an obstacle.
#[derive(Clone, Debug)]
pub struct Anchor {
    pub(crate) carrier: Option<Obstacle>,
    /// In the carrier's frame, if there is one.
    pub(crate) pose: Isometry3<f64>,
    /// How much of the orientation a tool must keep.
    pub hold: Hold,
}

impl Anchor {
    /// Where it is at `t`. A carrier is followed even while it does not exist.
    pub fn pose(&self, t: f64) -> Isometry3<f64> {
        self.carrier.as_ref().map_or(self.pose, |carrier| carrier.pose(t) * self.pose)
    }

    /// Whether it ever moves or turns.
    pub fn moves(&self) -> bool {
        self.carrier.as_ref().is_some_and(|carrier| !carrier.stands())
    }

    /// How far its origin, and a unit vector that is fixed to it, stray from their chords between two times.
    fn sags(&self, from: f64, to: f64) -> [f64; 2] {
        let Some(Obstacle(carrier)) = &self.carrier else { return [0.0; 2] };
        let (mut deviation, turning) = ([0.0; 3], carrier.unit_turning_sag(from, to));
        carrier.path.motion().deviation(from, to, &mut deviation);
        let lever = carrier.solid.offset.origin.length() + self.pose.translation.vector.norm();
        [Vector3::from(deviation).norm() + lever * turning, turning]
    }

    /// Bounds on how far it gets from where it is at `from`, up to the time `to`: in metres, and about radians.
    pub fn travel(&self, from: f64, to: f64) -> [f64; 2] {
        let (a, b, sags) = (self.pose(from), self.pose(to), self.sags(from.min(to), from.max(to)));
        let shift = (b.translation.vector - a.translation.vector).norm();
        [shift + sags[0], a.rotation.angle_to(&b.rotation) + sags[1]]
    }
}

/// The poses from an anchor, at the share 0, to a far end at the share 1.
#[derive(Clone, Debug)]
pub struct Line {
    /// The near end.
    pub anchor: Anchor,
    /// The far end from there, in the world's axes: a shift, and a rotation vector.
    offset: Vector3<f64>,
    turn: Vector3<f64>,
}

impl Line {
    /// How far a tool may be from a line, in metres.
    pub const DISTANCE: f64 = 1e-3;
    /// By what angle it may be turned from the line's orientation, in radians.
    pub const ANGLE: f64 = 0.01;

    /// A line of constant orientation. With no offset it is the anchor alone.
    pub fn new(anchor: &Anchor, offset: [f64; 3]) -> Self {
        Self { anchor: anchor.clone(), offset: offset.into(), turn: Vector3::zeros() }
    }

    /// The line from this one's far end to `pose`, which turns evenly on the way. The anchor must stand.
    pub fn onward(&self, pose: &Isometry3<f64>) -> Self {
        let anchor = Anchor { carrier: None, pose: self.pose(1.0, 0.0), hold: self.anchor.hold };
        let offset = pose.translation.vector - anchor.pose.translation.vector;
        Self { offset, turn: anchor.hold.turn(&anchor.pose.rotation, &pose.rotation), anchor }
    }

    /// Its length in metres, and its turn in radians.
    pub fn extent(&self) -> [f64; 2] {
        [self.offset.norm(), self.turn.norm()]
    }

    /// The pose at a share of the line, at the time `t`.
    pub fn pose(&self, share: f64, t: f64) -> Isometry3<f64> {
        self.shifted(self.anchor.pose(t), share)
    }

    fn shifted(&self, anchor: Isometry3<f64>, share: f64) -> Isometry3<f64> {
        let rotation = UnitQuaternion::from_scaled_axis(self.turn * share) * anchor.rotation;
        Isometry3::from_parts(Translation3::from(self.offset * share) * anchor.translation, rotation)
    }

    /// The linear and angular velocity of a tool that gains a whole share in each second, on a line that stands.
    pub fn direction(&self) -> Vector6<f64> {
        stacked(self.offset, self.turn)
    }

    /// The linear and angular velocity that the carrier adds at `t`.
    pub fn drift(&self, t: f64) -> Vector6<f64> {
        if self.anchor.carrier.is_none() {
            return Vector6::zeros();
        }
        let (a, b) = (self.anchor.pose(t - MOMENT), self.anchor.pose(t + MOMENT));
        let turn = if a.rotation == b.rotation {
            Vector3::zeros()
        } else {
            rotation_vector(&(b.rotation / a.rotation))
        };
        stacked(b.translation.vector - a.translation.vector, turn) / (2.0 * MOMENT)
    }

    /// A time in the finite span of `motion` at which the tool is off the line.
    pub fn fault(&self, tool: &Tool, motion: Motion<'_>, rigour: Rigour) -> Option<f64> {
        let kept = Kept { line: self, tool, finish: f64::INFINITY };
        first_fault(&kept, motion, (motion.begin(), motion.end()), rigour).map(|fault| fault.time)
    }

    /// Follows the tool from the time `from` towards `to`, which may be earlier, for as long as it is on the line
    /// and short of the far end. Gives the time at which that ends, and the metres of the line behind it then.
    pub fn followed(&self, tool: &Tool, motion: Motion<'_>, (from, to): (f64, f64)) -> (f64, f64) {
        let length = self.offset.norm();
        let kept = Kept { line: self, tool, finish: 1.0 - FINISHED / length };
        let (t, place) = match first_fault(&kept, motion, (from, to), Rigour::JUDGING) {
            Some(fault) => (fault.held_until, fault.sample),
            None => {
                let mut q = vec![0.0; motion.dimension()];
                motion.position(to, &mut q);
                (to, kept.place(&q, to))
            }
        };
        (t, place.share * length)
    }

    /// The distance and the angle by which the tool at `q` is off the line at `t`.
    pub fn miss(&self, tool: &Tool, q: &[f64], t: f64) -> (f64, f64) {
        let place = Kept { line: self, tool, finish: f64::INFINITY }.place(q, t);
        (place.distance, place.angle)
    }
}

/// A tool keeps to a line, short of the share `finish`.
struct Kept<'a> {
    line: &'a Line,
    tool: &'a Tool,
    finish: f64,
}

/// The share of a line that a tool is nearest to, and how far it is from there.
#[derive(Clone, Copy)]
struct Place {
    share: f64,
    distance: f64,
    angle: f64,
}

impl Kept<'_> {
    fn place(&self, q: &[f64], t: f64) -> Place {
        let (line, pose, anchor) = (self.line, self.tool.pose(q), self.line.anchor.pose(t));
        let errors = |wanted: &Isometry3<f64>| {
            let turn = line.anchor.hold.turn(&wanted.rotation, &pose.rotation);
            (pose.translation.vector - wanted.translation.vector, turn)
        };
        let weighed =
            |(shift, turn): (Vector3<f64>, Vector3<f64>)| stacked(shift / Line::DISTANCE, turn / Line::ANGLE);
        // From the middle, no turn of a line is more than a quarter circle away, so its sense is plain.
        let (along, off) = (weighed((line.offset, line.turn)), weighed(errors(&line.shifted(anchor, 0.5))));
        let share = (0.5 + off.dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let (shift, turn) = errors(&line.shifted(anchor, share));
        Place { share, distance: shift.norm(), angle: turn.norm() }
    }
}

impl Bound for Kept<'_> {
    type Sample = Place;

    fn sample(&self, state: &State<'_>) -> Place {
        self.place(state.q, state.t)
    }

    fn value(&self, place: &Place) -> f64 {
        let value = (place.distance / Line::DISTANCE).max(place.angle / Line::ANGLE);
        if place.share >= self.finish { f64::INFINITY } else { value }
    }

    /// Compares the tool with a pose that passes evenly from one end's share to the other's.
    fn between(&self, [a, b]: [&Place; 2], span: &Span<'_>) -> f64 {
        let (bends, carried) =
            (self.tool.bends(|i| span.extremes(i)), self.line.anchor.sags(span.from, span.to));
        let distance = a.distance.max(b.distance) + span.sag() * bends.acceleration + carried[0];
        let turned = (a.share - b.share) * self.line.turn.norm();
        // Unlike an angle, its chord is convex.
        let chord = 2.0 * (a.angle.max(b.angle) / 2.0).sin()
            + span.sag() * bends.turning
            + carried[1]
            + turned * turned / 8.0;
        let angle =
            if self.line.anchor.hold == Hold::Nothing { 0.0 } else { 2.0 * (chord / 2.0).min(1.0).asin() };
        (distance / Line::DISTANCE).max(angle / Line::ANGLE)
    }
}
