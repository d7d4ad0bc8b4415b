//! What the searches of like robots on one floor have in common.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use spacetime_core::Space;

use super::cost_to_go::CostToGo;
use super::lattice::{Footprint, Lattice, Place};

/// The first lattice's cells are this many of the robot's radii wide, but there are at least this many along the floor.
const PITCH: f64 = 2.0;
const LEAST_CELLS: f64 = 16.0;
/// Where that would be too many, as for a point, there are these along the floor.
const POINT_CELLS: f64 = 64.0;
/// Each further lattice is twice as fine. None has more nodes than this.
const LEVELS: usize = 6;
const MOST_NODES: f64 = 4e6;
/// Costs to go are kept for up to this many nodes in all.
const MOST_KEPT: usize = 1 << 24;

/// The standing world of a robot whose first two coordinates are its place on a floor. For `strrt-tasks`; not part of
/// the API.
pub struct Floor {
    space: Space,
    /// Nothing is prepared for a problem that the trees solve at once.
    prepare: Box<dyn Fn() -> Option<Footprint> + Send + Sync>,
    footprint: OnceLock<Option<Footprint>>,
    lattices: [OnceLock<Option<Lattice>>; LEVELS],
    /// Each with its lattice's level, the latest last.
    costs: Mutex<Vec<(usize, CostToGo)>>,
    /// The level that last gave a first plan, and whether any has.
    level: AtomicUsize,
    has_served: AtomicBool,
}

impl Floor {
    /// For robots with the ranges and limits of `space`.
    pub fn new(space: Space, prepare: impl Fn() -> Option<Footprint> + Send + Sync + 'static) -> Self {
        let (footprint, lattices, costs, level, has_served) = Default::default();
        Self { space, prepare: Box::new(prepare), footprint, lattices, costs, level, has_served }
    }

    /// Whether it has found a first plan where the trees did not.
    pub fn has_served(&self) -> bool {
        self.has_served.load(Relaxed)
    }

    /// The nodes of the lattice on which a search begins, once it has served.
    pub fn nodes(&self) -> usize {
        self.lattices[self.first_level()].get().and_then(Option::as_ref).map_or(0, Lattice::len)
    }

    pub(super) fn note_first_plan(&self, level: usize) {
        self.level.store(level, Relaxed);
        self.has_served.store(true, Relaxed);
    }

    pub(super) fn first_level(&self) -> usize {
        self.level.load(Relaxed)
    }

    /// `None` if there is none that fine.
    pub(super) fn lattice(&self, level: usize) -> Option<(&Lattice, &Footprint)> {
        let robot = self.footprint.get_or_init(&self.prepare).as_ref()?;
        let lattice = self.lattices.get(level)?.get_or_init(|| {
            let fits = |pitch: &f64| Lattice::size(&self.space, *pitch).iter().product::<f64>() <= MOST_NODES;
            let widths = self.space.coordinates()[..2].iter().map(|range| range.upper() - range.lower());
            let width = widths.fold(0.0, f64::max);
            let first = Some((PITCH * robot.radius).min(width / LEAST_CELLS)).filter(fits);
            let pitch = first.unwrap_or(width / POINT_CELLS) / f64::from(1 << level);
            Some(pitch)
                .filter(|pitch| *pitch > 0.0)
                .filter(fits)
                .map(|pitch| Lattice::new(&self.space, pitch))
        });
        Some((lattice.as_ref()?, robot))
    }

    /// What is known of the costs to a goal, for one search to go on with.
    pub(super) fn take_costs(&self, level: usize, goal: Place) -> Option<CostToGo> {
        let mut costs = self.costs.lock().unwrap_or_else(PoisonError::into_inner);
        let index = costs.iter().position(|(own, costs)| *own == level && costs.goal == goal)?;
        Some(costs.remove(index).1)
    }

    pub(super) fn keep_costs(&self, level: usize, kept: CostToGo) {
        let mut costs = self.costs.lock().unwrap_or_else(PoisonError::into_inner);
        let mut nodes = kept.len() + costs.iter().map(|(_, costs)| costs.len()).sum::<usize>();
        costs.retain(|(_, oldest)| {
            let is_dropped = nodes > MOST_KEPT;
            nodes -= if is_dropped { oldest.len() } else { 0 };
            !is_dropped
        });
        costs.push((level, kept));
    }
}

impl fmt::Debug for Floor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Floor").field("has_served", &self.has_served()).finish_non_exhaustive()
    }
}
