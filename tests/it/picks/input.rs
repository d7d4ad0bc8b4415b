//! Jobs that cannot be meant, and jobs that cannot be done.

use strrt::tasks::{Cause, ToolMove};
use strrt::{PlanOptions, PlanStatus};

use super::{CUBE, GANTRY, LINES, cell};
use crate::plan;

const AT: &str = "pose: {link: tip, position: [0.3, 0, 0.04]}";

fn obstacles() -> String {
    let rides = "motion: {times: [0, 9], positions: [[0, 0.5, 0.02], [1, 0.5, 0.02]]}";
    format!(
        "{{name: a, {CUBE}, position: [0.3, 0, 0.02]}}, {{name: b, {CUBE}, position: [0.6, 0, 0.02]}}, {{name: rider, {CUBE}, {rides}}}"
    )
}

#[test]
fn keys_that_do_not_fit_together_are_refused() {
    let on = |name: &str| format!("pose: {{link: tip, on: {name}}}");
    for (goals, place, why) in [
        (
            "{configurations: [[0, 0, 0.3, 0]], approach: [0, 0, 1]}".to_owned(),
            "goals[0].approach",
            "needs a `pose`",
        ),
        (format!("{{{AT}, retreat: [0, 0, 0]}}"), "goals[0].retreat", "is 0 m long"),
        (format!("{{{AT}, approach: [0, 1]}}"), "goals[0].approach", "needs 3"),
        (format!("{{{AT}, attach: c}}"), "goals[0].attach", "no obstacle `c`"),
        (format!("{{{AT}, attach: a, release: b}}"), "goals[0].release", "not both"),
        (format!("{{{AT}, release: a}}"), "goals[0].release", "g does not hold `a`"),
        (format!("{{{AT}, attach: a}}, {{{AT}, attach: a}}"), "goals[1].attach", "is held since g/goals[0]"),
        (format!("{{{AT}, attach: a}}, {{{}}}", on("a")), "goals[1].pose.on", "only while it lies"),
        (format!("{{{AT}, attach: rider}}"), "goals[0].attach", "the pose does not follow it"),
        (
            format!("{{{AT}, attach: a}}, {{{}, release: a}}, {{{AT}, attach: b}}", on("b")),
            "goals[2].attach",
            "`a` lies on `b`",
        ),
        (format!("{{{}, straight: true}}", on("rider")), "goals[0].straight", "a pose that moves"),
        (
            format!("{{{}, {LINES}}}, {{{AT}, straight: true}}", on("rider")),
            "goals[1].straight",
            "must begin at rest",
        ),
        (
            format!("{{{AT}, upright: {{link: tip, axis: [0, 0, 0], tolerance: 0.1}}}}"),
            "goals[0].upright.axis",
            "not a direction",
        ),
        (
            format!("{{{AT}, upright: {{link: tip, axis: [0, 0, 1], tolerance: 5}}}}"),
            "goals[0].upright.tolerance",
            "in radians",
        ),
        (
            format!("{{{AT}, upright: {{link: top, axis: [0, 0, 1], tolerance: 1}}}}"),
            "goals[0].upright.link",
            "`top`",
        ),
        (
            "{pose: {link: tip, position: [0, 0, 0], free_axis: z}}".to_owned(),
            "goals[0].pose.free_axis",
            "needs an `orientation`",
        ),
        ("{poses: []}".to_owned(), "goals[0].poses", "is empty"),
        (
            "{poses: [{link: tip, on: a}, {link: tip, on: b}]}".to_owned(),
            "goals[0].poses[1].on",
            "the same for all",
        ),
    ] {
        let error = cell(&format!("{{{GANTRY}, goals: [{goals}]}}"), &obstacles()).unwrap_err();
        assert!(
            error.place() == format!("robots[0].{place}") && error.why().contains(why),
            "{goals}: {error}"
        );
    }
    for (keys, place) in [
        ("max_link_speed: {tip: 0}", "max_link_speed.tip"),
        ("max_link_speed: {top: 1}", "max_link_speed.top"),
        ("body: b", "body"),
    ] {
        let error = cell(&format!("{{{GANTRY}, {keys}, goal: {{{AT}}}}}"), &obstacles()).unwrap_err();
        assert_eq!(error.place(), format!("robots[0].{place}"), "{error}");
    }
}

#[test]
fn two_robots_need_an_order_for_one_part() {
    let job = format!("goals: [{{{AT}, attach: a}}, {{{AT}, release: a}}]");
    let error = cell(
        &format!("{{{GANTRY}, {job}}}, {{name: h, urdf: gantry.urdf, start: [1, 0, 0.3, 0], {job}}}"),
        &obstacles(),
    );
    assert!(error.unwrap_err().why().contains("nothing says which comes first; add an `after`"));
}

#[test]
fn a_failure_names_the_goal_and_the_stage() {
    let rides = "pose: {link: tip, on: rider, position: [0, 0, 0.02]}";
    for (limits, keys, stage, reason) in [
        (
            "",
            format!("{AT}, approach: [0, 0, 0.1], attach: a, retreat: [0, 0, 0.6]"),
            ToolMove::Retreat,
            "the retreat leaves z's range after",
        ),
        (
            "",
            format!("{AT}, approach: [0, 0, 0.6], attach: a"),
            ToolMove::Approach,
            "the approach leaves z's range",
        ),
        ("", format!("{AT}, attach: a"), ToolMove::Approach, "an `approach` lets the hand come close"),
        (
            "",
            format!("{AT}, approach: [0, 0, 0.1], attach: a"),
            ToolMove::Retreat,
            "a `retreat` lets the hand get clear",
        ),
        (
            "",
            format!("{AT}, approach: [0, 0, 0.1], attach: a, retreat: [0.5, 0, 0.04]"),
            ToolMove::Retreat,
            "g/a touches b",
        ),
        (
            "max_velocity: 0.1, ",
            format!("{rides}, {LINES}, window: [5, 8]"),
            ToolMove::Approach,
            "within the robot's limits",
        ),
    ] {
        let robot = format!(
            "{{{GANTRY}, {limits}goals: [{{name: pick, {keys}}}, {{configurations: [[0, 0, 0.3, 0]]}}]}}"
        );
        let found = plan(&cell(&robot, &obstacles()).unwrap(), &PlanOptions::default(), 300);
        let (failure, said) = (found.failure().expect(&keys), found.reason().unwrap());
        assert!(said.starts_with("g/pick: ") && said.contains(reason), "{keys}: {said}");
        assert_eq!((failure.cause(), failure.goal()), (&Cause::ToolMove(stage), Some(0)));
    }
}

#[test]
fn a_tilted_start_cannot_be_upright() {
    let goal =
        "goal: {configurations: [[1, 0, 0.3, 0]], upright: {link: tip, axis: [0, 0, 1], tolerance: 0.1}}";
    let scene =
        cell(&format!("{{name: g, urdf: gantry.urdf, start: [0, 0, 0.3, 0.2], {goal}}}"), &obstacles())
            .unwrap();
    let found = plan(&scene, &PlanOptions::default(), 100);
    assert_eq!((found.status(), found.failure().unwrap().cause()), (PlanStatus::Infeasible, &Cause::Tilt));
}
