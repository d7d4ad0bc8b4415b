//! What a scene's runs must have in common to be compared, and how its time bounds are found.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use strrt::{PlanOptions, PlannerKind, Scene, Termination};

use crate::answer::Result;

/// The pilot's budgets are in iterations, so that it gives every shard the same answer.
const PILOT_PLANNERS: [PlannerKind; 4] = [
    PlannerKind::StRrtStar,
    PlannerKind::StRrtStar,
    PlannerKind::StRrtStarPaper,
    PlannerKind::StRrtStarPaper,
];
const PILOT_ITERATIONS_TO_FIND: u64 = 100_000;
const PILOT_ITERATIONS_TO_IMPROVE: u64 = 20_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Setup {
    /// The scene's file name without its extension.
    pub scene: String,
    pub fingerprint: String,
    pub strrt_version: String,
    /// The budget of each run.
    pub seconds: Option<f64>,
    pub iterations: Option<u64>,
    /// The seed of run 0; each further run has the next.
    pub seed: u64,
    /// Empty where no planner needs one.
    pub time_bounds: Vec<f64>,
    /// What was asked for. A later command may add to both.
    pub entrants: Vec<Entrant>,
    pub runs: u32,
}

/// A planner, with its time bound if it needs one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entrant {
    pub planner: String,
    pub time_bound: Option<f64>,
}

impl fmt::Display for Entrant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.planner)?;
        self.time_bound.iter().try_for_each(|bound| write!(f, "@{bound}"))
    }
}

impl Entrant {
    pub fn options(&self) -> Result<PlanOptions> {
        let options = PlanOptions::default().planner(self.planner.parse()?);
        Ok(self.time_bound.into_iter().fold(options, PlanOptions::time_bound))
    }
}

impl Setup {
    pub fn budget(&self) -> String {
        let limits =
            [self.seconds.map(|s| format!("{s} s")), self.iterations.map(|n| format!("{n} iterations"))];
        limits.into_iter().flatten().collect::<Vec<_>>().join(" or ")
    }

    pub fn termination(&self) -> Termination {
        let stop = Termination::iterations(self.iterations.unwrap_or(u64::MAX));
        self.seconds.map(Duration::from_secs_f64).into_iter().fold(stop, Termination::or_after)
    }

    pub fn seed_of(&self, run: u32) -> u64 {
        self.seed.wrapping_add(run.into())
    }

    /// Why runs of `other` cannot be put beside these.
    pub fn conflict(&self, other: &Self) -> Option<String> {
        let differs = |what: &str, of: fn(&Self) -> String| {
            (of(self) != of(other)).then(|| format!("{what} is {}, not {}", of(other), of(self)))
        };
        let both_bounded = !self.time_bounds.is_empty() && !other.time_bounds.is_empty();
        (self.fingerprint != other.fingerprint)
            .then(|| "the scene, or a file that it names, has changed".to_owned())
            .or_else(|| {
                differs("the version of strrt", |setup| setup.strrt_version.escape_debug().to_string())
            })
            .or_else(|| differs("the budget", Self::budget))
            .or_else(|| differs("the seed", |setup| setup.seed.to_string()))
            .or_else(|| {
                differs("the list of time bounds", |s| format!("{:?}", s.time_bounds))
                    .filter(|_| both_bounded)
            })
    }

    /// Takes in what a setup with no conflict asks for beyond this one.
    pub fn widen(&mut self, other: &Self) {
        self.runs = self.runs.max(other.runs);
        if self.time_bounds.is_empty() {
            self.time_bounds.clone_from(&other.time_bounds);
        }
        for entrant in &other.entrants {
            if !self.entrants.contains(entrant) {
                self.entrants.push(entrant.clone());
            }
        }
    }
}

/// A hash of every file that the scene reads, wherever they are kept.
pub fn fingerprint(scene: &Scene) -> Result<String> {
    // FNV-1a: the standard library's hash may change with the compiler.
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for file in scene.files() {
        let bytes =
            std::fs::read(file).map_err(|error| format!("{}: cannot be read: {error}", file.display()))?;
        hash = bytes.iter().fold(hash, |hash, byte| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3));
    }
    Ok(format!("{hash:016x}"))
}

/// The best arrival of a few short runs of ST-RRT*, or why there is none.
pub fn pilot(scene: &Scene, cancelled: &Arc<AtomicBool>) -> Result<std::result::Result<f64, String>> {
    let budget = |iterations| Termination::iterations(iterations).or_cancelled(cancelled.clone());
    let mut best = Err(String::new());
    for (seed, kind) in (0..).zip(PILOT_PLANNERS) {
        let mut planner = scene.planner(&PlanOptions::default().planner(kind).seed(seed))?;
        planner.solve(&budget(PILOT_ITERATIONS_TO_FIND).or_first_solution());
        let outcome = planner.solve(&budget(PILOT_ITERATIONS_TO_IMPROVE));
        best = match outcome.arrival() {
            Some(arrival) => Ok(arrival.min(best.unwrap_or(arrival))),
            None => best.map_err(|_| outcome.status().to_string()),
        };
    }
    Ok(best)
}

/// The time at which `factor` times a plan's duration is over, rounded up by less than a tenth of that.
pub fn time_bound(start: f64, arrival: f64, factor: f64) -> f64 {
    // A robot that is at its goal needs no time, but a bound must come after the start.
    let duration = factor * if arrival > start { arrival - start } else { 1.0 };
    let digits = 1 - duration.log10().floor() as i32;
    let scale = 10_f64.powi(digits.abs());
    // Whole powers of ten are exact, so the bound prints as a short decimal.
    let end = start + duration;
    if digits > 0 { (end * scale).ceil() / scale } else { (end / scale).ceil() * scale }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_bounds_scale_the_duration_and_round_up() {
        assert_eq!(time_bound(0.0, 2.9, 1.25), 3.7);
        assert_eq!(time_bound(0.0, 0.0123, 2.0), 0.025);
        assert_eq!(time_bound(0.0, 61.0, 5.0), 310.0);
        assert_eq!(time_bound(-10.0, -8.0, 2.5), -5.0);
        assert_eq!(time_bound(100.0, 100.0, 1.25), 101.3);
    }
}
