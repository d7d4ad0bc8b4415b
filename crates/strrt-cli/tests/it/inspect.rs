use std::fs;

use crate::strrt;

const PANDA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/robots/panda");

/// Missing and huge limits, a slide with no range, two links that always touch, and awkward names.
const ODD: &str = r#"<robot name="odd">
  <link name="a"><collision><geometry><mesh filename="package://parts/a.obj"/></geometry></collision></link>
  <link name="b"><collision><geometry><box size="0.1 0.2 0.3"/></geometry></collision></link>
  <link name="çà"><collision><geometry><sphere radius="0.1"/></geometry></collision></link>
  <link name="d"/>
  <joint name="no: #yaml" type="revolute"><parent link="a"/><child link="b"/>
    <limit lower="-1e16" upper="1e16" velocity="1" effort="1"/></joint>
  <joint name="null" type="revolute"><parent link="b"/><child link="çà"/>
    <limit lower="1" upper="2" velocity="0" effort="1"/></joint>
  <joint name="slide" type="prismatic"><parent link="b"/><child link="d"/></joint>
</robot>"#;

fn odd_robot() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in ["my robot", "elsewhere", "scenes"] {
        fs::create_dir(folder.path().join(name)).unwrap();
    }
    fs::write(folder.path().join("my robot/odd.urdf"), ODD).unwrap();
    fs::write(folder.path().join("elsewhere/a.obj"), "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n").unwrap();
    folder
}

fn has_row(text: &str, cells: &[&str]) -> bool {
    text.lines()
        .any(|line| line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).eq(cells.iter().copied()))
}

#[test]
fn the_report_lists_joints_links_and_skipped_pairs() {
    let folder = odd_robot();
    let run = strrt(folder.path(), &["inspect", "my robot/odd.urdf", "--package", "parts=elsewhere"], 0);
    for row in [
        &["null", "revolute", "1", "2", "none", "coordinate 1"][..],
        &["a", "mesh, 1 triangles, 1 × 2 × 0"],
        &["b", "a", "no: #yaml", "box, 0.1 × 0.2 × 0.3"],
        &["a", "b", "parent and child"],
        &["a", "çà", "always touch"],
    ] {
        assert!(has_row(&run.stdout, row), "{row:?} in\n{}", run.stdout);
    }
    assert!(run.stderr.contains("not tested against each other: `a` and `çà`"), "{}", run.stderr);
}

#[test]
fn a_starter_scene_plans_from_another_folder_and_marks_its_guesses() {
    let folder = odd_robot();
    let arguments =
        ["inspect", "my robot/odd.urdf", "--package", "parts=elsewhere", "--scene", "-o", "scenes/s.yaml"];
    let run = strrt(folder.path(), &arguments, 0);
    assert!(run.stderr.contains("`max_velocity`") && run.stderr.contains("`position_limits`"));
    let run = strrt(folder.path(), &["plan", "scenes/s.yaml", "--iterations", "100"], 0);
    let plan: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(plan["robots"][0]["joints"], serde_json::json!(["no: #yaml", "null", "slide"]));
    assert!((0.01..10.0).contains(&plan["arrival_time"].as_f64().unwrap()));
}

#[test]
fn a_group_chooses_the_joints() {
    let folder = tempfile::tempdir().unwrap();
    let (urdf, srdf) = (format!("{PANDA}/panda.urdf"), format!("{PANDA}/panda.srdf"));
    let inspect = |more: &[&str], status| {
        strrt(folder.path(), &[&["inspect", &urdf, "--srdf", &srdf], more].concat(), status)
    };
    let report = inspect(&["--group", "arm"], 0).stdout;
    assert!(report.contains("7 coordinates") && report.contains("locked") && report.contains("SRDF state"));
    assert!(inspect(&["--group", "leg"], 2).stderr.contains("panda.srdf: there is no group `leg`"));
    assert!(inspect(&["--joints", "panda_joint9"], 2).stderr.contains("there is no joint `panda_joint9`"));
    assert!(inspect(&["-o", &srdf], 2).stderr.contains("is an input of this command"));
}

#[test]
fn a_missing_velocity_limit_says_what_to_do() {
    let folder = odd_robot();
    let scene = "{version: 1, package_paths: {parts: elsewhere}, robots: [{name: r, urdf: my robot/odd.urdf,
        joints: ['null'], start: [1], goal: {configurations: [[2]]}}]}";
    fs::write(folder.path().join("s.yaml"), scene).unwrap();
    let message = strrt(folder.path(), &["plan", "s.yaml"], 2).stderr;
    assert!(
        message.contains("joint `null` no velocity limit, or one of 0; give this robot `max_velocity`"),
        "{message}"
    );
}

#[test]
fn a_starter_scene_plans_with_its_suggested_obstacles() {
    // A bar that hangs below its root, and sweeps the place where the load would pass.
    let urdf = r#"<robot name="r"><link name="a"/>
      <link name="b"><collision><geometry><box size="1.4 0.1 1.2"/></geometry></collision></link>
      <joint name="j" type="continuous"><parent link="a"/><child link="b"/><limit velocity="1"/></joint></robot>"#;
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("r.urdf"), urdf).unwrap();
    for urdf in ["r.urdf", &format!("{PANDA}/panda.urdf")] {
        let scene = strrt(folder.path(), &["inspect", urdf, "--scene"], 0).stdout.replace("\n# ", "\n");
        assert!(scene.contains("\nobstacles:\n  - {name: table"), "{scene}");
        fs::write(folder.path().join("s.yaml"), scene).unwrap();
        strrt(folder.path(), &["plan", "s.yaml", "--first", "--iterations", "20000"], 0);
    }
}
