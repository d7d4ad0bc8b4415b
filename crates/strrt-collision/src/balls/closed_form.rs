//! A point on a straight line against a sphere or a box about the origin.

/// A share of the way from `from` to `to` at which the signed distance to the shape is below `gap`,
/// if there is one. The shape is a box with the half extents `half`, or a point if that is empty.
pub fn within(half: &[f64], from: &[f64], to: &[f64], gap: f64) -> Option<f64> {
    let line = || from.iter().zip(to).map(|(a, b)| (*a, b - a));
    if half.is_empty() {
        let (along, length) =
            line().fold((0.0, 0.0), |(along, length), (a, step)| (along - a * step, length + step * step));
        let share = if length > 0.0 { f64::clamp(along / length, 0.0, 1.0) } else { 0.0 };
        let squared: f64 = line().map(|(a, step)| (a + share * step).powi(2)).sum();
        return (squared < gap * gap.abs()).then_some(share);
    }
    // The box grown with square corners holds the one with round corners; shrunk, they are the same.
    let (mut enter, mut leave) = (0.0, 1.0);
    for ((a, step), half) in line().zip(half) {
        let half = half + gap;
        if half <= 0.0 || (step == 0.0 && a.abs() >= half) {
            return None;
        } else if step != 0.0 {
            let (first, second) = ((-half - a) / step, (half - a) / step);
            (enter, leave) = (f64::max(enter, first.min(second)), f64::min(leave, first.max(second)));
        }
    }
    // The distance is convex along the line, so its slope leads to the closest point.
    for _ in 0..64 {
        if enter > leave {
            break;
        }
        let share = (enter + leave) / 2.0;
        let (mut squared, mut slope) = (0.0, 0.0);
        for ((a, step), half) in line().zip(half) {
            let at = a + share * step;
            let outside = (at.abs() - half).max(0.0);
            (squared, slope) = (squared + outside * outside, slope + outside.copysign(at) * step);
        }
        if gap <= 0.0 || squared < gap * gap {
            return Some(share);
        } else if squared - slope.abs() * (leave - enter) >= gap * gap {
            break;
        }
        *(if slope > 0.0 { &mut leave } else { &mut enter }) = share;
    }
    None
}
