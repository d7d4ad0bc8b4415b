//! The convex sets that spheres are tested against in closed form.

use crate::simd::*;

/// A set whose distance has a closed form: a box or a cylinder about the origin, grown by `padding`.
#[derive(Clone, Copy, Debug)]
pub struct Core {
    /// For a cylinder, its radius twice and then half its length.
    pub half: [f32; 3],
    pub is_cylinder: bool,
    pub padding: f32,
}

impl Core {
    /// The squared distance, padding aside; zero inside.
    #[inline(always)]
    pub fn distance_squared<S: Simd>(&self, p: Points<S>) -> Lanes<S> {
        if !self.is_cylinder {
            return p.box_distance_squared(self.half);
        }
        let out = (p.x.mul_add(p.x, p.y * p.y).sqrt() - self.half[0]).max(0.0);
        let up = (p.z.abs() - self.half[2]).max(0.0);
        out.mul_add(out, up * up)
    }

    /// The step to each point from the nearest one of the core, padding aside.
    #[inline(always)]
    pub fn outside<S: Simd>(&self, p: Points<S>) -> Points<S> {
        let ([x, y, z], simd) = (self.half, p.x.simd);
        let steps = p.outside(Points::splat(simd, [-x, -y, -z]), Points::splat(simd, self.half));
        if !self.is_cylinder {
            return steps;
        }
        let share = (splat(simd, -x) / p.x.mul_add(p.x, p.y.mul_add(p.y, 1e-30)).sqrt() + 1.0).max(0.0);
        Points { x: p.x * share, y: p.y * share, z: steps.z }
    }

    /// The greatest product of each direction with a point of the core, padding aside.
    #[inline(always)]
    pub fn extent<S: Simd>(&self, n: Points<S>) -> Lanes<S> {
        let [x, y, z] = self.half;
        let across = if self.is_cylinder {
            n.x.mul_add(n.x, n.y * n.y).sqrt() * x
        } else {
            n.x.abs().mul_add(x, n.y.abs() * y)
        };
        n.z.abs().mul_add(z, across)
    }
}
