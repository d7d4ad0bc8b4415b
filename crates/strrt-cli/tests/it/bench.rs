use std::fs;
use std::path::Path;

use strrt::{Plan, PlannerKind};

use crate::Run;
use crate::plan_and_check::{DOOR, with_scene, with_table};

const BENCH: &str = "bench scene.yaml --iterations 600";

#[track_caller]
fn run(folder: &Path, line: &str, status: i32) -> Run {
    crate::strrt(folder, &line.split(' ').collect::<Vec<_>>(), status)
}

#[track_caller]
fn says(folder: &Path, line: &str, status: i32, expected: &str) {
    let said = run(folder, line, status).stderr;
    assert!(said.contains(expected), "{line}: {said}");
}

/// The rows of a summary, without the columns that depend on the clock.
fn summary(folder: &Path) -> Vec<Vec<String>> {
    let table = fs::read_to_string(folder.join("summary.csv")).unwrap();
    let row = |line: &str| {
        let mut cells: Vec<_> = line.split(',').map(str::to_owned).collect();
        cells.drain(7..10);
        cells
    };
    table.lines().skip(1).map(row).collect()
}

#[test]
fn every_planner_plans_by_name() {
    let folder = with_scene(DOOR);
    for kind in PlannerKind::ALL {
        let bound = if kind.needs_time_bound() { " --time-bound 6" } else { "" };
        let line = format!("plan scene.yaml --iterations 9000 --first --planner {kind}{bound} -o plan.json");
        run(folder.path(), &line, 0);
        run(folder.path(), "check scene.yaml plan.json", 0);
        let arrival = Plan::load(folder.path().join("plan.json")).unwrap().arrival_time().unwrap();
        assert!(arrival >= 3.6 && (bound.is_empty() || arrival <= 6.0), "{kind}: {arrival}");
    }
    for (options, status, expected) in [
        ("--planner rrt-star", 2, "needs --time-bound"),
        ("--time-bound 6", 2, "takes no time bound"),
        ("--planner rrt-star --time-bound -1", 2, "after the start"),
        ("--planner rrt-star --time-bound 6 --threads 2", 2, "one thread"),
        ("--planner rrt-connect --time-bound 0.5", 1, "no plan can arrive by the time bound"),
    ] {
        says(folder.path(), &format!("plan scene.yaml {options}"), status, expected);
    }
}

#[test]
fn a_benchmark_has_each_baseline_at_three_bounds_in_its_log_plot_and_tables() {
    let folder = with_scene(DOOR);
    let printed = run(folder.path(), &format!("{BENCH} --runs 6 -o out"), 0).stdout;
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert_eq!(printed, read("summary.md"));

    let rows = summary(&folder.path().join("out"));
    let bounds: Vec<_> = rows.iter().map(|row| row[2].as_str()).collect();
    assert_eq!(bounds, ["", "", "4.6", "9.1", "19", "4.6", "9.1", "19"]);
    assert!(
        rows.iter().all(|row| row[5] == "6") && rows[0][6] == "6" && rows[0][10].starts_with("3.6"),
        "{rows:?}"
    );

    let log = read("scene.log");
    assert!(log.contains("\n8 planners\nst-rrt-star\n") && log.matches("\n6 runs\n").count() == 16);
    assert_eq!(log.lines().filter(|line| line.ends_with("; ")).count(), 48);
    assert_eq!(log.lines().filter(|line| line.starts_with("inf,1.00000e-6,;")).count(), 48);
    assert!(read("scene.svg").contains("rrt-star, t ≤ 9.1 s"));
}

#[test]
fn shards_and_a_resumed_benchmark_give_the_results_of_a_whole_one() {
    let folder = with_scene(DOOR);
    let (folder, bench) =
        (folder.path(), format!("{BENCH} --planners st-rrt-star-paper,rrt-connect --runs 3"));
    run(folder, &format!("{bench} -o whole"), 0);
    let whole = summary(&folder.join("whole"));
    for (shard, output) in [(1, "a"), (2, "b"), (3, "b")] {
        says(folder, &format!("{bench} --shard {shard}/3 -o {output}"), 0, "4 runs to make");
    }
    says(folder, "report a -o part", 0, "8 runs are missing");
    run(folder, "report b a a -o merged", 0);
    assert_eq!(summary(&folder.join("merged")), whole);

    let kept = folder.join("a/runs/scene/st-rrt-star-paper.0.json");
    let before = fs::read(&kept).unwrap();
    says(folder, &format!("{bench} --jobs 1 -o a"), 0, "8 runs to make, 1 at a time; 4 already saved");
    assert_eq!((summary(&folder.join("a")), fs::read(&kept).unwrap()), (whole, before));
}

#[test]
fn a_changed_table_is_a_changed_scene() {
    let (folder, bench) =
        (with_table("time,x\n0,0.5\n"), format!("{BENCH} --planners st-rrt-star --runs 1 -o out"));
    run(folder.path(), &bench, 0);
    fs::write(folder.path().join("door.csv"), "time,x\n0,0.6\n").unwrap();
    says(folder.path(), &bench, 2, "has changed");
}

#[test]
fn different_settings_and_changed_scenes_are_not_mixed() {
    let folder = with_scene(DOOR);
    let (folder, bench) = (folder.path(), format!("{BENCH} --planners rrt-star --runs 1"));
    run(folder, &format!("{bench} -o out"), 0);
    says(folder, &format!("{bench} --seed 4 -o out"), 2, "the seed is 4, not 0");
    says(folder, &format!("{bench} --time 9 -o out"), 2, "the budget is 9 s or 600 iterations, not 600");
    says(folder, &format!("{bench} --time-bounds 5,4 -o out"), 2, "time bounds is [4.0, 5.0]");
    says(folder, "bench scene.yaml --paper -o out", 2, "the budget is 30 s");
    says(folder, &format!("{BENCH} --planners st-rrt-star --runs 1 -o out"), 0, "1 runs to make");
    assert_eq!(summary(&folder.join("out")).len(), 4);

    fs::write(folder.join("scene.yaml"), DOOR.replace("3]]", "4]]")).unwrap();
    says(folder, &format!("{bench} -o out"), 2, "has changed");
    run(folder, &format!("{bench} -o other"), 0);
    says(folder, "report out other", 2, "cannot be merged with out/runs/scene/");
}

#[test]
fn failures_and_odd_names_are_reported_as_they_are() {
    let folder = with_scene(DOOR);
    let folder = folder.path();
    fs::write(folder.join("=a&b'.yaml"), DOOR.replace("3]]", "null]]")).unwrap();
    run(folder, "bench =a&b'.yaml --iterations 50 --runs 6 --time-bounds 5 -o out", 0);
    for row in summary(&folder.join("out")) {
        assert_eq!([&row[0], &row[6], &row[10]], ["\"'=a&b'\"", "0", "inf"]);
    }
    let svg = fs::read_to_string(folder.join("out/=a&b'.svg")).unwrap();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert!(picture.descendants().any(|node| node.text() == Some("=a&b'")) && !svg.contains("NaN"));
}

#[test]
fn bad_input_is_refused_before_any_run() {
    let folder = with_scene(DOOR);
    let folder = folder.path();
    fs::write(folder.join("smooth.yaml"), DOOR.replace("max_velocity", "max_acceleration: 9, max_velocity"))
        .unwrap();
    fs::write(folder.join("stuck.yaml"), DOOR.replace("[0.5]", "[0]")).unwrap();
    for (line, expected) in [
        ("bench scene.yaml --shard 0/2 -o out", "from 1 to N"),
        ("bench scene.yaml --paper --runs 3 -o out", "cannot be used with"),
        ("bench scene.yaml ./scene.yaml -o out", "another scene is named `scene`"),
        ("bench scene.yaml smooth.yaml --time-bounds 9 -o out", "max_acceleration"),
        ("bench stuck.yaml -o out", "start is in collision"),
        ("bench scene.yaml -o smooth.yaml", "smooth.yaml"),
        ("report out", "not a folder that"),
    ] {
        says(folder, line, 2, expected);
        assert!(!folder.join("out").exists(), "{line}");
    }
    run(folder, &format!("{BENCH} --planners st-rrt-star --runs 1 -o out"), 0);
    let file = folder.join("out/runs/scene/st-rrt-star.0.json");
    let text = fs::read_to_string(&file).unwrap();
    for spoilt in [text[..40].to_owned(), text.replace("\"scene\":\"scene\"", "\"scene\":\"../scene\"")] {
        fs::write(&file, spoilt).unwrap();
        says(folder, "report out", 2, "st-rrt-star.0.json: is not a saved run");
    }
}
