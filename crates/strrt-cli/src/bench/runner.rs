//! Making the runs: which fall to this shard, and spreading them over threads.

use std::io::IsTerminal;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::SystemTime;

use indicatif::{ProgressBar, ProgressStyle};
use strrt::Scene;

use super::experiment::one_line;
use super::setup::{Entrant, Setup};
use super::store::Run;
use crate::answer::Result;
use crate::console;

/// One of `count` parts of a benchmark; `index` counts from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let parse = |(index, count): (&str, &str)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        };
        let shard =
            text.split_once('/').and_then(parse).filter(|shard| (1..=shard.count).contains(&shard.index));
        shard.ok_or("expected I/N with I from 1 to N, such as 2/8")
    }
}

pub struct Job<'a> {
    pub scene: &'a Scene,
    pub setup: &'a Setup,
    pub entrant: &'a Entrant,
    pub run: u32,
}

/// A shard's jobs. The entrants take turns, in an order that rotates, so that a slow machine or a busy
/// hour falls on all of them alike, and a stopped benchmark has about as many runs of each.
pub fn jobs(scenes: &[(Scene, Setup)], shard: Shard) -> Vec<Job<'_>> {
    let all = scenes.iter().flat_map(|(scene, setup)| {
        (0..setup.runs).flat_map(move |run| {
            let count = setup.entrants.len();
            (0..count).map(move |i| Job {
                scene,
                setup,
                entrant: &setup.entrants[(i + run as usize) % count],
                run,
            })
        })
    });
    all.skip(shard.index - 1).step_by(shard.count).collect()
}

/// Makes and saves the runs until `cancelled`, and tells how many are saved.
pub fn run_all(
    jobs: &[Job<'_>],
    threads: usize,
    folder: &Path,
    cancelled: &Arc<AtomicBool>,
) -> Result<usize> {
    let (threads, next, saved) = (threads.min(jobs.len()), AtomicUsize::new(0), AtomicUsize::new(0));
    let style =
        ProgressStyle::with_template("{bar:30} {pos}/{len} runs, {elapsed} spent, {eta} left  {wide_msg}")?;
    let (bar, machine) = (ProgressBar::new(jobs.len() as u64).with_style(style), Machine::this(threads));
    let work = || -> Result<()> {
        while let Some(job) = jobs.get(next.fetch_add(1, Relaxed)).filter(|_| !cancelled.load(Relaxed)) {
            bar.set_message(one_line(&format!("{}: {}", job.setup.scene, job.entrant)));
            let run = job.make(&machine, cancelled)?;
            // A run that was cut short would count as a failure.
            if !cancelled.load(Relaxed) {
                run.save(folder)?;
                bar.inc(1);
                let (done, all) = (saved.fetch_add(1, Relaxed) + 1, jobs.len());
                if !std::io::stderr().is_terminal() && 10 * done / all > 10 * (done - 1) / all {
                    console::say(format_args!("{done}/{all} runs"));
                }
            }
        }
        Ok(())
    };
    let stop_all = |error: &dyn std::error::Error| {
        cancelled.store(true, Relaxed);
        error.to_string()
    };
    let results: Vec<_> = std::thread::scope(|scope| {
        let spawn = |_| {
            let thread =
                std::thread::Builder::new().spawn_scoped(scope, || work().map_err(|error| stop_all(&*error)));
            thread.map_err(|error| format!("a thread cannot be started: {}; lower --jobs", stop_all(&error)))
        };
        let spawned: Vec<_> = (0..threads).map(spawn).collect();
        spawned
            .into_iter()
            .map(|thread| thread?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    bar.finish_and_clear();
    results.into_iter().collect::<std::result::Result<(), _>>()?;
    Ok(saved.into_inner())
}

impl Job<'_> {
    /// [`Scene::plan`] makes a fresh checker and planner, on the clock.
    fn make(&self, machine: &Machine, cancelled: &Arc<AtomicBool>) -> Result<Run> {
        let options = self.entrant.options()?.seed(self.setup.seed_of(self.run));
        let started = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        let plan = self.scene.plan(&options, &self.setup.termination().or_cancelled(cancelled.clone()))?;
        let in_time = plan
            .improvements()
            .iter()
            .filter(|step| self.setup.seconds.is_none_or(|limit| step.seconds <= limit));
        Ok(Run {
            setup: self.setup.clone(),
            entrant: self.entrant.clone(),
            run: self.run,
            host: machine.host.clone(),
            cpu: machine.cpu.clone(),
            jobs: machine.jobs,
            started,
            seconds: plan.planning_seconds().unwrap_or_default(),
            iterations: plan.iterations().unwrap_or_default(),
            lower_bound: plan.lower_bound(),
            improvements: in_time.map(|step| (step.seconds, step.arrival)).collect(),
        })
    }
}

struct Machine {
    host: String,
    cpu: String,
    jobs: usize,
}

impl Machine {
    fn this(jobs: usize) -> Self {
        let host = std::fs::read_to_string("/proc/sys/kernel/hostname").ok();
        let host =
            host.or_else(|| ["HOSTNAME", "COMPUTERNAME"].iter().find_map(|name| std::env::var(name).ok()));
        let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let cpu = info.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1));
        let (host, cpu) = (host.as_deref().unwrap_or("unknown"), cpu.unwrap_or(std::env::consts::ARCH));
        Self { host: host.trim().to_owned(), cpu: cpu.trim().to_owned(), jobs }
    }
}
