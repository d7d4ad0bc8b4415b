//! An occupancy map as rectangles to draw.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use strrt_collision::OccupancyMap;

/// A map that takes more is drawn with larger cells.
const MOST_RECTANGLES: usize = 50_000;

/// Each rectangle is its left, bottom, right and top in cells, as little-endian pairs of bytes in Base64.
pub fn of(map: &OccupancyMap, height: f64) -> Value {
    let ([columns, rows], mut step) = (map.size(), 1);
    let rectangles = loop {
        let is_blocked = |x: usize, y: usize| {
            (y * step..(y + 1) * step).any(|y| (x * step..(x + 1) * step).any(|x| map.is_blocked([x, y])))
        };
        match merged([columns, rows].map(|cells| cells.div_ceil(step)), is_blocked) {
            Some(rectangles) => break rectangles,
            None => step *= 2,
        }
    };
    let sides = rectangles.iter().flatten().zip([columns, rows].into_iter().cycle());
    let bytes = Vec::from_iter(sides.flat_map(|(side, most)| ((side * step).min(most) as u16).to_le_bytes()));
    json!({
        "type": "map",
        "rectangles": STANDARD.encode(bytes),
        "resolution": map.resolution(),
        "origin": map.origin(),
        "height": height,
    })
}

/// The runs of blocked cells in each row, of which equal ones in successive rows are joined; `None` if too many.
fn merged([columns, rows]: [usize; 2], is_blocked: impl Fn(usize, usize) -> bool) -> Option<Vec<[usize; 4]>> {
    // For each column, the last rectangle that began there.
    let (mut rectangles, mut latest) = (Vec::<[usize; 4]>::new(), vec![usize::MAX; columns]);
    for y in 0..rows {
        let mut from = 0;
        while let Some(left) = (from..columns).find(|x| is_blocked(*x, y)) {
            from = (left..columns).find(|x| !is_blocked(*x, y)).unwrap_or(columns);
            if let Some(below) = rectangles.get_mut(latest[left]).filter(|below| below[2..] == [from, y]) {
                below[3] += 1;
            } else if rectangles.len() == MOST_RECTANGLES {
                return None;
            } else {
                latest[left] = rectangles.len();
                rectangles.push([left, y, from, y + 1]);
            }
        }
    }
    Some(rectangles)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_joined_and_a_restless_map_is_coarsened() {
        let rows = ["##.#", "##..", "#..#"];
        let rectangles = merged([4, 3], |x, y| rows[y].as_bytes()[x] == b'#').unwrap();
        assert_eq!(rectangles, [[0, 0, 2, 2], [3, 0, 4, 1], [0, 2, 1, 3], [3, 2, 4, 3]]);
        let checks = Vec::from_iter((0..401 * 301).map(|cell| cell % 2 == 0));
        let map = OccupancyMap::new([401, 301], 0.1, [0.0; 3], &checks).unwrap();
        let whole = STANDARD.encode([0u16, 0, 401, 301].map(u16::to_le_bytes).concat());
        assert_eq!(of(&map, 1.0)["rectangles"], whole);
    }
}
