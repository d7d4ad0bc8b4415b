//! Goals that are reached in motion or admit only some arrivals, and checks with constraints of their own.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use approx::assert_abs_diff_eq;
use spacetime_core::*;
use strrt_planner::*;

const START: [f64; 2] = [0.1, 0.5];

/// Without acceleration limits, and with them.
fn squares() -> [Space; 2] {
    let square = Space::builder([Coordinate::bounded(0.0, 1.0); 2]).max_velocity([1.0]);
    [square.clone(), square.max_acceleration([4.0])].map(|space| space.build().unwrap())
}

/// A disc in the middle of the square, in a world that is known to settle at the given time.
fn disc(settles_at: f64) -> impl Validity {
    StateCheck::new(0.002, settles_at, |q, _| (q[0] - 0.5).hypot(q[1] - 0.5) > 0.15).unwrap()
}

fn solve(problem: &Problem, validity: impl Validity, seed: u64, iterations: u64) -> Outcome {
    let mut planner = StRrtStar::new(problem.clone(), &validity, Settings::default().seed(seed)).unwrap();
    let outcome = planner.solve(&Termination::iterations(iterations));
    if let Some(plan) = outcome.trajectory() {
        assert_eq!(problem.first_violation(plan, 1e-6), None);
        assert!(outcome.lower_bound() <= plan.end_time());
    }
    outcome
}

/// A point that leaves (0.9, 0.5) at `drift` along y, and is entered at `entry`.
struct Part {
    drift: f64,
    entry: [f64; 2],
    admits_from: f64,
    questions: Arc<AtomicU32>,
}

impl Part {
    fn at(&self, t: f64) -> Vec<f64> {
        vec![0.9, 0.5 + self.drift * t]
    }
}

impl GoalSampler for Part {
    fn sample(&self, t: f64, _: Option<&[f64]>, _: &mut dyn FnMut() -> f64) -> Option<Vec<f64>> {
        assert!(self.moves(), "a list of configurations needs no samples");
        Some(self.at(t))
    }
    fn contains(&self, q: &[f64], t: f64) -> bool {
        q.iter().zip(self.at(t)).all(|(a, b)| (a - b).abs() < 1e-9)
    }
    fn moves(&self) -> bool {
        self.drift != 0.0
    }
    fn configurations(&self) -> Option<Vec<Vec<f64>>> {
        (!self.moves()).then(|| vec![self.at(0.0)])
    }
    fn velocity(&self, _: &[f64], _: f64, velocity: &mut [f64]) {
        velocity.copy_from_slice(&self.entry);
    }
    fn admits(&self, _: &[f64], t: f64) -> bool {
        self.questions.fetch_add(1, Ordering::Relaxed);
        t >= self.admits_from
    }
}

#[test]
fn a_goal_is_entered_at_its_velocity_as_soon_as_it_admits() {
    for (space, drift, settles_at) in
        squares().iter().flat_map(|space| [(space, 0.0, 0.0), (space, 0.0, 9.0), (space, 0.05, 0.0)])
    {
        for (admits_from, opens, seed) in [(0.0, 0.0, 0), (2.0, 0.0, 1), (0.0, 3.0, 2)] {
            let (entry, questions) = ([0.2, drift], Arc::<AtomicU32>::default());
            let part = Part { drift, entry, admits_from, questions: questions.clone() };
            let goal = Goal::sampled(part).hold(false).window(opens, f64::INFINITY);
            let problem = Problem::new(space.clone(), State::new(START, 0.0), goal).unwrap();
            let outcome = solve(&problem, disc(settles_at), seed, 4000);
            let (plan, case) = (outcome.trajectory().unwrap(), (space, drift, settles_at, seed));
            let unhindered = if space.max_acceleration().is_some() { 1.005 } else { 0.8 };
            let best = f64::max(unhindered, admits_from.max(opens));
            assert!((best - 1e-9..best * 1.02).contains(&plan.end_time()), "{} in {case:?}", plan.end_time());
            assert!(plan.velocities().is_none_or(|mut all| all.next_back() == Some(&entry[..])), "{case:?}");
            assert!(questions.load(Ordering::Relaxed) < 400, "{questions:?} in {case:?}");
        }
    }
}

/// Keeps to a ring around the middle of the square, at a speed of 0.25 at most.
struct Ring;

impl Validity for Ring {
    fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
        let is_free = |q: &[f64], t: f64| {
            let mut v = [0.0; 2];
            motion.velocity(t, &mut v);
            ((q[0] - 0.5).hypot(q[1] - 0.5) - 0.4).abs() < 0.004 && v[0].hypot(v[1]) < 0.25 + 1e-9
        };
        StateCheck::new(0.01, 0.0, is_free).unwrap().check(motion)
    }
    fn settles_at(&self) -> f64 {
        0.0
    }
    fn project(&self, q: &mut [f64]) -> bool {
        let scale = 0.4 / (q[0] - 0.5).hypot(q[1] - 0.5);
        q.iter_mut().for_each(|q| *q = 0.5 + (*q - 0.5) * scale);
        scale.is_finite()
    }
    fn least_time(&self, from: &[f64], to: &[f64]) -> f64 {
        (to[0] - from[0]).hypot(to[1] - from[1]) / 0.25
    }
}

#[test]
fn a_plan_follows_a_thin_constraint_at_the_pace_that_the_check_allows() {
    for (space, seed) in squares().iter().flat_map(|space| (0..3).map(move |seed| (space, seed))) {
        let problem = Problem::new(space.clone(), State::new(START, 0.0), Goal::configuration([0.9, 0.5]));
        let arrival = solve(&problem.unwrap(), Ring, seed, 4000).arrival().unwrap();
        assert!((4.9..5.5).contains(&arrival), "{arrival} with seed {seed} in {space:?}");
    }
}

#[test]
fn measured_ends_may_lie_a_little_outside_the_limits() {
    for (space, seed) in squares().iter().flat_map(|space| (0..4).map(move |seed| (space, seed))) {
        let goal = if seed % 2 == 0 {
            Goal::configuration([1.001, 0.5])
        } else {
            Goal::region([1.001, 0.4], [2.0, 0.6])
        };
        let mut problem = Problem::new(space.clone(), State::new([-1e-3, 0.5], 0.0), goal).unwrap();
        if space.max_acceleration().is_some() {
            problem = problem.with_start_velocity([if seed < 2 { 1.09 } else { 0.0 }, 0.3]).unwrap();
        }
        assert!(solve(&problem, disc(0.0), seed, 2000).arrival().is_some_and(|t| t < 1.4), "seed {seed}");
    }
}

#[test]
fn a_start_that_cannot_brake_has_no_plan() {
    let status = |y: f64| {
        let problem =
            Problem::new(squares()[1].clone(), State::new([0.1, y], 0.0), Goal::configuration(START));
        solve(&problem.unwrap().with_start_velocity([0.0, 1.0]).unwrap(), disc(0.0), 0, 2000).status().clone()
    };
    // It takes 0.125 to stop.
    assert_eq!((status(0.88), status(0.87)), (Status::CannotBrake(1), Status::Solved));
}

#[test]
fn no_plan_is_ruled_out_by_the_rounding_of_time_stamps() {
    for tenths in 0..40 {
        let stamp = |tenths: u32| format!("18000000{:02}.{}", tenths / 10, tenths % 10).parse().unwrap();
        let goal = Goal::configuration([0.1, 0.8]).window(0.0, stamp(tenths + 3));
        let problem = Problem::new(squares()[0].clone(), State::new(START, stamp(tenths)), goal).unwrap();
        assert_eq!(solve(&problem, disc(0.0), 0, 10).status(), &Status::Solved, "from {tenths} tenths");
    }
}

#[test]
fn no_plan_is_ruled_out_by_a_check_that_gives_up() {
    /// Cannot judge standing at this x.
    struct Unsure(f64);
    impl Validity for Unsure {
        fn check(&self, motion: Motion<'_>) -> Result<(), Blocked> {
            if motion.knot(0)[0] == self.0 { Err(Blocked::unproven()) } else { Ok(()) }
        }
        fn settles_at(&self) -> f64 {
            5.0
        }
    }
    let problem = |goal| Problem::new(squares()[0].clone(), State::new(START, 0.0), goal).unwrap();
    for x in [0.1, 0.3] {
        assert_eq!(
            solve(&problem(Goal::configuration([0.3, 0.5])), Unsure(x), 0, 10).status(),
            &Status::Unproven
        );
    }
    let outcome = solve(&problem(Goal::configurations([[0.3, 0.5], [0.9, 0.5]])), Unsure(0.3), 0, 10);
    assert_abs_diff_eq!(outcome.arrival().unwrap(), 0.8, epsilon = 1e-9);
    assert_abs_diff_eq!(outcome.lower_bound(), 0.2, epsilon = 1e-9);
}
