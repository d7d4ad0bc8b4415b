//! The `strrt` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    strrt_cli::run(std::env::args_os()).into()
}
