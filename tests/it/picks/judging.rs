//! Plans for a gantry, written out knot by knot, and what `check` says of them.

use strrt::scene::{Action, Event, RobotPlan, ViolationKind};
use strrt::tasks::ToolMove;
use strrt::{Plan, Scene, Trajectory, Violation};

use super::{CUBE, GANTRY, LINES, cell};

const STANDS: &str = "position: [0.3, 0, 0.02]";
const RIDES: &str = "motion: {times: [0, 10], positions: [[0.1, 0, 0.02], [1.1, 0, 0.02]]}";

type Knots = Vec<(f64, [f64; 4])>;

/// A part goes over a wall that is 7 cm high, to a place at this height.
fn job(part: &str, height: f64) -> Scene {
    let pick = format!(
        "{{name: pick, pose: {{link: tip, on: part, position: [0, 0, 0.02], rpy: [0, 0, 0]}}, {LINES}, attach: part}}"
    );
    let upright = "upright: {link: tip, axis: [0, 0, 1], tolerance: 0.05}";
    let place = format!(
        "{{name: place, pose: {{link: tip, position: [0.3, 0.5, {height}]}}, {LINES}, release: part, {upright}}}"
    );
    let wall = "{name: wall, shape: {type: box, size: [1, 0.02, 0.07]}, position: [0.3, 0.25, 0.035]}";
    let robot = format!("{{{GANTRY}, max_link_speed: {{tip: 0.6}}, goals: [{pick}, {place}]}}");
    cell(&robot, &format!("{wall}, {{name: part, {CUBE}, {part}}}")).unwrap()
}

/// For a part that is at x = 0.3 when the tool arrives, and moves at this speed.
fn sound(speed: f64, height: f64) -> Knots {
    let pick = [(1.0, 0.14), (2.0, 0.04), (2.25, 0.04), (3.0, 0.14)]
        .map(|(t, z)| (t, [0.3 + speed * (t - 2.0), 0.0, z, 0.0]));
    let place =
        [(4.0, 0.1), (5.0, 0.0), (5.25, 0.0), (6.0, 0.1)].map(|(t, z)| (t, [0.3, 0.5, height + z, 0.0]));
    [(0.0, [0.0, 0.0, 0.3, 0.0])].into_iter().chain(pick).chain(place).collect()
}

fn with(mut knots: Knots, knot: (f64, [f64; 4])) -> Knots {
    knots.retain(|other| other.0 != knot.0);
    knots.insert(knots.partition_point(|other| other.0 < knot.0), knot);
    knots
}

fn robot_plan(knots: &Knots) -> RobotPlan {
    let trajectory =
        Trajectory::new(Vec::from_iter(knots.iter().map(|knot| knot.0)), knots.iter().map(|knot| knot.1));
    RobotPlan::new("g", [""; 0], trajectory.unwrap()).with_goal_times([2.0, 5.0])
}

fn verdict(scene: &Scene, knots: &Knots) -> Option<Violation> {
    scene.check(&Plan::new([robot_plan(knots)])).unwrap()
}

fn kind(scene: &Scene, knots: &Knots) -> ViolationKind {
    verdict(scene, knots).expect("a fault").kind().clone()
}

fn touched(scene: &Scene, knots: &Knots) -> [String; 2] {
    let ViolationKind::Collision(contact) = kind(scene, knots) else { panic!("{:?}", verdict(scene, knots)) };
    [contact.body(), contact.other()].map(str::to_owned)
}

#[test]
fn a_sound_pick_passes_from_a_table_and_from_a_belt() {
    assert_eq!(verdict(&job(STANDS, 0.04), &sound(0.0, 0.04)), None);
    assert_eq!(verdict(&job(RIDES, 0.04), &sound(0.1, 0.04)), None);
}

#[test]
fn a_bent_or_turned_or_short_line_is_rejected() {
    let (scene, bent) = (job(STANDS, 0.04), |knot| with(sound(0.0, 0.04), knot));
    assert_eq!(verdict(&scene, &bent((1.5, [0.3009, 0.0, 0.09, 0.009]))), None);
    for (knot, stage) in [
        ((1.5, [0.3012, 0.0, 0.09, 0.0]), ToolMove::Approach),
        ((1.5, [0.3, 0.0, 0.09, 0.012]), ToolMove::Approach),
        ((1.0, [0.3, 0.0, 0.13, 0.0]), ToolMove::Approach),
        ((2.6, [0.3, 0.0012, 0.09, 0.0]), ToolMove::Retreat),
        ((6.0, [0.3, 0.5, 0.13, 0.0]), ToolMove::Retreat),
    ] {
        assert_eq!(kind(&scene, &bent(knot)), ViolationKind::ToolMove(stage), "{knot:?}");
    }
    let message = verdict(&scene, &bent((1.5, [0.31, 0.0, 0.09, 0.0]))).unwrap().to_string();
    assert!(
        message.starts_with(
            "g fails the approach of its goal `pick`: tip keeps to the line for only 5.0 of its 100.0 mm"
        ),
        "{message}"
    );
}

#[test]
fn a_tilt_is_rejected_only_on_the_way_that_must_be_upright() {
    let (scene, tilted) = (job(STANDS, 0.04), |knot| with(sound(0.0, 0.04), knot));
    assert_eq!(verdict(&scene, &tilted((0.5, [0.15, 0.0, 0.22, 0.5]))), None);
    assert_eq!(verdict(&scene, &tilted((3.5, [0.3, 0.25, 0.14, 0.049]))), None);
    assert_eq!(kind(&scene, &tilted((3.5, [0.3, 0.25, 0.14, 0.051]))), ViolationKind::Tilt);
}

#[test]
fn a_fast_tool_is_rejected_though_each_joint_is_slow_enough() {
    let knots = with(sound(0.0, 0.04), (0.3, [0.15, 0.15, 0.3, 0.0]));
    assert_eq!(kind(&job(STANDS, 0.04), &knots), ViolationKind::LinkSpeed);
}

#[test]
fn a_pick_that_slips_on_the_belt_is_rejected() {
    let (scene, slipped) = (job(RIDES, 0.04), |knot| with(sound(0.1, 0.04), knot));
    assert_eq!(
        kind(&scene, &slipped((2.125, [0.311, 0.0, 0.04, 0.0]))),
        ViolationKind::ToolMove(ToolMove::Dwell)
    );
    assert_eq!(
        kind(&scene, &slipped((3.0, [0.325, 0.0, 0.14, 0.0]))),
        ViolationKind::ToolMove(ToolMove::Retreat)
    );
}

#[test]
fn a_part_may_rest_on_its_support_but_not_sink() {
    assert_eq!(verdict(&job(STANDS, 0.0396), &sound(0.0, 0.0396)), None);
    assert_eq!(touched(&job(STANDS, 0.0393), &sound(0.0, 0.0393)), ["g/part", "table"]);
}

#[test]
fn a_carried_part_keeps_its_clearance() {
    let (scene, low) = (job(STANDS, 0.04), |z| with(sound(0.0, 0.04), (3.5, [0.3, 0.25, z, 0.0])));
    assert_eq!(verdict(&scene, &low(0.131)), None);
    assert_eq!(touched(&scene, &low(0.129)), ["g/part", "wall"]);
    assert_eq!(touched(&scene, &low(0.1)), ["g/part", "wall"]);
}

#[test]
fn a_released_part_stays_as_an_obstacle_and_a_picked_one_is_gone() {
    let (scene, later) = (job(STANDS, 0.04), |knot| with(sound(0.0, 0.04), knot));
    assert_eq!(touched(&scene, &later((7.0, [0.3, 0.5, 0.05, 0.0]))), ["g/tip", "part"]);
    let back = with(later((7.0, [0.3, 0.0, 0.14, 0.0])), (8.0, [0.3, 0.0, 0.03, 0.0]));
    assert_eq!(verdict(&scene, &back), None);
}

#[test]
fn events_must_follow_from_the_goals() {
    let check = |end| {
        let events =
            [Event::new(Action::Attach, "part", 2.0, end), Event::new(Action::Release, "part", 5.0, 5.25)];
        job(STANDS, 0.04).check(&Plan::new([robot_plan(&sound(0.0, 0.04)).with_events(events)])).unwrap()
    };
    assert_eq!(check(2.25), None);
    assert_eq!(check(2.5).unwrap().kind(), &ViolationKind::Mismatch);
}
