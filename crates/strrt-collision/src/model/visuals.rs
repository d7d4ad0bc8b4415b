//! How a robot looks, read only when asked for.

use std::path::PathBuf;

use crate::files::urdf::{Shapes, visual};
use crate::files::xml::{Warnings, Xml};
use crate::{RobotModel, Visual};

/// The visual geometry of a [`RobotModel`], which plays no part in collisions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Visuals {
    /// The visuals of each of [`RobotModel::links`].
    pub links: Vec<Vec<Visual>>,
    /// The mesh files that were read.
    pub files: Vec<PathBuf>,
    /// Why visuals were left out, such as a mesh that was not found.
    pub warnings: Vec<String>,
}

impl RobotModel {
    /// Reads the URDF's visual geometry and its meshes. What cannot be read is left out, with a warning.
    ///
    /// ```
    /// let model = strrt_collision::RobotModel::from_urdf_str(
    ///     r#"<robot name="ball"><link name="body"><visual>
    ///          <geometry><sphere radius="0.1"/></geometry>
    ///          <material name="red"><color rgba="1 0 0 1"/></material>
    ///        </visual></link></robot>"#,
    /// )?;
    /// assert_eq!(model.load_visuals().links[0][0].color, Some([1.0, 0.0, 0.0, 1.0]));
    /// # Ok::<(), strrt_collision::Error>(())
    /// ```
    pub fn load_visuals(&self) -> Visuals {
        let source = &self.0.source;
        let (mut shapes, mut warnings) = (Shapes::new(&source.packages, &source.path), Warnings::default());
        let read = |xml: &Xml| Ok(visual::read(xml, self.links(), &mut shapes, &mut warnings));
        let links = Xml::read(&source.path, &source.text, "robot", read).unwrap_or_else(|error| {
            warnings.add(|| error);
            vec![Vec::new(); self.links().len()]
        });
        Visuals { links, files: shapes.meshes.files, warnings: warnings.into_lines() }
    }
}
