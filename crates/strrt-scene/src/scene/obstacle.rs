//! Obstacles from their documents.

use spacetime_core::Trajectory;
use strrt_collision::{BallObstacle, Obstacle, Shape, Uncertainty};

use super::document::{MotionDoc, ObstacleDoc, ShapeDoc, ShapeType, UncertaintyDoc};
use super::files::Files;
use super::motion::{self, KnownMotion};
use super::values::{self, forbid, needed};
use super::{cloud, map, moveit};
use strrt_tasks::error::{Error, Result, Within};
use strrt_tasks::values::axis_names;

/// An obstacle among URDF robots.
pub(super) fn solid(doc: &ObstacleDoc, name: &str, files: &mut Files) -> Result<Obstacle> {
    placed(doc, name, shape(&doc.shape, files).within("shape")?, files)
}

/// The same with this `shape` in place of its own.
pub(super) fn placed(doc: &ObstacleDoc, name: &str, shape: Shape, files: &mut Files) -> Result<Obstacle> {
    let position = doc.position.as_deref().map_or(Ok([0.0; 3]), values::triple).within("position")?;
    let orientation = values::rotation(doc.orientation.as_deref(), doc.rpy.as_deref())?;
    files.doubt_angles(format_args!("rpy of {name}"), doc.rpy.as_deref());
    let mut builder = Obstacle::builder(name, shape).position(position).orientation(orientation);
    if let Some(motion) = &doc.motion {
        let known = path(motion, 3, true, files)?;
        builder = builder.motion(known.trajectory);
        if let Some(orientations) = known.orientations {
            builder = builder.orientations(orientations);
        }
    }
    if let Some(spans) = spans(doc, name, files)? {
        builder = builder.active(spans);
    }
    if let Some(given) = doc.uncertainty {
        builder = builder.uncertainty(uncertainty(given)?);
    }
    Ok(doc.clearance.into_iter().fold(builder, |builder, gap| builder.clearance(gap)).build()?)
}

/// An obstacle among balls.
pub(super) fn for_balls(
    doc: &ObstacleDoc,
    name: &str,
    dimension: usize,
    files: &mut Files,
) -> Result<BallObstacle> {
    let turned = [("orientation", doc.orientation.is_some()), ("rpy", doc.rpy.is_some())];
    forbid(&turned, "obstacles among balls cannot be turned")?;
    if let Some(position) = &doc.position {
        values::require_values(position, dimension).within("position")?;
    }
    let path = match (&doc.motion, &doc.position) {
        (Some(motion), _) => path(motion, dimension, false, files)?.trajectory,
        (None, Some(position)) => Trajectory::new([0.0], [position])?,
        (None, None) if doc.shape.kind == ShapeType::Map => Trajectory::new([0.0], [vec![0.0; dimension]])?,
        (None, None) => return Err(Error::new("needs the key `position` or `motion`")),
    };
    let obstacle = ball_shape(&doc.shape, name, path, files).within("shape")?;
    let obstacle = doc.clearance.into_iter().try_fold(obstacle, BallObstacle::with_clearance)?;
    let obstacle = doc
        .uncertainty
        .map(uncertainty)
        .transpose()?
        .into_iter()
        .fold(obstacle, BallObstacle::with_uncertainty);
    Ok(match spans(doc, name, files)? {
        Some(spans) => obstacle.active(spans)?,
        None => obstacle,
    })
}

pub(super) fn uncertainty(doc: UncertaintyDoc) -> Result<Uncertainty> {
    let seen_at = values::time(doc.seen_at).within("uncertainty.seen_at")?;
    Ok(Uncertainty::new(seen_at, doc.rate, doc.cap)?)
}

fn path(doc: &MotionDoc, dimension: usize, turns: bool, files: &mut Files<'_>) -> Result<KnownMotion> {
    forbid(
        &[("motion.unwrap", doc.unwrap.is_some())],
        "is only for a robot; an obstacle always turns the short way",
    )?;
    motion::load(doc, &axis_names(dimension), turns, files).within("motion")
}

fn spans(doc: &ObstacleDoc, name: &str, files: &mut Files) -> Result<Option<Vec<(f64, f64)>>> {
    let Some(spans) = &doc.active else { return Ok(None) };
    if spans.is_empty() {
        files.warn(name, "`active` is empty, so this obstacle never exists");
    }
    let spans =
        spans.iter().enumerate().map(|(i, ends)| values::span(ends).within(format_args!("active[{i}]")));
    spans.collect::<Result<_>>().map(Some)
}

fn require_own_keys(doc: &ShapeDoc) -> Result<()> {
    let own: &[&str] = match doc.kind {
        ShapeType::Sphere => &["radius"],
        ShapeType::Box => &["size"],
        ShapeType::Cylinder | ShapeType::Capsule => &["radius", "length"],
        ShapeType::Mesh => &["file", "scale", "solid", "object"],
        ShapeType::Points => &["file", "points", "radius", "scale", "self_filter"],
        ShapeType::Map => &["file", "height", "allow_unknown"],
    };
    let given = [
        ("radius", doc.radius.is_some()),
        ("size", doc.size.is_some()),
        ("length", doc.length.is_some()),
        ("file", doc.file.is_some()),
        ("scale", doc.scale.is_some()),
        ("solid", doc.solid.is_some()),
        ("object", doc.object.is_some()),
        ("points", doc.points.is_some()),
        ("self_filter", doc.self_filter.is_some()),
        ("height", doc.height.is_some()),
        ("allow_unknown", doc.allow_unknown.is_some()),
    ];
    forbid(
        &given.map(|(key, given)| (key, given && !own.contains(&key))),
        "is not a key of this type of shape",
    )
    .map_err(|error| error.hint(format_args!("it has {}", own.join(", "))))
}

pub(super) fn shape(doc: &ShapeDoc, files: &mut Files) -> Result<Shape> {
    require_own_keys(doc)?;
    let (radius, length) = (|| needed(doc.radius, "radius"), || needed(doc.length, "length"));
    Ok(match doc.kind {
        ShapeType::Sphere => Shape::sphere(radius()?)?,
        ShapeType::Box => Shape::cuboid(values::triple(needed(doc.size.as_ref(), "size")?).within("size")?)?,
        ShapeType::Cylinder => Shape::cylinder(radius()?, length()?)?,
        ShapeType::Capsule => Shape::capsule(radius()?, length()?)?,
        ShapeType::Points => cloud::shape(doc, scale(doc)?, files)?,
        ShapeType::Map => map::walls(map::cells(doc, files)?, needed(doc.height, "height")?)?,
        ShapeType::Mesh => {
            let file = needed(doc.file.as_ref(), "file")?;
            let mesh = match &doc.object {
                Some(_) if doc.scale.is_some() => {
                    return Err(Error::at("scale", "cannot stand beside `object`"));
                }
                Some(object) => moveit::mesh(file, object, files)?,
                None => files.mesh(file, scale(doc)?)?,
            };
            Shape::mesh(match doc.solid {
                Some(true) => mesh.solid().map_err(|error| Error::from(error).moved_to("solid"))?,
                _ => mesh,
            })
        }
    })
}

fn scale(doc: &ShapeDoc) -> Result<[f64; 3]> {
    match doc.scale.as_ref().map_or(&[1.0][..], |scale| scale.as_slice()) {
        &[all] => values::triple(&[all; 3]),
        each => values::triple(each),
    }
    .within("scale")
}

fn ball_shape(doc: &ShapeDoc, name: &str, path: Trajectory, files: &mut Files) -> Result<BallObstacle> {
    require_own_keys(doc)?;
    Ok(match doc.kind {
        ShapeType::Sphere => BallObstacle::sphere(name, needed(doc.radius, "radius")?, path)?,
        ShapeType::Box => {
            let size = needed(doc.size.clone(), "size")?;
            values::require_length(&size, path.dimension()).within("size")?;
            BallObstacle::cuboid(name, size, path)?
        }
        ShapeType::Map => {
            let cells = map::cells(doc, files)?;
            // A disc meets walls of any height, but a bad one is still an error.
            doc.height.map(|height| map::walls(cells.clone(), height)).transpose()?;
            BallObstacle::map(name, cells, path)?
        }
        _ => {
            return Err(Error::at(
                "type",
                "an obstacle among balls is a sphere or a box, or in 2 dimensions a map",
            ));
        }
    })
}
