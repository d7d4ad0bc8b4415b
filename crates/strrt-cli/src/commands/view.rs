//! `strrt view`

use std::path::{Path, PathBuf};

use strrt::scene::View;
use strrt::{Plan, PlanOptions, PlannerKind, Scene};

use crate::answer::{Answer, Result};
use crate::console::{self, Output};
use crate::scene_args::SceneArgs;
use crate::value_parsers::planner_names;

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
    let iterations = args.iterations.map_or(TREE_ITERATIONS, |count| [count; 2]);
    output.write(render(scene.view(plan.as_ref()), &args.output, (args.planner, &options, iterations))?)?;
    Ok(Answer::Yes)
}

/// The figure if `path` ends in `.svg`, and otherwise the page; either with the trees of this search.
fn render(
    mut view: View,
    path: &Path,
    (planner, options, iterations): (PlannerKind, &PlanOptions, [u64; 2]),
) -> Result<String> {
    require_format(path, &view)?;
    if let Err(error) = view.grow_trees(planner, options, iterations) {
        console::warn(format_args!("no trees are drawn: {error}"));
    }
    let figure = is_svg(path).then(|| view.to_svg()).flatten();
    Ok(figure.unwrap_or_else(|| view.to_html_with(&mut |doubt| console::warn(doubt))))
}

/// Fails if `path` asks for the figure, and the scene has none.
fn require_format(path: &Path, view: &View) -> Result<()> {
    if is_svg(path) && !view.has_figure() {
        let why = "the SVG figure is for a ball in one dimension; name an .html file instead";
        return Err(format!("{}: {why}", path.display()).into());
    }
    Ok(())
}

fn is_svg(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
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

    scene: &'a Scene,
}

impl Flag {
    /// Fails now, rather than after the search, if the view cannot be written.
    pub fn prepare<'a>(&'a self, scene: &'a Scene, plan_file: Option<&Path>) -> Result<Option<Pending<'a>>> {
        let Some(path) = self.view.as_deref() else { return Ok(None) };
        let output = Output::new(Some(path))?.sparing(scene.files())?;
        require_format(path, &scene.view(None))?;
        if destination(path) == destination(plan_file.unwrap_or(Path::new("-"))) {
            return Err(
                format!("{}: is where the plan goes; give --view another file", path.display()).into()
            );
        }
        Ok(Some(Pending { path, output, scene }))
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
        self.output.write(render(self.scene.view(Some(plan)), self.path, (planner, options, iterations))?)
    }
}
