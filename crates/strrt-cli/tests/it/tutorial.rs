use std::fs;

use crate::strrt;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

#[test]
fn the_tutorial_ends_in_a_smooth_trajectory() {
    let folder = tempfile::tempdir().unwrap();
    let in_place = |text: &str| text.replace("assets/", &format!("{ROOT}/assets/"));
    let page = fs::read_to_string(format!("{ROOT}/docs/tutorial.md")).unwrap();
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(scene) = block.strip_prefix("yaml") {
            fs::write(folder.path().join("cell.yaml"), in_place(scene)).unwrap();
        }
        for line in block.lines().filter_map(|line| line.strip_prefix("strrt ")) {
            let budget = if line.starts_with("plan") { " --iterations 1000" } else { "" };
            let words = Vec::from_iter(format!("{line}{budget}").split(' ').map(in_place));
            strrt(folder.path(), &Vec::from_iter(words.iter().map(String::as_str)), 0);
        }
    }
    assert!(fs::read_to_string(folder.path().join("trajectory.yaml")).unwrap().contains("velocities"));
}
