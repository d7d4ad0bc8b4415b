//! The objects of MoveIt's `.scene` files.

use std::f64::consts::FRAC_PI_2;
use std::fs;

use strrt::collision::ShapeKind;
use strrt::nalgebra::Point3;
use strrt::scene::Error;
use strrt::{GoalSpec, Placement, RobotSpec, Scene};
use tempfile::TempDir;

use crate::repository;

/// The end of a shape's pose if it is not turned, and its colour.
const PLAIN: &str = "0 0 0 1\n0 0 0 0";

/// The older form, in which only shapes have poses.
fn older() -> String {
    format!("(noname)+\n* big crate\n1\nbox\n0.2 0.4 0.6\n1 0 0.3\n{PLAIN}\n.\n")
}

fn newer() -> String {
    format!(
        "cell\n* stand\n1 0 0\n0 0 0.70710678 0.70710678\n2\ncylinder\n0.1 0.4\n0 0 0.2\n{PLAIN}\nsphere\n0.05\n0.5 0 0\n{PLAIN}\n\
         1\ntop\n0 0 0.4\n0 0 0 1\n* sheet\n0 0 0\n0 0 0 1\n1\nmesh\n3 1\n0 0 0\n1 0 0\n0 1 0\n0 1 2\n0 0 2\n{PLAIN}\n0\n\
         * marker\n0 -1 0\n0 0 0 1\n1\ncone\n0.1 0.4\n0 0 0.2\n{PLAIN}\n0\n\
         * wall\n0 0 0\n0 0 0 1\n1\nplane\n0 2 0 -3\n0 0 0\n{PLAIN}\n0\n.\n"
    )
}

fn load(text: &str, frame: impl Into<Placement>) -> Result<(Scene, TempDir), Error> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cell.scene"), text).unwrap();
    let robot = RobotSpec::urdf("g", repository("tests/fixtures/picks/gantry.urdf"));
    let robot = robot.start([0.0; 4]).goal(GoalSpec::configuration([0.1; 4]));
    Ok((Scene::builder().robot(robot).moveit_scene(folder.path().join("cell.scene"), frame).build()?, folder))
}

fn places(scene: &Scene) -> Vec<(&str, [f64; 3])> {
    let rounded = |x: f64| (x * 1e6).round() / 1e6;
    let each = scene.obstacles().iter();
    each.map(|it| (it.name(), it.pose(0.0).translation.vector.map(rounded).into())).collect()
}

#[test]
fn both_forms_give_obstacles_that_can_be_edited_and_saved() {
    let (scene, _) = load(&older(), Placement::at([0.0, 0.0, 1.0]).rpy([0.0, 0.0, FRAC_PI_2])).unwrap();
    assert_eq!(places(&scene), [("big crate", [0.0, 1.0, 1.3])]);
    assert!(matches!(scene.obstacles()[0].shape().kind(), ShapeKind::Cuboid { size: [0.2, 0.4, 0.6] }));

    let (scene, folder) = load(&newer().replace('\n', "\r\n"), [0.0; 3]).unwrap();
    let expected = [
        ("stand[0]", [1.0, 0.0, 0.2]),
        ("stand[1]", [1.0, 0.5, 0.0]),
        ("sheet", [0.0, 0.0, 2.0]),
        ("marker", [0.0, -1.0, 0.2]),
        ("wall", [0.0, 1.5, 0.0]),
    ];
    assert_eq!(places(&scene), expected);
    assert!(matches!(scene.obstacles()[0].shape().kind(), ShapeKind::Cylinder { radius: 0.1, length: 0.4 }));
    assert!(((scene.obstacles()[4].pose(0.0) * Point3::new(50.0, 50.0, 0.0)).y - 1.5).abs() < 1e-9);
    // The cone is solid, and narrow at its top.
    let validity = scene.validity().unwrap();
    assert!(
        !validity.is_free(&[0.0, -1.0, 0.05, 0.0], 0.0) && validity.is_free(&[0.06, -1.0, 0.3, 0.0], 0.0)
    );

    scene.edit().remove("wall").build().unwrap().save(folder.path().join("saved.json")).unwrap();
    assert_eq!(places(&Scene::load(folder.path().join("saved.json")).unwrap()), expected[..4]);
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (from, to, why) in [
        ("cylinder", "cilinder", "cell.scene:6: there is no shape `cilinder`; did you mean `cylinder`?"),
        ("0.05", "0,05", "cell.scene:12: has `0,05` where a number"),
        ("0.05", "-0.05", "cell.scene:12: radius"),
        ("0 1 2", "0 1 3", "a triangle uses vertex 3"),
        ("3 1", "4000000000 1", "where a number"),
        ("* wall", "* sheet", "repeats the object `sheet`"),
        ("* wall", "* g", "its object `g` has a name that the scene has too"),
        ("0 2 0 -3", "0 0 0 -3", "a plane's normal is zero"),
        ("\n.\n", "\n.\n* more\n", "goes on after"),
    ] {
        let error = load(&newer().replacen(from, to, 1), [0.0; 3]).unwrap_err();
        assert!(error.to_string().contains(why) && error.place() == "moveit_scene.file", "{error}");
    }
    let lines = Vec::from_iter(newer().lines().map(str::to_owned));
    assert!((0..lines.len()).all(|count| load(&lines[..count].join("\n"), [0.0; 3]).is_err()));
}
