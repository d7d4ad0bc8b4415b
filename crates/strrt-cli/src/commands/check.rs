//! `strrt check`

use std::path::PathBuf;

use strrt::Plan;
use strrt::scene::ViolationKind;

use crate::answer::{Answer, Result};
use crate::console;
use crate::scene_args::SceneArgs;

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
        // A contact is found where a gap first falls to the clearance, which does not tell how small it gets.
        if let ViolationKind::Collision(contact) = violation.kind()
            && contact.gap().is_some()
            && let Ok(Some(least)) = scene.least_distance(&plan)
            && least.other() == contact.other()
        {
            console::say(format_args!("at the closest, {least}"));
        }
        return Ok(Answer::No);
    }
    scene.warnings_about(&plan).iter().for_each(console::warn);
    console::say("valid");
    Ok(Answer::Yes)
}
