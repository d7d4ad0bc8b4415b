//! The project's own benchmarks. Each prints a Markdown table of ratios from one run.

mod clouds;
mod kernels;
mod replanning;
mod scaling;
mod threads;
mod worlds;

use std::time::Instant;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.split_first().map(|(name, rest)| (name.as_str(), rest)) {
        Some(("clouds", [])) => clouds::run(),
        Some(("kernels", [])) => kernels::run(),
        Some(("replanning", [])) => replanning::run(),
        Some(("scaling", [])) => scaling::run(),
        Some(("threads", scenes)) if !scenes.is_empty() => threads::run(scenes),
        _ => {
            Err("usage: strrt-benches clouds | kernels | replanning | scaling | threads SCENE=ARRIVAL..."
                .into())
        }
    }
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    percentile(values, 0.5)
}

fn percentile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[((share * values.len() as f64) as usize).min(values.len() - 1)]
}

/// The median microseconds that `work` takes for each of `inputs`.
fn microseconds<I, O>(inputs: &[I], mut work: impl FnMut(&I) -> O) -> f64 {
    median((0..15).map(|_| {
        let began = Instant::now();
        inputs.iter().for_each(|input| drop(std::hint::black_box(work(input))));
        began.elapsed().as_secs_f64() * 1e6 / inputs.len() as f64
    }))
}
