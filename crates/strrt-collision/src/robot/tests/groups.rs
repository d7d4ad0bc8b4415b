use super::*;

const GROUPS: &str = "<group name='forearm'><joint name='elbow'/></group>
    <group name='arm'><joint name='shoulder'/><joint name='elbow'/></group>
    <group name='backwards'><joint name='elbow'/><joint name='shoulder'/></group>
    <group_state name='home' group='forearm'><joint name='elbow' value='1.5'/></group_state>
    <group_state name='home' group='arm'><joint name='shoulder' value='0.5'/><joint name='elbow' value='-1'/></group_state>";

fn of_group(model: &RobotModel, group: &str) -> Robot {
    Robot::builder("r", model).group(group).build().unwrap()
}

#[test]
fn a_state_belongs_to_its_group() {
    let model = arm("", "", Some(GROUPS));
    assert!(model.warnings().is_empty());
    for (robot, expected) in [
        (of_group(&model, "arm"), &[Some(0.5), Some(-1.0)][..]),
        (of_group(&model, "forearm"), &[Some(1.5)]),
        (whole(&model), &[Some(0.5), Some(-1.0)]),
        (Robot::builder("r", &model).joints(["elbow"]).build().unwrap(), &[Some(1.5)]),
        (Robot::builder("r", &model).group("arm").lock("shoulder", 0.0).build().unwrap(), &[Some(-1.0)]),
    ] {
        assert_eq!(robot.named_state("home").unwrap(), expected);
        assert_eq!(robot.doubt_about_state("home"), None);
    }
    assert!(of_group(&model, "backwards").doubt_about_state("home").unwrap().contains("disagree on `elbow`"));
}

#[test]
fn an_order_that_is_not_moveits_is_kept_and_warned_of() {
    let model = arm("", "", Some(GROUPS));
    let robot = of_group(&model, "backwards");
    assert_eq!(robot.joint_names(), ["elbow", "shoulder"]);
    assert_says(robot.warnings(), "along the tree (shoulder, elbow)");
    assert!(of_group(&model, "arm").warnings().is_empty());
}

#[test]
fn moveit_takes_branches_by_name() {
    let links = ["torso", "r", "l"].map(|name| link(name, &[])).concat();
    let parts = [
        links,
        joint("right", "continuous", ["torso", "r"], ""),
        joint("left", "continuous", ["torso", "l"], ""),
    ];
    let model = model(&parts, Some("<group name='both'><link name='r'/><link name='l'/></group>"));
    assert_says(of_group(&model, "both").warnings(), "along the tree (left, right)");
}

#[test]
fn an_srdf_without_groups_or_states_says_so() {
    let model = arm("", "", Some(""));
    let error = Robot::builder("r", &model).group("arm").build().unwrap_err();
    assert_eq!(error.to_string(), "group: there is no group `arm`: the SRDF has no groups");
    assert!(whole(&model).named_state("home").unwrap_err().to_string().ends_with("the SRDF has no states"));
}

#[test]
fn a_passive_joint_is_warned_of_unless_it_is_locked() {
    let model = arm("", "", Some("<passive_joint name='elbow'/>"));
    assert_says(&whole(&model).caveats(), "unless they are locked: `elbow`");
    assert!(Robot::builder("r", &model).lock("elbow", 0.0).build().unwrap().caveats().is_empty());
}

#[test]
fn a_planar_base_stands_for_a_planar_virtual_joint() {
    let srdf = "<virtual_joint name='floor' type='planar' parent_frame='odom' child_link='base'/>
        <joint_property joint_name='floor' property_name='motion_model' value='diff_drive'/>
        <group_state name='dock' group='all'><joint name='floor' value='1 2 3'/></group_state>";
    let model = arm("", "", Some(srdf));
    assert_says(whole(&model).warnings(), "virtual joint `floor` is planar");
    assert!(whole(&model).caveats().is_empty());
    let mobile = Robot::builder("r", &model).planar_base((-5.0, 5.0), (-5.0, 5.0)).build().unwrap();
    assert!(mobile.warnings().is_empty());
    assert!(mobile.caveats().is_empty() && mobile.drive().is_some() && whole(&model).drive().is_none());
    assert_eq!(mobile.named_state("dock").unwrap(), [Some(1.0), Some(2.0), Some(3.0), None, None]);
}
