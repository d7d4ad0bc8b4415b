use super::*;
use crate::Packages;

fn urdf_with(uri: &str) -> String {
    robot(&format!("<link name='a'>{}</link>", solid(&format!("<mesh filename='{uri}'/>"))))
}

#[test]
fn packages_are_sought_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let top = folder.path().canonicalize().unwrap();
    let places =
        ["flag/arm", "ros/arm", "ament/share/arm", "src/arm", "src/arm-main", "ros/deep/er/checkout"];
    let meshes = places.map(|place| write(&top, &format!("{place}/m.obj"), ""));
    for renamed in &places[4..] {
        write(&top, &format!("{renamed}/package.xml"), "<package><name> arm </name></package>");
    }
    let packages = Packages::with_environment(|name| {
        let folders =
            [top.join("nowhere"), top.join(if name == "ROS_PACKAGE_PATH" { "ros" } else { "ament" })];
        std::env::join_paths(folders).ok()
    });
    let packages = packages.search_path(top.join("flag"));
    for mesh in meshes {
        assert_eq!(packages.find("package://arm/m.obj", top.join("src/arm-main")).as_ref(), Ok(&mesh));
        fs::remove_file(mesh).unwrap();
    }
}

#[test]
fn paths_and_uris_name_the_same_file() {
    let folder = tempfile::tempdir().unwrap();
    let top = folder.path().canonicalize().unwrap();
    let mesh = write(&top, "arm/my meshes/é.obj", TRIANGLE_OBJ);
    for uri in [
        "../my meshes/é.obj",
        "..\\my meshes\\é.obj",
        "file://../my meshes/é.obj",
        "package://arm/my%20meshes/%C3%A9.obj",
        &format!("file://{}", mesh.display()),
        &mesh.display().to_string(),
    ] {
        let model = RobotModel::load(write(&top, "arm/urdf/r.urdf", urdf_with(uri))).unwrap();
        assert_eq!(model.files()[1].canonicalize().unwrap(), mesh, "{uri}");
    }
}

#[test]
fn a_missing_mesh_lists_where_it_was_sought() {
    let folder = tempfile::tempdir().unwrap();
    let top = folder.path().canonicalize().unwrap();
    let loader = RobotModel::loader(write(&top, "r.urdf", urdf_with("package://arm/m.obj")));
    let result = loader.packages(Packages::new().search_path(top.join("flag"))).load();
    assert_fails(result.clone(), "r.urdf:2: link `a`: mesh `package://arm/m.obj` was not found");
    for root in [top.join("flag"), top] {
        assert_fails(result.clone(), &format!("\n  {}\n", root.join("arm").join("m.obj").display()));
    }
}

#[test]
fn a_placed_package_is_sought_nowhere_else() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "arm/m.obj", TRIANGLE_OBJ);
    let loader = RobotModel::loader(write(folder.path(), "r.urdf", urdf_with("package://arm/m.obj")));
    let loader = loader.packages(Packages::new().place("arm", folder.path().join("mine")));
    assert_fails(loader.clone().load(), "was not found");
    let mine = write(folder.path(), "mine/m.obj", TRIANGLE_OBJ);
    assert_eq!(loader.load().unwrap().files()[1], mine);
}

#[test]
fn another_computers_path_is_sought_in_its_package() {
    let folder = tempfile::tempdir().unwrap();
    let top = folder.path().canonicalize().unwrap();
    let mesh = write(&top, "arm/meshes/m.obj", TRIANGLE_OBJ);
    let load = |uri| RobotModel::load(write(&top, "arm/urdf/r.urdf", urdf_with(uri)));
    for uri in [
        "file:///gone/install/arm/share/arm/meshes/m.obj",
        "/gone/ws/src/arm/meshes/m.obj",
        "file://C:\\gone\\arm\\meshes\\m.obj",
    ] {
        let model = load(uri).unwrap();
        assert_eq!(model.files()[1], mesh, "{uri}");
        assert!(model.warnings()[0].contains("meshes are not at their paths"));
    }
    assert_fails(load("file:///gone/share/leg/meshes/m.obj"), "write `package://leg/…`");
    assert_fails(load("gone/arm/meshes/m.obj"), "was not found");
}
