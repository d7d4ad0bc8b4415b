//! Trajectories from rows of numbers, as scenes, logs and plans give them.

use spacetime_core::Trajectory;
use strrt_tasks::error::{Error, Result, Within};

use super::values;

/// The rows of a motion. Each list has one for each time.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub times: &'a [f64],
    pub positions: &'a [Vec<f64>],
    pub velocities: Option<&'a [Vec<f64>]>,
    pub orientations: Option<&'a [Vec<f64>]>,
}

impl Rows<'_> {
    /// The rows that say something: loggers repeat a row when nothing new has come.
    pub fn distinct(&self) -> impl Iterator<Item = usize> + Clone {
        let lists = [Some(self.positions), self.velocities, self.orientations].into_iter().flatten();
        let repeats = move |i: usize| {
            i > 0
                && self.times[i] == self.times[i - 1]
                && lists.clone().all(|rows| rows.get(i) == rows.get(i - 1))
        };
        (0..self.times.len()).filter(move |i| !repeats(*i))
    }

    /// The trajectory of `dimension` coordinates.
    pub fn trajectory(&self, dimension: usize) -> Result<Trajectory> {
        let Self { times, positions, velocities, orientations } = *self;
        for (i, t) in times.iter().enumerate() {
            values::time(*t).within(format_args!("times[{i}]"))?;
        }
        for (key, rows) in [("positions", positions), ("velocities", velocities.unwrap_or_default())] {
            for (i, row) in rows.iter().enumerate() {
                values::require_values(row, dimension).within(format_args!("{key}[{i}]"))?;
            }
        }
        for (key, rows) in
            [("positions", Some(positions)), ("velocities", velocities), ("orientations", orientations)]
        {
            if let Some(rows) = rows.filter(|rows| rows.len() != times.len()) {
                return Err(Error::at(key, format!("has {} entries for {} times", rows.len(), times.len())));
            }
        }
        let kept = self.distinct();
        if let Some(i) = kept.clone().skip(1).find(|&i| times[i] <= times[i - 1]) {
            let why = match times[i] == times[i - 1] {
                true => format!("{} comes twice with different values; times must rise", times[i]),
                false => format!("{} is not after {}; times must rise", times[i], times[i - 1]),
            };
            return Err(Error::at(format!("times[{i}]"), why));
        }
        let times = Vec::from_iter(kept.clone().map(|i| times[i]));
        let straight = Trajectory::new(times, kept.clone().map(|i| &positions[i]))?;
        Ok(match velocities {
            Some(velocities) => straight.with_velocities(kept.map(|i| &velocities[i]))?,
            None => straight,
        })
    }
}
