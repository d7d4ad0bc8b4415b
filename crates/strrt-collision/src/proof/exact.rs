//! Decides on the true shapes what spheres could not.

use super::pass::{Hit, PROBING, Pass};
use super::refinement::{ExactScratch, Refinement};
use super::resting;
use super::setting::Other;
use super::sifting::Suspect;
use crate::presence::{ALWAYS, within};
use crate::rigid::Vector;
use crate::simd::Bits;

/// A quick look tries this many suspects at most, and none whose spheres reach less deep than this share of
/// their radius.
const MOST_PROBES: usize = 4;
const SHALLOW: f32 = 0.05;

/// Proves every suspect apart, or finds a contact.
pub fn exact_pass(pass: &Pass<'_>, suspects: &[Suspect], scratch: &mut ExactScratch) -> Result<(), Hit> {
    scratch.placer.forget();
    let mut order = std::mem::take(&mut scratch.order);
    deepest_first(suspects, f32::NEG_INFINITY, &mut order);
    let verdict =
        order.iter().try_for_each(|(_, suspect)| decide(pass, &suspects[*suspect as usize], scratch));
    scratch.order = order;
    verdict
}

/// Looks for a contact only at the instants where one is likeliest.
pub fn probe(pass: &Pass<'_>, suspects: &[Suspect], scratch: &mut ExactScratch) -> Result<(), Hit> {
    scratch.placer.forget();
    let (pass, mut order) =
        (Pass::new(pass.setting, pass.motion, PROBING), std::mem::take(&mut scratch.order));
    deepest_first(suspects, SHALLOW, &mut order);
    let hit = order.iter().take(MOST_PROBES).find_map(|(_, suspect)| {
        let Suspect { pair, window, left, .. } = &suspects[*suspect as usize];
        let time = window.time_of(left.deepest);
        let is_plain =
            pass.setting.clearance(*pair) >= 0.0 && spans(&pass, pair.1, (time, time)).next().is_some();
        let mut refinement =
            is_plain.then(|| Refinement::new(&pass, *pair, guess(left.direction), scratch))?;
        refinement.clear((time, time)).err().filter(|hit| hit.pair.is_some())
    });
    scratch.order = order;
    hit.map_or(Ok(()), Err)
}

fn deepest_first(suspects: &[Suspect], least: f32, order: &mut Vec<(f32, u32)>) {
    order.clear();
    let depths = suspects.iter().map(|suspect| suspect.left.depth).zip(0..);
    order.extend(depths.filter(|(depth, _)| *depth >= least || depth.is_nan()));
    order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
}

fn guess(direction: [f32; 3]) -> Vector {
    Vector::from_array(direction.map(f64::from))
}

/// The parts of a span in which the other side exists.
fn spans<'a>(
    pass: &Pass<'a>,
    other: Other,
    (from, to): (f64, f64),
) -> impl Iterator<Item = (f64, f64)> + use<'a> {
    match other {
        Other::Itself { .. } => within(&ALWAYS, from, to),
        Other::Body { body, .. } => {
            within(pass.setting.world.bodies[body as usize].presence().spans(), from, to)
        }
    }
}

fn decide(pass: &Pass<'_>, suspect: &Suspect, scratch: &mut ExactScratch) -> Result<(), Hit> {
    let Suspect { pair, window, left, maybe_inside } = suspect;
    let mut refinement = Refinement::new(pass, *pair, guess(left.direction), scratch);
    let depth = -pass.setting.clearance(*pair);
    // Going outwards from the deepest interval, each plane is a good guess at the next.
    let later = left.intervals >> left.deepest.interval << left.deepest.interval;
    let earlier = Bits((left.intervals ^ later).reverse_bits() >> 16).map(|k| 15 - k);
    for k in Bits(later).chain(earlier) {
        for span in spans(pass, pair.1, (window.times[k], window.times[k + 1])) {
            refinement.searches = 0;
            if depth > 0.0 { resting::clear(&mut refinement, depth, span) } else { refinement.clear(span) }?;
        }
    }
    for span in maybe_inside.iter().flat_map(|span| spans(pass, pair.1, *span)) {
        if depth > 0.0 {
            resting::clear(&mut refinement, depth, span)
        } else {
            refinement.clear_inside(span.0)
        }?;
    }
    Ok(())
}
