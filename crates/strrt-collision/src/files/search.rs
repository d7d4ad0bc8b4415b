//! Where the meshes that a URDF names are sought.

use std::collections::{HashMap, VecDeque};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// How many folders are opened in looking for packages nested under the search paths.
const MAX_CRAWLED: usize = 5000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Search {
    /// The folder of the URDF.
    pub folder: PathBuf,
    pub packages: HashMap<String, PathBuf>,
    /// Folders that hold packages, in the order in which they are tried.
    pub roots: Vec<PathBuf>,
    /// Packages at any depth under `roots`; filled when first needed.
    nested: Option<HashMap<String, PathBuf>>,
}

impl Search {
    /// Adds the roots that ROS 1 and ROS 2 name in the environment.
    pub fn add_environment(&mut self, variable: impl Fn(&str) -> Option<OsString>) {
        let folders = |name| {
            let list = variable(name).unwrap_or_default();
            env::split_paths(&list).filter(|path| !path.as_os_str().is_empty()).collect::<Vec<_>>()
        };
        self.roots.extend(folders("ROS_PACKAGE_PATH"));
        self.roots.extend(folders("AMENT_PREFIX_PATH").iter().map(|prefix| prefix.join("share")));
    }

    /// The file that `uri` means, or a message that lists where it was sought.
    pub fn find(&mut self, uri: &str) -> Result<PathBuf, String> {
        let uri = uri.trim();
        let mut sought = Vec::new();
        let mut advice = String::new();
        let found = match uri.split_once("://") {
            Some(("package" | "model", rest)) => {
                let rest = rest.trim_start_matches('/');
                let (package, inner) = rest.split_once(['/', '\\']).unwrap_or((rest, ""));
                advice = format!(
                    "\nsay where the package `{package}` is, or add the folder that holds it to ROS_PACKAGE_PATH"
                );
                self.in_package(package, inner.trim_start_matches('/'), &mut sought)
            }
            Some(("file", rest)) => {
                let rest =
                    rest.strip_prefix("localhost").filter(|path| path.starts_with('/')).unwrap_or(rest);
                // The slash before a drive letter is no part of the path.
                let drive = cfg!(windows) && rest.starts_with('/') && rest.get(2..3) == Some(":");
                look(&self.folder, &rest[usize::from(drive)..], &mut sought)
            }
            Some((scheme, _)) => {
                return Err(format!(
                    "mesh `{uri}`: {scheme}:// is not read; use package://, file:// or a path"
                ));
            }
            None => look(&self.folder, uri, &mut sought),
        };
        found.ok_or_else(|| {
            let places: String = sought.iter().map(|path| format!("\n  {}", path.display())).collect();
            format!("mesh `{uri}` was not found; it was sought at{places}{advice}")
        })
    }

    fn in_package(&mut self, package: &str, inner: &str, sought: &mut Vec<PathBuf>) -> Option<PathBuf> {
        // To fall back from a package that the user placed would read a mesh that they did not mean.
        if let Some(folder) = self.packages.get(package) {
            return look(folder, inner, sought);
        }
        let folder = if self.folder.as_os_str().is_empty() { Path::new(".") } else { &self.folder };
        let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
        let places = || self.roots.iter().map(PathBuf::as_path).chain(folder.ancestors());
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
                look(self.nested.get_or_insert_with(|| crawl(&self.roots)).get(package)?, inner, sought)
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

/// The packages at any depth under `roots`, as in a source workspace; the shallowest of a name wins.
fn crawl(roots: &[PathBuf]) -> HashMap<String, PathBuf> {
    let mut packages = HashMap::new();
    let mut queue: VecDeque<_> = roots.iter().cloned().collect();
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
