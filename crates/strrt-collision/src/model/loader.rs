//! From files to a [`RobotModel`].

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::description::{ModelData, RobotModel, UrdfSource};
use super::semantics::Pairs;
use crate::files::urdf::{self, Shapes};
use crate::files::xml::{Warnings, Xml};
use crate::files::{fault, listed, read_description, srdf};
use crate::proof::always_touching;
use crate::{Error, Exemption, Packages};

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

/// Reads a [`RobotModel`] with an SRDF, or with help in finding its meshes.
///
/// ```
/// use strrt_collision::{Packages, RobotModel};
///
/// let urdf = r#"<robot name="post"><link name="foot"/></robot>"#;
/// let packages = Packages::new().place("my_cell", "../cell");
/// let model = RobotModel::loader_from_str(urdf).packages(packages).load()?;
/// assert_eq!(model.links()[0].name, "foot");
/// # Ok::<(), strrt_collision::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ModelLoader {
    urdf: Source,
    srdf: Option<Source>,
    packages: Packages,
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
        ModelLoader { urdf: Source::file(urdf.as_ref()), srdf: None, packages: Packages::new() }
    }

    /// Begins to read the text of a URDF, with options.
    pub fn loader_from_str(urdf: &str) -> ModelLoader {
        ModelLoader { urdf: Source::text("<urdf>", urdf), srdf: None, packages: Packages::new() }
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

    /// For the text of a URDF: the file that it stands for, which messages name and mesh paths count from.
    pub fn named(mut self, path: impl AsRef<Path>) -> Self {
        if self.urdf.text.is_some() {
            self.urdf.path = path.as_ref().to_owned();
        }
        self
    }

    /// Where to seek the meshes. Default: [`Packages::new`].
    pub fn packages(self, packages: Packages) -> Self {
        Self { packages, ..self }
    }

    /// Reads the files. Visual meshes are not opened.
    ///
    /// Pairs of links that touch in each of a thousand configurations may be exempt from self-collision:
    /// see [`Exemption`]. They are named in [`RobotModel::warnings`].
    pub fn load(self) -> Result<RobotModel, Error> {
        let (mut files, mut warnings) = (Vec::new(), Warnings::default());
        let mut shapes = Shapes::new(&self.packages, &self.urdf.path);
        let text = self.urdf.read(&mut files)?;
        let urdf =
            Xml::read(&self.urdf.path, &text, "robot", |xml| urdf::read(xml, &mut shapes, &mut warnings))?;
        let mut semantics = None;
        if let Some(source) = &self.srdf {
            let text = source.read(&mut files)?;
            let read = |xml: &Xml| srdf::read(xml, &urdf.links, &mut warnings);
            semantics = Some(Xml::read(&source.path, &text, "robot", read)?);
        }
        files.append(&mut shapes.meshes.files);
        let mut model = RobotModel(Arc::new(ModelData {
            name: urdf.name,
            links: urdf.links,
            file_order: urdf.file_order,
            srdf: semantics,
            touching: Pairs::default(),
            source: UrdfSource { path: self.urdf.path, text, packages: self.packages },
            skins: Default::default(),
            files,
            warnings: warnings.into_lines(),
        }));
        let touching = always_touching(&model);
        let notes = Vec::from_iter(notes(&model, &touching));
        if let Some(data) = Arc::get_mut(&mut model.0) {
            data.warnings.extend(notes.iter().map(|note| fault(&data.source.path, None, note).to_string()));
            data.touching = touching;
        }
        Ok(model)
    }
}

/// Names the pairs that no file exempts, and that are skipped all the same.
fn notes(model: &RobotModel, touching: &Pairs) -> impl Iterator<Item = String> {
    let kinds = [
        (Exemption::AlwaysTouching, "there is no SRDF, so links that always touch"),
        (Exemption::ByDesign, "links that overlap by design, with several joints between them,"),
    ];
    kinds.into_iter().filter_map(|(kind, subject)| {
        let name = |link: usize| &model.links()[link].name;
        let pairs = touching.iter().filter(|&(a, b)| model.exemption_if_touching(a, b) == Some(kind));
        let named = listed(pairs.map(|(a, b)| format!("`{}` and `{}`", name(a), name(b))), "; ")?;
        Some(format!("{subject} are not tested against each other: {named}"))
    })
}
