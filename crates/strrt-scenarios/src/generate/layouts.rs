//! Where the robots and obstacles of the experiments with many agents stand.

use std::f64::consts::PI;

use nalgebra::Vector3;
use serde_json::{Value, json};

use super::dice::{Dice, rounded};

/// Between the bases of neighbouring arms; a Panda reaches 0.85 m.
const PITCH: f64 = 0.8;

/// Agents that have no task yet, and their surroundings.
pub(super) struct Layout {
    /// Each agent's keys, less its motion or its task.
    pub agents: Vec<Value>,
    pub obstacles: Vec<Value>,
    /// A configuration within the joint limits.
    pub rest: &'static [f64],
    /// For a fixed agent: the radius and height of a cylinder about the parts that cannot step aside.
    pub rooted: Option<(f64, f64)>,
    /// The link whose place decides whether a configuration makes a good start or goal.
    pub tool: &'static str,
    /// That decision, from the tool's place relative to the root link.
    pub suits: fn(Vector3<f64>) -> bool,
    /// Whether a start and a goal are far enough apart.
    pub is_a_journey: fn(&[f64], &[f64]) -> bool,
}

/// Mobile manipulators on a floor of 6 m by 6 m, among crates.
pub(super) fn mobile(dice: &mut Dice, agents: usize, crates: usize) -> Layout {
    let joints = ["j_x", "j_y", "j_yaw", "j_turret", "j_shoulder", "j_elbow", "j_wrist", "j_tool"];
    let agent = |number| json!({"name": format!("rover{number}"), "urdf": "robots/rover/rover.urdf", "joints": joints});
    let obstacles = (1..=crates).map(|number| {
        let size = [dice.between(0.3, 0.8), dice.between(0.3, 0.8), dice.between(0.6, 1.8)];
        let place = [dice.between(-2.5, 2.5), dice.between(-2.5, 2.5)];
        standing_box(dice, number, size, place)
    });
    Layout {
        agents: (1..=agents).map(agent).collect(),
        obstacles: obstacles.collect(),
        rest: &[0.0; 8],
        rooted: None,
        tool: "tool",
        suits: |tool| tool.z > 0.3,
        is_a_journey: |start, goal| (start[0] - goal[0]).hypot(start[1] - goal[1]) > 3.5,
    }
}

/// Panda arms in a grid on a table, within reach of each other. The last stands nearest the middle.
pub(super) fn arms(dice: &mut Dice, agents: usize, crates: usize) -> Layout {
    let rows = (agents as f64).sqrt().round() as usize;
    let columns = agents.div_ceil(rows);
    let centred = |index: usize, count: usize| rounded(PITCH * (index as f64 - (count - 1) as f64 / 2.0));
    let mut cells: Vec<_> =
        (0..agents).map(|i| [centred(i % columns, columns), centred(i / columns, rows)]).collect();
    dice.shuffle(&mut cells);
    let from_middle = |i: &usize| cells[*i][0].hypot(cells[*i][1]);
    let middle = (0..agents).min_by(|a, b| from_middle(a).total_cmp(&from_middle(b)));
    cells.swap(middle.unwrap_or_default(), agents - 1);

    let joints: Vec<_> = (1..=7).map(|joint| format!("panda_joint{joint}")).collect();
    let arms = cells.iter().zip(1..).map(|([x, y], number)| {
        json!({
            "name": format!("panda{number}"),
            "urdf": "robots/panda/panda.urdf",
            "srdf": "robots/panda/panda.srdf",
            "joints": joints,
            "locked": {"panda_finger_joint1": 0.04},
            "base": {"position": [x, y, 0], "rpy": [0, 0, dice.between(-PI, PI)]},
        })
    });
    let arms = arms.collect();
    let [length, width] = [columns, rows].map(|count| rounded(PITCH * count as f64 + 1.2));
    let table = json!({"name": "table", "shape": {"type": "box", "size": [length, width, 0.1]}, "position": [0, 0, -0.05]});
    // Crates go on the corners between the bases, where they cannot touch one.
    let boxes = (1..=crates).map(|number| {
        let size = [dice.between(0.08, 0.2), dice.between(0.08, 0.2), dice.between(0.1, 0.5)];
        let place = [columns, rows].map(|count| {
            let corner = (dice.between(0.0, count as f64 + 1.0) as usize).min(count);
            rounded(centred(corner, count + 1) + dice.between(-0.1, 0.1))
        });
        standing_box(dice, number, size, place)
    });
    Layout {
        agents: arms,
        obstacles: std::iter::once(table).chain(boxes).collect(),
        rest: &[0.0, 0.0, 0.0, -1.5, 0.0, 1.5, 0.0],
        rooted: Some((0.25, 0.65)),
        tool: "panda_hand",
        // Low and far out, as for picking from the table, and so among the neighbours.
        suits: |tool| (0.15..0.6).contains(&tool.z) && tool.xy().norm() > 0.45,
        is_a_journey: |start, goal| (start[0] - goal[0]).abs() > 2.0,
    }
}

fn standing_box(dice: &mut Dice, number: usize, size: [f64; 3], [x, y]: [f64; 2]) -> Value {
    json!({
        "name": format!("crate{number}"),
        "shape": {"type": "box", "size": size},
        "position": [x, y, size[2] / 2.0],
        "rpy": [0, 0, dice.between(0.0, PI)],
    })
}
