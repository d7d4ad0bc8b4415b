//! Where the files that a URDF or a scene names are sought.

use std::collections::{HashMap, VecDeque};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{env, fs};

use crate::Error;

/// How many folders are opened in looking for packages nested under the search paths.
const MAX_CRAWLED: usize = 5000;
/// A path with more parts is not sought elsewhere.
const MAX_DEPTH: usize = 64;

/// Where `package://` URIs lead.
///
/// A package that is not [placed](Packages::place) is sought in the [search paths](Packages::search_path),
/// on `ROS_PACKAGE_PATH` and `AMENT_PREFIX_PATH`, and in the folders above the file that names it.
///
/// ```
/// let packages = strrt_collision::Packages::new().place("my_crate", env!("CARGO_MANIFEST_DIR"));
/// assert!(packages.find("package://my_crate/Cargo.toml", ".")?.is_file());
/// # Ok::<(), strrt_collision::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Packages {
    placed: HashMap<String, PathBuf>,
    search_paths: Vec<PathBuf>,
    from_environment: Vec<PathBuf>,
    /// Packages at any depth under both lists; filled when first needed.
    nested: Arc<OnceLock<HashMap<String, PathBuf>>>,
}

impl Default for Packages {
    fn default() -> Self {
        Self::new()
    }
}

impl Packages {
    /// Knows only the folders that the environment names now.
    pub fn new() -> Self {
        Self::with_environment(|name| env::var_os(name))
    }

    pub(crate) fn with_environment(variable: impl Fn(&str) -> Option<OsString>) -> Self {
        let folders = |name| {
            let list = variable(name).unwrap_or_default();
            env::split_paths(&list).filter(|path| !path.as_os_str().is_empty()).collect::<Vec<_>>()
        };
        let mut from_environment = folders("ROS_PACKAGE_PATH");
        from_environment.extend(folders("AMENT_PREFIX_PATH").iter().map(|prefix| prefix.join("share")));
        Self { placed: HashMap::new(), search_paths: Vec::new(), from_environment, nested: Arc::default() }
    }

    /// Takes `package://name/` to mean `folder`, and seeks that package nowhere else. The first folder
    /// given for a name holds.
    pub fn place(mut self, name: impl Into<String>, folder: impl Into<PathBuf>) -> Self {
        self.placed.entry(name.into()).or_insert(folder.into());
        self
    }

    /// Seeks packages in `folder`, before those of the environment.
    pub fn search_path(mut self, folder: impl Into<PathBuf>) -> Self {
        self.search_paths.push(folder.into());
        Self { nested: Arc::default(), ..self }
    }

    /// The regular file that a path, a `file://` URI or a `package://` URI means when it is written in
    /// a file in `folder`. An error lists where it was sought.
    pub fn find(&self, uri: &str, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
        self.seek(uri, folder.as_ref()).map_err(|why| Error::value("uri", why))
    }

    pub(crate) fn seek(&self, uri: &str, folder: &Path) -> Result<PathBuf, String> {
        let uri = uri.trim();
        let mut sought = Vec::new();
        let mut advice = String::new();
        let found = match uri.split_once("://") {
            Some(("package" | "model", rest)) => {
                let rest = rest.trim_start_matches('/');
                let (package, inner) = rest.split_once(['/', '\\']).unwrap_or((rest, ""));
                advice = format!(
                    "\nsay where the package `{package}` is (a scene's `package_paths`, or --package), \
                     or add the folder that holds it to ROS_PACKAGE_PATH"
                );
                self.in_package(folder, package, inner.trim_start_matches('/'), &mut sought)
            }
            Some(("file", rest)) => {
                let rest =
                    rest.strip_prefix("localhost").filter(|path| path.starts_with('/')).unwrap_or(rest);
                // The slash before a drive letter is no part of the path.
                let drive = cfg!(windows) && rest.starts_with('/') && rest.get(2..3) == Some(":");
                look(folder, &rest[usize::from(drive)..], &mut sought)
            }
            Some((scheme, _)) => {
                return Err(format!("`{uri}`: {scheme}:// is not read; use package://, file:// or a path"));
            }
            None => look(folder, uri, &mut sought),
        };
        found.ok_or_else(|| {
            if advice.is_empty()
                && let Some((package, _)) = uri.rsplit_once("/share/").and_then(|(_, rest)| rest.split_once('/'))
            {
                advice = format!("\nif that is another computer's path, write `package://{package}/…`, or say where that package is");
            }
            let places: String = sought.iter().map(|path| format!("\n  {}", path.display())).collect();
            format!("`{uri}` was not found; it was sought at{places}{advice}")
        })
    }

    /// The file that an absolute path from another computer stands for. Expanding a xacro file turns
    /// `$(find NAME)` into such a path, so one of its folders is a package's.
    pub(crate) fn relocate(&self, uri: &str, folder: &Path) -> Option<PathBuf> {
        let path = uri.trim().strip_prefix("file://").unwrap_or(uri.trim());
        let parts = Vec::from_iter(path.split(['/', '\\']));
        let is_absolute = parts[0].is_empty() || parts[0] == "localhost" || parts[0].ends_with(':');
        if !is_absolute || path.contains("://") || parts.len() > MAX_DEPTH {
            return None;
        }
        let folders = || (1..parts.len() - 1).filter(|&i| !["", ".", ".."].contains(&parts[i]));
        let within = |i: usize| self.in_package(folder, parts[i], &parts[i + 1..].join("/"), &mut Vec::new());
        // Where the package is known, a file of the same name in another one must not be taken.
        let mut known =
            folders().filter(|&i| self.placed.contains_key(parts[i]) || parts[i - 1] == "share").peekable();
        match known.peek() {
            Some(_) => known.find_map(within),
            None => folders().find_map(within),
        }
    }

    fn in_package(
        &self,
        folder: &Path,
        package: &str,
        inner: &str,
        sought: &mut Vec<PathBuf>,
    ) -> Option<PathBuf> {
        // To fall back from a package that the user placed would read a file that they did not mean.
        if let Some(folder) = self.placed.get(package) {
            return look(folder, inner, sought);
        }
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
        let roots = || self.search_paths.iter().chain(&self.from_environment);
        let places = || roots().map(PathBuf::as_path).chain(folder.ancestors());
        let by_folder_name = places().find_map(|place| {
            let itself = place.ends_with(package).then(|| look(place, inner, sought)).flatten();
            itself.or_else(|| look(&place.join(package), inner, sought))
        });
        by_folder_name
            .or_else(|| {
                let renamed =
                    folder.ancestors().find(|place| package_name(place).as_deref() == Some(package));
                look(renamed?, inner, sought)
            })
            .or_else(|| {
                look(
                    self.nested.get_or_init(|| crawl(roots().cloned().collect())).get(package)?,
                    inner,
                    sought,
                )
            })
    }
}

/// Tries `name` under `folder` as it is written, then with `%20` escapes and backslashes undone.
fn look(folder: &Path, name: &str, sought: &mut Vec<PathBuf>) -> Option<PathBuf> {
    [folder.join(name), folder.join(unescape(name).replace('\\', "/"))].into_iter().find(|path| {
        let new = !sought.contains(path);
        sought.extend(new.then(|| path.clone()));
        new && path.is_file()
    })
}

pub(super) fn unescape(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        let byte = part.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(part.bytes().skip(if byte.is_some() { 2 } else { 0 }));
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The name in a folder's `package.xml`, which need not be the folder's own.
fn package_name(folder: &Path) -> Option<String> {
    let path = folder.join("package.xml");
    let text = super::read_description(&path).ok()?;
    let name = super::xml::Xml::read(&path, &text, "package", |xml| {
        Ok(super::xml::child(xml.root(), "name").and_then(|name| Some(name.text()?.trim().to_owned())))
    });
    name.ok()?
}

/// The packages at any depth under some folders, as in a source workspace; the shallowest of a name wins.
fn crawl(mut queue: VecDeque<PathBuf>) -> HashMap<String, PathBuf> {
    let mut packages = HashMap::new();
    for _ in 0..MAX_CRAWLED {
        let Some(folder) = queue.pop_front() else { break };
        if let Some(name) = package_name(&folder) {
            packages.entry(name).or_insert(folder);
        } else if let Ok(entries) = fs::read_dir(&folder) {
            let shown =
                entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
            let mut inner: Vec<_> = shown.map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
            inner.sort();
            queue.extend(inner);
        }
    }
    packages
}
