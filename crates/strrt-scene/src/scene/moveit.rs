//! The objects of a MoveIt `.scene` file as obstacles.

use std::collections::HashSet;
use std::sync::Arc;

use strrt_collision::{Mesh, ShapeKind};
use strrt_tasks::error::{Error, Result, Within, unknown};

use super::document::{MoveItSceneDoc, ObstacleDoc, SceneDoc, ShapeDoc, ShapeType};
use super::files::Files;
use super::values;
use crate::read::{Piece, read_moveit_scene};

/// Replaces the key `moveit_scene` by obstacles, which can then be edited and picked like any others.
pub(super) fn import(scene: &mut SceneDoc, files: &mut Files<'_>) -> Result<()> {
    let Some(doc) = scene.moveit_scene.take() else { return Ok(()) };
    let obstacles = obstacles(&doc, scene, files).within("moveit_scene")?;
    scene.obstacles.get_or_insert_default().extend(obstacles);
    Ok(())
}

fn obstacles(doc: &MoveItSceneDoc, scene: &SceneDoc, files: &mut Files<'_>) -> Result<Vec<ObstacleDoc>> {
    if scene.robots.iter().any(|robot| robot.ball.is_some()) {
        return Err(Error::new("is only for a scene of URDF robots"));
    }
    let frame = values::pose(doc.position.as_deref(), doc.orientation.as_deref(), doc.rpy.as_deref())?;
    files.doubt_angles("moveit_scene.rpy", doc.rpy.as_deref());
    let taken = HashSet::<_>::from_iter(scene.names());
    let obstacle = |piece: &Piece| {
        if taken.contains(&*piece.name) {
            return Err(Error::at(
                "file",
                format!("its object `{}` has a name that the scene has too", piece.name),
            ));
        }
        let pose = frame * piece.pose;
        Ok(ObstacleDoc {
            name: Some(piece.name.clone()),
            shape: shape(piece, &doc.file),
            position: Some(pose.translation.vector.as_slice().into()),
            orientation: Some(pose.rotation.coords.as_slice().into()),
            ..ObstacleDoc::default()
        })
    };
    pieces(&doc.file, files)?.iter().map(obstacle).collect()
}

fn shape(piece: &Piece, file: &str) -> ShapeDoc {
    let of = |kind| ShapeDoc { kind, ..ShapeDoc::default() };
    match *piece.shape.kind() {
        ShapeKind::Sphere { radius } => ShapeDoc { radius: Some(radius), ..of(ShapeType::Sphere) },
        ShapeKind::Cuboid { size } => ShapeDoc { size: Some(size.into()), ..of(ShapeType::Box) },
        ShapeKind::Cylinder { radius, length } => {
            ShapeDoc { radius: Some(radius), length: Some(length), ..of(ShapeType::Cylinder) }
        }
        _ => ShapeDoc { file: Some(file.into()), object: Some(piece.name.clone()), ..of(ShapeType::Mesh) },
    }
}

fn pieces(file: &str, files: &mut Files<'_>) -> Result<Arc<Vec<Piece>>> {
    let file = files.find(file).within("file")?;
    files.once(&file, (), read_moveit_scene).map_err(|error| Error::at("file", error.to_string()))
}

/// The mesh or the cone called `object`, in its own frame.
pub(super) fn mesh(file: &str, object: &str, files: &mut Files<'_>) -> Result<Mesh> {
    let pieces = pieces(file, files)?;
    let mut meshes = pieces.iter().filter_map(|piece| match piece.shape.kind() {
        ShapeKind::Mesh(mesh) => Some((&*piece.name, mesh)),
        _ => None,
    });
    let names = meshes.clone().map(|(name, _)| name);
    let found = meshes.find(|(name, _)| *name == object).ok_or_else(|| unknown("mesh", object, names));
    Ok(found.within("object")?.1.clone())
}
