//! What a robot's start and goals decide about it, and what is doubtful in them.

use spacetime_core::{Problem, Target};
use strrt_tasks::CellRobot;

use super::files::Files;

/// An excess this small is the rounding of a file, and not worth a warning.
const ROUNDING: f64 = 1e-6;

/// The configurations that a plan cannot avoid, or may end at.
pub(super) fn ends(robot: &CellRobot) -> Vec<Vec<f64>> {
    let Some(problem) = robot.problem() else { return Vec::new() };
    let mut ends = named_configurations(robot, problem);
    let stop = problem.space().quickest_stop(
        problem.start(),
        problem.start_velocity(),
        problem.start_acceleration(),
    );
    ends.extend(stop.iter().flat_map(|stop| stop.positions().skip(1)).map(<[f64]>::to_vec));
    ends
}

/// The start, then the goals' configurations. A region counts by its point nearest to the start.
fn named_configurations(robot: &CellRobot, problem: &Problem) -> Vec<Vec<f64>> {
    let start = problem.start().q();
    let goals = robot.goals().flat_map(|goal| match goal.target() {
        Target::Configurations(all) => all.clone(),
        Target::Region { lower, upper } => {
            let each = start.iter().zip(lower.iter().zip(upper));
            vec![each.map(|(q, (lower, upper))| q.max(*lower).min(*upper)).collect()]
        }
        _ => Vec::new(),
    });
    [start.to_vec()].into_iter().chain(goals).collect()
}

/// Warns of values that are accepted a little past their limits, as a sensor gives them.
pub(super) fn review(robot: &CellRobot, files: &mut Files<'_>) {
    let Some(problem) = robot.problem() else { return };
    let (name, space) = (robot.name(), problem.space());
    for (k, q) in named_configurations(robot, problem).iter().enumerate() {
        let mut each = q.iter().zip(space.coordinates()).zip(robot.joint_names());
        let Some(((q, range), joint)) = each.find(|((q, range), _)| !range.contains(**q, ROUNDING)) else {
            continue;
        };
        let (end, effect) =
            if k == 0 { ("start", "begins there and moves inside") } else { ("goal", "ends there") };
        let (lower, upper) = (range.lower(), range.upper());
        let doubt =
            format!("`{joint}` is at {q}, just past its limits {lower} to {upper}; the plan {effect}");
        files.warn(format_args!("{end} of {name}"), &doubt);
    }
    let share = space.time_for(problem.start_velocity().iter().copied());
    if share > 1.0 + ROUNDING {
        let doubt =
            format!("it is {:.2}% over the velocity limit; the plan brakes first", 100.0 * (share - 1.0));
        files.warn(format_args!("start_velocity of {name}"), &doubt);
    }
}
