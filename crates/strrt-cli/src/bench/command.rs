//! `strrt bench`

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use clap::value_parser;
use strrt::scenarios::OutputFile;
use strrt::{PlannerKind, Scene};

use super::experiment::{Experiment, one_line};
use super::runner::{self, Shard};
use super::setup::{self, Entrant, Setup};
use super::{report, store};
use crate::answer::{Answer, Result};
use crate::console;
use crate::progress::cancel_on_interrupt;
use crate::scene_args::PackageArgs;
use crate::value_parsers::{planner_names, seconds, time_bound};

#[derive(clap::Args)]
pub struct Args {
    /// The scenes, as JSON or YAML; the results are named after their files
    #[arg(required = true, value_name = "SCENE")]
    scenes: Vec<PathBuf>,
    #[command(flatten)]
    packages: PackageArgs,
    /// The planners to compare
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = planner_names())]
    #[arg(default_value = "st-rrt-star,st-rrt-star-paper,rrt-connect,rrt-star")]
    planners: Vec<PlannerKind>,
    /// Runs of each planner on each scene
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = value_parser!(u32).range(1..=100_000))]
    runs: u32,
    /// The budget of each run [default: 2, or none with --iterations]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time: Option<Duration>,
    /// A budget in iterations, which makes the arrivals repeatable
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    iterations: Option<u64>,
    /// The paper's protocol: 100 runs of 30 s, or of 100 s for the 11th mobile robot
    #[arg(long, conflicts_with_all = ["runs", "time", "iterations"])]
    paper: bool,
    /// The baselines' time bounds, as multiples of the duration of ST-RRT*'s best plan in a pilot
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = factor, default_value = "1.25,2.5,5")]
    bound_factors: Vec<f64>,
    /// The baselines' time bounds on the scene's clock, with no pilot
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = time_bound)]
    #[arg(allow_negative_numbers = true, conflicts_with = "bound_factors")]
    time_bounds: Vec<f64>,
    /// The seed of the first run; each further run has the next
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many runs go on at once, each on one thread [default: the number of cores]
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Make only part I of N, counted from 1; `strrt report` merges the parts
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// The folder for the results; runs that are already there are kept
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

fn factor(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|factor| (1e-6..=1e6).contains(factor))
        .ok_or("expected a positive factor, such as 1.5")
}

pub fn run(args: &Args) -> Result<Answer> {
    let folder = std::slice::from_ref(&args.output);
    let (saved, mut scenes) = (Experiment::read_all(folder)?, load_scenes(args)?);
    let refuse_mixing = |setup: &Setup| -> Result<()> {
        let Some(old) = saved.get(&setup.scene) else { return Ok(()) };
        let Some(conflict) = old.setup.conflict(setup) else { return Ok(()) };
        Err(format!("{}: cannot be resumed: {conflict}; choose another folder", old.file.display()).into())
    };
    // Once before the pilots too, which take a while.
    scenes.iter().try_for_each(|(_, setup)| refuse_mixing(setup))?;

    let cancelled = cancel_on_interrupt();
    for (scene, setup) in &mut scenes {
        let entered = enter_planners(args, scene, setup, &cancelled);
        if cancelled.load(Relaxed) {
            console::say("interrupted before the first run");
            return Ok(Answer::No);
        }
        entered.and_then(|()| refuse_mixing(setup))?;
    }
    for (_, setup) in &scenes {
        let folder = store::scene_folder(&args.output, &setup.scene);
        store::make_folder(&folder)?;
        OutputFile::new(folder.join("run.json"))?;
    }

    let mut jobs = runner::jobs(&scenes, args.shard);
    let all = jobs.len();
    jobs.retain(|job| !saved.get(&job.setup.scene).is_some_and(|old| old.has(job.entrant, job.run)));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = args.jobs.map_or(cores, usize::from);
    if threads > cores {
        console::warn(format_args!("{threads} jobs on {cores} cores leave each run less than its time"));
    }
    console::say(format_args!(
        "{} runs to make, {threads} at a time; {} already saved",
        jobs.len(),
        all - jobs.len()
    ));

    let left = jobs.len() - runner::run_all(&jobs, threads, &args.output, &cancelled)?;
    if left > 0 {
        console::say(format_args!("interrupted with {left} of {all} runs to go; the same command resumes"));
        return Ok(Answer::No);
    } else if args.shard.count > 1 {
        console::say("this shard is done; when all are, `strrt report` merges their folders");
    } else {
        report::write(folder, &args.output)?;
    }
    Ok(Answer::Yes)
}

/// The scenes with their budgets, in the order of their names, so that shards agree on it.
fn load_scenes(args: &Args) -> Result<Vec<(Scene, Setup)>> {
    let mut scenes: Vec<(Scene, Setup)> = Vec::new();
    for path in &args.scenes {
        let scene = args.packages.load(path)?;
        let (name, problem) = (scene_name(path)?, scene.problem()?);
        // Some file systems take no notice of case.
        if scenes.iter().any(|(_, setup)| setup.scene.to_lowercase() == name.to_lowercase()) {
            return Err(format!(
                "{}: another scene is named `{name}`; their results would mix",
                path.display()
            )
            .into());
        }
        let is_mobile_11 =
            scene.robots().len() == 11 && scene.world().is_some() && problem.space().dimension() == 8;
        let (runs, seconds) = match (args.paper, args.time) {
            (true, _) => (100, Some(if is_mobile_11 { 100.0 } else { 30.0 })),
            (false, Some(time)) => (args.runs, Some(time.as_secs_f64())),
            (false, None) => (args.runs, args.iterations.is_none().then_some(2.0)),
        };
        let setup = Setup {
            scene: name,
            fingerprint: setup::fingerprint(&scene)?,
            strrt_version: env!("CARGO_PKG_VERSION").to_owned(),
            seconds,
            iterations: args.iterations,
            seed: args.seed,
            time_bounds: Vec::new(),
            entrants: Vec::new(),
            runs,
        };
        scenes.push((scene, setup));
    }
    scenes.sort_by(|a, b| a.1.scene.cmp(&b.1.scene));
    Ok(scenes)
}

fn scene_name(path: &Path) -> Result<String> {
    let name = path.file_stem().map(|stem| one_line(&stem.to_string_lossy()));
    // A pipe could not be read a second time, for the fingerprint.
    let name = name.filter(|name| store::is_file_name(name) && path.is_file());
    Ok(name.ok_or_else(|| format!("{}: a benchmark's scene must be a file with a name", path.display()))?)
}

/// Fills in the time bounds and the entrants, and makes sure that each can take the scene.
fn enter_planners(args: &Args, scene: &Scene, setup: &mut Setup, cancelled: &Arc<AtomicBool>) -> Result<()> {
    let (name, mut origin) = (&setup.scene, String::new());
    if args.planners.iter().any(|planner| planner.needs_time_bound()) {
        setup.time_bounds.clone_from(&args.time_bounds);
        if args.time_bounds.is_empty() {
            let best = setup::pilot(scene, cancelled)?.map_err(|why| {
                format!("{name}: the pilot has no plan to set the baselines' time bounds by ({why}); give --time-bounds")
            })?;
            let start = scene.problem()?.start().t();
            setup
                .time_bounds
                .extend(args.bound_factors.iter().map(|factor| setup::time_bound(start, best, *factor)));
            origin = format!(" from a best arrival of {best:.4} s");
        }
        setup.time_bounds.sort_by(f64::total_cmp);
        setup.time_bounds.dedup();
        origin = format!(", time bounds {:?}{origin}", setup.time_bounds);
    }
    for planner in &args.planners {
        let bounds = setup.time_bounds.iter().copied().map(Some);
        for time_bound in if planner.needs_time_bound() { bounds.collect() } else { vec![None] } {
            let entrant = Entrant { planner: planner.to_string(), time_bound };
            scene.planner(&entrant.options()?)?;
            if !setup.entrants.contains(&entrant) {
                setup.entrants.push(entrant);
            }
        }
    }
    console::say(format_args!("{name}: {} runs of {}{origin}", setup.runs, setup.budget()));
    Ok(())
}
