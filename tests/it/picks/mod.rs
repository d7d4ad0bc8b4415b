//! Pick and place: parts, straight moves, belts, tilts and link speeds.

mod input;
mod judging;
mod planning;

use strrt::Scene;
use strrt::scene::Error;

use crate::repository;

const TABLE: &str = "{name: table, shape: {type: box, size: [4, 4, 0.1]}, position: [0, 0, -0.05]}";
const CUBE: &str = "shape: {type: box, size: [0.04, 0.04, 0.04]}";
const LINES: &str = "approach: [0, 0, 0.1], dwell: 0.25, retreat: [0, 0, 0.1]";
const GANTRY: &str = "name: g, urdf: gantry.urdf, start: [0, 0, 0.3, 0]";

/// These robots and obstacles on a table, with a clearance of 2 cm.
fn cell(robots: &str, obstacles: &str) -> Result<Scene, Error> {
    let text = format!("version: 1\nclearance: 0.02\nrobots: [{robots}]\nobstacles: [{TABLE}, {obstacles}]");
    Scene::parse(&text, repository("tests/fixtures/picks"))
}
