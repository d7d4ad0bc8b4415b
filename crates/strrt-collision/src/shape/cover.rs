//! Sixteen spheres around a link, and sixteen inside it.

use super::Shape;
use super::medial::hugging_spheres;
use super::solid::Solid;
use super::surface::Surface;
use crate::rigid::{Rigid, Vector, corners, single};
use crate::simd::{LANES, Row};

/// The shapes of one link or payload, prepared for collision tests. Independent of any scene.
#[derive(Debug)]
pub struct Skin {
    /// The centre of a sphere that holds every solid; all else is relative to it.
    pub centre: Vector,
    pub radius: f64,
    pub solids: Vec<Solid>,
    pub spheres: Vec<Sphere>,
}

#[derive(Clone, Copy, Debug)]
pub struct Sphere {
    pub centre: Vector,
    /// Together, the spheres of these radii hold every solid.
    pub outer: f64,
    /// As [`Surface::depth`].
    pub inner: f64,
}

impl Skin {
    /// `shapes` is not empty.
    pub fn new(shapes: Vec<(Rigid, Shape)>) -> Self {
        let own: Vec<_> = shapes.iter().map(|(_, shape)| Surface::of(shape)).collect();
        let padded_corners = |(surface, (offset, _)): (&Surface, &(Rigid, Shape))| {
            let corners = surface.facets.as_flattened().iter();
            corners.map(|corner| (offset.apply(*corner), surface.padding)).collect::<Vec<_>>()
        };
        let points: Vec<_> = own.iter().zip(&shapes).flat_map(padded_corners).collect();
        let (centre, radius) = bounding_sphere(&points);

        let solids = shapes.into_iter().zip(&own).map(|((offset, shape), surface)| Solid {
            offset: Rigid::translation(-centre) * offset,
            kernel: surface.kernel(&shape),
            shape,
        });
        let solids: Vec<_> = solids.collect();
        let placed = own.iter().zip(&solids).map(|(surface, Solid { offset, .. })| Surface {
            facets: surface.facets.iter().map(|facet| facet.map(|corner| offset.apply(corner))).collect(),
            hub: surface.hub.map(|hub| offset.apply(hub)),
            ..*surface
        });
        let placed: Vec<_> = placed.collect();

        let proposed = hugging_spheres(&placed, radius);
        let spheres = proposed.iter().zip(enclosing_radii(&proposed, &placed, radius / 60.0));
        let spheres = spheres.map(|(&(centre, _), outer)| {
            let depths =
                solids.iter().zip(&own).map(|(s, own)| own.depth(&s.shape, s.offset.inverse().apply(centre)));
            Sphere { centre, outer, inner: depths.fold(f64::MIN, f64::max) }
        });
        Self { centre, radius, spheres: spheres.collect(), solids }
    }
}

/// A small sphere around some balls, given as centres and radii.
pub fn bounding_sphere(balls: &[(Vector, f64)]) -> (Vector, f64) {
    let furthest = |centre: Vector| {
        let reaches = balls.iter().map(|(point, padding)| (*point, point.distance(centre) + padding));
        reaches.fold((centre, 0.0), |best, next| if next.1 > best.1 { next } else { best })
    };
    let (low, high) = corners(balls.iter().flat_map(|(point, padding)| [point - padding, point + padding]));
    let mut centre = (low + high) / 2.0;
    let mut best = (centre, f64::INFINITY);
    for step in 0..16 {
        let (point, radius) = furthest(centre);
        best = if radius < best.1 { (centre, radius) } else { best };
        centre += (point - centre) / f64::from(12 + 4 * step);
    }
    best
}

/// Radii, close to the proposed ones, with which the spheres certainly hold the surfaces and
/// whatever lies between them and their hubs. Every simplex is split until one sphere can take it
/// whole at a cost of no more than `tolerance`.
fn enclosing_radii(spheres: &[(Vector, f64)], surfaces: &[Surface], tolerance: f64) -> Vec<f64> {
    let (mut radii, tolerance) = (vec![0.0; spheres.len()], tolerance.max(1e-6));
    let lanes: [_; LANES] = std::array::from_fn(|i| spheres[i % spheres.len()]);
    let least = |excesses: &[f64; LANES]| excesses.iter().fold(f64::MAX, |a, &b| if b < a { b } else { a });
    let (mut corners, mut open) = (Vec::new(), Vec::new());
    for surface in surfaces {
        // A point, by how much it lies outside each sphere, and the least of that.
        let corner = |point: Vector| {
            let mut excesses = [0.0; LANES];
            excesses
                .iter_mut()
                .zip(&lanes)
                .for_each(|(e, (c, radius))| *e = c.distance(point) + surface.padding - radius);
            (point, least(&excesses), excesses)
        };
        for facet in &surface.facets {
            corners.clear();
            corners.extend(facet.iter().chain(&surface.hub).map(|point| corner(*point)));
            open.push([0, 1, 2, corners.len() - 1]);
            while let Some(simplex) = open.pop() {
                let (mut whole, mut unavoidable) = ([f64::MIN; LANES], 0.0);
                for (_, least, excesses) in simplex.iter().map(|i| &corners[*i]) {
                    whole
                        .iter_mut()
                        .zip(excesses)
                        .for_each(|(most, &e)| *most = if e > *most { e } else { *most });
                    unavoidable = least.max(unavoidable);
                }
                let excess = least(&whole);
                if excess <= unavoidable + tolerance {
                    let taker = whole.iter().position(|e| *e == excess).unwrap_or(0);
                    radii[taker] = f64::max(radii[taker], spheres[taker].1 + whole[taker]);
                    continue;
                }
                let [a, b, c, d] = simplex;
                let edges = [(a, b), (a, c), (a, d), (b, c), (b, d), (c, d)].into_iter();
                let edges = edges.map(|(i, j)| (corners[i].0.distance_squared(corners[j].0), i, j));
                let (_, i, j) =
                    edges.fold((0.0, a, b), |longest, edge| if edge.0 > longest.0 { edge } else { longest });
                corners.push(corner((corners[i].0 + corners[j].0) / 2.0));
                // A corner may stand twice in a flat simplex, and must move in both places.
                open.extend([i, j].map(|end| simplex.map(|c| if c == end { corners.len() - 1 } else { c })));
            }
        }
    }
    radii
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
    /// The distance from the part's centre to the furthest point of an outer sphere.
    pub reach: f32,
}

impl Cover {
    pub fn new(spheres: &[Sphere]) -> Self {
        let row = |of: &dyn Fn(&Sphere) -> f32| Row(std::array::from_fn(|i| of(&spheres[i % spheres.len()])));
        let most = |of: &dyn Fn(&Sphere) -> f64| spheres.iter().map(of).fold(0.0, f64::max) as f32;
        Self {
            centres: [0, 1, 2].map(|axis| row(&|sphere| single(sphere.centre)[axis])),
            outer: row(&|sphere| sphere.outer as f32),
            inner: row(&|sphere| sphere.inner as f32),
            count: spheres.len(),
            arm: most(&|sphere| sphere.centre.length()),
            reach: most(&|sphere| sphere.centre.length() + sphere.outer),
        }
    }
}
