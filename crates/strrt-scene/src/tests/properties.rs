use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spacetime_core::Trajectory;

use crate::read::Source;
use crate::scene::document::SceneDoc;
use crate::{Plan, RobotPlan, Scene, json};

const YAML: &str = "
version: 1
clearance: 1e-3
robots:
  - name: dot
    ball: &ball {radius: 0.1, lower: [0, 0], upper: [4, 4]}
    max_velocity: [1, 2]
    start: [0, 0]
    goal: {configurations: [[4, 4]], window: [null, 9], hold: false}
  - {name: other, ball: *ball, trajectory: {times: [0, 1], positions: [[1, 3], [2, 3]]}}
obstacles:
  - {shape: {type: box, size: [1, 1]}, position: [2, 2], active: [[0, .inf]]}
";

fn as_json(text: &str) -> String {
    json::to_string(&Source::from_text(text).unwrap().parse::<SceneDoc>().unwrap())
}

#[test]
fn a_written_scene_reads_back_the_same() {
    let json = as_json(YAML);
    assert_eq!(as_json(&json), json);
    assert_eq!(Scene::parse(&json, ".").unwrap().problem().unwrap().space().max_velocity(), [1.0, 2.0]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_plan_reads_back_bit_for_bit(
        start in -2e9..2e9f64,
        knots in vec((1e-3..10.0f64, -1e3..1e3f64, -1e-200..1e-200f64), 1..20),
        name in "\\PC{0,8}",
    ) {
        let times: Vec<_> = knots.iter().scan(start, |t, knot| { *t += knot.0; Some(*t) }).collect();
        let rows = || knots.iter().map(|knot| [knot.1, knot.2]);
        let trajectory = Trajectory::new(times, rows()).unwrap().with_velocities(rows()).unwrap();
        let plan = Plan::new([RobotPlan::new(format!("r{name}"), ["x", "y"], trajectory)]);
        prop_assert_eq!(Plan::parse(&plan.to_json()), Ok(plan));
    }

    #[test]
    fn a_misspelt_key_is_never_passed_over(pick in any::<prop::sample::Index>(), in_json: bool) {
        let text = if in_json { as_json(YAML) } else { YAML.to_owned() };
        let ends: Vec<_> = text.match_indices(if in_json { "\":" } else { ":" }).map(|(at, _)| at).collect();
        let (before, after) = text.split_at(*pick.get(&ends));
        let error = Scene::parse(&format!("{before}x{after}"), ".").unwrap_err();
        prop_assert!(error.why().contains("did you mean"), "{error}");
        prop_assert_eq!(error.line(), Some(before.split('\n').count()), "{}", error);
    }

    #[test]
    fn a_cut_file_is_an_error(share in 0.0..0.99f64) {
        let json = as_json(YAML);
        prop_assert!(Scene::parse(&json[..(share * json.len() as f64) as usize], ".").is_err());
    }
}
