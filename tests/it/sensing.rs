//! What sensors and trackers give: point clouds, uncertain predictions and starts inside the clearance.

use std::fs;

use strrt::collision::{PointCloud, ShapeKind};
use strrt::scene::{Error, RobotPlan};
use strrt::{
    CycleStatus, GoalSpec, ObstacleSpec, Plan, PlanOptions, ReplanOptions, Replanner, RobotSpec, Scene,
    SelfFilterSpec, ShapeSpec, Termination, Trajectory,
};

use crate::{plan, repository};

/// Its tip is a box of 2 by 2 by 6 cm, whose centre is 3.2 cm above its first three coordinates.
fn gantry() -> RobotSpec {
    let robot = RobotSpec::urdf("g", repository("tests/fixtures/picks/gantry.urdf"));
    robot.start([0.0, 0.0, 0.2, 0.0]).goal(GoalSpec::configuration([1.0, 0.0, 0.2, 0.0]))
}

fn parse(robots: &str, obstacles: &str) -> Result<Scene, Error> {
    let text = format!("version: 1\nclearance: 0.05\nrobots: [{robots}]\nobstacles: [{obstacles}]");
    Scene::parse(&text, repository("tests/fixtures/picks"))
}

const GANTRY: &str =
    "name: g, urdf: gantry.urdf, start: [0, 0, 0.2, 0], goal: {configurations: [[1, 0, 0.2, 0]]}";
const BALL: &str = "name: g, ball: {radius: 0.01, lower: [-1, -1, 0], upper: [2, 1, 1]}, max_velocity: 1, \
                    start: [0, 0, 0.232], goal: {configurations: [[1, 0, 0.232]]}";

/// The straight line to the goal in one second.
fn line(scene: &Scene) -> Plan {
    let robot = &scene.robots()[0];
    let start = robot.problem().unwrap().start().q();
    let line = Trajectory::new([0.0, 1.0], [start.to_vec(), [&[1.0], &start[1..]].concat()]).unwrap();
    Plan::new([RobotPlan::new(robot.name(), robot.joint_names(), line)])
}

fn arrival(scene: &Scene) -> Option<f64> {
    plan(scene, &PlanOptions::default(), 1000).arrival_time()
}

fn cloud(scene: &Scene) -> &PointCloud {
    let ShapeKind::Points(cloud) = scene.obstacles()[0].shape().kind() else { panic!("no cloud") };
    cloud
}

#[test]
fn a_cloud_is_the_same_from_memory_from_a_file_and_from_a_saved_scene() {
    let wall =
        Vec::from_iter((0..900).map(|i| [0.5, f64::from(i % 30 - 15) / 64.0, f64::from(i / 30) / 64.0]));
    let folder = tempfile::tempdir().unwrap();
    let rows = String::from_iter(
        wall.iter().map(|[x, y, z]| format!("{} {} {}\n", 1024.0 * x, 1024.0 * y, 1024.0 * z)),
    );
    let header =
        "VERSION .7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 901\nHEIGHT 1\nPOINTS 901\nDATA ascii";
    fs::write(folder.path().join("wall.pcd"), format!("{header}\nnan nan nan\n{rows}")).unwrap();
    for shape in [
        ShapeSpec::points([&wall[..], &[[f64::NAN, 0.0, 0.0], [f64::INFINITY; 3]]].concat(), 0.01),
        ShapeSpec::points_file(folder.path().join("wall.pcd"), 0.01).scale([1.0 / 1024.0]),
    ] {
        let scene =
            Scene::builder().robot(gantry()).obstacle(ObstacleSpec::new("wall", shape)).build().unwrap();
        assert_eq!(cloud(&scene).points(), wall);
        assert!(cloud(&scene.edit().clearance(0.02).build().unwrap()).is_same(cloud(&scene)));
        scene.save(folder.path().join("saved.json")).unwrap();
        assert_eq!(cloud(&Scene::load(folder.path().join("saved.json")).unwrap()).points(), wall);

        let touch = scene.check(&line(&scene)).unwrap().unwrap();
        assert!((touch.time().unwrap() - 0.48).abs() < 1e-3, "{touch}");
        assert!(arrival(&scene).is_some());
    }
}

#[test]
fn a_robots_own_points_go_and_stay_gone_when_its_start_changes() {
    let (on_it, near, far) = ([0.01, 0.0, 0.23], [0.0, 0.05, 0.23], [0.5, 0.0, 0.23]);
    let seen = |shape: &dyn Fn(ShapeSpec) -> ShapeSpec| {
        let raised = [on_it, near, far].map(|[x, y, z]| [x, y, z - 1.0]);
        let scan = ObstacleSpec::new("scan", shape(ShapeSpec::points(raised, 0.005))).at([0.0, 0.0, 1.0]);
        Scene::builder().clearance(0.02).robot(gantry()).obstacle(scan).build().unwrap()
    };
    let left = |scene: &Scene| Vec::from_iter(cloud(scene).points().iter().map(|[x, y, _]| [*x, *y]));
    let filtered = |filter: SelfFilterSpec| seen(&|shape| shape.self_filter(filter.clone()));
    assert_eq!(arrival(&seen(&|shape| shape)), None);

    let scene = filtered(SelfFilterSpec::new());
    assert_eq!(left(&scene), [[0.0, 0.05], [0.5, 0.0]]);
    assert!(arrival(&scene).is_some());
    let moved = scene.edit().edit_robot("g", |g| g.start([0.5, 0.0, 0.2, 0.0])).build().unwrap();
    assert!(cloud(&moved).is_same(cloud(&scene)));
    assert_eq!(left(&Scene::parse(&moved.to_json(), ".").unwrap()), left(&scene));

    assert_eq!(left(&filtered(SelfFilterSpec::new().padding(0.04))), [[0.5, 0.0]]);
    let elsewhere = SelfFilterSpec::new().configuration("g", [0.5, 0.0, 0.2, 0.0]);
    assert_eq!(left(&filtered(elsewhere)), [[0.01, 0.0], [0.0, 0.05]]);
}

#[test]
fn a_replanner_removes_the_robot_from_a_new_cloud_where_it_is_by_then() {
    let (scene, budget) = (Scene::builder().robot(gantry()).build().unwrap(), Termination::iterations(200));
    let mut replanner = Replanner::new(&scene, ReplanOptions::default()).unwrap();
    let q = replanner.update(0.0, |scene| scene, &budget).unwrap().robots[0].trajectory().sample(0.5);
    let (left_behind, on_it) = ([0.0, 0.0, 0.23], [q[0], q[1], q[2] + 0.03]);
    let scan = ShapeSpec::points([left_behind, on_it], 0.005).self_filter(SelfFilterSpec::new());
    let cycle =
        replanner.update(0.5, |scene| scene.obstacle(ObstacleSpec::new("scan", scan)), &budget).unwrap();
    assert_eq!((cycle.status, cloud(replanner.scene()).points()), (CycleStatus::Planned, &[left_behind][..]));
}

#[test]
fn a_margin_grows_from_the_last_sighting_up_to_its_cap() {
    // It keeps pace with the robot, 0.2 m beside it, so the margin has 0.15 m to grow.
    let course = "{times: [0, 1], positions: [[0, 0.31, 0.232], [1, 0.31, 0.232]]}";
    let obstacle = format!("name: o, shape: {{type: sphere, radius: 0.1}}, motion: {course}");
    let known_gantry = "name: o, urdf: gantry.urdf, trajectory: {times: [0, 1], positions: [[0, 0.22, 0.2, 0], [1, 0.22, 0.2, 0]]}";
    let known_ball =
        format!("name: o, ball: {{radius: 0.1, lower: [0, 0, 0], upper: [1, 1, 1]}}, trajectory: {course}");
    for (cap, expected) in [(0.14, None), (0.3, Some(0.7))] {
        let margin = format!("uncertainty: {{seen_at: 0.2, rate: 0.3, cap: {cap}}}");
        for (robot, known) in [(GANTRY, known_gantry), (BALL, &known_ball)] {
            for scene in [
                parse(&format!("{{{robot}}}"), &format!("{{{obstacle}, {margin}}}")).unwrap(),
                parse(&format!("{{{robot}}}, {{{known}, {margin}}}"), "").unwrap(),
            ] {
                let time = scene.check(&line(&scene)).unwrap().map(|found| found.time().unwrap());
                assert_eq!(time.map(|t| (100.0 * t).round() / 100.0), expected, "{}", scene.to_json());
                assert_eq!(arrival(&scene).is_some(), expected.is_none());
            }
        }
    }
}

#[test]
fn a_start_inside_the_clearance_is_left_only_on_request_and_never_inwards() {
    for robot in [GANTRY, BALL] {
        let post = "{name: post, shape: {type: sphere, radius: 0.1}, position: [0.13, 0, 0.232]}";
        assert_eq!(arrival(&parse(&format!("{{{robot}}}"), post).unwrap()), None);
        let scene = parse(&format!("{{{robot}, leave_clearance: true}}"), post).unwrap();
        assert!(arrival(&scene).is_some());
        assert!(scene.check(&line(&scene)).unwrap().unwrap().time().unwrap() < 0.001);
        let touching = parse(&format!("{{{robot}, leave_clearance: true}}"), &post.replace("0.13", "0.1"));
        assert_eq!(arrival(&touching.unwrap()), None);
    }
}

#[test]
fn teammates_leave_each_others_clearance() {
    let gantry = |name: &str, y: f64| {
        let goals = format!(
            "[{{configurations: [[0.5, {0}, 0.2, 0]]}}, {{configurations: [[1, {0}, 0.2, 0]]}}]",
            20.0 * y
        );
        format!(
            "{{name: {name}, urdf: gantry.urdf, leave_clearance: true, start: [0, {y}, 0.2, 0], goals: {goals}}}"
        )
    };
    assert!(
        arrival(&parse(&format!("{}, {}", gantry("a", -0.02), gantry("b", 0.02)), "").unwrap()).is_some()
    );
}

#[test]
fn what_does_not_go_together_is_refused() {
    let margin = "uncertainty: {seen_at: 0, rate: 1, cap: 0.1}";
    let (scan, cube) =
        ("type: points, radius: 0.01, points: [[1, 1, 1]]", "shape: {type: box, size: [0.1, 0.1, 0.1]}");
    let reach = |keys: &str| format!("name: g, urdf: gantry.urdf, start: [0, 0, 0.2, 0], goal: {{{keys}}}");
    let pose = "link: tip, position: [0, 0, 0.1]";
    let moving = "motion: {times: [0, 1], positions: [[0, 0, 0], [1, 0, 0]]}";
    let filter = |keys: &str| format!("shape: {{{scan}, self_filter: {{{keys}}}}}");
    for (robot, obstacle, why) in [
        (
            format!("{GANTRY}, {margin}"),
            cube.into(),
            "robots[0].uncertainty: is only for a robot with a `trajectory`",
        ),
        (
            GANTRY.into(),
            format!("{cube}, {}", margin.replace("rate: 1", "rate: -1")),
            "obstacles[0].uncertainty.rate",
        ),
        (
            reach(&format!("pose: {{{pose}, on: o}}")),
            format!("{cube}, {margin}"),
            "goal.pose.on: `o` has an `uncertainty`",
        ),
        (
            reach(&format!("pose: {{{pose}}}, attach: o")),
            format!("{cube}, {margin}"),
            "goal.attach: `o` has an `uncertainty`",
        ),
        (reach(&format!("pose: {{{pose}}}, attach: o")), format!("shape: {{{scan}}}"), "goal.attach: "),
        (
            format!("{GANTRY}, payloads: [{{name: p, link: tip, shape: {{{scan}}}}}]"),
            cube.into(),
            "for a payload",
        ),
        (BALL.into(), format!("shape: {{{scan}}}, position: [0, 0, 0]"), "is a sphere or a box"),
        (GANTRY.into(), format!("shape: {{{scan}, file: a.ply}}"), "not both"),
        (
            GANTRY.into(),
            "shape: {type: points, radius: 0.01, file: gantry.urdf}".into(),
            "is no .ply or .pcd file",
        ),
        (GANTRY.into(), format!("{}, {moving}", filter("")), "self_filter: is only for a cloud that stands"),
        (GANTRY.into(), filter("padding: -1"), "self_filter.padding: "),
        (GANTRY.into(), filter("configurations: {h: [0]}"), "there is no robot `h`"),
        (GANTRY.into(), filter("configurations: {g: [0]}"), "configurations.g: has 1 values"),
    ] {
        let error = parse(&format!("{{{robot}}}"), &format!("{{name: o, {obstacle}}}")).unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
    }
}
