//! `strrt scenario`

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use strrt::scenarios::{Family, Scenario};

use crate::answer::{Answer, Result};
use crate::console::{self, Output};

#[derive(clap::Args)]
pub struct Args {
    /// The kind of scene
    #[arg(value_parser = family_names())]
    family: Family,
    /// One seed gives one scene
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// For narrow and cluttered scenes: the number of dimensions [default: as in the name]
    #[arg(long, value_name = "N")]
    dimension: Option<usize>,
    /// The number of walls, spheres, crates or shelves [default: the family's]
    #[arg(long, value_name = "N")]
    obstacles: Option<usize>,
    /// The number of robots: in a warehouse all are to be planned, in mobile and arm scenes the last [default: as in the name]
    #[arg(long, value_name = "N")]
    agents: Option<usize>,
    /// Where to write the scene; robot files go beside it, in robots/ [default: standard output]
    #[arg(short, long, value_name = "SCENE")]
    output: Option<PathBuf>,
}

fn family_names() -> impl TypedValueParser<Value = Family> {
    PossibleValuesParser::new(Family::ALL.iter().map(|family| family.name())).try_map(|name| name.parse())
}

pub fn run(args: &Args) -> Result<Answer> {
    let output = Output::new(args.output.as_deref())?;
    let mut scenario = Scenario::new(args.family).seed(args.seed);
    if let Some(dimension) = args.dimension {
        scenario = scenario.dimension(dimension);
    }
    if let Some(count) = args.obstacles {
        scenario = scenario.obstacles(count);
    }
    if let Some(count) = args.agents {
        scenario = scenario.agents(count);
    }
    let generated = scenario.generate()?;
    let has_files = generated.files().len() > 0;
    match args.output.as_deref().filter(|path| *path != Path::new("-")) {
        Some(path) => generated.save(path)?,
        None if has_files => {
            return Err(format!("{} comes with robot files; give -o SCENE", args.family).into());
        }
        None => output.write(generated.json())?,
    }
    console::say(format_args!(
        "{}, seed {}: solvable with arrival {:.4} s or sooner{}",
        args.family,
        args.seed,
        generated.plan().arrival_time().unwrap_or_default(),
        if has_files { "; its robot files are in robots/ beside it" } else { "" },
    ));
    Ok(Answer::Yes)
}
