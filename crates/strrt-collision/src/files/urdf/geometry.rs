//! The poses and shapes of a URDF.

use std::path::{Path, PathBuf};

use nalgebra::{Isometry3, Quaternion, UnitQuaternion};
use roxmltree::Node;

use crate::files::mesh::Meshes;
use crate::files::xml::{Xml, child};
use crate::{Error, Geometry, Packages, Shape};

/// The pose of `holder`, given what `urdf-rs` made of its `<origin>`.
pub(super) fn pose(xml: &Xml, holder: Node, pose: &urdf_rs::Pose) -> Result<Isometry3<f64>, Error> {
    let [roll, pitch, yaw] = *pose.rpy;
    let mut rotation = UnitQuaternion::from_euler_angles(roll, pitch, yaw);
    // `urdf-rs` would turn a quaternion into angles, and lose milliradians near the poles.
    if let Some(origin) = child(holder, "origin")
        && let Some(text) = origin.attribute("quat_xyzw")
    {
        if origin.has_attribute("rpy") {
            return Err(xml.fault(origin, "<origin> has both `rpy` and `quat_xyzw`"));
        }
        let xyzw = nalgebra::Vector4::from_iterator(text.split_whitespace().flat_map(str::parse::<f64>));
        rotation = UnitQuaternion::try_new(Quaternion::from(xyzw), 1e-9)
            .ok_or_else(|| xml.fault(origin, "`quat_xyzw` is zero"))?;
    }
    Ok(Isometry3::from_parts(pose.xyz.0.into(), rotation))
}

/// Makes shapes, finding and reading the meshes among them.
pub(crate) struct Shapes<'a> {
    packages: &'a Packages,
    folder: &'a Path,
    pub meshes: Meshes,
    /// The folders in which meshes with another computer's paths were found.
    pub relocated: Vec<String>,
}

impl<'a> Shapes<'a> {
    pub fn new(packages: &'a Packages, urdf: &'a Path) -> Self {
        Self {
            packages,
            folder: urdf.parent().unwrap_or(Path::new("")),
            meshes: Meshes::default(),
            relocated: Vec::new(),
        }
    }

    fn find(&mut self, uri: &str) -> Result<PathBuf, String> {
        self.packages.seek(uri, self.folder).or_else(|why| {
            let path = self.packages.relocate(uri, self.folder).ok_or(why)?;
            let folder = path.parent().unwrap_or(&path).display().to_string();
            if !self.relocated.contains(&folder) {
                self.relocated.push(folder);
            }
            Ok(path)
        })
    }

    /// The placed shape of the `<collision>` or `<visual>` at `node`.
    pub(super) fn geometry(
        &mut self,
        xml: &Xml,
        node: Node,
        origin: &urdf_rs::Pose,
        geometry: &urdf_rs::Geometry,
    ) -> Result<Geometry, Error> {
        let place = child(node, "geometry").and_then(|inner| inner.first_element_child()).unwrap_or(node);
        let shape = match geometry {
            urdf_rs::Geometry::Box { size } => Shape::cuboid(size.0),
            urdf_rs::Geometry::Sphere { radius } => Shape::sphere(*radius),
            urdf_rs::Geometry::Cylinder { radius, length } => Shape::cylinder(*radius, *length),
            urdf_rs::Geometry::Capsule { radius, length } => Shape::capsule(*radius, *length),
            urdf_rs::Geometry::Mesh { filename, scale } => {
                let path = self.find(filename).map_err(|why| xml.fault(place, format!("mesh {why}")))?;
                self.meshes.get(path, scale.map_or([1.0; 3], |scale| scale.0)).map(Shape::mesh)
            }
        };
        let shape = shape.map_err(|error| xml.fault(place, error.to_string()))?;
        Ok(Geometry { origin: pose(xml, node, origin)?, shape })
    }
}
