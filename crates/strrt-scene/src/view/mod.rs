//! A scene and its plan as a web page, or as a figure of space against time.

mod data;
mod figure;
mod kinematics;
<<<<<<< Updated upstream
mod looks;
mod output;
mod shapes;
mod subject;

pub use subject::View;
=======
mod shapes;

use std::ffi::OsStr;
use std::path::Path;

use strrt::planner::TreeNode;
use strrt::scenarios::Body;
use strrt::{Plan, PlanOptions, PlannerKind, Scene, Termination, Trajectory};

use crate::{Result, console};

const HTML: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
/// Each module comes after those that it imports.
const MODULES: [&str; 11] = [
    include_str!("page/pose.js"),
    include_str!("page/motion.js"),
    include_str!("page/palette.js"),
    include_str!("page/shapes.js"),
    include_str!("page/camera.js"),
    include_str!("page/renderer.js"),
    include_str!("page/viewpoint.js"),
    include_str!("page/solids.js"),
    include_str!("page/flat.js"),
    include_str!("page/charts.js"),
    include_str!("page/main.js"),
];

/// What is shown.
pub struct View<'a> {
    pub title: String,
    pub scene: &'a Scene,
    pub plan: Option<&'a Plan>,
    pub search: Option<Search>,
}

/// A planner's trees, for the figure. A plan file holds none, so they are grown anew.
pub struct Search {
    caption: String,
    nodes: Vec<TreeNode>,
    solution: Option<Trajectory>,
}

impl Search {
    /// Runs for `least` iterations, and then until there is a plan or it has run for `most`.
    /// `None` unless the scene is one ball to plan on a line, and the planner takes it.
    pub fn grow(
        scene: &Scene,
        planner: PlannerKind,
        options: &PlanOptions,
        [least, most]: [u64; 2],
    ) -> Option<Self> {
        if !is_on_a_line(scene) || scene.problem().is_err() || most == 0 {
            return None;
        }
        let search = scene.planner(&options.clone().planner(planner).threads(1));
        let warn = |error: &_| console::warn(format_args!("no trees are drawn: {error}"));
        let mut search = search.inspect_err(warn).ok()?;
        let mut outcome = search.solve(&Termination::iterations(least));
        if outcome.trajectory().is_none() && most > least {
            outcome = search.solve(&Termination::iterations(most - least).or_first_solution());
        }
        Some(Self {
            caption: format!("Trees of {planner} after {} iterations", outcome.iterations()),
            nodes: search.trees(),
            solution: outcome.trajectory().cloned(),
        })
    }
}

impl<'a> View<'a> {
    /// The view of the scene that was read from `path`.
    pub fn new(path: &Path, scene: &'a Scene, plan: Option<&'a Plan>, search: Option<Search>) -> Self {
        Self {
            title: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            scene,
            plan,
            search,
        }
    }

    /// The figure if `path` ends in `.svg`, and otherwise the page.
    pub fn render(&self, path: &Path) -> Result<String> {
        require_format(path, self.scene)?;
        Ok(if is_svg(path) { figure::draw(self) } else { self.page() })
    }

    fn page(&self) -> String {
        // With no `<` left in the data, no name can end its element or open another.
        let data = data::of(self).to_string().replace('<', "\\u003c");
        let html = HTML.replacen("/* style */", STYLE, 1).replacen("/* script */", &script(), 1);
        html.replacen("/* data */", &data, 1)
    }
}

/// Fails if `path` asks for the figure, and the scene has none.
pub fn require_format(path: &Path, scene: &Scene) -> Result<()> {
    if is_svg(path) && !is_on_a_line(scene) {
        let why = "the SVG figure is for a ball in one dimension; name an .html file instead";
        return Err(format!("{}: {why}", path.display()).into());
    }
    Ok(())
}

fn is_svg(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(OsStr::new("svg")))
}

fn is_on_a_line(scene: &Scene) -> bool {
    matches!(scene.robots()[0].body(), Body::Ball { bounds, .. } if bounds.len() == 1)
}

/// The modules as one: a page that is a single file has nothing to import from.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}
>>>>>>> Stashed changes
