use std::fs;

use strrt::{Plan, PlanStatus};
use tempfile::TempDir;

use crate::{command, strrt};

pub const DOOR: &str = "version: 1
robots:
  - {name: cart, ball: {radius: 0, lower: [0], upper: [1]}, max_velocity: 1, start: [0], goal: {configurations: [[1]]}}
obstacles:
  - {name: door, shape: {type: box, size: [0.2]}, position: [0.5], active: [[null, 3]]}
";
const PLAN: [&str; 4] = ["plan", "scene.yaml", "--iterations", "2000"];

pub fn with_scene(text: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("scene.yaml"), text).unwrap();
    folder
}

#[test]
fn a_plan_is_written_and_passes_the_check_until_the_scene_changes() {
    let folder = with_scene(DOOR);
    let folder = folder.path();
    let to_file = strrt(folder, &[&PLAN[..], &["-o", "plan.json"]].concat(), 0);
    assert!(
        to_file.stdout.is_empty() && to_file.stderr.starts_with("solved: arrival 3.6"),
        "{}",
        to_file.stderr
    );
    let printed = Plan::parse(&strrt(folder, &PLAN, 0).stdout).unwrap();
    assert_eq!(printed.robots(), Plan::load(folder.join("plan.json")).unwrap().robots());
    assert_eq!(strrt(folder, &["check", "scene.yaml", "plan.json"], 0).stderr, "valid\n");

    fs::write(folder.join("scene.yaml"), DOOR.replace("3]]", "4]]")).unwrap();
    let run = strrt(folder, &["check", "scene.yaml", "plan.json"], 1);
    assert!(run.stderr.starts_with("invalid: cart touches door at t=3."), "{}", run.stderr);
}

#[test]
fn no_plan_is_status_1_with_a_reason() {
    for position in ["[0]", "[1]"] {
        let folder = with_scene(&DOOR.replace("[0.5]", position).replace("3]]", "null]]"));
        let run = strrt(folder.path(), &PLAN, 1);
        let plan = Plan::parse(&run.stdout).unwrap();
        assert_eq!(plan.status(), PlanStatus::Infeasible);
        assert!(
            plan.reason().unwrap().contains("cart touches door") && run.stderr.contains("cart touches door")
        );
    }
    let sealed = with_scene(&DOOR.replace("3]]", "null]]"));
    assert_ne!(Plan::parse(&strrt(sealed.path(), &PLAN, 1).stdout).unwrap().status(), PlanStatus::Solved);
}

#[test]
fn bad_input_is_status_2_and_writes_nothing() {
    let folder = with_scene(DOOR);
    let folder = folder.path();
    fs::write(folder.join("typo.yaml"), DOOR.replace("active", "actve")).unwrap();
    fs::write(folder.join("old.json"), "old").unwrap();
    for (arguments, message) in [
        (
            "plan typo.yaml -o old.json",
            "typo.yaml:5: obstacles[0].actve: unknown key `actve`; did you mean `active`?",
        ),
        ("plan none.yaml", "none.yaml: cannot be read"),
        ("plan . ", ".: cannot be read"),
        ("plan scene.yaml --time -1", "positive number of seconds"),
        ("plan scene.yaml --time nan", "positive number of seconds"),
        ("plan scene.yaml --threads 0", "--threads"),
        ("plan scene.yaml --package a=here --package a=there", "`a` is given twice"),
        ("plan scene.yaml --planner prm", "st-rrt-star-paper"),
        ("plan none.yaml -o none/plan.json", "none/plan.json: cannot be written"),
        ("plan scene.yaml -o ./scene.yaml", "would be lost"),
        ("check scene.yaml old.json", "old.json:1: is not valid JSON"),
        ("check scene.yaml scene.yaml", "unknown key"),
    ] {
        let run = strrt(folder, &arguments.split_whitespace().collect::<Vec<_>>(), 2);
        assert!(run.stdout.is_empty() && run.stderr.contains(message), "{arguments}: {}", run.stderr);
    }
    assert_eq!(fs::read_to_string(folder.join("old.json")).unwrap(), "old");
    assert_eq!(fs::read_dir(folder).unwrap().count(), 3);
}

/// A scene whose door moves as `door.csv` says.
pub fn with_table(table: &str) -> TempDir {
    let folder = with_scene(&DOOR.replace("position: [0.5]", "motion: {file: door.csv}"));
    fs::write(folder.path().join("door.csv"), table).unwrap();
    folder
}

#[test]
fn no_output_replaces_a_file_that_the_scene_reads() {
    let table = "time,x\n0,0.5\n";
    let folder = with_table(table);
    for [command, flag] in [["plan", "-o"], ["plan", "--view"], ["view", "-o"]] {
        let run = strrt(folder.path(), &[command, "scene.yaml", flag, "./door.csv"], 2);
        assert!(run.stderr.contains("door.csv: is an input of this command"), "{}", run.stderr);
    }
    assert_eq!(fs::read_to_string(folder.path().join("door.csv")).unwrap(), table);
}

#[test]
fn closed_pipes_are_no_failure() {
    let folder = with_scene(DOOR);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status =
        command(folder.path(), &PLAN).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
    assert_eq!(status.code(), Some(0));
}

#[cfg(target_os = "linux")]
#[test]
fn dev_stdout_is_appended_to_and_not_replaced() {
    let folder = with_scene(DOOR);
    let log = folder.path().join("log");
    fs::write(&log, "before\n").unwrap();
    let stdout = fs::OpenOptions::new().append(true).open(&log).unwrap();
    let output = command(folder.path(), &PLAN).args(["-o", "/dev/stdout"]).stdout(stdout).output().unwrap();
    assert!(output.status.success());
    assert!(fs::read_to_string(log).unwrap().starts_with("before\n{"));
}
