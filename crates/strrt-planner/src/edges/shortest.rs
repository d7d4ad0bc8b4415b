//! The search for the least duration of a curved edge.

/// The share by which a duration grows after the first vain try, and the greatest such share.
const FIRST_STRIDE: f64 = 0.05;
const LAST_STRIDE: f64 = 20.0;

/// A duration from `short` to `longest` that is allowed, and within a share `precision` of one that is not.
#[inline]
pub fn shortest_duration(
    mut short: f64,
    longest: f64,
    precision: f64,
    is_allowed: impl Fn(f64) -> bool,
) -> Option<f64> {
    let (mut long, mut stride) = (short * (1.0 + precision), FIRST_STRIDE);
    while long > longest || !is_allowed(long) {
        if long >= longest || stride > LAST_STRIDE {
            return None;
        }
        (short, long, stride) = (long, (long * (1.0 + stride)).min(longest), stride * 2.0);
    }
    while long - short > 2.0 * precision * short {
        let middle = (short + long) / 2.0;
        *(if is_allowed(middle) { &mut long } else { &mut short }) = middle;
    }
    Some(long)
}
