//! Scene files as people save them, and the files that they name.

use std::fs;

use strrt::collision::ShapeKind;
use strrt::scenarios::Body;
use strrt::{Packages, PlanOptions, PlanStatus, Scene};

use crate::{load, plan, repository};

#[test]
fn a_windows_copy_gives_the_same_plan() {
    let read = |name: &str| {
        fs::read_to_string(repository("assets/scenes").join(name)).unwrap().replace('\n', "\r\n")
    };
    let utf16 = |text: String| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()
    };
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("Wege")).unwrap();
    let route = format!("Stapler 3\r\n\r\n{}", read("forklift.csv").replace(',', ";").replace('.', ","));
    fs::write(folder.path().join("Wege/Süd.csv"), utf16(route)).unwrap();
    let path = folder.path().join("Größe.YML");
    fs::write(&path, utf16(read("crossing.yaml").replace("forklift.csv", "Wege\\Süd.csv"))).unwrap();

    let clean = plan(&load("assets/scenes/crossing.yaml"), &PlanOptions::default(), 500);
    assert_eq!(clean.status(), PlanStatus::Solved);
    assert_eq!(plan(&Scene::load(path).unwrap(), &PlanOptions::default(), 500).robots(), clean.robots());
}

#[test]
fn a_csv_fault_names_both_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("crossing.yaml");
    fs::copy(repository("assets/scenes/crossing.yaml"), &path).unwrap();
    fs::write(folder.path().join("forklift.csv"), "time,x,y\n0,0,0\n\n0,1,1\n").unwrap();
    let message = Scene::load(&path).unwrap_err().to_string();
    assert!(message.contains("crossing.yaml:15: obstacles[0].motion.file: "), "{message}");
    assert!(
        message.ends_with("forklift.csv:4: 0 comes twice with different values; times must rise"),
        "{message}"
    );
}

#[test]
fn a_csv_turns_an_obstacle_and_reports_spare_columns() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("load.csv"),
        "yaw,pitch,roll,z,y,x,t,mass\n0,0,0,3,2,1,0,9\n1,0,0,3,2,5,2,9\n",
    )
    .unwrap();
    let text = "
version: 1
robots: [{name: rover, urdf: package://robots/panda/panda.urdf, trajectory: {times: [0], positions: [[0]]}, joints: [panda_joint1]}]
obstacles: [{shape: {type: sphere, radius: 1}, motion: {file: load.csv}}]";
    let packages = Packages::new().place("robots", repository("assets/robots"));
    let scene = Scene::loader().packages(packages).parse(text, folder.path()).unwrap();
    let pose = scene.obstacles()[0].pose(1.0);
    assert_eq!(pose.translation.vector.as_slice(), [3.0, 2.0, 3.0]);
    assert!((pose.rotation.euler_angles().2 - 0.5).abs() < 1e-12);
    assert!(scene.warnings().iter().any(|warning| warning.ends_with("not used: mass")));
    assert!(scene.problem().unwrap_err().why().contains("nothing to plan"));
}

#[test]
fn a_scene_seeks_packages_as_a_urdf_does() {
    let folder = tempfile::tempdir().unwrap();
    let text = "
version: 1
robots: [{name: arm, urdf: package://panda/panda.urdf, trajectory: {times: [0], positions: [[0]]}, joints: [panda_joint1]}]";
    let error = Scene::parse(text, folder.path()).unwrap_err();
    assert_eq!((error.line(), error.place()), (Some(3), "robots[0].urdf"));
    assert!(error.why().contains("it was sought at"), "{error}");
    let loader = Scene::loader().packages(Packages::new().search_path(repository("assets/robots")));
    assert_eq!(loader.parse(text, folder.path()).unwrap().robots()[0].joint_names(), ["panda_joint1"]);
    assert!(Scene::parse(text, repository("assets/robots/rover")).is_ok());
}

#[test]
fn a_shared_file_is_loaded_once() {
    let bins = load("tests/fixtures/verdicts/bins.json");
    let kinds: Vec<_> = bins.obstacles().iter().map(|obstacle| obstacle.shape().kind()).collect();
    assert!(matches!(kinds[..], [ShapeKind::Mesh(a), ShapeKind::Mesh(b)] if a.is_same(b)));
    let arms = load("assets/scenes/panda-past-arm.yaml");
    let bodies: Vec<_> = arms.robots().iter().map(|robot| robot.body()).collect();
    assert!(
        matches!(bodies[..], [Body::Urdf(a), Body::Urdf(b)] if std::ptr::eq(a.model().links(), b.model().links()))
    );
}
