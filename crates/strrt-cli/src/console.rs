//! Messages for people, and results for files and pipes. Neither panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use strrt::scenarios::OutputFile;

use crate::answer::Result;

/// A line on standard error.
pub fn say(message: impl Display) {
    // Where nobody listens, there is nobody to tell.
    let _ = io::stderr().write_all(printable(&format!("{message}\n")).as_bytes());
}

pub fn warn(doubt: impl Display) {
    say(format_args!("warning: {doubt}"));
}

/// `text` with its control characters escaped, so that a name from a file cannot steer a terminal.
pub fn printable(text: &str) -> String {
    let shown = |c: char| if c.is_control() && c != '\n' { c.escape_default().to_string() } else { c.into() };
    text.chars().map(shown).collect()
}

/// A duration in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.2} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

/// Where a command's result goes: the file of `-o`, or standard output.
pub struct Output(Option<OutputFile>);

impl Output {
    /// Fails if the file cannot be written. No path, or `-`, is standard output.
    pub fn new(path: Option<&Path>) -> Result<Self> {
        Ok(Self(path.filter(|path| *path != Path::new("-")).map(OutputFile::new).transpose()?))
    }

    /// Fails if writing would replace one of `inputs`.
    pub fn sparing<'a>(self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<Self> {
        match inputs.into_iter().find(|input| self.0.as_ref().is_some_and(|file| file.replaces(input))) {
            Some(input) => {
                Err(format!("{}: is an input of this command, and would be lost", input.display()).into())
            }
            None => Ok(self),
        }
    }

    pub fn write(&self, contents: impl AsRef<[u8]>) -> Result<()> {
        if let Some(file) = &self.0 {
            return Ok(file.write(contents)?);
        }
        let mut out = io::stdout().lock();
        match out.write_all(contents.as_ref()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(format!("standard output cannot be written: {error}").into())
            }
            _ => Ok(()),
        }
    }
}
