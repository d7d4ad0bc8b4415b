//! The saved runs of one scene, from one or more folders.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::setup::{Entrant, Setup};
use super::store::{Run, read_runs};
use crate::answer::Result;

pub struct Experiment {
    pub setup: Setup,
    /// One of its files, to name in a message.
    pub file: PathBuf,
    /// By entrant's name and number.
    runs: BTreeMap<String, BTreeMap<u32, Run>>,
}

impl Experiment {
    /// By scene name. A run that is saved in several of the folders counts once, as the first has it.
    pub fn read_all(folders: &[PathBuf]) -> Result<BTreeMap<String, Self>> {
        let mut all = BTreeMap::new();
        for folder in folders {
            for (file, run) in read_runs(folder)? {
                let new = || Self { setup: run.setup.clone(), file: file.clone(), runs: BTreeMap::new() };
                let experiment = all.entry(run.setup.scene.clone()).or_insert_with(new);
                if let Some(conflict) = experiment.setup.conflict(&run.setup) {
                    let (file, other) = (file.display(), experiment.file.display());
                    return Err(format!("{file}: cannot be merged with {other}: {conflict}").into());
                }
                if experiment.setup.time_bounds.is_empty() {
                    experiment.file = file;
                }
                experiment.setup.widen(&run.setup);
                experiment.runs.entry(run.entrant.to_string()).or_default().entry(run.run).or_insert(run);
            }
        }
        Ok(all)
    }

    pub fn has(&self, entrant: &Entrant, run: u32) -> bool {
        self.runs.get(&entrant.to_string()).is_some_and(|runs| runs.contains_key(&run))
    }

    /// Each entrant that has runs, with them.
    pub fn series(&self) -> Vec<(&Entrant, Vec<&Run>)> {
        let entrants = self.setup.entrants.iter();
        entrants
            .filter_map(|entrant| Some((entrant, self.runs.get(&entrant.to_string())?.values().collect())))
            .collect()
    }

    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.runs.values().flat_map(BTreeMap::values)
    }

    /// How many of the runs that were asked for are not saved.
    pub fn missing(&self) -> u64 {
        self.setup.entrants.len() as u64 * u64::from(self.setup.runs) - self.runs().count() as u64
    }

    /// The time limit, or without one the longest run.
    pub fn seconds(&self) -> f64 {
        self.setup.seconds.unwrap_or_else(|| self.runs().map(|run| run.seconds).fold(0.0, f64::max))
    }

    /// No plan arrives before this time.
    pub fn lower_bound(&self) -> Option<f64> {
        self.runs().filter_map(|run| run.lower_bound).reduce(f64::max)
    }

    /// The different values that the runs have, in one line.
    pub fn each(&self, value: impl Fn(&Run) -> String, separator: &str) -> String {
        one_line(&Vec::from_iter(self.runs().map(value).collect::<BTreeSet<_>>()).join(separator))
    }

    /// Such as `20 runs of 2 s`.
    pub fn protocol(&self) -> String {
        let missing =
            Some(self.missing()).filter(|count| *count > 0).map(|count| format!(" ({count} missing in all)"));
        let plural = if self.setup.runs == 1 { "" } else { "s" };
        format!("{} run{plural} of {}{}", self.setup.runs, self.setup.budget(), missing.unwrap_or_default())
    }
}

/// A name with nothing in it that could end a line, or that XML forbids.
pub fn one_line(name: &str) -> String {
    name.replace(
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}
