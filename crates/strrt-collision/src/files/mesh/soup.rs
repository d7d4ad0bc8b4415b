//! Triangles as a file gives them, and the cutting of polygons into triangles.

use nalgebra::Vector3;

/// The most triangles in a mesh, and in all the meshes of a robot.
pub(super) const MAX_TRIANGLES: usize = 10_000_000;
/// Clipping ears takes quadratic time, so a polygon with more corners becomes a fan.
const MAX_CLIPPED: usize = 512;

#[derive(Default)]
pub(super) struct Soup {
    pub vertices: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
}

impl Soup {
    /// Fails unless this many more vertices and triangles are within the limit.
    pub fn check_room(&self, vertices: usize, triangles: usize) -> Result<(), String> {
        if self.vertices.len() + vertices > 3 * MAX_TRIANGLES
            || self.triangles.len() + triangles > MAX_TRIANGLES
        {
            return Err(format!("the mesh is larger than the limit of {MAX_TRIANGLES} triangles"));
        }
        Ok(())
    }

    /// Adds a face, convex or not. A point or a line adds nothing.
    pub fn add_polygon(&mut self, corners: &[u32]) -> Result<(), String> {
        if let Some(index) = corners.iter().find(|index| **index as usize >= self.vertices.len()) {
            return Err(format!("a face uses vertex {index}, but there are {}", self.vertices.len()));
        }
        self.check_room(0, corners.len().saturating_sub(2))?;
        let clipped = (4..=MAX_CLIPPED).contains(&corners.len()).then(|| self.clip_ears(corners));
        // A fan covers all of any flat polygon, and more if it is concave: it errs towards contact.
        if let [hub, rim @ ..] = clipped.as_deref().unwrap_or(corners) {
            self.triangles.extend(rim.windows(2).map(|edge| [*hub, edge[0], edge[1]]));
        }
        Ok(())
    }

    /// Cuts off triangles that lie within the polygon, and returns the corners that are left.
    fn clip_ears(&mut self, corners: &[u32]) -> Vec<u32> {
        let point = |index: u32| Vector3::from(self.vertices[index as usize]);
        let area = |a, b, c| (point(b) - point(a)).cross(&(point(c) - point(a)));
        let normal: Vector3<f64> = corners.windows(2).map(|edge| area(corners[0], edge[0], edge[1])).sum();
        let turns_left = |a, b, c| area(a, b, c).dot(&normal) >= 0.0;
        let mut left = corners.to_vec();
        let mut at = 1;
        for _ in 0..8 * corners.len() {
            if left.len() == 3 {
                break;
            }
            let [a, b, c] = [at + left.len() - 1, at, at + 1].map(|place| left[place % left.len()]);
            let inside = |&other: &u32| {
                turns_left(a, b, other)
                    && turns_left(b, c, other)
                    && turns_left(c, a, other)
                    && ![a, b, c].map(point).contains(&point(other))
            };
            if turns_left(a, b, c) && !left.iter().any(inside) {
                self.triangles.push([a, b, c]);
                left.remove(at);
            } else {
                at += 1;
            }
            at %= left.len();
        }
        left
    }
}

/// Parses one coordinate.
pub(super) fn number(word: &str) -> Result<f64, String> {
    // Exporters that follow the locale write decimal commas.
    let number = word.parse().or_else(|_| word.replace(',', ".").parse::<f64>());
    let separator = word.starts_with(',') || word.ends_with(',');
    (number.ok().filter(|number| number.is_finite() && !separator))
        .ok_or_else(|| format!("{} is not a finite number", crate::files::excerpt(word)))
}
