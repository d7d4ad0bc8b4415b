//! What the page is told, in the form that `page/data.d.ts` declares. JSON has no infinity, so an
//! open end or a missing limit is `null`.

use serde_json::{Value, json};
use spacetime_core::{Contact, GoalSampler, Problem, Target, Trajectory};
use strrt_collision::{BallObstacle, Obstacle, Uncertainty};
use strrt_tasks::{Body, CellRobot as SceneRobot, PlanStatus, ViolationKind};

use super::looks::{Looks, linkage};
use super::shapes::Shapes;
use super::subject::{View, trajectory_of};
use super::{events, figure, parts, walls};
use crate::plan::Plan;
use crate::scene::Scene;

const GOAL_TRIES: usize = 50;

pub fn of(view: &View, warn: &mut dyn FnMut(&str)) -> Value {
    let scene = view.scene;
    let mut looks = Looks::default();
    let robots: Vec<_> = scene.robots().iter().map(|each| robot(each, view.plan, &mut looks)).collect();
    let mut obstacles: Vec<_> = scene.obstacles().iter().map(|each| solid(each, &mut looks.shapes)).collect();
    let planned = view.plan.map(Plan::robots).unwrap_or_default();
    for part in scene.cell().part_motions(planned).unwrap_or_default() {
        let mut all = scene.obstacles().iter().zip(&mut obstacles);
        if let Some((obstacle, entry)) = all.find(|(obstacle, _)| obstacle.name() == part.name()) {
            parts::moved(scene, planned, obstacle, &part)
                .into_iter()
                .for_each(|(key, value)| entry[key] = value);
        }
    }
    obstacles.extend(scene.ball_obstacles().iter().map(|each| ball_obstacle(each, &mut looks.shapes)));
    looks.warnings.iter().for_each(|warning| warn(warning));
    let improvements = view.plan.map(Plan::improvements).unwrap_or_default().iter();
    json!({
        "title": view.title,
        "description": scene.description(),
        "verdict": verdict(scene, view.plan),
        "shapes": looks.shapes.into_table(),
        "models": looks.models,
        "robots": robots,
        "obstacles": obstacles,
        "events": events::of(scene, planned),
        "figure": view.has_figure().then(|| figure::draw(view)),
        "improvements": improvements.map(|step| [step.seconds, step.arrival]).collect::<Vec<_>>(),
        "planningSeconds": view.plan.and_then(Plan::planning_seconds),
        "lowerBound": view.plan.and_then(|plan| scene.telling_bound(plan)),
    })
}

fn verdict(scene: &Scene, plan: Option<&Plan>) -> Value {
    let say = |kind: &str, text: String, time: Option<f64>, contact: Option<&Contact>| {
        let bodies = contact.map(|contact| vec![contact.body(), contact.other()]);
        json!({"kind": kind, "text": text, "time": time, "bodies": bodies.unwrap_or_default()})
    };
    let Some(plan) = plan.filter(|plan| plan.status() == PlanStatus::Solved) else {
        let contact = scene
            .problem()
            .ok()
            .and_then(|problem| scene.validity().ok()?.contact(problem.start().q(), problem.start().t()));
        let text = match (plan, &contact) {
            (Some(plan), _) => {
                format!("No plan: {}", plan.reason().map_or(plan.status().to_string(), str::to_owned))
            }
            (None, Some(contact)) => format!("The start is in collision: {contact}"),
            (None, None) => "No plan is shown".to_owned(),
        };
        return say("none", text, contact.as_ref().map(Contact::time), contact.as_ref());
    };
    match scene.check(plan) {
        Ok(None) => say(
            "valid",
            format!("Valid: arrives at {:.4} s", plan.arrival_time().unwrap_or_default()),
            None,
            None,
        ),
        Ok(Some(violation)) => {
            let contact =
                if let ViolationKind::Collision(contact) = violation.kind() { Some(contact) } else { None };
            say("invalid", format!("Invalid: {violation}"), violation.time(), contact)
        }
        Err(error) => say("none", format!("Not checked: {}", error.why()), None, None),
    }
}

fn motion(trajectory: &Trajectory) -> Value {
    json!({
        "times": trajectory.times(),
        "positions": trajectory.positions().collect::<Vec<_>>(),
        "velocities": trajectory.velocities().map(Iterator::collect::<Vec<_>>),
    })
}

fn uncertainty(uncertainty: Uncertainty) -> Value {
    json!({"seenAt": uncertainty.seen_at(), "rate": uncertainty.rate(), "cap": uncertainty.cap()})
}

fn robot(robot: &SceneRobot, plan: Option<&Plan>, looks: &mut Looks) -> Value {
    let space = robot.problem().map(Problem::space);
    let (ranges, model_limits, mut entry) = match robot.body() {
        Body::Urdf(body) => {
            (body.coordinates(), body.max_velocity(), json!({"linkage": linkage(body, looks)}))
        }
        Body::Ball { radius, bounds, .. } => (&bounds[..], &[][..], json!({"radius": radius})),
        _ => (&[][..], &[][..], json!({"radius": 0})),
    };
    let joints = robot.joint_names().iter().enumerate().map(|(i, name)| {
        let range = space.map_or(ranges, |space| space.coordinates()).get(i).filter(|range| !range.wraps());
        let limit = space.map(|space| space.max_velocity()[i]).or(model_limits.get(i).copied().flatten());
        json!({
            "name": name,
            "lower": range.map(|range| range.lower()),
            "upper": range.map(|range| range.upper()),
            "maxVelocity": limit,
            "maxAcceleration": space.and_then(|space| space.max_acceleration()).map(|limits| limits[i]),
        })
    });
    entry["name"] = json!(robot.name());
    entry["joints"] = joints.collect();
    entry["maxSpeed"] = json!(space.and_then(|space| space.max_speed()));
    entry["motion"] = json!(trajectory_of(robot, plan).map(motion));
    entry["uncertainty"] = json!(robot.uncertainty().map(uncertainty));
    entry["task"] = json!(robot.problem().map(|problem| task(problem, trajectory_of(robot, plan))));
    entry
}

/// `motion` is the robot's planned one, if it has that.
fn task(problem: &Problem, motion: Option<&Trajectory>) -> Value {
    let (start, goal) = (problem.start(), problem.goal());
    let reached = motion.map(|motion| motion.sample(motion.end_time()));
    let (goals, region) = match goal.target() {
        Target::Configurations(all) => (all.clone(), None),
        Target::Region { lower, upper } => {
            let middle = || lower.iter().zip(upper).map(|(a, b)| (a + b) / 2.0).collect();
            (vec![reached.unwrap_or_else(middle)], Some([lower, upper]))
        }
        Target::Sampled(sampler) => (Vec::from_iter(reached.or_else(|| example(&**sampler, problem))), None),
        _ => (Vec::from_iter(reached), None),
    };
    json!({"start": start.q(), "startTime": start.t(), "goals": goals, "region": region, "stay": goal.stay()})
}

/// One configuration that meets a goal, such as a tool pose, as soon as that may be reached.
fn example(sampler: &dyn GoalSampler, problem: &Problem) -> Option<Vec<f64>> {
    let (start, mut share) = (problem.start(), 0.0);
    // Steps of the golden ratio spread evenly, and give the same page each time.
    let mut random = || {
        share = (share + 0.618_033_988_749_895_f64).fract();
        share
    };
    let t = problem.goal().earliest().max(start.t());
    let mut tries =
        (0..GOAL_TRIES).filter_map(|i| sampler.sample(t, (i == 0).then(|| start.q()), &mut random));
    tries.find(|q| q.len() == start.q().len())
}

fn solid(obstacle: &Obstacle, shapes: &mut Shapes) -> Value {
    let times = obstacle.motion().times().iter();
    let mut rotations: Vec<[f64; 4]> = times.map(|t| obstacle.pose(*t).rotation.coords.into()).collect();
    if rotations.iter().all(|rotation| *rotation == rotations[0]) {
        rotations.truncate(1);
    }
    json!({
        "name": obstacle.name(),
        "shape": shapes.add(obstacle.shape()),
        "motion": motion(obstacle.motion()),
        "rotations": rotations,
        "active": obstacle.active_spans(),
        "uncertainty": obstacle.uncertainty().map(uncertainty),
    })
}

fn ball_obstacle(obstacle: &BallObstacle, shapes: &mut Shapes) -> Value {
    let shape = match (obstacle.cells(), obstacle.size()) {
        (Some(map), _) => walls::of(map, 0.0),
        (_, Some(size)) => json!({"type": "box", "size": size}),
        _ => json!({"type": "sphere", "radius": obstacle.radius()}),
    };
    json!({
        "name": obstacle.name(),
        "shape": shapes.insert(shape),
        "motion": motion(obstacle.motion()),
        "rotations": [[0, 0, 0, 1]],
        "active": obstacle.active_spans(),
        "uncertainty": obstacle.uncertainty().map(uncertainty),
    })
}
