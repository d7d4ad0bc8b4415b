//! The `strrt` command.

use std::process::ExitCode;

/// A first plan takes well under a millisecond, of which the system's allocator spends up to half on fresh pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    strrt_cli::run(std::env::args_os()).into()
}
