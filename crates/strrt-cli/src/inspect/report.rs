//! A robot's joints, links and skipped pairs, as tables of plain text.

use strrt::collision::{Exemption, Joint, JointKind, Link, ShapeKind};
use strrt::{Robot, Shape};

use crate::console::printable;

pub fn report(robot: &Robot) -> String {
    let model = robot.model();
    let links = model.links();
    let (name, count) = (printable(model.name()), robot.joint_names().len());
    let mut text = format!("{name}: {} links, {count} coordinates\n", links.len());
    if robot.drive().is_some() {
        text += "The first three are a differential drive, which cannot slide sideways.\n";
    }

    let mut joints = Vec::from_iter(model.joints());
    let place = |joint: &Joint| robot.joint_names().iter().position(|name| *name == joint.name);
    joints.retain(|joint| joint.kind != JointKind::Fixed);
    joints.sort_by_key(|joint| place(joint).unwrap_or(usize::MAX));
    let joints = joints.iter().map(|joint| joint_row(joint, place(joint), links));
    text += &table(["Joint", "Type", "Lower", "Upper", "Velocity", "Role"], joints);
    text += &table(
        ["Joint", "Soft lower", "Soft upper", "Acceleration", "Jerk"],
        model.joints().filter_map(further_limits),
    );

    text += &table(
        ["Link", "Parent", "Joint", "Collision geometry"],
        links.iter().map(|link| link_row(link, links)),
    );

    // Rigid pairs are many, and no choice of anyone's.
    let (rigid, others): (Vec<_>, Vec<_>) =
        robot.skipped_pairs().partition(|(.., why)| *why == Exemption::Rigid);
    let pairs = others.iter().map(|&(a, b, why)| [a, b, reason(why)].map(String::from));
    text += &table(["Skipped pair", "", "Why"], pairs);
    if !rigid.is_empty() {
        text += &format!(
            "\nPairs also skipped because no coordinate moves one against the other: {}\n",
            rigid.len()
        );
    }

    let groups =
        model.group_names().map(|name| [name.to_owned(), model.group(name).unwrap_or_default().join(", ")]);
    text += &table(["SRDF group", "Joints"], groups);
    let states = model.group_states().iter().map(|state| {
        let values = Vec::from_iter(state.values.iter().map(|(joint, value)| format!("{joint} = {value}")));
        [state.name.clone(), state.group.clone(), values.join(", ")]
    });
    text + &table(["SRDF state", "Group", "Values"], states)
}

fn joint_row(joint: &Joint, coordinate: Option<usize>, links: &[Link]) -> [String; 6] {
    let leader = joint.mimic.and_then(|mimic| Some((mimic, links[mimic.leader].joint.as_ref()?)));
    let role = match (coordinate, leader) {
        (Some(index), _) => format!("coordinate {index}"),
        (_, Some((mimic, leader))) => format!("{} × {} + {}", mimic.multiplier, leader.name, mimic.offset),
        _ => "locked".to_owned(),
    };
    [
        joint.name.clone(),
        format!("{:?}", joint.kind).to_lowercase(),
        limit(joint.range.map(|range| range.0)),
        limit(joint.range.map(|range| range.1)),
        limit(joint.max_velocity),
        role,
    ]
}

/// Most files have none of these.
fn further_limits(joint: &Joint) -> Option<[String; 5]> {
    let (lower, upper) = joint.soft_range.unzip();
    let limits = [lower, upper, joint.max_acceleration, joint.max_jerk];
    let [lower, upper, acceleration, jerk] = limits.map(limit);
    limits.iter().any(Option::is_some).then(|| [joint.name.clone(), lower, upper, acceleration, jerk])
}

fn link_row(link: &Link, links: &[Link]) -> [String; 4] {
    let shapes = Vec::from_iter(link.collisions.iter().map(|geometry| shape(&geometry.shape)));
    let [parent, joint] =
        link.joint.as_ref().map_or(["", ""], |joint| [&links[joint.parent].name, &joint.name]);
    let geometry = if shapes.is_empty() { "none".to_owned() } else { shapes.join("; ") };
    [link.name.clone(), parent.to_owned(), joint.to_owned(), geometry]
}

/// With its size, since a mesh in millimetres is a common slip.
fn shape(shape: &Shape) -> String {
    let extents = |size: [f64; 3]| size.map(number).join(" × ");
    match shape.kind() {
        ShapeKind::Sphere { radius } => format!("sphere, radius {}", number(*radius)),
        ShapeKind::Cuboid { size } => format!("box, {}", extents(*size)),
        ShapeKind::Cylinder { radius, length } => {
            format!("cylinder, radius {}, length {}", number(*radius), number(*length))
        }
        ShapeKind::Capsule { radius, length } => {
            format!("capsule, radius {}, length {}", number(*radius), number(*length))
        }
        ShapeKind::Mesh(mesh) => {
            let size = [0, 1, 2].map(|axis| {
                let values = || mesh.vertices().iter().map(|vertex| vertex[axis]);
                values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
            });
            format!("mesh, {} triangles, {}", mesh.triangles().len(), extents(size))
        }
        other => format!("{other:?}"),
    }
}

fn reason(exemption: Exemption) -> &'static str {
    match exemption {
        Exemption::Adjacent => "parent and child",
        Exemption::Srdf => "SRDF",
        Exemption::AlwaysTouching => "always touch",
        Exemption::ByDesign => "overlap by design",
        _ => "allowed",
    }
}

fn limit(value: Option<f64>) -> String {
    value.filter(|value| value.is_finite()).map_or("none".to_owned(), number)
}

fn number(value: f64) -> String {
    ((value * 1e4).round() / 1e4).to_string()
}

/// Aligned columns after a blank line; nothing if there are no rows.
fn table<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    const WIDEST: usize = 60;
    let rows = rows.map(|row| row.map(|cell| printable(&cell)));
    let rows = Vec::from_iter(std::iter::once(header.map(String::from)).chain(rows));
    if rows.len() == 1 {
        return String::new();
    }
    let widths: [usize; N] =
        std::array::from_fn(|i| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0).min(WIDEST));
    let line = |row: &[String; N]| {
        let cells = Vec::from_iter(row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")));
        format!("\n{}", cells.join("  ").trim_end())
    };
    String::from_iter(rows.iter().map(line)) + "\n"
}
