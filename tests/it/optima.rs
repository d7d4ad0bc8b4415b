//! Scenes whose earliest arrival is known.

use strrt::scenarios::{RobotPlan, ViolationKind};
use strrt::spacetime::Target;
use strrt::{Plan, PlanOptions, PlanStatus, PlannerKind, Scene, Trajectory};

use crate::{load, plan};

const ITERATIONS: u64 = 20_000;

const OPTIMA: [(&str, f64); 15] = [
    ("already-there", 0.0),
    ("epoch-start", 1_800_000_003.6),
    ("far-goal-first", 3.0),
    ("free-3d", 4.0),
    ("goal-region", 1.5),
    ("goal-window", 7.0),
    ("late-start", 103.6),
    ("long-wait", 200.6),
    ("narrow-1d", 2.5),
    ("narrow-8d", 2.5),
    ("negative-start", -6.4),
    ("retreat", 7.0),
    ("round-a-disc", 4.511299166334352),
    ("step-aside", 2.3),
    ("thin-wall", 3.001),
];

fn exact(name: &str) -> Scene {
    load(&format!("assets/scenes/exact/{name}.json"))
}

#[test]
fn the_default_planner_ends_within_half_a_percent() {
    for (name, optimum) in OPTIMA {
        let scene = exact(name);
        let plan = plan(&scene, &PlanOptions::default(), ITERATIONS);
        let arrival = plan.arrival_time().unwrap_or_else(|| panic!("{name}: {:?}", plan.reason()));
        let allowed = f64::max(0.005 * (optimum - scene.problem().unwrap().start().t()), 0.005);
        assert!((-1e-5..=allowed).contains(&(arrival - optimum)), "{name}: {arrival}, not {optimum}");
        assert!(plan.lower_bound().unwrap() <= optimum + 1e-5, "{name}: bound {:?}", plan.lower_bound());
    }
}

#[test]
fn the_papers_planner_finds_a_valid_plan() {
    for name in ["already-there", "free-3d", "negative-start", "narrow-1d", "round-a-disc"] {
        let plan = plan(&exact(name), &PlanOptions::default().planner(PlannerKind::StRrtStarPaper), 5000);
        assert_eq!(plan.status(), PlanStatus::Solved, "{name}");
    }
}

#[test]
fn scenes_without_a_solution_get_none() {
    assert_eq!(plan(&exact("too-late"), &PlanOptions::default(), 1000).status(), PlanStatus::Infeasible);
    let sealed = plan(&exact("sealed"), &PlanOptions::default(), 1000);
    assert!(sealed.status() != PlanStatus::Solved && sealed.robots().is_empty() && sealed.reason().is_some());
}

#[test]
fn the_panda_gets_past_an_arm_that_blocks_the_straight_line() {
    let scene = load("assets/scenes/panda-past-arm.yaml");
    assert_eq!(scene.warnings(), [""; 0]);
    let problem = scene.problem().unwrap();
    let Target::Configurations(goals) = problem.goal().target() else { panic!("a joint goal") };
    let (start, goal) = (problem.start().q(), &goals[0][..]);
    let straight = Trajectory::new([0.0, problem.space().travel_time(start, goal)], [start, goal]).unwrap();
    let violation = scene.check(&Plan::new([RobotPlan::new("panda", [""; 0], straight)])).unwrap().unwrap();
    assert!(matches!(violation.kind(), ViolationKind::Collision(c) if c.other().starts_with("neighbour/")));

    let options = PlanOptions::default().seed(3);
    let (first, again) = (plan(&scene, &options, 300), plan(&scene, &options, 300));
    assert_eq!(first.status(), PlanStatus::Solved);
    assert_eq!(first.robots(), again.robots());
}
