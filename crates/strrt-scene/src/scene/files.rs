//! The files that a scene names, each loaded once.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use strrt_collision::{Mesh, Packages, RobotModel};

use crate::Plan;
use strrt_tasks::error::{Error, Printable, Result, Within};

pub(super) struct Files {
    folder: PathBuf,
    packages: Packages,
    models: HashMap<(PathBuf, Option<PathBuf>), RobotModel>,
    meshes: HashMap<(PathBuf, [u64; 3]), Mesh>,
    plans: HashMap<PathBuf, Plan>,
    /// Each file that was read, some of them more than once.
    pub read: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Files {
    pub fn new(folder: &Path, packages: Packages) -> Self {
        let (models, meshes) = (HashMap::new(), HashMap::new());
        Self {
            folder: folder.to_owned(),
            packages,
            models,
            meshes,
            plans: HashMap::new(),
            read: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn warn(&mut self, subject: impl std::fmt::Display, doubt: &str) {
        self.warnings.push(Printable(&format!("{subject}: {doubt}")).to_string());
    }

    pub fn doubt_angles(&mut self, subject: impl std::fmt::Display, rpy: Option<&[f64]>) {
        if let Some(doubt) = rpy.and_then(super::values::doubt_about_angles) {
            self.warn(subject, &doubt);
        }
    }

    /// The file that `name` stands for, which is about to be read.
    pub fn find(&mut self, name: &str) -> Result<PathBuf> {
        self.locate(name).inspect(|path| self.read.push(path.clone()))
    }

    /// Only a regular file will do: a pipe or a device could keep the reader waiting.
    fn locate(&self, name: &str) -> Result<PathBuf> {
        if name.contains("://") {
            return self
                .packages
                .find(name, &self.folder)
                .map_err(|error| Error::new(Error::from(error).why()));
        }
        let path = joined(&self.folder, name);
        match path.metadata() {
            Ok(found) if found.is_file() => Ok(path),
            Ok(_) => Err(Error::new(format!("{} is not a file", path.display()))),
            Err(error) => Err(Error::new(format!("{} cannot be read: {error}", path.display()))),
        }
    }

    pub fn model(&mut self, urdf: &str, srdf: Option<&str>) -> Result<RobotModel> {
        let urdf = self.find(urdf).within("urdf")?;
        let srdf = srdf.map(|name| self.find(name)).transpose().within("srdf")?;
        let key = (identity(&urdf), srdf.as_deref().map(identity));
        if let Some(model) = self.models.get(&key) {
            return Ok(model.clone());
        }
        let mut loader = RobotModel::loader(&urdf).packages(self.packages.clone());
        if let Some(srdf) = &srdf {
            loader = loader.srdf(srdf);
        }
        let model = loader.load()?;
        self.warnings.extend(model.warnings().iter().map(|doubt| Printable(doubt).to_string()));
        self.read.extend_from_slice(model.files());
        self.models.insert(key, model.clone());
        Ok(model)
    }

    pub fn plan(&mut self, path: &Path) -> Result<&Plan> {
        Ok(match self.plans.entry(identity(path)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(Plan::load(path)?),
        })
    }

    pub fn mesh(&mut self, file: &str, scale: [f64; 3]) -> Result<Mesh> {
        let path = self.find(file).within("file")?;
        let key = (identity(&path), scale.map(f64::to_bits));
        if let Some(mesh) = self.meshes.get(&key) {
            return Ok(mesh.clone());
        }
        let mesh = Mesh::load(&path, scale)?;
        self.meshes.insert(key, mesh.clone());
        Ok(mesh)
    }
}

/// `name` in `folder`, also where it was written with Windows' backslashes.
pub(super) fn joined(folder: &Path, name: &str) -> PathBuf {
    let path = folder.join(name);
    if name.contains('\\') && !path.exists() { folder.join(name.replace('\\', "/")) } else { path }
}

/// The same for every spelling of a path. A link to a file stays distinct from it, because the
/// paths inside a URDF count from where it was named.
fn identity(path: &Path) -> PathBuf {
    let folder = path.parent().and_then(|folder| Path::new(".").join(folder).canonicalize().ok());
    folder.zip(path.file_name()).map_or_else(|| path.to_owned(), |(folder, name)| folder.join(name))
}
