//! Several robots as one, whose coordinates are all of theirs in a row.

use std::ops::Range;

use spacetime_core::{Blocked, Motion, Screened, Space, Trajectory, Validity};

use super::errand::Errand;
use crate::error::Result;
use crate::robot::CellRobot;
use crate::stage::Stage;

/// Beside robots with jerk limits, one without reaches its full acceleration in this many seconds.
const AT_ONCE: f64 = 1e-3;

pub(super) struct Composite<'a> {
    errands: &'a [Errand<'a>],
    /// Each robot with what it holds, and its place in the row.
    robots: Vec<(CellRobot, Range<usize>)>,
    /// The cell's rules, and nothing else.
    vacant: &'a Stage,
    /// Finds most contacts between the robots, far quicker than a proof.
    mutual: Option<Box<dyn Validity + Send>>,
}

impl<'a> Composite<'a> {
    pub fn new(errands: &'a [Errand<'a>], vacant: &'a Stage) -> Result<Self> {
        let (mut robots, mut width) = (Vec::new(), 0);
        for errand in errands {
            let mut robot = errand.robot.clone();
            if let Ok(bare) = errand.robot.body().urdf() {
                robot.replace_body(errand.surroundings.history.laden(bare, errand.id, None)?);
            }
            robots.push((robot, width..width + errand.from.q.len()));
            width += errand.from.q.len();
        }
        let mutual = vacant.mutual_checker(robots.iter().map(|(robot, _)| robot));
        Ok(Self { errands, robots, vacant, mutual })
    }

    /// `None` if only some of the robots have acceleration limits, or one has a differential drive. A limit on a ball's speed is shared out
    /// among its axes.
    pub fn space(&self) -> Option<Space> {
        let spaces = || self.errands.iter().map(|errand| errand.job.problem.space());
        spaces().all(|space| space.drive().is_none()).then_some(())?;
        let velocities = spaces().flat_map(|space| {
            let share = space.max_speed().unwrap_or(f64::INFINITY) / (space.dimension() as f64).sqrt();
            space.max_velocity().iter().map(move |limit| limit.min(share))
        });
        let builder = Space::builder(spaces().flat_map(|space| space.coordinates().iter().copied()));
        let builder = builder.max_velocity(Vec::from_iter(velocities));
        match spaces().map(Space::max_acceleration).collect::<Option<Vec<_>>>() {
            Some(limits) if spaces().all(|space| space.max_jerk().is_none()) => {
                builder.max_acceleration(limits.concat()).build().ok()
            }
            Some(limits) => {
                let jerks = spaces().zip(&limits).flat_map(|(space, limits)| {
                    let none = || limits.iter().map(|limit| limit / AT_ONCE).collect();
                    space.max_jerk().map_or_else(none, <[f64]>::to_vec)
                });
                builder.max_jerk(Vec::from_iter(jerks)).max_acceleration(limits.concat()).build().ok()
            }
            None if spaces().all(|space| space.max_acceleration().is_none()) => builder.build().ok(),
            None => None,
        }
    }

    /// Each robot's share of a motion.
    pub fn split(&self, motion: Motion<'_>) -> Result<Vec<Trajectory>> {
        let knots = || 0..motion.times().len();
        let each = self.robots.iter().map(|(_, own)| {
            let straight = Trajectory::new(motion.times(), knots().map(|k| &motion.knot(k)[own.clone()]))?;
            let velocities = knots().filter_map(|k| Some(&motion.knot_velocity(k)?[own.clone()]));
            Ok(if motion.is_linear() { straight } else { straight.with_velocities(velocities)? })
        });
        each.collect()
    }

    /// Asks each robot's own check about its share.
    fn ask_each<T>(
        &self,
        motion: Motion<'_>,
        ask: impl Fn(&dyn Validity, Motion<'_>) -> std::result::Result<T, Blocked>,
    ) -> std::result::Result<Vec<Trajectory>, Blocked> {
        let shares = self.split(motion).map_err(|_| Blocked::unproven())?;
        for (errand, share) in self.errands.iter().zip(&shares) {
            ask(&*errand.validity, share.motion().during(motion.begin(), motion.end()))?;
        }
        Ok(shares)
    }
}

impl Validity for Composite<'_> {
    fn check(&self, motion: Motion<'_>) -> std::result::Result<(), Blocked> {
        self.mutual.as_ref().map(|mutual| mutual.screen(motion)).transpose()?;
        let (shares, mut stage) =
            (self.ask_each(motion, |own, share| own.check(share))?, self.vacant.clone());
        for (k, ((robot, _), share)) in self.robots.iter().zip(shares).enumerate() {
            if k > 0 {
                let checker = stage.checker(robot).map_err(|_| Blocked::unproven())?.boxed();
                checker.check(share.motion().during(motion.begin(), motion.end()))?;
            }
            stage.add(robot, share, f64::INFINITY).map_err(|_| Blocked::unproven())?;
        }
        Ok(())
    }

    fn screen(&self, motion: Motion<'_>) -> std::result::Result<Screened, Blocked> {
        let Some(mutual) = &self.mutual else { return self.check(motion).map(|()| Screened::Proven) };
        mutual.screen(motion)?;
        self.ask_each(motion, |own, share| own.screen(share)).map(|_| Screened::Likely)
    }

    fn settles_at(&self) -> f64 {
        self.errands.iter().map(|errand| errand.validity.settles_at()).fold(f64::NEG_INFINITY, f64::max)
    }

    fn project(&self, q: &mut [f64]) -> bool {
        self.errands
            .iter()
            .zip(&self.robots)
            .all(|(errand, (_, own))| errand.validity.project(&mut q[own.clone()]))
    }

    fn least_time(&self, from: &[f64], to: &[f64]) -> f64 {
        let each = self.errands.iter().zip(&self.robots);
        each.map(|(errand, (_, own))| errand.validity.least_time(&from[own.clone()], &to[own.clone()]))
            .fold(0.0, f64::max)
    }

    fn levers(&self) -> Option<Vec<f64>> {
        Some(self.errands.iter().map(|errand| errand.validity.levers()).collect::<Option<Vec<_>>>()?.concat())
    }
}
