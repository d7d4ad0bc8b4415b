//! A differential drive whose plans are cut while it turns or drives.

use strrt::{GoalSpec, Scene};

use super::{Loop, scene};

const LIMITS: [&str; 3] = ["", ", max_acceleration: 2", ", max_acceleration: 2, max_jerk: 20"];

fn cart(limits: &str, goal: [f64; 3]) -> Scene {
    let base = format!(
        "{{lower: [-4, -4], upper: [4, 4], drive: differential, reverse: false, max_velocity: 1{limits}}}"
    );
    let ends = format!("start: [-2, 0, 1], goal: {{configurations: [{goal:?}]}}");
    scene(
        &format!("{{name: a, urdf: ../../../assets/robots/cart/cart.urdf, planar_base: {base}, {ends}}}"),
        "",
    )
}

#[test]
fn a_drive_turns_to_a_new_goal_without_a_slide() {
    let goal = [-1.0, 2.0, 0.0];
    for (limits, at) in LIMITS.into_iter().flat_map(|limits| [0.4, 1.3, 3.0].map(|at| (limits, at))) {
        let mut robot = Loop::new(&cart(limits, [2.0, 0.0, 0.0]), 100);
        robot.until(at);
        robot.step(|scene| scene.edit_robot("a", |a| a.goal(GoalSpec::configuration(goal))));
        robot.arrive();
        robot.assert_valid_in(&cart(limits, goal));
    }
}
