mod assets;
mod collada;
mod meshes;
mod properties;
mod search;
mod srdf;
mod urdf;
mod urdf_faults;

use std::fmt::Debug;
use std::fs;
use std::path::{Path, PathBuf};

use nalgebra::Vector3;

use crate::{Error, Joint, Mesh, RobotModel, Shape, ShapeKind};

const TRIANGLE_OBJ: &str = "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n";
const TRIANGLE: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]];

fn write(folder: &Path, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, bytes).unwrap();
    path
}

fn load_mesh(name: &str, bytes: impl AsRef<[u8]>) -> Result<Mesh, Error> {
    let folder = tempfile::tempdir().unwrap();
    Mesh::load(write(folder.path(), name, bytes), [1.0; 3])
}

fn faces(mesh: &Mesh) -> Vec<[[f64; 3]; 3]> {
    mesh.triangles().iter().map(|corners| corners.map(|index| mesh.vertices()[index as usize])).collect()
}

fn area(mesh: &Mesh) -> f64 {
    let corners = faces(mesh).into_iter().map(|face| face.map(Vector3::from));
    corners.map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0).sum()
}

fn mesh_of(shape: &Shape) -> &Mesh {
    let ShapeKind::Mesh(mesh) = shape.kind() else { panic!("{shape:?} is no mesh") };
    mesh
}

/// A URDF whose `body` begins on line 2.
fn robot(body: &str) -> String {
    format!("<robot name='r'>\n{body}\n</robot>")
}

fn links(names: &str) -> String {
    names.split(' ').map(|name| format!("<link name='{name}'/>")).collect()
}

fn joint(name: &str, kind: &str, parent: &str, child: &str, inner: &str) -> String {
    format!(
        "<joint name='{name}' type='{kind}'><parent link='{parent}'/><child link='{child}'/>{inner}</joint>"
    )
}

fn solid(shape: &str) -> String {
    format!("<collision><geometry>{shape}</geometry></collision>")
}

fn load(parts: &[String]) -> Result<RobotModel, Error> {
    RobotModel::from_urdf_str(&robot(&parts.join("\n")))
}

fn joint_named<'a>(model: &'a RobotModel, name: &str) -> &'a Joint {
    model.links().iter().filter_map(|link| link.joint.as_ref()).find(|joint| joint.name == name).unwrap()
}

#[track_caller]
fn assert_fails<T: Debug>(result: Result<T, Error>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}
