//! Scenes from files and text.

use std::path::Path;
use std::time::Instant;

use strrt_collision::Packages;
use strrt_tasks::error::Result;

use super::document::SceneDoc;
use super::files::Expand;
use super::loaded::Scene;
use super::recipe::Recipe;
use crate::read::Source;

/// Loads a [`Scene`] with settings that are not in its file.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SceneLoader {
    packages: Packages,
    expand: Option<Expand>,
}

impl Scene {
    /// Reads a JSON or YAML scene, and every file that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::loader().load(path)
    }

    /// Reads a JSON or YAML scene whose paths count from `folder`.
    pub fn parse(text: &str, folder: impl AsRef<Path>) -> Result<Self> {
        Self::loader().parse(text, folder)
    }

    /// For loading with more settings.
    pub fn loader() -> SceneLoader {
        SceneLoader::default()
    }
}

impl SceneLoader {
    /// Where to seek what `package://` URIs name, in the scene and in its robots. A package that is
    /// placed here overrides the scene's `package_paths`. Default: [`Packages::new`].
    pub fn packages(self, packages: Packages) -> Self {
        Self { packages, ..self }
    }

    /// What turns a `.xacro` file into XML, or says why it cannot. For the Python package; not part of the API.
    #[doc(hidden)]
    pub fn expand_xacro(self, expand: fn(&Path) -> std::result::Result<String, String>) -> Self {
        Self { expand: Some(expand), ..self }
    }

    /// As [`Scene::load`].
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Scene> {
        let (began, path) = (Instant::now(), path.as_ref());
        let mut scene = self.read(&Source::read(path)?, path.parent().unwrap_or(Path::new("")), began)?;
        scene.made.files.insert(0, path.to_owned());
        scene.path = Some(path.to_owned());
        Ok(scene)
    }

    /// As [`Scene::parse`].
    pub fn parse(&self, text: &str, folder: impl AsRef<Path>) -> Result<Scene> {
        let began = Instant::now();
        self.read(&Source::from_text(text)?, folder.as_ref(), began)
    }

    fn read(&self, source: &Source, folder: &Path, began: Instant) -> Result<Scene> {
        self.recipe(source.parse()?, folder).build(began).map_err(|error| source.blame(error))
    }

    pub(crate) fn recipe(&self, doc: SceneDoc, folder: &Path) -> Recipe {
        Recipe {
            doc,
            folder: folder.to_owned(),
            packages: self.packages.clone(),
            expand: self.expand,
            loaded: Default::default(),
            moment: None,
        }
    }
}
