//! The `strrt` command, for its binary and for the Python package. None of this is part of the API.

mod answer;
mod bench;
mod commands;
mod console;
mod inspect;
mod progress;
mod scene_args;
mod value_parsers;

use std::ffi::OsString;

use clap::{Parser, Subcommand};

use self::answer::Answer;

/// Plans the earliest-arriving motion of a robot among moving obstacles, proven collision-free.
#[derive(Parser)]
#[command(name = "strrt", version, after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUS: &str =
    "Exit status: 0 solved or valid; 1 no plan found, or the plan is invalid; 2 bad input.";

#[derive(Subcommand)]
enum Command {
    /// Plan the robots of a scene that have goals
    Plan(commands::plan::Args),
    /// Check a plan against its scene, and name the first violation
    Check(commands::check::Args),
    /// Write a plan as a table, or as a ROS 2 joint trajectory
    Export(commands::export::Args),
    /// List a robot's joints, links and skipped pairs, or print a scene to start from
    Inspect(commands::inspect::Args),
    /// Compare planners over many runs, and write logs, plots and a summary
    Bench(bench::command::Args),
    /// Merge saved benchmark runs, and write their logs, plots and summary
    Report(bench::report::Args),
    /// Generate a scene of one of the ST-RRT* paper's experiments
    Scenario(commands::scenario::Args),
    /// Show a scene and its plan as a web page
    View(commands::view::Args),
}

/// Runs a command line, whose first word is the program's name, and returns its exit status.
#[doc(hidden)]
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let answer = match Cli::parse_from(words).command {
        Command::Plan(args) => commands::plan::run(&args),
        Command::Check(args) => commands::check::run(&args),
        Command::Export(args) => commands::export::run(&args),
        Command::Inspect(args) => commands::inspect::run(&args),
        Command::Bench(args) => bench::command::run(&args),
        Command::Report(args) => bench::report::run(&args),
        Command::Scenario(args) => commands::scenario::run(&args),
        Command::View(args) => commands::view::run(&args),
    };
    match answer {
        Ok(Answer::Yes) => 0,
        Ok(Answer::No) => 1,
        Err(error) => {
            console::say(format_args!("error: {error}"));
            2
        }
    }
}
