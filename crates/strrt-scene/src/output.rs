use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use strrt_tasks::Error;

/// A file that is written whole or not at all. For the `strrt` command; not part of the API.
///
/// Make it before the work whose result it takes, so that a bad path is reported at once. A symbolic
/// link is followed, and a replaced file keeps its permissions. Devices and pipes, such as
/// `/dev/stdout`, are written directly.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("notes.txt");
/// let file = strrt_scene::OutputFile::new(&path)?;
/// assert!(!path.exists());
/// file.write("done\n")?;
/// # assert_eq!(std::fs::read_to_string(&path).unwrap(), "done\n");
/// # Ok::<(), strrt_scene::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct OutputFile {
    path: PathBuf,
    /// The regular file at the end of any links; `None` for a device or a pipe.
    target: Option<PathBuf>,
}

impl OutputFile {
    /// Checks that `path` can be written, and changes nothing.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let target = regular_target(path).map_err(|error| failure(path, &error))?;
        if let Some(target) = &target {
            temporary_beside(target).map_err(|error| failure(path, &error))?;
        }
        Ok(Self { path: path.to_owned(), target })
    }

    /// Whether writing would replace the file at `other`.
    pub fn replaces(&self, other: impl AsRef<Path>) -> bool {
        let own = self.target.as_ref().and_then(|target| target.canonicalize().ok());
        own.is_some() && own == other.as_ref().canonicalize().ok()
    }

    /// Replaces the file with `contents`. A pipe whose reader has left is not a failure.
    pub fn write(&self, contents: impl AsRef<[u8]>) -> Result<(), Error> {
        let contents = contents.as_ref();
        let written = match &self.target {
            Some(target) => replace(target, contents),
            None => {
                OpenOptions::new().append(true).open(&self.path).and_then(|mut to| to.write_all(contents))
            }
        };
        match written {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(failure(&self.path, &error)),
            _ => Ok(()),
        }
    }
}

fn failure(path: &Path, error: &io::Error) -> Error {
    Error::new(format!("cannot be written: {error}")).in_file(Some(path))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn regular_target(path: &Path) -> io::Result<Option<PathBuf>> {
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
        Ok(found) if !found.is_file() => return Ok(None),
        Ok(_) => drop(OpenOptions::new().append(true).open(path)?),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        Err(_) if path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator) => {
            return Err(io::Error::other("it is not the name of a file"));
        }
        Err(_) => {}
    }
    // The links end: `metadata` has refused a loop.
    let mut target = path.to_owned();
    loop {
        let folder = folder_of(&target).canonicalize().map_err(|error| match error.kind() {
            ErrorKind::NotFound => io::Error::other("its folder does not exist"),
            _ => error,
        })?;
        // An open descriptor, even of a regular file, is someone's stream and not ours to replace.
        if (folder.starts_with("/proc") || folder == Path::new("/dev/fd")) && target.exists() {
            return Ok(None);
        }
        match fs::read_link(&target) {
            Ok(next) => target = folder.join(next),
            Err(_) => return Ok(Some(target)),
        }
    }
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    // Opened here so that it gets the permissions of any new file, not those of a private one.
    tempfile::Builder::new()
        .prefix(".strrt-")
        .make_in(folder_of(target), |path| OpenOptions::new().write(true).create_new(true).open(path))
}

fn replace(target: &Path, contents: &[u8]) -> io::Result<()> {
    let mut temporary = temporary_beside(target)?;
    let file = temporary.as_file_mut();
    if let Ok(old) = fs::metadata(target) {
        file.set_permissions(old.permissions())?;
    }
    file.write_all(contents)?;
    file.sync_data()?;
    temporary.persist(target).map(drop).map_err(|failed| failed.error)
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn writes_through_a_link_keeps_permissions_and_leaves_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real"), folder.path().join("link"));
        fs::write(&real, "old").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real", &link).unwrap();
        let output = OutputFile::new(&link).unwrap();
        assert!(output.replaces(&real));
        assert_eq!(fs::read(&real).unwrap(), b"old");
        output.write("new").unwrap();
        assert_eq!(fs::read(&real).unwrap(), b"new");
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
        assert!(link.is_symlink());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn refuses_what_cannot_be_a_file() {
        let folder = tempfile::tempdir().unwrap();
        symlink("loop", folder.path().join("loop")).unwrap();
        for (name, why) in [("", "folder"), ("no/plan", "does not exist"), ("new/", "name"), ("loop", "link")]
        {
            let error = OutputFile::new(folder.path().join(name)).unwrap_err();
            assert!(error.why().contains(why), "{name}: {error}");
        }
    }
}
