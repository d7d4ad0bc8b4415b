//! The arguments by which a command names its scene.

use std::path::{Path, PathBuf};

use strrt::Scene;

use crate::{Result, console};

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
    packages: Vec<(String, PathBuf)>,
    /// A folder in which to seek the packages that a URDF names; may be repeated
    #[arg(long = "package-path", value_name = "FOLDER")]
    search_paths: Vec<PathBuf>,
}

impl SceneArgs {
    /// Loads the scene and prints its warnings.
    pub fn load(&self) -> Result<Scene> {
        self.packages.load(&self.scene)
    }
}

impl PackageArgs {
    /// Loads a scene with these packages, and prints its warnings.
    pub fn load(&self, path: &Path) -> Result<Scene> {
        let loader =
            self.packages.iter().fold(Scene::loader(), |loader, (name, folder)| loader.package(name, folder));
        let loader = self.search_paths.iter().fold(loader, |loader, folder| loader.search_path(folder));
        let scene = loader.load(path)?;
        scene.warnings().iter().for_each(|warning| console::say(format_args!("warning: {warning}")));
        Ok(scene)
    }
}

pub fn package(text: &str) -> std::result::Result<(String, PathBuf), &'static str> {
    match text.split_once('=') {
        Some((name, folder)) if !name.is_empty() && !folder.is_empty() => Ok((name.into(), folder.into())),
        _ => Err("expected NAME=FOLDER"),
    }
}
