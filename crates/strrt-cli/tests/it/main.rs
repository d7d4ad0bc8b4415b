//! The `strrt` binary, run as a user runs it.

mod bench;
mod cases;
mod contacts;
mod export;
mod inspect;
mod plan_and_check;
mod scenario;
mod tutorial;
mod view;

use std::path::Path;
use std::process::Command;

/// `strrt` with these arguments, to be run in `folder`.
fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_strrt"));
    command.current_dir(folder).args(arguments);
    command
}

struct Run {
    stdout: String,
    stderr: String,
}

/// Runs `strrt` in `folder`, and requires this exit status.
#[track_caller]
fn strrt(folder: &Path, arguments: &[&str], status: i32) -> Run {
    let output = command(folder, arguments).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{arguments:?}: {stderr}");
    Run { stdout, stderr }
}
