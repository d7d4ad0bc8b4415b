//! Single kernels, for this workspace's micro-benchmarks. Not part of the API.

use spacetime_core::Motion;

use super::checker::{Checker, SCRATCH};
use super::window::{INTERVALS, Window};
use crate::simd::Level;

/// The same checker without SIMD instructions.
pub fn scalar(mut checker: Checker) -> Checker {
    checker.setting.level = Level::fallback();
    checker
}

/// Forward kinematics, with its bounds, at sixteen instants of a motion.
pub fn kinematics(checker: &Checker, motion: Motion<'_>) -> f32 {
    let window = Window::even(motion.begin(), motion.end(), 0, INTERVALS);
    SCRATCH.with_borrow_mut(|(scratch, _)| {
        scratch.sweep.fill(
            checker.setting.level,
            &checker.setting.robot.0,
            motion,
            &window,
            checker.setting.origin,
        );
        scratch.sweep.place_from(checker.setting.level, &checker.setting.robot.0, 0);
        scratch.sweep.rounding
    })
}
