//! `strrt report`

use std::path::{Path, PathBuf};

use super::experiment::{Experiment, one_line};
use super::{ompl_log, plot, store, table};
use crate::answer::{Answer, Result};
use crate::console::{self, Output};

#[derive(clap::Args)]
pub struct Args {
    /// The folders that `strrt bench` wrote
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the logs, plots and tables [default: the first DIR]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Answer> {
    if let Some(folder) = args.folders.iter().find(|folder| !folder.join("runs").is_dir()) {
        return Err(format!("{}: is not a folder that `strrt bench` wrote", folder.display()).into());
    }
    write(&args.folders, args.output.as_ref().unwrap_or(&args.folders[0]))?;
    Ok(Answer::Yes)
}

/// Writes a log and a plot for each scene, and the summary, which also goes to standard output.
pub fn write(folders: &[PathBuf], output: &Path) -> Result<()> {
    let experiments: Vec<_> = Experiment::read_all(folders)?.into_values().collect();
    if experiments.is_empty() {
        return Err(format!("{}: no run is saved yet", folders[0].display()).into());
    }
    store::make_folder(output)?;
    let save = |name: &str, text: &str| Output::new(Some(&output.join(name)))?.write(text);
    for experiment in &experiments {
        let (name, missing) = (&experiment.setup.scene, experiment.missing());
        if missing > 0 {
            console::warn(format_args!("{}: {missing} runs are missing", one_line(name)));
        }
        save(&format!("{name}.log"), &ompl_log::text(experiment)?)?;
        save(&format!("{name}.svg"), &plot::svg(experiment)?)?;
    }
    let markdown = table::markdown(&experiments)?;
    save("summary.md", &markdown)?;
    save("summary.csv", &table::csv(&experiments)?)?;
    Output::new(None)?.write(markdown)?;
    console::say(format_args!("wrote the logs, plots and summary to {}", output.display()));
    Ok(())
}
