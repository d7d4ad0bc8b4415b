//! What `plan` and `check` say of gaps and of contacts that a scene allows.

use std::fs;

use crate::strrt;

/// A folder with a disc that must pass `height` from the middle of a post of radius 0.5, and the straight plan.
fn aisle(height: f64, post: &str, rest: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let scene = format!(
        "version: 1
robots: [{{name: cart, ball: {{radius: 0, lower: [-2, 0], upper: [2, 0]}}, max_velocity: 1,
          start: [-2, 0], goal: {{configurations: [[2, 0]]}}}}]
obstacles: [{{name: post, shape: {{type: sphere, radius: 0.5}}, position: [0, {height}], {post}}}]
{rest}"
    );
    let plan = r#"{"version": 1, "status": "solved", "robots": [{"name": "cart", "times": [0, 4], "positions": [[-2, 0], [2, 0]]}]}"#;
    fs::write(folder.path().join("s.yaml"), scene).unwrap();
    fs::write(folder.path().join("p.json"), plan).unwrap();
    folder
}

#[test]
fn an_allowed_contact_is_named_only_when_it_happens() {
    for command in [&["check", "s.yaml", "p.json"][..], &["plan", "s.yaml", "--iterations", "100"]] {
        let said =
            |height| strrt(aisle(height, "", "allowed_contacts: [[cart, post]]").path(), command, 0).stderr;
        assert!(
            said(0.0).contains("relies on `allowed_contacts`: cart touches post at t=1.5000"),
            "{}",
            said(0.0)
        );
        assert!(!said(1.0).contains("warning"));
    }
}

#[test]
fn an_obstacles_clearance_replaces_the_scenes_and_the_least_gap_is_told() {
    let check = |post, rest, status| {
        strrt(aisle(0.6, post, rest).path(), &["check", "s.yaml", "p.json"], status).stderr
    };
    assert!(check("clearance: 0.2", "", 1).contains("at the closest, cart is 0.1000"));
    assert_eq!(check("clearance: 0.05", "clearance: 0.2", 0), "valid\n");
    assert!(check("clearance: -1", "", 2).contains("obstacles[0].clearance"));
}
