//! Finds the spheres of a link or a payload.

use super::depth::{depth, holds};
use super::enclosing::enclosing_radii;
use super::medial::hugging_spheres;
use super::solid::Solid;
use super::sphere::{Fit, Kernel, Sphere, bounding_sphere};
use super::surface::Surface;
use super::{Shape, ShapeKind};
use crate::rigid::{Rigid, Vector};
use crate::simd::{LANES, Level};

/// A lone primitive takes microseconds, and so does a lone mesh after its first use.
pub fn fit_of(solids: &[Solid]) -> Fit {
    let [Solid { offset, shape, .. }] = solids else { return searched(solids) };
    let mut fit = match *shape.kind() {
        ShapeKind::Sphere { radius } => gridded(shape, Vector::ZERO, radius, |_| 0.0),
        ShapeKind::Capsule { radius, length } => {
            let fit = gridded(shape, Vector::Z * length / 2.0, radius, |cell| cell.z);
            Fit { spheres: along_capsule(radius, length), ..fit }
        }
        ShapeKind::Cuboid { size } => gridded(shape, Vector::from_array(size) / 2.0, 0.0, Vector::length),
        ShapeKind::Cylinder { radius, length } => {
            let around = |cell: Vector| cell.truncate().length().min(uncut(cell, radius)).hypot(cell.z);
            gridded(shape, Vector::new(radius, radius, length / 2.0), 0.0, around)
        }
        ShapeKind::Mesh(ref mesh) => {
            let alone = [Solid { offset: Rigid::IDENTITY, shape: shape.clone(), kernel: None }];
            mesh.fit(|| Fit { kernel: kernel_of(shape), ..searched(&alone) }).clone()
        }
        ShapeKind::Points(_) | ShapeKind::Map { .. } => unreachable!("no robot carries a cloud or a map"),
    };
    fit.centre = offset.apply(fit.centre);
    fit.spheres.iter_mut().for_each(|sphere| sphere.centre = offset.apply(sphere.centre));
    fit
}

/// The cylinder's radius if the cell spans its whole section, and else no bound.
fn uncut(cell: Vector, radius: f64) -> f64 {
    if cell.x == radius && cell.y == radius { radius } else { f64::INFINITY }
}

/// One sphere for each cell of the grid over `−half..=half` whose spheres stick out least. `around` is the
/// radius, padding aside, that holds what the shape has in a cell of some half extents.
fn gridded(shape: &Shape, half: Vector, padding: f64, around: impl Fn(Vector) -> f64) -> Fit {
    let grids = (1..=LANES).flat_map(|x| (1..=LANES / x).map(move |y| [x, y, LANES / (x * y)]));
    let cell = |counts: [usize; 3]| half / Vector::from_array(counts.map(|count| count as f64));
    let spheres = |counts @ [nx, ny, nz]: [usize; 3]| {
        let (cell, outer) = (cell(counts), around(cell(counts)) + padding);
        (0..nx * ny * nz).map(move |i| {
            let place = Vector::from_array([i % nx, i / nx % ny, i / (nx * ny)].map(|k| (2 * k + 1) as f64));
            let centre = cell * place - half;
            Sphere { centre, outer, inner: depth(shape, centre) }
        })
    };
    let excess = |counts: [usize; 3]| {
        spheres(counts).map(|sphere| sphere.outer - sphere.inner).sum::<f64>()
            / counts.iter().product::<usize>() as f64
    };
    let best = grids.map(|counts| (excess(counts), counts)).min_by(|a, b| a.0.total_cmp(&b.0));
    let counts = best.filter(|_| half != Vector::ZERO).map_or([1; 3], |best| best.1);
    Fit {
        centre: Vector::ZERO,
        radius: around(half) + padding,
        spheres: spheres(counts).collect(),
        kernel: None,
    }
}

fn along_capsule(radius: f64, length: f64) -> Vec<Sphere> {
    let step = length / (LANES - 1) as f64;
    let centre = |i: usize| Vector::Z * (step * i as f64 - length / 2.0);
    (0..LANES).map(|i| Sphere { centre: centre(i), outer: radius.hypot(step / 2.0), inner: radius }).collect()
}

fn searched(solids: &[Solid]) -> Fit {
    let mut surfaces = Vec::from_iter(solids.iter().map(Surface::of));
    let corners = surfaces.iter().flat_map(|s| s.vertices.iter().map(|vertex| (*vertex, s.padding)));
    let (middle, radius) = bounding_sphere(&Vec::from_iter(corners));
    surfaces.iter_mut().flat_map(|surface| &mut surface.vertices).for_each(|vertex| *vertex -= middle);
    let depth = |point: Vector| {
        let depths = solids.iter().map(|s| depth(&s.shape, s.offset.inverse().apply(point + middle)));
        depths.fold(f64::MIN, f64::max)
    };
    let proposed = hugging_spheres(&surfaces, radius);
    let is_inside =
        |point: Vector| solids.iter().any(|s| holds(&s.shape, s.offset.inverse().apply(point + middle)));
    let radii = enclosing_radii(&proposed, &surfaces, radius, &is_inside);
    let spheres = proposed.iter().zip(radii);
    let spheres = spheres.map(|(&(at, _), outer)| Sphere { centre: at + middle, outer, inner: depth(at) });
    Fit { centre: middle, radius, spheres: spheres.collect(), kernel: None }
}

/// The kernel of a solid mesh whose every facet is in sight from its centroid.
pub fn kernel_of(shape: &Shape) -> Option<Kernel> {
    let ShapeKind::Mesh(mesh) = shape.kind() else { return None };
    if !(mesh.is_solid() && mesh.is_closed() && mesh.hull(&mesh.tree().nodes[0]).is_exact) {
        return None;
    }
    let solid = Solid { offset: Rigid::IDENTITY, shape: shape.clone(), kernel: None };
    let (surface, root, level) = (Surface::of(&solid), &mesh.tree().nodes[0], Level::new());
    let ((volume, centre), mut scale) = (surface.volume(), 1f64);
    for [a, b, c] in surface.facets() {
        let Some(normal) = ((b - a).cross(c - a) * volume.signum()).try_normalize() else { continue };
        let (height, offset) = (normal.dot(a - centre), root.centre - centre);
        let extent = normal.dot(offset + mesh.hull(root).hull.furthest(level, normal));
        scale = scale.min(height / (extent + 2.0 * root.rounding()));
        if scale <= 0.0 {
            return None;
        }
    }
    (centre.is_finite() && depth(shape, centre) > 0.0).then_some(Kernel { centre, scale })
}
