//! The manual's Rust examples run. They have a process to themselves, because they need its current folder.

use std::path::Path;
use std::{env, fs, io};

type Example = fn() -> Result<(), Box<dyn std::error::Error>>;

const EXAMPLES: &[(&str, Example)] = &include!(concat!(env!("OUT_DIR"), "/examples.rs"));

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if from.is_file() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir(to)?;
    fs::read_dir(from)?
        .try_for_each(|entry| entry.and_then(|entry| copy(&entry.path(), &to.join(entry.file_name()))))
}

#[test]
fn every_example_runs() {
    let folder = tempfile::tempdir().unwrap();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets"), &folder.path().join("assets")).unwrap();
    env::set_current_dir(folder.path()).unwrap();
    assert!(EXAMPLES.iter().any(|(page, _)| page.ends_with("library.md")));
    for (page, example) in EXAMPLES {
        example().unwrap_or_else(|error| panic!("{page}: {error}"));
    }
}
