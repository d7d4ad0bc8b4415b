//! Occupancy maps, for discs and for URDF robots.

use std::fs;
use std::path::Path;

use strrt::collision::OccupancyMap;
use strrt::scene::RobotPlan;
use strrt::{GoalSpec, ObstacleSpec, Plan, PlanOptions, RobotSpec, Scene, ShapeSpec, Trajectory};

use crate::{load, plan, repository};

const DISC: &str = "name: r, ball: {radius: 0.2, lower: [-1, 0], upper: [2, 3]}, max_speed: 1, \
                    start: [1.5, 0.5], goal: {configurations: [[-0.5, 0.5]]}";

/// A wall from x = 0 to 1. From y = 0 up it is occupied for a metre, then unknown for one, then occupied again.
fn write_map(folder: &Path) {
    fs::create_dir(folder.join("maps")).unwrap();
    fs::write(folder.join("maps/wall.pgm"), "P2 3 2 255  254 254 254  0 205 0").unwrap();
    let keys = "image: wall.pgm\nresolution: 1\norigin: [1, 0, 1.5707963267948966]\nnegate: 0\n\
                occupied_thresh: 0.65\nfree_thresh: 0.196";
    fs::write(folder.join("maps/wall.yaml"), keys).unwrap();
}

fn parse(robot: &str, keys: &str, folder: &Path) -> Result<Scene, strrt::scene::Error> {
    let obstacle = format!("name: wall, shape: {{type: map, {keys}}}");
    Scene::parse(&format!("version: 1\nrobots: [{{{robot}}}]\nobstacles: [{{{obstacle}}}]"), folder)
}

fn cells(scene: &Scene) -> &OccupancyMap {
    scene.ball_obstacles()[0].cells().unwrap()
}

#[test]
fn a_disc_passes_unknown_cells_only_if_it_may() {
    let folder = tempfile::tempdir().unwrap();
    write_map(folder.path());
    let arrival = |keys: &str| {
        plan(&parse(DISC, keys, folder.path()).unwrap(), &PlanOptions::default(), 2000).arrival_time()
    };
    assert_eq!(arrival("file: maps/wall.yaml"), None);
    // A tangent and an arc to each of the door's near corners, and the metre between them.
    let (diagonal, radius) = (0.5f64.hypot(0.5), 0.2);
    let arc = radius * (std::f64::consts::FRAC_PI_4 + (radius / diagonal).asin());
    let shortest = 1.0 + 2.0 * ((diagonal * diagonal - radius * radius).sqrt() + arc);
    let arrival = arrival("file: maps/wall.yaml, height: 2, allow_unknown: true").unwrap();
    assert!((shortest..1.05 * shortest).contains(&arrival), "{arrival} against {shortest}");
}

#[test]
fn a_map_is_shared_by_edits_and_found_by_a_saved_scene() {
    let folder = tempfile::tempdir().unwrap();
    write_map(folder.path());
    let scene = parse(DISC, "file: maps/wall.yaml", folder.path()).unwrap();
    let saved = folder.path().join("maps/scene.json");
    scene.save(&saved).unwrap();
    assert_eq!(cells(&Scene::load(saved).unwrap()).size(), [3, 2]);
    assert!(scene.save(folder.path().join("maps/wall.pgm")).is_err());
    fs::remove_dir_all(folder.path().join("maps")).unwrap();
    assert!(cells(&scene.edit().clearance(0.02).build().unwrap()).is_same(cells(&scene)));
}

#[test]
fn a_tool_goes_over_a_low_wall() {
    let folder = tempfile::tempdir().unwrap();
    write_map(folder.path());
    // The gantry's tip is 2 cm wide, and its underside is 2 mm above the third coordinate.
    let ends = [[0.0, 0.0, 0.2, 0.0], [1.8, 0.0, 0.2, 0.0]];
    let robot = RobotSpec::urdf("g", repository("tests/fixtures/picks/gantry.urdf"));
    let robot = robot.start(ends[0]).goal(GoalSpec::configuration(ends[1]));
    for (height, touches) in [(0.2, None), (0.21, Some(0.49))] {
        let wall = ShapeSpec::map(folder.path().join("maps/wall.yaml")).height(height).allow_unknown(true);
        let wall = ObstacleSpec::new("wall", wall).at([0.5, -0.995, 0.0]);
        let scene = Scene::builder().robot(robot.clone()).obstacle(wall).build().unwrap();
        let line = Trajectory::new([0.0, 1.8], ends).unwrap();
        let fault =
            scene.check(&Plan::new([RobotPlan::new("g", scene.robots()[0].joint_names(), line)])).unwrap();
        assert_eq!(fault.map(|fault| (fault.time().unwrap() * 1e3).round() / 1e3), touches);
        assert!(plan(&scene, &PlanOptions::default(), 500).arrival_time().is_some());
    }
}

#[test]
fn the_rover_crosses_the_office() {
    let scene = load("assets/scenes/office.yaml");
    assert_eq!(scene.warnings().len(), 0);
    assert!(plan(&scene, &PlanOptions::default(), 5000).arrival_time().is_some());
}

#[test]
fn what_cannot_be_done_with_a_map_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    write_map(folder.path());
    fs::copy(folder.path().join("maps/wall.yaml"), folder.path().join("moved.yaml")).unwrap();
    let urdf = repository("tests/fixtures/picks/gantry.urdf");
    let gantry = |goal: &str| format!("name: g, urdf: {urdf:?}, start: [0, 0, 0.2, 0], goal: {{{goal}}}");
    let stays = gantry("configurations: [[0, 0, 0.2, 0]]");
    let carries = format!("{stays}, payloads: [{{name: p, link: tip, shape: {{type: map}}}}]");
    let picks = gantry("pose: {link: tip, position: [0, 0, 0.3]}, attach: wall");
    let line = "name: r, ball: {radius: 0, lower: [0], upper: [1]}, max_speed: 1, start: [0], \
                goal: {configurations: [[1]]}";
    for (robot, keys, why) in [
        (DISC, "height: 1", "needs the key `file`"),
        (DISC, "file: maps/wall.pgm", "is an image; name the map's YAML file"),
        (DISC, "file: moved.yaml", "moved.yaml:1: image: "),
        (DISC, "file: maps/wall.yaml, height: -1", "shape.height: -1 is not a length"),
        (DISC, "file: maps/wall.yaml, scale: 2", "shape.scale: is not a key"),
        (line, "file: maps/wall.yaml", "shape.type: a map is for balls in 2 dimensions"),
        (&stays, "file: maps/wall.yaml", "needs the key `height`"),
        (&stays, "file: maps/wall.yaml, height: 0", "there would be no walls"),
        (&carries, "file: maps/wall.yaml, height: 1", "cannot be `map` for a payload"),
        (&picks, "file: maps/wall.yaml, height: 1", "cannot carry a map"),
    ] {
        let error = parse(robot, keys, folder.path()).unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
    }
}
