//! Proves that a part is no deeper in its support than it may be.
//!
//! Two bodies overlap by no more than some depth if a shift of that length parts them. So each span is
//! proven as any other is, with the part shifted. Only the choice of direction is a guess.

use super::pass::Hit;
use super::refinement::Refinement;
use crate::rigid::Vector;
use crate::shape::separation::{Enough, bracket, gap_along};

/// Metres that the shift exceeds the depth by: more than the margin for judging, so that the full depth
/// passes, and less than what planning proves, so that no plan is deeper.
const EXTRA: f64 = 2.5e-5;
/// A suspect whose span needs more pieces than this stays unproven.
const MOST_SPANS: usize = 4096;
/// Directions tried at one instant, and the steps that improve a direction.
const MOST_TRIES: usize = 12;
const IMPROVEMENTS: usize = 3;

pub fn clear(refinement: &mut Refinement<'_>, depth: f64, span: (f64, f64)) -> Result<(), Hit> {
    let (length, mut open) = (depth + EXTRA, vec![span]);
    // Most things rest on what is below them.
    refinement.shift = Vector::Z * length;
    for _ in 0..MOST_SPANS {
        let Some((from, to)) = open.pop() else { return Ok(()) };
        let Err(hit) = refinement.clear((from, to)) else { continue };
        if hit.pair.is_none() || !find_shift(refinement, length, hit.time) {
            return Err(hit);
        }
        let half_way = from.midpoint(to);
        if refinement.clear((from, to)).is_err() {
            open.extend([(half_way, to), (from, half_way)]);
        }
    }
    Err(Hit::unproven(span.0))
}

/// Sets a shift that parts the two at `time`, if it finds one.
fn find_shift(refinement: &mut Refinement<'_>, length: f64, time: f64) -> bool {
    let (mut tried, mut untried) = (Vec::new(), vec![Vector::Z, Vector::ZERO]);
    while tried.len() < MOST_TRIES {
        untried.splice(..0, ways_out(refinement, length, time));
        untried.retain(|direction| !tried.contains(direction));
        let Some(direction) = untried.pop() else { break };
        tried.push(direction);
        refinement.shift = direction * length;
        if refinement.clear((time, time)).is_ok() {
            return true;
        }
    }
    false
}

/// The directions in which a shift of `length` parts the pieces that last touched, the best last.
fn ways_out(refinement: &mut Refinement<'_>, length: f64, time: f64) -> Vec<Vector> {
    let Some(pieces) = refinement.touching else { return Vec::new() };
    refinement.shift = Vector::ZERO;
    let (couple, (_, sides)) = (refinement.couple, refinement.instant(time));
    let (convex, poses) = (couple.convex(pieces), couple.placed(pieces, &sides));
    let gap = |direction: Vector| gap_along(couple.level, &convex, (&[poses], 0.0), direction).1;
    let normals =
        |side: usize| convex[side].normals().into_iter().map(move |normal| poses[side].axes * normal);
    let crossed = normals(0).flat_map(|a| normals(1).filter_map(move |b| a.cross(b).try_normalize()));
    let between = (poses[0].apply(convex[0].centre) - poses[1].apply(convex[1].centre)).try_normalize();
    let all = normals(0).chain(normals(1)).chain(crossed).chain(between).flat_map(|way| [way, -way]);
    let mut ways = Vec::from_iter(all.map(|way| (gap(way), way)));
    ways.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Once the pieces are pulled just apart, the shortest line between them is a way out that is no worse.
    for _ in 0..IMPROVEMENTS {
        let Some(&(best, way)) = ways.last() else { break };
        let mut apart = poses;
        apart[0].origin += way * (EXTRA - best).max(0.0);
        let enough = Enough { above: f64::INFINITY, at_most: 0.0, within: EXTRA / 100.0 };
        let better = bracket(couple.level, &convex, &[apart], way, enough).direction;
        ways.extend(Some((gap(better), better)).filter(|(gap, _)| *gap > best + EXTRA / 100.0));
    }
    ways.dedup_by(|a, b| a.1.abs_diff_eq(b.1, 1e-9));
    ways.into_iter().filter(|(gap, _)| *gap > -length).map(|(_, way)| way).collect()
}
