//! `strrt export`

use std::path::PathBuf;

use strrt::Plan;

use crate::console::{self, Output};
use crate::{Answer, Result};

#[derive(clap::Args)]
pub struct Args {
    /// The plan
    plan: PathBuf,
    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    format: Format,
    /// Write evenly spaced samples, not the knots; what joins the samples is not proven free
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    rate: Option<f64>,
    /// Which robot, if the plan moves several
    #[arg(long, value_name = "NAME")]
    robot: Option<String>,
    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A table with a column for the time and for each joint
    Csv,
    /// YAML in the shape of ROS 2's trajectory_msgs/JointTrajectory
    Ros,
}

pub fn run(args: &Args) -> Result<Answer> {
    let output = Output::new(args.output.as_deref())?.sparing([&args.plan])?;
    let plan = Plan::load(&args.plan)?;
    let in_plan = |error| format!("{}: {error}", args.plan.display());
    let mut export = plan.export(args.robot.as_deref()).map_err(in_plan)?;
    if let Some(rate) = args.rate {
        export = export.at_rate(rate).map_err(|error| format!("--rate: {error}"))?;
    }
    output.write(match args.format {
        Format::Csv => export.to_csv(),
        Format::Ros => export.to_ros().map_err(in_plan)?,
    })?;
    if let Some(rate) = args.rate {
        console::say(format_args!(
            "note: {rate} Hz only samples the plan, and what joins the samples is not proven \
             collision-free; without --rate every knot is kept"
        ));
    }
    Ok(Answer::Yes)
}
