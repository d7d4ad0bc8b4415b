//! What the robots do when, for the page's timeline.

use serde_json::{Value, json};
use strrt_tasks::{Action, RobotPlan};

use crate::scene::Scene;

/// The cues for grippers, and the other goals of sequences.
pub fn of(scene: &Scene, parts: &[RobotPlan]) -> Vec<Value> {
    let mut all = Vec::new();
    for (robot, doc) in scene.recipe().doc.robots.iter().enumerate() {
        let Some(part) = parts.iter().find(|part| part.name() == doc.name) else { continue };
        let mut add = |kind: &str, text: String, begin: f64, end: f64| {
            all.push(json!({"robot": robot, "kind": kind, "text": text, "begin": begin, "end": end}));
        };
        for (k, &time) in part.goal_times().iter().enumerate() {
            let name = doc.goals.iter().flatten().chain(&doc.goal).nth(k).and_then(|goal| goal.name.clone());
            if part.events().iter().all(|event| event.begin() != time) {
                add(
                    "goal",
                    format!("reaches {}", name.unwrap_or_else(|| format!("goal {}", k + 1))),
                    time,
                    time,
                );
            }
        }
        for event in part.events() {
            let (kind, verb) = if event.action() == Action::Attach {
                ("attach", "picks up")
            } else {
                ("release", "puts down")
            };
            add(kind, format!("{verb} {}", event.part()), event.begin(), event.end());
        }
    }
    all
}
