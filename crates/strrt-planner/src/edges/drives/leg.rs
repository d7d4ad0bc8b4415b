//! One turn or one straight drive, as an edge of a single coordinate.

use spacetime_core::Drive;

use super::route::Base;
use crate::edges::Edges;
use crate::path::{Knot, Path};

/// How close to the quickest a leg is made. It is fixed, so that an edge fits the time that it has asked for.
const PRECISION: f64 = 5e-4;
/// The metres by which rounding may take a base backwards.
const ROUNDING: f64 = 1e-9;

/// The edges of the way along the heading, and those of the yaw.
#[derive(Debug)]
pub struct Wheels {
    pub forward: Box<dyn Edges>,
    pub spin: Box<dyn Edges>,
    pub reverses: bool,
    /// How many values a knot has for the velocity and the acceleration of one coordinate.
    pub rates: [usize; 2],
}

pub struct Leg<'a> {
    wheels: &'a Wheels,
    from: &'a Base,
    is_turn: bool,
    /// The position, velocity and acceleration at both ends.
    ends: [[f64; 3]; 2],
}

impl<'a> Leg<'a> {
    pub fn new(wheels: &'a Wheels, (from, to): (&'a Base, &Base)) -> Self {
        let is_turn = !from.drives() && !to.drives() && from.is_at(to.place);
        let ends = match is_turn {
            true => [from, to].map(|end| [end.yaw, end.spin[0], end.spin[1]]),
            false => [from, to].map(|end| [from.sees(end.place)[0], end.forward[0], end.forward[1]]),
        };
        Self { wheels, from, is_turn, ends }
    }

    fn edges(&self) -> &dyn Edges {
        if self.is_turn { &*self.wheels.spin } else { &*self.wheels.forward }
    }

    fn knot(&self, end: usize, t: f64) -> Knot<'_> {
        let (values, [v, a]) = (&self.ends[end], self.wheels.rates);
        Knot { t, q: &values[..1], v: &values[1..][..v], a: &values[2..][..a] }
    }

    /// `t` is when the whole edge begins.
    pub fn least_time(&self, t: f64) -> Option<f64> {
        self.edges().least_time(self.knot(0, t), self.knot(1, t), 0.0, f64::INFINITY, PRECISION)
    }

    /// Appends the leg to `path`, a base's, so that it ends at `end`. False if the limits do not allow it.
    pub fn append_to(&self, path: &mut Path, end: f64, own: &mut Path) -> bool {
        let from = self.knot(0, path.arrival());
        own.restart(from);
        let is_forward =
            |(a, b): (Knot<'_>, Knot<'_>)| self.edges().way(a, b, 0) <= b.q[0] - a.q[0] + ROUNDING;
        if !self.edges().join(own, from, self.knot(1, end))
            || !(self.is_turn || self.wheels.reverses || own.pieces().all(is_forward))
        {
            return false;
        }
        let ((sin, cos), last) = (self.from.yaw.sin_cos(), path.last().q);
        // Exactly where the last leg has left it.
        let origin = [last[0], last[1], last[Drive::YAW]];
        for knot in own.knots().skip(1) {
            let [mut q, v, a] = knot
                .of(0)
                .map(|value| if self.is_turn { [0.0, 0.0, value] } else { [cos * value, sin * value, 0.0] });
            q = [
                origin[0] + q[0],
                origin[1] + q[1],
                if self.is_turn { q[Drive::YAW] } else { origin[Drive::YAW] },
            ];
            let [v_len, a_len] = self.wheels.rates.map(|count| count * Drive::COORDINATES);
            path.push(Knot { t: knot.t, q: &q, v: &v[..v_len], a: &a[..a_len] });
        }
        true
    }
}
