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
