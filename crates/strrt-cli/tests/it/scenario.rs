use crate::strrt;

#[test]
fn a_generated_scene_is_planned_and_checked_from_an_empty_folder() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    strrt(folder, &["scenario", "mobile-6", "--agents", "3", "--seed", "1", "-o", "scene.json"], 0);
    strrt(folder, &["plan", "scene.json", "--first", "--iterations", "100000", "-o", "plan.json"], 0);
    strrt(folder, &["check", "scene.json", "plan.json"], 0);
}

#[test]
fn only_a_scene_without_robot_files_goes_to_standard_output() {
    let folder = tempfile::tempdir().unwrap();
    let scene = strrt(folder.path(), &["scenario", "narrow-1d", "--dimension", "3"], 0).stdout;
    assert!(scene.contains("strrt scenario narrow-1d --seed 0 --dimension 3"), "{scene}");
    let refused = strrt(folder.path(), &["scenario", "mobile-6", "--agents", "2"], 2);
    assert!(refused.stderr.contains("give -o SCENE") && refused.stdout.is_empty());
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
