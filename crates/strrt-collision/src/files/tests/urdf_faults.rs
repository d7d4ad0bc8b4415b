use super::*;

#[test]
fn a_fault_in_a_joint_names_its_line_and_the_joint() {
    for (inner, expected) in [
        ("<origin xyz='1 2 oops 3'/>", "\"oops\" is not a number"),
        ("<origin xyz='1 2'/>", "must be 3 numbers"),
        ("<origin xyz='0,5 0 0'/>", "write decimals with a point"),
        ("<origin rpy='0 nan 0'/>", "is not a number"),
        ("<origin xyz='0 1e99 0'/>", "must be within"),
        ("<origin xyz='0 0 ${height}'/>", "this is a xacro file"),
        ("<origin xzy='0 0 1'/>", "did you mean `xyz`?"),
        ("<orgin xyz='0 0 1'/>", "did you mean <origin>?"),
        ("<origin quat_xyzw='0 0 0 0'/>", "is zero"),
        ("<origin quat_xyzw='0 0 0 1' rpy='0 0 0'/>", "has both"),
        ("<axis xyz='0 0 0'/>", "its axis is zero"),
        ("<limit lower='1' upper='-1'/>", "is above its upper limit"),
        ("<limit lower='0' upper='inf'/>", "open at one end"),
        ("<limit velocity='fast'/>", "is not a number"),
        ("<mimic/>", "<mimic> has no `joint`"),
        ("<mimic joint='j'/>", "form a loop"),
    ] {
        let result = load(&[links("a b"), joint("j", "revolute", "a", "b", inner)]);
        assert_fails(result.clone(), "<urdf>:3: joint `j`: ");
        assert_fails(result, expected);
    }
}

#[test]
fn no_collision_shape_is_dropped_in_silence() {
    for (inner, expected) in [
        ("<colision/>".into(), "did you mean <collision>?"),
        ("<Collision/>".into(), "did you mean <collision>?"),
        ("<collision/>".into(), "has no <geometry>"),
        ("<xacro:hull/>".into(), "this is a xacro file"),
        (solid(""), "has no shape"),
        (solid("<cone/>"), "<cone> is not one of the shapes"),
        (solid("<sphere radius='1'/><box size='1 1 1'/>"), "a second shape"),
        (solid("<sphere radius='1'/></geometry><geometry><sphere radius='2'/>"), "a second shape"),
        (solid("<sphere radius='-1'/>"), "radius: -1 is not a length"),
        (solid("<cylinder radius='1'/>"), "has no `length`"),
        (solid("<mesh filename='a.stl' scael='2 2 2'/>"), "did you mean `scale`?"),
        (solid("<mesh filename='$(find cell)/a.stl'/>"), "this is a xacro file"),
        (solid("<mesh filename='https://example.org/a.stl'/>"), "https:// is not read"),
    ] {
        let result = load(&[format!("<link name='a'>{inner}</link>")]);
        assert_fails(result.clone(), "<urdf>:2: link `a`: ");
        assert_fails(result, expected);
    }
}

#[test]
fn a_robot_must_be_one_tree() {
    let fixed = |name, parent, child| joint(name, "fixed", parent, child, "");
    for (parts, expected) in [
        (vec![], "has no <link>"),
        (vec![links("a a")], "an earlier link has the same name"),
        (vec![links("a b")], "a robot has one root"),
        (vec![links("a"), fixed("j", "a", "a")], "joint `j`: it closes a loop"),
        (vec![links("a b c"), fixed("j", "b", "c"), fixed("k", "c", "b")], "it closes a loop"),
        (vec![links("a b c"), fixed("j", "a", "c"), fixed("k", "b", "c")], "already the child of `j`"),
        (vec![links("a b c"), fixed("j", "a", "b"), fixed("j", "a", "c")], "an earlier joint has the name"),
        (
            vec![links("base tool"), fixed("j", "base", "tol")],
            "its child `tol` is no link; did you mean `tool`?",
        ),
        (vec![links("a b"), joint("j", "revolut", "a", "b", "")], "did you mean `revolute`?"),
        (vec![links("a"), "<joint name='j' type='fixed'/>".into()], "has no <parent>"),
    ] {
        assert_fails(load(&parts), expected);
    }
}

#[test]
fn other_files_are_told_apart() {
    let xacro = "<robot xmlns:xacro='http://wiki.ros.org/xacro'><xacro:include filename='a'/></robot>";
    for (text, expected) in [
        (xacro, "expand it first, as in `xacrodoc"),
        ("robot: panda", ":1: is not well-formed XML: there is stray text"),
        ("<sdf/>", "the top element is <sdf>, not <robot>"),
        ("<robot>\n<link name='a'>", ":2: ends before its last element is closed"),
        ("<!--\n\n--><robot>\n</link>", ":4: is not well-formed XML"),
        ("<!DOCTYPE robot [<!ENTITY a 'b'>]><robot/>", "entities are not read"),
    ] {
        assert_fails(RobotModel::from_urdf_str(text), expected);
    }
    let folder = tempfile::tempdir().unwrap();
    assert_fails(RobotModel::load(folder.path()), "is not a regular file");
    assert_fails(RobotModel::load(folder.path().join("gone.urdf")), "gone.urdf: cannot be read");
    assert_fails(RobotModel::load(write(folder.path(), "empty.urdf", "")), "is empty");
}

#[test]
fn limits_are_enforced() {
    assert_fails(load(&["<a>".repeat(100_000)]), "nest more than 128 deep");
    assert_fails(load(&["<link name='a'/>".repeat(4097)]), "at most 4096 links");
    assert_fails(load(&[format!("<a {}/>", "b='' ".repeat(300))]), "more than 256 attributes");
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(33 << 20).unwrap();
    assert_fails(RobotModel::load(file.path()), "larger than the limit of 32 MiB");
}

#[test]
fn the_deepest_files_allowed_fit_the_stack() {
    let mut parts = vec!["<a>".repeat(127) + &"</a>".repeat(127), links("0")];
    for index in 1..4096 {
        let [above, name] = [index - 1, index].map(|index| index.to_string());
        parts.push(links(&name) + &joint(&name, "continuous", &above, &name, ""));
    }
    assert_eq!(load(&parts).unwrap().links().len(), 4096);
}
