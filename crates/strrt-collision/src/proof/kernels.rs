//! Single kernels, for this workspace's micro-benchmarks. Not part of the API.

use spacetime_core::Motion;

use super::window::{INTERVALS, Window};
use super::{Checker, SCRATCH};
use crate::simd::Level;

/// The same checker without SIMD instructions.
pub fn scalar(checker: Checker) -> Checker {
    Checker { level: Level::fallback(), ..checker }
}

/// Forward kinematics, with its bounds, at sixteen instants of a motion.
pub fn kinematics(checker: &Checker, motion: Motion<'_>) -> f32 {
    let window = Window::even(motion.begin(), motion.end(), 0, INTERVALS);
    SCRATCH.with_borrow_mut(|scratch| {
        scratch.sweep.fill(checker.level, &checker.robot.0, motion, &window, checker.origin);
        scratch.sweep.rounding
    })
}
