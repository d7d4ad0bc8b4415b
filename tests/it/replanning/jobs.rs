//! Sequences, teams and picks.

use strrt::{CycleStatus, GoalSpec, ObstacleSpec, Scene, ShapeSpec, Termination, Trajectory};

use super::{DISC, LIMITS, Loop, scene};

#[test]
fn goals_that_are_done_stay_done_when_more_are_added() {
    let goals = "goals: [{configurations: [[-1, 0]], dwell: 0.5}, {configurations: [[-1, 1]]}]";
    for limits in LIMITS {
        let mut run =
            Loop::new(&scene(&format!("{{name: a, {DISC}, {limits} start: [-2, 0], {goals}}}"), ""), 300);
        let reached = run.arrive().robots[0].goal_times().to_vec();
        let all = [GoalSpec::configuration([-1.0, 0.0]).dwell(0.5), GoalSpec::configuration([-1.0, 1.0])];
        let all = all.into_iter().chain([GoalSpec::configuration([0.0, 1.0])]);
        let cycle = run.step(|scene| scene.edit_robot("a", |a| a.goals(all)));
        assert_eq!((cycle.status, &cycle.robots[0].goal_times()[..2]), (CycleStatus::Planned, &reached[..]));
        run.arrive();
        run.assert_valid_in(run.replanner.scene());
    }
}

#[test]
fn a_team_gives_way_to_a_surprise_and_to_each_other() {
    for limits in LIMITS {
        let robot = |name, from, to| {
            format!("{{name: {name}, {DISC}, {limits} start: {from}, goal: {{configurations: [{to}]}}}}")
        };
        let robots = [
            robot("a", "[-2, 0]", "[2, 0]"),
            robot("b", "[2, 0]", "[-2, 0]"),
            robot("c", "[0, 2]", "[0, 1.5]"),
        ];
        let mut run = Loop::new(&scene(&robots.join(", "), ""), 600);
        run.until(0.6);
        let path = Trajectory::new([0.6, 6.0], [[0.0, -1.0], [0.0, 4.0]]).unwrap();
        run.step(|scene| scene.obstacle(ObstacleSpec::new("cart", ShapeSpec::sphere(0.4)).motion(path)));
        run.arrive();
        run.assert_valid_in(run.replanner.scene());
    }
}

fn belt(limits: &str) -> Scene {
    let lines = "approach: [0, 0, 0.1], dwell: 0.25, retreat: [0, 0, 0.1]";
    let pick = format!(
        "{{name: pick, pose: {{link: tip, on: part, position: [0, 0, 0.02], rpy: [0, 3.14159, 0]}}, {lines}, attach: part}}"
    );
    let put = format!(
        "{{pose: {{link: tip, position: [0, 0.45, 0.04], rpy: [0, 3.14159, 0], free_axis: z}}, {lines}, release: part}}"
    );
    let arm = format!(
        "{{name: six, urdf: six.urdf, start: [0, 0, 1.5708, 0, 1.5708, 0], {limits} goals: [{pick}, {put}]}}"
    );
    let table = "{name: table, shape: {type: box, size: [4, 4, 0.1]}, position: [0, 0, -0.05]}";
    let part = "{name: part, shape: {type: box, size: [0.04, 0.04, 0.04]}, \
                motion: {times: [0, 10], positions: [[0.45, -0.4, 0.02], [0.45, 0.6, 0.02]]}}";
    scene(&arm, &format!("clearance: 0.02\nobstacles: [{table}, {part}]"))
}

#[test]
fn a_part_is_picked_where_it_is_now_said_to_be() {
    for limits in ["", "max_acceleration: 8,"] {
        let mut run = Loop::new(&belt(limits), 600);
        while run.step(|scene| scene).status != CycleStatus::Planned {}
        let shifted = Trajectory::new([0.0, 10.0], [[0.5, -0.4, 0.02], [0.5, 0.4, 0.02]]).unwrap();
        run.step(|scene| scene.edit_obstacle("part", |part| part.motion(shifted)));
        let truth = run.replanner.scene().clone();
        let picked = |run: &Loop| {
            run.last.as_ref().unwrap().robots[0]
                .events()
                .first()
                .is_some_and(|event| event.end() < run.now - 0.1)
        };
        while !picked(&run) {
            run.step(|scene| scene);
            assert!(run.now < 20.0, "{:?}", run.last);
        }
        // The part cannot be forgotten while it is held, and what is said of its own motion no longer counts.
        let home =
            |six: strrt::RobotSpec| six.goals([GoalSpec::configuration([0.0, 0.0, 1.5, 0.0, 1.5, 0.0])]);
        let refusal =
            run.replanner.update(run.now, |scene| scene.edit_robot("six", home), &Termination::iterations(9));
        assert!(refusal.unwrap_err().to_string().contains("has done the goal to attach `part`"));
        let stray = Trajectory::new([0.0, 10.0], [[2.0, 2.0, 2.0], [2.0, 2.0, 3.0]]).unwrap();
        run.step(|scene| scene.edit_obstacle("part", |part| part.motion(stray)));
        run.arrive();
        run.assert_valid_in(&truth);
    }
}

#[test]
fn an_approach_is_broken_off_when_its_part_slips() {
    let mut run = Loop::new(&belt("max_acceleration: 8,"), 600);
    let is_near = |run: &Loop| {
        run.last.as_ref().unwrap().robots[0].goal_times().first().is_some_and(|t| *t < run.now + 0.2)
    };
    run.step(|scene| scene);
    while !is_near(&run) {
        run.step(|scene| scene);
    }
    let due = run.last.as_ref().unwrap().robots[0].goal_times()[0];
    let slipped = Trajectory::new([0.0, 10.0], [[0.55, -0.4, 0.02], [0.55, 0.3, 0.02]]).unwrap();
    let cycle = run.step(|scene| scene.edit_obstacle("part", |part| part.motion(slipped)));
    assert!(cycle.robots[0].goal_times().first().is_none_or(|t| *t > due + 0.1), "{cycle:?}");
    run.arrive();
    run.assert_valid_in(run.replanner.scene());
}
