//! The arguments by which a command names its scene.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use strrt::{Packages, Scene};

use crate::answer::Result;
use crate::console;

#[derive(clap::Args)]
pub struct SceneArgs {
    /// The scene, as JSON or YAML
    pub scene: PathBuf,
    #[command(flatten)]
    packages: PackageArgs,
}

#[derive(clap::Args)]
pub struct PackageArgs {
    /// The folder of a package that package:// URIs name; may be repeated
    #[arg(long = "package", value_name = "NAME=FOLDER", value_parser = package)]
    pub placed: Vec<(String, PathBuf)>,
    /// A folder in which to seek packages, as on ROS_PACKAGE_PATH; may be repeated
    #[arg(long = "package-path", value_name = "FOLDER")]
    pub search_paths: Vec<PathBuf>,
}

impl SceneArgs {
    /// Loads the scene and prints its warnings.
    pub fn load(&self) -> Result<Scene> {
        self.packages.load(&self.scene)
    }
}

impl PackageArgs {
    pub fn packages(&self) -> Result<Packages> {
        let mut seen = HashSet::new();
        if let Some((name, _)) = self.placed.iter().find(|(name, _)| !seen.insert(name)) {
            return Err(format!("--package: `{name}` is given twice").into());
        }
        let placed = self.placed.iter().fold(Packages::new(), |all, (name, folder)| all.place(name, folder));
        Ok(self.search_paths.iter().fold(placed, Packages::search_path))
    }

    /// Loads a scene with these packages, and prints its warnings.
    pub fn load(&self, path: &Path) -> Result<Scene> {
        let scene = Scene::loader().packages(self.packages()?).load(path)?;
        scene.warnings().iter().for_each(console::warn);
        Ok(scene)
    }
}

fn package(text: &str) -> std::result::Result<(String, PathBuf), &'static str> {
    match text.split_once('=') {
        Some((name, folder)) if !name.is_empty() && !folder.is_empty() => Ok((name.into(), folder.into())),
        _ => Err("expected NAME=FOLDER"),
    }
}
