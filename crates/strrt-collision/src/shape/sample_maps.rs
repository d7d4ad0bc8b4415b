//! Maps for tests.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::OccupancyMap;

/// Up to `most` cells a side, about the origin: a few walls, with specks beside them and holes in them.
pub fn random_map(random: &mut Xoshiro256PlusPlus, most: usize, resolution: f64) -> OccupancyMap {
    let size = [(); 2].map(|()| random.random_range(most / 2..=most));
    let mut blocked = vec![false; size[0] * size[1]];
    for wall in 0..3 {
        let low = size.map(|side| random.random_range(0..side));
        let high =
            [0, 1].map(|i| low[i] + random.random_range(1..=if i == wall % 2 { most } else { most / 6 }));
        for y in low[1]..high[1].min(size[1]) {
            blocked[y * size[0]..][low[0]..high[0].min(size[0])].fill(true);
        }
    }
    for _ in 0..most / 4 {
        blocked[random.random_range(0..size[0] * size[1])] ^= true;
    }
    let yaw: f64 = if random.random_bool(0.3) { 0.0 } else { random.random_range(-4.0..4.0) };
    let [x, y] = size.map(|side| side as f64 * resolution / -2.0);
    let origin = [x * yaw.cos() - y * yaw.sin(), x * yaw.sin() + y * yaw.cos(), yaw];
    OccupancyMap::new(size, resolution, origin, &blocked).unwrap()
}

/// A map whose top row comes first, with `#` for a blocked cell.
pub fn drawn_map(resolution: f64, rows: &[&str]) -> OccupancyMap {
    let blocked = Vec::from_iter(rows.iter().rev().flat_map(|row| row.chars()).map(|cell| cell == '#'));
    OccupancyMap::new([rows[0].len(), rows.len()], resolution, [0.0; 3], &blocked).unwrap()
}

/// In the map's frame.
pub fn blocked_centres(map: &OccupancyMap) -> Vec<[f64; 2]> {
    let ([columns, rows], [left, bottom, yaw]) = (map.size(), map.origin());
    let cells =
        (0..rows).flat_map(|y| (0..columns).map(move |x| [x, y])).filter(|cell| map.is_blocked(*cell));
    let centres = cells.map(|cell| cell.map(|k| (k as f64 + 0.5) * map.resolution()));
    centres
        .map(|[x, y]| [left + x * yaw.cos() - y * yaw.sin(), bottom + x * yaw.sin() + y * yaw.cos()])
        .collect()
}
