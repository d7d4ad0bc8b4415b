use std::fs;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use strrt_scene::Body;

#[track_caller]
fn assert_solvable_but_not_straight(generated: &GeneratedScene) {
    let scene = generated.scene();
    assert_eq!(scene.warnings(), [""; 0]);
    assert_eq!(scene.check(generated.plan()).unwrap(), None);
    let straight = witness::straight_line(scene.problem().unwrap()).unwrap();
    assert!(scene.validity().unwrap().check(straight.motion()).is_err());
}

#[test]
fn every_family_has_the_size_in_its_name_and_is_solvable_but_not_straight() {
    let sizes = [(1, 1), (1, 8), (1, 2), (1, 8), (6, 8), (11, 8), (6, 7), (11, 7)];
    for (family, size) in Family::ALL.iter().zip(sizes) {
        assert_eq!(family.name().parse(), Ok(*family));
        let generated = Scenario::new(*family).seed(1).generate().unwrap();
        let scene = generated.scene();
        assert_eq!((scene.robots().len(), scene.problem().unwrap().space().dimension()), size, "{family}");
        assert_solvable_but_not_straight(&generated);
    }
}

#[test]
fn every_cart_of_a_warehouse_has_a_differential_drive_and_a_plan() {
    assert_eq!("warehouse-20".parse(), Ok(Family::Warehouse20));
    for (scenario, carts) in
        [(Scenario::new(Family::Warehouse20), 20), (Scenario::new(Family::Warehouse20).agents(1), 1)]
    {
        let generated = scenario.generate().unwrap();
        let scene = generated.scene();
        assert_eq!((scene.warnings().len(), generated.plan().robots().len()), (0, carts));
        assert!(scene.robots().iter().all(|cart| cart.problem().unwrap().space().drive().is_some()));
        assert_eq!(scene.check(generated.plan()).unwrap(), None);
    }
}

#[test]
fn earlier_agents_avoid_everything_and_keep_their_limits() {
    for family in [Family::Mobile6, Family::Arms6] {
        let generated = Scenario::new(family).seed(2).agents(4).obstacles(3).generate().unwrap();
        let scene = generated.scene();
        for agent in &scene.robots()[..3] {
            let (Body::Urdf(robot), Some(trajectory)) = (agent.body(), agent.trajectory()) else {
                panic!("{} has no trajectory", agent.name())
            };
            let checker = scene.world().unwrap().checker(robot);
            assert_eq!(checker.first_contact(trajectory.motion().during(0.0, f64::INFINITY)), None);
            assert_eq!(scene.problem().unwrap().space().first_violation(trajectory, 1e-9), None);
            assert!(trajectory.end_time() > 0.9);
        }
    }
}

#[test]
fn the_seed_decides_the_scene() {
    for scenario in [Scenario::new(Family::Narrow1d), Scenario::new(Family::Arms6).agents(3)] {
        let [a, again, b] = [1, 1, 2].map(|seed| scenario.clone().seed(seed).generate().unwrap());
        assert_eq!(a.json(), again.json());
        assert_ne!(a.plan(), b.plan());
    }
}

#[test]
fn wrong_parameters_are_named() {
    for (scenario, message) in [
        (Scenario::new(Family::Arms6).dimension(3), "dimension: is not a parameter of arms-6"),
        (Scenario::new(Family::Narrow1d).agents(3), "agents: is not a parameter of narrow-1d"),
        (
            Scenario::new(Family::Warehouse20).obstacles(6),
            "obstacles: is 6, but warehouse-20 takes 7 to 1000",
        ),
        (Scenario::new(Family::Mobile6).agents(0), "agents: is 0, but mobile-6 takes 2 to 20"),
        (Scenario::new(Family::Cluttered2d).dimension(1), "dimension: is 1, but cluttered-2d takes 2 to 10"),
    ] {
        assert_eq!(scenario.generate().unwrap_err().to_string(), message);
    }
}

#[test]
fn a_saved_scene_brings_its_robot_and_never_replaces_another() {
    let generated = Scenario::new(Family::Arms6).agents(2).generate().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    generated.save(path("a.json")).unwrap();
    generated.save(path("b.json")).unwrap();
    assert_eq!(Scene::load(path("b.json")).unwrap().check(generated.plan()).unwrap(), None);
    assert!(fs::read_to_string(path("robots/panda/LICENSE")).unwrap().contains("Apache License"));

    fs::write(path("robots/panda/panda.urdf"), "mine").unwrap();
    fs::remove_file(path("robots/panda/LICENSE")).unwrap();
    let error = generated.save(path("c.json")).unwrap_err();
    assert_eq!(error.path(), Some(path("robots/panda/panda.urdf").as_path()));
    assert_eq!(fs::read(path("robots/panda/panda.urdf")).unwrap(), b"mine");
    assert!(!path("c.json").exists() && !path("robots/panda/LICENSE").exists());
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn ball_scenes_follow_their_parameters(seed: u64, narrow: bool, dimension in 2..=10usize, count in 2..=8usize) {
        let family = if narrow { Family::Narrow1d } else { Family::Cluttered2d };
        let generated = Scenario::new(family).seed(seed).dimension(dimension).obstacles(count).generate().unwrap();
        prop_assert_eq!(generated.scene().ball_obstacles().len(), count);
        prop_assert_eq!(generated.scene().problem().unwrap().space().dimension(), dimension);
        assert_solvable_but_not_straight(&generated);
    }
}
