//! A first scene for a robot, which plans as it stands.

use std::f64::consts::{E, PI};
use std::path::{Path, PathBuf};

use serde_json::json;
use strrt::{Checker, Coordinate, Motion, Robot, Validity, World};

use crate::console;

/// Stands in for a range or a velocity limit that the URDF lacks.
const GUESS: f64 = 1.0;
/// Configurations tried for the start, and again for the goal.
const TRIES: usize = 2000;

/// The files that the scene names, and its own folder unless that is the current one.
pub struct Sources<'a> {
    pub folder: Option<&'a Path>,
    pub urdf: &'a Path,
    pub srdf: Option<&'a Path>,
    pub packages: &'a [(String, PathBuf)],
}

impl Sources<'_> {
    /// A path as the scene has to write it.
    fn quoted(&self, path: &Path) -> String {
        // Only folders are resolved: the meshes of a linked URDF count from where it is named.
        let resolved = |folder: &Path| Path::new(".").join(folder).canonicalize().ok();
        let from_scene = self.folder.filter(|_| path.is_relative()).and_then(|folder| {
            let (parent, name) = path.parent().zip(path.file_name()).unwrap_or((path, "".as_ref()));
            pathdiff::diff_paths(resolved(parent)?.join(name), resolved(folder)?)
        });
        json!(from_scene.as_deref().unwrap_or(path).to_string_lossy()).to_string()
    }
}

/// YAML. Every name is quoted as in JSON, so that it stays text. Guesses are marked, and warned of.
pub fn starter_scene(robot: &Robot, sources: &Sources) -> Result<String, String> {
    let names = robot.joint_names();
    if names.is_empty() {
        return Err("no joint moves, so there is nothing to plan".into());
    }
    let mut lines = vec!["version: 1".to_owned(), "clearance: 0.01".to_owned()];
    if !sources.packages.is_empty() {
        lines.push("package_paths:".into());
        let placed = sources.packages.iter();
        lines.extend(placed.map(|(name, folder)| format!("  {}: {}", json!(name), sources.quoted(folder))));
    }
    lines.extend([
        "robots:".into(),
        "  - name: robot".into(),
        format!("    urdf: {}", sources.quoted(sources.urdf)),
    ]);
    lines.extend(sources.srdf.map(|srdf| format!("    srdf: {}", sources.quoted(srdf))));
    lines.push(format!("    joints: {}", list(names.iter().map(|name| json!(name)))));

    let is_open = |range: &Coordinate| !(range.upper() - range.lower()).is_finite();
    let open = Vec::from_iter(names.iter().zip(robot.coordinates()).filter(|(_, range)| is_open(range)));
    if !open.is_empty() {
        console::warn("the URDF gives some joints no range; correct the scene's `position_limits`");
        lines.push("    position_limits:  # Guesses: the URDF has none.".into());
        lines.extend(open.iter().map(|(name, _)| format!("      {}: [-{GUESS}, {GUESS}]", json!(name))));
    }
    if robot.max_velocity().contains(&None) {
        console::warn("the URDF gives some joints no velocity limit; correct the scene's `max_velocity`");
        let limits = list(robot.max_velocity().iter().map(|limit| limit.unwrap_or(GUESS)));
        lines.push(format!("    max_velocity: {limits}  # {GUESS} is a guess where the URDF has none."));
    }

    let ranges = robot.coordinates().iter();
    let ranges =
        ranges.map(|range| if is_open(range) { (-GUESS, GUESS) } else { (range.lower(), range.upper()) });
    let [start, goal] = ends(&World::new().checker(robot), &Vec::from_iter(ranges));
    lines.extend([
        "    # max_acceleration: 5".into(),
        format!("    start: {}", list(start)),
        "    goal:".into(),
        "      configurations:".into(),
        format!("        - {}", list(goal)),
        OBSTACLES.into(),
    ]);
    Ok(lines.join("\n"))
}

const OBSTACLES: &str = "\
# obstacles:
#   - {name: table, shape: {type: box, size: [2, 2, 0.1]}, position: [0, 0, -0.05]}
#   - name: load
#     shape: {type: sphere, radius: 0.1}
#     motion: {times: [0, 4], positions: [[0.5, -1, 0.5], [0.5, 1, 0.5]]}
";

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", "))
}

/// A free start near the rest pose, and a goal with a free straight way to it.
fn ends(checker: &Checker, ranges: &[(f64, f64)]) -> [Vec<f64>; 2] {
    // Zero, unless that is at a limit or beyond.
    let rest =
        |&(lower, upper): &(f64, f64)| if lower < 0.0 && 0.0 < upper { 0.0 } else { lower.midpoint(upper) };
    // Some files write "no limit" as a huge one.
    let near = |range: &(f64, f64)| (range.0.max(rest(range) - PI), range.1.min(rest(range) + PI));
    let (rest, ranges) = (Vec::from_iter(ranges.iter().map(rest)), &Vec::from_iter(ranges.iter().map(near)));
    let widening = (0..TRIES).map(|k| stray(&rest, ranges, k, (k as f64 / 200.0).min(1.0)));
    let Some(start) = widening.into_iter().find(|q| checker.is_free(q, 0.0)) else {
        let contact =
            checker.contact(&rest, 0.0).map(|c| format!("; at rest, {} touches {}", c.body(), c.other()));
        console::warn(format_args!(
            "no configuration was found that is free of self-collision{}. \
             Name the links that may touch in an SRDF, or in the scene's `allowed_contacts`",
            contact.unwrap_or_default()
        ));
        return [rest.clone(), rest];
    };
    let mut narrowing = (1..TRIES).map(|k| stray(&start, ranges, k, 0.5 * 0.99f64.powi(k as i32)));
    let goal =
        narrowing.find(|q| checker.check(Motion::linear(&[0.0, 1.0], &[&start[..], q].concat())).is_ok());
    [start.clone(), goal.unwrap_or(start)]
}

/// `share` of the way from `q` to the `k`th of a sequence that fills the ranges, in round numbers.
fn stray(q: &[f64], ranges: &[(f64, f64)], k: usize, share: f64) -> Vec<f64> {
    let each = q.iter().zip(ranges).enumerate().map(|(i, (from, &(lower, upper)))| {
        let to = lower + (upper - lower) * (k as f64 * (i as f64 + E).sqrt()).fract();
        (((from + share * (to - from)) * 1e3).round() / 1e3 + 0.0).clamp(lower, upper)
    });
    each.collect()
}
