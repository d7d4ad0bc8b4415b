//! What robots look like to the page. Robots of one model share it.

use std::collections::HashMap;

use nalgebra::Isometry3;
use serde_json::{Value, json};
use strrt_collision::{Link, Robot, RobotModel, Shape};

use super::kinematics::{Kinematics, pose};
use super::shapes::Shapes;

pub fn linkage(robot: &Robot, looks: &mut Looks) -> Value {
    let Kinematics { axes, links } = Kinematics::of(robot);
    let payloads = robot.payloads().iter().map(|payload| {
        let link = robot.model().links().iter().position(|link| link.name == payload.link);
        let piece = piece(&mut looks.shapes, &payload.shape, &payload.origin, None);
        json!({"name": payload.name, "link": link, "piece": piece})
    });
    let payloads: Vec<_> = payloads.collect();
    let links: Vec<_> = links
        .iter()
        .enumerate()
        .map(|(i, (frame, rest))| json!({"frame": frame, "rest": pose(rest), "own": robot.owns_link(i)}))
        .collect();
    json!({"model": looks.model(robot.model()), "axes": axes, "links": links, "payloads": payloads})
}

fn piece(shapes: &mut Shapes, shape: &Shape, origin: &Isometry3<f64>, color: Option<[f64; 4]>) -> Value {
    json!({"shape": shapes.add(shape), "origin": pose(origin), "color": color})
}

#[derive(Default)]
pub struct Looks {
    pub shapes: Shapes,
    pub models: Vec<Value>,
    pub warnings: Vec<String>,
    /// Clones of a model share their links, so the address tells which have been read.
    indices: HashMap<*const Link, usize>,
}

impl Looks {
    fn model(&mut self, model: &RobotModel) -> usize {
        *self.indices.entry(model.links().as_ptr()).or_insert_with(|| {
            let visuals = model.load_visuals();
            if let [first, more @ ..] = &visuals.warnings[..] {
                let more =
                    if more.is_empty() { String::new() } else { format!(" (and {} more)", more.len()) };
                self.warnings
                    .push(format!("a link without visuals shows its collision geometry{more}: {first}"));
            }
            let links = model.links().iter().zip(&visuals.links).map(|(link, visuals)| {
                let shapes = &mut self.shapes;
                let visuals: Vec<_> =
                    visuals.iter().map(|v| piece(shapes, &v.shape, &v.origin, v.color)).collect();
                let collisions: Vec<_> =
                    link.collisions.iter().map(|c| piece(shapes, &c.shape, &c.origin, None)).collect();
                json!({"name": link.name, "visuals": visuals, "collisions": collisions})
            });
            self.models.push(links.collect());
            self.models.len() - 1
        })
    }
}
