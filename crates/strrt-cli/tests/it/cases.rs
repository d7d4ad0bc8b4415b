//! Small runs that are easy to get wrong. `cases.json` gives each one's right answer, and why.

use std::fs;
use std::path::Path;

use regex::RegexBuilder;
use serde::Deserialize;
use strrt::Plan;

use crate::command;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/cases");

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    #[serde(rename = "in")]
    folder: String,
    run: String,
    exit: i32,
    why: String,
    /// Patterns for standard error and standard output.
    says: Option<String>,
    prints: Option<String>,
    arrival: Option<[f64; 2]>,
    ends: Option<Vec<f64>>,
}

impl Case {
    fn fault(&self) -> Option<String> {
        let arguments = Vec::from_iter(self.run.split(' '));
        let output = command(&Path::new(FOLDER).join(&self.folder), &arguments).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let matches = |pattern: &Option<String>, text: &str| {
            pattern.iter().all(|pattern| {
                RegexBuilder::new(pattern).case_insensitive(true).build().unwrap().is_match(text)
            })
        };
        let trajectory = || Plan::parse(&stdout).unwrap().robots()[0].trajectory().clone();
        let is_last = |wanted: &Vec<f64>| {
            trajectory().positions().last().unwrap().iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-6)
        };
        let is_right = output.status.code() == Some(self.exit)
            && matches(&self.says, &stderr)
            && matches(&self.prints, &stdout)
            && self.arrival.is_none_or(|[low, high]| (low..=high).contains(&trajectory().end_time()))
            && self.ends.as_ref().is_none_or(is_last);
        (!is_right).then(|| format!("{}: {}: {}\n{stderr}", self.folder, self.run, self.why))
    }
}

#[test]
fn every_case_gets_its_right_answer() {
    let cases: Vec<Case> =
        serde_json::from_str(&fs::read_to_string(format!("{FOLDER}/cases.json")).unwrap()).unwrap();
    let faults = Vec::from_iter(cases.iter().filter_map(Case::fault));
    assert!(!cases.is_empty() && faults.is_empty(), "{}", faults.join("\n"));
}
