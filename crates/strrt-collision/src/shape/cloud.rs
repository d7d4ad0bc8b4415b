use std::fmt;
use std::sync::{Arc, OnceLock};

use super::length::{LARGEST, size_of};
use super::patches::{Entry, Patch, Path};
use crate::Error;
use crate::index::boxes::Bounds;
use crate::rigid::{Vector, single};

/// Points in metres, each the centre of a sphere of one radius. Cloning is cheap, and clones share their index,
/// which is built only where robots come near.
///
/// ```
/// use strrt_collision::{Obstacle, PointCloud, Shape};
///
/// let cloud = PointCloud::new([[0.5, 0.0, 0.2], [f64::NAN; 3], [0.5, 0.01, 0.2]], 0.01)?;
/// assert_eq!(cloud.points().len(), 2);
/// let scan = Obstacle::builder("scan", Shape::points(cloud)).build()?;
/// # Ok::<(), strrt_collision::Error>(())
/// ```
#[derive(Clone)]
pub struct PointCloud(Arc<Data>);

struct Data {
    points: Vec<[f64; 3]>,
    radius: f64,
    /// The box around the points. Patches are relative to its centre.
    centre: Vector,
    half: Vector,
    root: OnceLock<Patch>,
}

impl PointCloud {
    /// The most points that a cloud may have.
    pub const MOST_POINTS: usize = 20_000_000;

    /// Skips the points that are not finite, which is how sensors mark a missing return; none need be left. Fails
    /// if more than [`PointCloud::MOST_POINTS`] are, if one is beyond 10⁷ m, or unless the radius is a length.
    pub fn new(points: impl IntoIterator<Item = [f64; 3]>, radius: f64) -> Result<Self, Error> {
        let (radius, given) = (size_of("radius", radius)?, points.into_iter());
        let mut points = Vec::with_capacity(given.size_hint().0.min(Self::MOST_POINTS));
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for point in given {
            if point.iter().all(|x| x.abs() <= LARGEST) {
                if points.len() == Self::MOST_POINTS {
                    let why = format!("there are more than {}; thin them out", Self::MOST_POINTS);
                    return Err(Error::value("points", why));
                }
                for (i, x) in point.into_iter().enumerate() {
                    low[i] = if x < low[i] { x } else { low[i] };
                    high[i] = if x > high[i] { x } else { high[i] };
                }
                points.push(point);
            } else if point.iter().all(|x| x.is_finite()) {
                return Err(Error::value("points", format!("{point:?} is not within {LARGEST:e} m")));
            }
        }
        let [low, high] = if points.is_empty() { [Vector::ZERO; 2] } else { [low.into(), high.into()] };
        let (centre, half) = ((low + high) / 2.0, (high - low) / 2.0);
        Ok(Self(Arc::new(Data { points, radius, centre, half, root: OnceLock::new() })))
    }

    /// The finite points, in the order given.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.0.points
    }

    /// The radius of each point's sphere.
    pub fn radius(&self) -> f64 {
        self.0.radius
    }

    /// Whether the two are clones of one cloud.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The centre and the half extents of the box around the points.
    pub(crate) fn extent(&self) -> (Vector, Vector) {
        (self.0.centre, self.0.half)
    }

    #[inline]
    pub(crate) fn root(&self) -> &Patch {
        self.0.root.get_or_init(|| {
            let Data { points, centre, half, .. } = &*self.0;
            let entry = |(number, point): (usize, &[f64; 3])| Entry {
                place: single(Vector::from_array(*point) - centre),
                number: number as u32,
            };
            let bounds = Bounds { low: single(-half), high: single(*half) };
            Patch::new(points.iter().enumerate().map(entry), bounds, 0)
        })
    }

    pub(crate) fn patch(&self, path: Path) -> &Patch {
        path.lanes().fold(self.root(), |patch, lane| patch.child(lane, self.points()))
    }

    /// The centre and the half extents of a box that holds a patch's points.
    pub(crate) fn extent_of(&self, path: Path) -> (Vector, Vector) {
        let Some((parent, lane)) = path.parent() else { return self.extent() };
        let Bounds { low, high } = self.patch(parent).bounds(lane);
        let [low, high] = [low, high].map(|corner| Vector::from_array(corner.map(f64::from)));
        let rounding = f64::from(f32::EPSILON) * low.abs().max(high.abs());
        (self.0.centre + (low + high) / 2.0, (high - low) / 2.0 + rounding)
    }

    /// Whether `test` holds for a point. It need only be put to those in a box, given as centre and half extents.
    pub(crate) fn any_within(&self, (centre, half): (Vector, Vector), test: impl Fn(Vector) -> bool) -> bool {
        let centre = centre - self.0.centre;
        let query = Bounds::around((centre - half).into(), (centre + half).into());
        let mut patches = vec![self.root()];
        while let Some(patch) = patches.pop() {
            for lane in (0..patch.count).filter(|lane| patch.bounds(*lane).meets(&query)) {
                match patch.number(lane) {
                    Some(number) if test(self.points()[number as usize].into()) => return true,
                    Some(_) => {}
                    None => patches.push(patch.child(lane, self.points())),
                }
            }
        }
        false
    }
}

impl fmt::Debug for PointCloud {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PointCloud({} points of radius {})", self.points().len(), self.radius())
    }
}
