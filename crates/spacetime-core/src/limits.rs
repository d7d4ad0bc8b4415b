use crate::drive::Drive;
use crate::excess::{self, Allowed};
use crate::motion::Motion;
use crate::space::Space;
use crate::trajectory::Trajectory;

/// Enough to find a peak of speed to within rounding.
const BISECTIONS: usize = 50;

/// One of the limits of a [`Space`], with the index of its coordinate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The range of a coordinate.
    Position(usize),
    /// The velocity limit of a coordinate.
    Velocity(usize),
    /// The limit on the Euclidean speed.
    Speed,
    /// The acceleration limit of a coordinate. A jump in velocity is an infinite acceleration.
    Acceleration(usize),
    /// The jerk limit of a coordinate. A jump in acceleration is an infinite jerk.
    Jerk(usize),
    /// A [`Drive`] moves sideways. The value is that speed.
    Slide,
    /// A [`Drive`] moves backwards, and may not. The value is that speed.
    Reverse,
    /// The speed limit of a [`Drive`].
    DriveSpeed,
    /// The acceleration limit of a [`Drive`]. On a curve the pull towards its centre counts, too.
    DriveAcceleration,
    /// The jerk limit of a [`Drive`].
    DriveJerk,
}

/// A moment at which a trajectory exceeds a limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitViolation {
    /// Which limit.
    pub limit: Limit,
    /// When the excess peaks within the first piece that has one.
    pub time: f64,
    /// The position there, or the magnitude of the velocity, speed, acceleration or jerk.
    pub value: f64,
    /// What the limit allows.
    pub allowed: f64,
}

impl Space {
    /// The first place at which `trajectory`, of this space's dimension, exceeds a limit: at a knot
    /// or between two. `slack` is absolute for positions and relative for the other limits.
    pub fn first_violation(&self, trajectory: &Trajectory, slack: f64) -> Option<LimitViolation> {
        let (motion, allowed) = (trajectory.motion(), Allowed::of(self));
        allowed.first_knot_violation(motion, slack).or_else(|| {
            (1..motion.times().len()).find_map(|k| self.piece_violation(&allowed, motion, k - 1, slack))
        })
    }

    /// As [`Problem::first_violation`](crate::Problem::first_violation), for a plan with any number of
    /// goals: it leaves a start with this configuration and velocity, and is at a goal at each of `stops`.
    pub fn first_violation_from(
        &self,
        trajectory: &Trajectory,
        (start, start_velocity): (&[f64], &[f64]),
        stops: &[f64],
        slack: f64,
    ) -> Option<LimitViolation> {
        self.first_violation(trajectory, slack)?;
        let motion = trajectory.motion();
        let mut inherited = Allowed::around(self, start, start_velocity, &excess::carried(self, motion, 0));
        let mut near_stops = vec![Allowed::of(self).ranges; motion.times().len() - 1];
        stops.iter().for_each(|stop| Allowed::ranges_near(self, motion, *stop, &mut near_stops));
        inherited.first_knot_violation(motion, slack).or_else(|| {
            near_stops.into_iter().enumerate().find_map(|(piece, mut ranges)| {
                inherited.narrow(self, motion, piece);
                for (own, other) in ranges.iter_mut().zip(&inherited.ranges) {
                    *own = [own[0].min(other[0]), own[1].max(other[1])];
                }
                let allowed = Allowed { ranges, max_velocity: inherited.max_velocity.clone(), ..inherited };
                self.piece_violation(&allowed, motion, piece, slack)
            })
        })
    }

    fn piece_violation(
        &self,
        limits: &Allowed,
        motion: Motion<'_>,
        piece: usize,
        slack: f64,
    ) -> Option<LimitViolation> {
        let (begin, end) = (motion.times()[piece], motion.times()[piece + 1]);
        let span = end - begin;
        // Times near 1e9 s are only good to their last bit, and so is the slope of a straight piece.
        let latest = begin.abs().max(end.abs());
        let rounding = if motion.is_linear() { 2.0 * (latest.next_up() - latest) / span } else { 0.0 };
        let exceeds = |limit: Limit, at: f64, value: f64, allowed: f64| {
            let within = value <= allowed * (1.0 + slack + rounding);
            (!within).then_some(LimitViolation { limit, time: begin + at, value, allowed })
        };
        let mut found = Vec::new();
        if let Some(allowed) = limits.max_drive_speed {
            found.extend(self.slide_violation(motion, piece));
            let (at, speed) = top_speed(motion, piece, span, Drive::YAW);
            found.extend(exceeds(Limit::DriveSpeed, at, speed, allowed));
            let [x, y] = [0, 1].map(|i| motion.cubic(piece, i));
            for (at, limits) in [0.0, span].into_iter().filter_map(|at| Some((at, self.max_acceleration()?)))
            {
                let [ax, ay] = [x, y].map(|[_, _, c2, c3]| 2.0 * c2 + 6.0 * c3 * at);
                found.extend(exceeds(Limit::DriveAcceleration, at, ax.hypot(ay), limits[0]));
            }
            found.extend(self.drive_jerk_violation(motion, piece, slack));
        }
        for (i, [c0, c1, c2, c3]) in motion.cubics(piece).enumerate() {
            for at in
                roots(3.0 * c3, 2.0 * c2, c1).into_iter().filter(|at| (0.0..span).contains(at)).chain([span])
            {
                found.extend(limits.outside(i, c0 + at * (c1 + at * (c2 + at * c3)), begin + at, slack));
            }
            for at in [0.0, -c2 / (3.0 * c3), span].into_iter().filter(|at| (0.0..=span).contains(at)) {
                let velocity = c1 + at * (2.0 * c2 + at * 3.0 * c3);
                found.extend(exceeds(Limit::Velocity(i), at, velocity.abs(), limits.max_velocity[i]));
            }
            for (at, limits) in [0.0, span].into_iter().filter_map(|at| Some((at, self.max_acceleration()?)))
            {
                let jumps = motion.is_linear() && c1 != 0.0;
                let acceleration = if jumps { f64::INFINITY } else { 2.0 * c2 + 6.0 * c3 * at };
                found.extend(exceeds(Limit::Acceleration(i), at, acceleration.abs(), limits[i]));
            }
        }
        if let Some(allowed) = limits.max_speed {
            let (at, speed) = top_speed(motion, piece, span, self.dimension());
            found.extend(exceeds(Limit::Speed, at, speed, allowed));
        }
        found.extend(self.jerk_violation(motion, piece, slack));
        found.into_iter().min_by(|a, b| a.time.total_cmp(&b.time))
    }
}

impl Allowed {
    fn first_knot_violation(&self, motion: Motion<'_>, slack: f64) -> Option<LimitViolation> {
        motion.knot(0).iter().enumerate().find_map(|(i, q)| self.outside(i, *q, motion.begin(), slack))
    }

    fn outside(&self, i: usize, value: f64, time: f64, slack: f64) -> Option<LimitViolation> {
        let [lower, upper] = self.ranges[i];
        let violation =
            || LimitViolation { limit: Limit::Position(i), time, value, allowed: value.clamp(lower, upper) };
        (!(lower - slack..=upper + slack).contains(&value)).then(violation)
    }
}

/// The roots of `a x² + b x + c`; NaN or infinite for each that is missing.
fn roots(a: f64, b: f64, c: f64) -> [f64; 2] {
    let stable = -0.5 * (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
    [stable / a, c / stable]
}

/// When in a piece the Euclidean speed of the first `count` coordinates peaks, and its value there.
fn top_speed(motion: Motion<'_>, piece: usize, span: f64, count: usize) -> (f64, f64) {
    // The squared speed is a quartic. Between the roots of its second derivative it has one peak at most.
    let mut quartic = [0.0; 5];
    for [_, c1, c2, c3] in motion.cubics(piece).take(count) {
        let (a, b, c) = (3.0 * c3, 2.0 * c2, c1);
        let terms = [c * c, 2.0 * b * c, b * b + 2.0 * a * c, 2.0 * a * b, a * a];
        quartic.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }
    let [k0, k1, k2, k3, k4] = quartic;
    let mut cuts = vec![0.0, span];
    cuts.extend(roots(12.0 * k4, 6.0 * k3, 2.0 * k2).into_iter().filter(|at| (0.0..span).contains(at)));
    cuts.sort_by(f64::total_cmp);
    let peaks = cuts.windows(2).map(|cut| {
        let (mut low, mut high) = (cut[0], cut[1]);
        for _ in 0..BISECTIONS {
            let at = 0.5 * (low + high);
            let rises = k1 + at * (2.0 * k2 + at * (3.0 * k3 + at * 4.0 * k4)) > 0.0;
            *(if rises { &mut low } else { &mut high }) = at;
        }
        low
    });
    let speeds =
        peaks.chain([0.0, span]).map(|at| (at, (k0 + at * (k1 + at * (k2 + at * (k3 + at * k4)))).sqrt()));
    speeds.fold((0.0, 0.0), |best, next| if next.1 > best.1 { next } else { best })
}
