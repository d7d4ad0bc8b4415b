//! The files that a scene names, each loaded once, also over all edits of the scene.

use std::any::{Any, TypeId};
use std::collections::{BTreeSet, HashMap};
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use strrt_collision::{Mesh, Packages, RobotModel};
use strrt_tasks::error::{Error, Printable, Result, Within};

/// What messages call a URDF that a scene holds as text.
const TEXT: &str = "<urdf>";

/// Turns a xacro file into XML, or says why it cannot.
pub(crate) type Expand = fn(&Path) -> std::result::Result<String, String>;

/// What was made of a scene's files.
#[derive(Clone, Default)]
pub(crate) struct Loaded {
    /// By the name that the scene gives it.
    found: HashMap<String, Found>,
    /// Each file that they, or the models, were made from.
    identities: BTreeSet<PathBuf>,
    /// By the kind of value, and all that it depends on.
    values: HashMap<(TypeId, String), Arc<dyn Any + Send + Sync>>,
}

#[derive(Clone)]
pub(crate) struct Found {
    pub path: PathBuf,
    /// The same for every spelling of the path.
    pub identity: PathBuf,
}

impl Loaded {
    fn file(&self, name: &str) -> Option<&Found> {
        self.found.get(name)
    }

    /// The names that the scene gives its files.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.found.keys().map(String::as_str)
    }

    /// Each file that was read, as an absolute path.
    pub fn identities(&self) -> impl Iterator<Item = &Path> {
        self.identities.iter().map(PathBuf::as_path)
    }
}

impl fmt::Debug for Loaded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.found.keys()).finish()
    }
}

pub(crate) struct Files<'a> {
    folder: &'a Path,
    packages: Packages,
    expand: Option<Expand>,
    earlier: &'a Loaded,
    /// Only what this scene uses, so that a long run of edits piles nothing up.
    pub loaded: Loaded,
    /// Each file that was read, some of them more than once.
    pub read: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl<'a> Files<'a> {
    pub fn new(folder: &'a Path, packages: Packages, expand: Option<Expand>, earlier: &'a Loaded) -> Self {
        Self {
            folder,
            packages,
            expand,
            earlier,
            loaded: Loaded::default(),
            read: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn warn(&mut self, subject: impl Display, doubt: &str) {
        self.warnings.push(Printable(&format!("{subject}: {doubt}")).to_string());
    }

    pub fn doubt_angles(&mut self, subject: impl Display, rpy: Option<&[f64]>) {
        if let Some(doubt) = rpy.and_then(super::values::doubt_about_angles) {
            self.warn(subject, &doubt);
        }
    }

    /// The file that `name` stands for, which is about to be read.
    pub fn find(&mut self, name: &str) -> Result<Found> {
        self.find_as(name, self.folder, name)
    }

    /// The same for a name that counts from another `folder` than the scene's.
    pub fn find_in(&mut self, folder: &Path, name: &str) -> Result<Found> {
        self.find_as(&format!("{name}\0{}", folder.display()), folder, name)
    }

    fn find_as(&mut self, key: &str, folder: &Path, name: &str) -> Result<Found> {
        let found = match self.loaded.file(key).or_else(|| self.earlier.file(key)) {
            Some(found) => found.clone(),
            None => locate(name, folder, &self.packages)?,
        };
        self.read.push(found.path.clone());
        self.loaded.identities.insert(found.identity.clone());
        self.loaded.found.insert(key.to_owned(), found.clone());
        Ok(found)
    }

    /// What `load` makes of a file, unless that is known. `variant` is all else that it depends on.
    pub fn once<T: Any + Send + Sync>(
        &mut self,
        file: &Found,
        variant: impl fmt::Debug,
        load: impl FnOnce(&Path) -> Result<T>,
    ) -> Result<Arc<T>> {
        self.remember((&file.identity, variant), || load(&file.path))
    }

    /// What `make` gives, unless that is known. `inputs` is all that it depends on.
    pub fn remember<T: Any + Send + Sync>(
        &mut self,
        inputs: impl fmt::Debug,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let key = (TypeId::of::<T>(), format!("{inputs:?}"));
        let known = self.loaded.values.get(&key).or_else(|| self.earlier.values.get(&key));
        let value = match known.and_then(|value| value.clone().downcast().ok()) {
            Some(value) => value,
            None => Arc::new(make()?),
        };
        self.loaded.values.insert(key, value.clone());
        Ok(value)
    }

    /// Each of the two is a file's name, or its text.
    pub fn model(&mut self, urdf: &str, srdf: Option<&str>) -> Result<RobotModel> {
        let mut find = |name: &str| match is_text(name) {
            true => Ok(Found { path: self.folder.join(TEXT), identity: name.into() }),
            false => self.find(name),
        };
        let (file, semantics) = (find(urdf).within("urdf")?, srdf.map(&mut find).transpose().within("srdf")?);
        let (packages, expand) = (self.packages.clone(), self.expand);
        let xml = |name: &str, path: &Path| match expand {
            _ if is_text(name) => Ok(Some(name.to_owned())),
            Some(expand) if path.extension().is_some_and(|end| end == "xacro") => {
                expand(path).map(Some).map_err(|why| Error::new(format!("{}: {why}", path.display())))
            }
            _ => Ok(None),
        };
        let known = self.once(&file, semantics.as_ref().map(|found| &found.identity), |path| {
            let mut loader = match xml(urdf, path)? {
                Some(text) => RobotModel::loader_from_str(&text).named(path),
                None => RobotModel::loader(path),
            };
            if let Some((name, Found { path, .. })) = srdf.zip(semantics.as_ref()) {
                loader = match xml(name, path)? {
                    Some(text) => loader.srdf_str(&text),
                    None => loader.srdf(path),
                };
            }
            let model = loader.packages(packages).load()?;
            Ok((Vec::from_iter(model.files().iter().map(|file| identity(file))), model))
        })?;
        let (identities, model) = &*known;
        self.warnings.extend(model.warnings().iter().map(|doubt| Printable(doubt).to_string()));
        self.read.extend_from_slice(model.files());
        self.loaded.identities.extend(identities.iter().cloned());
        Ok(model.clone())
    }

    pub fn mesh(&mut self, file: &str, scale: [f64; 3]) -> Result<Mesh> {
        let file = self.find(file).within("file")?;
        let mesh = self.once(&file, scale, |path| Ok(Mesh::load(path, scale)?))?;
        Ok(Mesh::clone(&mesh))
    }
}

/// Whether a `urdf` or an `srdf` is the XML itself, as in ROS's `robot_description`.
pub(crate) fn is_text(name: &str) -> bool {
    name.trim_start_matches('\u{FEFF}').trim_start().starts_with('<')
}

/// Only a regular file will do: a pipe or a device could keep the reader waiting.
fn locate(name: &str, folder: &Path, packages: &Packages) -> Result<Found> {
    let found = |path: PathBuf| Found { identity: identity(&path), path };
    if name.contains("://") {
        return packages.find(name, folder).map(found).map_err(|error| Error::new(Error::from(error).why()));
    }
    let path = joined(folder, name);
    match path.metadata() {
        Ok(about) if about.is_file() => Ok(found(path)),
        Ok(_) => Err(Error::new(format!("{} is not a file", path.display()))),
        Err(error) => Err(Error::new(format!("{} cannot be read: {error}", path.display()))),
    }
}

/// `name` in `folder`, also where it was written with Windows' backslashes.
pub(crate) fn joined(folder: &Path, name: &str) -> PathBuf {
    let path = folder.join(name);
    if name.contains('\\') && !path.exists() { folder.join(name.replace('\\', "/")) } else { path }
}

/// A link to a file stays distinct from it, because the paths inside a URDF count from where it was named.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let folder = path.parent().and_then(|folder| Path::new(".").join(folder).canonicalize().ok());
    folder.zip(path.file_name()).map_or_else(|| path.to_owned(), |(folder, name)| folder.join(name))
}
