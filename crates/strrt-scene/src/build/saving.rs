//! A scene as a file.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use strrt_tasks::error::{Error, Result};

use super::paths;
use crate::json;
use crate::output::OutputFile;
use crate::scene::files::{identity, is_text, joined};
use crate::scene::{Recipe, Scene};

impl Scene {
    /// The text of a scene file, in which paths count from [`Scene::folder`]. Every number reads back exactly.
    pub fn to_json(&self) -> String {
        json::to_string(&self.recipe().doc)
    }

    /// The folder from which the scene's paths count.
    pub fn folder(&self) -> &Path {
        &self.recipe().folder
    }

    /// Writes the scene file, whole or not at all. It is JSON, which is YAML too, and keeps no comments.
    ///
    /// Relative paths are rewritten to count from the new file. Packages that were given to a
    /// [`SceneLoader`](crate::SceneLoader) are no part of the scene, and must be given again.
    ///
    /// It fails rather than replace a file that the scene names, or write one that would not find the same files.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let refuse = |why: &str| Err(Error::new(why).in_file(Some(path)));
        let output = OutputFile::new(path)?;
        if self.recipe().loaded.identities().any(|named| output.replaces(named)) {
            return refuse("is a file that this scene names, and would be lost");
        }
        if let Some(gone) = self.recipe().loaded.identities().find(|named| !named.exists()) {
            return refuse(&format!("would name {}, which no longer exists", gone.display()));
        }
        let folder = resolved(path.parent().unwrap_or(Path::new("")));
        let mut doc = self.recipe().doc.clone();
        if folder != resolved(self.folder()) {
            doc.schema = None;
            for name in paths::of(&mut doc).filter(|name| Path::new(name).is_relative()) {
                let target = identity(&joined(self.folder(), name));
                let from_here = pathdiff::diff_paths(&target, &folder).unwrap_or(target);
                *name = from_here.to_string_lossy().replace(MAIN_SEPARATOR, "/");
            }
            let moved = Recipe { doc, folder, loaded: Default::default(), ..self.recipe().clone() };
            if !self.finds_the_same_files(&moved) {
                return refuse(
                    "from this folder, a package or a mesh of a URDF's text would not be found as it is now; \
                     name the package in `package_paths`, or the mesh by its full path",
                );
            }
            doc = moved.doc;
        }
        output.write(json::to_string(&doc))
    }

    /// Packages and the meshes of a URDF's text are sought from the scene's folder, and no path says where.
    fn finds_the_same_files(&self, moved: &Recipe) -> bool {
        let is_sought = |name: &str| name.starts_with("package://") || is_text(name);
        let descriptions = moved.doc.robots.iter().filter_map(|robot| robot.urdf.as_deref());
        if !self.recipe().loaded.names().chain(descriptions).any(is_sought) {
            return true;
        }
        let files = |scene: &Scene| Vec::from_iter(scene.recipe().loaded.identities().map(resolved));
        moved.clone().build(std::time::Instant::now()).is_ok_and(|scene| files(&scene) == files(self))
    }
}

fn resolved(path: &Path) -> PathBuf {
    Path::new(".").join(path).canonicalize().unwrap_or_else(|_| path.to_owned())
}
