//! Invariants of the trees, the samplers and the neighbour search.

use fearless_simd::Level;
use proptest::prelude::*;
use spacetime_core::{Cone, Coordinate, Goal, Motion, Problem, Space, State, StateCheck, Validity};

use super::conditional_sampling::sample_cones;
use super::goal_expansion::BoundVariables;
use super::{Settings, StRrtStar};
use crate::neighbours::{Metric, Neighbours, Side};
use crate::path::Path;
use crate::random::Random;
use crate::task::Task;
use crate::tree::NONE;
use crate::{Planner, Termination};

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(3);
    ProptestConfig { cases, rng_seed, failure_persistence: None, max_shrink_iters: 0, ..Default::default() }
}

/// A disc that drifts across the straight line.
fn drifting_disc() -> impl Validity {
    StateCheck::new(0.02, 9.0, |q, t| (q[0] - 0.5).hypot(q[1] - 0.4 - 0.02 * t.min(9.0)) > 0.3).unwrap()
}

fn random_space(random: &mut Random) -> Space {
    let dimension = 1 + random.index(8);
    let ranges =
        (0..dimension).map(|i| if i == 2 { Coordinate::wrapping() } else { Coordinate::bounded(-2.0, 2.0) });
    let space =
        Space::builder(ranges).max_velocity(Vec::from_iter((0..dimension).map(|_| random.between(0.3, 3.0))));
    if random.chance(0.3) { space.max_speed(1.0) } else { space }.build().unwrap()
}

fn random_q(space: &Space, random: &mut Random) -> Vec<f64> {
    space.coordinates().iter().map(|range| random.between(range.lower(), range.upper())).collect()
}

fn task(space: Space, start: State, goal: &[f64]) -> Task {
    Task::new(&Problem::new(space, start, Goal::configuration(goal)).unwrap(), &drifting_disc()).unwrap()
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn trees_stay_whole_through_rewiring_and_pruning(seed: u64, is_paper: bool) {
        let space = Space::builder([Coordinate::bounded(0.0, 1.0); 2]).max_speed(1.0).build().unwrap();
        let problem = Problem::new(space.clone(), State::new([0.0, 0.5], -1.0), Goal::configuration([1.0, 0.5])).unwrap();
        let settings = if is_paper { Settings::paper() } else { Settings::default().sprints(false).shortcuts(false) };
        let mut planner = StRrtStar::new(problem, drifting_disc(), settings.seed(seed)).unwrap();
        let mut rewired = 0;
        for _ in 0..12 {
            let outcome = planner.solve(&Termination::iterations(250));
            let search = &planner.workers[0].main.trees;
            prop_assert!(outcome.arrival().is_none_or(|arrival| arrival <= search.t_max));
            for tree in [&search.start, &search.goal] {
                for (node, id) in tree.nodes.iter().zip(0..) {
                    let root = tree.knot(tree.to_root(id).take(tree.len()).last().unwrap());
                    prop_assert_eq!(node.root_time, root.t);
                    prop_assert_eq!(root.q, if tree.is_forward { [0.0, 0.5] } else { [1.0, 0.5] });
                    let inward = (node.parent != NONE).then(|| tree.edge(tree.knot(node.parent), tree.knot(id)));
                    let link = node.link.map(|link| (search.start.knot(link.node), tree.knot(id)));
                    for (from, to) in inward.into_iter().chain(link) {
                        prop_assert!(from.t < to.t && space.travel_time(from.q, to.q) <= to.t - from.t + 1e-9);
                        prop_assert!(drifting_disc().check(Motion::linear(&[from.t, to.t], &[from.q, to.q].concat())).is_ok());
                    }
                    // No connection is left whose plan would beat the best.
                    prop_assert!(node.link.is_none() || node.root_time >= outcome.arrival().unwrap() - 1e-9);
                    prop_assert!(!is_paper || node.root_time <= search.t_max);
                    rewired += usize::from(node.parent != NONE && node.parent > id);
                }
            }
            prop_assert_eq!(planner.trees().len(), search.len());
        }
        // The default's first plans leave its main search too little to rewire on some seeds.
        prop_assert!(rewired > 0 || !is_paper, "nothing was rewired, so the test shows nothing");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn samples_lie_in_both_cones(seed: u64, spare in 0.0..1.0f64) {
        let random = &mut Random::new(seed, 0);
        let space = random_space(random);
        let (start, goal) = (random_q(&space, random), random_q(&space, random));
        let arrival = -3.0 + space.travel_time(&start, &goal) * (1.0 + 3.0 * spare.powi(4));
        let task = task(space.clone(), State::new(start.clone(), -3.0), &goal);
        let (mut bounds, mut sample) = (BoundVariables::new(&Settings::paper()), task.start.clone());
        bounds.goals.add(&task, &goal, arrival);
        for draw in 0..60 {
            if draw % 2 == 0 {
                prop_assert!(bounds.sample_conditionally(&task, random, &mut sample));
            } else {
                sample_cones(&task, (&start, -3.0), (&goal, arrival),  random, &mut sample);
            }
            prop_assert!(Cone::of_start(&space, &start, -3.0).time_at(&sample.q) <= sample.t + 1e-9);
            prop_assert!(Cone::of_goal(&space, &goal, arrival).time_at(&sample.q) >= sample.t - 1e-9);
            prop_assert!(space.coordinates().iter().zip(&sample.q).all(|(range, q)| range.contains(*q, 1e-9)));
        }
    }

    #[test]
    fn neighbours_match_a_plain_scan(seed: u64) {
        let random = &mut Random::new(seed, 0);
        let space = random_space(random);
        let state = |random: &mut Random| State::new(random_q(&space, random), 1e9 + random.between(0.0, 9.0));
        let states = Vec::from_iter((0..random.index(700)).map(|_| state(random)));
        let mut index = Neighbours::new(&space, &Metric::of(&space), (&random_q(&space, random), 1e9));
        states.iter().zip(0..).for_each(|(state, id)| index.insert(id, state.q(), state.t()));
        for (side, level) in [Side::Before, Side::After].into_iter().flat_map(|side| [(side, Level::new()), (side, Level::fallback())]) {
            let query = state(random);
            let distance = |other: &State| if side == Side::Before { space.distance(other, &query) } else { space.distance(&query, other) };
            let mut expected = Vec::from_iter(states.iter().map(distance).filter(|distance| distance.is_finite()));
            expected.sort_by(f64::total_cmp);
            expected.truncate(5);
            index.level = level;
            let found = Vec::from_iter(index.nearest_k(query.q(), query.t(), side, 5).iter().map(|(_, id)| distance(&states[*id as usize])));
            approx::assert_abs_diff_eq!(&found[..], &expected[..], epsilon = 1e-4);
        }
    }

    #[test]
    fn blends_keep_every_limit(seed: u64, epoch in prop::sample::select(vec![0.0, 1.8e9])) {
        let random = &mut Random::new(seed, 0);
        let space = Space::builder([Coordinate::bounded(-9.0, 9.0); 3]).max_velocity([1.0, 2.0, 0.5]).max_speed(2.0);
        let space = space.max_acceleration([0.5, 9.0, 2.0]).build().unwrap();
        let task = task(space.clone(), State::new([0.0; 3], epoch), &[0.0; 3]);
        let [mut from, mut to] = [(); 2].map(|()| task.start.clone());
        for (i, end) in (0..3).flat_map(|i| [(i, 0), (i, 1)]) {
            let end = if end == 0 { &mut from } else { &mut to };
            (end.q[i], end.v[i]) = (random.between(-2.0, 2.0), random.between(-0.7, 0.7) * space.max_velocity()[i]);
        }
        to.t += task.edges.least_time(from.knot(), to.knot(), 0.0, f64::INFINITY, 1e-3).unwrap() + 1e-6;
        let mut path = Path::default();
        path.restart(from.knot());
        prop_assert!(task.edges.join(&mut path, from.knot(), to.knot()));
        prop_assert_eq!(space.first_violation(&path.trajectory().unwrap(), 1e-7), None);
    }
}

/// The paper's Fig. 2: with weighted batches each stretch of time gets the same density of samples.
#[test]
fn samples_stay_uniform_over_time_across_expansions() {
    let late_to_early = |settings: Settings| {
        let space = Space::builder([Coordinate::bounded(0.0, 0.01)]).max_velocity([1.0]).build().unwrap();
        let (task, random) = (task(space, State::new([0.0], 0.0), &[0.01]), &mut Random::new(1, 0));
        let (mut bounds, mut sample, mut times) =
            (BoundVariables::new(&settings), task.start.clone(), Vec::new());
        bounds.goals.add(&task, &[0.01], bounds.time_range);
        loop {
            bounds.update_goal_region(&task, &settings, f64::INFINITY);
            if bounds.new_time_range > 16.0 {
                break;
            }
            bounds.new_goals.add(&task, &[0.01], bounds.new_time_range);
            assert!(bounds.sample_conditionally(&task, random, &mut sample));
            bounds.count_sample();
            times.push(sample.t);
        }
        let density =
            |from: f64, to: f64| times.iter().filter(|t| (from..to).contains(t)).count() as f64 / (to - from);
        [(2.0, 4.0), (4.0, 8.0), (8.0, 16.0)].map(|(from, to)| density(from, to) / density(0.0, 2.0))
    };
    approx::assert_abs_diff_eq!(&late_to_early(Settings::paper())[..], &[1.0; 3][..], epsilon = 0.05);
    assert!(late_to_early(Settings::paper().weighted_batches(false))[2] < 0.7);
}
