//! The turns and straight drives that take a base from one state to another, whatever their timing.

use std::f64::consts::{PI, TAU};

use spacetime_core::{Drive, Ramp, Space};

use crate::edges::blend::SHORTEST_PIECE;
use crate::path::Knot;

const YAW: usize = Drive::YAW;
/// Less than these shares of the velocity and acceleration limits is rounding.
const NEGLIGIBLE: [f64; 2] = [1e-7, 1e-5];
/// Places are the same if they differ by this share of the numbers that they come from.
const SAME: f64 = 32.0 * f64::EPSILON;
/// A stop gets this many times the least way, and that of this many seconds: its edge needs room for pieces.
const STOP_ROOM: (f64, f64) = (1.02, 6.0 * SHORTEST_PIECE);
/// The share of the least way to change speed with which a base that cannot reverse still tries to drive straight on.
const TIGHT: f64 = 0.99;
/// The radians that it is worth to drive forwards, and to do without a turn.
const FORWARD_BONUS: f64 = 1e-6;
const NO_TURN_BONUS: f64 = 1e-3;

/// A base that rests, drives straight or turns on the spot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Base {
    pub place: [f64; 2],
    pub yaw: f64,
    /// The velocity and the acceleration along its heading, and those of its yaw.
    pub forward: [f64; 2],
    pub spin: [f64; 2],
}

impl Base {
    pub fn resting(q: &[f64]) -> Self {
        Self { place: [q[0], q[1]], yaw: q[YAW], ..Self::default() }
    }

    pub fn drives(&self) -> bool {
        self.forward != [0.0; 2]
    }

    pub fn rests(&self) -> bool {
        !self.drives() && self.spin == [0.0; 2]
    }

    /// The parts of a vector that point ahead, and to the left.
    fn resolve(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = self.yaw.sin_cos();
        [cos * x + sin * y, cos * y - sin * x]
    }

    /// How far ahead a place is, and how far to the left.
    pub fn sees(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        self.resolve([x - self.place[0], y - self.place[1]])
    }

    /// At rest, this far ahead.
    pub fn ahead(&self, way: f64) -> Self {
        let (sin, cos) = self.yaw.sin_cos();
        Self::resting(&[self.place[0] + way * cos, self.place[1] + way * sin, self.yaw])
    }

    /// How far rounding may have moved a place, as seen from here.
    fn rounding(&self, [x, y]: [f64; 2]) -> f64 {
        let way = (x - self.place[0]).abs() + (y - self.place[1]).abs();
        SAME * (1.0 + x.abs() + y.abs() + way * (1.0 + self.yaw.abs()))
    }

    pub fn is_at(&self, place: [f64; 2]) -> bool {
        (place[0] - self.place[0]).abs() + (place[1] - self.place[1]).abs() <= self.rounding(place)
    }

    pub fn has_yaw(&self, yaw: f64) -> bool {
        (yaw - self.yaw).abs() <= SAME * (1.0 + yaw.abs())
    }
}

/// States of a base, each one turn or one straight drive from the last.
#[derive(Default)]
pub struct Route {
    states: [Base; Self::MOST_LEGS + 1],
    legs: usize,
}

impl Route {
    /// Brake, turn, drive, turn, and get up to speed.
    pub const MOST_LEGS: usize = 5;

    fn through(first: Base, others: &[Base]) -> Self {
        let mut route = Self::default();
        route.states[0] = first;
        for next in others {
            let last = route.states[route.legs];
            let is_same = last.is_at(next.place) && last.has_yaw(next.yaw);
            if !(is_same && (last.forward, last.spin) == (next.forward, next.spin)) {
                route.legs += 1;
                route.states[route.legs] = *next;
            }
        }
        route
    }

    pub fn legs(&self) -> impl ExactSizeIterator<Item = (&Base, &Base)> {
        self.states.iter().zip(&self.states[1..=self.legs])
    }
}

/// Finds routes in a space that has a drive.
#[derive(Debug)]
pub struct Router {
    pub space: Space,
    pub reverses: bool,
}

impl Router {
    /// `None` for a state that the drive cannot be in.
    pub fn base(&self, knot: Knot<'_>) -> Option<Base> {
        let mut base = Base::resting(knot.q);
        let limits = [self.space.max_velocity(), self.space.max_acceleration().unwrap_or_default()];
        for (k, rate) in [knot.v, knot.a].into_iter().enumerate().filter(|(_, rate)| !rate.is_empty()) {
            let kept =
                |value: f64, i: usize| if value.abs() > NEGLIGIBLE[k] * limits[k][i] { value } else { 0.0 };
            let [forward, left] = base.resolve([rate[0], rate[1]]);
            (kept(left, 0) == 0.0).then_some(())?;
            (base.forward[k], base.spin[k]) = (kept(forward, 0), kept(rate[YAW], YAW));
        }
        (!base.drives() || base.spin == [0.0; 2]).then_some(base)
    }

    /// The least way in which a base stops, going forwards in time if `sign` is 1 and backwards if it is −1.
    fn stopping_way(&self, base: &Base, sign: f64) -> f64 {
        let (v, a) = (sign * base.forward[0], base.forward[1]);
        match (self.space.max_acceleration(), self.space.max_jerk()) {
            (Some(limits), Some(jerks)) if base.drives() => Ramp::quickest(-v, a, limits[0], jerks[0]).way(v),
            (Some(limits), _) => v * v.abs() / (2.0 * limits[0]),
            (None, _) => 0.0,
        }
    }

    /// The nearest state, that way in time, in which it can turn.
    pub fn halted(&self, base: &Base, sign: f64) -> Base {
        if !base.drives() {
            return *base;
        }
        base.ahead(STOP_ROOM.0 * self.stopping_way(base, sign) + STOP_ROOM.1 * sign * base.forward[0])
    }

    /// The radians between the yaws at which it can drive one way.
    fn period(&self) -> f64 {
        if self.reverses { PI } else { TAU }
    }

    /// Whether one drive at the yaw of `line` leads from `from` to `to`.
    fn is_straight(&self, line: &Base, from: &Base, to: &Base) -> bool {
        let [ahead, left] = line.resolve([0, 1].map(|i| to.place[i] - from.place[i]));
        let needs = || TIGHT * (self.stopping_way(from, 1.0) + self.stopping_way(to, -1.0)).abs();
        left.abs() <= from.rounding(to.place) && (self.reverses || ahead >= needs())
    }

    /// The yaw at which to drive from one place to another that makes the least of `turning`. The best is next
    /// to one of the yaws `near`.
    pub fn heading(&self, from: &Base, to: &Base, near: &[f64], turning: impl Fn(f64) -> f64) -> Option<f64> {
        let (period, range) = (self.period(), self.space.coordinates()[YAW]);
        let direction = (to.place[1] - from.place[1]).atan2(to.place[0] - from.place[0]);
        let candidates = near.iter().flat_map(|&yaw| {
            // A yaw that serves as it is must not be missed for rounding.
            let serves = self.is_straight(&Base { yaw, ..*from }, from, to);
            let below = ((yaw - direction) / period).floor();
            let around = [below, below + 1.0].map(|k| direction + k * period);
            serves.then_some((yaw, NO_TURN_BONUS)).into_iter().chain(around.map(|yaw| (yaw, 0.0)))
        });
        let costs = candidates.filter(|(yaw, _)| range.contains(*yaw, 0.0)).map(|(yaw, bonus)| {
            let is_forward = !self.reverses || ((yaw - direction) / PI).round() % 2.0 == 0.0;
            (yaw, turning(yaw) - bonus - FORWARD_BONUS * f64::from(is_forward))
        });
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(yaw, _)| yaw)
    }

    pub fn route(&self, from: Knot<'_>, to: Knot<'_>) -> Option<Route> {
        let (a, b) = (self.base(from)?, self.base(to)?);
        if a.drives() && b.drives() && a.has_yaw(b.yaw) && self.is_straight(&a, &a, &b) {
            return Some(Route::through(a, &[b]));
        }
        let (stop, start) = (self.halted(&a, 1.0), self.halted(&b, -1.0));
        let facing = |base: &Base, yaw: f64| Base { place: base.place, yaw, ..Base::default() };
        Some(if a.drives() && self.is_straight(&a, &a, &start) {
            Route::through(a, &[facing(&start, a.yaw), start, b])
        } else if b.drives() && self.is_straight(&b, &stop, &b) {
            Route::through(a, &[stop, facing(&stop, b.yaw), b])
        } else if stop.is_at(start.place) {
            Route::through(a, &[stop, start, b])
        } else {
            let turning = |yaw: f64| (yaw - a.yaw).abs() + (b.yaw - yaw).abs();
            let yaw = self.heading(&stop, &start, &[a.yaw, b.yaw], turning)?;
            Route::through(a, &[stop, facing(&stop, yaw), facing(&start, yaw), start, b])
        })
    }
}
