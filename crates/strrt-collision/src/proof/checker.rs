use std::cell::RefCell;
use std::fmt;

use spacetime_core::{Blocked, Contact, Motion, Overlap, Screened, Validity};

use super::block::Block;
use super::clearances::Scope;
use super::couple::Couple;
use super::exact::{exact_pass, probe};
use super::fixtures::Fixtures;
use super::gauge::PairGauge;
use super::grid::Grid;
use super::moving::Walk;
use super::pass::{Hit, JUDGING, Margins, PLANNING, Pass};
use super::placement::Placer;
use super::refinement::ExactScratch;
use super::setting::{Other, Pair, Setting};
use super::sifting::Scratch;
use super::standing::{intervals, standing_pass};
use super::way_out::way_out;
use super::window::INTERVALS;
use crate::earliest::earliest;
use crate::index::slabs::Slabs;
use crate::leaving::{self, Gauge, Leaving, Prover};
use crate::soundness::{UNSOUND, is_sound};
use crate::{Robot, World};

/// The factor by which the intervals of the time grid may be longer or shorter than a motion needs, and still serve.
const MISMATCH: f64 = 2.8;

/// Proves motions of one robot free in a [`World`], in continuous time.
///
/// A motion called free keeps more than the clearance from everything. One that comes within about
/// 0.1 mm of that is called blocked. The checker indexes the world as queries need it, and keeps that
/// index for later ones, from any thread. A motion that cannot be judged, such as one with the wrong number
/// of coordinates, is [unproven](Blocked::unproven).
pub struct Checker {
    pub(super) setting: Setting,
    pub(super) fixtures: Fixtures,
    blocks: Slabs<Block>,
    leaving: Leaving<Pair>,
}

thread_local! {
    pub(super) static SCRATCH: RefCell<(Scratch, ExactScratch)> = RefCell::default();
}

impl World {
    /// A checker for `robot` against itself and the world as it is now. A robot of the same name in
    /// the world is left out.
    pub fn checker(&self, robot: &Robot) -> Checker {
        let setting = Setting::new(self, robot, Scope::All);
        let checker = Checker::over(Fixtures::renewed(&setting), setting);
        let Some(start) = self.starts.iter().find(|start| start.robot == robot.name()) else {
            return checker;
        };
        Checker { leaving: Leaving::new(&checker, start), ..checker }
    }
}

impl Checker {
    pub(super) fn new(world: &World, robot: &Robot, scope: Scope) -> Self {
        let setting = Setting::new(world, robot, scope);
        Self::over(Fixtures::new(&setting), setting)
    }

    fn over(fixtures: Fixtures, setting: Setting) -> Self {
        Self { setting, fixtures, blocks: Slabs::new(), leaving: Leaving::NONE }
    }

    /// The earliest contact of a motion, to within a microsecond, or `None` if it is proven free.
    ///
    /// This judges a finished plan, so only a gap of about 3 µm beyond the clearance counts as
    /// contact: whatever [`Validity::check`] passes, this passes too.
    pub fn first_contact(&self, motion: Motion<'_>) -> Option<Contact> {
        self.first_hit(motion).map(|hit| self.describe(motion, hit))
    }

    pub(super) fn first_hit(&self, motion: Motion<'_>) -> Option<Hit> {
        self.leaving.first_hit(self, motion).map(|(time, pair)| Hit { time, pair })
    }

    fn any_hit(&self, motion: Motion<'_>) -> Option<Hit> {
        self.leaving.any_hit(self, motion).map(|(time, pair)| Hit { time, pair })
    }

    pub(super) fn prove(&self, motion: Motion<'_>, margins: Margins, waived: &[Pair]) -> Result<(), Hit> {
        let pass = Pass { waived, ..Pass::new(&self.setting, motion, margins) };
        SCRATCH.with_borrow_mut(|(scratch, exact)| {
            self.sift(&pass, scratch)?;
            exact_pass(&pass, &scratch.suspects, exact)
        })
    }

    /// Tests spheres along the whole motion, and leaves in `scratch` what they cannot decide.
    fn sift(&self, pass: &Pass<'_>, scratch: &mut Scratch) -> Result<(), Hit> {
        let (setting, motion) = (&self.setting, pass.motion);
        if !is_sound(motion, setting.levers.len()) {
            return Err(Hit::unproven(motion.begin()));
        }
        scratch.suspects.clear();
        let count = intervals(pass)?;
        if setting.changing.is_empty() {
            return standing_pass(pass, &self.fixtures, count, scratch);
        }
        let span = (motion.begin(), motion.last_change(setting.settles_at));
        let (grid, mut numbers) = Grid::over(span, setting.tick).ok_or(Hit::unproven(span.0))?;
        // Where the grid cuts the motion about as finely as it needs, kinematics are done once for both passes.
        let (own, ticks) = (count as f64, (span.1 - span.0) / setting.tick + 1.0);
        let is_shared =
            grid.level == 0 && own <= MISMATCH * ticks && ticks <= MISMATCH * own + INTERVALS as f64;
        if !is_shared {
            standing_pass(pass, &self.fixtures, count, scratch)?;
        }
        let walk = Walk { pass, blocks: &self.blocks, span, fixtures: is_shared.then_some(&self.fixtures) };
        numbers.try_for_each(|number| walk.visit(grid, number, scratch))
    }

    /// The distance of a pair that was found to be within its clearance, or about that close.
    pub(super) fn gap(&self, motion: Motion<'_>, pair: Pair, time: f64) -> f64 {
        let poses = Placer::default().poses(&Pass::new(&self.setting, motion, JUDGING), pair, time);
        let couple = Couple { solids: self.setting.solids(pair), level: self.setting.level };
        couple.distance(
            &poses,
            self.setting.clearance(pair)
                + self.setting.uncertainty(pair).margin(time)
                + 2.0 * PLANNING.contact,
        )
    }

    pub(super) fn describe(&self, motion: Motion<'_>, Hit { time, pair }: Hit) -> Contact {
        let Some(pair) = pair else { return Contact::new(self.setting.robot.name(), UNSOUND, time) };
        let ((body, other), clearance) = (
            self.setting.names(pair),
            self.setting.clearance(pair) + self.setting.uncertainty(pair).margin(time),
        );
        let gap = if clearance > 0.0 { self.gap(motion, pair, time) } else { 0.0 };
        let contact = Contact::new(body, other, time);
        if gap > 0.0 { contact.with_gap(gap, clearance) } else { contact }
    }
}

impl Prover for Checker {
    type Pair = Pair;

    fn any_hit(&self, motion: Motion<'_>, waived: &[Pair]) -> Option<leaving::Hit<Pair>> {
        self.prove(motion, PLANNING, waived).err().map(|hit| (hit.time, hit.pair))
    }

    fn first_hit(&self, motion: Motion<'_>, waived: &[Pair]) -> Option<leaving::Hit<Pair>> {
        earliest(motion, |span| self.prove(span, JUDGING, waived).err().map(|hit| (hit.time, hit.pair)))
    }

    fn gauge<'a>(&'a self, motion: Motion<'a>, pair: Pair) -> impl Gauge {
        PairGauge::new(Pass::new(&self.setting, motion, JUDGING), pair)
    }
}

impl Validity for Checker {
    fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        self.any_hit(motion).map_or(Ok(()), |hit| Err(hit.blocked()))
    }

    fn screen(&self, motion: Motion<'_>) -> Result<Screened, Blocked> {
        let pass = Pass::new(&self.setting, motion, PLANNING);
        let screened = SCRATCH.with_borrow_mut(|(scratch, exact)| {
            self.sift(&pass, scratch)?;
            if scratch.suspects.is_empty() {
                return Ok(Screened::Proven);
            }
            probe(&pass, &scratch.suspects, exact)?;
            Ok(Screened::Likely)
        });
        screened.or_else(|hit: Hit| {
            if !self.leaving.may_excuse(hit.pair) {
                return Err(hit.blocked());
            }
            let hit = self.leaving.plain_hit(self, motion).map(|(time, pair)| Hit { time, pair });
            hit.map_or(Ok(Screened::Likely), |hit| Err(hit.blocked()))
        })
    }

    fn levers(&self) -> Option<Vec<f64>> {
        Some(self.setting.levers.iter().map(|[turning, sliding]| turning + sliding).collect())
    }

    fn way_out(&self, motion: Motion<'_>, blocked: Blocked, from: f64, slope: &mut [f64]) -> Option<Overlap> {
        SCRATCH.with_borrow_mut(|(scratch, _)| {
            way_out(&Pass::new(&self.setting, motion, PLANNING), blocked, from, slope, &mut scratch.sweep)
        })
    }

    fn settles_at(&self) -> f64 {
        self.setting.settles_at
    }

    fn blocked_until(&self, q: &[f64], t: f64) -> f64 {
        match self.any_hit(Motion::standing(q, t, t)).and_then(|hit| hit.pair) {
            Some((_, Other::Itself { .. })) => f64::INFINITY,
            Some((_, Other::Body { body, .. })) => self.setting.world.bodies[body as usize].rests_until(t),
            None => t,
        }
    }

    fn contact(&self, q: &[f64], t: f64) -> Option<Contact> {
        let motion = Motion::standing(q, t, t);
        self.any_hit(motion).map(|hit| self.describe(motion, hit))
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Setting { robot, standing, changing, .. } = &self.setting;
        write!(f, "Checker({:?} among {} bodies)", robot.name(), standing.len() + changing.len())
    }
}
