//! The robot files that travel with a generated scene.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use strrt_scene::OutputFile;
use strrt_tasks::error::{Error, Result};

/// Each file's path from the scene's folder, and its contents.
pub(super) type Bundle = &'static [(&'static str, &'static [u8])];

macro_rules! bundle {
    ($($path:literal),+ $(,)?) => {
        &[$((concat!("robots/", $path), include_bytes!(concat!("../../", env!("STRRT_ROBOTS"), "/", $path)))),+]
    };
}

pub(super) const CART: Bundle = bundle!["cart/cart.urdf"];

pub(super) const ROVER: Bundle = bundle!["rover/rover.urdf"];

pub(super) const PANDA: Bundle = bundle![
    "panda/LICENSE",
    "panda/README.md",
    "panda/meshes/hand.stl",
    "panda/meshes/link0.stl",
    "panda/meshes/link1.stl",
    "panda/meshes/link2.stl",
    "panda/meshes/link3.stl",
    "panda/meshes/link4.stl",
    "panda/meshes/link5.stl",
    "panda/meshes/link6.stl",
    "panda/meshes/link7.stl",
    "panda/panda.srdf",
    "panda/panda.urdf",
];

/// Writes the files that `folder` lacks. If it has one with other contents, nothing is written.
pub(super) fn unpack(bundle: Bundle, folder: &Path) -> Result<()> {
    let mut missing = Vec::new();
    for (name, contents) in bundle {
        let path = folder.join(name);
        // Only a regular file is read: a pipe would keep the reader waiting.
        let same = path.metadata().and_then(|found| Ok(found.is_file() && fs::read(&path)? == *contents));
        let why = match same {
            Ok(true) => continue,
            Err(error) if error.kind() == ErrorKind::NotFound => {
                missing.push((path, contents));
                continue;
            }
            Ok(false) => "is not the robot file that the scene needs, and would be lost; \
                          move it, or write the scene to another folder"
                .to_owned(),
            Err(error) => format!("cannot be read: {error}"),
        };
        return Err(Error::new(why).in_file(Some(&path)));
    }
    for (path, contents) in missing {
        let folder = path.parent().unwrap_or(folder);
        fs::create_dir_all(folder)
            .map_err(|error| Error::new(format!("cannot be made: {error}")).in_file(Some(folder)))?;
        OutputFile::new(&path)?.write(contents)?;
    }
    Ok(())
}
