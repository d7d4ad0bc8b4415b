//! A first scene for a robot, which plans as it stands.

use std::path::{Path, PathBuf};

use serde_json::json;
use strrt::{Coordinate, Robot};

use super::layout::{CLEARANCE, LOAD_RADIUS, LOAD_TIMES, Layout, TABLE_SIZE};
use crate::answer::Result;
use crate::console;

/// Stands in for a range or a velocity limit that the URDF lacks.
const GUESS: f64 = 1.0;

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
pub fn starter_scene(robot: &Robot, sources: &Sources) -> Result<String> {
    let names = robot.joint_names();
    if names.is_empty() {
        return Err("no joint moves, so there is nothing to plan".into());
    }
    let mut lines = vec!["version: 1".to_owned(), format!("clearance: {CLEARANCE}")];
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

    let soft = robot.between(None::<&[f64]>)?;
    let ranges = soft.coordinates().iter();
    let ranges =
        ranges.map(|range| if is_open(range) { (-GUESS, GUESS) } else { (range.lower(), range.upper()) });
    let layout = Layout::new(robot, &Vec::from_iter(ranges))?;
    lines.extend([
        "    # max_acceleration: 5".into(),
        format!("    start: {}", list(&layout.start)),
        "    goal:".into(),
        "      configurations:".into(),
        format!("        - {}", list(&layout.goal)),
        suggested_obstacles(&layout),
    ]);
    Ok(lines.join("\n"))
}

fn suggested_obstacles(layout: &Layout) -> String {
    let (size, table) = (list(TABLE_SIZE), list(layout.table));
    let (times, path) = (list(LOAD_TIMES), list(layout.load.map(list)));
    format!(
        "\
# obstacles:
#   - {{name: table, shape: {{type: box, size: {size}}}, position: {table}}}
#   - name: load
#     shape: {{type: sphere, radius: {LOAD_RADIUS}}}
#     motion: {{times: {times}, positions: {path}}}
"
    )
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", "))
}
