//! Saved runs: one file for each, complete in itself, so that shards need no lock and can share a folder.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use strrt::scenarios::OutputFile;

use super::setup::{Entrant, Setup};
use crate::answer::Result;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    pub setup: Setup,
    pub entrant: Entrant,
    /// Counted from 0.
    pub run: u32,
    pub host: String,
    pub cpu: String,
    /// How many runs went on at once.
    pub jobs: usize,
    /// In UTC, as RFC 3339.
    pub started: String,
    /// How long it planned.
    pub seconds: f64,
    pub iterations: u64,
    pub lower_bound: Option<f64>,
    /// Planning seconds and arrival of each better plan found within the budget.
    pub improvements: Vec<(f64, f64)>,
}

impl Run {
    /// The best arrival after so much planning; infinite without a plan.
    pub fn arrival_after(&self, seconds: f64) -> f64 {
        let found = self.improvements.partition_point(|(when, _)| *when <= seconds);
        self.improvements[..found].last().map_or(f64::INFINITY, |(_, arrival)| *arrival)
    }

    pub fn arrival(&self) -> f64 {
        self.arrival_after(f64::INFINITY)
    }

    /// Planning seconds and arrival of the first plan; both infinite without one.
    pub fn first(&self) -> (f64, f64) {
        self.improvements.first().copied().unwrap_or((f64::INFINITY, f64::INFINITY))
    }

    pub fn is_solved(&self) -> bool {
        !self.improvements.is_empty()
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        let file =
            scene_folder(folder, &self.setup.scene).join(format!("{}.{}.json", self.entrant, self.run));
        Ok(OutputFile::new(file)?.write(serde_json::to_string(self)? + "\n")?)
    }

    fn read(file: &Path) -> Result<Self> {
        let run: Self = serde_json::from_slice(&fs::read(file)?)?;
        let is_time = |seconds: &f64| (0.0..=2e9).contains(seconds);
        let fault = if !is_file_name(&run.setup.scene) {
            "the scene's name is not a file name"
        } else if !run.setup.entrants.contains(&run.entrant) || run.run >= run.setup.runs {
            "its setup has no such run"
        } else if !run.setup.seconds.iter().chain([&run.seconds]).all(is_time) {
            "a duration is out of range"
        } else if !run.improvements.is_sorted_by(|a, b| a.0 <= b.0 && a.1 >= b.1) || run.first().0 < 0.0 {
            "the improvements are out of order"
        } else {
            return Ok(run);
        };
        Err(fault.into())
    }
}

/// Whether a scene's files, named after it, stay inside their folder.
pub fn is_file_name(name: &str) -> bool {
    Path::new(name).file_name().is_some_and(|own| own == name)
}

pub fn scene_folder(folder: &Path, scene: &str) -> PathBuf {
    folder.join("runs").join(scene)
}

pub fn make_folder(folder: &Path) -> Result<()> {
    Ok(fs::create_dir_all(folder)
        .map_err(|error| format!("{}: cannot be made: {error}", folder.display()))?)
}

/// Every run saved in `folder` with its file, in the order of their names.
pub fn read_runs(folder: &Path) -> Result<Vec<(PathBuf, Run)>> {
    let mut runs = Vec::new();
    for scene in entries(&folder.join("runs"))?.into_iter().filter(|path| path.is_dir()) {
        for file in entries(&scene)? {
            // Hidden files are writes in progress, or a file manager's.
            let is_hidden = file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            if !is_hidden && file.is_file() && file.extension().is_some_and(|end| end == "json") {
                let run = Run::read(&file).map_err(|error| {
                    format!(
                        "{}: is not a saved run: {error}; remove it to have that run made again",
                        file.display()
                    )
                })?;
                runs.push((file, run));
            }
        }
    }
    Ok(runs)
}

/// None where the folder does not exist.
fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = match listed {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        listed => listed.map_err(|error| format!("{}: cannot be read: {error}", folder.display()))?,
    };
    paths.sort();
    Ok(paths)
}
