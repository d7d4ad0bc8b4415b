//! From files to a [`RobotModel`].

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{ModelData, RobotModel};
use crate::Error;
use crate::files::search::Search;
use crate::files::urdf::{self, Shapes};
use crate::files::xml::{Warnings, Xml};
use crate::files::{read_description, srdf};

/// A URDF or SRDF: a file, or text that stands for one.
#[derive(Clone, Debug)]
struct Source {
    path: PathBuf,
    text: Option<Arc<str>>,
}

impl Source {
    fn file(path: &Path) -> Self {
        Self { path: path.to_owned(), text: None }
    }

    fn text(label: &str, text: &str) -> Self {
        Self { path: label.into(), text: Some(text.trim_start_matches('\u{FEFF}').into()) }
    }

    fn read(&self, files: &mut Vec<PathBuf>) -> Result<Arc<str>, Error> {
        if let Some(text) = &self.text {
            return Ok(text.clone());
        }
        files.push(self.path.clone());
        read_description(&self.path).map(Arc::from)
    }
}

/// What a model keeps so that it can read its visuals later.
pub(crate) struct UrdfSource {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub search: Search,
}

impl fmt::Debug for UrdfSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}

/// Reads a [`RobotModel`] with an SRDF, or with help in finding its meshes.
///
/// ```
/// use strrt_collision::RobotModel;
///
/// let urdf = r#"<robot name="post"><link name="foot"/></robot>"#;
/// let model = RobotModel::loader_from_str(urdf).package("my_cell", "../cell").load()?;
/// assert_eq!(model.links()[0].name, "foot");
/// # Ok::<(), strrt_collision::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ModelLoader {
    urdf: Source,
    srdf: Option<Source>,
    search: Search,
}

impl RobotModel {
    /// Reads a URDF file and its collision meshes.
    pub fn load(urdf: impl AsRef<Path>) -> Result<Self, Error> {
        Self::loader(urdf).load()
    }

    /// Reads the text of a URDF. Relative mesh paths start from the current folder.
    pub fn from_urdf_str(urdf: &str) -> Result<Self, Error> {
        Self::loader_from_str(urdf).load()
    }

    /// Begins to read a URDF file, with options.
    pub fn loader(urdf: impl AsRef<Path>) -> ModelLoader {
        ModelLoader { urdf: Source::file(urdf.as_ref()), srdf: None, search: Search::default() }
    }

    /// Begins to read the text of a URDF, with options.
    pub fn loader_from_str(urdf: &str) -> ModelLoader {
        ModelLoader { urdf: Source::text("<urdf>", urdf), srdf: None, search: Search::default() }
    }
}

impl ModelLoader {
    /// Also reads this SRDF file.
    pub fn srdf(mut self, path: impl AsRef<Path>) -> Self {
        self.srdf = Some(Source::file(path.as_ref()));
        self
    }

    /// Also reads this text of an SRDF.
    pub fn srdf_str(mut self, srdf: &str) -> Self {
        self.srdf = Some(Source::text("<srdf>", srdf));
        self
    }

    /// Takes `package://name/` to mean `folder`, and seeks that package nowhere else.
    pub fn package(mut self, name: impl Into<String>, folder: impl AsRef<Path>) -> Self {
        self.search.packages.insert(name.into(), folder.as_ref().to_owned());
        self
    }

    /// Seeks packages in `folder`, before `ROS_PACKAGE_PATH`, `AMENT_PREFIX_PATH` and the folders
    /// above the URDF.
    pub fn search_path(mut self, folder: impl AsRef<Path>) -> Self {
        self.search.roots.push(folder.as_ref().to_owned());
        self
    }

    /// Reads the files. Visual meshes are not opened.
    pub fn load(mut self) -> Result<RobotModel, Error> {
        self.search.folder = self.urdf.path.parent().unwrap_or(Path::new("")).to_owned();
        self.search.add_environment(|name| std::env::var_os(name));
        let (mut files, mut warnings) = (Vec::new(), Warnings::default());
        let mut shapes = Shapes::new(self.search);
        let text = self.urdf.read(&mut files)?;
        let urdf =
            Xml::read(&self.urdf.path, &text, "robot", |xml| urdf::read(xml, &mut shapes, &mut warnings))?;
        let (mut disabled, mut names) = (Vec::new(), None);
        if let Some(source) = &self.srdf {
            let text = source.read(&mut files)?;
            (disabled, names) = Xml::read(&source.path, &text, "robot", |xml| {
                let mut reader = srdf::Reader::new(xml, &urdf.links, &mut warnings)?;
                Ok((reader.disabled()?, Some(reader.names()?)))
            })?;
        }
        files.append(&mut shapes.meshes.files);
        Ok(RobotModel(Arc::new(ModelData {
            name: urdf.name,
            links: urdf.links,
            file_order: urdf.file_order,
            disabled,
            names,
            source: UrdfSource { path: self.urdf.path, text, search: shapes.search },
            skins: Default::default(),
            files,
            warnings: warnings.into_lines(),
        })))
    }
}
