//! What can be told of a view without a browser; `tests/page` has the rest.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::strrt;

fn data_of(page: &Path) -> Value {
    let page = fs::read_to_string(page).unwrap();
    assert!(!page.contains("src=") && !page.contains("\nimport "));
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

/// A folder with `line.json`, in which a door of this name opens at 3 s, and `through.json`, which does not wait.
fn line(door: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let scene = json!({
        "version": 1,
        "robots": [{"name": "cart", "ball": {"radius": 0, "lower": [0], "upper": [1]}, "max_velocity": 1,
                    "start": [0], "goal": {"configurations": [[1]]}}],
        "obstacles": [{"name": door, "shape": {"type": "box", "size": [0.2]}, "position": [0.5], "active": [[null, 3]]}],
    });
    let plan = json!({"version": 1, "status": "solved", "robots": [{"name": "cart", "times": [0, 1], "positions": [[0], [1]]}]});
    fs::write(folder.path().join("line.json"), scene.to_string()).unwrap();
    fs::write(folder.path().join("through.json"), plan.to_string()).unwrap();
    folder
}

#[test]
fn robots_of_one_model_share_its_meshes() {
    let folder = tempfile::tempdir().unwrap();
    strrt(folder.path(), &["scenario", "arms-6", "--agents", "3", "-o", "arms.json"], 0);
    strrt(folder.path(), &["view", "arms.json", "-o", "arms.html"], 0);
    let data = data_of(&folder.path().join("arms.html"));
    assert_eq!(data["robots"].as_array().unwrap().len(), 3);
    assert_eq!(data["models"].as_array().unwrap().len(), 1);
    assert_eq!(data["shapes"].as_array().unwrap().iter().filter(|shape| shape["type"] == "mesh").count(), 9);
    assert_eq!(data["verdict"]["kind"], "none");
}

#[test]
fn a_rejected_plan_names_its_contact_and_names_stay_text() {
    let door = "</script><!-- /* data */ & <b>";
    let folder = line(door);
    strrt(folder.path(), &["view", "line.json", "through.json", "-o", "line.html"], 0);
    let verdict = &data_of(&folder.path().join("line.html"))["verdict"];
    assert_eq!(verdict["bodies"], json!(["cart", door]));
    assert!((verdict["time"].as_f64().unwrap() - 0.4).abs() < 1e-3, "{verdict}");
}

#[test]
fn the_figure_has_every_part() {
    let door = "<door> & \"frame\"";
    let folder = line(door);
    strrt(folder.path(), &["view", "line.json", "-o", "a.svg"], 0);
    strrt(
        folder.path(),
        &["plan", "line.json", "--planner", "st-rrt-star-paper", "--iterations", "5000", "--view", "b.SVG"],
        0,
    );
    for file in ["a.svg", "b.SVG"] {
        let text = fs::read_to_string(folder.path().join(file)).unwrap();
        let svg = roxmltree::Document::parse(&text).unwrap();
        for part in [door, "Start cone", "Goal cone", "Start tree", "Goal trees", "Solution"] {
            let title =
                svg.descendants().find(|node| node.has_tag_name("title") && node.text() == Some(part));
            let path = title.and_then(|title| title.parent()?.attribute("d"));
            assert!(path.is_some_and(|path| path.contains('L')), "{file} lacks {part}");
        }
        assert!(!text.contains("NaN") && !text.contains("inf"));
    }
}

#[test]
fn a_plan_for_another_scene_is_reported_and_not_played() {
    let folder = line("door");
    let plan = r#"{"version": 1, "status": "solved", "robots": [{"name": "cart", "times": [0], "positions": [[0, 0]]}]}"#;
    fs::write(folder.path().join("other.json"), plan).unwrap();
    strrt(folder.path(), &["view", "line.json", "other.json", "-o", "line.html"], 0);
    let data = data_of(&folder.path().join("line.html"));
    assert_eq!((&data["verdict"]["kind"], &data["robots"][0]["motion"]), (&json!("invalid"), &Value::Null));
}

#[test]
fn a_view_that_cannot_be_written_is_refused_before_the_work() {
    let folder = line("door");
    strrt(folder.path(), &["scenario", "narrow-8d", "-o", "cube.json"], 0);
    for (arguments, why) in [
        (&["view", "line.json", "through.json", "-o", "through.json"][..], "is an input"),
        (&["plan", "line.json", "-o", "new", "--view", "./new"], "where the plan goes"),
        (&["plan", "line.json", "--view", "-"], "where the plan goes"),
        (&["plan", "cube.json", "-o", "new", "--view", "cube.svg"], "one dimension"),
    ] {
        let run = strrt(folder.path(), arguments, 2);
        assert!(run.stderr.contains(why), "{arguments:?}: {}", run.stderr);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}
