use std::fs;

use crate::strrt;

#[test]
fn knots_are_kept_and_a_rate_is_said_to_only_sample() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let robot =
        |name| format!(r#"{{"name": "{name}", "joints": ["x"], "times": [0, 1], "positions": [[0], [2]]}}"#);
    let plan = format!(r#"{{"version": 1, "status": "solved", "robots": [{}, {}]}}"#, robot("a"), robot("b"));
    fs::write(folder.join("plan.json"), plan).unwrap();
    assert!(strrt(folder, &["export", "plan.json"], 2).stderr.contains("name one of a, b"));
    let knots = strrt(folder, &["export", "plan.json", "--robot", "b"], 0);
    assert_eq!((&*knots.stdout, &*knots.stderr), ("time,x\n0.0,0.0\n1.0,2.0\n", ""));
    let samples =
        strrt(folder, &["export", "plan.json", "--robot", "b", "--format", "ros", "--rate", "4"], 0);
    assert!(samples.stdout.matches("positions").count() == 5 && samples.stderr.contains("not proven"));
}

#[test]
fn a_controller_is_told_when_to_start_and_the_user_what_it_cannot_follow() {
    let folder = tempfile::tempdir().unwrap();
    let export = |keys: &str, stamp: &[&str], status| {
        let robot = format!(r#"{{"name": "a", "positions": [[0], [2]], {keys}}}"#);
        let plan = format!(r#"{{"version": 1, "status": "solved", "robots": [{robot}]}}"#);
        fs::write(folder.path().join("plan.json"), plan).unwrap();
        strrt(folder.path(), &[&["export", "plan.json", "--format", "ros"], stamp].concat(), status)
    };
    let (smooth, start) = (r#""times": [12.25, 14], "velocities": [[0], [0]]"#, ["--stamp", "start"]);
    let stamped = export(smooth, &start, 0);
    assert!(stamped.stdout.contains("stamp: {sec: 12, nanosec: 250000000}") && stamped.stderr.is_empty());
    assert!(export(smooth, &[], 0).stderr.contains("--stamp start"));
    assert!(export(r#""times": [0, 1]"#, &[], 0).stderr.contains("no velocities"));
    assert!(export(r#""times": [0, 1]"#, &start, 2).stderr.contains("must be after 0"));
}

#[test]
fn every_export_carries_the_grippers_events() {
    let folder = tempfile::tempdir().unwrap();
    let event = |action, begin, end| {
        format!(r#"{{"action": "{action}", "part": "=cup", "begin": {begin}, "end": {end}}}"#)
    };
    let events = [event("attach", 11.0, 11.5), event("release", 12.0, 12.25)].join(", ");
    let robot = format!(
        r#"{{"name": "a", "joints": ["x"], "times": [10, 11, 12], "positions": [[0], [1], [0]], "events": [{events}]}}"#
    );
    fs::write(
        folder.path().join("p.json"),
        format!(r#"{{"version": 1, "status": "solved", "robots": [{robot}]}}"#),
    )
    .unwrap();
    let export =
        |options: &[&str]| strrt(folder.path(), &[&["export", "p.json"], options].concat(), 0).stdout;

    let table = "time,x,event,event_begin,event_end\n10.0,0.0,,,\n11.0,1.0,attach =cup,11.0,11.5\n12.0,0.0,release =cup,12.0,12.25\n";
    assert_eq!(export(&[]), table);
    assert!(
        export(&["--rate", "0.5"]).ends_with("12.0,0.0,attach =cup; release =cup,11.0; 12.0,11.5; 12.25\n")
    );
    assert!(
        export(&["--format", "events"])
            .ends_with("attach,'=cup,11.0,11.5,1.0,1.5\nrelease,'=cup,12.0,12.25,2.0,2.25\n")
    );
    let comment = r#"# event: {action: attach, part: "=cup", begin_from_start: 1.0, end_from_start: 1.5}"#;
    assert!(export(&["--format", "ros"]).contains(comment));

    fs::write(folder.path().join("p.csv"), table).unwrap();
    let known = "version: 1\nrobots: [{name: a, ball: {radius: 0, lower: [0], upper: [1]}, trajectory: {file: p.csv}}]";
    assert_eq!(strrt::Scene::parse(known, folder.path()).unwrap().warnings(), [""; 0]);
}
