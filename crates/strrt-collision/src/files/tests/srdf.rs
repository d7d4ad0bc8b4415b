use super::*;

fn with_srdf(body: &str) -> Result<RobotModel, Error> {
    let parts = [
        links("floor base arm hand left right"),
        joint("drive", "planar", "floor", "base", ""),
        joint("shoulder", "revolute", "base", "arm", ""),
        joint("flange", "fixed", "arm", "hand", ""),
        joint("grip", "prismatic", "hand", "left", ""),
        joint("follow", "prismatic", "hand", "right", "<mimic joint='grip'/>"),
    ];
    RobotModel::loader_from_str(&robot(&parts.concat())).srdf_str(&robot(body)).load()
}

fn disabled(model: &RobotModel) -> Vec<[&str; 2]> {
    model
        .0
        .srdf
        .as_ref()
        .unwrap()
        .disabled
        .iter()
        .map(|(a, b)| [a, b].map(|link| &*model.links()[link].name))
        .collect()
}

#[test]
fn groups_list_their_own_joints_in_order() {
    let model = with_srdf(
        "<group name='all'><group name='hand'/><group name='arm'/><joint name='grip'/><joint name='drive'/></group>
         <group name='arm'><chain base_link='base' tip_link='hand'/></group>
         <group name='hand'><link name='left'/><link name='right'/></group>
         <group name='back'><chain base_link='left' tip_link='base'/></group>
         <group name='base'><link name='floor'/><link name='base'/></group>",
    )
    .unwrap();
    assert!(model.has_srdf() && model.warnings().is_empty());
    assert_eq!(model.group_names().collect::<Vec<_>>(), ["all", "arm", "hand", "back", "base"]);
    assert_eq!(model.group("all").unwrap(), ["grip", "shoulder", "drive/x", "drive/y", "drive/theta"]);
    assert_eq!(model.group("back").unwrap(), ["grip", "shoulder"]);
    assert_eq!(model.group("base").unwrap(), ["drive/x", "drive/y", "drive/theta"]);
    assert_eq!(model.group("leg"), None);
}

#[test]
fn states_of_one_name_are_joined() {
    let model = with_srdf(
        "<virtual_joint name='world'/>
         <group_state name='home' group='a'><joint name='drive' value='1 2 3'/><joint name='world' value='0 0'/></group_state>
         <group_state name='home' group='b'><joint name='grip' value='4'/><joint name='drive/x' value='6'/></group_state>
         <group_state name='home' group='a'><joint name='drive/x' value='5'/></group_state>",
    )
    .unwrap();
    let values: Vec<_> = model.named_state("home").unwrap().iter().map(|(name, x)| (&**name, *x)).collect();
    assert_eq!(values, [("drive/x", 1.0), ("drive/y", 2.0), ("drive/theta", 3.0), ("grip", 4.0)]);
    assert_eq!(model.state_names().collect::<Vec<_>>(), ["home"]);
    assert_eq!(
        model.warnings(),
        ["<srdf>:5: group_state `home`: `drive/x` already has the value 1, which is kept"]
    );
}

#[test]
fn exempt_pairs_are_sorted_and_unknown_links_are_reported() {
    let model = with_srdf(
        "<disable_collisions link1='right' link2='left'/><disable_collisions link1='left' link2='right'/>
         <disable_collisions link1='hnad' link2='base'/><disable_collisions link1='arm' link2='floor'/>",
    )
    .unwrap();
    assert_eq!(disabled(&model), [["floor", "arm"], ["left", "right"]]);
    assert_eq!(model.warnings(), ["<srdf>:3: the URDF has no link `hnad`; did you mean `hand`?"]);
}

#[test]
fn an_enabled_pair_outranks_a_default() {
    let model =
        with_srdf("<enable_collisions link1='left' link2='base'/><disable_default_collisions link='left'/>");
    let model = model.unwrap();
    let pairs = disabled(&model);
    assert!(pairs.len() == model.links().len() - 2 && !pairs.contains(&["base", "left"]));
}

#[test]
fn faults_name_their_place() {
    let state = |value| format!("<group_state name='s'><joint name='grip' value='{value}'/></group_state>");
    for (body, expected) in [
        (
            "<group name='a'><group name='b'/></group><group name='b'><group name='a'/></group>",
            "contains itself",
        ),
        ("<disable_collisions link1='arm'/>", "<srdf>:2: <disable_collisions> has no `link2`"),
        ("<disable_collision/>", "did you mean <disable_collisions>?"),
        ("<xacro:arm/>", "this is a xacro file"),
        ("<link name='a'/>", "is this the URDF?"),
        (&state("nan"), "group_state `s`: `value` is \"nan\": it must be one number"),
        (&state("1 2"), "it must be one number"),
    ] {
        assert_fails(with_srdf(body), expected);
    }
}
