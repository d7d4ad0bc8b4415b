//! `strrt inspect`

use std::path::{Path, PathBuf};

use strrt::collision::Error;
use strrt::{Robot, RobotModel};

use crate::answer::{Answer, Result};
use crate::console::{self, Output};
use crate::inspect::{Sources, report, starter_scene};
use crate::scene_args::PackageArgs;

#[derive(clap::Args)]
pub struct Args {
    /// The robot
    urdf: PathBuf,
    /// Its SRDF, with groups, states and pairs of links to skip
    #[arg(long, value_name = "FILE")]
    srdf: Option<PathBuf>,
    /// The joints to plan [default: all that move]
    #[arg(long, value_name = "A,B", value_delimiter = ',', conflicts_with = "group")]
    joints: Option<Vec<String>>,
    /// Plan the joints of this group of the SRDF
    #[arg(long, value_name = "NAME", requires = "srdf")]
    group: Option<String>,
    /// Print a scene to start from, in place of the report
    #[arg(long)]
    scene: bool,
    /// Where to write the report or the scene [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    packages: PackageArgs,
}

pub fn run(args: &Args) -> Result<Answer> {
    let loader = RobotModel::loader(&args.urdf).packages(args.packages.packages()?);
    let model = args.srdf.iter().fold(loader, |loader, srdf| loader.srdf(srdf)).load()?;
    let output = Output::new(args.output.as_deref())?.sparing(model.files())?;
    model.warnings().iter().for_each(console::warn);

    let in_file = |why: String| format!("{}: {why}", args.urdf.display());
    let builder = Robot::builder(model.name(), &model);
    let builder = match (&args.group, &args.joints) {
        (Some(name), _) => builder.group(name),
        (_, Some(names)) => builder.joints(names),
        _ => builder,
    };
    let robot = builder.build().map_err(|error| match (error, &args.srdf) {
        (Error::Value { what, why, .. }, Some(srdf)) if what == "group" => {
            format!("{}: {why}", srdf.display())
        }
        (error, _) => in_file(error.to_string()),
    })?;
    robot.warnings().iter().chain(&robot.caveats()).for_each(console::warn);
    if !args.scene {
        output.write(report(&robot))?;
        return Ok(Answer::Yes);
    }
    if !args.packages.search_paths.is_empty() {
        console::warn("a scene cannot hold --package-path; give it to each command that reads this one");
    }
    let sources = Sources {
        folder: args.output.as_deref().filter(|path| path.is_file() || !path.exists()).and_then(Path::parent),
        urdf: &args.urdf,
        srdf: args.srdf.as_deref(),
        packages: &args.packages.placed,
    };
    output.write(starter_scene(&robot, &sources).map_err(|error| in_file(error.to_string()))?)?;
    Ok(Answer::Yes)
}
