//! Promises of the public API that no signature states.

use std::fmt::Debug;
use std::process::Command;

use strrt::collision::{self, BallChecker};
use strrt::scenarios::{self, GeneratedScene};
use strrt::*;

use crate::repository;

#[test]
fn values_and_errors_cross_threads() {
    fn shared<T: Debug + Send + Sync + 'static>() {}
    fn failure<T: std::error::Error + Clone + Send + Sync + 'static>() {}
    shared::<(World, Checker, BallWorld, BallChecker, RobotModel, Robot, Obstacle, PoseGoal, Packages)>();
    shared::<(Problem, Trajectory, Termination, Outcome, Scene, Plan, Violation, GeneratedScene)>();
    shared::<(StRrtStar<Checker>, RrtConnect<Checker>, RrtStar<Checker>)>();
    failure::<spacetime::Error>();
    failure::<planner::Error>();
    failure::<collision::Error>();
    failure::<scenarios::Error>();
}

#[test]
fn the_planner_alone_needs_no_geometry_files_or_command_line() {
    let mut command = Command::new(env!("CARGO"));
    command.args("tree --offline -p strrt-planner --edges normal,no-proc-macro --prefix none".split(' '));
    let tree = String::from_utf8(command.current_dir(repository("")).output().unwrap().stdout).unwrap();
    let mut names = Vec::from_iter(tree.lines().filter_map(|line| line.split(' ').next()));
    names.sort_unstable();
    names.dedup();
    assert_eq!(names, ["fearless_simd", "rand", "rand_core", "spacetime-core", "strrt-planner", "thiserror"]);
}
