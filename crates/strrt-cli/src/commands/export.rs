//! `strrt export`

use std::path::PathBuf;

use strrt::Plan;

use crate::answer::{Answer, Result};
use crate::console::{self, Output};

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
    /// For --format ros: the time in the header [default: 0, which a controller takes as "now"]
    #[arg(long, value_enum, value_name = "WHEN")]
    stamp: Option<Stamp>,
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
    /// A table of the cues for the gripper: what it attaches or releases, and when
    Events,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stamp {
    /// The plan's start time, at which a controller then starts it
    Start,
}

pub fn run(args: &Args) -> Result<Answer> {
    let output = Output::new(args.output.as_deref())?.sparing([&args.plan])?;
    let plan = Plan::load(&args.plan)?;
    let in_plan = |error| format!("{}: {error}", args.plan.display());
    let mut export = plan.export(args.robot.as_deref()).map_err(in_plan)?;
    if let Some(rate) = args.rate {
        export = export.at_rate(rate).map_err(|error| format!("--rate: {error}"))?;
    }
    match (args.format, args.stamp) {
        (Format::Csv | Format::Events, Some(_)) => {
            return Err("--stamp is for --format ros; a table has the plan's own times".into());
        }
        (Format::Events, _) if args.rate.is_some() => {
            return Err("--rate is for a trajectory, not for events".into());
        }
        (Format::Events, None) => output.write(export.events_to_csv())?,
        (Format::Csv, None) => output.write(export.to_csv())?,
        (Format::Ros, stamp) => {
            if stamp.is_some() {
                export = export.stamped().map_err(|error| format!("--stamp: {error}"))?;
            }
            output.write(export.to_ros().map_err(in_plan)?)?;
            export.ros_warnings().iter().for_each(console::warn);
        }
    }
    if let Some(rate) = args.rate {
        console::say(format_args!(
            "note: {rate} Hz only samples the plan, and what joins the samples is not proven \
             collision-free; without --rate every knot is kept"
        ));
    }
    Ok(Answer::Yes)
}
