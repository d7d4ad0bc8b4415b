//! Sixteen spheres around a link, and sixteen inside it.

use super::core::Core;
use super::fit::{fit_of, kernel_of};
use super::hull::{Hull, MOST_POINTS};
use super::solid::Solid;
use super::sphere::Sphere;
pub use super::sphere::bounding_sphere;
use super::surface::Surface;
use super::{Shape, ShapeKind};
use crate::Error;
use crate::rigid::{Matrix, Rigid, Vector, single};
use crate::simd::Row;

/// The shapes of one link or payload, prepared for collision tests. Independent of any scene.
#[derive(Debug)]
pub struct Skin {
    /// The centre of a sphere that holds every solid; all else is relative to it.
    pub centre: Vector,
    pub radius: f64,
    pub solids: Vec<Solid>,
    pub spheres: Vec<Sphere>,
    /// Points whose hull holds every solid once grown by the length; none if that takes too many.
    pub corners: (Vec<Vector>, f64),
}

impl Skin {
    pub fn of_payload(what: &str, offset: Rigid, shape: &Shape) -> Result<Self, Error> {
        let refused = match shape.kind() {
            ShapeKind::Points(_) => "a point cloud",
            ShapeKind::Map { .. } => "a map",
            _ => return Ok(Self::new(vec![(offset, shape.clone())])),
        };
        Err(Error::value(what, format!("a robot cannot carry {refused}; use a primitive or a mesh")))
    }

    /// `shapes` is not empty, and has no point cloud or map. Closed meshes become solid.
    pub fn new(shapes: Vec<(Rigid, Shape)>) -> Self {
        let solids = shapes.into_iter().map(|(offset, shape)| {
            let shape = match shape.kind() {
                ShapeKind::Mesh(mesh) => Shape::mesh(mesh.clone().filled()),
                _ => shape,
            };
            Solid { offset, shape, kernel: None }
        });
        let mut solids = Vec::from_iter(solids);
        let (fit, is_alone) = (fit_of(&solids), solids.len() == 1);
        for solid in &mut solids {
            solid.offset.origin -= fit.centre;
            solid.kernel = if is_alone { fit.kernel } else { kernel_of(&solid.shape) };
        }
        let spheres =
            fit.spheres.iter().map(|sphere| Sphere { centre: sphere.centre - fit.centre, ..*sphere });
        Self {
            centre: fit.centre,
            radius: fit.radius,
            spheres: spheres.collect(),
            corners: corners(&solids),
            solids,
        }
    }
}

fn corners(solids: &[Solid]) -> (Vec<Vector>, f64) {
    let (mut corners, mut padding) = (Vec::new(), 0f64);
    for solid in solids {
        if let ShapeKind::Mesh(mesh) = solid.shape.kind() {
            let Some(vertices) = mesh.tree().vertices_of(&mesh.tree().nodes[0]) else {
                return (Vec::new(), 0.0);
            };
            corners.extend(vertices.iter().map(|vertex| solid.offset.apply(mesh.vertex(*vertex))));
        } else {
            let surface = Surface::of(solid);
            padding = padding.max(surface.padding);
            corners.extend(surface.vertices);
        }
        if corners.len() > MOST_POINTS {
            return (Vec::new(), 0.0);
        }
    }
    (corners, padding)
}

/// A skin's spheres, one to a lane, turned into the frame of the part that wears it.
#[derive(Clone, Debug)]
pub struct Cover {
    pub centres: [Row; 3],
    pub outer: Row,
    pub inner: Row,
    /// Lanes from here on repeat earlier ones.
    pub count: usize,
    /// The distance from the part's centre to the furthest sphere centre.
    pub arm: f32,
    /// It holds the outer spheres.
    pub core: Core,
    pub mean_radius: f32,
    /// As [`Skin::corners`].
    pub hull: Hull,
    pub padding: f32,
}

impl Cover {
    pub fn new(skin: &Skin, axes: Matrix) -> Self {
        let spheres = &skin.spheres;
        let corners = Vec::from_iter(skin.corners.0.iter().map(|corner| single(axes * *corner)));
        let row = |of: &dyn Fn(&Sphere) -> f32| Row(std::array::from_fn(|i| of(&spheres[i % spheres.len()])));
        let most = |of: &dyn Fn(&Sphere) -> f64| spheres.iter().map(of).fold(0.0, f64::max) as f32;
        Self {
            centres: [0, 1, 2].map(|axis| row(&|sphere| single(axes * sphere.centre)[axis])),
            outer: row(&|sphere| sphere.outer as f32),
            inner: row(&|sphere| sphere.inner as f32),
            count: spheres.len(),
            hull: Hull::new(&corners),
            padding: skin.corners.1 as f32,
            mean_radius: (spheres.iter().map(|sphere| sphere.outer).sum::<f64>() / spheres.len() as f64)
                as f32,
            arm: most(&|sphere| sphere.centre.length()),
            core: Core {
                half: [0, 1, 2].map(|axis| most(&|sphere| (axes * sphere.centre)[axis].abs())),
                is_cylinder: false,
                padding: most(&|sphere| sphere.outer),
            },
        }
    }
}
