//! `strrt view`

use std::path::{Path, PathBuf};

use strrt::{Plan, PlanOptions, PlannerKind, Scene};

use super::plan::planner_names;
use crate::console::Output;
use crate::scene_args::SceneArgs;
use crate::view::{Search, View, require_format};
use crate::{Answer, Result};

/// The least and the most. More nodes than these grow make a blot of the figure.
const TREE_ITERATIONS: [u64; 2] = [1000, 5000];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The plan to play; without one, the scene alone is shown
    plan: Option<PathBuf>,
    /// Where to write the page; a name in .svg gets the space-time figure of a 1D scene
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// For a 1D scene: the planner whose trees are drawn
    #[arg(long, value_name = "NAME", default_value_t = PlannerKind::StRrtStarPaper, value_parser = planner_names())]
    planner: PlannerKind,
    /// For a 1D scene: how long the trees grow; 0 leaves them out [default: 1000, or until a plan, up to 5000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=100_000))]
    iterations: Option<u64>,
    /// For a 1D scene: the seed of the trees
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

pub fn run(args: &Args) -> Result<Answer> {
    let output = Output::new(Some(&args.output))?;
    let scene = args.scene.load()?;
    let output = output.sparing(scene.files().iter().chain(&args.plan))?;
    let plan = args.plan.as_ref().map(Plan::load).transpose()?;
    let options = PlanOptions::default().seed(args.seed);
    let search = Search::grow(
        &scene,
        args.planner,
        &options,
        args.iterations.map_or(TREE_ITERATIONS, |count| [count; 2]),
    );
    output.write(View::new(&args.scene.scene, &scene, plan.as_ref(), search).render(&args.output)?)?;
    Ok(Answer::Yes)
}

/// The `--view` of `strrt plan`.
#[derive(clap::Args)]
pub struct Flag {
    /// Also write a page that shows the scene and the plan, as `strrt view` does
    #[arg(long, value_name = "FILE")]
    view: Option<PathBuf>,
}

/// A view that can be written once there is a plan.
pub struct Pending<'a> {
    path: &'a Path,
    output: Output,
    source: &'a Path,
    scene: &'a Scene,
}

impl Flag {
    /// Fails now, rather than after the search, if the view of the scene from `source` cannot be written.
    pub fn prepare<'a>(
        &'a self,
        source: &'a Path,
        scene: &'a Scene,
        plan_file: Option<&Path>,
    ) -> Result<Option<Pending<'a>>> {
        let Some(path) = self.view.as_deref() else { return Ok(None) };
        let output = Output::new(Some(path))?.sparing(scene.files())?;
        require_format(path, scene)?;
        if destination(path) == destination(plan_file.unwrap_or(Path::new("-"))) {
            return Err(
                format!("{}: is where the plan goes; give --view another file", path.display()).into()
            );
        }
        Ok(Some(Pending { path, output, source, scene }))
    }
}

/// The same for every spelling of a path, even if there is no such file yet.
fn destination(path: &Path) -> PathBuf {
    let in_its_folder =
        || Some(Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_its_folder).unwrap_or_else(|| path.to_owned())
}

impl Pending<'_> {
    /// Any trees are those of the first iterations of the search that made `plan`.
    pub fn write(self, plan: &Plan, planner: PlannerKind, options: &PlanOptions) -> Result<()> {
        let iterations = TREE_ITERATIONS.map(|count| count.min(plan.iterations().unwrap_or_default()));
        let search = Search::grow(self.scene, planner, options, iterations);
        self.output.write(View::new(self.source, self.scene, Some(plan), search).render(self.path)?)
    }
}
