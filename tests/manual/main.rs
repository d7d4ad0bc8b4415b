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

/// A heading as the end of a link to it.
fn anchor(heading: &str) -> String {
    let kept =
        heading.trim().to_lowercase().replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
    kept.replace(' ', "-")
}

#[test]
fn every_link_leads_somewhere() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in
        pages.filter(|path| path.extension().is_some_and(|end| end == "md")).chain([root.join("README.md")])
    {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split("```").step_by(2).flat_map(|prose| prose.split("](").skip(1));
        for link in prose.filter_map(|rest| rest.split(')').next()).filter(|link| !link.contains("://")) {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines()
                    .any(|line| line.starts_with('#') && anchor(line.trim_start_matches('#')) == place)
            };
            assert!(target.exists() && (place.is_empty() || has_heading()), "{}: {link}", page.display());
        }
    }
}
