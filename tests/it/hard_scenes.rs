//! Scenes in which a first plan is hard to find.

use strrt::{PlanOptions, Termination};

use crate::load;

#[test]
fn a_way_that_one_search_misses_is_found_by_a_fresh_one() {
    let scene = load("tests/fixtures/easily-missed.json");
    for seed in [2, 7] {
        let stop = Termination::iterations(1_000_000).or_first_solution();
        let plan = scene.plan(&PlanOptions::default().seed(seed), &stop).unwrap();
        assert_eq!(scene.check(&plan), Ok(None), "seed {seed}");
    }
}
