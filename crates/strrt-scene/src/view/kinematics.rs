//! A robot's kinematics as a product of exponentials: each axis and each link as it lies in the world
//! with all coordinates at zero. The base, locked joints and mimics' offsets are then already in place.

use nalgebra::{Isometry3, Vector3};
use serde_json::{Value, json};
use strrt_collision::{JointKind, Robot};

pub struct Kinematics {
    /// Axis `i` moves frame `i + 1`; frame 0 is the world. Parents come first.
    pub axes: Vec<Value>,
    /// For each link: its frame, and its pose with all coordinates at zero.
    pub links: Vec<(usize, Isometry3<f64>)>,
}

pub fn pose(pose: &Isometry3<f64>) -> Value {
    json!({"position": pose.translation.vector.as_slice(), "rotation": pose.rotation.coords.as_slice()})
}

impl Kinematics {
    pub fn of(robot: &Robot) -> Self {
        let (links, names) = (robot.model().links(), robot.joint_names());
        let zero = vec![0.0; names.len()];
        let rest = robot.link_poses(&zero);
        let mut axes = Vec::new();
        let mut add =
            |parent: usize, link: usize, (coordinate, gain): (usize, f64), slides, along: Vector3<f64>| {
                axes.push(json!({
                    "parent": parent,
                    "coordinate": coordinate,
                    "gain": gain,
                    "slides": slides,
                    "direction": along.as_slice(),
                    "point": rest[link].translation.vector.as_slice(),
                }));
                axes.len()
            };

        // A coordinate that is no joint of the model belongs to a mobile base, and moves the root link.
        let mut root = 0;
        for (i, name) in names.iter().enumerate() {
            if !links.iter().filter_map(|link| link.joint.as_ref()).any(|joint| joint.name == *name) {
                let mut q = zero.clone();
                q[i] = 1.0;
                let step = robot.link_poses(&q)[0] * rest[0].inverse();
                let slides = step.rotation.angle() < 0.5;
                let along = if slides { step.translation.vector } else { step.rotation.scaled_axis() };
                root = add(root, 0, (i, 1.0), slides, along);
            }
        }

        let mut frames = vec![root; links.len()];
        for (i, link) in links.iter().enumerate() {
            let Some(joint) = &link.joint else { continue };
            let (leader, gain) = joint.mimic.map_or((i, 1.0), |mimic| (mimic.leader, mimic.multiplier));
            let leader = links[leader].joint.as_ref().filter(|_| joint.kind != JointKind::Fixed);
            let above = frames[joint.parent];
            frames[i] = match leader.and_then(|leader| names.iter().position(|name| *name == leader.name)) {
                Some(coordinate) => {
                    let along = rest[i].rotation * joint.axis.into_inner();
                    add(above, i, (coordinate, gain), joint.kind == JointKind::Prismatic, along)
                }
                None => above,
            };
        }
        Self { axes, links: frames.into_iter().zip(rest).collect() }
    }
}
