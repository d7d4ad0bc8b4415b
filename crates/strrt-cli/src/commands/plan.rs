//! `strrt plan`

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use strrt::{Plan, PlanOptions, PlanStatus, PlannerKind, Scene, Termination};

use crate::answer::{Answer, Result};
use crate::console::{self, Output, duration};
use crate::progress::{ProgressLine, cancel_on_interrupt};
use crate::scene_args::SceneArgs;
use crate::value_parsers::{planner_names, seconds, time_bound};

const DEFAULT_BUDGET: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The planning budget [default: 1, or none with --iterations]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time: Option<Duration>,
    /// Stop after this many iterations; with one thread, one seed then gives one plan
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Stop at the first plan
    #[arg(long)]
    first: bool,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many threads search
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: u16,
    /// The planner
    #[arg(long, value_name = "NAME", default_value_t, value_parser = planner_names())]
    planner: PlannerKind,
    /// The latest arrival that rrt-connect and rrt-star seek, on the scene's clock
    #[arg(long, value_name = "SECONDS", value_parser = time_bound, allow_negative_numbers = true)]
    time_bound: Option<f64>,
    /// Where to write the plan [default: standard output]
    #[arg(short, long, value_name = "PLAN")]
    output: Option<PathBuf>,
    #[command(flatten)]
    view: super::view::Flag,
}

pub fn run(args: &Args) -> Result<Answer> {
    // The handler's thread starts while the scene loads, not during the search. Until then, Ctrl-C quits at once.
    let cancelled = cancel_on_interrupt();
    cancelled.store(true, Ordering::Relaxed);
    let output = Output::new(args.output.as_deref())?;
    let scene = args.scene.load()?;
    let output = output.sparing(scene.files())?;
    let view = args.view.prepare(&scene, args.output.as_deref())?;
    let options = PlanOptions::default().planner(args.planner).seed(args.seed).threads(args.threads.into());
    let options = args.time_bound.into_iter().fold(options, PlanOptions::time_bound);
    if args.planner.needs_time_bound()
        && args.time_bound.is_none()
        && scene.robots().iter().flat_map(|robot| robot.goals()).any(|goal| goal.latest().is_infinite())
    {
        return Err(format!("{} needs --time-bound, the latest arrival that it seeks", args.planner).into());
    }

    cancelled.store(false, Ordering::Relaxed);
    let budget = args.time.or(args.iterations.is_none().then_some(DEFAULT_BUDGET));
    let mut stop = budget.map_or_else(Termination::never, Termination::after).or_cancelled(cancelled.clone());
    if let Some(iterations) = args.iterations {
        stop = stop.or_iterations(iterations);
    }
    if args.first {
        stop = stop.or_first_solution();
    }

    let line = ProgressLine::new(budget);
    let plan = scene.plan_with(&options, &stop, |step| line.improved(step.arrival))?;
    drop(line);

    output.write(plan.to_json())?;
    scene.warnings_about(&plan).iter().for_each(console::warn);
    console::say(summary(&scene, &plan, args.time_bound, cancelled.load(Ordering::Relaxed)));
    view.map_or(Ok(()), |view| view.write(&plan, args.planner, &options))?;
    Ok(if plan.status() == PlanStatus::Solved { Answer::Yes } else { Answer::No })
}

fn summary(scene: &Scene, plan: &Plan, time_bound: Option<f64>, interrupted: bool) -> String {
    let spent = duration(plan.planning_seconds().unwrap_or_default());
    let bound =
        scene.telling_bound(plan).map(|bound| format!(", lower bound {bound:.4} s")).unwrap_or_default();
    let ended = if interrupted { "interrupted" } else { "stopped" };
    let cause = plan.reason().filter(|reason| *reason != strrt::Status::Timeout.to_string());
    match (plan.improvements(), plan.status()) {
        (steps @ ([first, .., best] | [first @ best]), _) => format!(
            "solved: arrival {:.4} s{bound}\nfirst plan after {}, best of {} after {}, {ended} after {spent}",
            best.arrival,
            duration(first.seconds),
            steps.len(),
            duration(best.seconds),
        ),
        (_, PlanStatus::Infeasible) => format!("infeasible: {}", plan.reason().unwrap_or("no plan exists")),
        _ if time_bound.is_some() && time_bound < plan.lower_bound() => {
            format!("timeout: no plan can arrive by the time bound{bound}")
        }
        _ if interrupted => format!("timeout: interrupted after {spent} with no plan{bound}"),
        _ if cause.is_some() => format!("no plan after {spent}: {}", cause.unwrap_or_default()),
        _ => format!("timeout: no plan after {spent}{bound}; a larger budget may find one"),
    }
}
