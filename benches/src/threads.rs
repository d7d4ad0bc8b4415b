//! How much sooner two threads reach a given arrival than one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use strrt::{Planner, Scene, Settings, StRrtStar, Termination};

use crate::{Result, median};

/// Planning times spread over orders of magnitude, so their median needs many runs.
const SEEDS: u64 = 201;

/// Each argument is `SCENE=ARRIVAL`; an arrival of `inf` asks for any plan.
pub fn run(arguments: &[String]) -> Result {
    println!("| Scene | Arrival | One thread, ms | Two, ms | Ratio |\n| --- | --- | --- | --- | --- |");
    for argument in arguments {
        let (path, arrival) = argument.rsplit_once('=').ok_or(format!("{argument} is not SCENE=ARRIVAL"))?;
        let (scene, arrival) = (Scene::load(path)?, arrival.parse()?);
        // In turns, so that a drift in the machine's speed falls on both alike.
        let mut runs = [Vec::new(), Vec::new()];
        for (seed, threads) in (0..SEEDS).flat_map(|seed| [(seed, 1), (seed, 2)]) {
            runs[threads - 1].push(seconds(
                &scene,
                Settings::default().seed(seed).threads(threads),
                arrival,
            )?);
        }
        let ([one, two], name) =
            (runs.map(|runs| 1e3 * median(runs)), std::path::Path::new(path).file_stem());
        println!(
            "| {} | {arrival} | {one:.1} | {two:.1} | {:.2} |",
            name.unwrap_or_default().display(),
            one / two
        );
    }
    Ok(())
}

/// Infinite if two seconds are not enough.
fn seconds(scene: &Scene, settings: Settings, arrival: f64) -> Result<f64> {
    let (is_there, began, mut seconds) = (Arc::new(AtomicBool::new(false)), Instant::now(), f64::INFINITY);
    let stop = Termination::after(Duration::from_secs(2)).or_cancelled(is_there.clone());
    StRrtStar::new(scene.problem()?.clone(), scene.validity()?, settings)?.solve_with(
        &stop,
        &mut |better, _| {
            if better.arrival <= arrival && !is_there.swap(true, Ordering::Relaxed) {
                seconds = began.elapsed().as_secs_f64();
            }
        },
    );
    Ok(seconds)
}
