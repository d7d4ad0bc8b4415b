mod groups;
mod limits;
mod pairs;

use crate::{Robot, RobotModel};

fn link(name: &str, shapes: &[(&str, &str)]) -> String {
    let collision = |(xyz, shape): &(&str, &str)| {
        format!("<collision><origin xyz='{xyz}'/><geometry><{shape}/></geometry></collision>")
    };
    format!("<link name='{name}'>{}</link>", String::from_iter(shapes.iter().map(collision)))
}

fn joint(name: &str, kind: &str, [parent, child]: [&str; 2], inner: &str) -> String {
    format!(
        "<joint name='{name}' type='{kind}'><parent link='{parent}'/><child link='{child}'/>{inner}</joint>"
    )
}

fn model(parts: &[String], srdf: Option<&str>) -> RobotModel {
    let loader = RobotModel::loader_from_str(&format!("<robot name='r'>{}</robot>", parts.concat()));
    srdf.iter()
        .fold(loader, |loader, srdf| loader.srdf_str(&format!("<robot>{srdf}</robot>")))
        .load()
        .unwrap()
}

/// The revolute joints `shoulder` and `elbow`, with these elements, between links without geometry.
fn arm(shoulder: &str, elbow: &str, srdf: Option<&str>) -> RobotModel {
    let links = ["base", "a", "b"].map(|name| link(name, &[])).concat();
    let shoulder = joint("shoulder", "revolute", ["base", "a"], shoulder);
    model(&[links, shoulder, joint("elbow", "revolute", ["a", "b"], elbow)], srdf)
}

fn whole(model: &RobotModel) -> Robot {
    Robot::builder("r", model).build().unwrap()
}

#[track_caller]
fn assert_says(lines: &[String], expected: &str) {
    assert!(lines.iter().any(|line| line.contains(expected)), "{lines:?} lacks {expected:?}");
}
