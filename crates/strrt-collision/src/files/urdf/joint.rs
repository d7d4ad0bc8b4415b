//! One `<joint>` as the joints of a model.

use nalgebra::{Isometry3, UnitQuaternion, UnitVector3, Vector3};
use roxmltree::Node;
use urdf_rs::JointType;

use super::geometry::pose;
use super::limits;
use crate::files::xml::{Warnings, Xml, child};
use crate::{Error, Joint, JointKind};

/// The chain of joints that the element at `node` stands for: three if it is planar, else one.
/// Their parents and leaders are left for the tree to fill in.
pub(super) fn chain(
    xml: &Xml,
    node: Node,
    read: &urdf_rs::Joint,
    warnings: &mut Warnings,
) -> Result<Vec<Joint>, Error> {
    let mut joint = Joint {
        name: read.name.clone(),
        kind: JointKind::Fixed,
        parent: 0,
        origin: pose(xml, node, &read.origin)?,
        axis: Vector3::x_axis(),
        range: None,
        max_velocity: None,
        max_acceleration: None,
        max_jerk: None,
        soft_range: None,
        mimic: None,
    };
    joint.kind = match read.joint_type {
        JointType::Revolute => JointKind::Revolute,
        JointType::Continuous => JointKind::Continuous,
        JointType::Prismatic | JointType::Planar => JointKind::Prismatic,
        JointType::Fixed => return Ok(vec![joint]),
        _ => {
            warnings.add(|| xml.fault(node, "a floating joint is taken as fixed"));
            return Ok(vec![joint]);
        }
    };
    joint.axis = UnitVector3::try_new(read.axis.xyz.0.into(), 1e-9)
        .ok_or_else(|| xml.fault(child(node, "axis").unwrap_or(node), "its axis is zero"))?;
    limits::read(xml, node, &mut joint, warnings)?;
    if read.joint_type != JointType::Planar {
        return Ok(vec![joint]);
    }
    if read.mimic.is_some() {
        return Err(xml.fault(node, "a planar joint cannot mimic another"));
    }
    let normal = if child(node, "axis").is_some() { joint.axis } else { Vector3::z_axis() };
    Ok(planar(&joint, normal).into())
}

/// Two slides in the plane and a turn about its normal, named as MoveIt names them.
fn planar(whole: &Joint, normal: UnitVector3<f64>) -> [Joint; 3] {
    let tilt = UnitQuaternion::rotation_between_axis(&Vector3::z_axis(), &normal)
        .unwrap_or_else(|| UnitQuaternion::from_axis_angle(&Vector3::x_axis(), std::f64::consts::PI));
    // Exporters write 0 to 0 where they mean no limit.
    let range = whole.range.filter(|(lower, upper)| lower < upper);
    let part = |name, axis, origin| Joint {
        name: format!("{}/{name}", whole.name),
        axis,
        origin,
        range,
        ..whole.clone()
    };
    [
        part("x", tilt * Vector3::x_axis(), whole.origin),
        part("y", tilt * Vector3::y_axis(), Isometry3::identity()),
        Joint {
            kind: JointKind::Continuous,
            range: None,
            soft_range: None,
            ..part("theta", normal, Isometry3::identity())
        },
    ]
}
