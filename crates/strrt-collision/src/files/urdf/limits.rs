//! The limits of one `<joint>`.

use std::f64::consts::TAU;

use roxmltree::Node;

use crate::files::xml::{Warnings, Xml, child};
use crate::{Error, Joint, JointKind};

/// Radians by which a range that stands for a full turn may fall short of one, as ±3.14 does.
const ROUNDED_TURN: f64 = 0.01;

/// Gives `joint` the limits of the element at `node`, whose numbers have been screened.
pub(super) fn read(xml: &Xml, node: Node, joint: &mut Joint, warnings: &mut Warnings) -> Result<(), Error> {
    let (limit, safety) = (child(node, "limit"), child(node, "safety_controller"));
    let positive = |limit: &f64| limit.is_finite() && *limit > 0.0;
    let magnitude = |name| number(limit, name).map(f64::abs).filter(positive);
    joint.max_velocity = number(limit, "velocity").filter(positive);
    joint.max_acceleration =
        ["acceleration", "deceleration"].into_iter().filter_map(magnitude).reduce(f64::min);
    joint.max_jerk = magnitude("jerk");

    let soft = (
        number(safety, "soft_lower_limit").unwrap_or(f64::NEG_INFINITY),
        number(safety, "soft_upper_limit").unwrap_or(f64::INFINITY),
    );
    if joint.kind == JointKind::Continuous {
        let hard = number(limit, "lower").zip(number(limit, "upper"));
        let binds = |(lower, upper): &(f64, f64)| lower < upper && upper - lower < TAU - ROUNDED_TURN;
        if let Some((lower, upper)) = hard.into_iter().chain([soft]).find(binds) {
            let why = format!(
                "it is continuous, so its range {lower} to {upper} is ignored, as ROS ignores it; \
                 to keep it, make the joint revolute"
            );
            warnings.add(|| xml.fault(node, why));
        }
        return Ok(());
    }
    joint.range = limit.map(|limit| range(xml, limit)).transpose()?.flatten();
    let (lower, upper) = joint.range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
    // Exporters write 0 to 0 where they mean no limit.
    if soft == (0.0, 0.0) || (soft.0 <= lower && upper <= soft.1) {
        return Ok(());
    }
    if soft.0.max(lower) < soft.1.min(upper) {
        joint.soft_range = Some(soft);
    } else {
        let why =
            format!("its soft limits {} to {} leave nothing of its range, and are ignored", soft.0, soft.1);
        warnings.add(|| xml.fault(node, why));
    }
    Ok(())
}

fn number(node: Option<Node>, name: &str) -> Option<f64> {
    node?.attribute(name)?.trim().parse().ok()
}

fn range(xml: &Xml, node: Node) -> Result<Option<(f64, f64)>, Error> {
    let bounds = ["lower", "upper"].map(|name| number(Some(node), name));
    let (given, [lower, upper]) =
        (bounds.map(|bound| bound.is_some()), bounds.map(Option::unwrap_or_default));
    // A bound that is left out is zero before URDF 1.2, and open since.
    let version = xml.root().attribute("version").and_then(|version| version.trim().parse::<f64>().ok());
    let half_open = given[0] != given[1] && version.is_some_and(|version| version >= 1.2);
    if given == [false; 2] || (lower, upper) == (f64::NEG_INFINITY, f64::INFINITY) {
        Ok(None)
    } else if half_open || !lower.is_finite() || !upper.is_finite() {
        Err(xml.fault(node, "its range is open at one end; give a finite `lower` and `upper`"))
    } else if lower > upper {
        Err(xml.fault(node, format!("its lower limit {lower} is above its upper limit {upper}")))
    } else {
        Ok(Some((lower, upper)))
    }
}
