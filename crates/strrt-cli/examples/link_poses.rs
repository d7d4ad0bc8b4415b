//! Prints where links, payloads and obstacles are at some times, as JSON; for a link, the pose of its first
//! collision shape. The browser test compares what the page draws with this.
//!
//! `cargo run -p strrt-cli --example link_poses -- SCENE PLAN TIME...`

use serde_json::json;
use strrt::scenarios::Body;
use strrt::{Plan, Scene};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [scene, plan, times @ ..] = &arguments[..] else { return Err("expected SCENE PLAN TIME...".into()) };
    let (scene, plan) = (Scene::load(scene)?, Plan::load(plan)?);
    let (parts, mut poses) = (scene.cell().part_motions(plan.robots())?, Vec::new());
    for time in times {
        let time: f64 = time.parse()?;
        let mut add = |name: String, pose: strrt::nalgebra::Isometry3<f64>| {
            poses.push(json!({"time": time, "name": name, "matrix": pose.to_homogeneous().as_slice()}));
        };
        for robot in scene.robots() {
            let planned = plan.robots().iter().find(|part| part.name() == robot.name());
            let trajectory = robot.trajectory().or(planned.map(|part| part.trajectory()));
            let (Body::Urdf(body), Some(trajectory)) = (robot.body(), trajectory) else { continue };
            for (link, pose) in body.model().links().iter().zip(body.link_poses(&trajectory.sample(time))) {
                if let Some(first) = link.collisions.first() {
                    add(format!("{}/{}", robot.name(), link.name), pose * first.origin);
                }
                for payload in body.payloads().iter().filter(|payload| payload.link == link.name) {
                    add(format!("{}/{}", robot.name(), payload.name), pose * payload.origin);
                }
            }
        }
        for obstacle in scene.obstacles() {
            match parts.iter().find(|part| part.name() == obstacle.name()) {
                Some(part) if part.is_active(time) => add(part.name().to_owned(), part.pose(time)),
                None if obstacle.is_active(time) => add(obstacle.name().to_owned(), obstacle.pose(time)),
                _ => {}
            }
        }
    }
    println!("{}", json!(poses));
    Ok(())
}
