//! Boxes around whole bodies over a span of time, found without following their parts.

use spacetime_core::Motion;

use crate::index::boxes::Bounds;
use crate::obstacle::ObstacleData;
use crate::rigid::{Rigid, Vector};
use crate::robot::RobotData;

pub fn obstacle_bounds(obstacle: &ObstacleData, begin: f64, end: f64, origin: Vector) -> Bounds {
    let [mut low, mut high, mut spare] = [[0.0; 3]; 3];
    ranges(obstacle.path.motion().during(begin, end), [&mut low, &mut high, &mut spare]);
    let (offset, half) = if obstacle.turns() || obstacle.lever() == 0.0 {
        (Vector::ZERO, Vector::splat(obstacle.lever() + f64::from(obstacle.outline.core.padding)))
    } else {
        let pose = Rigid::rotation(obstacle.orientation(begin));
        (pose.apply(obstacle.centre), obstacle.outline.half_extents(&pose))
    };
    let ([low, high], half) =
        ([low, high].map(|place| Vector::from_array(place) + offset - origin), half * (1.0 + 1e-6));
    Bounds::around((low - half).into(), (high + half).into())
}

pub fn robot_bounds(robot: &RobotData, motion: Motion<'_>, origin: Vector) -> Bounds {
    let ((centre, radius), chain) = (robot.workspace, &robot.chain);
    let (mut low, mut high) = (centre - origin - radius, centre - origin + radius);
    if chain.slides() {
        let mut values = vec![0.0; 3 * chain.dimension];
        let (least, rest) = values.split_at_mut(chain.dimension);
        let (most, spare) = rest.split_at_mut(chain.dimension);
        ranges(motion, [least, most, spare]);
        for (index, axis) in chain.axes.iter().enumerate().filter(|(_, axis)| axis.slides) {
            let [a, b] = [&least, &most].map(|q| axis.multiplier * q[axis.coordinate] + axis.offset);
            let (mut from, mut to) =
                (Vector::splat(-a.abs().max(b.abs())), Vector::splat(a.abs().max(b.abs())));
            if !axis.stretches {
                // Only slides lie above it, so its direction is fixed.
                let turned = |way: Vector, above: usize| chain.axes[above].origin.axes * way;
                let way = chain.base.axes * chain.above(index + 1).fold(Vector::Z, turned);
                (from, to) = ((way * a).min(way * b), (way * a).max(way * b));
            }
            if !robot.parts.iter().all(|part| part.levers.iter().rev().any(|lever| lever.axis == index)) {
                (from, to) = (from.min(Vector::ZERO), to.max(Vector::ZERO));
            }
            (low, high) = (low + from, high + to);
        }
    }
    Bounds::around(low.into(), high.into())
}

/// Writes bounds on the least and the greatest value of each coordinate in the motion's span. The third slice is
/// scratch.
#[inline(always)]
fn ranges(motion: Motion<'_>, [low, high, spare]: [&mut [f64]; 3]) {
    let (begin, end, times) = (motion.begin(), motion.end(), motion.times());
    let n = low.len();
    let include = |low: &mut [f64], high: &mut [f64], q: &[f64]| {
        for ((low, high), q) in low.iter_mut().zip(high).zip(&q[..n]) {
            (*low, *high) = (if q < low { *q } else { *low }, if q > high { *q } else { *high });
        }
    };
    motion.position(begin, low);
    motion.position(end, spare);
    high.copy_from_slice(low);
    include(low, high, spare);
    if motion.is_linear() {
        let inner =
            (times.partition_point(|time| *time <= begin)..times.len()).take_while(|k| times[*k] < end);
        inner.for_each(|k| include(low, high, motion.knot(k)));
    } else {
        motion.deviation(begin, end, spare);
        (0..n).for_each(|i| (low[i], high[i]) = (low[i] - spare[i], high[i] + spare[i]));
    }
}
