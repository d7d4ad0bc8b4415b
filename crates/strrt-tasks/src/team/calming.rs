//! Calms the ways of complete routes, one after another, each among the others as they are by then.

use std::sync::Arc;
use std::time::Instant;

use strrt_planner::Termination;

use super::members::{Routes, Team};
use crate::calm::calmed;
use crate::error::Result;

impl Team<'_> {
    /// Each way gets an equal share of the time that is left of a call which began at `began`.
    pub fn calm(
        &self,
        mut routes: Routes,
        (seed, stop, began): (u64, &Termination, Instant),
    ) -> Result<Routes> {
        let (given, mut left) = (routes.clone(), self.stops.len() + 1);
        for (member, (robot, job)) in
            self.members.iter().enumerate().take_while(|_| !stop.is_interrupted(began))
        {
            // A way that keeps its ends changes nothing about where the parts are when another way sees them.
            let surroundings = self.surroundings(&self.tracks(&routes, |_| 0.0), |other| other != member)?;
            let mut legs = routes[member].legs().to_vec();
            for (index, leg) in legs.iter_mut().enumerate() {
                left -= 1;
                let share = stop.remainder(began, 0).part(1.0 / left as f64);
                if job.stops[index].work.is_straight || stop.is_interrupted(began) {
                    continue;
                }
                let checker = || surroundings.open(robot, (member, index));
                if let Some(way) = calmed((job, index), &leg.way, &checker, (seed, &share))? {
                    Arc::make_mut(leg).way = way;
                }
            }
            routes[member] = Arc::new(routes[member].with_legs(job, legs)?);
        }
        Ok(if self.audit(&routes)?.is_none() { routes } else { given })
    }
}
