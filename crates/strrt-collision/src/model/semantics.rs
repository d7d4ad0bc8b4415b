//! What an SRDF adds to a model.

/// The coordinates of a planar base, which come before the model's.
pub(crate) const PLANAR_JOINTS: [&str; 3] = ["base/x", "base/y", "base/theta"];

#[derive(Debug)]
pub(crate) struct Semantics {
    pub disabled: Pairs,
    pub enabled: Pairs,
    pub groups: Vec<(String, Vec<String>)>,
    pub states: Vec<GroupState>,
    pub joined_states: Vec<(String, Vec<(String, f64)>)>,
    /// The joints that have no motor.
    pub passive: Vec<String>,
    /// The planar joints that cannot slide sideways.
    pub differential: Vec<String>,
    pub mobile_root: Option<MobileRoot>,
}

/// A virtual joint by which the root link moves in the world.
#[derive(Debug)]
pub(crate) struct MobileRoot {
    pub name: String,
    /// Otherwise it floats.
    pub is_planar: bool,
}

/// An SRDF's `<group_state>`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GroupState {
    /// Its name, which states of other groups may share.
    pub name: String,
    /// The group that it belongs to.
    pub group: String,
    /// The joints that it sets, without fixed and mimic joints. A planar virtual joint sets `base/x`,
    /// `base/y` and `base/theta`.
    pub values: Vec<(String, f64)>,
}

/// A set of unordered pairs of distinct links.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pairs(Vec<(usize, usize)>);

impl Pairs {
    pub fn contains(&self, (a, b): (usize, usize)) -> bool {
        self.0.binary_search(&(a.min(b), a.max(b))).is_ok()
    }

    /// In order, each with the lesser index first.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().copied()
    }
}

impl FromIterator<(usize, usize)> for Pairs {
    fn from_iter<I: IntoIterator<Item = (usize, usize)>>(pairs: I) -> Self {
        let distinct = pairs.into_iter().filter(|(a, b)| a != b);
        let mut pairs = Vec::from_iter(distinct.map(|(a, b)| (a.min(b), a.max(b))));
        pairs.sort_unstable();
        pairs.dedup();
        Self(pairs)
    }
}
