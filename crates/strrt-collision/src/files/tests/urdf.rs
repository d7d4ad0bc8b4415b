use std::f64::consts::FRAC_PI_2;

use approx::assert_relative_eq;
use nalgebra::{Point3, UnitQuaternion};

use super::*;
use crate::JointKind;

fn one_joint(kind: &str, inner: &str) -> RobotModel {
    load(&[links("a b"), joint("j", kind, "a", "b", inner)]).unwrap()
}

#[test]
fn parents_come_first_and_the_file_order_is_kept() {
    let model = load(&[
        joint("to_tip", "continuous", "left", "tip", ""),
        links("tip right left root"),
        joint("to_left", "continuous", "root", "left", ""),
        joint("to_right", "fixed", "root", "right", ""),
    ])
    .unwrap();
    let names: Vec<_> = model.links().iter().map(|link| &*link.name).collect();
    assert_eq!(names, ["root", "left", "tip", "right"]);
    assert_eq!(model.0.file_order, [2, 1, 3]);
    assert_eq!(["to_left", "to_tip", "to_right"].map(|name| joint_named(&model, name).parent), [0, 1, 0]);
}

#[test]
fn angles_are_about_fixed_axes_and_axes_are_normalised() {
    let inner = format!("<origin xyz='1 2\n3' rpy='{FRAC_PI_2} 0 {FRAC_PI_2}'/><axis xyz='0 3 -4'/>");
    let model = one_joint("revolute", &inner);
    let joint = joint_named(&model, "j");
    assert_relative_eq!(
        joint.origin * Point3::new(0.0, 0.0, 1.0),
        Point3::new(2.0, 2.0, 3.0),
        epsilon = 1e-12
    );
    assert_relative_eq!(*joint.axis, Vector3::new(0.0, 0.6, -0.8));
}

#[test]
fn a_quaternion_near_a_pole_is_exact() {
    let turn = UnitQuaternion::from_euler_angles(0.3, FRAC_PI_2 - 0.002, 0.1);
    let inner = format!("<origin quat_xyzw='{} {} {} {}'/>", turn.i, turn.j, turn.k, turn.w);
    assert_relative_eq!(joint_named(&one_joint("fixed", &inner), "j").origin.rotation, turn, epsilon = 1e-14);
}

#[test]
fn limits_are_none_unless_given() {
    for (kind, limit, range, velocity) in [
        ("revolute", "<limit lower='-1' upper='2' velocity='3'/>", Some((-1.0, 2.0)), Some(3.0)),
        ("prismatic", "<limit upper='2' velocity='0'/>", Some((0.0, 2.0)), None),
        ("prismatic", "<limit lower='-inf' upper='inf' velocity='inf'/>", None, None),
        ("revolute", "<limit effort='1'/>", None, None),
        ("revolute", "", None, None),
        ("continuous", "<limit lower='1' upper='0' velocity='3'/>", None, Some(3.0)),
        ("fixed", "<axis xyz='0 0 0'/><limit lower=''/>", None, None),
    ] {
        let model = one_joint(kind, limit);
        let joint = joint_named(&model, "j");
        assert_eq!((joint.range, joint.max_velocity), (range, velocity), "{kind} {limit}");
    }
}

#[test]
fn every_primitive_is_read() {
    let shapes = [
        "<box size='1 2 3'/>",
        "<sphere radius='4'/>",
        "<cylinder radius='5' length='6'/>",
        "<capsule length='8' radius='7'/>",
    ];
    let model = load(&[format!("<link name='a'>{}</link>", shapes.map(solid).join("<visual/>"))]).unwrap();
    let read: Vec<_> = model.links()[0].collisions.iter().map(|c| format!("{:?}", c.shape.kind())).collect();
    let expected = [
        "Cuboid { size: [1.0, 2.0, 3.0] }",
        "Sphere { radius: 4.0 }",
        "Cylinder { radius: 5.0, length: 6.0 }",
        "Capsule { radius: 7.0, length: 8.0 }",
    ];
    assert_eq!(read, expected);
}

#[test]
fn a_chain_of_mimics_follows_its_last_leader() {
    let model = load(&[
        links("a b c d"),
        joint("third", "revolute", "a", "b", "<mimic joint='second' multiplier='2' offset='1'/>"),
        joint("second", "revolute", "b", "c", "<mimic joint='first' multiplier='-3' offset='0.25'/>"),
        joint("first", "revolute", "c", "d", ""),
    ])
    .unwrap();
    let mimic = joint_named(&model, "third").mimic.unwrap();
    assert_eq!((mimic.leader, mimic.multiplier, mimic.offset), (3, -6.0, 1.5));
}

#[test]
fn a_mimic_without_a_leader_moves_alone() {
    let model = one_joint("revolute", "<mimic joint='lost'/>");
    assert!(joint_named(&model, "j").mimic.is_none());
    assert_eq!(
        model.warnings(),
        ["<urdf>:3: joint `j`: it mimics `lost`, which is no joint, so it moves alone"]
    );
}

#[test]
fn a_mimic_of_a_fixed_joint_stands_at_its_offset() {
    let follower = joint("j", "prismatic", "b", "c", "<mimic joint='still' offset='0.5'/>");
    let model = load(&[links("a b c"), joint("still", "fixed", "a", "b", ""), follower]).unwrap();
    let joint = joint_named(&model, "j");
    assert_eq!((joint.kind, joint.origin.translation.x), (JointKind::Fixed, 0.5));
}

#[test]
fn a_planar_joint_is_two_slides_and_a_turn() {
    let model = one_joint("planar", "<origin xyz='0 0 1'/>");
    let joints = model.0.file_order.iter().map(|link| model.links()[*link].joint.as_ref().unwrap());
    let read: Vec<_> =
        joints.map(|j| (&*j.name, j.kind, j.parent, *j.axis, j.origin.translation.z)).collect();
    let expected = [
        ("j/x", JointKind::Prismatic, 0, Vector3::x(), 1.0),
        ("j/y", JointKind::Prismatic, 1, Vector3::y(), 0.0),
        ("j/theta", JointKind::Continuous, 2, Vector3::z(), 0.0),
    ];
    assert_eq!(read, expected);
    assert_eq!(model.links()[3].name, "b");
    assert_eq!((joint_named(&model, "j/x").range, joint_named(&model, "j/x").max_velocity), (None, None));
}

#[test]
fn a_planar_joint_slides_across_its_axis() {
    for (text, normal) in [("0 1 0", Vector3::y()), ("0 0 -1", -Vector3::z())] {
        let model = one_joint("planar", &format!("<axis xyz='{text}'/>"));
        let [x, y, theta] = ["j/x", "j/y", "j/theta"].map(|name| *joint_named(&model, name).axis);
        assert_relative_eq!(x.cross(&y), normal, epsilon = 1e-12);
        assert_eq!(theta, normal);
    }
}

#[test]
fn a_floating_joint_is_fixed_with_a_warning() {
    let model = one_joint("floating", "");
    assert_eq!(joint_named(&model, "j").kind, JointKind::Fixed);
    assert_eq!(model.warnings(), ["<urdf>:3: joint `j`: a floating joint is taken as fixed"]);
}

#[test]
fn flaws_outside_the_kinematics_and_collisions_do_not_matter() {
    let text = r#"
        <!-- a -- b --><?xml version="1.0"?><!DOCTYPE robot [<!ELEMENT robot ANY>]>
        <robot name="r" xmlns="http://www.ros.org">
          <material><texture/></material>
          <gazebo><sensor:camera a:b="1"/><link name="simulated"/></gazebo>
          <link name="a &amp; &lt;ü&gt;">
            <inertial><mass value="heavy"/></inertial><inertial/>
            <visual><geometry><mesh filename="package://gone/a.dae"/></geometry><material/></visual>
            <collision><drake:proximity/><geometry><sphere radius=" 1e-1 "/></geometry></collision>
          </link>
          <transmission><joint name="j"/></transmission>
        </robot>"#;
    let model = RobotModel::from_urdf_str(text).unwrap();
    assert_eq!(model.warnings(), [""; 0]);
    let [link] = model.links() else { panic!("{model:?}") };
    assert_eq!((&*link.name, link.collisions.len()), ("a & <ü>", 1));
}

#[test]
fn what_is_ignored_is_reported_once() {
    let [a, b] = ["a", "b"].map(|name| format!("<link name='{name}'><self_filter/></link>"));
    let twice = joint("j", "fixed", "a", "b", "<origin xyz='1 0 0'/><origin xyz='2 0 0'/>");
    let model = load(&[a, b, twice]).unwrap();
    assert_eq!(joint_named(&model, "j").origin.translation.x, 1.0);
    let expected = [
        "<urdf>:2: link `a`: <self_filter> in <link> is not URDF, and is ignored",
        "<urdf>:4: joint `j`: a second <origin> is ignored, as ROS ignores it",
    ];
    assert_eq!(model.warnings(), expected);
}

#[test]
fn encodings_give_the_same_names() {
    let text = |encoding| format!("<?xml version='1.0' encoding='{encoding}'?>\r\n{}", robot(&links("é€")));
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
        (mark.to_owned() + &text("UTF-16")).encode_utf16().flat_map(order).collect()
    };
    let legacy =
        |encoding| -> Vec<u8> { text(encoding).chars().map(|c| u8::try_from(c).unwrap_or(0x80)).collect() };
    let folder = tempfile::tempdir().unwrap();
    let load = |bytes| RobotModel::load(write(folder.path(), "r.urdf", bytes));
    for bytes in [
        format!("\u{FEFF}{}", text("UTF-8")).into_bytes(),
        text("UTF-16").into_bytes(),
        utf16("\u{FEFF}", u16::to_le_bytes),
        utf16("\u{FEFF}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        text("UTF-32").chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        legacy("windows-1252"),
    ] {
        assert_eq!(load(bytes).unwrap().links()[0].name, "é€");
    }
    assert_fails(load(legacy("Shift_JIS")), "save it as UTF-8");
}

#[test]
fn visuals_are_read_on_demand_and_never_fail() {
    let folder = tempfile::tempdir().unwrap();
    let mesh = write(folder.path(), "skin.obj", TRIANGLE_OBJ);
    let text = robot(
        "<material name='blue'><color rgba='0 0 1 0.5'/></material><link name='a'>
         <visual><geometry><mesh filename='gone.stl'/></geometry></visual>
         <visual><origin xyz='0 0 2'/><geometry><mesh filename='skin.obj'/></geometry><material name='blue'/></visual>
         <visual><geometry><sphere radius='1'/></geometry></visual></link>",
    );
    let urdf = write(folder.path(), "r.urdf", text);
    let model = RobotModel::load(&urdf).unwrap();
    assert_eq!(model.files(), [urdf]);
    assert!(matches!(model.warnings(), [only] if only.contains("never collide")));
    let visuals = model.load_visuals();
    let [skin, ball] = &visuals.links[0][..] else { panic!("{visuals:?}") };
    assert_eq!((skin.color, skin.origin.translation.z, ball.color), (Some([0.0, 0.0, 1.0, 0.5]), 2.0, None));
    assert_eq!((faces(mesh_of(&skin.shape)), &visuals.files), (vec![TRIANGLE], &vec![mesh]));
    assert!(
        matches!(&visuals.warnings[..], [only] if only.contains(":3: link `a`: mesh `gone.stl` was not found"))
    );
}
