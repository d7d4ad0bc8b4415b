//! `strrt-collision` as released.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};

use spacetime_core::{Contact, Coordinate, GoalSampler, Motion, Trajectory, Validity};
use strrt::nalgebra::{Isometry3, UnitQuaternion, UnitVector3};
use strrt_collision::{
    BallChecker, BallObstacle, BallWorld, Checker, Error, Exemption, Geometry, Joint, JointKind, Link, Mesh,
    Mimic, ModelLoader, Obstacle, ObstacleBuilder, Packages, Payload, PoseGoal, PoseGoalBuilder, Robot,
    RobotBuilder, RobotModel, Shape, ShapeKind, Unreachable, Visual, Visuals, World,
};

use super::{Plain, has};

released! { BallChecker: [Plain + Validity + Debug]
    fn first_contact(this: &BallChecker, motion: Motion<'_>) -> Option<Contact>;
}

released! { BallObstacle: [Plain + Clone + Debug]
    fn sphere(name: impl Into<String>, radius: f64, path: Trajectory) -> Result<BallObstacle, Error>;
    fn cuboid(
        name: impl Into<String>,
        size: impl Into<Vec<f64>>,
        path: Trajectory,
    ) -> Result<BallObstacle, Error>;
    fn active(
        this: BallObstacle,
        spans: impl IntoIterator<Item = (f64, f64)>,
    ) -> Result<BallObstacle, Error>;
    fn name(this: &'s BallObstacle) -> &'s str;
    fn radius(this: &BallObstacle) -> Option<f64>;
    fn size(this: &BallObstacle) -> Option<Vec<f64>>;
    fn motion(this: &'s BallObstacle) -> &'s Trajectory;
    fn active_spans(this: &'s BallObstacle) -> &'s [(f64, f64)];
}

released! { BallWorld: [Plain + Clone + Debug]
    fn new(dimension: usize) -> BallWorld;
    fn set_clearance(this: &mut BallWorld, clearance: f64) -> Result<(), Error>;
    fn add(this: &mut BallWorld, obstacle: BallObstacle) -> Result<(), Error>;
    fn remove(this: &mut BallWorld, name: &str) -> bool;
    fn allow_contact(this: &mut BallWorld, a: impl Into<String>, b: impl Into<String>);
    fn checker(this: &BallWorld, name: impl Into<String>, radius: f64) -> Result<BallChecker, Error>;
}

released! { Checker: [Plain + Validity + Debug]
    fn first_contact(this: &Checker, motion: Motion<'_>) -> Option<Contact>;
}

const _: fn(Error) = |value| match value {
    Error::File { path, line, why, .. } => has::<(PathBuf, Option<usize>, String)>((path, line, why)),
    Error::Value { what, why, .. } => has::<(String, String)>((what, why)),
    _ => {}
};

released! { Error: [Plain + Clone + Debug + PartialEq + Eq + std::error::Error + Display] }

const _: fn(Exemption) = |value| match value {
    Exemption::Rigid => {}
    Exemption::Adjacent => {}
    Exemption::Srdf => {}
    Exemption::AlwaysTouching => {}
    Exemption::Payload => {}
    _ => {}
};

released! { Exemption: [Plain + Clone + Copy + Debug + PartialEq + Eq + Hash] }

const _: fn(Geometry) = |Geometry { origin, shape, .. }| {
    let _: Isometry3<f64> = origin;
    let _: Shape = shape;
};

released! { Geometry: [Plain + Clone + Debug] }

const _: fn(Joint) = |Joint { name, kind, parent, origin, axis, range, max_velocity, mimic, .. }| {
    let _: String = name;
    let _: JointKind = kind;
    let _: usize = parent;
    let _: Isometry3<f64> = origin;
    let _: UnitVector3<f64> = axis;
    let _: Option<(f64, f64)> = range;
    let _: Option<f64> = max_velocity;
    let _: Option<Mimic> = mimic;
};

released! { Joint: [Plain + Clone + Debug] }

const _: fn(JointKind) = |value| match value {
    JointKind::Fixed => {}
    JointKind::Revolute => {}
    JointKind::Continuous => {}
    JointKind::Prismatic => {}
    _ => {}
};

released! { JointKind: [Plain + Clone + Copy + Debug + PartialEq + Eq] }

const _: fn(Link) = |Link { name, joint, collisions, .. }| {
    let _: String = name;
    let _: Option<Joint> = joint;
    let _: Vec<Geometry> = collisions;
};

released! { Link: [Plain + Clone + Debug] }

released! { Mesh: [Plain + Clone + Debug]
    fn load(path: impl AsRef<Path>, scale: [f64; 3]) -> Result<Mesh, Error>;
    fn new(vertices: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Mesh, Error>;
    fn vertices(this: &'s Mesh) -> &'s [[f64; 3]];
    fn triangles(this: &'s Mesh) -> &'s [[u32; 3]];
    fn is_same(this: &Mesh, other: &Mesh) -> bool;
}

const _: fn(Mimic) = |Mimic { leader, multiplier, offset, .. }| {
    let _: usize = leader;
    let _: f64 = multiplier;
    let _: f64 = offset;
};

released! { Mimic: [Plain + Clone + Copy + Debug] }

released! { ModelLoader: [Plain + Clone + Debug]
    fn srdf(this: ModelLoader, path: impl AsRef<Path>) -> ModelLoader;
    fn srdf_str(this: ModelLoader, srdf: &str) -> ModelLoader;
    fn packages(this: ModelLoader, packages: Packages) -> ModelLoader;
    fn load(this: ModelLoader) -> Result<RobotModel, Error>;
}

released! { Obstacle: [Plain + Clone + Debug]
    fn builder(name: impl Into<String>, shape: Shape) -> ObstacleBuilder;
    fn name(this: &'s Obstacle) -> &'s str;
    fn shape(this: &'s Obstacle) -> &'s Shape;
    fn motion(this: &'s Obstacle) -> &'s Trajectory;
    fn pose(this: &Obstacle, t: f64) -> Isometry3<f64>;
    fn active_spans(this: &'s Obstacle) -> &'s [(f64, f64)];
    fn is_active(this: &Obstacle, t: f64) -> bool;
}

released! { ObstacleBuilder: [Plain + Clone + Debug]
    fn position(this: ObstacleBuilder, position: [f64; 3]) -> ObstacleBuilder;
    fn orientation(this: ObstacleBuilder, orientation: UnitQuaternion<f64>) -> ObstacleBuilder;
    fn motion(this: ObstacleBuilder, motion: Trajectory) -> ObstacleBuilder;
    fn orientations(
        this: ObstacleBuilder,
        orientations: impl IntoIterator<Item = UnitQuaternion<f64>>,
    ) -> ObstacleBuilder;
    fn active(this: ObstacleBuilder, spans: impl IntoIterator<Item = (f64, f64)>) -> ObstacleBuilder;
    fn build(this: ObstacleBuilder) -> Result<Obstacle, Error>;
}

released! { Packages: [Plain + Clone + Debug + Default]
    fn new() -> Packages;
    fn place(this: Packages, name: impl Into<String>, folder: impl Into<PathBuf>) -> Packages;
    fn search_path(this: Packages, folder: impl Into<PathBuf>) -> Packages;
    fn find(this: &Packages, uri: &str, folder: impl AsRef<Path>) -> Result<PathBuf, Error>;
}

const _: fn(Payload) = |Payload { name, link, shape, origin, touches, .. }| {
    let _: String = name;
    let _: String = link;
    let _: Shape = shape;
    let _: Isometry3<f64> = origin;
    let _: Vec<String> = touches;
};

released! { Payload: [Plain + Clone + Debug]
    fn new(name: impl Into<String>, link: impl Into<String>, shape: Shape) -> Payload;
}

released! { PoseGoal: [Plain + Clone + Debug + GoalSampler]
    fn builder(robot: &Robot, link: impl Into<String>, position: [f64; 3]) -> PoseGoalBuilder;
    fn link(this: &'s PoseGoal) -> &'s str;
    fn pose(this: &PoseGoal, t: f64) -> Isometry3<f64>;
    fn miss(this: &PoseGoal, q: &[f64], t: f64) -> (f64, f64);
    fn find(
        this: &PoseGoal,
        span: (f64, f64),
        random: &mut dyn FnMut() -> f64,
    ) -> Result<(Vec<f64>, f64), Unreachable>;
}

released! { PoseGoalBuilder: [Plain + Clone + Debug]
    fn orientation(this: PoseGoalBuilder, orientation: UnitQuaternion<f64>) -> PoseGoalBuilder;
    fn position_tolerance(this: PoseGoalBuilder, metres: f64) -> PoseGoalBuilder;
    fn orientation_tolerance(this: PoseGoalBuilder, radians: f64) -> PoseGoalBuilder;
    fn on(this: PoseGoalBuilder, obstacle: &Obstacle) -> PoseGoalBuilder;
    fn near(this: PoseGoalBuilder, q: impl Into<Vec<f64>>) -> PoseGoalBuilder;
    fn build(this: PoseGoalBuilder) -> Result<PoseGoal, Error>;
}

released! { Robot: [Plain + Clone + Debug]
    fn builder(name: impl Into<String>, model: &RobotModel) -> RobotBuilder;
    fn name(this: &'s Robot) -> &'s str;
    fn model(this: &'s Robot) -> &'s RobotModel;
    fn joint_names(this: &'s Robot) -> &'s [String];
    fn coordinates(this: &'s Robot) -> &'s [Coordinate];
    fn max_velocity(this: &'s Robot) -> &'s [Option<f64>];
    fn payloads(this: &'s Robot) -> &'s [Payload];
    fn skipped_pairs(this: &'s Robot) -> impl Iterator<Item = (&'s str, &'s str, Exemption)>;
    fn link_poses(this: &Robot, q: &[f64]) -> Vec<Isometry3<f64>>;
}

released! { RobotBuilder: [Plain + Clone + Debug]
    fn base(this: RobotBuilder, base: Isometry3<f64>) -> RobotBuilder;
    fn planar_base(this: RobotBuilder, x: (f64, f64), y: (f64, f64)) -> RobotBuilder;
    fn joints(this: RobotBuilder, names: impl IntoIterator<Item = impl Into<String>>) -> RobotBuilder;
    fn lock(this: RobotBuilder, joint: impl Into<String>, value: f64) -> RobotBuilder;
    fn limit(this: RobotBuilder, joint: impl Into<String>, lower: f64, upper: f64) -> RobotBuilder;
    fn carry(this: RobotBuilder, payload: Payload) -> RobotBuilder;
    fn build(this: RobotBuilder) -> Result<Robot, Error>;
}

released! { RobotModel: [Plain + Clone + Debug]
    fn load(urdf: impl AsRef<Path>) -> Result<RobotModel, Error>;
    fn from_urdf_str(urdf: &str) -> Result<RobotModel, Error>;
    fn loader(urdf: impl AsRef<Path>) -> ModelLoader;
    fn loader_from_str(urdf: &str) -> ModelLoader;
    fn load_visuals(this: &RobotModel) -> Visuals;
    fn name(this: &'s RobotModel) -> &'s str;
    fn links(this: &'s RobotModel) -> &'s [Link];
    fn has_srdf(this: &RobotModel) -> bool;
    fn group_names(this: &'s RobotModel) -> impl Iterator<Item = &'s str>;
    fn group(this: &'s RobotModel, name: &str) -> Option<&'s [String]>;
    fn state_names(this: &'s RobotModel) -> impl Iterator<Item = &'s str>;
    fn named_state(this: &'s RobotModel, name: &str) -> Option<&'s [(String, f64)]>;
    fn files(this: &'s RobotModel) -> &'s [PathBuf];
    fn warnings(this: &'s RobotModel) -> &'s [String];
}

released! { Shape: [Plain + Clone + Debug]
    fn sphere(radius: f64) -> Result<Shape, Error>;
    fn cuboid(size: [f64; 3]) -> Result<Shape, Error>;
    fn cylinder(radius: f64, length: f64) -> Result<Shape, Error>;
    fn capsule(radius: f64, length: f64) -> Result<Shape, Error>;
    fn mesh(mesh: Mesh) -> Shape;
    fn kind(this: &'s Shape) -> &'s ShapeKind;
}

const _: fn(ShapeKind) = |value| match value {
    ShapeKind::Sphere { radius } => has::<f64>(radius),
    ShapeKind::Cuboid { size } => has::<[f64; 3]>(size),
    ShapeKind::Cylinder { radius, length } => has::<(f64, f64)>((radius, length)),
    ShapeKind::Capsule { radius, length } => has::<(f64, f64)>((radius, length)),
    ShapeKind::Mesh(a) => has::<Mesh>(a),
    _ => {}
};

released! { ShapeKind: [Plain + Clone + Debug] }

released! { Unreachable: [Plain + Clone + Debug + PartialEq + Eq + std::error::Error + Display]
    fn is_proven(this: &Unreachable) -> bool;
}

const _: fn(Visual) = |Visual { origin, shape, color, .. }| {
    let _: Isometry3<f64> = origin;
    let _: Shape = shape;
    let _: Option<[f64; 4]> = color;
};

released! { Visual: [Plain + Clone + Debug] }

const _: fn(Visuals) = |Visuals { links, files, warnings, .. }| {
    let _: Vec<Vec<Visual>> = links;
    let _: Vec<PathBuf> = files;
    let _: Vec<String> = warnings;
};

released! { Visuals: [Plain + Clone + Debug] }

released! { World: [Plain + Clone + Debug + Default]
    fn new() -> World;
    fn set_clearance(this: &mut World, clearance: f64) -> Result<(), Error>;
    fn add_obstacle(this: &mut World, obstacle: Obstacle);
    fn add_robot(this: &mut World, robot: Robot, trajectory: Trajectory) -> Result<(), Error>;
    fn add_robot_until(
        this: &mut World,
        robot: Robot,
        trajectory: Trajectory,
        gone_at: f64,
    ) -> Result<(), Error>;
    fn add_fixed_links(this: &mut World, robot: &Robot);
    fn remove(this: &mut World, name: &str) -> bool;
    fn allow_contact(this: &mut World, a: impl Into<String>, b: impl Into<String>);
    fn checker(this: &World, robot: &Robot) -> Checker;
}
