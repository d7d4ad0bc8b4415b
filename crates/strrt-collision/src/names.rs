//! The names by which a world's rules pick out bodies and their parts.

use crate::robot::RobotData;

/// Obstacles' names, robots' names and `robot/link`, sorted.
#[derive(Clone, Debug)]
pub struct Names(Vec<String>);

impl Names {
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let mut names = Vec::from_iter(names.into_iter().map(Into::into));
        names.sort_unstable();
        Self(names)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.binary_search_by(|held| held.as_str().cmp(name)).is_ok()
    }

    /// Whether a name stands for this part of a robot. A held obstacle still answers to its own name.
    pub fn has_part(&self, robot: &RobotData, part: usize) -> bool {
        let name = &robot.parts[part].name;
        let full_name = || robot.name.bytes().chain([b'/']).chain(name.bytes());
        self.has(&robot.name)
            || self.0.binary_search_by(|held| held.bytes().cmp(full_name())).is_ok()
            || (self.has(name) && robot.held(part).is_some())
    }
}
