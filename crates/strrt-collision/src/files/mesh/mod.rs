//! Mesh files.

mod collada;
mod obj;
mod soup;
mod stl;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use soup::{MAX_TRIANGLES, Soup};

use super::fault;
use crate::{Error, Mesh};

/// The largest mesh file, in mebibytes.
const MAX_MIB: u64 = 512;

impl Mesh {
    /// Reads an STL, OBJ or COLLADA file, known by its extension, and multiplies each coordinate by
    /// that axis's `scale`. A negative scale mirrors the mesh.
    pub fn load(path: impl AsRef<Path>, scale: [f64; 3]) -> Result<Self, Error> {
        check_scale(scale)?;
        Soup::read(path.as_ref())?.scaled(path.as_ref(), scale)
    }
}

fn check_scale(scale: [f64; 3]) -> Result<(), Error> {
    if scale.iter().all(|factor| factor.is_finite() && *factor != 0.0) {
        Ok(())
    } else {
        Err(Error::value("scale", format!("{scale:?} has a factor that is zero or not finite")))
    }
}

impl Soup {
    fn read(path: &Path) -> Result<Self, Error> {
        let read = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("stl") => stl::read,
            Some("obj") => obj::read,
            Some("dae") => collada::read,
            _ => return Err(fault(path, None, "is no .stl, .obj or .dae file; convert it to one of these")),
        };
        let bytes = super::read(path, MAX_MIB)?;
        if bytes.starts_with(b"version https://git-lfs") {
            return Err(fault(path, None, "is a Git LFS pointer; fetch the mesh with `git lfs pull`"));
        }
        read(path, &bytes)
    }

    fn scaled(&self, path: &Path, scale: [f64; 3]) -> Result<Mesh, Error> {
        let vertices: Vec<_> = self.vertices.iter().map(|v| [0, 1, 2].map(|i| v[i] * scale[i])).collect();
        // A mirror turns faces inside out unless their corners are reordered.
        let mirrored = scale.iter().filter(|factor| **factor < 0.0).count() % 2 == 1;
        let triangles: Vec<_> =
            self.triangles.iter().map(|&[a, b, c]| if mirrored { [a, c, b] } else { [a, b, c] }).collect();
        Mesh::new(&vertices, &triangles).map_err(|error| match error {
            Error::Value { why, .. } => fault(path, None, why),
            other => other,
        })
    }
}

/// The meshes of one model: each file is read once, and each scale of it is one shared [`Mesh`].
#[derive(Default)]
pub(crate) struct Meshes {
    soups: HashMap<PathBuf, Soup>,
    scaled: HashMap<(PathBuf, [u64; 3]), Mesh>,
    triangles: usize,
    /// The files read, in order.
    pub files: Vec<PathBuf>,
}

impl Meshes {
    pub fn get(&mut self, path: PathBuf, scale: [f64; 3]) -> Result<Mesh, Error> {
        check_scale(scale)?;
        let slot = match self.scaled.entry((path.clone(), scale.map(f64::to_bits))) {
            Entry::Occupied(known) => return Ok(known.get().clone()),
            Entry::Vacant(slot) => slot,
        };
        let soup = match self.soups.entry(path.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                let soup = Soup::read(&path)?;
                self.files.push(path.clone());
                slot.insert(soup)
            }
        };
        self.triangles += soup.triangles.len();
        if self.triangles > MAX_TRIANGLES {
            return Err(fault(
                &path,
                None,
                format!("takes the robot past the limit of {MAX_TRIANGLES} triangles"),
            ));
        }
        Ok(slot.insert(soup.scaled(&path, scale)?).clone())
    }
}
