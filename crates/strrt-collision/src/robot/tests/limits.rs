use spacetime_core::Coordinate;

use super::*;
use crate::{Payload, Shape};

const PLAIN: &str = "<limit lower='-2' upper='2' velocity='1'/>";

#[test]
fn the_lower_of_acceleration_and_deceleration_holds() {
    for (attributes, expected) in [
        ("acceleration='0.5'", 0.5),
        ("acceleration='2' deceleration='0.25'", 0.25),
        ("acceleration='2' deceleration='-3'", 2.0),
        ("acceleration='inf' deceleration='3'", 3.0),
    ] {
        let robot = whole(&arm(&PLAIN.replace("/>", &format!(" {attributes}/>")), PLAIN, None));
        assert_eq!(robot.max_acceleration(), [Some(expected), None]);
        assert_eq!(robot.space().unwrap().max_acceleration().unwrap(), [expected, 1000.0]);
    }
    assert_eq!(whole(&arm(PLAIN, PLAIN, None)).space().unwrap().max_acceleration(), None);
}

#[test]
fn a_follower_slows_its_leader_and_its_range_is_warned_of() {
    let follower = "<limit lower='-1' upper='1' velocity='0.5' acceleration='4' jerk='9'/>
        <mimic joint='shoulder' multiplier='-2'/>";
    let model = arm(PLAIN, follower, None);
    let robot = whole(&model);
    assert_eq!((robot.max_velocity(), robot.max_acceleration()), (&[Some(0.25)][..], &[Some(2.0)][..]));
    assert_says(&robot.caveats(), "`elbow` has -1 to 1, but `shoulder` takes it from -4.0000 to 4.0000");
    assert_eq!(robot.space().unwrap().max_jerk(), Some(&[4.5][..]));
    let narrow = Robot::builder("r", &model).limit("shoulder", -0.5, 0.5).build().unwrap();
    assert!(narrow.caveats().is_empty());
}

#[test]
fn soft_limits_hold_where_the_ends_keep_them() {
    let soft = |limits: &str| format!("{PLAIN}<safety_controller {limits} k_velocity='1'/>");
    let robot = whole(&arm(
        &soft("soft_lower_limit='-1' soft_upper_limit='1'"),
        &soft("soft_upper_limit='1.5'"),
        None,
    ));
    let ranges = |ranges: [(f64, f64); 2]| ranges.map(|(lower, upper)| Coordinate::bounded(lower, upper));
    let within = robot.between([[0.0, 0.0], [1.0, -2.0]]).unwrap();
    assert_eq!(within.coordinates(), ranges([(-1.0, 1.0), (-2.0, 1.5)]));
    assert!(within.warnings().is_empty());
    let past = robot.between([[0.0, 0.0], [1.9, 0.0]]).unwrap();
    assert_eq!(past.coordinates(), ranges([(-1.0, 2.0), (-2.0, 1.5)]));
    assert_says(past.warnings(), "`shoulder` to 1.9, so its soft limit 1 is not kept");

    let unset = whole(&arm(&soft("soft_lower_limit='0' soft_upper_limit='0'"), &soft(""), None));
    assert!(!unset.depends_on_ends() && unset.model().warnings().is_empty());
}

#[test]
fn a_locked_joint_may_be_a_hair_past_its_limit() {
    let locked = |value| Robot::builder("r", &arm(PLAIN, PLAIN, None)).lock("elbow", value).build();
    assert!(locked(2.0).unwrap().warnings().is_empty());
    assert_says(locked(-2.0009).unwrap().warnings(), "`elbow` is locked at -2.0009");
    assert!(locked(2.0011).is_err() && locked(f64::NAN).is_err());
}

#[test]
fn a_space_names_the_joint_that_lacks_a_limit() {
    let robot = whole(&arm(PLAIN, "<limit lower='-1' upper='1'/>", None));
    assert!(robot.space().unwrap_err().to_string().starts_with("elbow: has no velocity limit"));
    assert_eq!(robot.space_builder().max_velocity([3.0]).build().unwrap().max_velocity(), [3.0; 2]);
    assert!(whole(&arm(PLAIN, "", None)).space().unwrap_err().to_string().starts_with("elbow: has no range"));
}

#[test]
fn links_and_payloads_have_poses_by_name() {
    let model = arm("<axis xyz='0 0 1'/>", "<origin xyz='1 0 0'/>", None);
    let mut tool = Payload::new("tool", "b", Shape::sphere(0.1).unwrap());
    tool.origin.translation.x = 0.5;
    let robot = Robot::builder("r", &model).carry(tool).build().unwrap();
    let y = |name| robot.link_pose(name, &[std::f64::consts::FRAC_PI_2, 0.0]).map(|pose| pose.translation.y);
    approx::assert_relative_eq!(y("b").unwrap(), 1.0, epsilon = 1e-12);
    approx::assert_relative_eq!(y("tool").unwrap(), 1.5, epsilon = 1e-12);
    assert!(y("bse").unwrap_err().to_string().contains("did you mean `base`"));
    assert!(robot.link_pose("b", &[0.0]).is_err());
}

#[test]
fn what_is_not_heeded_is_warned_of() {
    let control = "<ros2_control><joint name='j'><command_interface name='velocity'>
        <param name='max'>0.5</param></command_interface></joint></ros2_control>";
    for (kind, inner, more, expected) in [
        ("continuous", PLAIN, "", "its range -2 to 2 is ignored"),
        ("revolute", "<limit velocity='1' drake:acceleration='2'/>", "", "another tool's attributes"),
        ("revolute", PLAIN, control, "narrower than the <limit> of: `j`"),
        ("revolute", "<safety_controller soft_lower_limit='1' soft_upper_limit='-1'/>", "", "leave nothing"),
    ] {
        let parts = [link("a", &[]), link("b", &[]), joint("j", kind, ["a", "b"], inner), more.into()];
        assert_says(model(&parts, None).warnings(), expected);
    }
    let ghost = "<link name='a'><visual><geometry><sphere radius='1'/></geometry></visual></link>";
    assert_says(model(&[ghost.into()], None).warnings(), "so they never collide: `a`");
}
