//! Edges for a differential drive: turn on the spot, drive straight, and turn again, while the other
//! coordinates, its arm, move throughout. Each of these is an edge of the kind that the limits call for.

mod leg;
mod route;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::f64::consts::{FRAC_PI_4, TAU};
use std::ops::Range;

use spacetime_core::{Coordinate, Drive, Space};

use self::leg::{Leg, Wheels};
use self::route::{Base, Route, Router};
use super::easing::Cubic;
use super::lines::{SLACK, pace, straight_time};
use super::ranges::allowed_range;
use super::{Edges, sliding};
use crate::path::{Knot, Path, Point};
use crate::random::Random;

const BASE: usize = Drive::COORDINATES;
const YAW: usize = Drive::YAW;
/// The radians of turning that an edge is expected to need.
const USUAL_TURN: f64 = FRAC_PI_4;
/// The shares of steps that keep their own yaw, as completeness asks, and that only turn.
const FREE_STEPS: f64 = 0.05;
const TURNING_STEPS: f64 = 0.03;
/// The share of steps that keep to the heading: of those that would turn for longer than they drive, and of others.
const STRAIGHT_STEPS: [f64; 2] = [0.5, 0.15];
/// The way along the heading has no range of its own: x and y have.
const ENDLESS: f64 = 1e300;
/// By how much an edge whose knots were merged may miss its limits.
const MERGED_SLACK: f64 = 2e-7;
/// An arm and a base with like limits switch at nearly the same times, between which no piece fits. The arm then uses
/// these shares of its jerk limits.
const GENTLER: [f64; 2] = [0.96, 0.8];

thread_local! {
    /// The curves of the base, of the arm, and of one leg.
    static CURVES: RefCell<[Path; 3]> = RefCell::default();
}

#[derive(Debug)]
pub struct Drives {
    router: Router,
    wheels: Wheels,
    arm: Option<(Space, Box<dyn Edges>)>,
    /// The same for each share of [`GENTLER`].
    gentler: Vec<Box<dyn Edges>>,
    /// The edges that the robot would have if it could slide, which bound these.
    relaxed: Box<dyn Edges>,
    /// The seconds that a leg gets for the rounding of its times.
    padding: f64,
}

/// Some coordinates of a space, with their limits.
fn subspace(space: &Space, own: Range<usize>, coordinates: &[Coordinate], jerk_share: f64) -> Space {
    let mut builder =
        Space::builder(coordinates.iter().copied()).max_velocity(&space.max_velocity()[own.clone()]);
    if let Some(limits) = space.max_acceleration() {
        builder = builder.max_acceleration(&limits[own.clone()]);
    }
    if let Some(limits) = space.max_jerk() {
        builder = builder.max_jerk(Vec::from_iter(limits[own].iter().map(|limit| jerk_share * limit)));
    }
    builder.build().expect("each coordinate of a space is a space")
}

/// The base's part of a knot, and the arm's.
fn split(Knot { t, q, v, a }: Knot<'_>) -> [Knot<'_>; 2] {
    let [q, v, a] = [q, v, a].map(|values| values.split_at(BASE.min(values.len())));
    [Knot { t, q: q.0, v: v.0, a: a.0 }, Knot { t, q: q.1, v: v.1, a: a.1 }]
}

impl Drives {
    pub fn new(space: Space, drive: Drive, diameter: f64, start_time: f64) -> Self {
        let (edges, ranges) = (|space: &Space| sliding(space, diameter, start_time), space.coordinates());
        let arm = |share| {
            (ranges.len() > BASE).then(|| subspace(&space, BASE..ranges.len(), &ranges[BASE..], share))
        };
        let gentler = GENTLER.into_iter().filter(|_| space.max_jerk().is_some()).filter_map(arm);
        let wheels = Wheels {
            forward: edges(&subspace(&space, 0..1, &[Coordinate::bounded(-ENDLESS, ENDLESS)], 1.0)),
            spin: edges(&subspace(&space, YAW..BASE, &ranges[YAW..BASE], 1.0)),
            reverses: drive.reverses(),
            rates: [space.max_acceleration(), space.max_jerk()].map(|limits| usize::from(limits.is_some())),
        };
        Self {
            wheels,
            arm: arm(1.0).map(|space| (space.clone(), edges(&space))),
            gentler: gentler.map(|space| edges(&space)).collect(),
            relaxed: edges(&space),
            padding: 4.0 * f64::EPSILON * (start_time.abs() + diameter),
            router: Router { space, reverses: drive.reverses() },
        }
    }

    /// The least seconds of each leg; none for those that the route does not have.
    fn least_times(&self, route: &Route, t: f64) -> Option<[f64; Route::MOST_LEGS]> {
        let mut times = [0.0; Route::MOST_LEGS];
        for (time, ends) in times.iter_mut().zip(route.legs()) {
            *time = Leg::new(&self.wheels, ends).least_time(t)? + self.padding;
        }
        Some(times)
    }

    /// Writes the base's curve. Time in hand slows all its legs alike, or else is spent where it first rests.
    fn drive(&self, from: Knot<'_>, to: Knot<'_>, curve: &mut Path, scratch: &mut Path) -> Option<()> {
        let (route, duration) = (self.router.route(from, to)?, to.t - from.t);
        let (count, leg) = (route.legs().len(), |ends| Leg::new(&self.wheels, ends));
        curve.restart(from);
        match route.legs().next() {
            None => {
                curve.push(to);
                return self.router.base(from)?.rests().then_some(());
            }
            Some(ends) if count == 1 && leg(ends).append_to(curve, to.t, scratch) => return Some(()),
            Some(_) => {}
        }
        let times = self.least_times(&route, from.t)?;
        let least: f64 = times.iter().sum();
        (least <= duration * (1.0 + SLACK) + self.padding).then_some(())?;
        let mut follow = |stretch: f64, mut wait: f64| {
            curve.restart(from);
            let mut end = from.t;
            for (k, (ends, time)) in route.legs().zip(times).enumerate() {
                if wait > 0.0 && ends.0.rests() {
                    end += std::mem::take(&mut wait);
                    scratch.restart(curve.last());
                    curve.push(scratch.last().at(end));
                }
                end = if k + 1 == count && wait == 0.0 { to.t } else { end + stretch * time };
                leg(ends).append_to(curve, end, scratch).then_some(())?;
            }
            (wait == 0.0 || self.router.base(to)?.rests()).then(|| (wait > 0.0).then(|| curve.push(to)))
        };
        let spare = duration - least;
        follow(duration / least, 0.0)
            .or_else(|| (spare >= self.shortest_piece()).then(|| follow(1.0, spare))?)?;
        Some(())
    }

    /// Whether x and y keep their ranges on a base's curve.
    fn stays_inside(&self, curve: &Path) -> bool {
        curve.last().v.is_empty()
            || (0..YAW).all(|i| {
                let allowed =
                    allowed_range(self.router.space.coordinates()[i], curve.knot(0), curve.last(), i);
                curve.pieces().all(|(from, to)| Cubic::new(from, to, i).turns().all(|q| allowed.contains(&q)))
            })
    }

    /// Appends both curves as one to `path`, which ends where they begin. A knot of the arm's that would make
    /// too short a piece is left out, if the arm keeps its limits without it.
    fn merge(&self, path: &mut Path, [base, arm]: [&Path; 2], to: Knot<'_>, scratch: &mut Path) -> bool {
        let (first, gap) = (path.len() - 1, self.shortest_piece() / 2.0);
        let (mut arm_times, mut is_exact) = (arm.times.iter().copied().peekable(), true);
        let mut push = |path: &mut Path, t: f64| {
            path.push(to.at(t));
            for (curve, offset) in [(base, 0), (arm, BASE)].into_iter().filter(|(curve, _)| curve.len() > 0) {
                scratch.truncate(0);
                scratch.push_sample(curve, t);
                let knot = scratch.last();
                (0..knot.q.len()).for_each(|i| path.set(path.len() - 1, offset + i, knot.of(i)));
            }
        };
        for (before, next) in base.pieces() {
            while let Some(t) = arm_times.next_if(|t| *t < next.t) {
                if before.t + gap <= t && t <= next.t - gap {
                    push(path, t);
                } else {
                    is_exact &= t == before.t;
                }
            }
            if next.t < to.t { push(path, next.t) } else { path.push(to) }
        }
        is_exact
            || self.arm.as_ref().is_some_and(|(space, _)| {
                scratch.truncate(0);
                path.knots().skip(first).for_each(|knot| scratch.push(split(knot)[1]));
                scratch
                    .trajectory()
                    .is_some_and(|curve| space.first_violation(&curve, MERGED_SLACK).is_none())
            })
    }

    /// The yaw for the drive between `fixed` and `place` that leaves `fixed` the least to turn. The drive
    /// leads away from it if `sign` is 1, and to it if that is −1.
    fn facing(&self, fixed: &Base, place: [f64; 2], sign: f64) -> f64 {
        let [fixed, other] = [fixed.place, place].map(|[x, y]| Base::resting(&[x, y, fixed.yaw]));
        let (from, to) = if sign > 0.0 { (&fixed, &other) } else { (&other, &fixed) };
        let heading = || self.router.heading(from, to, &[fixed.yaw], |yaw| (yaw - fixed.yaw).abs());
        (!fixed.is_at(place)).then(heading).flatten().unwrap_or(fixed.yaw)
    }
}

impl Edges for Drives {
    fn kept<'a>(&self, velocity: &'a [f64]) -> &'a [f64] {
        self.relaxed.kept(velocity)
    }

    fn shortest_piece(&self) -> f64 {
        self.relaxed.shortest_piece()
    }

    fn overhead(&self) -> f64 {
        self.relaxed.overhead()
    }

    fn ramp_time(&self) -> f64 {
        self.relaxed.ramp_time() + USUAL_TURN / self.router.space.max_velocity()[YAW]
    }

    fn joins_knots(&self) -> bool {
        self.relaxed.joins_knots()
    }

    fn least_time(
        &self,
        from: Knot<'_>,
        to: Knot<'_>,
        slowest: f64,
        longest: f64,
        precision: f64,
    ) -> Option<f64> {
        let space = &self.router.space;
        (straight_time(space, from.q, to.q) <= longest).then_some(())?;
        let legs = self.least_times(&self.router.route(from, to)?, from.t)?;
        let pace = pace(space, from.q, to.q, slowest);
        let mut time = (legs.iter().sum::<f64>() / pace).max(self.shortest_piece());
        if let Some((space, edges)) = self.arm.as_ref().filter(|_| time <= longest) {
            let [from, to] = [from, to].map(|knot| split(knot)[1]);
            let slowest = if pace < 1.0 { straight_time(space, from.q, to.q) / pace } else { 0.0 };
            time = time.max(edges.least_time(from, to, slowest, longest, precision)?);
        }
        (time <= longest).then_some(time)
    }

    fn join(&self, path: &mut Path, from: Knot<'_>, to: Knot<'_>) -> bool {
        let ([base_from, arm_from], [base_to, arm_to]) = (split(from), split(to));
        let (known, stands) =
            (path.len(), arm_from.q == arm_to.q && arm_from.is_resting() && arm_to.is_resting());
        CURVES.with_borrow_mut(|[base, arm, scratch]| {
            if !(from.t < to.t
                && self.drive(base_from, base_to, base, scratch).is_some()
                && self.stays_inside(base))
            {
                return false;
            }
            arm.truncate(0);
            let Some((_, edges)) = &self.arm else { return self.merge(path, [base, arm], to, scratch) };
            let mut merged = [edges].into_iter().chain(&self.gentler).map_while(|edges| {
                path.truncate(known);
                arm.restart(arm_from);
                (stands || edges.join(arm, arm_from, arm_to))
                    .then(|| self.merge(path, [base, arm], to, scratch))
            });
            merged.any(|is_merged| is_merged)
        })
    }

    /// It holds for motions that turn while they drive, too.
    fn time_bound(&self, from: Knot<'_>, lower: &[f64], upper: &[f64], end: &[f64]) -> f64 {
        let [x, y] = [0, 1].map(|i| from.q[i].max(lower[i]).min(upper[i]) - from.q[i]);
        let (way, [v, a], rest) = ([x.hypot(y)], self.wheels.rates, [0.0]);
        let line = Knot { t: from.t, q: &rest, v: &rest[..v], a: &rest[..a] };
        let stands = |rates: &[f64]| rates.iter().take(YAW).all(|rate| *rate == 0.0);
        let straight = if stands(from.v) && stands(from.a) && stands(end) {
            self.wheels.forward.time_bound(line, &way, &way, &rest[..v])
        } else {
            0.0
        };
        self.relaxed.time_bound(from, lower, upper, end).max(straight)
    }

    fn overshoots(&self, state: Knot<'_>) -> Option<usize> {
        self.relaxed.overshoots(state)
    }

    fn keep_stoppable(&self, state: &mut Point, sign: f64) {
        self.relaxed.keep_stoppable(state, sign);
    }

    fn carry(&self, coordinate: usize, excess: f64, duration: f64) -> f64 {
        if coordinate < BASE { 0.0 } else { self.relaxed.carry(coordinate, excess, duration) }
    }

    fn way(&self, from: Knot<'_>, to: Knot<'_>, coordinate: usize) -> f64 {
        self.relaxed.way(from, to, coordinate)
    }

    fn strain(&self, from: Knot<'_>, to: Knot<'_>) -> f64 {
        self.relaxed.strain(from, to)
    }

    /// Only the arm is eased: the base's coordinates cannot change one by one.
    fn ease(&self, span: &Path, into: &mut Path, joints: u64) -> bool {
        let Some((_, edges)) = &self.arm else { return false };
        CURVES.with_borrow_mut(|[base, arm, scratch]| {
            for (part, curve) in [&mut *base, &mut *scratch].into_iter().enumerate() {
                curve.truncate(0);
                span.knots().for_each(|knot| curve.push(split(knot)[part]));
            }
            into.restart(span.knot(0));
            edges.ease(scratch, arm, joints.rotate_right(BASE as u32))
                && self.merge(into, [base, arm], span.last(), scratch)
        })
    }

    fn face(&self, from: &[f64], to: &mut [f64]) {
        to[YAW] = self.facing(&Base::resting(from), [to[0], to[1]], 1.0);
    }

    fn aim(&self, from: Knot<'_>, to: &mut Point, sign: f64, random: &mut Random) {
        to.v.iter_mut().take(BASE).chain(to.a.iter_mut().take(BASE)).for_each(|rate| *rate = 0.0);
        let Some(base) = self.router.base(from).filter(|_| !random.chance(FREE_STEPS)) else { return };
        let (fixed, space, mut place) =
            (self.router.halted(&base, sign), &self.router.space, [to.q[0], to.q[1]]);
        if random.chance(TURNING_STEPS) {
            place = fixed.place;
        } else {
            to.q[YAW] = self.facing(&fixed, place, sign);
            let ([ahead, left], limits) = (fixed.sees(place), space.max_velocity());
            let is_short = ahead.hypot(left) / limits[0] < (to.q[YAW] - fixed.yaw).abs() / limits[YAW];
            if random.chance(STRAIGHT_STEPS[usize::from(!is_short)]) {
                let way = if self.router.reverses || sign * ahead > 0.0 { ahead } else { 0.0 };
                let straight = fixed.ahead(way).place;
                if straight.iter().zip(space.coordinates()).all(|(q, range)| range.contains(*q, 0.0)) {
                    (place, to.q[YAW]) = (straight, fixed.yaw);
                }
            }
        }
        to.q[..YAW].copy_from_slice(&place);
    }

    fn wind(&self, from: &[f64], to: &mut [f64]) {
        let (range, [a, b]) = (self.router.space.coordinates()[YAW], [from, to].map(Base::resting));
        let turn = |from: f64, to: f64| range.difference(from, to);
        let turning = |yaw: f64| (yaw - a.yaw).abs() + turn(yaw, b.yaw).abs();
        if range.wraps() {
            let heading = (!a.is_at(b.place)).then(|| self.router.heading(&a, &b, &[a.yaw], turning));
            to[YAW] += TAU * ((heading.flatten().unwrap_or(a.yaw) - b.yaw) / TAU).round();
        }
    }
}
