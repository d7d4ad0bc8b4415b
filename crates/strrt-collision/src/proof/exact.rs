//! Decides what spheres could not.

use super::pass::{Hit, Pass, Suspect};
use super::refinement::{ExactScratch, Refinement};
use super::resting;
use super::setting::Other;

pub fn exact_pass(pass: &Pass<'_>, suspects: &mut [Suspect], scratch: &mut ExactScratch) -> Result<(), Hit> {
    suspects.sort_unstable_by(|a, b| a.rank.total_cmp(&b.rank));
    scratch.placer.forget();
    for &mut Suspect { pair, from, to, is_only_inside, .. } in suspects {
        let (mut refinement, depth) = (Refinement::new(pass, pair, scratch), -pass.setting.clearance(pair));
        let mut clear = |span: (f64, f64)| match () {
            () if depth > 0.0 => resting::clear(&mut refinement, depth, span),
            () if is_only_inside => refinement.clear_inside(span.0),
            () => refinement.clear(span),
        };
        match pair.1 {
            Other::Itself { .. } => clear((from, to))?,
            Other::Body { body, .. } => {
                pass.setting.world.bodies[body as usize].presence().within(from, to).try_for_each(clear)?;
            }
        }
    }
    Ok(())
}
