use crate::{RobotModel, ShapeKind};

const ROBOTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/robots");

#[test]
fn the_panda_loads_without_warnings() {
    let loader = RobotModel::loader(format!("{ROBOTS}/panda/panda.urdf"));
    let model = loader.srdf(format!("{ROBOTS}/panda/panda.srdf")).load().unwrap();
    assert_eq!(model.warnings(), [""; 0]);
    assert_eq!(
        (model.links().len(), model.0.srdf.as_ref().unwrap().disabled.iter().count(), model.files().len()),
        (13, 35, 11)
    );
    let ShapeKind::Mesh(mesh) = model.links()[1].collisions[0].shape.kind() else { panic!("no mesh") };
    assert_eq!(mesh.triangles().len(), 300);
    assert_eq!(model.links()[12].joint.as_ref().unwrap().mimic.unwrap().leader, 11);
    let arm: Vec<_> = (1..=7).map(|number| format!("panda_joint{number}")).collect();
    assert_eq!(model.group("arm").unwrap(), arm);
    assert!(model.named_state("ready").unwrap().iter().map(|(joint, _)| joint).eq(&arm));
}

#[test]
fn the_rover_loads_without_warnings() {
    let model = RobotModel::load(format!("{ROBOTS}/rover/rover.urdf")).unwrap();
    assert_eq!(model.warnings(), [""; 0]);
    assert_eq!(model.0.file_order, [1, 2, 3, 4, 5, 6, 7, 8]);
}
