//! Shapes as the exact test sees them: convex pieces, each known by its support function.

use super::depth::{depth, is_inside};
use super::hull::Hull;
use super::hull_tree::{Node, NodeHull};
use super::map::Rectangle;
use super::patches::Path;
use super::sphere::Kernel;
use super::tiling::Plot;
use super::{Shape, ShapeKind};
use crate::rigid::{Matrix, Rigid, Vector, single};
use crate::simd::Level;

/// A patch is split before a hull that is up to this many times its size: a hull is often a close fit, and a box
/// around points or cells never.
const PATCH_LOOSENESS: f64 = 16.0;

/// A shape at its place in a body.
#[derive(Clone, Debug)]
pub struct Solid {
    pub offset: Rigid,
    pub shape: Shape,
    /// Set for a link's mesh that is known to enclose it.
    pub kernel: Option<Kernel>,
}

/// A convex piece of a solid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece {
    /// A whole primitive.
    Primitive,
    /// A hull that holds part of a mesh.
    Node(u32),
    Triangle(u32),
    Kernel(Kernel),
    /// A box that holds part of a cloud.
    Patch(Path),
    Point(u32),
    /// The box on a plot of a map.
    Plot(Plot),
}

impl Solid {
    #[inline]
    pub fn is_empty(&self) -> bool {
        match self.shape.kind() {
            ShapeKind::Points(cloud) => cloud.points().is_empty(),
            ShapeKind::Map { map, .. } => map.tiling().root().is_none(),
            _ => false,
        }
    }

    /// The piece that holds the whole solid.
    #[inline]
    pub fn root(&self) -> Piece {
        match self.shape.kind() {
            ShapeKind::Mesh(_) => Piece::Node(0),
            ShapeKind::Points(_) => Piece::Patch(Path::ROOT),
            ShapeKind::Map { map, .. } => map.tiling().root().map_or(Piece::Primitive, Piece::Plot),
            _ => Piece::Primitive,
        }
    }

    /// Whether it is a mesh whose inside counts.
    #[inline]
    pub fn is_filled(&self) -> bool {
        matches!(self.shape.kind(), ShapeKind::Mesh(mesh) if mesh.is_solid())
    }

    /// Whether a closed piece of this mesh holds a piece of `other`, given the poses of their bodies.
    /// Yes means that they overlap. No means that they do not, provided that their surfaces are apart.
    pub fn surrounds(&self, pose: &Rigid, other: &Self, other_pose: &Rigid) -> bool {
        let ShapeKind::Mesh(mesh) = self.shape.kind() else { return false };
        let relative = (*pose * self.offset).inverse() * (*other_pose * other.offset);
        let holds = |point: Vector| is_inside(mesh, relative.apply(point));
        match other.shape.kind() {
            ShapeKind::Mesh(other) => other.shells().seeds.iter().any(|seed| holds(other.vertex(*seed))),
            ShapeKind::Points(cloud) => {
                let (root, outward) = (&mesh.tree().nodes[0], relative.inverse());
                cloud.any_within((outward.apply(root.centre), outward.axes.abs() * root.half), holds)
            }
            ShapeKind::Map { map, height } => {
                let root = &mesh.tree().nodes[0];
                let middle = map.in_grid(relative.inverse().apply(root.centre).truncate().into());
                let is_held = |wall: Rectangle| holds(map.in_frame(wall.raised(*height).0)).then_some(());
                map.find_along([middle; 2], root.half.length(), &is_held).is_some()
            }
            _ => holds(Vector::ZERO),
        }
    }

    /// Whether a vertex of this mesh, placed at `pose`, is found within `gap` of a primitive.
    pub fn has_vertex_within(&self, level: Level, pose: &Rigid, primitive: &Shape, gap: f64) -> bool {
        let ShapeKind::Mesh(mesh) = self.shape.kind() else { return false };
        let root = &mesh.tree().nodes[0];
        let NodeHull { hull, is_exact: true } = mesh.hull(root) else { return false };
        let placed = (pose.single_axes(), single(pose.apply(root.centre)));
        hull.point_near(level, placed, &primitive.core().0, gap as f32)
            .is_some_and(|vertex| depth(primitive, pose.apply(root.centre + vertex)) + gap > root.rounding())
    }

    /// Visits the pieces that make up `piece`; none if it is exact.
    #[inline]
    pub fn for_children(&self, piece: Piece, mut visit: impl FnMut(Piece)) {
        match (self.shape.kind(), piece) {
            (ShapeKind::Mesh(mesh), Piece::Node(i)) => {
                let Node { children, is_leaf, .. } = &mesh.tree().nodes[i as usize];
                children
                    .clone()
                    .for_each(|i| visit(if *is_leaf { Piece::Triangle(i) } else { Piece::Node(i) }));
            }
            (ShapeKind::Points(cloud), Piece::Patch(path)) => {
                let patch = cloud.patch(path);
                for lane in 0..patch.count {
                    visit(patch.number(lane).map_or(Piece::Patch(path.then(lane)), Piece::Point));
                }
            }
            (ShapeKind::Map { map, .. }, Piece::Plot(plot)) if !plot.is_full => {
                map.tiling().parts(plot).for_each(|part| visit(Piece::Plot(part)));
            }
            _ => {}
        }
    }

    #[inline]
    pub fn convex(&self, piece: Piece) -> Convex<'_> {
        let plain = |form| Convex { form, centre: Vector::ZERO, padding: 0.0 };
        match (self.shape.kind(), piece) {
            (&ShapeKind::Sphere { radius }, _) => {
                Convex { padding: radius, ..plain(Form::Box(Vector::ZERO)) }
            }
            (&ShapeKind::Capsule { radius, length }, _) => {
                Convex { padding: radius, ..plain(Form::Box(Vector::Z * length / 2.0)) }
            }
            (&ShapeKind::Cuboid { size }, _) => plain(Form::Box(Vector::from_array(size) / 2.0)),
            (&ShapeKind::Cylinder { radius, length }, _) => {
                plain(Form::Cylinder { radius, half: length / 2.0 })
            }
            (ShapeKind::Mesh(mesh), Piece::Triangle(i)) => {
                let corners = mesh.corners(i);
                Convex { centre: corners.iter().sum::<Vector>() / 3.0, ..plain(Form::Triangle(corners)) }
            }
            (ShapeKind::Mesh(mesh), Piece::Kernel(Kernel { centre, scale })) => {
                let node = &mesh.tree().nodes[0];
                Convex { centre, ..plain(Form::Hull { node, hull: &mesh.hull(node).hull, scale }) }
            }
            (ShapeKind::Mesh(mesh), _) => {
                let node = &mesh.tree().nodes[if let Piece::Node(i) = piece { i as usize } else { 0 }];
                let form = Form::Hull { node, hull: &mesh.hull(node).hull, scale: 1.0 };
                Convex { form, centre: node.centre, padding: node.rounding() }
            }
            (ShapeKind::Points(cloud), Piece::Point(i)) => {
                let centre = cloud.points()[i as usize].into();
                Convex { form: Form::Box(Vector::ZERO), centre, padding: cloud.radius() }
            }
            (ShapeKind::Points(cloud), _) => {
                let (centre, half) =
                    cloud.extent_of(if let Piece::Patch(path) = piece { path } else { Path::ROOT });
                Convex { form: Form::Patch(half), centre, padding: cloud.radius() }
            }
            (ShapeKind::Map { map, height }, _) => {
                let Piece::Plot(plot) = piece else { unreachable!("an empty map has no piece") };
                let (centre, half) = map.wall(plot, *height);
                Convex { centre, ..plain(Form::Wall { half, axes: map.axes(), is_exact: plot.is_full }) }
            }
        }
    }
}

/// A convex set grown by `padding`, in its solid's frame.
#[derive(Clone, Copy)]
pub struct Convex<'a> {
    form: Form<'a>,
    pub centre: Vector,
    pub padding: f64,
}

#[derive(Clone, Copy)]
enum Form<'a> {
    Box(Vector),
    Patch(Vector),
    Wall { half: Vector, axes: &'a Matrix, is_exact: bool },
    Cylinder { radius: f64, half: f64 },
    Triangle([Vector; 3]),
    Hull { node: &'a Node, hull: &'a Hull, scale: f64 },
}

impl Convex<'_> {
    /// A point, padding aside, that is furthest in the unit `direction`.
    #[inline]
    pub fn support(&self, level: Level, direction: Vector) -> Vector {
        match self.form {
            Form::Box(half) | Form::Patch(half) => self.centre + half.copysign(direction),
            Form::Wall { half, axes, .. } => {
                self.centre + *axes * half.copysign(axes.transpose() * direction)
            }
            Form::Cylinder { radius, half } => {
                (direction.truncate().normalize_or_zero() * radius).extend(half.copysign(direction.z))
            }
            Form::Triangle([a, b, c]) => {
                let further = if a.dot(direction) > b.dot(direction) { a } else { b };
                if further.dot(direction) > c.dot(direction) { further } else { c }
            }
            Form::Hull { node, hull, scale } => {
                self.centre + (node.centre + hull.furthest(level, direction) - self.centre) * scale
            }
        }
    }

    /// The normals of its flat faces, and its axis if it is round; one of each opposite pair.
    pub fn normals(&self) -> Vec<Vector> {
        match self.form {
            Form::Triangle([a, b, c]) => Vec::from_iter((b - a).cross(c - a).try_normalize()),
            Form::Wall { axes, .. } => vec![axes.x_axis, axes.y_axis, axes.z_axis],
            _ => Vector::AXES.to_vec(),
        }
    }

    /// The size of a piece that can be split, and zero for one that cannot.
    pub fn looseness(&self) -> f64 {
        match self.form {
            Form::Hull { node, .. } => node.half.length_squared().max(f64::MIN_POSITIVE),
            Form::Patch(half) | Form::Wall { half, is_exact: false, .. } => {
                (half * PATCH_LOOSENESS).length_squared().max(f64::MIN_POSITIVE)
            }
            _ => 0.0,
        }
    }
}
