//! MoveIt's `.scene` file: objects that are made of placed shapes. It has two forms, and only in the
//! newer has an object a pose and subframes of its own.

use std::collections::HashSet;
use std::f64::consts::{PI, TAU};
use std::path::Path;
use std::str::{FromStr, SplitAsciiWhitespace};

use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};
use strrt_collision::{Mesh, Shape};
use strrt_tasks::error::{Error, Result, unknown};
use strrt_tasks::values::require_name;

use super::text::read_text;

/// The side of the square that stands for a plane, in metres.
const PLANE_SIDE: f64 = 200.0;
/// The faces of the pyramid around a cone, which is then 0.1% wider.
const CONE_FACES: u32 = 72;

/// One shape of an object. It has the object's name, with an index if there are several.
#[derive(Debug)]
pub(crate) struct Piece {
    pub name: String,
    pub shape: Shape,
    pub pose: Isometry3<f64>,
}

pub(crate) fn read_moveit_scene(path: &Path) -> Result<Vec<Piece>> {
    let text = read_text(path)?;
    // The first line is the scene's name.
    let mut words = Words { lines: text.lines(), line: 1, rest: "".split_ascii_whitespace() };
    words.lines.next();
    words.pieces().map_err(|error| Error::new(error.why()).on_line(Some(words.line)).in_file(Some(path)))
}

struct Words<'a> {
    lines: std::str::Lines<'a>,
    line: usize,
    rest: SplitAsciiWhitespace<'a>,
}

impl<'a> Words<'a> {
    fn word(&mut self) -> Result<&'a str> {
        loop {
            if let Some(word) = self.rest.next() {
                return Ok(word);
            }
            let line =
                self.lines.next().ok_or_else(|| Error::new("ends before its last line, which is `.`"))?;
            (self.line, self.rest) = (self.line + 1, line.split_ascii_whitespace());
        }
    }

    fn value<T: FromStr>(&mut self, what: &str, is_fit: fn(&T) -> bool) -> Result<T> {
        let word = self.word()?;
        word.parse().ok().filter(is_fit).ok_or_else(|| {
            Error::new(format!("has `{}` where {what} belongs", String::from_iter(word.chars().take(60))))
        })
    }

    fn count(&mut self) -> Result<u32> {
        self.value("a whole number", |_| true)
    }

    fn number(&mut self) -> Result<f64> {
        self.value("a number within ±1e7", |x: &f64| x.abs() <= 1e7)
    }

    fn triple(&mut self) -> Result<[f64; 3]> {
        Ok([self.number()?, self.number()?, self.number()?])
    }

    fn pose(&mut self) -> Result<Isometry3<f64>> {
        let (position, [x, y, z], w) = (self.triple()?, self.triple()?, self.number()?);
        let rotation = UnitQuaternion::try_new(Quaternion::new(w, x, y, z), 1e-9)
            .ok_or_else(|| Error::new("a zero quaternion is no rotation; the identity is 0 0 0 1"))?;
        Ok(Isometry3::from_parts(position.into(), rotation))
    }

    fn pieces(&mut self) -> Result<Vec<Piece>> {
        let (mut pieces, mut names) = (Vec::new(), HashSet::new());
        loop {
            match self.value("`*` or `.`", |mark: &char| "*.".contains(*mark))? {
                '*' => {}
                _ if self.word().is_ok() => return Err(Error::new("goes on after the `.` that ends it")),
                _ => return Ok(pieces),
            }
            let name = Vec::from_iter(self.rest.by_ref()).join(" ");
            require_name(&name).map_err(|error| Error::new(format!("an object's name {}", error.why())))?;
            if !names.insert(name.clone()) {
                return Err(Error::new(format!("repeats the object `{name}`")));
            }
            self.object(&name, &mut pieces)?;
        }
    }

    fn object(&mut self, name: &str, pieces: &mut Vec<Piece>) -> Result<()> {
        let next = self.lines.clone().find(|line| !line.trim().is_empty()).unwrap_or_default();
        let has_pose = next.split_ascii_whitespace().count() > 1;
        let origin = if has_pose { self.pose()? } else { Isometry3::identity() };
        let count = self.count()?;
        for i in 0..count {
            let (shape, offset) = self.shape()?;
            let name = if count == 1 { name.to_owned() } else { format!("{name}[{i}]") };
            pieces.push(Piece { name, shape, pose: origin * self.pose()? * offset });
            let _colour = (self.triple()?, self.number()?);
        }
        for _ in 0..if has_pose { self.count()? } else { 0 } {
            let _subframe = (self.word()?, self.pose()?);
        }
        Ok(())
    }

    /// The shape, and where it lies in its own frame.
    fn shape(&mut self) -> Result<(Shape, Isometry3<f64>)> {
        let shape = match self.word()? {
            "sphere" => Shape::sphere(self.number()?),
            "box" => Shape::cuboid(self.triple()?),
            "cylinder" => Shape::cylinder(self.number()?, self.number()?),
            "cone" => cone(self.number()?, self.number()?),
            "plane" => return plane(self.triple()?.into(), self.number()?),
            "mesh" => {
                let (vertices, triangles) = (self.count()?, self.count()?);
                let vertices = (0..vertices).map(|_| self.triple()).collect::<Result<Vec<_>>>()?;
                let triangles = (0..triangles).map(|_| Ok([self.count()?, self.count()?, self.count()?]));
                Mesh::new(&vertices, &triangles.collect::<Result<Vec<_>>>()?).map(Shape::mesh)
            }
            other => {
                return Err(unknown("shape", other, ["sphere", "box", "cylinder", "cone", "plane", "mesh"]));
            }
        };
        Ok((shape.map_err(|error| Error::new(error.to_string()))?, Isometry3::identity()))
    }
}

/// Its tip is up, and its origin halfway.
fn cone(radius: f64, length: f64) -> std::result::Result<Shape, strrt_collision::Error> {
    Shape::cylinder(radius, length)?;
    let (faces, corner) = (f64::from(CONE_FACES), radius / (PI / f64::from(CONE_FACES)).cos());
    let rim = (0..CONE_FACES).map(|i| (TAU * f64::from(i) / faces).sin_cos());
    let rim = rim.map(|(sin, cos)| [corner * cos, corner * sin, -length / 2.0]);
    let vertices = Vec::from_iter(rim.chain([[0.0, 0.0, length / 2.0], [0.0, 0.0, -length / 2.0]]));
    let sides = (0..CONE_FACES).map(|i| (i, (i + 1) % CONE_FACES));
    let triangles = Vec::from_iter(sides.flat_map(|(a, b)| [[a, b, CONE_FACES], [b, a, CONE_FACES + 1]]));
    Mesh::new(&vertices, &triangles)?.solid().map(Shape::mesh)
}

/// The points `p` with `normal · p + offset = 0`, around the one that is nearest to the origin.
fn plane(normal: Vector3<f64>, offset: f64) -> Result<(Shape, Isometry3<f64>)> {
    let up = normal.try_normalize(1e-9).ok_or_else(|| Error::new("a plane's normal is zero"))?;
    // Only a normal that is straight down has no shortest rotation, and it needs none.
    let rotation = UnitQuaternion::rotation_between(&Vector3::z(), &up).unwrap_or_default();
    let pose = Isometry3::from_parts((-offset / normal.norm() * up).into(), rotation);
    Ok((Shape::cuboid([PLANE_SIDE, PLANE_SIDE, 0.0])?, pose))
}
