//! Obstacles, shapes and known motions in code.

use std::collections::BTreeMap;
use std::path::Path;

use nalgebra::UnitQuaternion;
use spacetime_core::Trajectory;

use super::placement::Placement;
use super::values::{JointValues, numbers, path, span};
use crate::scene::PointList;
use crate::scene::document::{
    MotionDoc, ObstacleDoc, PoseDoc, SelfFilterDoc, ShapeDoc, ShapeType, UncertaintyDoc,
};
use crate::scene::forms::Named;

/// A shape with a fixed pose or a known motion: one of a scene file's `obstacles`.
///
/// ```
/// use spacetime_core::Trajectory;
/// use strrt_scene::{ObstacleSpec, ShapeSpec};
///
/// let swing = Trajectory::new([0.0, 2.0], [[0.5, -1.0, 0.4], [0.5, 1.0, 0.4]])?;
/// let load = ObstacleSpec::new("load", ShapeSpec::sphere(0.1)).motion(&swing).active([(0.0, 2.0)]);
/// # Ok::<(), spacetime_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ObstacleSpec(pub(super) ObstacleDoc);

impl ObstacleSpec {
    /// `shape` at the origin, for all time. The name is unique among robots and obstacles.
    pub fn new(name: impl Into<String>, shape: ShapeSpec) -> Self {
        Self(ObstacleDoc { name: Some(name.into()), shape: shape.0, ..ObstacleDoc::default() })
    }

    /// Where the shape's centre, or a mesh's origin, stands. It replaces a motion that was given before.
    pub fn at(self, placement: impl Into<Placement>) -> Self {
        let PoseDoc { position, orientation, rpy } = placement.into().0;
        Self(ObstacleDoc { position, orientation, rpy, motion: None, ..self.0 })
    }

    /// What it looks like.
    pub fn shape(self, shape: ShapeSpec) -> Self {
        Self(ObstacleDoc { shape: shape.0, ..self.0 })
    }

    /// Its known motion, which replaces the position, and the rotation too if it has orientations.
    pub fn motion(self, motion: impl Into<MotionSpec>) -> Self {
        Self(ObstacleDoc { motion: Some(motion.into().0), ..self.0 })
    }

    /// The spans of time in which it exists; an infinite end is open. Default: always.
    pub fn active(self, spans: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self(ObstacleDoc {
            active: Some(spans.into_iter().map(|(from, to)| span(from, to)).collect()),
            ..self.0
        })
    }

    /// The least gap to it, in place of the scene's.
    pub fn clearance(self, metres: f64) -> Self {
        Self(ObstacleDoc { clearance: Some(metres), ..self.0 })
    }

    /// A margin that adds to the clearance: 0 until `seen_at`, and then growing by `rate` metres a second up to `cap`.
    pub fn uncertainty(self, seen_at: f64, rate: f64, cap: f64) -> Self {
        Self(ObstacleDoc { uncertainty: Some(UncertaintyDoc { seen_at, rate, cap }), ..self.0 })
    }
}

/// What an obstacle or a payload looks like: a scene file's `shape`.
#[derive(Clone, Debug)]
#[must_use]
pub struct ShapeSpec(pub(super) ShapeDoc);

impl ShapeSpec {
    /// A sphere; a point if the radius is 0.
    pub fn sphere(radius: f64) -> Self {
        Self(ShapeDoc { kind: ShapeType::Sphere, radius: Some(radius), ..ShapeDoc::default() })
    }

    /// A box with these full extents: three, or one for each dimension among balls.
    pub fn cuboid(size: impl Into<Vec<f64>>) -> Self {
        Self(ShapeDoc { kind: ShapeType::Box, size: Some(size.into()), ..ShapeDoc::default() })
    }

    /// A cylinder along z.
    pub fn cylinder(radius: f64, length: f64) -> Self {
        Self(ShapeDoc { kind: ShapeType::Cylinder, length: Some(length), ..Self::sphere(radius).0 })
    }

    /// A capsule along z, whose length leaves out the caps.
    pub fn capsule(radius: f64, length: f64) -> Self {
        Self(ShapeDoc { kind: ShapeType::Capsule, ..Self::cylinder(radius, length).0 })
    }

    /// The triangles of an STL, OBJ or COLLADA file.
    pub fn mesh(file: impl AsRef<Path>) -> Self {
        Self(ShapeDoc { kind: ShapeType::Mesh, file: Some(path(file)), ..ShapeDoc::default() })
    }

    /// The mesh or cone called `object` in a MoveIt `.scene` file, in its own frame.
    pub fn moveit_mesh(file: impl AsRef<Path>, object: impl Into<String>) -> Self {
        Self(ShapeDoc { object: Some(object.into()), ..Self::mesh(file).0 })
    }

    /// A point cloud, each point a sphere. Points that are not finite are left out.
    ///
    /// ```
    /// use strrt_scene::{ObstacleSpec, SelfFilterSpec, ShapeSpec};
    ///
    /// let scan = ShapeSpec::points([[0.5, 0.0, 0.2], [f64::NAN; 3]], 0.005);
    /// let seen = ObstacleSpec::new("scan", scan.self_filter(SelfFilterSpec::new().padding(0.02)));
    /// ```
    pub fn points(points: impl Into<Vec<[f64; 3]>>, radius: f64) -> Self {
        let points = Some(PointList::new(points.into()));
        Self(ShapeDoc { kind: ShapeType::Points, points, ..Self::sphere(radius).0 })
    }

    /// The same from a PLY or PCD file.
    pub fn points_file(file: impl AsRef<Path>, radius: f64) -> Self {
        Self(ShapeDoc { kind: ShapeType::Points, radius: Some(radius), ..Self::mesh(file).0 })
    }

    /// For a cloud: removes the points that are on the robots themselves.
    pub fn self_filter(self, filter: SelfFilterSpec) -> Self {
        Self(ShapeDoc { self_filter: Some(filter.0), ..self.0 })
    }

    /// An occupancy map as ROS's map server saves it, by its YAML file. URDF robots need its [height](Self::height).
    ///
    /// ```
    /// use strrt_scene::{ObstacleSpec, ShapeSpec};
    ///
    /// let walls = ObstacleSpec::new("walls", ShapeSpec::map("office.yaml").height(2.5));
    /// ```
    pub fn map(file: impl AsRef<Path>) -> Self {
        Self(ShapeDoc { kind: ShapeType::Map, ..Self::mesh(file).0 })
    }

    /// For a map: how far its walls reach up from z = 0.
    pub fn height(self, metres: f64) -> Self {
        Self(ShapeDoc { height: Some(metres), ..self.0 })
    }

    /// For a map: whether its unknown cells are free. Default: they are blocked.
    pub fn allow_unknown(self, allow: bool) -> Self {
        Self(ShapeDoc { allow_unknown: Some(allow), ..self.0 })
    }

    /// For a mesh or a cloud: one factor, or one for each axis.
    pub fn scale(self, factors: impl Into<Vec<f64>>) -> Self {
        Self(ShapeDoc { scale: numbers(factors), ..self.0 })
    }

    /// For a closed mesh: whether what is wholly inside touches it. Default: only its triangles count.
    pub fn solid(self, solid: bool) -> Self {
        Self(ShapeDoc { solid: Some(solid), ..self.0 })
    }
}

/// Which points of a cloud are on the robots: a scene file's `self_filter`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SelfFilterSpec(SelfFilterDoc);

impl SelfFilterSpec {
    /// The points within the clearance of any robot, as it stands at the start when the scene is next built.
    /// Later edits of a start do not change which they are.
    pub fn new() -> Self {
        Self::default()
    }

    /// How far a point's sphere may be from a robot, in place of the clearance.
    pub fn padding(self, metres: f64) -> Self {
        Self(SelfFilterDoc { padding: Some(metres), ..self.0 })
    }

    /// Where a robot was when the cloud was taken. Only the robots that are named so are then removed.
    pub fn configuration(mut self, robot: impl Into<String>, q: impl Into<JointValues>) -> Self {
        self.0
            .configurations
            .get_or_insert_with(|| Named(BTreeMap::new()))
            .0
            .insert(robot.into(), q.into().0);
        self
    }
}

/// A known motion: an obstacle's `motion`, or a robot's `trajectory`. It is also made from a [`Trajectory`].
#[derive(Clone, Debug)]
#[must_use]
pub struct MotionSpec(pub(super) MotionDoc);

impl MotionSpec {
    /// The rows of a CSV file, with a time column and a column for each coordinate.
    pub fn file(file: impl AsRef<Path>) -> Self {
        Self(MotionDoc { file: Some(path(file)), ..MotionDoc::default() })
    }

    /// For a robot: its part of a plan file.
    pub fn plan(file: impl AsRef<Path>) -> Self {
        Self(MotionDoc { plan: Some(path(file)), ..MotionDoc::default() })
    }

    /// For an obstacle: its rotation at each time of the trajectory.
    pub fn orientations(self, rotations: impl IntoIterator<Item = UnitQuaternion<f64>>) -> Self {
        Self(MotionDoc {
            orientations: Some(rotations.into_iter().map(|turn| turn.coords.as_slice().into()).collect()),
            ..self.0
        })
    }

    /// For a robot: whether its angles were wrapped into one turn, so that each step is the short way round.
    pub fn unwrap(self, unwrap: bool) -> Self {
        Self(MotionDoc { unwrap: Some(unwrap), ..self.0 })
    }
}

impl From<&Trajectory> for MotionSpec {
    fn from(trajectory: &Trajectory) -> Self {
        Self(MotionDoc {
            times: Some(trajectory.times().to_vec()),
            positions: Some(trajectory.positions().map(<[f64]>::to_vec).collect()),
            velocities: trajectory.velocities().map(|rows| rows.map(<[f64]>::to_vec).collect()),
            ..MotionDoc::default()
        })
    }
}

impl From<Trajectory> for MotionSpec {
    fn from(trajectory: Trajectory) -> Self {
        Self::from(&trajectory)
    }
}
