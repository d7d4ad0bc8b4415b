//! `strrt check`

use std::path::PathBuf;

use strrt::Plan;

use crate::scene_args::SceneArgs;
use crate::{Answer, Result, console};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scene: SceneArgs,
    /// The plan
    plan: PathBuf,
}

pub fn run(args: &Args) -> Result<Answer> {
    let scene = args.scene.load()?;
    let plan = Plan::load(&args.plan)?;
    if let Some(violation) = scene.check(&plan)? {
        console::say(format_args!("invalid: {violation}"));
        return Ok(Answer::No);
    }
    console::say("valid");
    Ok(Answer::Yes)
}
