//! The pairs of links whose collisions an SRDF switches off or on.

use std::collections::BTreeSet;

use super::reader::Reader;
use crate::Error;
use crate::files::xml::children;
use crate::model::semantics::Pairs;

impl Reader<'_> {
    /// A pair that is enabled is not exempt, whatever else the file says.
    pub fn exempt_and_enabled(&mut self) -> Result<(Pairs, Pairs), Error> {
        let mut links = BTreeSet::new();
        for node in children(self.xml.root(), "disable_default_collisions") {
            links.extend(self.link(node, "link")?);
        }
        let (enabled, disabled) = (self.pairs("enable_collisions")?, self.pairs("disable_collisions")?);
        for (a, b) in disabled.iter().filter(|pair| enabled.contains(*pair)) {
            let [a, b] = [a, b].map(|link| &self.links[link].name);
            let why =
                format!("`{a}` and `{b}` are both enabled and disabled; unlike MoveIt, strrt tests them");
            self.warnings.add(|| self.xml.fault(self.xml.root(), why));
        }
        let by_default = links.iter().flat_map(|&a| (0..self.links.len()).map(move |b| (a, b)));
        let exempt = by_default.chain(disabled.iter()).filter(|pair| !enabled.contains(*pair)).collect();
        Ok((exempt, enabled))
    }

    fn pairs(&mut self, name: &str) -> Result<Pairs, Error> {
        let mut pairs = Vec::new();
        for node in children(self.xml.root(), name) {
            pairs.extend(self.link(node, "link1")?.zip(self.link(node, "link2")?));
        }
        Ok(pairs.into_iter().collect())
    }
}
