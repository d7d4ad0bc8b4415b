//! OMPL's benchmark log, which `ompl_benchmark_statistics` turns into a database for Planner Arena.

use std::fmt::{self, Write};

use super::experiment::{Experiment, one_line};
use super::statistics::log_spaced;
use super::store::Run;

/// Every run's progress is sampled at the same times, so that each has the same weight in a plot.
const FIRST_SAMPLE: f64 = 1e-6;
const SAMPLES_PER_DECADE: f64 = 10.0;

/// The reader stores these values by number, so the list must be OMPL's own.
const STATUSES: &str = "status|Unknown status|Invalid start|Invalid goal|Unrecognized goal type|Timeout|\
                        Approximate solution|Exact solution|Crash|Abort|Infeasible";

type Property = (&'static str, fn(&Run) -> String);

/// The reader takes `inf` for a missing value.
const PROPERTIES: [Property; 9] = [
    ("time REAL", |run| run.seconds.to_string()),
    ("solved BOOLEAN", |run| u8::from(run.is_solved()).to_string()),
    ("status ENUM", |run| if run.is_solved() { "6" } else { "4" }.to_owned()),
    ("best cost REAL", |run| run.arrival().to_string()),
    ("first solution time REAL", |run| run.first().0.to_string()),
    ("first solution cost REAL", |run| run.first().1.to_string()),
    ("improvements INTEGER", |run| run.improvements.len().to_string()),
    ("iterations INTEGER", |run| run.iterations.to_string()),
    ("run seed INTEGER", |run| run.setup.seed_of(run.run).to_string()),
];

pub fn text(experiment: &Experiment) -> Result<String, fmt::Error> {
    let (setup, series, mut log) = (&experiment.setup, experiment.series(), String::new());
    // The reader keeps only the last word of these lines.
    let word = |text: &str| one_line(text).replace(char::is_whitespace, "_");
    let started = experiment.runs().map(|run| run.started.as_str()).min().unwrap_or_default();
    writeln!(log, "strrt version {}", word(&setup.strrt_version))?;
    writeln!(log, "Experiment {}\n0 experiment properties", word(&setup.scene))?;
    writeln!(log, "Running on {}", word(&experiment.each(|run| run.host.clone(), ",")))?;
    writeln!(log, "Starting at {}", one_line(started).replace('T', " ").trim_end_matches('Z'))?;
    writeln!(log, "<<<|\nScene {}, fingerprint {}", one_line(&setup.scene), word(&setup.fingerprint))?;
    writeln!(log, "{}. The cost is the arrival time.\n|>>>", experiment.protocol())?;
    writeln!(log, "<<<|\nProcessor: {}\n|>>>", experiment.each(|run| run.cpu.clone(), "; "))?;
    writeln!(log, "{} is the random seed\n{} seconds per run", setup.seed, experiment.seconds())?;
    writeln!(log, "0 MB per run\n{} runs per planner", setup.runs)?;
    writeln!(
        log,
        "{} seconds spent to collect the data",
        experiment.runs().map(|run| run.seconds).sum::<f64>()
    )?;
    writeln!(log, "1 enum type\n{STATUSES}\n{} planners", series.len())?;

    let times = log_spaced(FIRST_SAMPLE, experiment.seconds(), SAMPLES_PER_DECADE);
    for (entrant, runs) in series {
        writeln!(log, "{}", one_line(&entrant.to_string()))?;
        match entrant.time_bound {
            Some(bound) => writeln!(log, "1 common properties\ntime_bound = {bound}")?,
            None => writeln!(log, "0 common properties")?,
        }
        writeln!(log, "{} properties for each run", PROPERTIES.len())?;
        PROPERTIES.iter().try_for_each(|(name, _)| writeln!(log, "{name}"))?;
        writeln!(log, "{} runs", runs.len())?;
        for run in &runs {
            PROPERTIES.iter().try_for_each(|(_, value)| write!(log, "{}; ", value(run)))?;
            log.push('\n');
        }
        writeln!(log, "2 progress properties for each run\nbest cost REAL\ntime REAL\n{} runs", runs.len())?;
        for run in &runs {
            times.iter().try_for_each(|time| write!(log, "{},{time:.5e},;", run.arrival_after(*time)))?;
            log.push('\n');
        }
        log.push_str(".\n");
    }
    Ok(log)
}
